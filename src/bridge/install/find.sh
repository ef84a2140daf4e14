#!/bin/sh
# Usage: find.sh VERSION RELEASE
# Reports the program that prints the line VERSION, or else what the host has for installing one.
# One on the path may have the number RELEASE at the end of its name.
. ./common.sh

line=$1 release=$2
try() { [ -f "$1" ] && [ "$(version "$1")" = "$line" ] && say program "$1" && exit; }

set -f
IFS=:
# shellcheck disable=SC2086
set -- $PATH
unset IFS
set +f
for bin; do
    case $bin in /*) try "$bin/rxref-companion"; try "$bin/rxref-companion-$release" ;; esac
done

if private; then
    say ours
    # A program is checked before it first runs, and again whenever it is newer than the empty
    # file that records the last check.
    for file in "$dir/$(stem "$line")"-*; do
        sum=${file##*-}
        # shellcheck disable=SC3013
        if [ ! -f "$dir/checked-$sum" ] || [ "$file" -nt "$dir/checked-$sum" ]; then
            { [ -f "$file" ] && [ "$(digest "$file")" = "$sum" ]; } || continue
            touch "$dir/checked-$sum"
        fi
        try "$file"
    done
elif [ -e "$dir" ]; then
    say shared
fi

[ -n "$(digest /dev/null)" ] || say lacks 'sha256sum, shasum or openssl'
have base64 || have openssl || say lacks 'base64 or openssl'
have gzip && say gzip
have cc && say cc
have cargo && say cargo "$(cargo --version </dev/null 2>/dev/null | head -c 200)"
say system "$(uname -sm)"
say directory "$dir"
