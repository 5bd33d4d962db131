#!/usr/bin/env bats

load common

@test "spacetime only searches, and seldom, while it stands with its goal out of reach" {
    cat >walled.json <<'JSON'
{"format": 1, "name": "walled", "duration": 40, "ego": {"x": 0, "y": 0, "heading": 0, "speed": 5},
 "road": {"lanelets": [{"id": "a", "bounds": [[-50, 1.75, -50, -1.75], [250, 1.75, 250, -1.75]]}]},
 "goal": {"states": [{"time": [0, 1000], "areas": [{"x": 2, "y": 30, "radius": 1}]}]},
 "obstacles": [{"x": 12, "y": 0, "heading": 0, "length": 2, "width": 8}]}
JSON
    veer run walled.json --config commonroad --set sim.stuck_time=100 --out out
    { head -1 out/cycles.csv && tail -200 out/cycles.csv; } >last.csv
    holds "$(column goal_miss last.csv | tail -1) > 1"
    [[ $(column brake_cost last.csv | grep -c .) == 0 ]]
    [[ $(column sprint_cost last.csv | grep -c .) == 0 ]]
    searches=$({ column search_cost last.csv && column bold_search_cost last.csv; } | grep -c .)
    ((searches >= 1 && searches <= 4))
}
