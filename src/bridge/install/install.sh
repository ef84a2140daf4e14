#!/bin/sh
# Usage: install.sh LINES VERSION DIGEST UNPACK program|sources
# Reads LINES of Base64, which the command UNPACK turns into a file with the SHA-256 DIGEST.  That
# is the program, or a tar of its sources.  Installs and reports the program, if it prints VERSION.
. ./common.sh

lines=$1 line=$2 sum=$3 unpack=$4 kind=$5
fail() { say "$@"; exit 1; }
decode() { if have base64; then base64 -d; else openssl base64 -d; fi; }

umask 077
{ mkdir -p "$dir" && private && cd "$dir" && part=$(mktemp -d "$dir/part.XXXXXX"); } ||
    fail unwritable "$dir"
trap 'kill $! 2>/dev/null; cd /; rm -rf "$part"' EXIT
trap 'exit 1' HUP INT PIPE TERM
find . -name 'part.*' -prune -mtime +0 -exec rm -rf {} +

cd "$part" || fail unwritable "$dir"
: >probe && chmod 700 probe
[ -x probe ] || fail noexec "$dir"
say ready >&2
head -n "$lines" | decode | $unpack >sent
[ "$(digest sent)" = "$sum" ] || fail damaged

if [ "$kind" = sources ]; then
    # In the background, so that a lost connection ends it at once.
    { tar -xf sent && exec cargo install --locked --color never --path src/companion --root . \
        --target-dir target; } </dev/null >build.log 2>&1 &
    { wait $! && mv bin/rxref-companion sent; } ||
        { mv build.log ..; fail unbuilt "$dir/build.log"; }
    rm -f ../build.log
    sum=$(digest sent)
fi
chmod 700 sent
said=$(version ./sent)
[ "$said" = "$line" ] || fail unfit "$said"

# The newest of the others stays, since another Emacs may be using it.  Their names are our own.
cd "$dir" || fail unwritable "$dir"
# shellcheck disable=SC2012
ls -td rxref-companion-* 2>/dev/null | tail -n +2 |
    while read -r old; do rm -f "$old" "checked-${old##*-}"; done
program=$dir/$(stem "$line")-$sum
{ mv -f "$part/sent" "$program" && touch "checked-$sum"; } || fail unwritable "$dir"
say program "$program"
