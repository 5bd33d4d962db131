#!/usr/bin/env bats
# `veer falsify`, mostly with a blind car, whose collisions follow from geometry alone.

load common

BLIND=(--planner cruise --tracker ideal --set sim.step=0.1)

# The car is 2 m wide and drives along y = 0, so a post is hit if it is within 1.5 m of that line.
setup() {
    cd "$BATS_TEST_TMPDIR" || return
    echo '{"duration": 4, "ego": {"speed": 10, "vehicle": {"length": 4, "width": 2}}, "obstacles": [
           {"id": "post", "x": 20, "y": 9, "radius": 0.5}, {"id": "left", "x": 10, "y": 1.7, "radius": 0.5},
           {"id": "right", "x": 30, "y": -9, "radius": 0.5}]}' >posts.json
}

rows() {
    echo $(($(wc -l <"$1") - 1))
}

@test "a failure is simplified to one key and one obstacle, and fails when repeated" {
    run -1 veer falsify posts.json "${BLIND[@]}" --sample obstacles.post.y=-90:90 --sample obstacles.post.x=15:35 \
        --sample obstacles.right.x=20:40 --budget 200 --out out
    [[ $output == *"found 1 distinct failure"* && $output != *obstacles.post.x* ]]
    [[ $output == *"samples, $(paste <(column stage out/results.csv) <(column holds out/results.csv) | grep -c 'sample.0') of "* ]]
    [[ $(column moved out/findings.csv) == obstacles.post.y && $(column removed out/findings.csv) == 2 ]]
    [[ $(column obstacles.post.x out/findings.csv) == 20 ]]
    local y
    y=$(column obstacles.post.y out/findings.csv)
    holds "$y <= 1.5 && $y >= 1"
    refuses 1 'outcome is collision' run out/counterexamples/collision-1.json --require success==1
    [[ $(grep -c '"radius"' out/counterexamples/collision-1.json) == 1 ]]
    local found
    found=$(printf 'out/runs/%06d/run.json' "$(column found_run out/findings.csv)")
    refuses 1 'outcome is collision' run "$found" --require success==1
    [[ $(grep -c '"radius"' "$found") == 3 ]]
}

@test "failures with other obstacles, or on the other side of a key's own value, are distinct" {
    run -1 veer falsify posts.json "${BLIND[@]}" --sample obstacles.post.y=0:20 --sample obstacles.right.y=-20:0 \
        --budget 200 --out two
    [[ $(column reason two/findings.csv | sort | xargs) == 'hit obstacle post hit obstacle right' ]]
    echo '{"duration": 2, "ego": {"speed": 10}, "obstacles": [{"id": "cup", "polygon":
           [[10, 4], [30, 4], [30, -4], [10, -4], [10, -6], [32, -6], [32, 6], [10, 6]]}]}' >cup.json
    run -1 veer falsify cup.json "${BLIND[@]}" --sample ego.y=-6:6 --budget 200 --out sides
    [[ $(column ego.y sides/findings.csv | cut -d. -f1 | sort -n | xargs) == '-3 3' ]]
}

@test "finding none gives the least margin and claims no proof" {
    run -0 veer falsify posts.json "${BLIND[@]}" --sample obstacles.left.y=1.9:8 --budget 60 --out out
    [[ $output == *"does not show that there is none"*"was 0.4 m"* && ! -e out/counterexamples ]]
    [[ $(column fails out/findings.csv) == 0 && $(column obstacles.left.y out/findings.csv) == 1.9 ]]
}

@test "a least margin that is to the road's edge is told apart from the clearance" {
    echo '{"duration": 2, "road": {"lanes": 1, "lane_width": 3, "right_edge": -1.5}, "obstacles": [{"x": 10, "y": 9, "radius": 1}],
           "ego": {"speed": 10, "vehicle": {"width": 2}}}' >lane.json
    run -0 veer falsify lane.json "${BLIND[@]}" --set sim.edge_tolerance=0 --sample obstacles.1.y=4:9 --budget 60
    [[ $output == *"was 0.5 m, to the road's edge, and the least clearance 2 m"* ]]
}

