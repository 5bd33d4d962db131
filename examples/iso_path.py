"""Drives the scenario iso-3888-2 on one fixed path at the entry speed: a test for trackers."""
import json
import sys

# y in mm for each metre from x = -10: the least peak curvature, 0.046 1/m, that keeps the car
# 0.12 m from the cones of the entry lane and 0.3 m from the others, by a linear program.
PATH = [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 27, 49, 66, 68, 53, 31, 12, 7, 25, 77, 172, 314, 502,
    736, 1007, 1304, 1617, 1937, 2252, 2554, 2831, 3073, 3271, 3423, 3529, 3589, 3606, 3592, 3557,
    3510, 3461, 3422, 3388, 3351, 3299, 3223, 3112, 2957, 2756, 2517, 2250, 1966, 1674, 1385, 1109,
    855, 635, 459, 328, 243, 192, 166, 154, 147, 134, 125, 129, 136, 156, 199, 254, 311, 359, 390,
] + [400] * 40

speed = json.loads(input())["target_speed"]
answer: object = {"points": [{"t": i / speed, "x": i - 10, "y": y / 1000}
                             for i, y in enumerate(PATH)]}
for _ in sys.stdin:
    print(json.dumps(answer), flush=True)
    answer = {"keep": True}
