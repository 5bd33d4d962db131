#!/usr/bin/env bash
# Runs the speed benchmark, and writes every figure that the README and docs/performance.md take from
# it. It needs SUMO, xmlwf, GNU time, two idle cores and about four minutes. What the benchmark
# printed is kept in FILE, if one is given; a FILE that exists is used in place of a new run.
# Usage: [BUILD=build] scripts/performance.sh commonroad.tar.xz [FILE]
# shellcheck disable=SC2016  # the backticks are Markdown's
set -euo pipefail
archive=$(realpath "${1:?usage: performance.sh commonroad.tar.xz [FILE]}")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
printed=$(realpath -m "${2:-$work/bench.md}")
cd "$(dirname "$0")/.."
source scripts/splice.sh

if [[ ! -e $printed ]]; then
    build=${BUILD:-build}
    make -s BUILD="$build" "$build/veer" "$build/veer-bench"
    tar -xf "$archive" -C "$work"
    # Python starts once a run, so it is called past any wrapper script.
    PATH=$(python3 -c 'import os, sys; print(os.path.dirname(sys.executable))'):$PATH
    # The hand-made ZAM scenes are left out.
    VEER=$build/veer COMMONROAD_FILES="$work/commonroad/[A-Y]*.xml" "$build/veer-bench" --markdown \
        >"$work/whole.md"
    mv "$work/whole.md" "$printed"
fi
for needed in 'times SUMO' 'times xmlwf'; do
    if ! grep -q "$needed" "$printed"; then
        echo "performance.sh: $printed has no figure in $needed; install the tool, and run anew" >&2
        exit 1
    fi
done

# rows PROGRAM: awk over the benchmark's rows, with `section`, `what` and `unit` set. median[] and
# spread[] hold every row so far, to three figures.
rows() {
    awk -F ' *\\| *' '
        function figure(x) { return x == "" ? "" : sprintf(x >= 99.95 ? "%.0f" : x >= 9.995 ? "%.1f" : "%.2f", x) }
        NF < 2 || $2 == "---" { next }
        $3 == "median" { section = $2; next }
        {
            what = $2; unit = $6
            median[what] = figure($3)
            spread[what] = $4 == "" ? "" : figure($4) " to " figure($5)
        }
        '"$1" "$printed"
}

# lines SECTION HEADING: a section's table as it is.
lines() {
    printf '| | %s | quartiles |\n| --- | ---: | --- |\n' "$2"
    rows 'section == "'"$1"'" { printf "| %s | %s | %s |\n", what, median[what], spread[what] }'
}

rows '
    section == "traffic" && sub(/, growth$/, "", what) { planners[++count] = what }
    END {
        print "| planner | simulated s per CPU s | times SUMO | quartiles | times SUMO, slow and dense | times SUMO, 400 cars | time, 400 cars over 40 |"
        print "| --- | ---: | ---: | --- | ---: | ---: | ---: |"
        for (i = 1; i <= count; i++) {
            name = planners[i]
            printf "| `%s` | %s | %s | %s | %s | %s | %s |\n", name, median[name ", rate"], median[name ", 40 cars"],
                spread[name ", 40 cars"], median[name ", 40 slow cars"], median[name ", 400 cars"],
                median[name ", growth"]
        }
        printf "\nSUMO ran %s simulated seconds per CPU second with 40 cars, %s with 400 and %s with 8.\n",
            median["SUMO, 40 cars"], median["SUMO, 400 cars"], median["SUMO, 8 cars"]
    }' | splice traffic docs/performance.md

rows '
    BEGIN { print "| | median | quartiles | target |\n| --- | ---: | --- | --- |" }
    section == "targets" {
        printf "| %s | %s %s | %s | %s%s |\n", what, median[what], unit, spread[what], $7, $8 == "yes" ? "" : ": **missed**"
    }' | splice targets docs/performance.md

lines batches 'CPU s' | splice batches docs/performance.md
lines mpc 'µs' | splice mpc docs/performance.md
lines parts 'µs a step' | splice parts docs/performance.md

rows '
    what ~ /^every planner but mppi among 40 cars/ { slowest = $3 }
    what ~ /^nine planners among 40 cars/ { mean = $3 }
    what == "mppi, 40 cars" { mppi = $3 }
    END {
        printf "On one core, among 40 cars that follow and change lanes, whole stacks run %.1f times as fast as SUMO moves\n", mean
        printf "40 cars: the geometric mean of nine planners. `mppi` runs at %.1f times, and the slowest of all the others at %.1f\n", mppi, slowest
        print "([method and figures](docs/performance.md))."
    }' | splice speed README.md