@test "a required metric leads the search, and a unit is kept" {
    run -1 veer falsify posts.json "${BLIND[@]}" --sample 'ego.speed=10:72.01 km/h' --require 'max_speed<=20' \
        --budget 100 --out out
    [[ $output == *max_speed-1*km/h* ]]
    refuses 1 'is not met' run out/counterexamples/max_speed-1.json --require 'max_speed<=20'
}

@test "starts in contact and refused values do not count" {
    run -0 veer falsify posts.json "${BLIND[@]}" --set obstacles.post.x=-2 --set obstacles.post.y=0 \
        --sample obstacles.post.x=-9:0 --sample obstacles.left.radius=-1:0.5 --budget 80
    [[ $output == *"values that are refused"*"starting in contact"* ]]
    refuses 2 'no run of cruise counts' falsify posts.json "${BLIND[@]}" --set obstacles.post.y=0 \
        --sample obstacles.post.x=-1:1 --budget 20
}

@test "a baseline drops the failures that it shares" {
    echo '{"duration": 5, "road": {"lanes": 1}, "ego": {"speed": 10}, "obstacles": [{"x": 100, "y": 0}]}' >lane.json
    local search=(falsify lane.json --tracker pure-pursuit --model kinematic --set sim.step=0.1 --budget 60)
    run -0 veer "${search[@]}" --planner cruise --baseline fsm --sample obstacles.1.x=6:8
    [[ $output == *"failing also with the baseline fsm"* ]]
    mkdir tuned && echo '{"planner": "fsm"}' >tuned/best.json
    run -0 veer "${search[@]}" --planner cruise --baseline tuned/best.json --sample obstacles.1.x=6:8
    [[ $output == *"failing also with the baseline best"* ]]
    run -1 veer "${search[@]}" --planner cruise,fsm --baseline fsm --sample obstacles.1.x=6:100 --out out --report
    veer run out/counterexamples/collision-1.json --planner fsm --require success==1
    grep -q 'the baseline' out/report.html
    refuses 2 'needs a road' falsify posts.json --planner cruise --baseline fsm --sample ego.speed=5:9
    refuses 2 "did you mean 'fsm'" "${search[@]}" --planner cruise --baseline fsn --sample ego.speed=5:9
}

@test "a baseline that ends in error does not turn failures into a pass" {
    refuses 2 'drop --baseline: no plan at 0 s: the process exited with status 7' falsify posts.json "${BLIND[@]}" --baseline 'exec:exit 7' \
        --sample obstacles.post.y=-4:4 --budget 20
}

@test "several trackers are searched, and a further baseline takes the first" {
    echo '{"duration": 5, "road": {"lanes": 1}, "ego": {"speed": 10}, "obstacles": [{"x": 100, "y": 0}]}' >lane.json
    run -1 veer falsify lane.json --planner cruise --tracker pure-pursuit,ideal --model kinematic --baseline fsm \
        --set sim.step=0.1 --sample obstacles.1.x=35:100 --budget 60 --out out
    [[ $(column stack out/findings.csv | paste -sd' ') == 'pure-pursuit ideal' ]]
    [[ $(paste <(column stack out/results.csv) <(column tracker out/results.csv) | grep ^fsm | sort -u) == $'fsm\tpure-pursuit' ]]
}

@test "whole numbers stay whole, and a small space is run once" {
    run -1 veer falsify posts.json "${BLIND[@]}" --sample obstacles.post.y=-20:20:1 --out out
    [[ $(column obstacles.post.y out/findings.csv) == 1 ]]
    run -1 grep -F . < <(column obstacles.post.y out/results.csv)
    [[ $(column stage out/results.csv | grep -c 'sample\|descend') == 41 ]]
}

