#!/usr/bin/env bash
# Prints how far the reference drivers agree with the verdicts of the Joint Research Centre's program.
#
#   scripts/r157-agreement.sh ARCHIVE [COUNT]
#
# ARCHIVE is r157.tar.xz (docs/testing.md). COUNT takes a sample of its 29,970 cut-ins.
set -euo pipefail

archive=${1:?usage: r157-agreement.sh ARCHIVE [COUNT]}
count=${2:-29970}
veer=${VEER:-$(dirname "$0")/../build/veer}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tar -xf "$archive" -C "$work"
"$veer" generate r157-cut-in --count "$count" --out "$work/scenes" 2>/dev/null
"$veer" sweep "$work/scenes" --config careful-driver --config r157-rule --config rss --config fsm \
    --out "$work/sweep" >/dev/null
grep -r '"description"' "$work/scenes" --include '*.json' >"$work/cases"

awk -F, '
    FILENAME ~ /cut_in.csv$/ {
        for (d = 1; d <= 4; d++) theirs[$1 + 0, $2 + 0, $3 + 0, $4 + 0, d] = $(4 + d)
        next
    }
    FILENAME ~ /cases$/ {
        match($0, /r157-cut-in-[0-9]+/)
        name = substr($0, RSTART, RLENGTH)
        sub(/.*: ego /, "")
        split($0, n, /[^0-9.]+/)
        cases[name] = (n[1] + 0) SUBSEP (n[2] + 0) SUBSEP (n[3] + 0) SUBSEP (n[4] + 0)
        next
    }
    FNR == 1 {
        for (i = 1; i <= NF; i++) column[$i] = i
        split("careful-driver r157-rule rss fsm", drivers, " ")
        for (d = 1; d <= 4; d++) number[drivers[d]] = d
        next
    }
    {
        d = number[$column["planner"]]
        key = cases[$column["scenario"]] SUBSEP d
        if (!(key in theirs) || $column["outcome"] !~ /^(success|collision)$/) {
            print "cannot compare " $0 >"/dev/stderr"
            exit failed = 1
        }
        crash = $column["outcome"] == "collision"
        runs[d]++
        ours[d] += crash
        study[d] += theirs[key]
        same[d] += crash == theirs[key]
    }
    END {
        if (failed) exit 1
        print "| driver | cut-ins | same verdict, % | crashes | in the study | difference, % |"
        print "| --- | --- | --- | --- | --- | --- |"
        for (d = 1; d <= 4; d++) {
            printf "| `%s` | %d | %.2f | %d | %d | %+.1f |\n", drivers[d], runs[d], 100 * same[d] / runs[d],
                ours[d], study[d], study[d] ? 100 * (ours[d] / study[d] - 1) : 0
        }
    }
' "$work/r157/cut_in.csv" "$work/cases" "$work/sweep/results.csv"
