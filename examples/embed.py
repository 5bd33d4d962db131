"""A function as the planner of veer.run, and a policy in veer.Env."""
import veer


def move_left(mission: veer.Message, seen: veer.Message) -> veer.Answer:
    """Changes one lane to the left within the first three seconds."""
    points = []
    for t in (0.25 * i for i in range(13)):
        u = min((seen["time"] + t) / 3, 1)
        points.append({"t": t, "s": seen["ego"]["s"] + mission["target_speed"] * t,
                       "d": mission["home_d"] + mission["lane_width"] * u * u * (3 - 2 * u)})
    return {"points": points}


result = veer.run("single-obstacle", move_left, set={"ego.speed": "60 km/h"})
print(f"{result.outcome}: clearance {result.metrics['min_clearance']:.2f} m, "
      f"furthest left {result.trajectory['y'].max():.2f} m")

env = veer.Env("three-lane", obstacles=4)
features, info = env.reset(seed=1)
total, done = 0.0, False
while not done:
    ego = dict(zip(veer.EGO_FEATURES, features))
    action = [0.5 * (ego["target_speed"] - ego["speed"]), -0.02 * ego["offset"] - ego["heading"]]
    features, reward, terminated, truncated, info = env.step(action)
    total, done = total + reward, terminated or truncated
print(f"keeping the lane: {info['outcome']}, return {total:.2f}")
