#!/usr/bin/python3
"""Checks a CommonRoad solution by the benchmark's rules, sharing nothing with veer.

    check_solution.py SCENARIO.xml SOLUTION.xml

Prints `valid` or the first rule that is broken, and exits 0 or 1. A solution has a trajectory for
every planning problem. Each begins at the problem's start, touches no obstacle, stays on the road,
meets a goal state, and can be driven by vehicle type 2 under the model KS or ST.
Needs Debian's python3-shapely and python3-scipy.
"""
import math
import sys
import xml.etree.ElementTree as ET

from scipy.integrate import odeint
from scipy.optimize import least_squares
from shapely.affinity import rotate, translate
from shapely.geometry import Point, Polygon, box
from shapely.ops import unary_union
from shapely.prepared import prep

LENGTH, WIDTH, FRONT, REAR = 4.508, 1.610, 1.1562, 1.4227
MASS, INERTIA, HEIGHT, STIFFNESS, GRAVITY = 1093.3, 1791.6, 0.6137, 21.92, 9.81
MAX_STEER, MAX_STEER_RATE, MAX_ACCEL, POWER_SPEED = 1.066, 0.4, 11.5, 7.319
WHEELBASE = FRONT + REAR
SEAM = 0.1  # m: gaps between lanelets up to twice this count as road


def points(node):
    return [(float(p.findtext("x")), float(p.findtext("y"))) for p in node.findall("point")]


def span(node):
    if node.find("exact") is not None:
        return (float(node.findtext("exact")),) * 2
    return float(node.findtext("intervalStart")), float(node.findtext("intervalEnd"))


def placed(shape, x, y, heading):
    """As commonroad-io does it: a shape turns about its own centroid."""
    return translate(rotate(shape, heading, origin="centroid", use_radians=True), x, y)


def rectangle(length, width):
    return box(-length / 2, -width / 2, length / 2, width / 2)


def shape_of(node, lanelets=None):
    parts = []
    for part in node:
        x, y = float(part.findtext("center/x", 0)), float(part.findtext("center/y", 0))
        if part.tag == "rectangle":
            body = rectangle(float(part.findtext("length")), float(part.findtext("width")))
            parts.append(placed(body, x, y, float(part.findtext("orientation", 0))))
        elif part.tag == "circle":
            parts.append(Point(x, y).buffer(float(part.findtext("radius"))))
        elif part.tag == "polygon":
            parts.append(Polygon(points(part)).buffer(0))
        elif part.tag == "lanelet":
            parts.append(lanelets[part.get("ref")])
    return unary_union(parts)


def kinematic(state, _, steer_rate, accel):
    _, _, steer, speed, heading = state
    return [speed * math.cos(heading), speed * math.sin(heading), steer_rate, accel,
            speed * math.tan(steer) / WHEELBASE]


def single_track(state, _, steer_rate, accel):
    _, _, steer, speed, heading, yaw_rate, slip = state
    if abs(speed) < 0.1:
        return kinematic(state[:5], 0, steer_rate, accel) + [0, 0]
    front_slip = steer - slip - FRONT * yaw_rate / speed
    rear_slip = REAR * yaw_rate / speed - slip
    front = STIFFNESS * (GRAVITY * REAR - accel * HEIGHT) / WHEELBASE * front_slip
    rear = STIFFNESS * (GRAVITY * FRONT + accel * HEIGHT) / WHEELBASE * rear_slip
    return [speed * math.cos(heading + slip), speed * math.sin(heading + slip), steer_rate, accel,
            yaw_rate, MASS * (FRONT * front - REAR * rear) / INERTIA,
            (front + rear) / speed - yaw_rate]


def can_reach(here, there, step):
    """Whether one constant, permitted input leads from one state to the next."""
    model = kinematic if len(here) == 5 else single_track
    if model is kinematic:
        here, there = ([s[0] - REAR * math.cos(s[4]), s[1] - REAR * math.sin(s[4]), *s[2:]]
                       for s in (here, there))
    sideways = here[3] * model(here, 0, 0, 0)[4]
    if abs(sideways) >= MAX_ACCEL or abs(here[2]) > MAX_STEER + 1e-6:
        return False
    grip = math.sqrt(MAX_ACCEL ** 2 - sideways ** 2)
    drive = min(grip, MAX_ACCEL * POWER_SPEED / max(here[3], POWER_SPEED))

    def errors(inputs):
        end = odeint(model, [0, 0, *here[2:]], [0, step], args=tuple(inputs))[1]
        return [here[0] + end[0] - there[0], here[1] + end[1] - there[1],
                math.remainder(end[4] - there[4], math.tau), end[3] - there[3]]

    def close(e):
        return max(abs(e[0]), abs(e[1])) < 0.02 and abs(e[2]) < 0.03 and abs(e[3]) < 0.1

    low, high = [-MAX_STEER_RATE, -grip], [MAX_STEER_RATE, drive]
    guess = [min(max((there[k] - here[k]) / step, a * 0.999), b * 0.999)
             for k, a, b in zip((2, 3), low, high)]
    return (close(errors(guess))
            or close(least_squares(errors, guess, bounds=(low, high), diff_step=1e-3).fun))


