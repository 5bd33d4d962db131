#!/usr/bin/env bash
# Prints every name that a script or a file may rely on: commands, options, parts, built-ins,
# metrics and parameters. Advanced parameters come only with --all. Usage: names.sh VEER [--all]
set -euo pipefail
veer=$1

for command in $("$veer" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
    "$veer" "$command" --help | sed -n "s/^  \(--[a-z-]*\).*/$command \1/p"
done
"$veer" list --format csv | sed 1d | while IFS=, read -r topic name _; do
    echo "$topic $name"
    case $topic in
    keys | planners | trackers | models)
        "$veer" list "$name" "${@:2}" --format csv | sed "1d; s/,.*//; s/^/$name./"
        ;;
    esac
done
