#!/usr/bin/python3
"""Compares nuplan_comfortable with SciPy's savgol_filter, on seeded logs at the edge of comfort.

    nuplan_comfort.py VEER SEED LOGS

Each log is random, and scaled so that its worst signal is 0.1% inside or outside nuPlan's bound.
"""
import csv
import json
import subprocess
import sys
import tempfile

import numpy as np
from scipy.signal import savgol_filter

STEP = 0.1


def smooth(values, window, order, derivative=0):
    return savgol_filter(values, min(window, len(values)), order, deriv=derivative, delta=STEP)


def shares_of_bounds(accel, lat_accel, heading):
    along, magnitude = smooth(accel, 8, 2), smooth(np.hypot(accel, lat_accel), 8, 2)
    signals = [(np.maximum(along, 0), 2.40), (np.minimum(along, 0), 4.05),
               (smooth(lat_accel, 8, 2), 4.89), (smooth(along, 15, 2, 1), 4.13),
               (smooth(magnitude, 15, 2, 1), 8.37), (smooth(heading, 5, 2, 1), 0.95),
               (smooth(heading, 5, 3, 2), 1.93)]
    return [np.abs(values).max() / bound for values, bound in signals]


def verdict(veer, folder, signals):
    times = STEP * np.arange(signals.shape[1])
    with open(f"{folder}/scene.json", "w", encoding="utf-8") as file:
        json.dump({"format": 1, "duration": 60, "ego": {"speed": 1}}, file)
    np.savetxt(f"{folder}/log.csv", np.vstack([times, times, 0 * times, signals]).T, "%.9f", ",",
               header="t,x,y,accel,lat_accel,heading", comments="")
    row = subprocess.run([veer, "score", f"{folder}/scene.json", f"{folder}/log.csv",
                          "--format", "csv"], check=True, capture_output=True, text=True)
    return next(csv.DictReader(row.stdout.splitlines()))["nuplan_comfortable"] == "1"


def main(veer, seed, logs):
    draw = np.random.default_rng(seed)
    wrong, deciding = 0, set()
    with tempfile.TemporaryDirectory() as folder:
        for i in range(logs):
            signals = draw.normal(size=(3, draw.integers(5, 40)))
            signals = signals.cumsum(axis=1) if draw.random() < 0.5 else signals
            signals *= 10 ** draw.uniform(-2, 0, (3, 1)) * [[1], [2], [0.02]]
            signals[2] += draw.choice((0, 0.05)) * STEP * np.arange(signals.shape[1])
            shares = shares_of_bounds(*signals)
            deciding.add(int(np.argmax(shares)))
            is_inside = i % 2 == 0
            scale = (0.999 if is_inside else 1.001) / max(shares)
            wrong += verdict(veer, folder, scale * signals) != is_inside
    print(f"{wrong} of {logs} differ; {len(deciding)} of the 7 bounds decided one")
    return wrong > 0


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
