#!/usr/bin/env bats

load common

EXAMPLE="exec:python3 '$ROOT/examples/planner.py'"

# answers LINE TEXT  A planner that gives this answer ends its run in error, with TEXT as the reason.
answers() {
    printf '%s\n' "$1" >answer
    veer run parked-cars --planner 'exec:cat answer; cat >/dev/null' --require outcome==error 2>said
    grep -F -- "$2" said || { cat said && false; }
}

@test "the two examples drive alike, beside a built-in planner" {
    build_plugin mine.so "$ROOT/examples/planner.c"
    veer compare parked-cars --planner "./mine.so,$EXAMPLE,hpfsm" --require success==1 --out out
    mapfile -t peaks < <(column max_lat_accel out/results.csv)
    holds "(${peaks[0]} - ${peaks[1]}) ^ 2 < 1e-6"
    audit out/runs/*
}

@test "a parameter reaches the planner, and its run repeats only with --planner" {
    build_plugin mine.so "$ROOT/examples/planner.c"
    veer sweep parked-cars --planner mine.so --vary planner.change_time=2,3 --keep all --out out
    mapfile -t peaks < <(column max_lat_accel out/results.csv)
    holds "${peaks[0]} > 1.8 * ${peaks[1]}"
    refuses 2 'only --planner' run out/runs/000001/run.json
    refuses 2 'only --planner' run out --row 1
    veer run out/runs/000001/run.json --planner mine.so --out again
    cmp again/trajectory.csv out/runs/000001/trajectory.csv
    veer run out --row 1 --planner mine.so --out row
    cmp row/trajectory.csv out/runs/000001/trajectory.csv
    veer score again/run.json again/trajectory.csv --require success==1
}

@test "no file can start a command" {
    echo '{"planner": {"name": "exec:touch started"}}' >config.json
    echo '{"scenario": {"ego": {}}, "config": {"planner": "exec:touch started"}}' >run.json
    echo '{"runs": {"a": {"scenario": "parked-cars", "set": {"planner": "exec:touch started"}}},
           "claims": [{"id": "a", "kind": "holds", "figure": "a.success"}]}' >claims.json
    refuses 2 'only --planner' run parked-cars --config config.json
    refuses 2 'only --planner' run run.json
    refuses 2 'only --planner' sweep run.json
    refuses 2 'only --planner' reproduce claims.json
    [[ ! -e started ]]
}

@test "a process that crashes fails its run, and the sweep goes on" {
    veer sweep parked-cars --planner 'exec:exit 7,exec:kill -SEGV $$,exec:no-such-command,hpfsm' \
        --set planner.timeout=100 --out out
    [[ $(column outcome out/results.csv | xargs) == 'error error error success' ]]
    for reason in 'status 7' 'signal 11' 'command not found'; do
        column reason out/results.csv | grep "$reason"
    done
}

@test "a process that never answers fails its run, and the sweep goes on" {
    veer sweep parked-cars --planner 'exec:cat >/dev/null,hpfsm' --set planner.timeout=0.05 --out out
    [[ $(column outcome out/results.csv | xargs) == 'error success' ]]
    column reason out/results.csv | grep 'did not answer within 0.05 s'
}

@test "nonsense fails the run with its reason" {
    answers 'debugging...' "the answer 'debugging...' is not JSON"
    answers '[1]' 'none of points'
    answers '{"points": []}' 'has 0 points'
    answers '{"points": [{"t": 0, "x": 0, "y": 0}, {"t": 1, "x": "a", "y": 0}]}' 'point 1 of the plan has no number "x"'
    answers '{"points": [{"t": 0, "x": 0, "y": 0}, {"t": 0, "x": 1, "y": 0}]}' 'not later'
    answers '{"points": [{"t": 0, "x": 0, "y": 0}, {"t": 1, "x": 1e999, "y": 0}]}' 'not finite'
    answers '{"error": "my own"}' 'my own'
}

@test "no plan is counted and brakes, and a mode reaches its column" {
    veer run parked-cars --planner 'exec:read -r m; while read -r o; do echo "{\"no_plan\": \"shy\", \"mode\": \"=wait\"}"; done' \
        --require outcome==stuck --require 'plan_failures>100' --out out
    [[ $(column mode out/trajectory.csv | sort -u) == "'=wait" ]]
}

@test "a library that does not fit is refused" {
    echo 'int nothing;' >empty.c
    echo 'const int veer_planner[8] = {99};' >newer.c
    build_plugin empty.so empty.c
    build_plugin newer.so newer.c
    refuses 2 'defines no veer_planner' run parked-cars --planner ./empty.so
    refuses 2 'is for version 99' run parked-cars --planner ./newer.so
    refuses 2 'cannot load' run parked-cars --planner ./missing.so
}

@test "the manual's page works" {
    ln -s "$ROOT/include" include
    run_page own-planner.md
}
