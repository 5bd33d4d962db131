"""A small planner: it heads for the nearest lane that is free ahead, or else stops."""
import json
import sys

print(json.dumps({"declare": ["change_time"]}), flush=True)
for line in sys.stdin:
    seen = json.loads(line)
    if "version" in seen:  # a new run
        speed = seen["target_speed"]
        change_time = seen["params"].get("change_time", 3.5)
        lanes = [seen["right_edge"] + (i + 0.5) * seen["lane_width"] for i in range(seen["lanes"])]
        from_s, from_d, to_d = -1e9, seen["home_d"], seen["home_d"]
        continue
    ego = seen["ego"]
    free = [d for d in lanes if not any(
        -10 < other["s"] - ego["s"] < 10 + change_time * max(ego["speed"] - other["s_rate"], 0)
        and abs(other["d"] - d) < (other["width"] + ego["width"]) / 2 + 0.3
        for other in seen["obstacles"])]
    if not free:
        print(json.dumps({"no_plan": "no lane is free"}), flush=True)
        continue
    best = min((abs(d - to_d), d) for d in free)[1]
    if best != to_d:
        from_s, from_d, to_d = ego["s"], ego["d"], best
    points = []
    for t in (0.2 * i for i in range(20)):
        s = ego["s"] + speed * t
        u = min((s - from_s) / (change_time * speed), 1)
        share = u * u * u * (10 - 15 * u + 6 * u * u)
        points.append({"t": t, "s": s, "d": from_d + share * (best - from_d)})
    print(json.dumps({"points": points}), flush=True)
