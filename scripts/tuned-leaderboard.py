#!/usr/bin/env python3
"""Ranks the built-in planners after an equal budget of `veer tune` for each.

    scripts/tuned-leaderboard.py [--veer FILE] [--budget 1200] [--out DIR] [--write] [PLANNER...]

Each planner gets four keys, each from a third of its default to three times it, as far as the
parameter allows. It is tuned for its score once on the road suites and, if it fits, once on open
ground. All are then scored on the same held-out scenes. The table goes to standard output, and with
--write into docs/tune.md. DIR keeps each search, with its best.json.
"""
import argparse
import csv
import io
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
GROUPS = {"roads": ["r157", "crossing", "traffic", "handling"], "open ground": ["meetings"]}
FACTOR = 3

# What decides how early and how widely each planner avoids. `cruise` has no parameter.
KEYS = {
    "pfbm": "obstacle_gain safe_length safe_width time_headway",
    "hpfsm": "max_lat_accel safe_length safe_width time_headway",
    "astar": "grid_margin cell_time min_clearance time_headway",
    "astar-wide": "grid_margin cell_time min_clearance time_headway",
    "astar-apf": "side_reach lane_change_time reaction_time time_headway",
    "bezier-risk": "max_lat_accel passing_clearance max_change_time time_headway",
    "apf": "repulsion_gain influence_range preview_time max_lat_accel",
    "apf-droplet": "repulsion_gain influence_range meeting_time_gap max_lat_accel",
    "dwa": "side_clearance horizon reserve_time clearance_weight",
    "bezier": "min_clearance horizon bend_weight blocked_weight",
    "frenet": "comfort_clearance horizon progress_weight overtake_weight",
    "spacetime": "wanted_clearance min_clearance time_gap comfort_decel",
    "mppi": "road_berth_widths moving_berth_widths horizon_stops temperature",
    "careful-driver": "critical_ttc alert_headway reaction_time max_decel",
    "r157-rule": "side_margin ttc_margin reaction_time max_decel",
    "rss": "side_margin assumed_decel reaction_time max_decel",
    "fsm": "mild_decel safe_margin reaction_time max_decel",
}


def table_of(veer: str, *words: str) -> list[dict[str, str]]:
    done = subprocess.run([veer, *words, "--format=csv"], capture_output=True, text=True,
                          check=False)
    if done.returncode > 1:
        sys.exit(f"veer {' '.join(words)}\n{done.stderr}")
    return list(csv.DictReader(io.StringIO(done.stdout)))


def ranges(veer: str, planner: str) -> list[str]:
    parameters = {row["parameter"]: row for row in table_of(veer, "list", planner, "--all")}
    options = []
    for key in KEYS[planner].split():
        default = float(parameters[key]["default"])
        least, most = map(float, parameters[key]["range"].split(" to "))
        low, high = max(default / FACTOR, least), min(default * FACTOR, most)
        options.append(f"--sample=planner.{key}={low:.4g}:{high:.4g}")
    return options


def held_out_score(veer: str, planner: str, group: str, budget: int, out: Path) -> dict[str, str]:
    """With the default requirement, successes would count before the score."""
    rows = table_of(veer, "tune", *GROUPS[group], f"--planner={planner}", *ranges(veer, planner),
                    "--maximize=score", "--require=outcome!=error", f"--budget={budget}",
                    f"--out={out / group.replace(' ', '-') / planner}", "--force")
    return next(row for row in rows if (row["part"], row["metric"]) == ("held_out", "score"))


def ranking(group: str, scores: dict[str, dict[str, str]]) -> list[str]:
    before = sorted(scores, key=lambda planner: -float(scores[planner]["default"]))
    lines = [f"| {group}, {scores[before[0]]['pairs']} held-out scenes | tuned | default |"
             " its rank | gain, with its 95% interval |", "| --- |" + " ---: |" * 4]
    for planner in sorted(scores, key=lambda planner: -float(scores[planner]["tuned"])):
        tuned, default, gain, low, high = (
            round(float(scores[planner][column] or 0), 1) + 0.0 for column in
            ("tuned", "default", "difference", "difference_low", "difference_high"))
        lines.append(f"| `{planner}` | {tuned:.1f} | {default:.1f} | {before.index(planner) + 1} |"
                     f" {gain:+.1f} ({low:.1f} to {high:.1f}) |")
    return lines + [""]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("planners", nargs="*", metavar="PLANNER")
    parser.add_argument("--veer", default=str(ROOT / "build/veer"))
    parser.add_argument("--budget", type=int, default=1200)
    parser.add_argument("--out", type=Path)
    parser.add_argument("--write", action="store_true")
    options = parser.parse_args()
    if not set(options.planners) <= set(KEYS):
        parser.error(f"the planners are: {', '.join(KEYS)}")
    fits = {row["name"]: row["fits"] for row in table_of(options.veer, "list", "planners")}
    lines = []
    with tempfile.TemporaryDirectory() as scratch:
        for group in GROUPS:
            scores = {planner: held_out_score(options.veer, planner, group, options.budget,
                                              options.out or Path(scratch))
                      for planner in options.planners or KEYS
                      if group == "roads" or "road" not in fits[planner]}
            lines += ranking(group, scores) if scores else []
    text = "\n".join([f"With a budget of {options.budget} runs:", "", *lines])
    print(text, end="")
    if options.write:
        page = ROOT / "docs/tune.md"
        page.write_text(re.sub(r"(<!-- tuned -->\n).*?(<!-- end -->)",
                               lambda found: found[1] + text + found[2],
                               page.read_text(encoding="utf-8"), flags=re.S), encoding="utf-8")


if __name__ == "__main__":
    main()
