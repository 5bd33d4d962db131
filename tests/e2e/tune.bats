#!/usr/bin/env bats
# `veer tune`, with a planner that drives at the speed and offset it is given, so the best is known.

load common

setup_file() {
    export OWN=$BATS_FILE_TMPDIR/own.sh
    cat >"$OWN" <<'END'
read -r mission
param() { case $mission in *"\"$1\":"*) value=${mission#*"\"$1\":"} value=${value%%[,\}]*} ;; *) value=$2 ;; esac; }
param offset 3 && d=$value
param reach 20 && s=$value
while read -r _; do
    echo "{\"points\": [{\"t\": 0, \"s\": 0, \"d\": $d}, {\"t\": 4, \"s\": $s, \"d\": $d}]}"
done
END
}

# lanes FOLDER COUNT  Scenes with a leader, which differ in its distance.
lanes() {
    mkdir "$1"
    for i in $(seq "$2"); do
        echo '{"duration": 5, "road": {"lanes": 1}, "ego": {"speed": 10}, "obstacles": [{"x": '$((24 + i))', "y": 0}]}' >"$1/$i.json"
    done
}

BRAKES=(--planner careful-driver --tracker pure-pursuit --model kinematic --set sim.step=0.1)

cell() {
    python3 -c '
import csv, sys
print(*(row[sys.argv[3]] for row in csv.DictReader(open(sys.argv[4])) if [row["part"], row["metric"]] == sys.argv[1:3]))' "$@"
}

@test "a user's parameter goes to the bound that a requirement sets, and one scenario tests nothing" {
    echo '{"duration": 4, "ego": {"speed": 5}}' >open.json
    local own=(--planner "exec:sh $OWN")
    run -0 veer tune open.json "${own[@]}" --tracker ideal --set sim.plan_period=1 --set sim.step=0.5 \
        --sample planner.reach=10:60 --maximize path_length --require 'max_speed<=10' --budget 70 --out out
    [[ $output == *"nothing was held out"* && -z $(cell held_out path_length tuned out/tuning.csv) ]]
    veer run open.json --config out/best.json "${own[@]}" --require 'path_length>39' --require 'max_speed<=10'
}

@test "the gain is measured on scenes that were not tuned on, and a sweep finds the same" {
    lanes scenes 12
    run -0 veer tune scenes scenes/1.json "${BRAKES[@]}" --sample planner.reaction_time=0.1:1 \
        --maximize min_clearance --budget 150 --out out --report
    [[ $output == *"a gain on the held-out scenes"* ]]
    (($(wc -l <out/results.csv) <= 151))
    paste <(column stage out/results.csv) <(column scenario out/results.csv) | sort -u >stages
    [[ $(grep -c ^test stages) == 6 && -z $(grep -v ^keep stages | sed 's/^[^t]\w*\|^tune/tuning/' | sort -u | cut -f2 | sort | uniq -d) ]]
    mapfile -t held < <(sed -n 's|^test\t\(.*\)|scenes/\1.json|p' stages)
    veer sweep "${held[@]}" --config out/best.json --out best
    holds "($(column min_clearance best/results.csv | paste -sd+)) / 6 - $(cell held_out min_clearance tuned out/tuning.csv) < 1e-5"
    holds "($(column min_clearance best/results.csv | paste -sd+)) / 6 - $(cell held_out min_clearance tuned out/tuning.csv) > -1e-5"
    holds "$(cell held_out min_clearance difference_low out/tuning.csv) > 0"
    grep -q '<div class="replay">' out/report.html
}

@test "four wins out of four, which a coin gives one time in eight, are not called a gain" {
    lanes scenes 8
    run -0 veer tune scenes "${BRAKES[@]}" --sample planner.reaction_time=0.1:1 --maximize min_clearance --budget 80 --out out
    [[ $output == *"no gain is shown"* && $(cell held_out min_clearance p_value out/tuning.csv) == 0.125 ]]
    holds "$(cell held_out min_clearance difference_low out/tuning.csv) > 0"
}

@test "it says when there is no gain, and leaves the default" {
    lanes scenes 4
    run -0 veer tune scenes "${BRAKES[@]}" --sample planner.critical_ttc=1:3 --maximize min_clearance --budget 40 --out out
    [[ $output == *"no gain"* ]]
    run -1 grep critical_ttc out/best.json
}

@test "too few scenes, and seeds that change nothing, are no evidence" {
    lanes scenes 2
    local search=("${BRAKES[@]}" --sample planner.reaction_time=0.1:0.5 --maximize min_clearance --budget 60)
    run -0 veer tune scenes "${search[@]}"
    [[ $output == *"no gain is shown"*"too few pairs"* ]]
    run -0 veer tune scenes/1.json "${search[@]}" --seeds 12
    [[ $output == *"the seeds change nothing"* && $output != *held_out* ]]
    run -0 veer tune scenes/1.json "${search[@]}" --seeds 12 --set sim.position_noise=0.2
    [[ $output == *"held-out seeds of this one scenario"* ]]
}

@test "a suite's conditions stay out of best.json, and jobs and resuming change nothing" {
    lanes scenes 1
    echo '{"sim": {"sensor_range": 70}, "tests": [{"name": "stop", "scenario": "scenes/1.json",
           "parameters": {"delay": "0:0.3:0.01"}, "sim": {"actuation_delay": "=delay"}}]}' >suite.json
    local search=(tune suite.json --planner careful-driver --tracker pure-pursuit --sample planner.reaction_time=0.1:1
        --sample planner.max_decel=3:8:1 --maximize score --budget 60)
    veer "${search[@]}" --jobs 1 --out one
    veer "${search[@]}" --jobs 3 --out cut
    cmp {one,cut}/results.csv
    rm cut/{results.csv,best.json,tuning.csv}
    head -c 9000 one/results.csv >cut/results.csv.partial
    veer "${search[@]}" --out cut --resume
    cmp {one,cut}/results.csv
    cmp {one,cut}/best.json
    cmp {one,cut}/tuning.csv
    run -1 grep sensor_range one/best.json
    veer validate one/best.json
}

@test "a requirement that the best setting breaks exits with 1" {
    lanes scenes 1
    refuses 1 'meets the requirements in 0 of 1' tune scenes "${BRAKES[@]}" --sample planner.reaction_time=0.1:1 \
        --maximize score --require 'min_clearance>50' --budget 12
}

@test "the tuned leaderboard has keys for every planner that has a parameter, and runs" {
    for planner in $(names planners); do
        [[ $planner == cruise ]] || grep -q "^    \"$planner\": " "$ROOT/scripts/tuned-leaderboard.py"
    done
    "$ROOT/scripts/tuned-leaderboard.py" --veer "$VEER" --budget 24 rss | grep '^| .rss. | [0-9.]* | [0-9.]* | 1 |'
}

@test "a mistake in the command is named" {
    local key=(--sample planner.horizon=3:6)
    refuses 2 'one of --minimize' tune parked-cars "${key[@]}"
    refuses 2 "did you mean 'score'" tune parked-cars "${key[@]}" --maximize scor
    refuses 2 'key of the scenario' tune parked-cars --sample ego.speed=5:9 --maximize score
    refuses 2 'a suite fixes' tune handling --sample sim.sensor_range=50:90 --maximize score
    refuses 2 'one planner' tune parked-cars --planner frenet,dwa "${key[@]}" --maximize score
    refuses 2 'too small' tune parked-cars "${key[@]}" --maximize score --budget 5
    refuses 2 'the planner frenet' tune meetings --planner frenet "${key[@]}" --maximize score
}
