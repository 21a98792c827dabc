#!/bin/sh
# Usage: need.sh PROGRAM[:PACKAGE]...
# Installs the missing programs through apt, or says how to.
missing=
for wanted; do
    command -v "${wanted%%:*}" >/dev/null || missing="$missing ${wanted##*:}"
done
[ -n "$missing" ] || exit 0

if command -v apt-get >/dev/null; then
    sudo=
    if [ "$(id -u)" != 0 ]; then
        sudo="sudo -n"
        [ -t 0 ] && sudo=sudo
    fi
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $missing >/dev/null && exit 0
    how="sudo apt-get install"
elif command -v brew >/dev/null; then how="brew install"
elif command -v dnf >/dev/null; then how="sudo dnf install"
elif command -v pacman >/dev/null; then how="sudo pacman -S"
else how="your package manager (sigrok: https://sigrok.org/wiki/Downloads), for"
fi
echo "Please run: $how$missing" >&2
exit 1
