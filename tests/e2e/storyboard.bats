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
