# Shared by the set-up scripts: where downloads live, and how to get packages.

# Downloads live outside the checkout, so that every clone shares them.
RIGS=${RXREF_RIGS:-${XDG_CACHE_HOME:-$HOME/.cache}/rxref-rigs}

say() { printf 'rxref: %s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

is_debian_12() {
    grep -qsx 'VERSION_CODENAME=bookworm' /etc/os-release
}

# install_packages WHAT PACKAGE...: get WHAT from apt, or name it and fail.
install_packages() {
    what=$1
    shift
    have apt-get || die "$what is missing. Install it (Debian calls it: $*) and try again."
    say "$what is missing; installing $* with apt."
    as_root apt-get -qq update >&2 || say "Some package lists could not be updated."
    # A package may compile its Lisp with the system's Emacs, which scripts/emacs would mislead.
    as_root env -u EMACSLOADPATH -u EMACSDATA -u EMACSDOC -u EMACSPATH \
        DEBIAN_FRONTEND=noninteractive \
        apt-get -qq install --no-install-recommends "$@" >&2
}

# need COMMAND PACKAGE...: install the packages unless COMMAND is there.
need() {
    have "$1" || install_packages "$@"
}

# conda_forge DIR COMMAND PACKAGE...: install conda-forge's packages into DIR,
# unless COMMAND is there.
conda_forge() (
    dir=$1
    [ -x "$dir/bin/$2" ] && return
    shift 2
    have micromamba || die "$1 comes from conda-forge.  Install micromamba and try again."
    say "Installing $* into $dir."
    # Not by rename, since conda writes the directory's name into the files.
    rm -rf "$dir"
    micromamba create -y -q -p "$dir" --override-channels -c conda-forge "$@" >&2 ||
        { rm -rf "$dir"; exit 1; }
)

# unpack DIR PACKAGE...: extract Debian 12 packages into DIR without installing
# them.  PACKAGE/bookworm-backports takes the backport, and PACKAGE/sid the newest.
# The package lists are private, so this needs no root and leaves the system's
# sources alone.
unpack() {
    dir=$1
    shift
    [ -d "$dir" ] && return
    is_debian_12 || die "Unpacking $* needs Debian 12."
    say "Unpacking $* into $dir."
    work=$RIGS/apt
    rm -rf "$work/debs" "$dir.part"
    mkdir -p "$work/lists/partial" "$work/debs" "$dir.part"
    mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' | head -n 1)
    case $* in */sid*) suites=sid ;; *) suites="bookworm bookworm-backports" ;; esac
    for suite in $suites; do
        echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
    done >"$work/sources.list"
    private_apt update
    (cd "$work/debs" && private_apt download "$@")
    for deb in "$work"/debs/*.deb; do dpkg -x "$deb" "$dir.part"; done
    rm -rf "$work/debs"
    mv "$dir.part" "$dir"
}

private_apt() {
    apt-get -qq -o Dir::Etc::SourceList="$RIGS/apt/sources.list" -o Dir::Etc::SourceParts=- \
        -o Dir::State::Lists="$RIGS/apt/lists" -o Dir::Cache="$RIGS/apt" \
        -o APT::Sandbox::User="$(id -un)" "$@" >&2
}
