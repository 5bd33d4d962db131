#!/usr/bin/env bats
# Installation, and what veer prints for other tools: the man page, completion, schemas and colour.

load common
load installed

# completes 'LINE'  What Tab offers at the end of the line, a word a line.
completes() {
    veer completion >veer.bash
    local last=${1##*[ =]}
    COMP_LINE=$1 COMP_POINT=${#1} bash -uc \
        'source ./veer.bash; _veer veer "$0"; printf "%s\n" "${COMPREPLY[@]}" | sort -u' "$last"
}

# validates KIND FILE...  Debian's Python has the module, where another on PATH may not.
validates() {
    local python=/usr/bin/python3
    "$python" -c 'import jsonschema' 2>/dev/null || python=python3
    veer schema "$1" | "$python" -c '
import json, sys, jsonschema
schema = json.load(sys.stdin)
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
faults = [f"{name}: {fault.message[:200]}" for name in sys.argv[1:]
          for fault in validator.iter_errors(json.load(open(name)))]
print(*faults, sep="\n")
sys.exit(3 if faults else 0)' "${@:2}"
}

# on_terminal [NAME=VALUE]... -- ARGUMENT...  Runs veer with a terminal for its output.
on_terminal() {
    local settings=()
    while [[ $1 != -- ]]; do
        settings+=("$1")
        shift
    done
    env -u NO_COLOR TERM=xterm "${settings[@]}" python3 -c \
        'import pty, sys; pty.spawn(sys.argv[1:])' "$VEER" "${@:2}" </dev/null
}

@test "install works under odd paths, and uninstall removes its files and no others" {
    local stage="$PWD/a stage's \"é\"" prefix='/opt/my tools'
    make_built install DESTDIR="$stage" PREFIX="$prefix"
    for file in include/veer/{planner,veer}.h lib/{libveer.so,pkgconfig/veer.pc} share/man/man1/veer.1 share/bash-completion/completions/veer \
        share/veer/schemas/{scenario,config}.schema.json share/doc/veer/{README,docs/install}.md; do
        [ -s "$stage$prefix/$file" ]
    done
    [ -x "$stage$prefix/share/veer/scripts/slurm-sweep.sh" ]
    cc -shared -fPIC -I "$stage$prefix/include" -o own.so "$stage$prefix/share/doc/veer/examples/planner.c"
    "$stage$prefix/bin/veer" run parked-cars --planner ./own.so --require 'path_length>10'

    touch "$stage$prefix/share/veer/mine"
    make_built uninstall DESTDIR="$stage" PREFIX="$prefix"
    [ "$(find "$stage" ! -type d -printf '%f')" = mine ]
    [ ! -e "$stage$prefix/share/doc/veer" ]
}

@test "the Debian package names its libraries, and its command works from any folder" {
    command -v dpkg-shlibdeps >/dev/null || skip "dpkg-dev is not installed"
    [[ -e ${VEER%/*}/packaged/veer ]] || skip "make e2e builds the package's command"
    mkdir built
    cp -r "${VEER%/*}/packaged" built
    package=$(DPKG_DEB_COMPRESSOR_TYPE=none make_built deb)
    [[ $(dpkg-deb --field "$package" Depends) == *libgsl* ]]
    [ "$(dpkg-deb --field "$package" Recommends)" = gnuplot-nox ]
    [ "veer $(dpkg-deb --field "$package" Version)" = "$(veer --version)" ]
    dpkg-deb --extract "$package" root
    [ "$(PKG_CONFIG_PATH=root/usr/lib/pkgconfig pkg-config --modversion veer)" = "$(dpkg-deb --field "$package" Version)" ]
    [[ -s root/usr/include/veer/veer.h && $(nm -D root/usr/lib/libveer.so) == *veer_create* ]]
    root/usr/bin/veer reproduce lu --samples 2 --no-sensitivity --out paper
    root/usr/bin/veer report paper
    [ -s paper/report.html ]
}

@test "the man page has every command and option, and groff has no complaint" {
    veer man | sed 's/\\-/-/g' >veer.txt
    for command in $(completes 'veer ' | grep -v '^-'); do
        grep -q "^\.SS veer $command " veer.txt
        for option in $(veer "$command" --help | grep -o '^  --[a-z-]*' | grep -v -- --help); do
            grep -qF -- "\\fB$option" veer.txt
        done
    done
    command -v groff >/dev/null || skip "groff is not installed"
    [ -z "$(veer man | groff -man -ww -z -Tutf8 2>&1)" ]
}

@test "Tab completes commands, options, built-ins, parts and files" {
    touch 'parked here.json'
    [ "$(completes 'veer rep')" = $'report\nreproduce' ]
    [ "$(completes 'veer run --tr')" = --tracker ]
    [ "$(completes 'veer run park' | LC_ALL=C sort)" = $'parked here.json\nparked-cars' ]
    [ "$(completes 'veer run x --model ')" = "$(names models | sort)" ]
    [ "$(completes 'veer run x --config=lu-')" = lu-pfbm ]
    [ "$(completes 'veer compare x --planner pfbm,hp')" = pfbm,hpfsm ]
    [ "$(completes 'veer sweep --force three-lane-f')" = three-lane-follow ]
    [ -z "$(completes 'veer run x --seed ')" ]
    [ -z "$(completes 'veer nothing --')" ]
}

@test "Tab completes keys, and a planner's only from the planner that is named" {
    [ "$(completes "veer run x --set 'ego.target_s")" = ego.target_speed= ]
    [ "$(completes 'veer sweep x --vary obstacles.D.yaw')" = obstacles.D.yaw_rate= ]
    [ "$(completes 'veer run x --planner pfbm --set planner.')" = \
        "$(veer list pfbm --all --format csv | column parameter | sed 's/.*/planner.&=/' | sort)" ]
    [ "$(completes 'veer run x --set planner.' | wc -l)" -gt \
        "$(completes 'veer run x --planner=pfbm --set planner.' | wc -l)" ]
}

@test "completion runs nothing that is typed on the line" {
    # shellcheck disable=SC2016
    completes 'veer $(touch${IFS}ran) --planner `touch${IFS}ran` --set x'
    # shellcheck disable=SC2016
    completes 'veer run --planner $(touch${IFS}ran) --set x'
    [ ! -e ran ]
}

@test "the built-ins, generated scenes and the parts of run.json fit the schemas" {
    mkdir scenario config
    for name in $(names scenarios); do veer list "$name" >"scenario/$name.json"; done
    for name in $(names configs); do veer list "configs/$name" >"config/$name.json"; done
    for family in three-lane crowd; do veer generate "$family" --count 3 --out "$family"; done
    veer run three-lane/*00000.json --config qian --set duration=1 --out car
    veer run tracked-mixed --config zhai --set duration=1 --out tracked
    echo '{"road": {"lanelets": [{"id": 1, "bounds": [[-9, 2, -9, -2], [90, 2, 90, -2]]}]},
        "ego": {"heading": 0}, "duration": 1,
        "goal": {"states": [{"time": [0, 1], "areas": [{"lanelet": 1}]}]},
        "obstacles": [{"recording": [[0, 50, 0, 0, 1], [1, 51, 0, 0, 1]]}]}' >scenario/lanelets.json
    veer run scenario/lanelets.json --out map
    python3 -c '
import json
for run in "car", "tracked", "map":
    for kind in "scenario", "config":
        json.dump(json.load(open(f"{run}/run.json"))[kind], open(f"{kind}/{run}.json", "w"))'
    echo '{"planner": {"name": "exec:./mine.py", "gain": 2}, "tracker": "ideal"}' >config/own.json
    validates scenario scenario/*.json three-lane/*.json crowd/*.json
    validates config config/*.json
}

@test "a typo, a wrong unit, a value out of range and another part's key do not fit" {
    while read -r kind json; do
        echo "$json" >bad.json
        run -3 validates "$kind" bad.json
    done <<'CASES'
scenario {"ego": {"sped": 3}}
scenario {"ego": {"speed": "3 kg"}}
scenario {"ego": {"speed": 300}}
scenario {"ego": {"vehicle": {"kind": "tracked", "max_steer": 0.5}}}
scenario {"ego": {}, "obstacles": [{"x": 1, "y": 1, "events": [{"time": 2}]}]}
config {"planner": "hpfms"}
config {"planner": {"name": "cruise", "max_lat_acel": 2}}
config {"base": "lu", "tracker": {"horizn": 2}}
CASES
    refuses 2 "expected scenario, config or suite" schema scene
}

@test "outcomes and errors have colour on a terminal, and the metric called success has none" {
    local green=$'\e[32m' red=$'\e[31m' off=$'\e[0m'
    on_terminal -- run parked-cars >shown
    [ "$(grep -cF "$green" shown)" = 1 ]
    grep '^outcome' shown | grep -qF "${green}success$off"
    on_terminal -- compare parked-cars --planner hpfsm,cruise | grep -qF "${red}collision$off"
    on_terminal -- run nowhere | grep -qF "${red}veer:$off"
}

@test "there is no colour with NO_COLOR, TERM=dumb, a pipe or a format for programs" {
    {
        on_terminal NO_COLOR=1 -- run parked-cars --require 'success==0'
        on_terminal TERM=dumb -- run parked-cars --require 'success==0'
        on_terminal -- run parked-cars --format csv
        TERM=xterm veer run parked-cars
    } >shown
    [ "$(grep -c "^outcome\|,outcome," shown)" = 4 ]
    run -1 grep -F $'\e' shown
}

@test "the commands of the installation page work" {
    run_page install.md
    [ -s scenario.schema.json ]
}
