"""A planner that answers with commands: it keeps its lane, and its distance to what is ahead."""
import json
import math
import sys

for line in sys.stdin:
    seen = json.loads(line)
    if "version" in seen:
        mission = seen
        continue
    ego = seen["ego"]
    gaps = [other["s"] - ego["s"] - (other["length"] + ego["length"]) / 2
            for other in seen["obstacles"] if other["s"] > ego["s"]
            and abs(other["d"] - ego["d"]) < (other["width"] + ego["width"]) / 2 + 0.3]
    room = max(min(gaps, default=math.inf) - 3, 0)
    speed = min(mission["target_speed"], math.sqrt(2 * 2.0 * room), room)
    sideways = (mission["home_d"] - ego["d"] - 2 * ego["d_rate"]) / max(ego["speed"], 3) ** 2
    bend = min((abs(at["s"] - ego["s"]), at["curvature"]) for at in mission["stations"])[1]
    command = {"accel": 2 * (speed - ego["speed"]), "yaw_rate": ego["speed"] * (bend + sideways)}
    if not mission["on_tracks"]:
        wheelbase = mission["front_axle"] + mission["rear_axle"]
        command["steer"] = math.atan(wheelbase * (bend + sideways))
    print(json.dumps({"command": command}), flush=True)
