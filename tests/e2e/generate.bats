#!/usr/bin/env bats
# veer generate, and scenes with traffic.

load common

@test "every family gives valid scenes that are named as their files" {
    for family in parked three-lane meeting crowd clutter; do
        veer generate "$family" --count 3 --seed 1 --out "$family"
        [[ $(echo "$family"/*) == "$(echo "$family/$family"-0000{0,1,2}.json)" ]]
        veer validate "$family"/*
        veer run "$family/$family-00002.json" --planner cruise --format csv >run.csv
        [[ $(column scenario run.csv) == "$family-00002" ]]
        [[ $(column outcome run.csv) == collision ]]
    done
}

@test "a larger set starts with the smaller one, and may extend it" {
    veer generate crowd --count 2 --out small
    veer generate crowd --count 5 --out large
    cmp small/crowd-00001.json large/crowd-00001.json
    veer generate crowd --count 5 --out small
    diff -r small large
}

@test "another set is replaced only with --force, and then whole" {
    veer generate parked --count 4 --out set
    cp -r set before
    refuses 2 --force generate parked --count 4 --seed 1 --out set
    refuses 2 --force generate parked --count 2 --out set
    refuses 2 --force generate crowd --count 4 --out set
    diff -r set before
    veer generate crowd --count 1 --out set --force
    [[ $(ls set) == crowd-00000.json ]]
}

@test "a scene of the user's own is never touched" {
    veer generate parked --count 1 --out set
    echo '{}' >set/zebra.json
    refuses 2 'zebra.json is no generated scene' generate crowd --count 1 --out set --force
    [[ -f set/zebra.json && -f set/parked-00000.json ]]
}

@test "bad usage is refused before anything is written" {
    refuses 2 "did you mean 'parked'" generate parkd --count 1 --out set
    refuses 2 --count generate parked --out set
    refuses 2 --count generate parked --count 0 --out set
    refuses 2 --count generate parked --count 100001 --out set
    [[ ! -e set ]]
}

@test "the manual's traffic scene repeats from its run.json, noise and delay included" {
    awk '/^```/ { inside = /json/; next } inside' "$ROOT/docs/traffic.md" >scene.json
    veer run scene.json --seed 3 --set sim.position_noise=0.1 --set sim.actuation_delay=0.1 --out a
    veer run a/run.json --out b
    cmp a/trajectory.csv b/trajectory.csv
    cmp a/obstacles.csv b/obstacles.csv
    [[ $(grep -o '"time_gap"' a/run.json | wc -l) == 2 ]]
    [[ $(grep -o '"politeness"' a/run.json | wc -l) == 1 ]]
}
