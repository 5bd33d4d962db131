"""Looks at nothing, and drives at a share of the target speed: a control for a suite.

    veer benchmark meetings --planner 'exec:python3 examples/blind.py 0.7'
"""
import json
import sys

STEP = 0.2  # s
ACCEL = 1.5  # m/s2

mission = json.loads(input())
wanted = float(sys.argv[1]) * mission["target_speed"]
for line in sys.stdin:
    ego = json.loads(line)["ego"]
    s, speed = ego["s"], ego["speed"]
    points = []
    for i in range(20):
        points.append({"t": STEP * i, "s": s, "d": mission["home_d"]})
        change = max(-ACCEL * STEP, min(ACCEL * STEP, wanted - speed))
        s += STEP * (speed + change / 2)
        speed += change
    print(json.dumps({"points": points}), flush=True)
