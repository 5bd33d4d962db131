"""The Python package against the command. tests/e2e/library.bats runs it, in an empty folder."""
import copy
import csv
import io
import json
import locale
import os
import pathlib
import pickle
import subprocess
import sys
import unittest

import numpy as np

import veer

ROOT = pathlib.Path(__file__).resolve().parents[2]
LANELETS = ROOT / "tests" / "e2e" / "two-lanes.xml"

# One planner, as a function, as a program and in C.
WEAVE = """
def weave(mission, seen):
    ego, gain = seen["ego"], mission["params"]["gain"]
    if 1 <= seen["time"] < 1.5:
        return {"command": {"accel": -1, "steer": 0.01, "yaw_rate": 0.1}}
    near = sum(0.001 * (other["s"] - ego["s"]) for other in seen["obstacles"])
    return {"points": [{"t": t, "s": ego["s"] + (ego["speed"] + near) * t,
                        "d": ego["d"] + gain * (mission["home_d"] + 0.3 - ego["d"]) * t}
                       for t in range(4)]}
"""
PROGRAM = WEAVE + """
import json, sys
for message in map(json.loads, sys.stdin):
    if "version" in message:
        mission = message
    else:
        print(json.dumps(weave(mission, message)), flush=True)
"""
PLUG_IN = """
#include <veer/planner.h>
static int plan(void *self, const VeerMission *mission, const VeerObservation *seen, VeerPlan *out)
{
    const VeerBody *ego = seen->ego;
    double gain = mission->params[0].value, near = 0;
    if (1 <= seen->time && seen->time < 1.5) {
        out->command = (VeerCommand){-1, 0.01, 0.1};
        return VEER_COMMAND;
    }
    for (size_t i = 0; i < seen->obstacle_count; i++) {
        near += 0.001 * (seen->obstacles[i]->s - ego->s);
    }
    for (int t = 0; t < 4; t++) {
        double d = ego->d + gain * (mission->home_d + 0.3 - ego->d) * t;
        out->points[out->count++] = (VeerPoint){t, ego->s + (ego->speed + near) * t, d};
    }
    return VEER_ALONG_ROAD;
}
const VeerPlanner veer_planner = {VEER_PLANNER_VERSION, 0, plan, 0};
"""


def start(*words):
    """The sanitizer that Python may have been given is not for other programs."""
    plain = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    return subprocess.run(words, env=plain, check=True, capture_output=True, text=True).stdout


def command(*words):
    return start(os.environ["VEER"], *words)


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def keep_lane(mission, seen):
    ego = seen["ego"]
    return {"points": [{"t": t, "s": np.float64(ego["s"] + ego["speed"] * t), "d": ego["d"]}
                       for t in np.arange(3)], "mode": "größer"}


class Case(unittest.TestCase):
    def assert_row(self, metrics, row):
        """The file has six decimals."""
        for name, value in metrics.items():
            if isinstance(value, (int, float)):
                self.assertAlmostEqual(value, float(row[name]), delta=5.1e-7, msg=name)
            elif name != "planner":
                self.assertEqual(value or "", row[name], name)


