#!/usr/bin/env python3
"""Turns the worlds of BARN (Perille et al. 2020) into scenarios, and scores a sweep of them.

    scripts/barn.py convert WORLD... --out DIR
    veer sweep DIR --planner mppi --set sim.occlusion=true --out RESULTS
    scripts/barn.py score RESULTS --index index.csv

docs/barn.md has the rules.
"""
import argparse
import codecs
import csv
import io
import json
import math
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

TOP_SPEED = 2.0  # m/s
TIME_LIMIT = 100.0  # s


class BadInput(Exception):
    pass


def numbers(text: str | None, count: int, what: str) -> list[float]:
    try:
        values = [float(word) for word in (text or "").split()]
    except ValueError:
        values = []
    if len(values) != count or not all(math.isfinite(value) for value in values):
        raise BadInput(f"{what} must be {count} finite number(s), not {text!r}")
    return values


def pose_of(element: ElementTree.Element, where: str) -> list[float]:
    return numbers(element.findtext("pose", "0 0 0 0 0 0"), 6, f"{where}: <pose>")


def cylinders_of(path: Path) -> list[dict[str, object]]:
    try:
        world = ElementTree.parse(path).find("world")
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise BadInput(f"{path}: {error}; give a Gazebo .world file") from error
    if world is None:
        raise BadInput(f"{path}: there is no <world>; give a Gazebo .world file")
    if world.find("include") is not None or world.find("model/model") is not None:
        raise BadInput(f"{path}: included and nested models are not read; write each in <world>")

    # Gazebo puts a model where the saved state has it.
    saved = {model.get("name"): model for model in world.findall("state/model")}
    cylinders: list[dict[str, object]] = []
    for model in world.findall("model"):
        where = f"{path}: model {model.get('name')!r}"
        parts = model.findall("link/collision")
        if all(part.find("geometry/plane") is not None for part in parts):
            continue
        x, y, _, roll, pitch, _ = pose_of(saved.get(model.get("name"), model), where)
        offsets = [pose_of(part, where) for part in parts + model.findall("link")]
        radius = parts[0].findtext("geometry/cylinder/radius")
        if len(parts) > 1 or radius is None or roll or pitch or any(map(any, offsets)):
            raise BadInput(f"{where} is not one upright cylinder, as BARN's obstacles are")
        cylinders.append({"x": x, "y": y, "radius": numbers(radius, 1, f"{where}: <radius>")[0]})
    return cylinders


def scenario_text(path: Path) -> str:
    scenario = {
        "format": 1,
        "name": path.stem,
        "description": "A world of BARN (Perille, Truong, Xiao and Stone 2020).",
        "duration": TIME_LIMIT,
        "ego": {"x": -2.25, "y": 3, "heading": 1.57, "speed": 0, "target_speed": TOP_SPEED,
                "vehicle": "small-robot"},
        "goal": {"x": -2.25, "y": 13, "radius": 1},
        "obstacles": cylinders_of(path),
    }
    return json.dumps(scenario) + "\n"


def convert(worlds: list[Path], out: Path) -> None:
    """Writes nothing unless every world can be read and no other file would be replaced."""
    texts: dict[Path, str] = {}
    for world in worlds:
        target = out / f"{world.stem}.json"
        text = scenario_text(world)
        if texts.setdefault(target, text) != text:
            raise BadInput(f"{world}: another world has this name; rename one")
        if target.exists() and target.read_bytes() != text.encode():
            raise BadInput(f"{target} exists and differs; remove it, or choose another --out")
    out.mkdir(parents=True, exist_ok=True)
    for target, text in texts.items():
        target.write_text(text, encoding="utf-8")
    print(f"{len(texts)} scenarios in {out}")


def rows_of(path: Path, columns: list[str]) -> list[tuple[str, dict[str, str]]]:
    """Each row's place and its cells in those columns, also as a spreadsheet saves them."""
    data = path.read_bytes()
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8-sig", errors="replace")
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter,
                            skipinitialspace=True)
        lines = ([cell.strip() for cell in line] for line in reader if "".join(line).strip())
        header = [name.lower() for name in next(lines, [])]
        if set(columns) <= set(header):
            rows = [(f"{path}:{reader.line_num}",
                     dict.fromkeys(columns, "") | dict(zip(header, line))) for line in lines]
            if not rows:
                raise BadInput(f"{path}: there is no row below the header")
            return rows
    raise BadInput(f"{path}: its first line must name the columns {', '.join(columns)}")


def path_lengths(index: Path) -> dict[float, float]:
    lengths: dict[float, float] = {}
    for where, row in rows_of(index, ["world", "path_length"]):
        world = numbers(row["world"], 1, f"{where}: world")[0]
        length = numbers(row["path_length"], 1, f"{where}: path_length")[0]
        if lengths.setdefault(world, length) != length:
            raise BadInput(f"{where}: world {row['world']} has another length above; keep one")
    return lengths


def barn_score(time: float, path_length: float) -> float:
    """Of a run that reached the goal."""
    optimal = path_length / TOP_SPEED
    return optimal / min(max(time, 2 * optimal), 8 * optimal)


def score(results: Path, index: Path) -> None:
    lengths = path_lengths(index)
    path = results / "results.csv" if results.is_dir() else results
    labels = ["config", "planner", "tracker", "model"]
    stacks: dict[tuple[str, ...], list[tuple[str, float]]] = {}
    for where, row in rows_of(path, ["scenario", "outcome", "duration"] + labels):
        number = re.search(r"(\d+)\D*$", row["scenario"])
        length = lengths.get(float(number[1]), 0) if number else 0
        if length <= 0:
            raise BadInput(f"{where}: {index} has no path length for the scenario "
                           f"{row['scenario']!r}; its name must end in the number of its world")
        row["outcome"] = row["outcome"].lower()
        value = 0.0
        if row["outcome"] == "success":
            time = numbers(row["duration"], 1, f"{where}: duration")[0]
            value = barn_score(time, length) if time <= TIME_LIMIT else 0
        stack = tuple(row[label] for label in labels)
        stacks.setdefault(stack, []).append((row["outcome"], value))

    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(labels + ["runs", "successes", "collisions", "barn_score"])
    for stack, runs in stacks.items():
        outcomes = [outcome for outcome, _ in runs]
        mean = sum(value for _, value in runs) / len(runs)
        writer.writerow([*stack, len(runs), outcomes.count("success"),
                         outcomes.count("collision"), f"{mean:.4f}"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    converter = commands.add_parser("convert", help="write a scenario for each .world file")
    converter.add_argument("worlds", nargs="+", type=Path, metavar="WORLD")
    converter.add_argument("--out", required=True, type=Path, metavar="DIR")
    scorer = commands.add_parser("score", help="print BARN's score of each stack, as CSV")
    scorer.add_argument("results", type=Path, help="a sweep's folder, or its results.csv")
    scorer.add_argument("--index", required=True, type=Path,
                        help="a CSV file with the columns world and path_length")
    arguments = parser.parse_args()
    try:
        if arguments.command == "convert":
            convert(arguments.worlds, arguments.out)
        else:
            score(arguments.results, arguments.index)
    except (BadInput, OSError, csv.Error) as error:
        print(f"barn.py: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
