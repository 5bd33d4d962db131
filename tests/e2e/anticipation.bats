#!/usr/bin/env bats
# Planners act on what lies ahead: where traffic will go, and how much grip a bend leaves.

load common

# junction TURNS  Prints a scene in which a car comes from the right, in time to hit the ego at x = 60.
# If TURNS is 1, its lane turns right and runs 5 m beside the ego's. Otherwise it crosses.
junction() {
    python3 - "$1" <<'PY'
import json, math, sys
turns = sys.argv[1] == "1"

def pose(s):
    """Northward from y = -40, with a quarter circle of 6 m that ends at y = -5."""
    angle = min(max((s - 29) / 6, 0), math.pi / 2) if turns else 0
    if angle == 0:
        return 60, s - 40, math.pi / 2
    return 66 - 6 * math.cos(angle) + s - 29 - 6 * angle, 6 * math.sin(angle) - 11, math.pi / 2 - angle

side = [[x - 1.75 * math.sin(h), y + 1.75 * math.cos(h), x + 1.75 * math.sin(h), y - 1.75 * math.cos(h)]
        for x, y, h in map(pose, range(121))]
print(json.dumps({
    "duration": 20, "ego": {"x": 0, "y": 0, "heading": 0, "speed": 12}, "goal": {"x": 100},
    "road": {"lanelets": [{"id": 1, "bounds": [[-20, 1.75, -20, -1.75], [300, 1.75, 300, -1.75]]},
                          {"id": 2, "bounds": side}]},
    "obstacles": [{"recording": [[i / 10, *pose(10 + 0.6 * i), 6] for i in range(150)]}]}))
PY
}

# first_plan_ends FOLDER  Prints the x of that plan's last point.
first_plan_ends() {
    awk -F, '$1 == "0" { x = $2 } END { print x }' "$1/plans.csv"
}

@test "frenet gives way to a car whose lane crosses, and not to one whose lane turns off" {
    junction 0 >crosses.json
    junction 1 >turns.json
    veer run crosses.json --planner cruise --require outcome==collision
    veer run crosses.json --planner frenet --require success==1
    veer run turns.json --planner frenet --require success==1 --require 'max_accel<0.3'
}

@test "frenet's first plan already allows for a leader's braking" {
    echo '{"duration": 0.5, "road": {"lanes": 1}, "ego": {"speed": 20},
           "obstacles": [{"id": "leader", "x": 45, "y": 0, "speed": 20}]}' >scene.json
    veer run scene.json --planner frenet --out steady
    veer run scene.json --planner frenet --set obstacles.leader.accel=-6 --out braking

    # The braking leader stops at 45 + 400 / 12 m, and the cars are 4.5 m long.
    holds "$(first_plan_ends steady) > 78.4"
    holds "$(first_plan_ends braking) < 78.3 - 4.5"
}

@test "a bend on a slippery road is taken within half the grip" {
    bend 100 10 >scene.json
    for planner in hpfsm astar bezier-risk; do
        veer run scene.json --planner $planner --set ego.target_speed=20 --set road.friction=0.3 \
            --require success==1 --require 'max_speed>11' --require 'max_speed<12.5'
    done
}
