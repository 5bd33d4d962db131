#!/usr/bin/env bash
# Runs the built-in planners on the ALKS and NCAP suites with default parameters, and writes the
# table of docs/openscenario.md. It takes a few minutes of CPU.
#
# Usage: [VEER=build/veer] [JOBS=N] scripts/openscenario-table.sh openscenario.tar.xz
set -euo pipefail
root=$(dirname "$0")/..
# shellcheck source=scripts/splice.sh
source "$root/scripts/splice.sh"
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
tar -xf "${1:?usage: openscenario-table.sh openscenario.tar.xz}" -C "$work"

planners=cruise,careful-driver,r157-rule,rss,fsm,pfbm,hpfsm,astar,astar-wide,astar-apf,bezier-risk
planners+=,apf,apf-droplet,dwa,bezier,frenet,spacetime,mppi

# The two CPRA scenarios reverse.
for suite in alks ncap; do
    mapfile -t files < <(find "$work/openscenario/$suite" \( -name '*_template.xosc' -o \
        -path '*/NCAP/*_20??/*.xosc' ! -path '*/Variations/*' ! -name '*CPRA*' \) | sort)
    "${VEER:-$root/build/veer}" sweep "${files[@]}" --planner "$planners" \
        --set openscenario.route_sides=route ${JOBS:+--jobs "$JOBS"} --out "$work/$suite" >/dev/null
done

python3 - "$work" <<'PYTHON' | splice results "$root/docs/openscenario.md"
import csv
import statistics
import sys

runs = {}
for suite in ("alks", "ncap"):
    with open(f"{sys.argv[1]}/{suite}/results.csv", newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            runs.setdefault(row["planner"], {}).setdefault(suite, []).append(row)


def cells(rows):
    outcomes = [row["outcome"] for row in rows]
    score = statistics.mean(float(row["score"]) for row in rows)
    return f"{outcomes.count('success')} | {outcomes.count('collision')} | {score:.1f}"


alks, ncap = (len(runs["cruise"][suite]) for suite in ("alks", "ncap"))
print(f"| planner | ALKS: successes of {alks} | collisions | score "
      f"| NCAP: successes of {ncap} | collisions | score |")
print("| --- |" + " ---: |" * 6)
for planner, suites in runs.items():
    print(f"| `{planner}` | {cells(suites['alks'])} | {cells(suites['ncap'])} |")
PYTHON
