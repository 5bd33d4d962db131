#!/usr/bin/env bash
# A script written against release 0.1.0. It uses every command and most options, and fails on any
# exit status but the one that release gave. Run with that release, it wrote stored.tar.xz.
# Usage: script.sh VEER [--all]    (in an empty folder; what is worth comparing goes into out/)
# A later release needs --all to list its advanced parameters.
set -euo pipefail
program=$1
here=$(dirname "$0")
cp "$here"/inputs/* "$here"/../format-1/{road,ground,config,claims}.json .
mkdir -p out/{printed,parameters,built-in}

# Sweeps read their scene from standard input, since they would keep a file's absolute path.
veer() {
    "$program" "$@" <ground.json
}

# exits STATUS ARGUMENT...
exits() {
    local status=0
    veer "${@:2}" >/dev/null || status=$?
    [[ $status == "$1" ]] || { echo "exit $status, not $1: veer ${*:2}" >&2 && false; }
}

# prints NAME ARGUMENT...  Keeps the table in the two formats that programs read.
prints() {
    veer "${@:2}" --format csv >"out/printed/$1.csv"
    veer "${@:2}" --format json >"out/printed/$1.json"
}

# One short run of every planner, which between them use every tracker and model.
while read -r scene planner tracker model; do
    exits 0 run "$scene" --planner "$planner" --tracker "$tracker" --model "$model" \
        --set duration=0.1 --seed 3 --out "out/$planner"
done <<'END'
single-obstacle cruise ideal kinematic
single-obstacle pfbm pure-pursuit 3dof
single-obstacle hpfsm ltv-mpc 3dof
single-obstacle astar sliding-mode 3dof
single-obstacle astar-wide kinematic-mpc kinematic
single-obstacle astar-apf kinematic-mpc kinematic
lane-change-static bezier-risk ltv-mpc 3dof
single-obstacle frenet ltv-mpc 3dof
ground.json apf skid-steer tracked-kinematic
ground.json apf-droplet skid-steer tracked
ground.json dwa skid-steer tracked
ground.json bezier skid-steer tracked
END
exits 0 run two-lanes.xml --problem 11 --planner cruise --tracker ideal --set sim.step=0.2 \
    --out out/commonroad

short=(- --tracker ideal --model tracked-kinematic --set sim.step=0.5)
sweep=("${short[@]}" --planner "cruise,dwa" --baseline cruise --vary 'ego.speed=3:4:1'
    --sample friction=0.6:1 --samples 1 --seed 2 --seeds 1 --jobs 2)
prints run run road.json --config config.json --require success==1
prints compare compare "${short[@]}" --planner cruise,dwa --baseline cruise --seed 1 --jobs 2
prints sweep sweep "${sweep[@]}" --require success==1
exits 0 compare "${short[@]}" --planner cruise,dwa --keep none --force --out out/compare
exits 0 compare two-lanes.xml --problem 11 --config config.json --require success==1
exits 0 sweep two-lanes.xml --problem 11 --config config.json --dry-run
exits 0 sweep "${short[@]}" --planner cruise --vary duration=1,10 --keep failures --out out/kept
exits 0 run out/kept --row 1 --require success==1
for shard in 0 1; do
    exits 0 sweep "${sweep[@]}" --shard $shard/2 --force --out shard-$shard
done
prints merge merge shard-0 shard-1 --force --require success==1 --out out/merged

# A limit on the size of files stands in for a full disk.
long=("${short[@]}" --planner cruise --sample ego.speed=3:5 --samples 100 --jobs 1)
(ulimit -f 4 && exits 3 sweep "${long[@]}" --out out/partial 2>/dev/null)
cp -r out/partial resumed
exits 0 sweep "${long[@]}" --resume --out resumed

prints check check out/merged/results.csv --require 'success_rate>=90%' --against out/merged --tolerance 2%
exits 1 check out/kept --require success==1 --junit out/junit.xml
prints score score two-lanes.xml out/commonroad/trajectory.csv --problem 11 --set duration=9 \
    --require success==1 --out out/score
prints reproduce reproduce claims.json --samples 1 --sensitivity --set sim.step=0.5 --check \
    --jobs 1 --force --out out/reproduce
for family in parked three-lane meeting crowd; do
    exits 0 generate $family --count 1 --seed 1 --force --out out/scenes-$family
done
prints grid grid small.map small.map.scen --queries 1 --seed 1 --neighborhood 3,5,7,9 --out out/grid
for heuristic in octile euclidean manhattan; do
    exits 0 grid small.map --from 0,0 --to 5,3 --heuristic $heuristic --steering-cost 1 --out out/path
done

exits 0 run road.json --config config.json --report --out reported
[[ -s reported/report.html ]]
if command -v gnuplot >/dev/null; then
    exits 0 report reported --images png,pdf
    ls reported/figures/*.svg reported/figures/*.png reported/figures/*.pdf >/dev/null
fi

# A planner that keeps what it is told.
cat >planner.sh <<'END'
read -r mission && printf '%s\n' "$mission" >out/printed/mission.json
while read -r observation; do
    printf '%s\n' "$observation" >out/printed/observation.json
    echo '{"no_plan": "none", "mode": "listen"}'
done
END
exits 0 run ground.json --set duration=0.1 --set planner.timeout=100 --planner 'exec:sh planner.sh' \
    --require outcome==timeout

for format in text markdown latex; do
    exits 0 list planners --format $format
done
for topic in planners trackers models metrics scenarios configs vehicles papers; do
    prints list-$topic list $topic
done
veer list --format csv >out/printed/list.csv
while IFS=, read -r topic name _; do
    case $topic in
    keys | planners | trackers | models)
        veer list "$name" "${@:2}" --format csv >"out/parameters/$name.csv"
        ;;
    scenarios | configs) veer list "$name" >"out/built-in/$topic-$name.json" ;;
    papers) veer list "claims/$name" >"out/built-in/claims-$name.json" ;;
    esac
done <out/printed/list.csv
veer schema scenario >out/scenario.schema.json
veer schema config >out/config.schema.json
exits 0 --version
exits 0 completion
exits 0 man
exits 0 validate two-lanes.xml --problem 11
exits 0 run ground.json --planner cruise --set 'obstacles.*.x=0' --require outcome==collision
exits 1 run ground.json --planner cruise --require 'duration<1'
exits 2 run ground.json --set no.such=1
exits 2 validate small.map
exits 2 sweep "${short[@]}" --planner cruise --out out/kept
exits 2 no-such-command
