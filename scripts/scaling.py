#!/usr/bin/env python3
"""Measures how often a scene keeps its outcome when it is scaled together with its vehicle.

Scenes are generated, and each is scaled as a user would: lengths by a factor, and speeds by that
factor (equal times) or by its square root (equal accelerations). The vehicle gets a top speed, and
no other key that the scene leaves out. Prints the share of equal outcomes, as Markdown.
"""
import argparse
import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

# The powers of size and of time in each key that generated scenes have.
POWERS = {
    **dict.fromkeys(["x", "y", "length", "width", "radius", "sprocket_radius"], (1, 0)),
    **dict.fromkeys(["speed", "target_speed", "max_speed"], (1, -1)),
    **dict.fromkeys(["max_accel", "max_decel"], (1, -2)),
    "duration": (0, 1), "mass": (3, 0), "max_yaw_rate": (0, -1), "max_yaw_accel": (0, -2),
}
UPPER_BOUNDS = {"max_speed": 100, "mass": 2e5}  # of the keys' ranges
STANDARD_VEHICLES: dict[str, dict[str, Any]] = {
    "tracked": {"length": 4, "width": 2.2, "max_speed": 15},
    "car": {"length": 4.5, "width": 1.8, "max_speed": 55},
}


def scaled(node: Any, size: float, time: float, key: str = "") -> Any:
    if isinstance(node, dict):
        return {name: scaled(value, size, time, name) for name, value in node.items()}
    if key == "waypoints":
        return [[t * time, x * size, y * size] for t, x, y in node]
    if isinstance(node, list):
        return [scaled(item, size, time) for item in node]
    if key not in POWERS:
        return node
    value = node * size**POWERS[key][0] * time**POWERS[key][1]
    return min(value, UPPER_BOUNDS.get(key, value))


def outcomes(options: argparse.Namespace, scenes: dict[str, Any], size: float, time: float,
             folder: Path) -> dict[tuple[str, str], str]:
    """The outcome of each planner in each scene, at one scale."""
    (folder / "scenes").mkdir(parents=True)
    for name, scene in scenes.items():
        (folder / "scenes" / name).write_text(json.dumps(scaled(scene, size, time)))
    settings = [word for setting in options.set for word in ("--set", setting)]
    subprocess.run([options.veer, "sweep", folder / "scenes", "--planner", options.planner,
                    "--jobs", options.jobs, "--out", folder / "out", *settings],
                   check=True, stdout=subprocess.DEVNULL)
    with open(folder / "out" / "results.csv", newline="") as file:
        return {(row["planner"], row["scenario"]): row["outcome"] for row in csv.DictReader(file)}


def vehicle_of(options: argparse.Namespace, given: Any) -> dict[str, Any]:
    """The scene's vehicle, with a preset written out and with its size and top speed."""
    if isinstance(given, str):
        given = json.loads(subprocess.check_output([options.veer, "list", given]))
    vehicle = {**STANDARD_VEHICLES["tracked"], **given}
    if options.car:
        vehicle = {"kind": "car", **STANDARD_VEHICLES["car"]}
    if options.no_top_speed:
        del vehicle["max_speed"]
    return vehicle


def generate(options: argparse.Namespace, folder: Path) -> dict[str, Any]:
    scenes = {}
    for family in options.family.split(","):
        subprocess.run([options.veer, "generate", family, "--count", options.count,
                        "--seed", options.seed, "--out", folder / family], check=True)
        for path in sorted((folder / family).glob(f"{family}-*.json")):
            scene = json.loads(path.read_text())
            scene["ego"]["vehicle"] = vehicle_of(options, scene["ego"]["vehicle"])
            scenes[path.name] = scene
    return scenes


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--veer", default="build/veer")
    parser.add_argument("--planner", default="apf,apf-droplet,dwa,bezier,mppi")
    parser.add_argument("--family", default="crowd,meeting", help="families of open ground")
    parser.add_argument("--count", default="100", help="scenes of each family")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--jobs", default="1")
    parser.add_argument("--car", action="store_true", help="drive the standard car instead")
    parser.add_argument("--sizes", default=[0.2, 3], type=float, nargs="+")
    parser.add_argument("--no-top-speed", action="store_true", help="leave max_speed unscaled")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--require", type=float, default=0, metavar="PERCENT",
                        help="exit 1 if fewer outcomes than this are kept in any cell")
    parser.add_argument("--out", type=Path, help="keep the scenes and results in this new folder")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    scales = [(size, time) for size in options.sizes for time in (1, size**0.5)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.out or Path(scratch)
        scenes = generate(options, folder)
        before = outcomes(options, scenes, 1, 1, folder / "unscaled")
        after = [outcomes(options, scenes, size, time, folder / f"{size:g}-{time:.2f}")
                 for size, time in scales]

    titles = [f"size {size:g}, speeds {size / time:.2g}" for size, time in scales]
    print("| planner | succeeds unscaled |", " | ".join(titles), "|")
    print("| --- " * (len(scales) + 2) + "|")
    least = 100.0
    for planner in options.planner.split(","):
        runs = [run for run in before if run[0] == planner]
        succeeds = 100 * sum(before[run] == "success" for run in runs) / len(runs)
        kept = [100 * sum(other[run] == before[run] for run in runs) / len(runs) for other in after]
        least = min(least, *kept)
        print(f"| `{planner}` |", " | ".join(f"{share:.1f}%" for share in [succeeds, *kept]), "|")
    return int(least < options.require)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"scaling.py: {error}", file=sys.stderr)
        sys.exit(2)
