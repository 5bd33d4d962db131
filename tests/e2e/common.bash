# shellcheck shell=bash
# Loaded by the tests of the command. Each test runs in an empty folder of its own.

bats_require_minimum_version 1.5.0

ROOT=$(cd "$BATS_TEST_DIRNAME/../.." && pwd)
AUDIT=$ROOT/tests/audit

# Public data; see docs/testing.md. A relative path counts from the source folder.
DATA=${VEER_TEST_DATA:-../shared/data}
[[ $DATA == /* ]] || DATA=$ROOT/$DATA
VEER=${VEER:-$ROOT/build/veer}

# The tools that scripts/test.sh installs come first: a version manager's python3 lacks their modules,
# and takes ten times as long to start.
PATH=/usr/bin:$PATH

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

veer() {
    "$VEER" "$@"
}

# needs_data FILE  Skips the test unless the public data has this file.
needs_data() {
    [[ -e $DATA/$1 ]] || skip "$DATA/$1 is missing; set VEER_TEST_DATA as docs/testing.md says"
}

# unpack_data ARCHIVE  Unpacks an archive of the public data here, or skips the test.
unpack_data() {
    needs_data "$1"
    tar -xf "$DATA/$1"
}

# audit FOLDER...  Recomputes the metrics of stored runs, with code that is not veer's.
audit() {
    python3 "$AUDIT/audit_run.py" "$@"
}

# column NAME [FILE]  Prints a column of a CSV file, read by Python's csv module.
column() {
    python3 -c '
import csv, sys
for row in csv.DictReader(open(sys.argv[2], newline="", encoding="utf-8")):
    print(row[sys.argv[1]])' "$1" "${2:-/dev/stdin}"
}

# holds 'A < B'  Compares numbers.
holds() {
    awk "BEGIN { exit !($1) }" || { echo "does not hold: $1" && false; }
}

# near A B TOLERANCE  Each may be a formula.
near() {
    holds "($1) - ($2) <= $3 && ($2) - ($1) <= $3"
}

# page FOLDER EXPRESSION  Reads the folder's report.html; see page.py.
page() {
    python3 "$ROOT/tests/e2e/page.py" "$1/report.html" "${@:2}"
}

# build_plugin LIBRARY ARGUMENT...  Compiles a user's planner or tracker against today's headers.
build_plugin() {
    cc -shared -fPIC -ffp-contract=off -I"$ROOT/include" -o "$@" -lm
}

# refuses STATUS TEXT ARGUMENT...  The command exits so, and says TEXT on standard error.
refuses() {
    local wanted=$1 text=$2 said got=0
    shift 2
    said=$(veer "$@" 2>&1 >/dev/null) || got=$?
    [[ $got == "$wanted" && $said == *"$text"* ]] || { echo "exit $got: $said" && false; }
}

# The first column of `veer list TOPIC`.
names() {
    veer list "$1" --format csv | column name
}

# run_page PAGE [WORD]  Runs the ```sh blocks of a page of the manual, as if from the source folder.
# With WORD, it also runs the blocks marked "sh WORD", which need more than veer.
run_page() {
    mkdir -p bin
    ln -sfn "$VEER" bin/veer
    ln -sfn "$ROOT"/{configs,examples,scripts} .
    awk -v marked="\`\`\`sh ${2:-}" '/^```/ { on = ($0 == "```sh" || $0 == marked); next } on' \
        "$ROOT/docs/$1" >page.sh
    [[ -s page.sh ]]
    PATH=$PWD/bin:$PATH bash -euxo pipefail page.sh
}

# bend RADIUS SPEED  Prints a scene of 15 s on one lane that bends left from before the start.
bend() {
    python3 -c '
import json, math, sys
radius, speed = map(float, sys.argv[1:])
line = [[radius * math.sin(i / 50), radius * (1 - math.cos(i / 50))] for i in range(-50, 200)]
print(json.dumps({"duration": 15, "ego": {"x": 0, "y": 0, "speed": speed},
                  "road": {"lanes": 1, "reference": line}}))' "$@"
}
