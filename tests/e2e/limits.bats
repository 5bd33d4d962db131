#!/usr/bin/env bats
# Each limit of docs/limits.md. Past one, veer exits with 2, in little memory.

load common

# past TEXT ARGUMENT...  The minute of processor time only ends a hang. A sanitiser's build is slow
# and maps terabytes, so it runs without bounds.
past() {
    (
        if ! grep -q '__[at]san_init' "$VEER"; then
            ulimit -v 2000000 -t 60
        fi
        refuses 2 "$@"
    )
}

# make_file FILE EXPRESSION  Writes a Python expression: text as it is, anything else as JSON.
make_file() {
    python3 -c '
import json, sys
value = eval(sys.argv[1])
print(value if isinstance(value, str) else json.dumps(value))' "$2" >"$1"
}

# past_in_file TEXT EXPRESSION
past_in_file() {
    make_file input "$2"
    past "$1" run ./input
}

@test "a file without end is refused by every reader" {
    past 'limit of 64 MB' run /dev/zero
    past 'limit of 64 MB' run parked-cars --config /dev/zero
    past 'limit of 64 MB' check /dev/zero --require success==1
    past 'limit of 64 MB' grid /dev/zero
    past 'limit of 64 MB' validate - < <(yes)
    truncate -s 3G sparse.csv
    past 'limit of 1 MB' score parked-cars sparse.csv
}

@test "JSON is limited in nesting, keys, values and bases" {
    past_in_file 'limit of 32 levels' '"[" * 10**6'
    past_in_file 'limit of 256 keys' '{str(i): 0 for i in range(257)}'
    past_in_file 'limit of 2000000 values' '"[" + "1," * 30 * 10**6 + "1]"'
    echo '{"base": "loop.json"}' >loop.json
    past 'more than 8 bases' validate loop.json
}

@test "XML is limited in nesting and elements" {
    past_in_file 'nested 32 deep' '"<a>" * 10**6'
    past_in_file 'limit of 3000000' '"<a>" + "<b/>" * 3000001 + "</a>"'
}

@test "a scenario's lists are limited" {
    past_in_file 'limit of 10000' '{"ego": {}, "obstacles": [{"x": 9, "y": 9}] * 10001}'
    past_in_file 'limit of 1000' '{"ego": {}, "obstacles": [{"polygon": [[0, 0]] * 1001}]}'
    past_in_file 'limit of 100000' '{"ego": {}, "obstacles": [{"waypoints": [[0, 0, 0]] * 100001}]}'
    past_in_file 'limit of 100000' '{"ego": {}, "obstacles": [{"recording": [[0, 0, 0]] * 100001}]}'
    past_in_file 'limit of 32' '{"ego": {}, "road": {}, "obstacles": [{"x": 9, "y": 0, "events": [{}] * 33}]}'
    past_in_file 'limit of 100000' '{"ego": {}, "road": {"reference": [[0, 0]] * 100001}}'
    past_in_file 'limit of 20000' '{"ego": {}, "road": {"lanelets": [{}] * 20001}}'
    past_in_file 'limit of 20000' '{"ego": {}, "road": {"lanelets": [{"id": 1, "bounds": [[]] * 20001}]}}'
    make_file states '[{}] * 101'
    past 'limit of 100' run "$ROOT/tests/fuzz/street.xml" --set "goal.states=$(<states)"
    past 'from 1 to 32' run parked-cars --set road.lanes=33
}

@test "steps and the horizon are limited" {
    past 'limit of 10000000 steps' run parked-cars --set duration=1e6
    past 'limit of 10000000 steps' validate - <<<'{"ego": {}, "duration": 1e6}'
    past 'from 2 to 100' run parked-cars --set tracker.horizon=101
}

@test "the most obstacles run, but not for hours or into a full disk" {
    make_file crowd.json '{"ego": {}, "obstacles": [{"x": 9 * i, "y": 9} for i in range(10000)]}'
    veer run crowd.json --set duration=0.1 --require success==1
    past 'times 10000 obstacles' run crowd.json --set duration=1e4
    past 'limit of 5 GB' run crowd.json --set duration=1000 --out files
    past 'limit of 100 GB' sweep parked-cars --seeds 1e7 --keep all --out files
    [[ ! -e files ]]
    make_file value '[[0, 0]] * 10000'
    past 'limit of 4 MB' run crowd.json --set "obstacles.*.polygon=$(<value)"
}

@test "batches are limited in runs, keys, stacks, threads, shards and scenes" {
    past 'limit of 100000000' sweep parked-cars --vary ego.speed=0:20:1e-9
    past 'limit of 100000000' sweep parked-cars --vary ego.speed=0:20:1e-3 --seeds 10000
    past 'limit of 32 varied keys' sweep parked-cars --vary=ego.key{0..32}=1,2
    past 'limit of 256 planners' compare parked-cars --planner=p{0..256}
    past 'from 1 to 1024' sweep parked-cars --jobs 1025
    past 'to 1000000' reproduce lu --samples 1000001
    past 'N up to 100000' sweep parked-cars --shard 0/100001
    past 'to 100000' generate parked --count 100001 --out scenes
}

@test "tables are limited in columns, lines above the header and a trajectory's lines" {
    make_file wide.csv '"t,x,y" + "," * 1021'
    past 'limit of 1023 columns' score parked-cars wide.csv
    make_file late.csv '"title\n" * 100 + "t,x,y\n0,0,0"'
    past 'no header' score parked-cars late.csv
    make_file long.csv '"t,x,y" + "\n0,0,0" * 2000001'
    past 'limit of 2000000 lines' score parked-cars long.csv
}

@test "grids are limited in cells, queries and their product" {
    printf 'type octile\nheight 4097\nwidth 4096\nmap\n' >huge.map
    past 'limit of 16777216 cells' grid huge.map
    make_file open.map '"type octile\nheight 400\nwidth 400\nmap" + ("\n" + "." * 400) * 400'
    make_file many.scen '"version 1" + "\n0" * 1000001'
    past 'limit of 1000000 queries' grid open.map many.scen
    past 'times 160000 cells' grid open.map --queries 1000000
}
