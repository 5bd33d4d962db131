#!/usr/bin/env bats
# veer limit, against closed forms. The default car is 4.5 by 1.8 m.

load common

# Brakes at 5 m/s² from the moment that it sees anything.
setup_file() {
    export BRAKES=$BATS_FILE_TMPDIR/brakes.so
    build_plugin "$BRAKES" -xc - <<'END'
#include <veer/planner.h>
static int plan(void *state, const VeerMission *mission, const VeerObservation *seen, VeerPlan *plan)
{
    plan->command = (VeerCommand){.accel = seen->obstacle_count > 0 ? -5 : 0};
    return VEER_COMMAND;
}
const VeerPlanner veer_planner = {.version = VEER_PLANNER_VERSION, .plan = plan};
END
}

# A disc of radius 0.5 m, walking at 2 m/s, crosses the lane that the car drives along at 10 m/s.
crossing() {
    echo '{"duration": 8, "ego": {"x": 0, "y": 0, "speed": 10}, "goal": {"x": 60, "y": 0},
           "obstacles": [{"id": "disc", "x": 40, "y": -8, "radius": 0.5, "speed": 2, "heading": "90 deg"}]}' >crossing.json
}

@test "the highest speed that stops within sensor range is the root of 2 a d" {
    echo '{"duration": 12, "road": {"lanes": 1}, "ego": {"x": 0, "y": 0, "speed": 10},
           "obstacles": [{"x": 70, "y": 0}]}' >wall.json
    veer limit wall.json --planner "$BRAKES" --model kinematic --set sim.step=0.005 --set sim.plan_period=0.005 \
        --sample ego.speed=8:30 --scan 3 --vary sim.sensor_range=22.25,42.25 --require 'outcome!=collision' --out out
    [[ $(head -n 1 out/limits.csv) == scenario,stack,key,passes_at,fails_at,sim.sensor_range,* ]]
    mapfile -t speeds < <(column passes_at out/limits.csv)
    ((${#speeds[@]} == 2))
    near "${speeds[0]}" 'sqrt(2 * 5 * 20)' 0.05
    near "${speeds[1]}" 'sqrt(2 * 5 * 40)' 0.05
}

@test "both crossings of a range are found, on the same runs with any number of jobs" {
    crossing
    for jobs in 1 3; do
        veer limit crossing.json --planner cruise --tracker ideal --sample obstacles.disc.y=-14:-2 --jobs $jobs --out $jobs
    done
    cmp {1,3}/results.csv
    [[ $(column holds 1/limits.csv | paste -sd ' ') == 'below above' ]]
    # In the car's frame the disc moves along (-10, 2), and must pass a corner by its radius.
    mapfile -t starts < <(column passes_at 1/limits.csv)
    local reach='0.9 + 0.2 * 2.25 + 0.5 * sqrt(1.04)'
    near "${starts[0]}" "-8 - ($reach)" 0.02
    near "${starts[1]}" "-8 + $reach" 0.02
    near "${starts[0]}" "$(column fails_at 1/limits.csv | sed -n 1p)" 0.0011
}

@test "the kept runs lie on either side, and the report replays them under the boundary" {
    crossing
    veer limit crossing.json --planner cruise --set 'name=<blink>' --sample 'obstacles.disc.speed=7:20 km/h' --scan 3 \
        --vary ego.speed=10,11 --out out --report
    veer run "out/runs/$(printf %06d "$(column passing_run out/limits.csv | sed -n 1p)")/run.json" --require success==1
    refuses 1 success run "out/runs/$(printf %06d "$(column failing_run out/limits.csv | sed -n 1p)")/run.json" --require success==1
    grep -q '<div class="replay">' out/report.html
    run ! grep -q '<blink>' out/report.html
    grep -q "set ylabel .obstacles.disc.speed (km/h)" out/figures/001-limits.gp
}

@test "a range without a crossing says so, and tells what could not be set up" {
    crossing
    run -0 --separate-stderr veer limit crossing.json --planner cruise --sample ego.speed=30:70 --scan 5 \
        --vary duration=0.5,8 --format json
    # shellcheck disable=SC2154 # run sets it
    [[ $stderr == *'4 values could not be set up'*'found 0 crossings'* ]]
    python3 -c '
import json, sys
rows = [[row[key] for key in ("holds", "passes_at", "fails_at", "tried_to")] for row in json.loads(sys.argv[1])]
assert rows == [["nowhere", None, 30, 50], ["throughout", 50, None, 50]], rows' "$output"
}

@test "a stack without the key is pointed out, and a planner's error is told with its reason" {
    crossing
    run -0 veer limit crossing.json --planner 'cruise,exec:exit 7' --sample planner.gain=1:2 --scan 2
    [[ $output == *'error: '*'status 7'* && $output == *'the stack cruise has no planner.gain'* ]]
}

@test "a key that takes whole numbers is searched on them" {
    run -0 --separate-stderr veer limit single-obstacle --planner hpfsm --sample road.lanes=1:4 --format csv
    [[ ${lines[1]} == *,road.lanes,2,1,above,* && $stderr == 'veer: found 1 crossing' ]]
}

@test "with seeds, a value passes only if it does with each" {
    local common=(single-obstacle --planner hpfsm --set sim.position_noise=0.3 --set sim.actuation_delay=0.1
        --sample ego.speed=20:45:1 --require 'outcome!=collision' --scan 26)
    veer limit "${common[@]}" --seeds 3 --out all
    for seed in 1 2 3; do
        veer limit "${common[@]}" --seed $seed --format csv | column fails_at | sed -n 1p
    done | sort -n >each
    near "$(column fails_at all/limits.csv | sed -n 1p)" "$(head -n 1 each)" 0
}

@test "a search that was cut short resumes to the same files" {
    crossing
    local search=(limit crossing.json --planner cruise --sample obstacles.disc.y=-14:-2)
    veer "${search[@]}" --out whole
    cp -r whole cut
    head -n 37 whole/results.csv >cut/results.csv.partial
    rm -r cut/{results.csv,limits.csv,runs}
    veer "${search[@]}" --out cut --resume
    cmp {whole,cut}/results.csv
    cmp {whole,cut}/limits.csv
}

@test "limit refuses anything but one rising range" {
    refuses 2 'add --sample' limit single-obstacle
    refuses 2 'searches one key' limit single-obstacle --sample ego.speed=5:9 --sample road.friction=0.5:1
    refuses 2 'rises from LO to HI' limit single-obstacle --sample ego.speed=9:9
    refuses 2 "did you mean 'speed'" limit single-obstacle --sample ego.sped=5:9
}
