#!/usr/bin/env bats
# What veer reproduce says a verdict is worth.

load common

# write_claims MEMBERS  A quick paper: hpfsm passes one car, against a planner that does not steer.
write_claims() {
    cat >claims.json <<JSON
{"name": "toy", $1
 "runs": {"pass": {"scenario": "single-obstacle",
                   "set": {"planner": "hpfsm", "tracker": "pure-pursuit", "model": "kinematic"}},
          "wide": {"grid": {"neighborhood": 9, "maps": 20}},
          "narrow": {"grid": {"neighborhood": 5, "maps": 20}}},
 "claims": [
  {"id": "lock", "kind": "at_most", "paper_value": 90, "unit": "deg", "figure": "pass.max_steer"},
  {"id": "arrives", "kind": "holds", "figure": "pass.success"},
  {"id": "arrives.twice", "kind": "holds", "figure": "pass.success"},
  {"id": "swerves", "kind": "at_least", "paper_value": 0.9, "figure": "pass.min_clearance"},
  {"id": "swerves.on_plan", "kind": "at_most", "paper_value": 0.5, "figure": "pass.max_lateral_error"},
  {"id": "gentle", "kind": "at_most", "paper_value": 0.01, "figure": "pass.max_lat_accel"},
  {"id": "steps", "kind": "reduction", "paper_value": 1, "figure": "narrow.directions", "baseline": "wide.directions"}]}
JSON
}

field='"field": {"source": "paper", "off": {"planner.obstacle_field": false}}'

# cell ID COLUMN
cell() {
    awk -v id="$1," 'NR == 1 || index($0, id) == 1' out/claims.csv | column "$2"
}

@test "a verdict is strong only if a stage of the paper's produces it" {
    write_claims "\"stages\": {$field},"
    veer reproduce claims.json --samples 10 --out out
    [[ $(cell swerves evidence) == strong && $(cell swerves rests_on) == field ]]
    [[ $(cell arrives evidence) == not-the-method && $(cell arrives rests_on) == '' ]]
    [[ $(cell lock evidence) == cannot-fail && $(cell swerves.on_plan evidence) == not-the-method ]]
    [[ $(cell gentle verdict) == differs && $(cell gentle evidence) == '' ]]
    [[ $(column range_low out/claims.csv | grep -c .) == 7 ]]
}

@test "a verdict that needs an added stage is not the method's" {
    write_claims "\"stages\": {$field, \"mine\": {\"source\": \"chosen\", \"off\": {\"planner.obstacle_field\": false}}},"
    veer reproduce claims.json --samples 1 --out out
    [[ $(cell swerves evidence) == not-the-method && $(cell swerves rests_on) == 'field mine' ]]
}

@test "nothing is strong without stages, perturbed scenes or changed parameters" {
    write_claims ''
    veer reproduce claims.json --samples 10 --out out | grep '^swerves .* untested'
    [[ $(cell swerves evidence) == '' && $(cell lock evidence) == cannot-fail ]]
    write_claims "\"stages\": {$field},"
    for words in '--samples 9' '--samples 10 --no-sensitivity'; do
        # shellcheck disable=SC2086
        [[ $(veer reproduce claims.json $words --format csv | column evidence) != *strong* ]]
    done
    refuses 2 contradicts reproduce claims.json --sensitivity --no-sensitivity
}

@test "a verdict is fragile if scenes lose it, or a value that a run sets and the paper does not give" {
    write_claims "\"stages\": {$field}, \"perturb\": {\"across\": 3},"
    veer reproduce claims.json --samples 30 --no-sensitivity --out out
    holds "$(cell swerves kept_share) < 0.9"
    [[ $(cell swerves evidence) == fragile ]]

    # range MEMBERS  Of the end of a run that is one step long.
    range() {
        cat >step.json <<JSON
{$1 "figures": {"first_step": {"value": "t", "where": "t > 0", "take": "first"}},
 "runs": {"a": {"scenario": "single-obstacle", "set": {"planner": "cruise", "duration": 1, "goal": null, "sim.step": 0.1}}},
 "claims": [{"id": "step", "paper_value": 0.1, "figure": "a.first_step"}]}
JSON
        veer reproduce step.json --samples 1 --force --out out >/dev/null
        echo "$(cell step range_low) $(cell step range_high) $(cell step evidence)"
    }
    [[ $(range '') == '0.05 0.2 fragile' ]]
    [[ $(range '"given": ["sim.step"],') == '0.1 0.1 cannot-fail' ]]
}

