#!/usr/bin/env bash
# Searches for one of the kinds of failure that docs/methods/frenet.md lists. Only failures that
# spacetime avoids count. The options go to `veer falsify`, which exits with 1 if it finds one.
# Usage: [VEER=build/veer] scripts/frenet-failures.sh KIND [OPTION]...
set -euo pipefail
veer=${VEER:-$(dirname "$0")/../build/veer}
road='"lanes": 2, "right_edge": 0'
ego='"x": 0, "lane": 0, "speed": 20'
rest='"duration": 9'

case ${1:-} in
oncoming)
    obstacles='{"id": "a", "x": 150, "lane": 1, "oncoming": true, "speed": 15,
                "events": [{"gap": 100, "offset": 0, "duration": 3}]}'
    ranges=(ego.speed=8:25 obstacles.a.speed=10:25 obstacles.a.events.0.gap=50:120
        obstacles.a.events.0.offset=-3.5:0 obstacles.a.events.0.duration=2:6)
    ;;
rider)
    obstacles='{"id": "a", "x": 50, "y": 0.5, "length": 1.8, "width": 0.6, "speed": 5,
                "events": [{"gap": 30, "offset": 1, "duration": 2}]}'
    ranges=(ego.speed=13:22 obstacles.a.speed=3:7 obstacles.a.events.0.gap=12:32
        obstacles.a.events.0.offset=1:5 obstacles.a.events.0.duration=1.5:3)
    ;;
pull-out)
    obstacles='{"id": "a", "x": 45, "lane": 0, "speed": 20,
                "events": [{"t": 2, "lane": 1, "duration": 2.5}, {"t": 5, "accel": -6}]}'
    ranges=(ego.speed=16:28 obstacles.a.x=20:45 obstacles.a.speed=10:20
        obstacles.a.events.0.t=0:3 obstacles.a.events.1.t=0:5)
    ;;
slalom)
    obstacles='{"id": "a", "x": 100, "lane": 0}, {"id": "b", "x": 140, "lane": 1}'
    ranges=(ego.speed=20:35 road.friction=0.3:0.85 obstacles.a.x=60:120 obstacles.b.x=70:140)
    ;;
corner)
    rest='"duration": 30, "goal": {"x": 75}'
    obstacles='{"id": "a", "x": 60, "y": 1.75, "length": 8},
               {"id": "b", "x": 135, "lane": 1, "oncoming": true, "speed": 14}'
    ranges=(ego.speed=18:22 obstacles.a.x=48:60 obstacles.a.y=0.5:1.8 obstacles.a.length=8:16
        obstacles.b.x=100:135)
    ;;
bend)
    # A radius of 25 m.
    road+=', "reference": [[0, 0], [9.7, 2], [17.9, 7.6], [23.3, 15.9], [25, 25.7], [22.7, 35.4],
                           [16.9, 43.4], [8.4, 48.6]]'
    ego='"s": 0, "lane": 0, "speed": 7'
    rest='"duration": 40, "goal": {"s": 60}'
    obstacles='{"id": "a", "s": 40, "d": 1.75}'
    ranges=(ego.speed=4:8 obstacles.a.s=30:45 obstacles.a.d=1.75:5.25)
    ;;
*)
    echo 'usage: frenet-failures.sh oncoming|rider|pull-out|slalom|corner|bend [OPTION]...' >&2
    exit 2
    ;;
esac

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
echo "{$rest, \"road\": {$road}, \"ego\": {$ego}, \"obstacles\": [$obstacles]}" >"$work/$1.json"
"$veer" falsify "$work/$1.json" --planner frenet --baseline spacetime --budget 300 \
    --max-failures 1 "${ranges[@]/#/--sample=}" "${@:2}"
