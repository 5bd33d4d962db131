#!/usr/bin/env bats
# What a sweep counts: identical runs once, runs on one scene together, and errors in no median.

load common

QUICK=(--tracker ideal --model kinematic --set duration=1)

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir scenes
    for i in 1 2 3 4 5 6; do
        echo "{\"road\": {\"lanes\": 2}, \"ego\": {\"y\": -1.75, \"speed\": 1$i}}" >scenes/$i.json
    done
    cat >planner.sh <<'END'
read -r mission
while read -r observation; do echo '{"no_plan": "none"}'; done
END
}

# figure FOLDER SCENARIO STACK METRIC COLUMN...  Cells of summary.csv.
figure() {
    python3 -c '
import csv, sys
for row in csv.DictReader(open(sys.argv[1] + "/summary.csv")):
    if [row["scenario"], row["stack"], row["metric"]] == sys.argv[2:5]:
        print(*(row[name] for name in sys.argv[5:]))' "$@"
}

# Six successes in six trials have the Wilson interval 6 / (6 + 1.96^2) = 0.609666 to 1.
@test "a key that a planner lacks, and seeds that change nothing, neither add runs nor narrow an interval" {
    sweep=(sweep scenes "${QUICK[@]}" --planner 'frenet,cruise' --baseline cruise --seeds 2
        --vary 'planner.horizon=4,5,6')
    veer "${sweep[@]}" --jobs 1 --out whole --report >shown
    [[ $(wc -l <whole/results.csv) == 73 ]]
    [[ $(figure whole '(all)' cruise success runs low) == '6 0.609666' ]]
    [[ $(figure whole '(all)' frenet success low) == 0.609666 ]]
    [[ $(figure whole 1 cruise success runs) == 1 ]]
    grep 'Identical runs count once' shown whole/report.html
    [[ $(sed 's/<[^>]*>/ /g' whole/report.html | tr -s ' \n' ' ') == *'cruise 6 100 61.0 to 100.0'* ]]
    # A repeat has the very clock readings of the run that was simulated.
    [[ $(grep '^1,default,cruise' whole/timing.csv | cut -d, -f8-11 | sort -u | wc -l) == 1 ]]

    for i in 0 1 2 3; do
        veer "${sweep[@]}" --jobs 3 --shard $i/4 --out part$i
    done
    veer merge part? --out merged
    veer "${sweep[@]}" --keep all --out simulated
    for other in merged simulated; do
        cmp whole/results.csv $other/results.csv
        cmp whole/summary.csv $other/summary.csv
    done
}

@test "seeds that matter are all simulated and counted" {
    veer sweep single-obstacle --planner hpfsm --set sim.position_noise=0.3 --seeds 3 --jobs 1 --out out
    [[ $(column min_clearance out/results.csv | sort -u | wc -l) == 3 ]]
    [[ $(figure out single-obstacle hpfsm success runs) == 3 ]]
}

@test "a scenario or a value that is listed twice counts once" {
    veer sweep scenes scenes/1.json "${QUICK[@]}" --planner cruise --vary ego.x=0,1,0 --out out
    [[ $(figure out '(all)' cruise success runs low) == '12 0.609666' ]]
}

@test "the runs on one sample of a scenario are one draw" {
    veer sweep scenes/1.json "${QUICK[@]}" --planner cruise --vary ego.x=0,1,2 --sample ego.speed=5:9 \
        --samples 6 --out out
    [[ $(figure out 1 cruise success runs low) == '18 0.609666' ]]
}

@test "a built-in planner's row repeats without the user's planner beside it" {
    veer sweep scenes/1.json "${QUICK[@]}" --planner 'exec:sh planner.sh,cruise' --vary planner.mine=2,3 \
        --seeds 2 --out out
    [[ $(figure out 1 'exec:sh planner.sh' success runs) == 1 ]]
    veer run out --row 1 --require success==1
}

@test "a run that ended in error is in no median" {
    veer sweep single-obstacle --planner exec:false --out out
    [[ $(figure out single-obstacle exec:false min_clearance runs) == 0 ]]
    [[ $(figure out single-obstacle exec:false success runs mean) == '1 0' ]]
}

@test "two versions of a user's planner are neither resumed nor merged" {
    cp planner.sh 'my planner.sh'
    sweep=(sweep scenes "${QUICK[@]}" --planner 'exec:echo run >>log; sh "my planner.sh"')
    touch log
    veer "${sweep[@]}" --shard 0/2 --out a
    veer "${sweep[@]}" --shard 0/2 --resume --out a
    echo '# changed' >>'my planner.sh'
    refuses 2 'changed: my planner.sh' "${sweep[@]}" --shard 0/2 --resume --out a
    veer "${sweep[@]}" --shard 1/2 --out b
    refuses 2 'differ in my planner.sh' merge a b --out merged
    refuses 0 'has changed since the sweep' run a --row 0 --planner "${sweep[-1]}"

    build_plugin mine.so "$ROOT/examples/planner.c"
    veer sweep scenes/1.json "${QUICK[@]}" --planner ./mine.so --out library
    echo >>mine.so
    refuses 2 'changed: ./mine.so' sweep scenes/1.json "${QUICK[@]}" --planner ./mine.so --resume --out library
}

@test "scenarios of one name are told apart by their files, and still pair with older results" {
    mkdir scenes/wet
    cp scenes/2.json scenes/wet/1.json
    veer sweep scenes/{1,wet/1,3}.json "${QUICK[@]}" --planner cruise --out out
    [[ $(column scenario out/results.csv | paste -sd,) == '1 (1.json),1 (wet/1.json),3' ]]
    sed 's/ ([^)]*)//' out/results.csv >old.csv
    veer check out --against old.csv --tolerance 0
}

@test "the interval of a difference of rates stays within 100 points" {
    veer sweep single-obstacle --planner cruise,hpfsm --baseline hpfsm --vary 'obstacles.*.y=1.5,30' --out out
    grep -m1 -E '^scenario,' out/summary.csv >row.csv
    grep -m1 ',cruise,success,' out/summary.csv >>row.csv
    [[ $(column difference row.csv) == -0.5 ]]
    [[ $(column difference_low row.csv) == -1 && $(column difference_high row.csv) == 1 ]]
}

@test "a planner's file is checked behind a variable, a tilde or a module's name" {
    mkdir pack
    echo >pack/mine.py
    export HOME=$PWD PLACE=$PWD/pack
    # shellcheck disable=SC2016,SC2088
    for named in '$PLACE/mine.py' '--code=${HOME}/pack/mine.py' '~/pack/mine.py' '-m pack.mine'; do
        sweep=(sweep scenes/1.json "${QUICK[@]}" --planner "exec:sh planner.sh $named" --out out)
        veer "${sweep[@]}" --force
        veer "${sweep[@]}" --resume
        echo >>pack/mine.py
        refuses 2 'mine.py' "${sweep[@]}" --resume
    done
}