@test "a reduction against a run that was cut short is not strong" {
    # against PLANNER
    against() {
        cat >claims.json <<JSON
{"stages": {$field},
 "runs": {"pass": {"scenario": "single-obstacle", "set": {"planner": "hpfsm", "tracker": "ideal"}},
          "other": {"scenario": "single-obstacle", "set": {"planner": "$1", "tracker": "ideal"}}},
 "claims": [{"id": "wider", "kind": "reduction", "paper_value": 1,
             "figure": "2 - (pass.min_clearance > 0.9)", "baseline": "2 + 0 * other.success"}]}
JSON
        veer reproduce claims.json --samples 10 --force --out out >/dev/null
    }
    against frenet
    [[ $(cell wider evidence) == strong ]]
    against cruise
    [[ $(cell wider evidence) == fragile && $(cell wider weakness) == *'ended early'* ]]
}

@test "a scene without a goal is also run twice as long, unless its duration is given" {
    # lasting MEMBERS  The parked car is reached after the first 2 s, and within 4.
    lasting() {
        cat >claims.json <<JSON
{$1 "runs": {"a": {"scenario": "single-obstacle", "set": {"planner": "cruise", "duration": 2, "goal": null}}},
 "claims": [{"id": "safe", "kind": "holds", "figure": "a.success"}]}
JSON
        veer reproduce claims.json --samples 1 --force --out out >/dev/null
    }
    lasting ''
    [[ $(cell safe evidence) == fragile && $(cell safe weakness) == *'with duration doubled'* ]]
    lasting '"given": ["duration"],'
    [[ $(cell safe range_low) == 1 ]]
}

@test "a stage's shift is the distance between two single runs, and an idle stage is named" {
    write_claims "\"stages\": {$field, \"retries\": {\"source\": \"chosen\", \"off\": {\"planner.retries\": false}}},"
    veer reproduce claims.json --samples 0 --out out --report | grep -F 'Added: retries.'
    grep -F 'does nothing' out/report.html
    veer run out/runs/toy/pass/run.json --set planner.obstacle_field=false --out off
    python3 - <<'PY'
import csv, math
def rows(path): return list(csv.DictReader(open(path)))
on, off = ({row["t"]: (float(row["x"]), float(row["y"])) for row in rows(f"{run}/trajectory.csv")}
           for run in ("out/runs/toy/pass", "off"))
shift = max(math.dist(on[t], off[t]) for t in on if t in off)
field, retries = rows("out/ablation.csv")
assert list(field.values())[:4] == ["toy", "single-obstacle", "field", "success"], field
assert shift > 0.1 and abs(float(field["max_shift"]) - shift) < 1e-3, (field, shift)
assert (retries["max_shift"], retries["changes"]) == ("0", "0"), retries
PY
}

@test "a stage of the paper's stays on in a baseline, and an added one does not" {
    for source in paper chosen; do
        write_claims "\"stages\": {\"steps\": {\"source\": \"$source\", \"off\": {\"grid.neighborhood\": 3}}},"
        veer reproduce claims.json --samples 0 --out "$source"
    done
    [[ $(column run paper/ablation.csv) == narrow && $(column run chosen/ablation.csv) == $'wide\nnarrow' ]]
}

@test "variants are not counted as claims" {
    write_claims ''
    veer reproduce claims.json --samples 0 --format markdown --out out | grep -Fx '| toy | 5 | 3 | 1 | 1 | 0 | 2 |'
    [[ $(cell arrives.twice variant_of) == arrives ]]
}

@test "a slip in the stages or the given values is named" {
    slip() {
        write_claims "$1,"
        refuses 2 "$2" validate claims.json
    }
    slip '"stages": {"a": {"source": "paper", "off": {"planner.feild": false}}}' 'no run takes planner.feild'
    slip '"stages": {"a": {"source": "paper", "off": {"grid.neighborhood": 4}}}' 'no run takes grid.neighborhood=4'
    slip '"stages": {"a": {"source": "paper", "off": {"planner.retries": 7}}}' 'planner.retries'
    slip '"stages": {"a": {"off": {"planner.retries": false}}}' "'source' is missing"
    slip '"stages": {"a": {"source": "paper"}}' "'off' is missing"
    slip '"stages": {"all": {"source": "paper", "off": {"planner.retries": false}}}' 'choose another name'
    slip '"given": ["tracker.horizon"]' 'given[0]: expected a parameter'
    slip '"given": [3]' 'given[0]: expected a parameter'
}
