#!/usr/bin/env bats
# Recorded, closed and ending roads, and starts that are given by the road.

load common

# Prints a scene on a circle of radius 50 m, as a line or as four lanelets.
circle() {
    python3 -c '
import json, math, sys
def at(radius, turn):
    return [radius * math.sin(2 * math.pi * turn), 50 - radius * math.cos(2 * math.pi * turn)]
road = {"lanes": 1, "reference": [at(50, i / 40) for i in range(41)]}
if sys.argv[1] == "lanelets":
    road = {"lanelets": [{"id": k, "successors": [(k + 1) % 4], "bounds": [
        at(48, (k + i / 20) / 4) + at(52, (k + i / 20) / 4) for i in range(21)]} for k in range(4)]}
x, y = at(50, -0.01)
print(json.dumps({"duration": 90, "road": road, "goal": {"s": 628},
                  "ego": {"x": x, "y": y, "heading": -0.063, "speed": 10}}))' "$1"
}

road_planners() {
    names planners | paste -sd,
}

@test "two laps of a line or of a ring of lanelets are driven, scored and reported" {
    for kind in line lanelets; do
        circle $kind >$kind.json
        veer run $kind.json --out $kind --report --require 'success==1' \
            --require 'path_length>629' --require 'path_length<634'
        veer score $kind.json $kind/trajectory.csv --require 'success==1' --require 'duration>62'
        veer run $kind.json --planner "exec:python3 $ROOT/examples/planner.py" \
            --require 'success==1' --require 'path_length>600'
    done
}

@test "a line rounded to a centimetre is smoothed with a note, and run.json repeats the run" {
    python3 -c '
import json, math
line = [[round(200 * math.sin(i / 800), 2), round(200 - 200 * math.cos(i / 800), 2)] for i in range(161)]
print(json.dumps({"road": {"lanes": 1, "reference": line}, "ego": {"speed": 15}, "goal": {"s": 38}}))' >arc.json
    refuses 0 "smoothed for noise" run arc.json --out first --require 'success==1' --require 'max_curvature<0.01'
    veer run first/run.json --out again
    cmp first/trajectory.csv again/trajectory.csv
    veer run arc.json --set road.reference_noise=0 --require 'max_curvature>0.01'
}

@test "every planner stops before the last lanelet ends" {
    echo '{"duration": 25, "road": {"lanelets": [{"id": 1, "bounds": [[0, 2, 0, -2], [100, 2, 100, -2]]}]},
           "ego": {"x": 5, "y": 0, "heading": 0, "speed": 12}}' >end.json
    veer sweep end.json --planner "$(road_planners)" --require 'success==1' --require 'path_length>75'
    veer run end.json --set 'goal={"x": 95}' --require 'success==1' --require 'min_speed>11.9'
}

@test "every planner reaches a goal 3 m before a parked car" {
    echo '{"road": {"lanes": 1}, "ego": {"speed": 10}, "goal": {"x": 100},
           "obstacles": [{"x": 107.5, "y": 0}]}' >goal.json
    veer sweep goal.json --planner "$(road_planners)" --require 'success==1'
}

@test "a start by lane lies on that lane, heads along it, and is stored as it was given" {
    circle line >line.json
    veer run line.json --set road.lanes=2 --set ego.s=78.54 --set ego.lane=0 --set duration=1 --out first
    near "$(column x first/trajectory.csv | head -1)" 51.75 0.01
    near "$(column heading first/trajectory.csv | head -1)" 1.5708 0.003
    veer run first/run.json --out again
    cmp first/trajectory.csv again/trajectory.csv
    veer run first/run.json --set ego.d=1 --out moved
    near "$(column x moved/trajectory.csv | head -1)" 49 0.01
}

@test "a place that cannot be meant is refused with its remedy" {
    scene() { echo "{\"road\": $1, \"ego\": {\"speed\": 5}, \"obstacles\": [$2]}" >s.json; }
    scene '{}' '{"x": 30, "y": 0, "lane": 1}'
    refuses 2 "has both y and lane" run s.json
    scene '{}' '{"s": 30, "lane": 2}'
    refuses 2 "from 0 (at the right edge) to 1, got 2" run s.json
    scene '{}' '{"s": 30}'
    refuses 2 "give s, with lane or d" run s.json
    scene '{"reference": [[0, 0], [50, 50]]}' '{"x": 30, "lane": 0}'
    refuses 2 "x does not go with lane" run s.json
    scene null '{"s": 30, "d": 0}'
    refuses 2 "needs a road" run s.json
}
