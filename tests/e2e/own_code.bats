#!/usr/bin/env bats
# Labels, served programs, trackers, commands, parameters, and failures that say why.
# shellcheck disable=SC2016  # the programs under test are shell text

load common

SHORT=(single-obstacle --set duration=0.3 --tracker pure-pursuit)

# Every column from the outcome on, but for the run's number.
metrics_of_rows() {
    python3 -c '
import csv, sys
for row in csv.DictReader(open(sys.argv[1])):
    print([row[key] for key in list(row)[6:] if key != "run"])' "$1"
}

# served [CODE]  Writes a shell program that notes its start, and runs CODE on each mission.
served() {
    cat >served.sh <<END
echo started >>starts
while read -r line; do
    case \$line in
    *'"version"'*) printf '%s\n' "\$line" >mission; ${1:-:} ;;
    *) printf '%s\n' "\$line" >seen; echo '{"command": {"accel": 0, "steer": 0, "yaw_rate": 0}}' ;;
    esac
done
END
}

@test "a planner gives the same metrics as a library, by exec: and by serve:" {
    build_plugin mine.so "$ROOT/examples/planner.c"
    ln -s "$ROOT/examples/planner.py" .
    veer sweep parked-cars --planner './mine.so,exec:python3 planner.py,serve:python3 planner.py' \
        --vary planner.change_time=3,3.5 --set sim.position_noise=0.01 --jobs 1 --keep all --out out
    veer run out/runs/000002/run.json --planner ./mine.so --out again
    cmp again/trajectory.csv out/runs/000002/trajectory.csv
    [[ $(column outcome out/results.csv | sort -u) == success ]]
    [[ $(metrics_of_rows out/results.csv | uniq -c | awk '{ print $1 }' | xargs) == '3 3' ]]
}

@test "a tracker gives the same metrics in all three ways, and stays near the plan" {
    build_plugin mine.so "$ROOT/examples/tracker.c"
    ln -s "$ROOT/examples/tracker.py" .
    veer compare single-obstacle --planner hpfsm --out out --require success==1 \
        --tracker 'A=./mine.so,B=exec:python3 tracker.py,C=serve:python3 tracker.py' \
        --require 'max_lateral_error<0.3'
    [[ $(column tracker out/results.csv | xargs) == 'A B C' ]]
    [[ $(metrics_of_rows out/results.csv | uniq | wc -l) == 1 ]]
    refuses 2 'only --tracker' run out/runs/000000/run.json
    veer run out --row 0 --tracker ./mine.so --out again
    cmp again/metrics.csv out/runs/000000/metrics.csv
    veer score again/run.json again/trajectory.csv --require success==1
}

@test "a tracker is sent the plan only when it has changed, and its failure ends the run" {
    veer run single-obstacle --planner cruise --set duration=0.5 --require outcome==timeout \
        --tracker 'exec:tee said | while read -r l; do case $l in *version*) ;; *) echo "{\"accel\": 0, \"steer\": 0}";; esac; done'
    [[ $(grep -c '"ego"' said) == 10 && $(sed -n 2p said) == *'"plan"'* && $(sed -n 3p said) != *'"plan"'* ]]
    refuses 0 'no command at 0 s: the command'"'"'s steer is NaN or missing' run single-obstacle \
        --tracker 'exec:echo "{\"accel\": 0}"; cat >/dev/null' --require outcome==error
}

@test "a planner's command moves the vehicle as it says" {
    veer run single-obstacle --set duration=2 --set ego.speed=10 --model kinematic --out out \
        --planner 'exec:read -r m; while read -r o; do echo "{\"command\": {\"accel\": -2, \"steer\": 0}}"; done'
    near "$(column speed out/trajectory.csv | tail -1)" 6 0.1
}

@test "a label names the part in tables and files, and a run repeats under it" {
    served
    veer compare "${SHORT[@]}" --planner 'w/o k=3=serve:sh served.sh,Theirs=cruise' --baseline Theirs \
        --model 'Bike=kinematic' --out out >table
    grep 'w/o k=3 reduction' table
    [[ $(column planner out/results.csv) == $'w/o k=3\nTheirs' ]]
    [[ $(column model out/timing.csv | sort -u) == Bike ]]
    [[ $(column stack out/summary.csv | uniq) == $'w/o k=3\nTheirs' ]]
    veer run out/runs/000001/run.json --out theirs
    cmp theirs/metrics.csv out/runs/000001/metrics.csv
    veer run out/runs/000000/run.json --planner 'serve:sh served.sh' --out ours
    cmp ours/metrics.csv out/runs/000000/metrics.csv
    [[ $(veer run theirs/run.json --planner pfbm --format csv | column planner) == pfbm ]]
    refuses 2 "are called 'A'" compare "${SHORT[@]}" --planner A=cruise,A=pfbm
}

