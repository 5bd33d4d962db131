#!/usr/bin/env bats
# Tables and figures as they go into a paper.

load common

@test "LaTeX tables have words and units, and compile with no package" {
    command -v pdflatex || skip "pdflatex is not installed"
    local stacks=(parked-cars --planner "cruise,hpfsm,pfbm" --baseline hpfsm --format latex)
    printf '%s' '{"name": "50% a_b & #1 {x} ~^\\ é", "duration": 1, "ego": {"speed": 5}}' >odd.json
    {
        veer run odd.json --format latex
        veer compare "${stacks[@]}"
        veer sweep "${stacks[@]}" --vary ego.speed=12,14
    } >tables.tex
    grep -F 'peak lateral acceleration & m/s\textsuperscript{2} &' tables.tex
    run ! grep -E '(max|min|mean)\\_|m/s[23]|rad' tables.tex
    printf '%s\n' '\documentclass{article}\begin{document}' '\input{tables}\end{document}' >paper.tex
    TEXMFVAR=$PWD/fonts pdflatex -draftmode -halt-on-error -interaction=nonstopmode paper.tex
}

@test "every table for people gives the yaw rate in deg/s, and CSV in rad/s" {
    local command radians degrees
    radians=$(veer run parked-cars --format csv | column max_yaw_rate)
    for command in run compare sweep; do
        degrees=$(veer $command parked-cars --planner frenet | awk '/max_yaw_rate.*deg\/s/ { print $NF == "deg/s" ? $2 : $NF }')
        holds "($degrees / $radians / 57.2958 - 1) ^ 2 < 1e-6"
    done
}

@test "a wide comparison is cut into blocks that lose no stack" {
    local configs=() i
    for i in {1..12}; do
        echo '{"planner": "cruise"}' >"a-long-name-$i.json"
        configs+=(--config "a-long-name-$i.json")
    done
    veer compare parked-cars "${configs[@]}" --format latex >table.tex
    (($(grep -c '^scenario & metric & unit & a-long' table.tex) > 1))
    [[ $(grep -o 'a-long-name-[0-9]*' table.tex | cut -d- -f4) == "$(seq 12)" ]]
}

@test "a sweep's legend lies above its panels, and a pedestrian is a dot" {
    echo '{"road": {"lanes": 2}, "ego": {"y": -1.75, "speed": 20}, "goal": {"x": 400},
           "obstacles": [{"x": 100, "y": 2, "radius": 0.25}]}' >walk.json
    veer sweep walk.json --planner cruise,hpfsm,pfbm --vary ego.speed=18,20 --out swept --report
    local script=(swept/figures/*-trend.gp) top lowest
    top=$(grep -o 'margins.*spacing' "${script[0]}" | cut -d, -f4 | cut -d' ' -f2)
    lowest=$(grep keyentry "${script[0]}" | grep -o ' at [0-9.,]*' | cut -d, -f2 | sort -n | head -n 1)
    [[ $(grep -c keyentry "${script[0]}") == 3 ]]
    holds "$lowest > $top + 0.02"

    veer run walk.json --planner cruise --out run --report
    # 400 m take under 700 pixels, so 3 m are about 5.
    holds "$(awk -F, '/^#/ { on = /standing/; next } on && $1 > most { most = $1 } END { print most }' \
        run/figures/001-scene-1.csv) > 101.5"
}

@test "the snapshots of a square map stand side by side" {
    echo '{"duration": 8, "ego": {"heading": 0.785, "speed": 10}, "goal": {"x": 50, "y": 50, "radius": 2},
           "obstacles": [{"x": 50, "y": 0, "heading": 3.14, "speed": 2}]}' >square.json
    veer run square.json --planner cruise --out run --report
    read -r width height < <(grep -om1 'viewBox="[0-9 ]*' run/figures/*-snapshots.svg | cut -d' ' -f3,4)
    holds "$height < $width"
}