@test "no budget is exceeded, by the planner's own count" {
    printf '%s\n' 'echo >>calls; read -r _' \
        'while read -r _; do echo "{\"points\": [{\"t\": 0, \"s\": 0, \"d\": 0}, {\"t\": 4, \"s\": 40, \"d\": 0}]}"; done' >own.sh
    local budget
    for budget in 4 5 9 23; do
        rm -f calls
        run veer falsify posts.json --planner 'exec:sh own.sh' --baseline 'exec:sh ./own.sh' --set sim.plan_period=1 \
            --tracker ideal --sample obstacles.post.y=-2:9 --budget $budget --out out --force
        ((status == 0 && $(wc -l <calls) <= budget && $(wc -l <calls) == $(rows out/results.csv)))
        run veer falsify posts.json "${BLIND[@]}" --sample obstacles.post.y=-1:1 --budget $budget --out out --force
        ((status == 1 && $(rows out/results.csv) <= budget))
    done
}

@test "any number of jobs, and a search that is cut off anywhere and resumed, give the same files" {
    local search=(falsify posts.json "${BLIND[@]}" --sample obstacles.post.y=-90:90 --sample 'ego.speed=20:50km/h' --budget 150)
    run -1 veer "${search[@]}" --jobs 1 --out one
    run -1 veer "${search[@]}" --jobs 3 --out three
    cmp {one,three}/results.csv
    cmp {one,three}/.veer-files
    local bytes file
    for bytes in 0 100 5000 20000; do
        rm -rf cut && cp -r one cut && rm -r cut/{results.csv,findings.csv,counterexamples}
        head -c $bytes one/results.csv >cut/results.csv.partial
        refuses 2 'unfinished search' "${search[@]}" --out cut
        run -1 veer "${search[@]}" --out cut --resume
        for file in results.csv findings.csv counterexamples/collision-1.json; do
            cmp {one,cut}/$file
        done
    done
    run -1 veer "${search[@]}" --out cut --resume
    [[ $output == *"$(rows one/results.csv) runs were done already"* ]]
    refuses 2 'cannot resume' "${search[@]}" --seed 1 --out cut --resume
}

@test "--force removes old counterexamples, but never an edited one" {
    local search=(falsify posts.json "${BLIND[@]}" --budget 20 --out out)
    run -1 veer "${search[@]}" --sample obstacles.post.y=-1:1
    refuses 2 'already holds' "${search[@]}" --sample obstacles.post.y=5:9
    refuses 2 'many runs' run posts.json --out out
    cp -r out edited && echo >>edited/counterexamples/collision-1.json
    refuses 2 'was edited' falsify posts.json --sample obstacles.post.y=5:9 --out edited --force
    veer "${search[@]}" --sample obstacles.post.y=5:9 --force
    [[ ! -e out/counterexamples ]]
}

@test "a storyboard's keys go back to their own values, also those with a unit" {
    echo '{"duration": 4, "ego": {"speed": 10}, "storyboard": {"parts": [
           {"action": "speed", "actors": "van", "speed": "3.6 km/h", "rate": 8}]},
           "obstacles": [{"id": "van", "x": 15, "y": 0, "speed": 10, "behavior": "storyboard"}]}' >van.json
    run -1 veer falsify van.json "${BLIND[@]}" --sample storyboard.parts.0.rate=7:9.5 \
        --sample storyboard.parts.0.speed=0:3 --budget 20 --out out
    [[ $(column storyboard.parts.0.rate out/findings.csv) == 8 && $(column storyboard.parts.0.speed out/findings.csv) == 1 ]]
    [[ $output == *"(as given)"* ]]
    refuses 2 "holds a search, and not a sweep" run out --row 0
}

@test "a mistake in the command is named" {
    refuses 2 'add --sample' falsify posts.json
    refuses 2 'at least 2 runs' falsify posts.json --sample ego.speed=5:9 --budget 1
    refuses 2 'is the only stack' falsify posts.json --planner cruise --baseline cruise --sample ego.speed=5:9
    refuses 2 "did you mean 'speed'" falsify posts.json --sample ego.sped=5:9
}

@test "planted failures that fill under 1e-4 of the space are found within 500 runs" {
    "$ROOT/scripts/planted-failures.py" --veer "$VEER" --seeds 3 --samples 0 >table
    awk -F '|' 'NR > 2 && !($4 + 0 > 0 && $4 + 0 <= 500) { exit 1 } END { exit NR != 8 }' table
}