@test "an equals sign in a command or a path makes no label" {
    served
    mkdir rate=1
    build_plugin rate=1/mine.so "$ROOT/examples/planner.c"
    veer sweep "${SHORT[@]}" --planner 'exec:A=1 sh served.sh,rate=1/mine.so' --out out
    [[ $(column planner out/results.csv) == $'exec:A=1 sh served.sh\nrate=1/mine.so' ]]
}

@test "trackers and models are compared in every combination" {
    veer sweep single-obstacle --set duration=1 --planner cruise --tracker pure-pursuit,ltv-mpc \
        --model kinematic,3dof --baseline ltv-mpc/3dof --out out
    [[ $(column stack out/summary.csv | uniq | xargs) == 'pure-pursuit/kinematic pure-pursuit/3dof ltv-mpc/kinematic ltv-mpc/3dof' ]]
    [[ $(veer run out --row 2 --format csv | cut -d, -f3-5 | tail -1) == cruise,ltv-mpc,kinematic ]]
    refuses 2 'give one of the two' sweep single-obstacle --tracker ideal,ltv-mpc --set tracker=ideal
}

@test "--allow-code admits the code of the configuration named, and of no other file" {
    served
    echo '{"planner": {"name": "serve:sh served.sh", "label": "Ours"}}' >ours.json
    refuses 2 '--allow-code' sweep "${SHORT[@]}" --config ours.json
    [[ ! -e starts ]]
    veer sweep "${SHORT[@]}" --config ours.json --allow-code --keep all --out out
    [[ $(column planner out/results.csv) == Ours ]]
    veer validate ours.json --allow-code
    veer run out/runs/000000/run.json --allow-code --require outcome==timeout
    rm starts
    refuses 2 'only --planner' run out --row 0 --allow-code
    refuses 2 'only --planner' sweep out/runs/000000/run.json --allow-code
    [[ ! -e starts ]]
}

@test "a served program starts once for each job, also over the generations of a search" {
    served
    veer sweep "${SHORT[@]}" --planner 'serve:sh served.sh' --seeds 12 --jobs 2 --require outcome==timeout
    holds "$(wc -l <starts) <= 2"
    rm starts
    veer tune "${SHORT[@]}" --planner 'serve:sh served.sh' --sample planner.gain=0:1 --minimize max_jerk \
        --require outcome==timeout --budget 30 --jobs 1
    [[ $(wc -l <starts) == 1 ]]
}

@test "a served program that dies costs one run, which is kept with its last words" {
    served 'case $line in *\"seed\":2,*) echo "out of luck" >&2; exit 3;; esac'
    veer sweep single-obstacle --set goal.x=3 --planner 'serve:sh served.sh' --seeds 5 --jobs 1 \
        --keep failures --out out 2>said
    [[ $(column outcome out/results.csv | xargs) == 'success success error success success' ]]
    column reason out/results.csv | grep 'exited with status 3; it last said: out of luck'
    [[ $(wc -l <starts) == 2 && $(ls out/runs) == 000002 ]]
    [[ $(<out/runs/000002/program_stderr.txt) == 'out of luck' ]]
    grep -x 'out of luck' said
}

@test "a served program that is out of step does not spoil the next run" {
    served 'case $line in *\"seed\":0,*) echo debugging;; esac'
    veer sweep "${SHORT[@]}" --planner 'serve:sh served.sh' --seeds 2 --jobs 1 --out out
    [[ $(column outcome out/results.csv | xargs) == 'error timeout' && $(wc -l <starts) == 2 ]]
}

@test "start-up has a limit of its own" {
    served
    refuses 0 'nor in the 0.02 s for its start; flush each line, or raise planner.start_timeout' run "${SHORT[@]}" \
        --planner 'serve:cat >/dev/null' --set planner.timeout=0.01 --set planner.start_timeout=0.02
    veer run single-obstacle --set duration=0.1 --planner 'serve:sleep 0.1; sh served.sh' \
        --set planner.timeout=0.01 --require outcome==timeout
    veer run single-obstacle --set duration=0.1 --planner 'exec:sleep 0.3; sh served.sh' \
        --set planner.timeout=0.25 --require outcome==timeout
}

@test "a program that never answers is waited for twice" {
    silent=(sweep "${SHORT[@]}" --seeds 4 --jobs 1 --set planner.timeout=0.01)
    refuses 2 'has never answered' "${silent[@]}" --planner 'serve:cat >/dev/null' --set planner.start_timeout=0.02
    veer "${silent[@]}" --planner 'exec:cat >/dev/null' --out out
    [[ $(column reason out/results.csv | sed 's/.*planner\.//' | xargs) == 'start_timeout start_timeout timeout timeout' ]]
}

