#!/usr/bin/env bats
# What release 0.1.0 offered is still there, and what it stored still opens. Nothing in
# tests/compat/release-0.1.0 may be changed or regenerated.

load common

RELEASE=$ROOT/tests/compat/release-0.1.0

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    tar -xf "$RELEASE/stored.tar.xz"
}

compare() {
    python3 "$ROOT/tests/compat/compare.py" "$@"
}

@test "a script for 0.1.0 gets its exit codes, files, columns, keys, parameters and names" {
    "$RELEASE/script.sh" "$VEER" --all
    compare stored out
}

@test "the comparison finds each kind of loss" {
    cp -r stored new
    rm new/grid/timing.csv
    sed -i '1s/^t,x/t,new,x/' new/cruise/plans.csv
    sed -i 's/"seed"/"start"/' new/cruise/run.json
    sed -i 's/1 to 1.9/1 to 1.8/; s/magic-formula/magic/' new/parameters/3dof.csv
    sed -i 's/classname/class/' new/junit.xml
    sed -i 's/lu.static.length/lu.length/' new/built-in/claims-lu.json
    run -1 compare stored new
    for loss in file 'column 2, x' 'key .seed' 'range of tyre_shape' 'choice tyres=magic-formula' \
        attribute 'claim lu.static.length'; do
        [[ $output == *"lost $loss"* ]]
    done
}

@test "scenes, configurations and claims that 0.1.0 wrote are valid, and its generated scenes run" {
    veer validate stored/built-in/*.json stored/{compare,kept,merged,partial}/sweep.json \
        stored/reproduce/reproduce.json
    veer sweep stored/scenes-* --planner cruise --require outcome==collision
}

@test "every run that 0.1.0 stored repeats with the values that it holds" {
    find stored -name run.json ! -path '*/printed/*' >runs
    [[ $(wc -l <runs) == 15 ]]
    while read -r file; do
        veer run "$file" --require outcome!=error --out again
        python3 - "$file" again/run.json <<'PY'
import json, sys

def assert_kept(old, new, path):
    if isinstance(old, (dict, list)):
        for key in old if isinstance(old, dict) else range(len(old)):
            assert_kept(old[key], new[key], f"{path}.{key}")
    else:
        assert old == new or path == ".version", f"{path} was {old} and is {new}"

assert_kept(*(json.load(open(name)) for name in sys.argv[1:]), "")
PY
    done <runs
}

@test "a CommonRoad run of 0.1.0 repeats its solution and is scored" {
    veer run stored/commonroad/run.json --require success==1 --out again
    cmp <(grep -o '<time>[0-9]*' stored/commonroad/solution.xml) <(grep -o '<time>[0-9]*' again/solution.xml)
    veer score stored/commonroad/run.json stored/commonroad/trajectory.csv --require success==1
}

# As in 0.1.0, one sweep never mixes the rows of two versions.
@test "a sweep that 0.1.0 left unfinished is left as it is, and only its version bars a resume" {
    local resume=(sweep - --tracker ideal --model tracked-kinematic --set sim.step=0.5 --planner cruise
        --sample ego.speed=3:5 --samples 100 --resume --out stored/partial)
    local scene=$ROOT/tests/compat/format-1/ground.json
    cp -r stored/partial untouched
    refuses 2 'begun by veer 0.1.0' "${resume[@]}" <"$scene"
    diff -r untouched stored/partial

    sed '1d; $d' stored/partial/results.csv.partial | cut -d, -f1-9 >before
    sed -i "s/\"0.1.0\"/\"$(veer --version | cut -d' ' -f2)\"/" stored/partial/sweep.json
    veer "${resume[@]}" <"$scene"
    [[ $(column run stored/partial/results.csv) == "$(seq 0 99)" ]]
    [[ -s before ]]
    sed 1d stored/partial/results.csv | cut -d, -f1-9 | head -n "$(wc -l <before)" | cmp - before
}

@test "results of 0.1.0 are checked, and their rows repeat" {
    veer check stored/merged --require success==1 --against stored/merged --tolerance 0
    veer check stored/compare --require 'success_rate>=100%'
    veer check stored/score/metrics.csv --require success==1
    refuses 1 '1 of 2' check stored/kept --require success==1
    veer run stored/kept --row 0 --require outcome==timeout
    veer run stored/merged --row 2 --require success==1
}

@test "every kind of folder that 0.1.0 wrote gives a report" {
    for folder in hpfsm astar-wide astar-apf bezier-risk frenet apf-droplet compare kept merged \
        score reproduce commonroad; do
        veer report stored/$folder
        [[ -s stored/$folder/report.html ]]
    done
}
