"""Runs each OpenSCENARIO file that has a reference trace, and prints how far veer is from it.

usage: compare_traces.py VEER FOLDER

FOLDER is the unpacked public data. The ego holds its speed and its lane or route, as in the traces.
A line has the scenario, the largest distance of any other entity in m, and how much later veer's
run ends in s than the trace's first contact, or else its end. That is taken at the middle of the
0.25 s in which it came. An entity that only the trace has, or a contact that only one of the two
has, counts as infinitely far.
"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

SAMPLE_TIME = 0.25


def rows_of(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def place_of(row):
    return float(row["x"]), float(row["y"])


def compare(trace, out):
    metrics = rows_of(out / "metrics.csv")[0]
    end = float(metrics["duration"])
    ours = {(round(float(row["t"]), 3), row["id"]): row for row in rows_of(out / "obstacles.csv")}
    first = {name: row for (time, name), row in ours.items() if time == 0}
    listed = [name for _, name in ours]
    standing = {name for name in first if listed.count(name) == 1}
    worst = 0.0
    for row in trace:
        time, name = float(row["t"]), row["id"]
        if name != "Ego" and 0 < time <= end:
            own = first[name] if name in standing else ours.get((round(time, 3), name))
            worst = max(worst, math.dist(place_of(row), place_of(own)) if own else math.inf)
    contacts = [float(row["t"]) for row in trace if row["id"] == "Ego" and row["in_contact"] == "1"]
    if bool(contacts) != (metrics["outcome"] == "collision"):
        return worst, math.inf
    latest = contacts[0] if contacts else float(trace[-1]["t"]) + SAMPLE_TIME
    return worst, end - (latest - SAMPLE_TIME / 2)


def main(veer, folder):
    for trace in sorted(Path(folder).glob("traces/*/*.csv")):
        named = Path(folder).rglob(trace.stem + ".xosc")
        scene = next(path for path in named if "Variations" not in path.parts)
        with tempfile.TemporaryDirectory() as out:
            command = [veer, "run", scene, "--planner=cruise", "--tracker=ideal", "--out", out]
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            if done.returncode != 0:
                print(trace.stem, "refused", done.stderr.splitlines()[0])
            else:
                print(trace.stem, "%.3f %.3f" % compare(rows_of(trace), Path(out)))


if __name__ == "__main__":
    main(*sys.argv[1:])
