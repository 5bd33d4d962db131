#!/usr/bin/python3
"""Compares commonroad_valid with check_solution.py on seeded scenes that are close calls.

    compare_verdicts.py VEER SEED SCENES

Each scene is a bend of two lanelets with a seam between them, about as wide as the car needs, and
a parked car that leaves about enough room. Exits 1 if veer accepts a solution that the checker
refuses, if they differ on more than one scene in twenty, or if either verdict is rare.
"""
import csv
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter

sys.dont_write_bytecode = True
from check_solution import Scene  # noqa: E402


def point(radius, s, d):
    x, y = (radius - d) * math.sin(s / radius), radius - (radius - d) * math.cos(s / radius)
    return f"<point><x>{x:.4f}</x><y>{y:.4f}</y></point>"


def lanelet(name, radius, stations, half_width, link):
    left, right = ("".join(point(radius, s, d) for s in stations)
                   for d in (half_width, -half_width))
    return (f'<lanelet id="{name}"><leftBound>{left}</leftBound>'
            f"<rightBound>{right}</rightBound>{link}</lanelet>")


def state(position, **values):
    exact = "".join(f"<{name}><exact>{value}</exact></{name}>" for name, value in values.items())
    return f"<initialState><position>{position}</position>{exact}</initialState>"


def scene(draw):
    radius = draw.choice((-1, 1)) * draw.uniform(25, 90)
    speed, half_width = draw.uniform(4, 13), draw.uniform(0.85, 1.5)
    seam = draw.choice((0, 0.05, 0.15, 0.15, 0.3))
    first = lanelet(1, radius, range(-10, 11, 2), 2, '<successor ref="2"/>')
    second = lanelet(2, radius, [10 + seam, *range(12, 70, 2)], half_width, "")
    parked = state(point(radius, 16, draw.uniform(1.6, 2.6)), orientation=16 / radius, time=0)
    start = state(point(radius, 0, 0), orientation=0, time=0, velocity=speed,
                  yawRate=speed / radius, slipAngle=0)
    return f"""<commonRoad commonRoadVersion="2020a" benchmarkID="ZAM_Bend-1_1" timeStepSize="0.1">
{first}{second}<staticObstacle id="3">{parked}
<shape><rectangle><length>4</length><width>1.6</width></rectangle></shape></staticObstacle>
<planningProblem id="4">{start}<goalState><position><lanelet ref="2"/></position>
<time><intervalStart>30</intervalStart><intervalEnd>32</intervalEnd></time></goalState>
</planningProblem></commonRoad>"""


def verdicts(veer, draw, folder):
    path = f"{folder}/scene.xml"
    with open(path, "w", encoding="utf-8") as file:
        file.write(scene(draw))
    stack = draw.choice((["--model", "3dof"], ["--model", "kinematic"],
                         ["--model", "3dof", "--set", "model.mass_scale=2"]))
    row = subprocess.run([veer, "run", path, "--planner", "cruise", *stack, "--format", "csv",
                          "--out", f"{folder}/out"], check=True, capture_output=True, text=True)
    own = next(csv.DictReader(row.stdout.splitlines()))["commonroad_fault"] or "valid"
    return own, Scene(path).check(f"{folder}/out/solution.xml")


def main(veer, seed, scenes):
    draw = random.Random(seed)
    with tempfile.TemporaryDirectory() as folder:
        pairs = [verdicts(veer, draw, folder) for _ in range(scenes)]
    print(Counter(pairs))
    counts = Counter((own == "valid", checked == "valid") for own, checked in pairs)
    return (counts[True, False] > 0 or counts[False, True] > scenes / 20
            or min(counts[True, True], counts[False, False]) < scenes / 10)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
