#!/usr/bin/env bats
# Every kind of scenario through every command that takes one, with a built-in and a user's planner.
# A new command is a line in `commands`. A new kind of scenario is a test, and of planner a word in it.

load common

# commands SCENARIO PLANNER  Runs in an empty folder. Later lines may use what earlier ones wrote.
commands() {
    local scene=$1 planner=(--planner "$2") wins=(--require success==1)
    local batch=("$scene" "${planner[@]}" --vary "sim.sensor_range=90,120" "${wins[@]}")
    veer validate "$scene"
    veer run "$scene" "${planner[@]}" "${wins[@]}" --out run --report
    replayed run
    veer run run/run.json "${planner[@]}" --out again
    cmp {run,again}/trajectory.csv
    veer score "$scene" run/trajectory.csv "${wins[@]}" --out score
    veer report score
    veer check again --against run --tolerance 0 "${wins[@]}"
    veer compare "$scene" --planner "$2,cruise" --baseline cruise --out compare --report
    replayed compare
    veer validate compare/runs/000001/run.json
    veer sweep "${batch[@]}" --keep all --out sweep
    veer run sweep --row 1 "${planner[@]}" --out row
    cmp {row,sweep/runs/000001}/trajectory.csv
    veer sweep "${batch[@]}" --shard 0/2 --out first
    veer sweep "${batch[@]}" --shard 1/2 --out second
    veer merge first second --out merged --report
    cmp {merged,sweep}/results.csv
    veer check merged --against sweep --tolerance 0 --junit junit.xml
    veer limit "$scene" "${planner[@]}" --sample sim.sensor_range=90:120 --scan 2 --out limit --report
    [[ $(column holds limit/limits.csv) == throughout ]]
    veer falsify "$scene" "${planner[@]}" --sample sim.sensor_range=90:120 --budget 2 --out falsify
    veer tune "$scene" "${planner[@]}" --sample sim.sensor_range=90:120:30 --maximize score --budget 7 --out tune
    veer run "$scene" --config tune/best.json "${planner[@]}" "${wins[@]}"
    echo '{"tests": [{"name": "test", "scenario": "'"$scene"'", "parameters": {"range": [90, 120]},
                      "sim": {"sensor_range": "=range"}}]}' >suite.json
    veer validate suite.json
    veer benchmark suite.json "${planner[@]}" "${wins[@]}" --out benchmark --report
    replayed benchmark
    veer run benchmark --row 1 "${planner[@]}" --out scene
    cmp {scene,row}/trajectory.csv
}

replayed() {
    grep -q '<div class="replay">' "$1/report.html"
}

# with_each SCENARIO PLANNER...
with_each() {
    local scene=$1 planner count=0
    shift
    for planner in "$@"; do
        mkdir $((++count))
        cd $count || return
        commands "$scene" "$planner"
        cd .. || return
    done
}

setup_file() {
    export OWN=$BATS_FILE_TMPDIR/own.so
    # The manual's smallest planner, which needs no lanes.
    awk '/^END$/ { on = 0 } on; /^cat > mine.py/ { on = 1 }' "$ROOT/docs/own-planner.md" >"$BATS_FILE_TMPDIR/own.py"
    export SCRIPT="exec:python3 -S $BATS_FILE_TMPDIR/own.py"
    build_plugin "$OWN" "$ROOT/examples/planner.c"
}

@test "a JSON road goes through every command" {
    echo '{"road": {"lanes": 2}, "ego": {"y": -1.75, "speed": 10}, "goal": {"x": 30},
           "obstacles": [{"x": 20, "y": 1.75, "speed": 8, "behavior": "idm"}]}' >road.json
    with_each "$PWD/road.json" frenet "$OWN"
}

@test "open ground goes through every command" {
    echo '{"ego": {"speed": 5}, "goal": {"x": 15, "y": 0},
           "obstacles": [{"x": 10, "y": 8, "radius": 0.3, "speed": 1}]}' >ground.json
    with_each "$PWD/ground.json" dwa "$SCRIPT"
}

@test "lanelets go through every command" {
    echo '{"ego": {"x": 10, "y": 2, "heading": 0, "speed": 10}, "goal": {"x": 40, "y": 2},
           "road": {"lanelets": [{"id": 1, "bounds": [[0, 4, 0, 0], [25, 4, 25, 0]], "successors": [2]},
                                 {"id": 2, "bounds": [[25, 4, 25, 0], [300, 4, 300, 0]]}]},
           "obstacles": [{"recording": [[1, 80, 2, 0], [2, 90, 2, 0]]}]}' >map.json
    with_each "$PWD/map.json" hpfsm "$OWN"
}

@test "a CommonRoad file goes through every command" {
    with_each "$ROOT/tests/e2e/two-lanes.xml" frenet "$OWN" "$SCRIPT"
}

@test "an OpenSCENARIO file goes through every command" {
    with_each "$ROOT/tests/e2e/parameters/turning.xosc" frenet "$OWN"
}
