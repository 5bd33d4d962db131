"""Prints the least and greatest value of a metric over single runs, each with one chosen parameter
halved or doubled, and then how many runs that took.

Usage: sensitivity.py VEER METRIC SCENARIO PLANNER TRACKER MODEL"""
import csv
import subprocess
import sys

veer, metric, scenario, *parts = sys.argv[1:]
roles = dict(zip(("planner", "tracker", "model"), parts))


def rows(*words):
    done = subprocess.run([veer, *words, "--format", "csv"], capture_output=True, text=True)
    return list(csv.DictReader(done.stdout.splitlines()))


def run(*words):
    return rows("run", scenario, *(f"--{role}={part}" for role, part in roles.items()), *words)


runs = run()
for role, part in roles.items():
    for row in rows("list", part, "--all"):
        if row["source"] != "chosen" or row["range"][0] not in "-0123456789" or not row["default"]:
            continue
        default = float(row["default"])
        if role == "model" and row["parameter"].endswith("_scale") and default == 1:
            continue
        low, high = map(float, row["range"].split(" to "))
        for value in {min(max(default * factor, low), high) for factor in (0.5, 2)} - {default}:
            key = f"--set={role}.{row['parameter']}"
            runs += default and (run(f"{key}={value}") or run(f"{key}={int(value)}")) or []
values = [float(row[metric]) for row in runs if row["outcome"] == "success"]
print(min(values), max(values), len(runs))
