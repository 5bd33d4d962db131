#!/usr/bin/env bats
# The score of logs whose speed is known, against the formula of docs/metrics.md.

load common

# score_of SPEED SCENARIO_KEYS: the score of 10 s along the x axis, with a target speed of 10 m/s.
score_of() {
    echo "{\"duration\": 10, \"ego\": {\"speed\": 10, \"y\": 0}${2:-}}" >scene.json
    awk -v v="$1" 'BEGIN { print "t,x,y"; for (i = 0; i <= 100; i++) print i / 10 "," v * i / 10 ",0" }' >log.csv
    veer score scene.json log.csv --format csv 2>/dev/null |
        awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "score") back = NF - i }
                 NR == 2 { printf "%.1f", $(NF - back) }'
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

@test "a requirement can name the score, the fault and the impact" {
    veer run single-obstacle --require 'score>50' --require 'at_fault==0' --require 'impact_speed<1'
    run veer run single-obstacle --planner cruise --require 'at_fault==0'
    [ "$status" -eq 1 ]
}
