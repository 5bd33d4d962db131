#!/usr/bin/env bash
# Seeds and runs fuzz targets, one at a time; `make fuzz` calls this.
# Usage: VEER=PROGRAM tests/fuzz/run.sh FOLDER SECONDS TARGET...
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
folder=$(cd "$1" && pwd)
seconds=$2
shift 2

make_outputs() {
    "$VEER" run parked-cars --set duration=0.2 --out run
    "$VEER" sweep parked-cars --config lu --config qian --baseline lu --set duration=0.2 \
        --vary ego.speed=10,20 --sample road.friction=0.5:1 --samples 1 --force --out sweep
} >/dev/null 2>&1

seed_document() {
    make_outputs
    find "$root/scenarios" "$root/configs" -name '*.json' -exec cp --backup=numbered -t seeds {} +
    "$VEER" run "$root/tests/fuzz/street.xml" --out map >/dev/null 2>&1
    tr -d '\t\n' <map/run.json >seeds/map
    cp run/run.json sweep/sweep.json seeds
    echo '{"mode": "pass", "points": [{"t": 0, "s": 0, "d": 0}, {"t": 2, "s": 40, "d": 1}]}' >seeds/answer
    printf '// a note\r\n{"Ego": {"speed": "60km/h", /* fast */}, "name": "\\u00e9",}' >seeds/loose
}

seed_commonroad() {
    cp "$root/tests/fuzz/street.xml" seeds
}

seed_opendrive() {
    cp "$root/tests/e2e/parameters/junction.xodr" seeds
}

seed_openscenario() {
    local from=$root/tests/e2e/parameters
    cp "$from"/{junction.xodr,vehicles.xosc} .
    { cat "$from/stopped.xosc" && printf '\f' && sed 's/"van"/"bus"/; s/"car"/"truck"/' "$from/vehicles.xosc"; } >seeds/catalog
    { sed s/stopped.xosc/linked.xosc/ "$from/cases.xosc" && printf '\f' && cat "$from/stopped.xosc"; } >seeds/cases
    local range='<Range lowerLimit="5" upperLimit="9"/>'
    local drawn='<Stochastic numberOfTestRuns="1" randomSeed="3">'
    drawn+="<StochasticDistribution parameterName='Speed'><NormalDistribution expectedValue='6' variance='2'>$range</NormalDistribution></StochasticDistribution>"
    drawn+="<StochasticDistribution parameterName='Gap'><PoissonDistribution expectedValue='50'/></StochasticDistribution>"
    drawn+="<StochasticDistribution parameterName='Length'><Histogram><Bin weight='1'>$range</Bin></Histogram></StochasticDistribution></Stochastic>"
    sed "/<Deterministic>/,/<\/Deterministic>/c $drawn" seeds/cases >seeds/drawn
    find "$root/tests/e2e" -maxdepth 2 -name '*.xosc' -exec cp --backup=numbered -t seeds {} +
}

seed_table() {
    make_outputs
    cp run/trajectory.csv run/metrics.csv sweep/results.csv seeds
    printf 'Title\r\n\r\n"T (ms)";X;Y;Heading [deg]\r\n0;0,5;1.000,5;9\r\n50;1;2;9\r\n' >seeds/sheet
    iconv -t UTF-16 seeds/sheet >seeds/wide
}

seed_grid() {
    printf 'type octile\nheight 2\nwidth 3\nmap\n..@\nG.T\n\fversion 1\n0\tm.map\t3\t2\t0\t0\t1\t1\t1.41\n' >seeds/map
    sed 's/$/\r/' seeds/map | iconv -t UTF-16 >seeds/wide
}

seed_words() {
    printf '%s\n' 'ego.speed=60 km/h' 'obstacles.*.y=1' planner=pfbm ego.vehicle.mass=2t \
        'road.reference=[[0,0],[50,5],[99,0]]' 'goal={"x": 90, "y": 1}' 'sim.step=null' \
        'obstacles=[{"id": "a", "polygon": [[9,9],[12,9],[9,12]]}]' ego.speed=10,20 \
        'ego.speed=30:90:10 km/h' road.friction=0.4:1 'success==1' 'max_yaw_rate<=25deg/s' \
        'outcome!=collision' 'success_rate>=95%' 'max(a.b, -c) / 2 < 1 and not abs(d) or e' |
        split -l 1 - seeds/word-
}

for target in "$@"; do
    mkdir -p "$folder/$target"/{seeds,corpus}
    cd "$folder/$target"
    rm -f seeds/*
    "seed_$target"
    "$folder/fuzz_$target" corpus seeds -max_total_time="$seconds" -max_len=8192 -timeout=30 \
        -print_final_stats=1 </dev/null
done
