#!/usr/bin/env bats
# How a run that goes by a storyboard is judged. Each log is of an ego that starts at 10 m/s.

load common

# judged Y STOP BRAKE_TIME END_SPEED  Prints outcome and score. A car stands at x = 100 and y = Y.
judged() {
    echo '{"duration": 30, "road": {"lanes": 3}, "ego": {"speed": 10}, "obstacles": [{"x": 100, "y": '"$1"'}],
           "storyboard": {"stop": '"$2"'}}' >scene.json
    awk -v from="$3" -v end="$4" 'BEGIN { print "t,x,y,heading,speed"; v = 10
        for (i = 0; i <= 600; i++) { print i / 20 "," x + 0 ",0,0," v; w = i / 20 >= from && v > end + 0.05 ? v - 0.1 : v; w = w < 0.01 ? 0 : w; x += (v + w) / 40; v = w } }' >log.csv
    veer score scene.json log.csv --format csv >scored
    echo "$(column outcome scored) $(column score scored)"
}

STANDS='{"condition": "standstill", "of": "ego", "value": 1}'
FAR='{"condition": "traveled", "of": "ego", "value": 1000}'

@test "a stop before a blocked lane scores like a free drive" {
    read -r outcome score <<<"$(judged 0 "$STANDS" 6.6 0)"
    [[ $outcome == success ]]
    holds "$score > 85"
}

@test "a stop for nothing is no success, though the stop trigger fires" {
    read -r outcome score <<<"$(judged 0 "$STANDS" 0 0)"
    [[ $outcome == stuck ]]
    holds "$score < 10"
    read -r outcome score <<<"$(judged 3.5 '{"condition": "time", "value": 25}' 6.6 0)"
    [[ $outcome == stuck ]]
}

@test "if the stop trigger never fires, only an ego that has kept going succeeds" {
    [[ $(judged 3.5 "$FAR" 99 0) == 'success 100' ]]
    [[ $(judged 3.5 "$FAR" 0 7) == timeout* ]]
    [[ $(judged 3.5 '{"condition": "time", "value": 25}' 0 7) == success* ]]
}

@test "successes whose event never came are marked, and counted in the summary and the report" {
    # The car stops in the ego's lane once it is nearer than the trigger's value, which 0 never is.
    echo '{"duration": 4, "road": {"lanes": 2}, "ego": {"speed": 10},
           "obstacles": [{"id": "car", "x": 20, "y": 0, "speed": 10, "behavior": "storyboard"}],
           "storyboard": {"parts": [{"name": "braking", "action": "speed", "actors": "car", "speed": 0, "rate": 9,
             "start": {"condition": "distance", "of": "ego", "other": "car", "rule": "<", "value": 0}}]}}' >scene.json
    veer sweep scene.json --planner cruise --vary storyboard.parts.0.start.value=0,30 --vary ego.speed=4,10 --out out --report >said
    [[ $(column outcome out/results.csv | xargs) == 'success success success collision' ]]
    [[ $(column untriggered out/results.csv | xargs) == '1 1 0 0' ]]
    [[ $(column reason out/results.csv | head -1) == 'braking was never triggered' ]]
    grep -Eq '^scene +cruise +2 +2 +50$' said
    grep -q 'Some successes are untriggered' out/report.html
    # The first figure against the trigger's value has no point at 0.
    [[ $(cut -d, -f2,3 "$(find out/figures -name '*trend-1.csv' | sort | head -1)" | xargs) == 'key,value 30,50' ]]
    refuses 0 '1 successful run never set off' limit scene.json --planner cruise --set ego.speed=4 \
        --sample storyboard.parts.0.start.value=0:30:30
}

@test "a report shows an actor that is deleted and added again, but not in between" {
    echo '{"duration": 3, "road": {"lanes": 2}, "ego": {"speed": 10},
           "obstacles": [{"id": "car", "x": 20, "y": 3.5, "speed": 5, "behavior": "storyboard"}],
           "storyboard": {"parts": [{"action": "delete", "actors": "car", "start": {"condition": "time", "value": 1}},
             {"action": "add", "actors": "car", "position": [60, 3.5], "start": {"condition": "time", "value": 2}}]}}' >scene.json
    veer run scene.json --planner cruise --out out --report
    grep -qF ',0,[0.950,2.000]]' out/report.html
}
