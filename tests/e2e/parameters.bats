#!/usr/bin/env bats
# OpenDRIVE roads, and OpenSCENARIO's parameters, catalogs and distributions.

load common

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$BATS_TEST_DIRNAME/parameters" in
}

QUICK=(--planner cruise --tracker ideal)

# lanelets RUN  Prints each lanelet of a stored run: id, speed limit, closed, successors.
lanelets() {
    python3 -c '
import json, sys
for item in json.load(open(sys.argv[1]))["scenario"]["road"]["lanelets"]:
    print(item["id"], round(item.get("speed_limit", 0), 2), item["closed"], *item["successors"])' "$1/run.json"
}

@test "a JSON scenario drives through the junction of a .xodr, and repeats without it" {
    echo '{"road": {"opendrive": "junction.xodr"}, "goal": {"x": 18.25, "y": -40},
           "ego": {"x": -30, "y": -1.75, "heading": 0, "speed": 8}}' >in/turn.json
    veer run in/turn.json --planner cruise --require 'success==1' --out a
    diff <(lanelets a) - <<'END'
east/0/-1 15 False
in/0/-1 20 False in/1/-1
in/0/1 20 False
in/1.1/-1 11.18 False on/0/-1 turn/0/-1
in/1.1/-2 11.18 True
in/1.1/1 11.18 False in/1/1
in/1/-1 20 False in/1.1/-1
in/1/-2 20 True in/1.1/-2
in/1/1 20 False in/0/1
on/0/-1 0 False east/0/-1
south/0/1 0 False
turn/0/-1 0 False south/0/1
END
    rm -r in
    veer run a/run.json --out b
    cmp a/trajectory.csv b/trajectory.csv
}

@test "a road must be a .xodr file" {
    echo '{"road": {"opendrive": "plan.so"}, "ego": {"speed": 1}}' >s.json
    refuses 2 "ends with .xodr" run s.json
    refuses 2 "is a road, and no scenario" run in/junction.xodr
    [[ $(veer validate in/junction.xodr) == *"a valid road" ]]
}

@test "a parameter reaches positions and a catalog's entry" {
    # After 3 s at 10 m/s: 50 m between centres, less 30 m, less half of 4.5 m and of 8 m.
    veer run in/stopped.xosc "${QUICK[@]}" --set parameters.Length=8 --out a
    holds "($(column min_clearance a/metrics.csv) - 13.75)^2 < 0.6^2"
}

@test "wrong names and values are refused with what there is" {
    refuses 2 "declares Speed, Gap, Model, Length" run in/stopped.xosc --set parameters.Sped=1
    refuses 2 "did you mean 'Gap'" sweep in/stopped.xosc --vary parameters.Gaps=30,40
    refuses 2 "Gap = 5 breaks its constraints" run in/stopped.xosc --set parameters.Gap=5
    refuses 2 "all 2 cases break a constraint" sweep in/stopped.xosc --vary parameters.Gap=5,6
    refuses 2 "has no entry 'lorry'" run in/stopped.xosc --set parameters.Model=lorry
    refuses 2 "Stopped" run in/stopped.xosc --ego Nobody
    refuses 2 "is for OpenSCENARIO files" run parked-cars --ego Ego
    refuses 2 "is a distribution of 12 cases" run in/cases.xosc
    refuses 2 "a catalog cannot be run" run in/vehicles.xosc
}

@test "a catalog's entry that refers to itself is refused" {
    sed -i 's|<Axles>|<Trailer><CatalogReference catalogName="vehicles" entryName="car"/></Trailer>&|' in/vehicles.xosc
    refuses 2 "vehicles.xosc: line 9: <CatalogReference>: past the limit of 8" run in/stopped.xosc
}

@test "a catalog in a folder of scenarios is not taken for one" {
    mkdir few
    cp in/{vehicles.xosc,junction.xodr} few
    refuses 2 "holds only catalogs" sweep few
    cp in/stopped.xosc few
    [[ $(veer sweep few --dry-run) == "1 run" ]]
}

@test "a .xosc file beside JSON scenarios is left out of their folder, with a note" {
    veer generate parked --count 2 --out scenes
    cp in/cases.xosc scenes/a.xosc
    run -0 veer sweep scenes --dry-run
    [[ $output == *"leaving out 1 .xosc file "* && $output == *"2 runs"* ]]
    run -0 veer validate scenes
    [[ $output == *"leaving out 1 .xosc file "* ]]
}

@test "a suite's road counts from the file that names it, from any working folder" {
    local scene='{"road": {"opendrive": "junction.xodr"}, "goal": {"x": 18.25, "y": -40},
                  "ego": {"x": -30, "y": -1.75, "heading": 0, "speed": "=v"}}'
    mkdir in/more elsewhere
    echo "${scene/junction/../junction}" >in/more/turn.json
    echo '{"constants": {"v": 8}, "tests": [{"name": "a", "scenario": '"$scene"'},
           {"name": "b", "scenario": "more/turn.json"}]}' >in/suite.json
    veer benchmark in/suite.json --planner cruise --require 'success==1' --out a
    cd elsewhere
    veer run ../a --row 0 --require 'success==1'
    veer run ../a --row 1 --require 'success==1'
    echo >>../in/junction.xodr
    refuses 2 "has changed since the sweep began" run ../a --row 0
}

@test "a distribution is a sweep that leaves out and counts what breaks a constraint" {
    run -0 veer sweep in/cases.xosc "${QUICK[@]}" --out a --report
    [[ $output == *"2 of 12 runs break the constraints"* && $output != *repeat* ]]
    grep -q "2 of 12 runs break the constraints" a/report.html
    [[ $(column run a/results.csv | xargs) == "0 1 2 3 4 5 6 7 9 11" ]]
    diff <(cut -d, -f7-11 a/results.csv | sed -n '1p;6,9p') - <<'END'
parameters.Speed,parameters.Model,parameters.Length,parameters.Gap,outcome
10,car,4,25,collision
10,car,4,60,success
10,van,6,25,collision
10,van,6,60,success
END
    veer run a --row 6 --require 'outcome==collision'
}

@test "--set and --vary replace a distribution's values" {
    [[ $(veer sweep in/cases.xosc --set parameters.Speed=5 --dry-run) == "4 runs" ]]
    [[ $(veer sweep in/cases.xosc --vary parameters.Gap=40:70:10 --seeds 2 --dry-run) == "48 runs" ]]
}

@test "a distribution resumes, and its shards merge without the files" {
    veer sweep in/cases.xosc "${QUICK[@]}" --out whole
    for i in 0 1; do
        veer sweep in/cases.xosc "${QUICK[@]}" --shard $i/2 --out part$i
    done
    for name in results timing; do
        head -3 part1/$name.csv >part1/$name.csv.partial
        rm part1/$name.csv
    done
    veer sweep in/cases.xosc "${QUICK[@]}" --shard 1/2 --out part1 --resume
    rm -r in
    veer merge part0 part1 --out merged
    cmp whole/results.csv merged/results.csv
    cmp whole/summary.csv merged/summary.csv
}

@test "a sweep notices a change in any file that its scenario names" {
    veer sweep in/cases.xosc "${QUICK[@]}" --out a
    for name in stopped.xosc vehicles.xosc junction.xodr; do
        echo '<!-- edited -->' >>in/$name
        refuses 2 "has changed since the sweep began" run a --row 0
        cp "$BATS_TEST_DIRNAME/parameters/$name" in
    done
}
