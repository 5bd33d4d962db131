#!/usr/bin/env bats

load common

@test "frenet is the default for a car on a road, and counts its candidates" {
    veer run parked-cars --require success==1 --out out
    grep -q ',frenet,ltv-mpc,3dof,' out/metrics.csv
    head -1 out/cycles.csv | grep -q 'rejected_edge,rejected_contact,valid,unchecked'
    grep -q ',change,' out/cycles.csv
}

@test "frenet writes the same bytes without vector instructions" {
    veer run three-lane-overtake --planner frenet --out wide
    VEER_SIMD=off veer run three-lane-overtake --planner frenet --out portable
    cmp wide/trajectory.csv portable/trajectory.csv
    cmp wide/cycles.csv portable/cycles.csv
}

@test "frenet solves generated scenes in comfort" {
    for family in parked three-lane; do
        veer generate "$family" --count 20 --seed 5 --out "$family"
        veer sweep "$family" --planner frenet --out "$family-out"
        veer check "$family-out/results.csv" --require success==1 --require comfortable==1
    done
}
