#!/usr/bin/env python3
"""Counts the runs that `veer falsify` and Sobol sampling need to find rare, planted failures.

    scripts/planted-failures.py [--veer build/veer] [--seeds 20] [--samples 200000] [PROBLEM...]

One long `veer sweep --sample` gives each problem's share of failing points, and the runs from as
many evenly spaced places of that sequence as there are seeds, to the next failure. It prints a
Markdown table, and fails unless each share is under 1e-4 and falsify needs at most a twentieth of
the runs, by the median and by the mean. With --samples 0 it runs only falsify.
"""
import argparse
import csv
import io
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

BUDGET = 20000


class Problem(NamedTuple):
    name: str
    scene: dict[str, Any]
    stack: str
    ranges: dict[str, str]


def open_ground(*obstacles: dict[str, Any]) -> dict[str, Any]:
    return {"duration": 4, "ego": {"speed": 10}, "obstacles": obstacles}


BLIND = "--planner cruise --tracker ideal --set sim.step=0.1"
FAR = {"id": "a", "x": 20, "y": 100, "radius": 0.3}
NEAR_MISS = {"id": "near-miss", "x": 10, "y": 1.5, "radius": 0.3}  # nearest in almost every run
PROBLEMS = [
    Problem("post", open_ground(FAR), BLIND,
            {"obstacles.a.x": "-900:400", "obstacles.a.y": "-300:900"}),
    Problem("runner", open_ground(FAR | {"speed": 5}, NEAR_MISS), BLIND,
            {"obstacles.a.x": "-300:900", "obstacles.a.y": "-900:400",
             "obstacles.a.heading": "0:360deg"}),
    Problem("cyclist", open_ground(FAR), BLIND,
            {"obstacles.a.x": "-200:200", "obstacles.a.y": "36:300",
             "obstacles.a.heading": "0:360deg", "obstacles.a.speed": "2:12"}),
    Problem("braking",
            {"duration": 7, "road": {"lanes": 1}, "ego": {"speed": 15},
             "obstacles": [{"id": "a", "x": 65, "y": 0}]},
            "--planner careful-driver --tracker pure-pursuit --model kinematic --set sim.step=0.1",
            {"ego.speed": "10:17", "road.friction": "0.6:1", "sim.sensor_range": "45:70",
             "sim.actuation_delay": "0:0.3", "planner.reaction_time": "0.3:0.9"}),
    Problem("two-walkers",
            open_ground(FAR | {"speed": 2}, FAR | {"id": "b", "y": -100, "speed": 2}, NEAR_MISS),
            BLIND,
            {"obstacles.a.x": "-200:600", "obstacles.a.y": "7:200",
             "obstacles.a.heading": "0:360deg", "obstacles.b.x": "-600:200",
             "obstacles.b.y": "-200:-7", "obstacles.b.heading": "0:360deg"}),
    Problem("decoys",
            open_ground(FAR, *(NEAR_MISS | {"id": name, "x": x, "y": 5}
                               for name, x in zip("bcde", (5, 15, 25, 35)))),
            BLIND,
            {"obstacles.a.x": "-900:400", "obstacles.a.y": "-300:900"}
            | {f"obstacles.{name}.y": "1.25:6" for name in "bcde"}),
]


def run_veer(veer: str, command: str, problem: Problem, work: Path, *options: str) -> str:
    scene = work / f"{problem.name}.json"
    scene.write_text(json.dumps(problem.scene))
    ranges = [f"--sample={key}={span}" for key, span in problem.ranges.items()]
    done = subprocess.run([veer, command, str(scene), *problem.stack.split(), *ranges, *options],
                          capture_output=True, text=True, check=False)
    if done.returncode > 1:
        sys.exit(done.stderr)
    return done.stdout


def falsify_runs(veer: str, problem: Problem, work: Path, seed: int) -> float:
    table = run_veer(veer, "falsify", problem, work, f"--seed={seed}", f"--budget={BUDGET}",
                     "--max-failures=1", "--jobs=1", "--format=csv")
    row = next(csv.DictReader(io.StringIO(table)))
    return int(row["found_at"]) + 1 if row["fails"] == "1" else float("inf")


def failing_samples(veer: str, problem: Problem, work: Path, samples: int) -> list[int]:
    run_veer(veer, "sweep", problem, work, f"--samples={samples}", f"--out={work}/sweep", "--force")
    with open(work / "sweep/results.csv", newline="", encoding="utf-8") as file:
        return [int(row["run"]) for row in csv.DictReader(file)
                if row["outcome"] not in ("success", "error") and float(row["duration"]) > 0]


def sobol_runs(failing: list[int], samples: int, seeds: int) -> list[int]:
    """The sequence is taken as a ring. With no failure in it, its length is a lower bound."""
    return [min(((run - start) % samples + 1 for run in failing), default=samples)
            for start in (i * samples // seeds for i in range(seeds))]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", metavar="PROBLEM")
    parser.add_argument("--veer", default=str(Path(__file__).parent.parent / "build/veer"))
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--samples", type=int, default=200000)
    options = parser.parse_args()
    known = {problem.name: problem for problem in PROBLEMS}
    if not set(options.problems) <= set(known):
        parser.error(f"the problems are: {', '.join(known)}")
    print("| problem | keys | `falsify`: median | mean | most | failing share | Sobol: median |"
          " mean | ratio of means |\n| --- |" + " ---: |" * 8)
    passed = True
    with tempfile.TemporaryDirectory() as folder:
        for problem in (known[name] for name in options.problems or known):
            own = [falsify_runs(options.veer, problem, Path(folder), seed)
                   for seed in range(options.seeds)]
            median, mean = statistics.median(own), statistics.mean(own)
            row = (f"| {problem.name} | {len(problem.ranges)} | {median:.0f} | {mean:.0f} |"
                   f" {max(own)} |")
            if options.samples > 0:
                failing = failing_samples(options.veer, problem, Path(folder), options.samples)
                share = len(failing) / options.samples
                sobol = sobol_runs(failing, options.samples, options.seeds)
                ratios = statistics.median(sobol) / median, statistics.mean(sobol) / mean
                row += (f" {share:.1e} | {statistics.median(sobol):.0f} |"
                        f" {statistics.mean(sobol):.0f} | {ratios[1]:.0f} |")
                passed = passed and share < 1e-4 and min(ratios) >= 20
            print(row, flush=True)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