class Run(Case):
    def test_a_planner_gives_the_same_metrics_as_a_function_a_program_and_a_library(self):
        pathlib.Path("weave.py").write_text(PROGRAM)
        pathlib.Path("weave.c").write_text(PLUG_IN)
        start("cc", "-ffp-contract=off", "-shared", "-fPIC", f"-I{ROOT}/include", "-o", "weave.so",
              "weave.c")
        program, names = f"{sys.executable} -S weave.py", {}
        exec(WEAVE, names)
        settings = {"planner.gain": 0.3, "duration": 3, "sim.position_noise": 0.1}
        for scenario in "three-lane-overtake", "tracked-mixed", LANELETS:
            with self.subTest(scenario):
                result = veer.run(scenario, names["weave"], set=settings, seed=4)
                self.assertGreater(result.metrics["duration"], 1.5)
                for planner in f"exec:{program}", f"serve:{program}", "./weave.so":
                    row, = rows(command("run", scenario, "--planner", planner, "--seed=4",
                                        *(f"--set={key}={settings[key]}" for key in settings),
                                        "--format=csv"))
                    self.assert_row(result.metrics, row)

    def test_arrays_are_the_columns_of_a_saved_run_and_its_record_repeats_it(self):
        command("run", "parked-cars", "--config=lu", "--seed=5", "--set=sim.position_noise=0.1",
                "--set=duration=2", "--out=saved")
        result = veer.run(pathlib.Path("saved/run.json"))
        self.assert_row(result.metrics, rows(pathlib.Path("saved/metrics.csv").read_text())[0])
        for name, columns in ("trajectory", result.trajectory), ("obstacles", result.obstacles):
            saved = rows(pathlib.Path(f"saved/{name}.csv").read_text())
            self.assertEqual(set(columns), set(saved[0]))
            for key, values in columns.items():
                cells = [row[key] for row in saved]
                if key in ("mode", "id"):
                    self.assertEqual(list(values), cells)
                else:
                    np.testing.assert_allclose(values, [float(c or "nan") for c in cells], 0, 1e-6)

    def test_scenes_of_families_folders_and_suites_are_the_commands(self):
        command("generate", "meeting", "--count=3", "--seed=2", "--out=set")
        row = rows(command("run", "set/meeting-00002.json", "--planner=cruise", "--format=csv"))[0]
        scene = json.loads(pathlib.Path("set/meeting-00002.json").read_text())
        for source, number in (veer.Family("meeting", 2), 2), ("set", 2), (scene, None):
            self.assert_row(veer.run(source, "cruise", scene=number).metrics, row)

        suite = {"name": "s", "sim": {"position_noise": 0.3}, "tests": [
            {"name": "t", "scenario": "parked-cars", "parameters": {"v": [15, 18]},
             "set": {"ego.speed": "=v", "duration": 3}}]}
        pathlib.Path("suite.json").write_text(json.dumps(suite))
        command("benchmark", "suite.json", "--planner=pfbm", "--out=scored")
        row = rows(pathlib.Path("scored/results.csv").read_text())[1]
        for source in "suite.json", suite:
            self.assert_row(veer.run(source, "pfbm", scene=1).metrics, row)

    def test_the_scenes_of_a_distribution_are_the_rows_of_its_sweep(self):
        cases = ROOT / "tests" / "e2e" / "parameters" / "cases.xosc"
        command("sweep", cases, "--planner=cruise", "--out=cases")
        swept = rows(pathlib.Path("cases/results.csv").read_text())
        with veer.Simulation(cases) as simulation:
            self.assertEqual(simulation.scene_count, len(swept))
            self.assertGreater(int(swept[-1]["run"]), len(swept) - 1, "no case is ruled out")
            for scene, row in enumerate(swept):
                self.assert_row(simulation.run("cruise", scene=scene).metrics, row)

    def test_a_function_gets_the_parameters_of_the_program_that_it_replaces(self):
        config = {"planner": {"name": "serve:python3 mine.py", "gain": 2}}
        with veer.Simulation("parked-cars", config=config) as simulation:
            simulation.start(set={"planner.weights": "a/b.pt"})
            self.assertEqual(simulation.mission()["params"], {"gain": 2, "weights": "a/b.pt"})

    def test_exceptions_pass_through_and_a_bad_answer_is_an_outcome(self):
        with self.assertRaises(ZeroDivisionError):
            veer.run("parked-cars", lambda mission, seen: {"keep": 1 / 0})
        result = veer.run("parked-cars", lambda mission, seen: None)
        self.assertEqual((result.outcome, "'null'" in result.reason), ("error", True))
        self.assertIn("NaN", veer.run("parked-cars", lambda mission, seen: {
            "command": {"accel": np.float32("nan"), "steer": 0}}).reason)

    def test_bad_input_raises_with_the_remedy(self):
        for words, arguments in [("did you mean 'speed'", {"set": {"ego.sped": 1}}),
                                 ("null character", {"tracker": "ideal\0x"}),
                                 ("pass a function", {"planner": "A=serve:python3 mine.py"}),
                                 ("seed -1", {"seed": -1}), ("expected 0 to 0", {"scene": 2})]:
            with self.assertRaisesRegex(veer.Error, words):
                veer.run("parked-cars", **arguments)
        with self.assertRaisesRegex(veer.Error, "scene=N"):
            veer.run("crowd")
        with self.assertWarnsRegex(veer.InputWarning, "planning problems"):
            veer.run(LANELETS, "cruise")
        with veer.Simulation("parked-cars") as simulation:
            self.assertRaises(RuntimeError, simulation.step, {"keep": True})
            self.assertRaises(TypeError, copy.copy, simulation)
        self.assertRaisesRegex(RuntimeError, "closed", simulation.start)

    def test_a_locale_with_a_decimal_comma_changes_nothing_and_is_kept(self):
        def run():
            result = veer.run("parked-cars", keep_lane, set={"ego.speed": "61.5 km/h",
                                                             "planner.gain": 0.25})
            with self.assertRaisesRegex(veer.Error, r"0\.001"):
                veer.run("parked-cars", set={"sim.step": 0})
            return result.metrics, list(result.trajectory["mode"])

        expected = run()
        self.assertEqual(expected[1][0], "größer")
        self.addCleanup(locale.setlocale, locale.LC_NUMERIC, "C")
        locale.setlocale(locale.LC_NUMERIC, "comma")
        self.assertEqual(run(), expected)
        self.assertEqual(locale.localeconv()["decimal_point"], ",")