class Scene:
    def __init__(self, path):
        root = ET.parse(path).getroot()
        self.step = float(root.get("timeStepSize"))
        self.lanelets = {
            n.get("id"): Polygon(points(n.find("leftBound"))
                                 + points(n.find("rightBound"))[::-1]).buffer(0)
            for n in root.findall("lanelet")
        }
        widened = unary_union([p.buffer(SEAM, 2) for p in self.lanelets.values()])
        self.road = prep(widened.buffer(0.01 - SEAM, 2))
        self.problems = {n.get("id"): n for n in root.findall("planningProblem")}
        self.obstacles = []  # (shape, pose if it stands, {step: pose})
        for node in root:
            if node.tag in ("obstacle", "staticObstacle", "dynamicObstacle"):
                poses = {int(span(s.find("time"))[0]): (*points(s.find("position"))[0],
                                                        span(s.find("orientation"))[0])
                         for s in [node.find("initialState")] + node.findall("trajectory/state")
                         if s.find("position/point") is not None}
                stands = node.tag == "staticObstacle" or node.findtext("role") == "static"
                fixed = next(iter(poses.values()), None) if stands else None
                self.obstacles += [(shape_of([part]), fixed, poses) for part in node.find("shape")]

    def start(self, problem):
        """(step, x, y, heading, speed)"""
        node = problem.find("initialState")
        return (int(span(node.find("time"))[0]), *points(node.find("position"))[0],
                span(node.find("orientation"))[0], span(node.find("velocity"))[0])

    def contact(self, step, x, y, heading):
        ego = placed(rectangle(LENGTH - 0.002, WIDTH - 0.002), x, y, heading)
        for shape, fixed, poses in self.obstacles:
            pose = fixed or poses.get(step)
            is_near = pose and (fixed or math.dist(pose[:2], (x, y)) < 20)
            if is_near and ego.intersects(placed(shape, *pose)):
                return "collision"
        return None if self.road.contains(ego) else "off_road"

    def has_fair_start(self):
        """False if no solution can be valid, since a problem starts in contact or off the road."""
        return not any(self.contact(*self.start(p)[:4]) for p in self.problems.values())

    def in_goal(self, goal, step, x, y, heading, speed):
        first, last = span(goal.find("time"))
        if not first <= step <= last:
            return False
        area = goal.find("position")
        if area is not None and shape_of(area, self.lanelets).distance(Point(x, y)) > 1e-6:
            return False
        if goal.find("velocity") is not None:
            low, high = span(goal.find("velocity"))
            if not low <= speed <= high:
                return False
        if goal.find("orientation") is not None:
            low, high = span(goal.find("orientation"))
            return (heading - low + 1e-6) % math.tau <= high - low + 2e-6
        return True

    def check_trajectory(self, node):
        problem = self.problems[node.get("planningProblem")]
        names = ["x", "y", "steeringAngle", "velocity", "orientation"]
        names += ["yawRate", "slipAngle"] * (node.tag == "stTrajectory")
        states = [[float(s.findtext(name)) for name in names] for s in node]
        drive = [(int(s.findtext("time")), v[0], v[1], v[4], v[3]) for s, v in zip(node, states)]
        if len(drive) < 2 or any(b[0] != a[0] + 1 for a, b in zip(drive, drive[1:])):
            return "time_steps"
        limits = (0, 0.1, 0.1, 0.1, 2)
        if any(abs(a - b) > limit for a, b, limit in zip(drive[0], self.start(problem), limits)):
            return "start"
        for name, value in zip(names[5:], states[0][5:]):
            given = problem.find("initialState/" + name)
            if given is not None and abs(span(given)[0] - value) > 0.1:
                return "start"
        for state in drive:
            if fault := self.contact(*state[:4]):
                return fault
        if not any(self.in_goal(goal, *state)
                   for state in reversed(drive) for goal in problem.findall("goalState")):
            return "goal"
        feasible = all(can_reach(a, b, self.step) for a, b in zip(states, states[1:]))
        return "valid" if feasible else "infeasible"

    def check(self, solution):
        trajectories = [n for n in ET.parse(solution).getroot()
                        if n.tag in ("ksTrajectory", "stTrajectory")]
        if {n.get("planningProblem") for n in trajectories} != set(self.problems):
            return "missing_problem"
        return next((v for v in map(self.check_trajectory, trajectories) if v != "valid"), "valid")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    verdict = Scene(sys.argv[1]).check(sys.argv[2])
    print(verdict)
    sys.exit(verdict != "valid")
