#!/usr/bin/env bats
# veer benchmark, on small suites whose outcomes follow from their geometry.

load common

# The car stands in the ego's lane where y is 0, and in the other where it is 3.5. The ego covers
# 30 m in the 3 s, so cruise hits it in scenes 0 and 2 only.
road_suite() {
    echo '{"name": "road", "quick": 3, "sim": {"position_noise": 0.02}, '"${1:-}"' "tests": [
      {"name": "car", "parameters": {"x": "20:50:10", "y": [0, 3.5]}, '"${2:-}"'
       "scenario": {"duration": 3, "road": {"lanes": 2, "right_edge": -1.75},
                    "ego": {"x": 0, "y": 0, "speed": 10}, "obstacles": [{"x": "=x", "y": "=y"}]}}]}' >road.json
}

ground_suite() {
    echo '{"name": "ground", "tests": [{"name": "open", "parameters": {"x": [8, 10, 12]},
      "scenario": {"ego": {"speed": 5}, "goal": {"x": "=x", "y": 0}}}]}' >ground.json
}

# cell FOLDER SUITE STACK COLUMN
cell() {
    paste -d' ' <(column suite "$1/leaderboard.csv") <(column stack "$1/leaderboard.csv") \
        <(column "$4" "$1/leaderboard.csv") | sed -n "s/^$2 $3 //p"
}

@test "the leaderboard follows from results.csv" {
    road_suite '' '"unsolved": "2",'
    ground_suite
    veer benchmark road.json ground.json --planner cruise,apf,hpfsm --baseline cruise --out out
    python3 - <<'END'
import csv
from statistics import mean
runs = [r for r in csv.DictReader(open("out/results.csv")) if r["scenario"] != "road/car/2"]
board = list(csv.DictReader(open("out/leaderboard.csv")))
def score(suite, stack):
    return mean(float(r["score"]) for r in runs if r["planner"] == stack and r["scenario"].startswith(suite))
assert len(board) == 8
for row in board:
    suites = row["suites"].split()
    wanted = mean(score(suite, row["stack"]) for suite in suites)
    assert abs(float(row["score"]) - wanted) < 1e-5, row
    assert float(row["score_low"]) <= float(row["score"]) <= float(row["score_high"]), row
    if row["stack"] != "cruise":
        assert abs(float(row["difference"]) - wanted + mean(score(s, "cruise") for s in suites)) < 1e-5, row
for row, below in zip(board, board[1:]):
    if row["lead"]:
        assert abs(float(row["lead"]) - float(row["score"]) + float(below["score"])) < 1e-5, row
        assert float(row["lead"]) >= 0 and row["separated"] == str(int(float(row["lead_low"]) >= 0.05)), row
END
    [[ $(cell out road cruise runs) == 7 && $(cell out road cruise apart_runs) == 1 ]]
    [[ $(cell out road cruise at_fault_collisions) == 1 && $(cell out road cruise mean_impact_speed) == 10 ]]
    [[ $(cell out '(all)' hpfsm rank) == 1 && $(cell out '(all)' hpfsm suites) == road ]]
}

@test "a stack has no row on a suite that it does not fit, and is refused if it fits none" {
    road_suite
    ground_suite
    run -0 veer benchmark road.json ground.json --planner hpfsm,cruise --dry-run
    [[ $output == "19 runs" ]]
    veer benchmark road.json ground.json --planner hpfsm,cruise --out out --require 'duration>0'
    [[ $(column outcome out/results.csv | grep -vc error) == 19 ]]
    refuses 2 'hpfsm: fits none' benchmark ground.json --planner hpfsm,cruise
    refuses 2 'no stack fits' benchmark ground.json --planner hpfsm
    veer benchmark ground.json --format csv | column stack >stacks
    grep -qx dwa stacks
    run ! grep -qx hpfsm stacks
}

@test "a stack's figures do not depend on which others are named" {
    road_suite
    veer benchmark road.json --planner cruise --out alone
    veer benchmark road.json --planner frenet,cruise,apf --out among
    for figure in runs score score_low score_high success_rate checksum; do
        [[ $(cell alone road cruise $figure) == "$(cell among road cruise $figure)" ]]
    done
}

@test "no configuration changes a suite's conditions, and --set changes its checksum" {
    road_suite
    echo '{"planner": "apf", "sim": {"sensor_range": 0}, "model": {"name": "kinematic"}}' >blind.json
    veer benchmark road.json --planner apf --out plain
    veer benchmark road.json --config blind.json --out blind
    [[ $(cell blind road blind score) == "$(cell plain road apf score)" ]]
    run -0 veer benchmark road.json --planner apf --set sim.sensor_range=0 --out changed
    [[ $output == *'changed by --set'* && $(cell changed road apf collisions) == 2 ]]
    [[ $(cell changed road apf checksum) != "$(cell plain road apf checksum)" ]]
    refuses 2 "suite's plant" benchmark road.json --planner apf --tracker ideal
    refuses 2 'planner.nonsense' benchmark road.json --planner apf --set planner.nonsense=1
}

@test "collisions are counted against a reference driver, which is not ranked and not set" {
    road_suite '"reference": "cruise",'
    veer benchmark road.json --planner cruise --out same
    [[ $(cell same road cruise collisions) == 2 && $(cell same road cruise avoidable_collisions) == 0 ]]
    veer benchmark road.json --planner frenet --require success==1
    road_suite '"reference": {"planner": "frenet", "sim": {}},' '"sim": {"sensor_range": 0},'
    veer benchmark road.json --planner frenet --tracker pure-pursuit --out other
    [[ $(cell other road frenet avoidable_collisions) == 2 && $(column stack other/leaderboard.csv | uniq) == frenet ]]
    [[ $(grep -c 'road/reference,frenet,ltv-mpc' other/results.csv) == 8 ]]
}