def episode(env, action, **arguments):
    features, info = env.reset(**arguments)
    seen, total = [features], 0
    while True:
        features, reward, terminated, truncated, last = env.step(action)
        seen.append(features)
        total += reward
        if terminated or truncated:
            return np.array(seen), total, truncated, {**info, **last}


class Env(Case):
    def test_a_pickled_environment_draws_the_same_episodes_and_needs_a_reset(self):
        env = veer.Env("parked", obstacles=2, set={"sim.position_noise": 0.1})
        env.reset(seed=5)
        other = pickle.loads(pickle.dumps(env))
        self.assertRaisesRegex(RuntimeError, "call reset", other.step, [0, 0])
        self.assertEqual(env.reset()[1], other.reset()[1])
        np.testing.assert_array_equal(env.step([1, 0])[0], other.step([1, 0])[0])

    def test_a_seed_decides_the_episode_whatever_came_before(self):
        for source in "crowd", "handling", LANELETS:
            with self.subTest(source), veer.Env(source, set={"sim.position_noise": 0.1}) as env:
                first = episode(env, [0.1, 0.05], seed=3)[0]
                other = episode(env, [0.1, 0.05], seed=4, options={"set": {"ego.speed": 1}})[0]
                np.testing.assert_array_equal(episode(env, [0.1, 0.05], seed=3)[0], first)
                self.assertFalse(np.array_equal(first[0], other[0]))
                self.assertTrue(all(env.observation_space.contains(row) for row in first))

    def test_the_return_is_the_share_of_the_way_and_the_outcome(self):
        scene = {"duration": 12, "road": {"lanes": 1}, "ego": {"x": 0, "speed": 10},
                 "goal": {"x": 100}}
        env = veer.Env(scene, model="kinematic")
        for settings, outcome, expected in [
                ({}, "success", 2), ({"duration": 4}, "timeout", 0.4),
                ({"obstacles": [{"x": 54, "y": 0, "length": 4}], "ego.vehicle.length": 4},
                 "collision", -0.5)]:
            _, total, truncated, info = episode(env, [0, 0], options={"set": settings})
            self.assertEqual((info["outcome"], truncated), (outcome, outcome == "timeout"))
            self.assertAlmostEqual(total, expected, delta=0.03)

    def test_an_action_is_a_share_of_the_limits(self):
        limits = {"ego.vehicle.max_accel": 2, "ego.vehicle.max_decel": 6, "ego.speed": 5,
                  "ego.vehicle.max_steer": 0.4, "duration": 1, "road.lane_width": 9}
        env = veer.Env("single-obstacle", model="kinematic", set=limits)
        for action, accel, steer in [([0.5, 0], 1, 0), ([-0.5, 0], -3, 0), ([9, 0], 2, 0),
                                     ([0, -0.125], 0, -0.05)]:
            last = dict(zip(veer.EGO_FEATURES, episode(env, action)[0][-1]))
            np.testing.assert_allclose([last["accel"], last["steer"]], [accel, steer], 0.01, 0.03)
        self.assertIn("NaN", episode(env, [np.nan, 0])[3]["reason"])
        self.assertRaises(RuntimeError, env.step, [0, 0])
        self.assertRaises(veer.Error, env.step, [0])

    def test_episodes_keep_to_the_scenes_that_are_named(self):
        env = veer.Env("parked", scenes=[4, 70])
        self.assertEqual({env.reset(seed=seed)[1]["scenario"] for seed in range(12)},
                         {"parked-00004", "parked-00070"})
        self.assertRaises(veer.Error, veer.Env, "parked-cars", scenes=[1])


if __name__ == "__main__":
    unittest.main(warnings="ignore")
