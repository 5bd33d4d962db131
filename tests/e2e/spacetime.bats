#!/usr/bin/env bats

load common

@test "spacetime only searches while it stands with its goal out of reach" {
    cat >walled.json <<'JSON'
{"format": 1, "name": "walled", "duration": 15, "ego": {"x": 0, "y": 0, "heading": 0, "speed": 5},
 "road": {"lanelets": [{"id": "a", "bounds": [[-50, 1.75, -50, -1.75], [250, 1.75, 250, -1.75]]}]},
 "goal": {"states": [{"time": [0, 1000], "areas": [{"x": 2, "y": 30, "radius": 1}]}]},
 "obstacles": [{"x": 12, "y": 0, "heading": 0, "length": 2, "width": 8}]}
JSON
    veer run walled.json --config commonroad --out out
    { head -1 out/cycles.csv && tail -20 out/cycles.csv; } >last.csv
    holds "$(column goal_miss last.csv | tail -1) > 1"
    [[ $(column brake_cost last.csv | grep -c .) == 0 ]]
    [[ $(column sprint_cost last.csv | grep -c .) == 0 ]]
    column search_cost last.csv | grep -q .
}
