#!/usr/bin/env bats

load common

# Runs the Python on standard input, with rows(FILE) giving the rows of a saved run's CSV file.
check_run() {
    python3 -c "import csv
def rows(name):
    return list(csv.DictReader(open('run/' + name)))
$(cat)"
}

@test "the speed ratio of astar-apf is its speed over that of the car in the next lane" {
    veer run three-lane-follow --config qian --out run
    check_run <<'PY'
speed = {row["t"]: float(row["speed"]) for row in rows("trajectory.csv")}
checks = [row for row in rows("decisions.csv") if row["checked_lane"]]
assert len(checks) > 400
for row in checks:
    other = {"0": 10, "2": 15}[row["checked_lane"]]
    assert abs(float(row["speed_ratio"]) - speed[row["t"]] / other) < 1e-4, row
PY
}

@test "astar-apf saves its fuzzy sets, its route and the field's path" {
    veer run three-lane-overtake --config qian --out run
    check_run <<'PY'
sets = rows("memberships.csv")
assert len({(row["variable"], row["set"]) for row in sets}) == 3 + 3 + 5 + 5
assert [(row["value"], row["membership"]) for row in sets if row["set"] == "Z"] == [
    ("-0.4", "0"), ("0", "1"), ("0.4", "0")]
assert {row["y"] for row in rows("astar_route.csv")} == {"0", "3.5"}
offsets = [float(row["y"]) for row in rows("field_path.csv")]
assert min(offsets) == 0 and 3.4 < max(offsets) <= 3.5
assert any(1 < y < 2.5 for y in offsets)
PY
}

@test "hpfsm saves the shortest feasible sigmoid among others, and the curvature that it drives" {
    veer run single-obstacle --config lu --out run
    check_run <<'PY'
first = [row for row in rows("sigmoids.csv") if row["t"] == "0" and row["curve"] == "0"]
feasible = [row for row in first if row["feasible"] == "1"]
assert 0 < len(feasible) < len(first)
assert min(feasible, key=lambda row: float(row["length"]))["chosen"] == "1"
peak = 400 * max(abs(float(row["curvature"])) for row in rows("curvature.csv"))
assert abs(peak - float(rows("metrics.csv")[0]["max_planned_lat_accel"])) < 0.05
PY
}