@test "a busy program and its children end when veer is killed" {
    mkfifo held
    "$VEER" run "${SHORT[@]}" --planner 'serve:exec 3>held; read -r m; echo busy >&3; sleep 30 & wait' 3>&- &
    {
        read -r _
        kill -KILL $!
        timeout 10 cat
    } <held
}

@test "a label may hold a comma within quotes, or start with a bracket" {
    veer sweep "${SHORT[@]}" --planner '"k=1, fast"=cruise,[12]=pfbm' --require outcome==timeout --out out
    [[ $(column planner out/results.csv) == $'k=1, fast\n[12]' ]]
    [[ $(veer run out --row 0 --format csv | column planner) == 'k=1, fast' ]]
    refuses 2 'is not UTF-8' run "${SHORT[@]}" --planner $'\xff=cruise'
}

@test "text reaches a program as it was typed, and a changed checkpoint stops a resume" {
    served
    echo 1 >weights.pt
    sweep=(sweep "${SHORT[@]}" --planner 'serve:sh served.sh' --set planner.checkpoint=weights.pt
        --set 'planner.note=a "b" \ é' --set planner.gain=2 --set planner.id=text:007
        --set planner.debug=false --keep all --out out)
    veer "${sweep[@]}"
    python3 -c '
import json
wanted = {"gain": 2, "checkpoint": "weights.pt", "note": "a \"b\" \\ é"}
assert json.load(open("mission"))["params"] == dict(wanted, id="007", debug=False)
assert wanted.items() <= json.load(open("out/runs/000000/run.json"))["config"]["planner"].items()'
    echo 2 >weights.pt
    refuses 2 'has changed: weights.pt' "${sweep[@]}" --resume
}

@test "a number under the name label stays the planner's own parameter, and a label may be digits" {
    served
    veer run "${SHORT[@]}" --planner 'serve:sh served.sh' --set planner.label=3 --out own
    grep -Eq '"params": ?\{"label": ?3\}' mission
    [[ $(column planner own/metrics.csv) == 'serve:sh served.sh' ]]
    veer run "${SHORT[@]}" --planner '2024=serve:sh served.sh' --out digits
    grep -Eq '"params": ?\{\}' mission
    veer run digits/run.json --allow-code --out again
    [[ $(column planner again/metrics.csv) == 2024 ]]
}

@test "a mistyped parameter is refused by a planner that declares its own" {
    build_plugin mine.so "$ROOT/examples/planner.c"
    served
    for planner in ./mine.so "serve:echo '{\"declare\": [\"change_time\"]}'; sh served.sh"; do
        for command in run sweep; do
            refuses 2 "did you mean 'change_time'" "$command" "${SHORT[@]}" --planner "$planner" \
                --set planner.chnge_time=2
        done
        refuses 2 'unknown key' sweep "${SHORT[@]}" --planner "$planner,cruise" --set planner.filter_time=1
        rm -rf out
        veer sweep "${SHORT[@]}" --planner "$planner,frenet" --set planner.filter_time=1 --keep all --out out
        veer run out --row 0 --planner "$planner" --require outcome==timeout
        veer run out/runs/000000/run.json --planner "$planner" --require outcome==timeout
    done
    two=(sweep "${SHORT[@]}" --planner "$planner" --planner "${planner/change_time/gain}")
    veer "${two[@]}" --set planner.gain=1 --require outcome==timeout
    refuses 2 'unknown key' "${two[@]}" --set planner.gian=1
    refuses 2 'from 0.1 to 60' run "${SHORT[@]}" --planner ./mine.so --set planner.change_time=0
}

@test "lanelets, goal states and forecasts are those of the file, and only the goal comes unasked" {
    served
    veer run "$ROOT/tests/e2e/two-lanes.xml" --set duration=0.1 --planner 'exec:sh served.sh'
    [[ $(<mission) != *'"lanelets"'* && $(<mission) == *time_min* ]]
    veer run "$ROOT/tests/e2e/two-lanes.xml" --set duration=0.1 --planner 'exec:sh served.sh' \
        --set planner.send_lanelets=true
    mv mission map
    veer run overtake-platoon --set duration=0.1 --planner 'exec:sh served.sh'
    [[ $(<seen) != *forecasts* ]]
    veer run overtake-platoon --set duration=0.1 --planner 'exec:sh served.sh' --set planner.send_forecast=2
    python3 - "$ROOT/tests/e2e/two-lanes.xml" <<'PY'
import json, math, sys, xml.etree.ElementTree as tree
root, mission, seen = tree.parse(sys.argv[1]), json.load(open("map")), json.load(open("seen"))
assert len(mission["lanelets"]) == len(root.findall("lanelet")) > 0
for given, sent in zip(root.findall("lanelet"), mission["lanelets"]):
    assert sent["id"] == given.get("id")
    assert sent["left"] == [[float(p.findtext(k)) for k in "xy"] for p in given.findall("leftBound/point")]
    left = given.find("adjacentLeft")
    assert sent["left_neighbor"] == (None if left is None else left.get("ref"))
step = float(root.getroot().get("timeStepSize"))
last = float(root.findtext("planningProblem/goalState/time/intervalEnd"))
assert math.isclose(mission["goal_states"][0]["time_max"], last * step)
assert seen["obstacles"]
for other in seen["obstacles"]:
    future = other["forecasts"][0]
    assert [state["t"] for state in future] == [0, 0.5, 1, 1.5, 2]
    moved = math.dist((other["x"], other["y"]), (future[-1]["x"], future[-1]["y"]))
    assert abs(moved - 2 * other["speed"]) < 0.01
PY
}

