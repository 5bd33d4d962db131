#!/usr/bin/env bash
# Writes each built-in planner's limits on the ISO 3888-2 course into docs/limit.md.
# Usage: [VEER=build/veer] scripts/iso-limits.sh
set -euo pipefail
veer=$(realpath "${VEER:-$(dirname "$0")/../build/veer}")
cd "$(dirname "$0")/.."
source scripts/splice.sh

planners=$("$veer" list planners --format csv | tail -n +2 | cut -d , -f 1 | paste -sd ,)

# stretches SCALE OPTION...: a line for each planner, with its name and where it passes.
stretches() {
    "$veer" limit iso-3888-2 --planner "$planners" --format csv "${@:2}" | awk -F , -v scale="$1" '
        function add(from, to) {
            text[$2] = text[$2] (text[$2] == "" ? "" : ", ") (from == to ? "" : from * scale "–") to * scale
        }
        NR == 1 { next }
        !($2 in start) { names[++count] = $2; start[$2] = $8 }
        $6 == "throughout" { add($8, $9) }
        $6 == "below" { add(start[$2], $4); open[$2] = "" }
        $6 == "above" { start[$2] = $4; open[$2] = $9 }
        END {
            for (i = 1; i <= count; i++) {
                $2 = names[i]
                if (open[$2] != "") add(start[$2], open[$2])
                print $2 "\t" (text[$2] == "" ? "none" : text[$2])
            }
        }'
}

speeds=(--sample 'ego.speed=10:90:2 km/h' --scan 41)
default=$(stretches 3.6 "${speeds[@]}")
close=$(stretches 3.6 "${speeds[@]}" --set planner.min_clearance=0.02)
narrow=$(stretches 1 --sample ego.vehicle.width=0.6:1.8:0.05 --set 'ego.speed=40 km/h')
{
    echo '| planner | passes at, km/h | with less clearance | widths that pass, m |'
    echo '| --- | --- | --- | --- |'
    paste <(echo "$default") <(echo "$close") <(echo "$narrow") |
        awk -F '\t' '{ printf "| `%s` | %s | %s | %s |\n", $1, $2, $4, $6 }'
} | splice limits docs/limit.md
