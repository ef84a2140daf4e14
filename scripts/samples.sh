# Shared by the scripts that judge real projects: how to get those, and to keep what is judged.
# The caller sets $home, the directory for all of that.

export PYTHONDONTWRITEBYTECODE=1

# once DIR COMMAND...: run COMMAND to fill DIR, unless it has succeeded before.
once() {
    filled=$1/.filled
    shift
    [ -f "$filled" ] || { "$@" >&2; touch "$filled"; }
}

venv() {
    need python3 python3 python3-venv
    place=$1
    shift
    python3 -m venv "$place"
    [ $# = 0 ] || "$place/bin/pip" -q --disable-pip-version-check install --no-deps "$@"
}

need_python() { once "$home/python" venv "$home/python" libclang==18.1.1; }

# from_conda DIR ARGUMENT...
from_conda() {
    have micromamba || die "This needs conda-forge's packages.  Install micromamba and try again."
    rm -rf "$1"
    micromamba create -y -q -c conda-forge -p "$@"
}

## Each download_REGISTRY PACKAGE VERSION leaves the source in ./source.

untar() { mkdir source && tar -xf "$1" -C source --strip-components=1 --no-same-owner; }

download_pypi() {
    need_python
    "$home/python/bin/pip" -q download --no-deps --no-binary "$1" "$1==$2"
    untar ./*.tar.gz
}

download_wheel() {
    need_python
    "$home/python/bin/pip" -q download --no-deps --only-binary "$1" "$1==$2"
    python3 -m zipfile -e ./*.whl source
}

download_conda() { from_conda "$PWD/source" --no-deps "$1=$2"; }

download_npm() {
    need npm npm
    untar "$(npm pack --silent "$1@$2")"
}

download_crates() {
    cargo init -q --lib --vcs none --name download
    cargo add -q "$1@=$2"
    cargo vendor -q vendor
    mv "vendor/$1" source
}

# Upstream's tarball, which Debian's updates leave alone.
download_debian() {
    is_debian_12 || die "The source of $1 needs Debian 12."
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' | head -n 1)
    (
        RIGS=$home
        if [ ! -f "$RIGS/apt/updated" ]; then
            mkdir -p "$RIGS/apt/lists/partial"
            echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm main" \
                >"$RIGS/apt/sources.list"
            private_apt update
            touch "$RIGS/apt/updated"
        fi
        private_apt source --only-source --tar-only "$1"
    )
    untar ./*_"$2"*.orig.tar.*[z2]
}

# A binary package, where that holds the source.  The version is upstream's.
download_deb() {
    apt-cache show "$1/bookworm" | grep -q "^Version: $2-" || die "Debian 12 has no $1 $2."
    (RIGS=$home/binary && unpack "$PWD/source" "$1/bookworm")
}

fetch() (
    say "Downloading $package $version."
    rm -rf "$tree.work"
    mkdir -p "$tree.work/kept"
    cd "$tree.work"
    "download_$registry" "$package" "$version" >&2
    (cd source && cp -R --parents $paths ../kept)
    need git git
    git -C kept init -q
    echo /.venv >kept/.git/info/exclude
    mv kept "$tree"
    rm -rf "$tree.work"
)

# print_samples LIST REGEXP: print "LANGUAGE ROLE NAME TREE SAMPLE" for the matching projects.
# The caller's `judge' writes $sample for $tree, and its `judge_checksum' says when to do so again.
print_samples() {
    mkdir -p "$home"
    matched=
    while read -r language role registry package version paths <&3; do
        case $language in '#'* | '') continue ;; esac
        name=${package##*/}
        echo "$language $role $name" | grep -Eq -e "$2" || continue
        tree=$home/$name-$version
        sample=$tree.$(judge_checksum).tsv
        [ -d "$tree" ] || fetch
        [ -f "$sample" ] || judge
        printf '%s\t%s\t%s\t%s\t%s\n' "$language" "$role" "$name" "$tree" "$sample"
        matched=yes
    done 3<"$1"
    [ -n "$matched" ] || die "No project matches $2."
}
