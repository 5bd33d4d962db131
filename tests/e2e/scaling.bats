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

@test "a row of a sweep from before has the listed values, as its run.json has" {
    veer sweep tracked-static --set ego.vehicle.length=1 --set ego.vehicle.width=0.6 --set duration=1 --out old
    veer run old --row 0 --out scaled
    run -1 grep -Eq '"mass":\s*2500,' scaled/run.json
    sed -i -E 's/("version":\s*)"[^"]*"/\1"0.1.0"/' old/sweep.json
    veer run old --row 0 --out listed
    grep -Eq '"mass":\s*2500,' listed/run.json
}

@test "tune shows no one default for vehicles of different sizes" {
    echo '{"duration": 1, "ego": {"speed": 1, "vehicle": "small-robot"}}' >small.json
    echo '{"duration": 1, "ego": {"speed": 1, "vehicle": {"kind": "tracked"}}}' >large.json
    run -0 veer tune small.json large.json --planner dwa --sample planner.min_clearance=0:1 \
        --sample planner.drive_share=0.3:0.9 --maximize score --holdout 0 --budget 30
    grep -Eq 'min_clearance +by scene' <<<"$output"
    grep -Eq 'drive_share +0\.6 ' <<<"$output"
}

@test "scaling.py prints the share of outcomes kept" {
    run "$BATS_TEST_DIRNAME/../../scripts/scaling.py" --veer "$VEER" --planner apf-droplet --family meeting --count 3 --require 95
    ((status == 0))
    [[ $output == *'apf-droplet` | 100.0% | 100.0% |'* ]]
}
