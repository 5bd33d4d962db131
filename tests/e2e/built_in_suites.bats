#!/usr/bin/env bats
# What the manual promises of the built-in suites' scenes.

load common

@test "a vehicle that ignores the others fails every scene" {
    veer benchmark crossing traffic handling meetings clutter --planner cruise --out out
    [[ $(column success out/results.csv | sort -u) == 0 ]]
    [[ $(column outcome out/results.csv | grep -c collision) -gt 350 ]]
}

# Judged against its own, changed target speed, cruise loses no progress for being slow. The median
# planner scores over 70 on both suites.
@test "no steady speed from 40% to 120% of the target scores well on crossing or meetings" {
    for limit in crossing:66 meetings:40; do
        veer list "${limit%:*}" | python3 -c '
import json, sys
suite = json.load(sys.stdin)
for test in suite["tests"]:
    test.pop("unsolved", None)
    test["parameters"]["steady"] = "0.4:1.25:0.1"
    test["set"] = {"ego.target_speed": "=steady * speed"}
print(json.dumps(suite))' >steady.json
        veer benchmark steady.json --planner cruise --out out --force
        column score out/results.csv | awk -v limit="${limit#*:}" '
            { sum[NR % 9] += $1 }
            END { for (i in sum) if (sum[i] / (NR / 9) > limit) exit 1; exit NR < 900 || NR % 9 }'
    done
}

@test "a case of clutter has a witness, and a fault in it names the key" {
    suite() { echo "{\"tests\": [{\"name\": \"t\", \"family\": \"clutter\", \"case\": $1}]}" >mine.json; }
    suite '{"layout": "doorways", "passage_widths": 2.5}'
    veer benchmark mine.json --planner mppi --require success==1 --out out
    [[ $(column witness out/scenes.csv) == 1 ]]
    grep -q 'narrowest passage is 1.075 m' out/sweep.json
    suite '{"passage_widths": 1}'
    refuses 2 case.passage_widths validate mine.json
}

@test "the fixed path passes every course that claims it as a witness" {
    veer list handling | python3 -c '
import json, sys
suite = json.load(sys.stdin)
test = suite["tests"][0]
test["where"] = test["witness"]
del test["unsolved"]
print(json.dumps({**suite, "tests": [test]}))' >witnessed.json
    veer benchmark witnessed.json --planner "exec:python3 $ROOT/examples/iso_path.py" --require success==1 --out out
    [[ $(column success out/results.csv | grep -c 1) == 12 ]]
}

@test "a user's planner is shown a hidden child only once it steps out, and late" {
    cat >scene.json <<'END'
{"duration": 3, "ego": {"speed": 0, "target_speed": 0},
 "obstacles": [{"x": 20, "y": 0.05, "radius": 0.2, "heading": "90 deg", "speed": 1},
               {"x": 10.5, "y": 0, "length": 1, "width": 2}]}
END
    cat >planner.py <<'END'
import json, sys
input()
for line in sys.stdin:
    seen = json.loads(line)
    for child in seen["obstacles"][:-1]:
        print(f"{seen['time']:.1f} {child['y']:.2f} {child['age']:.1f}", file=open("log", "a"))
    print('{"no_plan": "watching"}', flush=True)
END
    veer run scene.json --planner 'exec:python3 planner.py' --set sim.occlusion=true --set sim.sensor_delay=0.5
    [[ $(head -n 1 log) == "2.3 1.85 0.5" ]]
}
