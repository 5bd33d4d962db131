#!/usr/bin/env bash
# Writes the results of `veer reproduce` into the manual and the README. With --check it changes
# nothing, and fails if they differ or a verdict has got worse.
# Usage: [VEER=build/veer] scripts/results.sh [--check]
set -euo pipefail
veer=$(realpath "${VEER:-$(dirname "$0")/../build/veer}")
cd "$(dirname "$0")/.."
source scripts/splice.sh
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

"$veer" reproduce --format markdown "$@" |
    awk -F '|' -v OFS='|' '$7 ~ /^ planning time/ { $4 = " clock time "; $6 = " " } 1' >"$work/all"
sed '1,/^### Verdicts/d' "$work/all" | sed 1d >"$work/verdicts"

# publish PAGE [--check], with the results on standard input
publish() {
    cp "$1" "$work/page"
    splice results "$work/page"
    if [[ ${2:-} != --check ]]; then
        cp "$work/page" "$1"
    elif ! diff -u "$1" "$work/page"; then
        echo "$1 no longer matches veer reproduce; run scripts/results.sh" >&2
        return 1
    fi
}

publish docs/reproduction.md "$@" <"$work/all"
publish README.md "$@" <"$work/verdicts"
