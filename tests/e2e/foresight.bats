#!/usr/bin/env bats

load common

# An obstacle that appears at 3 s, 3 m ahead of where an ego that holds its speed will then be.
appearing() {
    cat >scene.json <<'JSON'
{"format": 1, "duration": 9, "road": {"lanes": 1, "lane_width": 3.5}, "ego": {"speed": 10},
 "obstacles": [{"recording": [[3, 37.5, 0, 0, 0], [6, 37.5, 0, 0, 0]]}]}
JSON
}

@test "planners avoid an obstacle that appears too late to be seen" {
    appearing
    for planner in frenet hpfsm pfbm astar-apf bezier-risk apf-droplet dwa bezier; do
        veer run scene.json --planner "$planner" --require 'outcome==collision' --require 'foresight==0'
        veer run scene.json --planner "$planner" --set sim.foresight=true \
            --require 'outcome!=collision' --require 'foresight==1'
    done
}

@test "tables and reports mark runs with foresight" {
    appearing
    veer sweep scene.json --planner frenet --set sim.foresight=true --out out --report >table.txt
    grep -q 'frenet (foresight)' table.txt
    grep -q 'frenet (foresight)' out/report.html
    veer run scene.json --set sim.foresight=true --out one --report
    grep -q '<h1>frenet (foresight) on' one/report.html
    veer compare scene.json --planner frenet,cruise --set sim.foresight=true --out both --report >table.txt
    grep -Eq 'foresight +1 +1' table.txt
    grep -q 'cruise (foresight)' both/report.html
}

@test "a user's program gets the futures that come true, of those who react to no one" {
    cat >scene.json <<'JSON'
{"format": 1, "duration": 5, "road": {"lanes": 3, "lane_width": 3.5}, "ego": {"speed": 5},
 "obstacles": [{"x": 50, "y": 0, "speed": 10, "events": [{"t": 1, "lane": 2, "accel": -1}]},
               {"x": 90, "y": 0, "speed": 8, "yaw_rate": 0.01},
               {"recording": [[2, 70, -3.5, 0], [4, 90, -3.5, 0]]},
               {"x": 20, "y": -3.5, "speed": 5, "behavior": "idm"}]}
JSON
    cat >judge.py <<'PY'
import json, sys
sys.stdin.readline()
foretold = None
for line in sys.stdin:
    seen = json.loads(line)
    if foretold is None:
        assert [body["id"] for body in seen["expected"]] == [2]
        foretold = {(body["id"], round(10 * at["t"])): at
                    for body in seen["obstacles"] + seen["expected"] for at in body.get("future", [])}
    step = round(10 * seen["time"])
    there = {body["id"]: body for body in seen["obstacles"] if body["id"] != 3}
    assert set(there) == {name for name, when in foretold if when == step}
    for name, body in there.items():
        assert all(abs(body[key] - foretold[name, step][key]) < 0.01 for key in ("x", "y", "heading"))
    print(json.dumps({"points": [{"t": t, "s": seen["ego"]["s"] + 5 * t, "d": 0} for t in (0, 3)]}), flush=True)
PY
    veer run scene.json --planner 'exec:python3 judge.py' --set sim.foresight=true --require 'success==1'
}

@test "a library gets the futures too" {
    appearing
    cat >mine.c <<'C'
#include <veer/planner.h>
static int plan(void *state, const VeerMission *mission, const VeerObservation *seen, VeerPlan *plan)
{
    const VeerBody *next = seen->expected_count == 1 ? seen->expected[0] : NULL;
    return next != NULL && next->future_count == 31 && next->future->x == 37.5 ? VEER_NO_PLAN : VEER_ERROR;
}
const VeerPlanner veer_planner = {VEER_PLANNER_VERSION, NULL, plan, NULL};
C
    build_plugin mine.so mine.c
    veer run scene.json --planner ./mine.so --set duration=2 --set sim.foresight=true --require 'success==1'
    veer run scene.json --planner ./mine.so --set duration=2 --require 'outcome==error'
}
