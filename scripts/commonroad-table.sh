#!/usr/bin/env bash
# Prints the manual's table of valid solutions on folders of CommonRoad files, as judged by
# tests/audit/check_solution.py, and then the failures on the maps that are open to development.
# Files without a fair start are left out, since they have no valid solution.
#
# A map is the first two words of a file's name, less any "C-". Of the maps in order of name, every
# third is set aside: its files are counted, but never named.
#
# Usage: [VEER=build/veer] scripts/commonroad-table.sh STACK,... FOLDER...
# A STACK is a built-in configuration or a planner. It needs SciPy and Shapely.
set -euo pipefail
root=$(dirname "$0")/..
usage='usage: commonroad-table.sh STACK,... FOLDER...'
: "${2:?$usage}"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

python3 -B - "$root" "${VEER:-$root/build/veer}" "$work" "$@" <<'PYTHON'
import csv
import multiprocessing
import pathlib
import re
import shutil
import subprocess
import sys

root, veer, work = map(pathlib.Path, sys.argv[1:4])
stacks = sys.argv[4].split(",")
files = sorted(file for folder in sys.argv[5:] for file in pathlib.Path(folder).glob("*.xml"))
if not files:
    sys.exit(f"commonroad-table.sh: no .xml file is in {', '.join(sys.argv[5:])}")
sys.path.insert(0, str(root / "tests/audit"))
from check_solution import Scene


def map_of(file):
    return "_".join(re.split("[-_.]", file.name.removeprefix("C-"))[:2])


def judge(index):
    """Each stack's metrics with the checker's verdict; None without a fair start."""
    scene = Scene(files[index])
    if not scene.has_fair_start():
        return None
    runs = {}
    for stack in stacks:
        out = work / f"{index}-{stack}"
        option = "--config" if (root / "configs" / f"{stack}.json").exists() else "--planner"
        done = subprocess.run([veer.absolute(), "run", files[index], option, stack, "--problem", "all",
                               "--out", out], capture_output=True, text=True, check=False)
        if not (out / "solution.xml").exists():
            raise RuntimeError(done.stderr)
        with (out / "metrics.csv").open(encoding="utf-8") as metrics:
            runs[stack] = dict(next(csv.DictReader(metrics)), verdict=scene.check(out / "solution.xml"))
        shutil.rmtree(out)
    return runs


with multiprocessing.get_context("fork").Pool() as pool:
    results = [(file, runs) for file, runs in zip(files, pool.map(judge, range(len(files)), 1)) if runs]
set_aside = sorted({map_of(file) for file in files})[2::3]
parts = {"all": results,
         "developed on": [r for r in results if map_of(r[0]) not in set_aside],
         "set aside": [r for r in results if map_of(r[0]) in set_aside]}


def share(count, total):
    return f"{count} ({100 * count / total:.1f}%)" if total else "0"


print("| stack | maps | files | valid | comfortable | nuplan_comfortable |")
print("| --- | --- |" + " ---: |" * 4)
for stack in stacks:
    for name, part in parts.items():
        runs = [by_stack[stack] for _, by_stack in part]
        valid = [run for run in runs if run["verdict"] == "valid"]
        comfort = [share(sum(run[column] == "1" for run in valid), len(valid))
                   for column in ("comfortable", "nuplan_comfortable")]
        cells = [f"`{stack}`", name, len(runs), share(len(valid), len(runs)), *comfort]
        print("|", " | ".join(map(str, cells)), "|")

verdicts = [(run["commonroad_valid"] == "1", run["verdict"] == "valid")
            for _, runs in results for run in runs.values()]
print(f"\n{len(results)} of {len(files)} files have a fair start. Of {len(verdicts)} runs, commonroad_valid",
      f"accepts {verdicts.count((True, False))} that the checker refuses,",
      f"and refuses {verdicts.count((False, True))} that it accepts.\n")
for file, runs in parts["developed on"]:
    failures = [f"{stack} {run['commonroad_fault']}" for stack, run in runs.items() if run["verdict"] != "valid"]
    if failures:
        print(f"- {file.stem}: {', '.join(failures)}")
PYTHON
