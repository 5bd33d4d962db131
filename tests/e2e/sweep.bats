#!/usr/bin/env bats

load common

SMALL=(parked-cars single-obstacle --planner "hpfsm,cruise" --baseline cruise
    --vary 'ego.speed=40:60:10 km/h' --sample road.friction=0.6:1 --samples 3 --seeds 2)
LONG=(single-obstacle --planner cruise --tracker pure-pursuit --sample ego.speed=5:20 --samples 6000)
STOPPED=(single-obstacle --planner 'exec:. ./planner.sh' --set planner.timeout=100 --set duration=0.2
    --sample ego.speed=5:20 --samples 40)

# stop_with SIGNAL  Runs a sweep whose planner signals veer once a few rows are on disk, so that the
# signal cannot come too early or too late. Until then each run outlasts the time between flushes.
stop_with() {
    echo "$1" >signal
    cat >planner.sh <<'END'
if [ -e signal ]; then
    sleep 0.06
    if [ "$(wc -l <cut/timing.csv.partial)" -ge 5 ]; then
        name=$(cat signal)
        rm signal
        kill -s "$name" $PPID
    fi
fi
read -r mission
while read -r observation; do echo '{"no_plan": "none"}'; done
END
    "$VEER" sweep "${STOPPED[@]}" --jobs 1 --out cut >/dev/null 2>said 3>&- &
    wait $!
}

# resumes_to_the_same_bytes RUNS ARGUMENT...
resumes_to_the_same_bytes() {
    [[ ! -e cut/results.csv ]]
    veer sweep "${@:2}" --resume --out cut >resumed
    veer sweep "${@:2}" --out whole >unbroken
    cmp cut/results.csv whole/results.csv
    cmp cut/summary.csv whole/summary.csv
    cmp resumed unbroken
    [[ $(wc -l <cut/timing.csv) == $(($1 + 1)) && ! -e cut/results.csv.partial ]]
}

@test "a dry run prints the count and writes nothing" {
    [[ $(veer sweep "${SMALL[@]}" --dry-run --out out) == '72 runs' ]]
    [[ ! -e out ]]
}

@test "results have the same bytes with 1, 2 and 7 jobs" {
    for jobs in 1 2 7; do
        veer sweep "${SMALL[@]}" --jobs $jobs --keep failures --out $jobs
    done
    diff -r --exclude timing.csv --exclude sweep.json 1 2
    cmp 1/results.csv 7/results.csv
    [[ $(column ego.speed 1/results.csv | sort -u | cut -c 1-6 | xargs) == '11.111 13.888 16.666' ]]
    [[ $(find 1/runs -name run.json | wc -l) == $(column success 1/results.csv | grep -c 0) ]]
}

@test "three merged shards give the whole sweep" {
    veer sweep "${SMALL[@]}" --keep failures --out whole
    for i in 0 1 2; do
        veer sweep "${SMALL[@]}" --keep failures --shard $i/3 --out part$i
    done
    veer merge part2 part0 part1 --out merged
    diff -r --exclude timing.csv --exclude sweep.json whole merged
}

@test "merge names what is missing, repeated, unfinished or foreign" {
    for i in 0 1 2; do
        veer sweep parked-cars --seeds 4 --shard $i/3 --out part$i
    done
    veer sweep parked-cars --seeds 5 --shard 1/3 --out other
    refuses 2 'shard 1/3 is missing' merge part0 part2 --out merged
    refuses 2 'shard 0/3 is repeated' merge part0 part0 part1 part2 --out merged
    refuses 2 'other: is a foreign shard' merge other part0 part2 --out merged
    mv part1/results.csv part1/results.csv.partial
    refuses 2 'part1: shard 1/3 is unfinished' merge part0 part1 part2 --out merged
    [[ ! -e merged ]]
}

@test "a sweep resumes after kill -9, even in the middle of a row" {
    run -137 stop_with KILL
    truncate --size -3 cut/results.csv.partial
    resumes_to_the_same_bytes 40 "${STOPPED[@]}"
}

@test "a sweep resumes after Ctrl-C" {
    run -130 stop_with INT
    grep -- --resume said
    resumes_to_the_same_bytes 40 "${STOPPED[@]}"
}

@test "a sweep resumes after a full disk, but not with a changed definition" {
    (ulimit -f 40 && refuses 3 --resume sweep "${LONG[@]}" --out cut)
    refuses 2 'unfinished sweep' sweep "${LONG[@]}" --out cut
    refuses 2 'changed: --seed' sweep "${LONG[@]}" --seed 1 --resume --out cut
    resumes_to_the_same_bytes 6000 "${LONG[@]}"
}

@test "a changed scenario file cannot be resumed" {
    veer list parked-cars >mine.json
    veer sweep mine.json --out out
    veer list single-obstacle >mine.json
    refuses 2 'changed: the scenarios' sweep mine.json --resume --out out
    refuses 2 'has changed since' run out --row 0
}

@test "a finished folder is replaced only with --force" {
    veer sweep parked-cars --out out
    refuses 2 'already holds results' sweep single-obstacle --out out
    refuses 2 'already holds' run single-obstacle --out out
    [[ $(column scenario out/results.csv) == parked-cars ]]
    veer sweep single-obstacle --force --out out
    [[ $(column scenario out/results.csv) == single-obstacle ]]
}