@test "forecasts follow the prediction's parameters, whose names are free without forecasts" {
    served
    drifting=(run "${SHORT[@]}" --planner 'exec:sh served.sh' --require outcome==timeout
        --set 'obstacles=[{"x": 50, "y": 5, "speed": 1}]')
    moved() {
        veer "${drifting[@]}" --set planner.send_forecast=2 "$@" >/dev/null
        python3 -c 'import json; f = json.load(open("seen"))["obstacles"][0]["forecasts"][0]; print(round(f[-1]["x"] - f[0]["x"]))'
    }
    [[ $(moved) == 2 && $(moved --set 'planner.standing_speed=5 km/h') == 0 ]]
    refuses 2 "is the prediction's" "${drifting[@]}" --set planner.send_forecast=2 --set planner.standing_speed=9
    veer "${drifting[@]}" --set planner.standing_speed=9
}

@test "NaN is named, from a program and from a library" {
    echo '{"points": [{"t": 0, "x": 0, "y": 0}, {"t": 1, "x": 5, "y": NaN}]}' >answer
    refuses 0 '"y" is NaN, in point 1' run "${SHORT[@]}" --planner 'exec:cat answer; cat >/dev/null'
    sed 's/(VeerPoint){t, s,/(VeerPoint){t, NAN,/' "$ROOT/examples/planner.c" >nan.c
    build_plugin nan.so nan.c
    refuses 0 'its s is NaN' run "${SHORT[@]}" --planner ./nan.so
}

@test "a crash in a library names the scenario and the row" {
    sed 's/State \*state = self;/& if (mission->seed == 2 \&\& seen->time > 0.15) abort();/' \
        "$ROOT/examples/planner.c" >crash.c
    build_plugin crash.so crash.c
    ulimit -c 0
    run ! veer sweep "${SHORT[@]}" --planner ./crash.so --seeds 4 --jobs 2
    [[ $output == *'./crash.so crashed with SIGABRT in its plan at 0.2 s of single-obstacle, in row 2'* ]]
    sed -i 's/abort()/exit(0)/' crash.c
    build_plugin crash.so crash.c
    refuses 3 'called exit in its plan' run "${SHORT[@]}" --planner ./crash.so --seed 2
}

@test "planning time is shown on request and can be required, and stays out of the results" {
    sweep=(sweep "${SHORT[@]}" --planner 'cruise,pfbm' --vary 'ego.speed=10,11,12')
    veer "${sweep[@]}" --out plain >plain.txt
    veer "${sweep[@]}" --out timed --timing --require 'max_plan_us<=100s' --format csv >timed.csv
    cmp plain/results.csv timed/results.csv
    cmp plain/summary.csv timed/summary.csv
    run ! grep -i 'planning time' plain.txt
    python3 -c '
import csv, statistics
rows = [row for row in csv.DictReader(open("timed/timing.csv")) if row["planner"] == "pfbm"]
shown = {row["metric"]: row["median"] for row in csv.DictReader(open("timed.csv")) if row["stack"] == "pfbm"}
assert float(shown["median_plan_us"]) == statistics.median(float(row["median_plan_us"]) for row in rows)
assert float(shown["max_plan_us"]) == max(float(row["max_plan_us"]) for row in rows)'
    veer compare "${SHORT[@]}" --planner cruise,pfbm --timing | grep 'worst (ms)'
    refuses 1 'median_plan_us<0 is not met' run "${SHORT[@]}" --require 'median_plan_us<0'
    refuses 1 'max_plan_us<0 is not met' "${sweep[@]}" --require 'max_plan_us<0'
    refuses 2 'is read from the clock' check plain/results.csv --require 'max_plan_us<1'
}

@test "the manual's page on trackers works" {
    ln -s "$ROOT/include" include
    run_page own-tracker.md
}
