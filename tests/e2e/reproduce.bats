#!/usr/bin/env bats

load common

# measured ID ARGUMENT...
measured() {
    local id=$1
    shift
    veer reproduce --samples 0 --format csv "$@" | awk -v id="$id," 'NR == 1 || index($0, id) == 1' | column measured
}

@test "every published claim is measured, under its id, kind and value" {
    mapfile -t papers < <(names papers)
    veer reproduce "${papers[@]}" --samples 1 --no-sensitivity --check --out out
    python3 - "$AUDIT/claims.csv" <<'PY'
import csv, os, sys
ours = {row["id"]: row for row in csv.DictReader(open("out/claims.csv"))}
published = list(csv.DictReader(open(sys.argv[1])))
ids = [row["id"] for row in published]
assert all(any(name == id or name.startswith(id + ".") for id in ids) for name in ours)
for row in published:
    got = ours[row["id"]]
    assert (got["kind"], got["unit"], got["paper_value"]) == (row["kind"], row["unit"], row["paper_value"]), row
    assert got["holds_share"] in ("0", "1") and got["runs"], row
    assert all(os.listdir(f"out/{folder}") for folder in got["runs"].split())
    measured, paper = float(got["measured"]), float(row["paper_value"] or 1)
    met = {"at_most": measured <= paper, "at_least": measured >= paper, "holds": measured == 1}
    verdict = "same-direction" if row["kind"] == "reduction" and measured > 0 else "differs"
    tolerance = 0 if row["id"] == "bai.directions.9" else 0.15  # a count
    if met.get(row["kind"], abs(measured - paper) <= tolerance * paper):
        verdict = "reproduced"
    assert got["verdict"] == verdict, row
    assert verdict == "reproduced" or got["cause"], row
PY
}

@test "a claim's figure is that of its kept runs, which repeat and pass the audit" {
    veer reproduce lu --samples 0 --out out
    method=$(column max_yaw_rate out/runs/lu/static/metrics.csv)
    baseline=$(veer run out/runs/lu/static_pfbm/run.json --format csv | column max_yaw_rate)
    holds "($(measured lu.static.max_yaw_rate lu) - 100 * (1 - $method / $baseline)) ^ 2 < 1e-9"
    refuses 2 'already holds results' reproduce lu --samples 0 --out out
    audit out/runs/lu/*
}

@test "changing a planner's parameter changes its claim's figure" {
    holds "$(measured lu.single.planned_lat_accel lu --set planner.max_lat_accel=1.5) < \
        $(measured lu.single.planned_lat_accel lu) - 0.1"
    refuses 2 'no run has that parameter' reproduce lu --set planner.max_lat_acel=1
    refuses 2 'expected a number' reproduce lu --set planner.max_lat_accel=-1
}

@test "samples differ from each other, and not with the number of jobs" {
    veer reproduce lu --samples 5 --no-sensitivity --jobs 1 --out one
    veer reproduce lu --samples 5 --no-sensitivity --jobs 3 --out three
    cmp one/claims.csv three/claims.csv
    cmp one/ablation.csv three/ablation.csv
    cmp one/samples.csv three/samples.csv
    [[ $(grep '^lu.static.yaw_bound,' one/samples.csv | cut -d , -f 3 | sort -u | wc -l) == 5 ]]
}

@test "a crash is no evidence, and --check fails on a worse verdict" {
    cat >crash.json <<'JSON'
{"runs": {"blind": {"scenario": "parked-cars", "set": {"planner": "cruise"}}},
 "claims": [{"id": "smooth", "kind": "at_most", "paper_value": 1, "figure": "blind.max_lat_accel", "expect": "reproduced"}]}
JSON
    [[ $(veer reproduce crash.json --samples 2 --format csv | column verdict) == differs ]]
    refuses 1 "smooth: the verdict is 'differs'" reproduce crash.json --samples 0 --check
}

@test "a figure counts only if what its claim requires is met" {
    # Without repulsion the vehicle trails the leader to the goal, and so never turns.
    veer reproduce zhai --samples 0 --set planner.repulsion=false --format csv >out.csv
    grep -E '^zhai.overtake.heading,.*,differs,.*requires is not met' out.csv
    veer list claims/zhai | sed 's/"overtake.lead/"overtake.led/' >typo.json
    refuses 2 "requires: 'overtake.led' is no RUN.VALUE" validate typo.json
}

@test "a message follows a table whole, when both go to one file" {
    PATH=/nonexistent "$VEER" reproduce qian --samples 0 --out out --report >said.txt 2>&1
    [[ $(tail -n 1 said.txt) == 'veer: '* ]]
    grep -F "qian.follow.modes: Rests on the paper's fuzzy." said.txt
    PATH=/nonexistent "$VEER" reproduce qian --samples 0 --out full --report >/dev/full 2>said.txt || true
    grep -F 'standard output: cannot write: No space' said.txt
}

@test "a slip in a file of claims is named" {
    veer list claims/lu >lu.json
    sed 's/"static.max_yaw_rate"/"static.max_yawrate"/' lu.json >typo.json
    refuses 2 "did you mean 'max_yaw_rate'?" reproduce typo.json
    sed 's/"ref_x"/"ref_x +"/' lu.json >formula.json
    refuses 2 'figures.planned_end: expected a name or a number at the end' validate formula.json
}

@test "the cross table has every planner that steers on every scene and family that it fits" {
    veer reproduce --samples 1 --no-sensitivity --out out >said.txt
    (($(wc -l <said.txt) <= 95 + $(names planners | wc -l) && $(wc -L <said.txt) <= 120))
    grep -E '^cruise +0/[0-9]+ +0/1 ' said.txt
    diff <(column planner out/cross.csv | sort -u) <(grep -v ',"only brakes' <(veer list planners --format csv) | column name | sort)
    [[ $(column scenario out/cross.csv | uniq | wc -l) == $(($(names scenarios | wc -l) + 4)) ]]
    [[ $(column outcome out/cross-runs.csv | grep -c error) == 0 ]]
}

@test "the manual's pages on claims work" {
    run_page claims.md
    run_page reproduction.md
}
