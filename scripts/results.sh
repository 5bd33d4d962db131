#!/usr/bin/env bash
# Writes the results of `veer reproduce` into the manual and the README. With --check it changes
# nothing, and fails if they differ or a verdict has got worse.
# Usage: [VEER=build/veer] scripts/results.sh [--check]
set -euo pipefail
veer=$(realpath "${VEER:-$(dirname "$0")/../build/veer}")
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

"$veer" reproduce --format markdown "$@" |
    awk -F '|' -v OFS='|' '$7 ~ /^ planning time/ { $4 = " clock time "; $6 = " " } 1' >"$work/all"
sed '1,/^### Verdicts/d' "$work/all" | sed 1d >"$work/verdicts"

# splice TEXT PAGE [--check]
splice() {
    sed -e '/^<!-- results -->/,/^<!-- end -->/{/^<!-- /!d}' -e "/^<!-- results -->/r $1" "$2" >"$work/page"
    if [[ ${3:-} != --check ]]; then
        cp "$work/page" "$2"
    elif ! diff -u "$2" "$work/page"; then
        echo "$2 no longer matches veer reproduce; run scripts/results.sh" >&2
        return 1
    fi
}

splice "$work/all" docs/reproduction.md "$@"
splice "$work/verdicts" README.md "$@"
