"""Opens reports from file:// and works their replay, as a reader would."""

import csv
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

from chromium import Chromium

VEER = os.environ.get("VEER") or pathlib.Path(__file__).parents[2] / "build/veer"
NAME = "</script><script>document.title='x'</script><img src=x> \"'` 5%_ 道路"

# With `cruise`, the bumpers are 60 - 4 = 56 m apart and close at 14 m/s: contact at 4 s.
SCENE = {
    "format": 1, "name": NAME, "description": NAME, "duration": 12,
    "road": {"lanes": 2, "right_edge": -1.75},
    "ego": {"x": 0, "y": 0, "speed": 14, "vehicle": {"kind": "car", "length": 4, "width": 1.8}},
    "goal": {"x": 130},
    "obstacles": [{"id": NAME, "x": 60, "y": 0, "length": 4, "width": 1.8},
                  {"x": 30, "y": 9, "radius": 1},
                  {"x": 90, "y": -6, "polygon": [[0, 0], [4, 0], [1, 1], [0, 3]]}],
}

COUNT_PIXELS = """(() => {
    const stage = document.querySelector('.stage');
    const copy = new OffscreenCanvas(stage.width, stage.height).getContext('2d');
    copy.drawImage(stage, 0, 0);
    const {data} = copy.getImageData(0, 0, stage.width, stage.height);
    return data.filter((_, i) => i %% 4 == 0 && %s.every((v, k) => data[i + k] == v)).length;
})()"""
LANELETS = pathlib.Path(__file__).parents[1] / "e2e/two-lanes.xml"


class ReportTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.folder = pathlib.Path(scratch.name)
        (cls.folder / "scene.json").write_text(json.dumps(SCENE))
        (cls.folder / "named.json").write_text(json.dumps({"name": NAME, "base": "lu"}))
        (cls.folder / "blind.json").write_text(json.dumps({"planner": {"name": "cruise"}}))
        (cls.folder / "map.xml").write_text(LANELETS.read_text())
        many = ""
        for i in range(12):
            (cls.folder / f"a-long-name-{i}.json").write_text('{"planner": "cruise"}')
            many += f" --config a-long-name-{i}.json"
        for words in ("compare scene.json --config blind.json --config named.json --out pair",
                      f"compare scene.json{many} --baseline a-long-name-0 --out many",
                      f"sweep scene.json{many} --vary ego.speed=12,14 --out many-swept",
                      "run map.xml --out map",
                      "run tracked-mixed --config zhai --out ground",
                      "sweep scene.json --planner cruise,hpfsm --vary ego.speed=12,14 "
                      "--keep failures --out sweep",
                      "reproduce qian --samples 2 --no-sensitivity --out claims"):
            subprocess.run([VEER, *words.split(), "--report"], cwd=cls.folder, check=True,
                           stdout=subprocess.DEVNULL)
        cls.browser = Chromium()
        cls.addClassCleanup(cls.browser.close)

    def open(self, name="pair", **screen):
        self.url = (self.folder / name / "report.html").as_uri()
        self.browser.open(self.url, **screen)
        self.browser.evaluate("document.querySelector('.replay')?.scrollIntoView()")
        self.browser.settle()

    def tearDown(self):
        """Whatever a test did, the console stayed empty and only the page itself was fetched."""
        self.browser.settle()
        for method in ("Log.entryAdded", "Runtime.exceptionThrown", "Runtime.consoleAPICalled"):
            self.assertEqual(self.browser.reported(method), [])
        urls = [item["request"]["url"]
                for item in self.browser.reported("Network.requestWillBeSent")]
        self.assertEqual([url for url in urls if not url.startswith("data:")], [self.url])

    def get(self, selector, member):
        return self.browser.evaluate(f"document.querySelector({json.dumps(selector)}).{member}")

    def time(self):
        return float(self.get(".timeline input", "value"))

    def picture(self):
        return self.get(".stage", "toDataURL()")

    def test_play_moves_the_scene_and_pause_holds_it(self):
        self.open()
        start = self.picture()
        self.browser.click(".play")
        self.browser.settle(10)
        self.browser.click(".play")
        paused = self.time()
        self.assertGreater(paused, 0)
        self.assertNotEqual(self.picture(), start)
        self.browser.settle(10)
        self.assertEqual(self.time(), paused)

    def test_scrubbing_shows_the_speed_of_the_trajectory(self):
        self.open("ground")
        self.browser.click(".timeline input", 0.4)
        time = self.time()
        with open(self.folder / "ground/trajectory.csv", newline="") as file:
            rows = list(csv.DictReader(file))
        row = min(rows, key=lambda row: abs(float(row["t"]) - time))
        self.assertAlmostEqual(time / float(rows[-1]["t"]), 0.4, delta=0.02)
        shown = self.get(".runner .speed", "textContent")
        self.assertAlmostEqual(float(shown.split()[0]), float(row["speed"]), delta=0.2)

    def test_the_keyboard_steps_and_plays(self):
        self.open()
        self.get(".stage", "focus()")
        for key in ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
            self.browser.press(key)
        self.assertAlmostEqual(self.time(), 0.2)
        self.browser.press("End")
        self.assertAlmostEqual(self.time(), float(self.get(".timeline input", "max")))
        self.browser.press(" ")
        self.assertEqual(self.get(".play", "textContent"), "Pause")

    def test_the_contact_is_marked_on_the_time_bar_and_the_scene(self):
        self.open()
        end = float(self.get(".timeline input", "max"))
        left = float(self.get(".tick.contact", "style.left").rstrip("%"))
        self.assertAlmostEqual(left / 100 * end, 4, delta=0.02)
        red = COUNT_PIXELS % [0xb3, 0x26, 0x1e]
        self.assertEqual(self.browser.evaluate(red), 0)
        self.browser.click(".timeline input", 4.5 / end)
        self.assertGreater(self.browser.evaluate(red), 10)

    def test_the_camera_follows_the_run_that_is_picked(self):
        self.open()
        self.browser.click(".timeline input", 0.9)
        first = self.picture()
        self.browser.click(".runner:nth-child(2)")
        self.assertEqual(self.get(".runner:nth-child(2)", "ariaPressed"), "true")
        self.assertNotEqual(self.picture(), first)

    def test_a_map_with_traffic_that_comes_and_goes_is_replayed(self):
        self.open("map")
        start = self.picture()
        self.assertGreater(self.browser.evaluate(COUNT_PIXELS % [0xdd, 0xe1, 0xe6]), 1000)
        self.browser.click(".timeline input", 0.9)
        self.assertNotEqual(self.picture(), start)

    def test_no_table_is_cut_off_on_a_laptop(self):
        for name in ("many", "many-swept", "sweep", "claims"):
            self.open(name, width=1300)
            self.assertEqual(self.browser.evaluate(
                "[...document.querySelectorAll('.scroll')].filter("
                "box => box.scrollWidth > box.clientWidth).length"), 0, name)

    def test_names_are_text(self):
        self.open()
        self.assertEqual(self.get("h2", "textContent"), NAME)
        self.assertEqual(self.get(".runner:nth-child(2) .name", "textContent"), NAME)
        self.assertIn(NAME, self.browser.evaluate("document.title"))

    def test_every_figure_is_an_image_that_loads(self):
        self.open("ground")
        if self.browser.evaluate("Boolean(document.querySelector('.notice'))"):
            self.skipTest("gnuplot is not installed")
        widths = self.browser.evaluate("[...document.images].map((image) => image.naturalWidth)")
        self.assertGreater(min(widths, default=0), 100)

    def test_sweeps_and_reproductions_load_their_figures_and_fit_a_phone(self):
        for name in ("sweep", "claims"):
            self.open(name, width=390)
            self.assertEqual(self.browser.evaluate("document.documentElement.scrollWidth"), 390)
            self.assertTrue(self.browser.evaluate(
                "[...document.images].every(image => image.naturalWidth > 0)"))

    def test_a_phone_gets_a_sharp_scene_and_no_sideways_scroll(self):
        self.open(width=360, height=740, pixel_ratio=3)
        self.assertEqual(self.get("html", "scrollWidth"), 360)
        self.assertEqual(self.get(".stage", "width"), 3 * self.get(".stage", "clientWidth"))
