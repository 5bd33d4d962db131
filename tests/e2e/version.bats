#!/usr/bin/env bats
# Repeating what another version of veer ran.

load common

NOTE="was run by veer 0.1.0, and this is $("$VEER" --version); results may differ"

# notes COUNT ARGUMENT...  The command succeeds, and gives the note so many times on standard error.
notes() {
    veer "${@:2}" >out.txt 2>said.txt
    [[ $(grep -cF "$NOTE" said.txt) == "$1" && $(<out.txt) != *"may differ"* ]]
    [[ $(grep -c 'may differ' said.txt) == "$1" ]]
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp -r "$ROOT/tests/compat/format-1/." .
}

@test "every command that takes another version's run.json says once that results may differ" {
    echo '{"runs": {"a": {"scenario": "run/run.json"}, "b": {"scenario": "run/run.json"}},
        "claims": [{"id": "ends", "kind": "holds", "figure": "a.success"}]}' >old.json
    notes 1 run run/run.json
    notes 1 validate run/run.json
    notes 1 score run/run.json run/trajectory.csv
    notes 1 compare run/run.json --planner cruise,dwa
    notes 1 sweep road.json run/run.json --seeds 3 --out new
    notes 1 run new --row 3
    notes 0 run new --row 0
    notes 1 reproduce old.json --samples 1
}

@test "a row of another version's sweep says so, also after this version has merged it" {
    notes 1 run sweep --row 1
    veer merge shard-0 shard-1 --out merged
    notes 1 run merged --row 1
}

@test "scenarios, and this version's own runs and sweeps, are repeated without a note" {
    notes 0 run road.json --out new
    notes 0 run new/run.json
    notes 0 sweep new/run.json "$ROOT/tests/e2e/two-lanes.xml" --planner cruise --out many
    notes 0 run many --row 0
}

@test "a sweep is not resumed by another version, which would mix their rows" {
    veer sweep road.json --out new
    sed -i 's/\("version":\s*\)"[^"]*"/\1"0.1.0"/' new/sweep.json
    refuses 2 'was begun by veer 0.1.0' sweep road.json --out new --resume
}
