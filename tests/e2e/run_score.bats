#!/usr/bin/env bats
# The score of logs whose speed is known, against the formula of docs/metrics.md.

load common

# judged SCENE X Y: the score and at_fault of a log of 10 s, whose X and Y are formulas in t.
judged() {
    echo "{\"duration\": 10, $1}" >scene.json
    awk "BEGIN { print \"t,x,y\"; for (i = 0; i <= 100; i++) { t = i / 10; print t \",\" ($2) \",\" ($3) } }" >log.csv
    veer score scene.json log.csv --format csv 2>/dev/null |
        awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) back[$i] = NF - i }
                 NR == 2 { printf "%.1f %d", $(NF - back["score"]), $(NF - back["at_fault"]) }'
}

CAR='"ego": {"speed": 10, "y": 0}'
TRACKED='"ego": {"speed": 10, "y": 0, "vehicle": {"kind": "tracked"}}'

# score_of SPEED SCENARIO_KEYS: the score of 10 s along the x axis, with a target speed of 10 m/s.
score_of() {
    judged "$CAR${2:-}" "$1 * t" 0 | cut -d' ' -f1
}

@test "standing still scores 0, and a crawl scores badly" {
    [ "$(score_of 0)" = 0.0 ]
    [ "$(score_of 0 ', "goal": {"x": 50}')" = 0.0 ]
    [ "$(score_of 2)" = 30.0 ]
    [ "$(score_of 5)" = 84.4 ]
}

@test "speeding by a tenth costs half of that term, and gains nothing" {
    [ "$(score_of 10)" = 100.0 ]
    [ "$(score_of 11)" = 87.5 ]
}

@test "speeding costs at most its own term" {
    [ "$(score_of 30)" = 75.0 ]
}

@test "on tracks the score has no term for comfort" {
    [ "$(judged "$TRACKED" '10 * t' 0)" = '100.0 0' ]
    [ "$(judged "$TRACKED" '5 * t' 0)" = '82.1 0' ] # (2.5 + 5 + 4) / 14
    [ "$(judged "$TRACKED" 0 0)" = '0.0 0' ]
}

@test "a tracked vehicle is at fault in a hit from the side, and not in one from behind" {
    # The gap of 25 m closes at 5 s, with half of the way covered: 100 / 8 / 2 * 9 / 14.
    [ "$(judged "$TRACKED"', "obstacles": [{"x": -28, "y": 0, "radius": 1, "speed": 15}]' '10 * t' 0)" = '4.0 0' ]
    [ "$(judged "$TRACKED"', "obstacles": [{"x": 50, "y": -27.1, "radius": 1, "speed": 5, "heading": "90 deg"}]' '10 * t' 0)" = '0.0 1' ]
}

@test "a log that is hit from behind is at fault only between lanes, and one that reverses always" {
    local road='"road": {"lanes": 2, "right_edge": -1.75}, "ego": {"speed": 10, "y": 0, "vehicle": {"length": 4}}'
    local follower='"obstacles": [{"x": -28, "y": 0.5, "radius": 1, "speed": 15}]'
    [ "$(judged "$road, $follower" '10 * t' 0)" = '4.3 0' ] # 100 / 8 / 2 * 11 / 16
    [ "$(judged "$road, $follower" '10 * t' '0.25 * t')" = '0.0 1' ]
    [ "$(judged "$road, $follower" 0 0)" = '0.0 0' ]
    [ "$(judged "$road, $follower" '-2 * t' 0)" = '0.0 1' ]
}

@test "a time window excuses a crawl until it opens, and only if the goal is a place" {
    local map='"road": {"lanelets": [{"id": 1, "bounds": [[-20, 2, -20, -2], [300, 2, 300, -2]]}]},
               "ego": {"x": 0, "y": 0, "heading": 0, "speed": 10, "target_speed": 10}'
    local place='"areas": [{"x": 17.9, "y": 0, "radius": 2}]' # reached at 8 s
    [ "$(judged "$map, \"goal\": {\"states\": [{\"time\": [8, 10], $place}]}" '2 * t' 0)" = '100.0 0' ]
    [ "$(judged "$map, \"goal\": {\"states\": [{\"time\": [4, 10], $place}]}" '2 * t' 0)" = '84.4 0' ]
    [ "$(judged "$map"', "goal": {"states": [{"time": [8, 10]}]}' '2 * t' 0)" = '30.0 0' ]
    [ "$(judged "$map"', "goal": {"states": [{"time": [8, 10]}]}' 0 0)" = '0.0 0' ]
}

@test "a requirement can name the score, the fault and the impact" {
    veer run single-obstacle --require 'score>50' --require 'at_fault==0' --require 'impact_speed<1'
    run veer run single-obstacle --planner cruise --require 'at_fault==0'
    [ "$status" -eq 1 ]
}
