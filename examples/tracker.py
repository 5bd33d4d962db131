"""A small tracker: pure pursuit, and a speed loop. It works by exec: and by serve:."""
import json
import math
import sys

print(json.dumps({"declare": ["look_ahead"]}), flush=True)
for line in sys.stdin:
    now = json.loads(line)
    if "version" in now:
        wheelbase = 0 if now["on_tracks"] else now["front_axle"] + now["rear_axle"]
        look_ahead = now["params"].get("look_ahead", 0.5)
        continue
    if "plan" in now:
        plan = now["plan"]
    ego = now["ego"]
    aim = next((point for point in plan if point["t"] >= now["time"] + look_ahead), plan[-1])
    dx, dy = aim["x"] - ego["x"], aim["y"] - ego["y"]
    left = dy * math.cos(ego["heading"]) - dx * math.sin(ego["heading"])
    curvature = 2 * left / max(dx * dx + dy * dy, 0.25)
    accel = (aim["speed"] - ego["speed"]) / max(aim["t"] - now["time"], look_ahead)
    print(json.dumps({"accel": accel, "steer": math.atan(wheelbase * curvature),
                      "yaw_rate": ego["speed"] * curvature}), flush=True)