@test "--force leaves nothing of another command's results, and all of the user's" {
    veer run single-obstacle --planner pfbm --out out
    mkdir -p out/runs/mine
    veer sweep single-obstacle --keep all --force --out out
    [[ $(cd out && echo * runs/*) == 'results.csv runs summary.csv sweep.json timing.csv runs/000000 runs/mine' ]]
    veer reproduce qian --samples 0 --force --out out
    [[ $(cd out && echo * runs/*) == 'ablation.csv claims.csv reproduce.json runs samples.csv runs/mine runs/qian' ]]
    veer sweep single-obstacle --force --out out
    [[ $(cd out && echo *) == 'results.csv runs summary.csv sweep.json timing.csv' ]]
}

@test "a resume clears away the files that a kill left half written" {
    veer sweep single-obstacle --planner cruise --seeds 2 --keep all --out whole
    cp -r whole cut
    head -n 2 whole/results.csv >cut/results.csv.partial
    rm cut/results.csv
    touch cut/summary.csv.77.part cut/runs/000001/run.json.77.part
    veer sweep single-obstacle --planner cruise --seeds 2 --keep all --resume --out cut
    diff -r -x timing.csv whole cut
}

@test "the tables show what each value of a grid does" {
    # The bumpers are 26 m apart, and the run lasts 2 s.
    echo '{"duration": 2, "ego": {"vehicle": {"kind": "car", "length": 4}}, "obstacles": [{"x": 30, "y": 0, "length": 4}]}' >wall.json
    veer sweep wall.json --planner cruise --vary ego.speed=5:15:5 --vary ego.x=0,2 --seeds 2 | tr -s ' ' >shown
    grep -x 'ego.speed=5 cruise 2 100 15.* 2' shown
    grep -x 'ego.speed=15 cruise 2 0 0' shown
    grep -x 'ego.x=2 cruise 3 66.67 4.* 2' shown
}

@test "samples with a step fall evenly on the steps" {
    veer sweep single-obstacle --planner cruise --sample road.lanes=2:5:1 --samples 8 --out out
    [[ $(column road.lanes out/results.csv | sort | xargs) == '2 2 3 3 4 4 5 5' ]]
}

@test "a request that would be read otherwise than it is meant is pointed out" {
    refuses 0 'only the last value is in km/h' sweep parked-cars --vary 'ego.speed=30,40 km/h' --dry-run
    [[ $(veer sweep parked-cars --vary 'ego.speed=30 km/h,40 km/h' --dry-run 2>&1) == '2 runs' ]]
    refuses 2 'varied twice' sweep parked-cars --vary ego.speed=10,12 --vary Ego.Speed=14,16
    refuses 2 'use --seeds' sweep parked-cars --vary seed=1,2
    refuses 2 'when no paper is named' reproduce lu --planner frenet
    refuses 2 'replaces the planners' compare parked-cars --planner hpfsm,pfbm --set planner.name=cruise
    [[ $(veer sweep parked-cars --planner hpfsm --set planner.name=cruise --format csv | column stack | uniq) == cruise ]]
}

@test "an invalid run is a row with its reason, and a slip is refused" {
    mkdir scenes
    veer list parked-cars >scenes/a.json
    echo '{"ego": ' >scenes/b.json
    veer sweep scenes --vary ego.speed=-1,15 --out out
    [[ $(column outcome out/results.csv | xargs) == 'error success error error' ]]
    column reason out/results.csv | grep 'ego.speed: expected a number'
    column reason out/results.csv | grep 'b.json: line 2'
    refuses 2 "did you mean 'speed'?" sweep parked-cars --vary ego.sped=1,2
    refuses 2 "did you mean 'pfbm'?" sweep parked-cars --planner hpfsm,pfbn
    refuses 2 'never leads' sweep parked-cars --vary ego.speed=9:1:1
    refuses 2 'past the limit' sweep parked-cars --vary ego.x=1:99999:1 --vary ego.y=1:99999:1
}

@test "one command repeats any row, from another folder too" {
    veer list parked-cars >mine.json
    veer sweep mine.json --config lu --planner hpfsm,pfbm --sample planner.max_lat_accel=1:3 \
        --samples 3 --vary duration=9,30 --out out
    mkdir elsewhere
    for row in 0 7 11; do
        (cd elsewhere && veer run ../out --row $row --out run)
        for name in planner outcome duration max_lat_accel; do
            [[ $(column $name elsewhere/run/metrics.csv) == $(column $name out/results.csv | sed -n $((row + 1))p) ]]
        done
    done
}

@test "summaries agree with the rows, and leave crashes out of comfort" {
    veer sweep single-obstacle --planner cruise --tracker ideal --sample 'obstacles.*.y=0:9' \
        --sample ego.speed=10:20 --samples 3500 --out out
    python3 - <<'PY'
import csv, statistics
rows = list(csv.DictReader(open("out/results.csv")))
summary = {row["metric"]: row for row in csv.DictReader(open("out/summary.csv"))}
good = [float(row["path_length"]) for row in rows if row["success"] == "1"]
assert 0 < len(good) < len(rows) and int(summary["path_length"]["runs"]) == len(good)
assert summary["max_jerk"]["over"] == "successful runs"
assert abs(float(summary["success"]["mean"]) - len(good) / len(rows)) < 1e-6
for name, values in ("path_length", good), ("min_clearance", [float(r["min_clearance"]) for r in rows]):
    cuts = statistics.quantiles(values, n=20, method="inclusive")
    assert abs(float(summary[name]["median"]) - cuts[9]) < 1e-6
    assert abs(float(summary[name]["p95"]) - cuts[18]) < 1e-6
PY
}

@test "progress is drawn on a terminal only" {
    script --quiet --command "'$VEER' sweep parked-cars --seeds 3" typed </dev/null
    grep -E '[0-9]/3 +[0-9]+:[0-9]{2} left' typed
    [[ -z $(veer sweep parked-cars --seeds 3 2>&1 >/dev/null) ]]
}

@test "the manual's pages on sweeps and clusters work" {
    (mkdir a && cd a && run_page sweeps.md)
    run_page cluster.md parallel
    [[ $(column outcome out/big/merged/results.csv | wc -l) == 400 ]]
}
