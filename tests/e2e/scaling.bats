#!/usr/bin/env bats
# Defaults that follow the vehicle, in run.json and in scripts/scaling.py.

load common

small() {
    veer run tracked-static --set ego.vehicle=small-robot --set ego.target_speed=2 --set duration=2 "$@"
}

@test "run.json records the scaled defaults, and repeats" {
    small --out first
    grep -Eq '"stuck_radius":\s*0\.315' first/run.json
    veer run first/run.json --out again
    cmp first/trajectory.csv again/trajectory.csv
}

@test "what a run.json from before leaves out has its listed value" {
    small --out first
    tr -d ' \t\n' <first/run.json | sed -E 's/,"(scale_defaults|stuck_speed)":[^,}]*//g' >old.json
    veer run old.json --out again
    grep -Eq '"stuck_speed":\s*0\.05,' again/run.json
}

@test "scaling.py prints the share of outcomes kept" {
    run "$BATS_TEST_DIRNAME/../../scripts/scaling.py" --veer "$VEER" --planner apf-droplet --family meeting --count 3 --require 95
    ((status == 0))
    [[ $output == *'apf-droplet` | 100.0% | 100.0% |'* ]]
}
