# What the scripts that rxref runs on a remote host share.  The module sends each as one text,
# with this file in the place of the line that reads it, and with no comments or indentation.
# shellcheck shell=sh

case $XDG_DATA_HOME in /*) dir=$XDG_DATA_HOME/rxref ;; *) dir=$HOME/.local/share/rxref ;; esac
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:$HOME/.local/bin
export RUSTUP_AUTO_INSTALL=0

have() { command -v "$1" >/dev/null; }

# say KEY [VALUE]: report to Emacs.  The line is marked and in hexadecimal, so that any name comes
# through and all other output can be ignored.
say() { printf '\nrxref:%s:%s.\n' "$1" "$(printf %s "$2" | od -An -v -tx1 | tr -d ' \n')"; }

version() { "$1" --version </dev/null 2>&1 | head -c 200 | head -n 1; }

# stem VERSION: how the name of an installed program of that version begins.  Its digest follows.
stem() { echo "$1" | tr ' ' -; }

digest() {
    { sha256sum || shasum -a 256 || openssl dgst -sha256 -r; } <"$1" 2>/dev/null | cut -c 1-64
}

# Whether the directory is ours alone.  Every sh has -O, and only ls gives a mode on every system.
# shellcheck disable=SC2010,SC3067
private() { [ -O "$dir" ] && ls -ldL "$dir" | grep -q '^d...--[-S]---'; }
