#!/usr/bin/env bats
# The AVX2 kernels and the portable ones give the same bytes.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    grep -qw avx2 /proc/cpuinfo || skip "this processor has no AVX2"
}

# same_both_ways ARGUMENT...  Every file but timing.csv.
same_both_ways() {
    rm -rf wide portable
    VEER_SIMD=on veer "$@" --out wide >/dev/null 2>&1
    VEER_SIMD=off veer "$@" --out portable >/dev/null 2>&1
    diff -rq --exclude timing.csv wide portable || { echo "differs: $*" && false; }
}

@test "every planner writes the same files with and without vector instructions" {
    for planner in $(names planners); do
        same_both_ways run three-lane-overtake --planner "$planner"
        same_both_ways run road-obstacles --planner "$planner" \
            --set 'road.reference=[[-50, 0], [100, 0], [250, 4], [400, 30], [700, 150]]'
        (($(wc -l <wide/trajectory.csv) > 10))
    done
}

@test "so do the planners of open ground, among moving obstacles" {
    for planner in apf apf-droplet dwa bezier mppi; do
        same_both_ways run tracked-crowd --planner "$planner"
    done
}

@test "so does the field of astar-wide when it fades by another power" {
    same_both_ways run road-obstacles --config bai --set planner.goal_power=2.5
    [[ -s wide/field.csv ]]
}
