#!/usr/bin/env python3
"""Check the folder that `veer run --out` wrote, with independent geometry and arithmetic.

Usage: audit_run.py DIR...    Prints each fault; exits 1 if there is any.
Clearance is recomputed where every obstacle is a box.
"""
import csv
import json
import math
import sys
from collections import defaultdict
from pathlib import Path

Point = tuple[float, float]
Row = dict[str, str]


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def box(x: float, y: float, heading: float, length: float, width: float) -> list[Point]:
    c, s = math.cos(heading), math.sin(heading)
    corners = [(length / 2 * i, width / 2 * j) for i, j in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
    return [(x + c * u - s * v, y + s * u + c * v) for u, v in corners]


def edges(shape: list[Point]) -> list[tuple[Point, Point]]:
    return list(zip(shape, shape[1:] + shape[:1]))


def has_separating_edge(a: list[Point], b: list[Point]) -> bool:
    return any(
        all((q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]) < 0 for r in b)
        for p, q in edges(a)
    )


def to_segment(r: Point, p: Point, q: Point) -> float:
    dx, dy = q[0] - p[0], q[1] - p[1]
    along = min(1.0, max(0.0, ((r[0] - p[0]) * dx + (r[1] - p[1]) * dy) / (dx * dx + dy * dy)))
    return math.dist(r, (p[0] + along * dx, p[1] + along * dy))


def gap(a: list[Point], b: list[Point]) -> float:
    """Distance between two counter-clockwise convex shapes; 0 where they overlap."""
    if not has_separating_edge(a, b) and not has_separating_edge(b, a):
        return 0.0
    return min(to_segment(r, p, q)
               for one, other in ((a, b), (b, a)) for r in one for p, q in edges(other))


def wrap(angle: float) -> float:
    return math.remainder(angle, math.tau)


def motion_faults(rows: list[Row]) -> list[str]:
    """Speed, yaw rate and lateral acceleration must agree with the positions and headings."""
    t, x, y, heading, speed, yaw_rate, lat_accel = (
        [float(row[key]) for row in rows]
        for key in ("t", "x", "y", "heading", "speed", "yaw_rate", "lat_accel")
    )
    if not all(map(math.isfinite, t + x + y + heading + speed + yaw_rate + lat_accel)):
        return ["the trajectory holds a value that is not finite"]
    faults = [] if t[0] == 0 else ["the trajectory does not start at t = 0"]
    speed_miss = yaw_miss = lat_miss = 0.0
    for i in range(1, len(t) - 2):
        dt, dt_before = t[i + 1] - t[i], t[i] - t[i - 1]
        moved = math.hypot(x[i + 1] - x[i], y[i + 1] - y[i]) / dt
        speed_miss = max(speed_miss, abs(moved - abs(speed[i] + speed[i + 1]) / 2) - 0.03 * moved)
        turned = wrap(heading[i + 1] - heading[i]) / dt
        yaw_miss += abs(turned - (yaw_rate[i] + yaw_rate[i + 1]) / 2) / len(t)
        ax, ay = (((p[i + 1] - p[i]) / dt - (p[i] - p[i - 1]) / dt_before) * 2 / (dt + dt_before)
                  for p in (x, y))
        across = ay * math.cos(heading[i]) - ax * math.sin(heading[i])
        lat_miss += abs(across - lat_accel[i]) / len(t)
    if speed_miss > 0.3:
        faults.append(f"speed is up to {speed_miss:.2f} m/s off the distance moved")
    if yaw_miss > 0.005 + 0.15 * sum(map(abs, yaw_rate)) / len(t):
        faults.append(f"yaw_rate is {yaw_miss:.3f} rad/s off the change of heading, on average")
    if lat_miss > 0.08 + 0.2 * sum(map(abs, lat_accel)) / len(t):
        faults.append(f"lat_accel is {lat_miss:.2f} m/s2 off the bend of the path, on average")
    return faults


def metric_faults(rows: list[Row], metrics: Row) -> list[str]:
    points = [(float(row["x"]), float(row["y"])) for row in rows]
    expected = {"path_length": sum(map(math.dist, points, points[1:])),
                "duration": float(rows[-1]["t"])}
    for column in ("lat_accel", "yaw_rate"):
        values = [abs(float(row[column])) for row in rows]
        expected[f"max_{column}"] = max(values)
        expected[f"mean_{column}"] = sum(values) / len(values)
    return [
        f"{name} is {metrics[name]}, but the trajectory gives {value:.4f}"
        for name, value in expected.items()
        if not math.isclose(float(metrics[name]), value, rel_tol=0.02, abs_tol=2e-3)
    ]


def clearance_faults(folder: Path, rows: list[Row], metrics: Row) -> list[str]:
    scenario = json.loads((folder / "run.json").read_text(encoding="utf-8"))["scenario"]
    obstacles = scenario.get("obstacles", [])
    if not obstacles or any(one.get("polygon") or one.get("radius") for one in obstacles):
        return []
    vehicle = scenario["ego"]["vehicle"]
    boxes_at = defaultdict(list)
    for row in read_rows(folder / "obstacles.csv"):
        outline = box(*(float(row[k]) for k in ("x", "y", "heading", "length", "width")))
        boxes_at[round(float(row["t"]), 4)].append(outline)
    least = math.inf
    for row in rows:
        ego = box(float(row["x"]), float(row["y"]), float(row["heading"]),
                  vehicle["length"], vehicle["width"])
        least = min([least] + [gap(ego, other) for other in boxes_at[round(float(row["t"]), 4)]])
    if least == math.inf:
        return ["obstacles.csv has no row at the trajectory's times"]
    if metrics["outcome"] == "collision":
        return [f"a collision is reported, but the least gap is {least:.2f} m"] if least > 3 else []
    if least == 0:
        return [f"the footprints overlap, but the outcome is {metrics['outcome']}"]
    if not least - 0.25 <= float(metrics["min_clearance"]) <= least + 0.01:
        return [f"min_clearance is {metrics['min_clearance']}, but the footprints give {least:.3f}"]
    return []


def audit(folder: Path) -> list[str]:
    rows = read_rows(folder / "trajectory.csv")
    metrics = read_rows(folder / "metrics.csv")[0]
    return (motion_faults(rows) + metric_faults(rows, metrics)
            + clearance_faults(folder, rows, metrics))


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    found = [f"{name}: {fault}" for name in sys.argv[1:] for fault in audit(Path(name))]
    print("\n".join(found) or "no faults")
    sys.exit(1 if found else 0)