@test "check leaves out the reference driver, and no other stack of that planner" {
    road_suite '"reference": "cruise",'
    veer benchmark road.json --planner frenet --out good
    veer check good --require success==1 --require 'success_rate>=100%' --against good/results.csv
    veer benchmark road.json --planner cruise --out bad
    refuses 1 '2 of 8 checks fail' check bad --require success==1
    sed 's|,road/reference,|,mine/reference,|' good/results.csv >mine.csv
    refuses 1 '2 of 16 checks fail' check mine.csv --require success==1
}

@test "a lead of a hair on every scene separates no ranks" {
    ground_suite
    local blind="exec:python3 $ROOT/examples/blind.py"
    veer benchmark ground.json --planner "$blind 0.9,$blind 0.8999,$blind 0.7" --baseline "$blind 0.9" --out out >board.txt
    awk -F, 'NR == 2 { exit !($21 > 0 && $21 < 0.05) }' out/leaderboard.csv
    [ "$(column separated out/leaderboard.csv | head -2 | xargs)" = '0 1' ]
    [[ $(<board.txt) == *'1 = '* && $(<board.txt) != *-0.0* ]]
}

@test "jobs, shards and a resume give the same bytes" {
    road_suite '"reference": "cruise",'
    ground_suite
    both=(benchmark ground.json road.json --planner 'hpfsm,apf' --baseline apf)
    veer "${both[@]}" --jobs 1 --out whole
    for i in 0 1 2; do
        veer "${both[@]}" --jobs 3 --shard $i/3 --out shards/$i
    done
    veer report shards/0
    veer merge shards/* --out merged
    mkdir resumed
    cp whole/sweep.json resumed
    head -n 6 whole/results.csv >resumed/results.csv.partial
    head -n 6 whole/timing.csv >resumed/timing.csv.partial
    run -0 veer "${both[@]}" --resume --out resumed
    [[ $output == *'5 of 27 runs were done'* ]]
    for file in {results,leaderboard,scenes,summary}.csv; do
        cmp {whole,merged}/"$file"
        cmp {whole,resumed}/"$file"
    done
    veer check merged --against whole --tolerance 0
    refuses 2 'the suites, or --quick' "${both[@]}" --quick --resume --out whole
}

@test "a quick run's scenes are among the whole suite's, with the same results" {
    road_suite
    veer benchmark road.json --planner apf --out whole
    veer benchmark road.json --planner apf --quick --out quick
    rows() { paste <(column scenario "$1/results.csv") <(column score "$1/results.csv"); }
    [[ $(rows quick | grep -cxFf <(rows whole)) == 3 ]]
}

@test "a report needs neither the suite nor a user's planner, and starts none" {
    road_suite
    veer benchmark road.json --planner "cruise,exec:touch started; python3 $ROOT/examples/planner.py" --quick --out out
    rm road.json started
    veer report out
    [[ ! -e started && -e out/figures/001-heat.gp ]]
    grep -q 'Replay: cruise on road/car/' out/report.html
}

@test "a file of the user's under the leaderboard's name is left alone" {
    road_suite
    mkdir out
    echo mine >out/leaderboard.csv
    refuses 2 leaderboard.csv benchmark road.json --planner cruise --out out --force
    [[ $(ls out) == leaderboard.csv && $(<out/leaderboard.csv) == mine ]]
}

@test "a suite's faults are named with their place" {
    faulty() {
        echo '{"tests": [{"name": "a", "scenario": "single-obstacle", '"$2"'}]}' >bad.json
        refuses 2 "$1" validate bad.json && refuses 2 "$1" benchmark bad.json
    }
    faulty "tests[0].set.ego.speed: no parameter is called 'sped'" '"parameters": {"speed": [9]}, "set": {"ego.speed": "=sped"}'
    faulty 'tests[0].parameters.v: expected a list' '"parameters": {"v": "9:1:1"}'
    faulty 'here with v = 0' '"parameters": {"v": [0]}, "derived": {"t": "1 / v"}'
    faulty 'bad/a/1: ego.speed' '"parameters": {"v": [9, 900]}, "set": {"ego.speed": "=v"}'
    faulty 'conditions go in' '"set": {"planner.name": "frenet"}'
    faulty 'sim.nois' '"sim": {"nois": 1}'
    faulty 'tests[0].unsolved' '"unsolved": "0-1"'
    faulty 'holds for no scene' '"where": "1 > 2"'
    faulty 'past the limit' '"parameters": {"a": "1:9999:1", "b": "1:9999:1"}'
    echo '{"reference": "exec:touch started", "tests": [{"name": "a", "family": "parked"}]}' >bad.json
    refuses 2 'only --planner' benchmark bad.json
    [[ ! -e started ]]
}

@test "the built-in suites are valid, also by their schema" {
    veer schema suite >schema.json
    for suite in $(names suites); do
        veer validate "$suite"
        veer list "$suite" >"$suite.suite"
    done
    python3 -c '
import glob, json, jsonschema
schema = jsonschema.Draft7Validator(json.load(open("schema.json")))
assert not schema.is_valid({"tests": [{"name": "a", "family": "parked", "cuont": 1}]})
for name in glob.glob("*.suite"):
    schema.validate(json.load(open(name)))'
}
