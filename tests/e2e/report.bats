#!/usr/bin/env bats
# veer report and --report. tests/browser works the page itself.

load common

NAME=$'=a"b\'c`d`\n</script><script>x_1 5% 道路 |&'

without_gnuplot() {
    PATH=/nonexistent "$VEER" "$@"
}

# named NAME  Writes a scene in which `cruise` hits an obstacle, and a configuration, all so named.
named() {
    python3 -c '
import json, sys
name = sys.argv[1]
json.dump({"name": name, "description": name, "duration": 6, "road": {"right_edge": -1.75},
           "ego": {"x": 0, "y": 0, "speed": 10, "vehicle": {"kind": "car", "length": 4}},
           "obstacles": [{"id": name, "x": 34, "y": 0, "length": 4}]}, open("scene.json", "w"))
json.dump({"name": name, "planner": {"name": "cruise"}}, open("config.json", "w"))' "$1"
}

@test "a run's report has its metrics, its version, a replay and a command that repeats it" {
    veer run parked-cars --config lu --out "it's here"
    veer report "it's here"
    page "it's here" "'max_lat_accel' in text and '$(veer --version)' in text and len(replays) == 1"
    eval "$(page "it's here" 'code[0]') --out again"
    cmp "it's here/trajectory.csv" again/trajectory.csv
    grep -q "Content-Security-Policy\" content=\"default-src 'none'" "it's here/report.html"
}

@test "a report has the same bytes each time, and the same with --report" {
    veer compare single-obstacle --planner hpfsm,pfbm --out out --report
    mv out/report.html first.html
    veer report out
    cmp first.html out/report.html
}

@test "a comparison has a replay a scene, and a planner keeps its colour" {
    without_gnuplot compare parked-cars single-obstacle --planner hpfsm,pfbm --baseline pfbm \
        --out out --report
    page out '[[run["label"] for run in r["runs"]] for r in replays] == [["hpfsm", "pfbm"]] * 2'
    page out 'len({(run["label"], run["colour"]) for r in replays for run in r["runs"]}) == 2'
    page out '"hpfsm reduction %" in text and code[0].startswith("veer compare parked-cars")'
}

@test "without gnuplot the tables and the replay still come, with how to get the rest" {
    without_gnuplot run parked-cars --out out --report 2>said
    grep -q 'install gnuplot' said
    page out '"table" in tags and "img" not in tags and len(replays) == 1'
    page out '"apt install gnuplot-nox" in code'
}

@test "the contact is where the bumpers meet" {
    named wall
    without_gnuplot run scene.json --config config.json --out out --report
    page out 'replays[0]["runs"][0]["contact"] == {"obstacle": 0, "x": 32, "y": 0}'
}

@test "a run of a planner that this veer lacks is reported" {
    veer run parked-cars --planner pfbm --out out
    sed -i 's/pfbm/my-own/' out/run.json out/metrics.csv
    without_gnuplot report out
    page out 'replays[0]["runs"][0]["label"] == "my-own"'
}

@test "files that a spreadsheet saved give the same replay" {
    without_gnuplot run parked-cars --config lu --out out --report
    before=$(page out replays)
    sed -i 's/,/;/g; s/\./,/g; s/$/\r/' out/{trajectory,obstacles,plans,metrics}.csv
    without_gnuplot report out
    [[ $(page out replays) == "$before" ]]
}

@test "a scored trajectory gets its metrics" {
    veer run parked-cars --out driven
    veer score parked-cars driven/trajectory.csv --out out
    veer report out
    page out '"min_clearance" in text and not replays'
}

@test "a thousand circling obstacles stay under 100 kB, and the nearest are kept" {
    python3 -c '
import json
json.dump({"duration": 4, "ego": {"x": 0, "y": 0, "speed": 5}, "goal": {"x": 900, "y": 0, "radius": 1},
           "obstacles": [{"x": 0, "y": 3020 - 3 * i, "speed": 5, "yaw_rate": 1} for i in range(1000)]},
          open("crowd.json", "w"))'
    without_gnuplot run crowd.json --planner cruise --out out --report
    page out 'sizes[0] < 100000'
    page out '[(r["obstacles"][0][3], len(r["obstacles"]) + r["omitted"])
               for r in replays[0]["runs"]] == [("1000", 1000)]'
}

@test "a comparison whose runs were not kept is reported as a sweep" {
    without_gnuplot compare single-obstacle --planner cruise,pfbm --keep none --out out --report
    page out '"Ranking" in text and not replays'
}

@test "merge and reproduce take --report, and a dry run writes none" {
    without_gnuplot sweep single-obstacle --seeds 2 --out dry --dry-run --report
    [[ ! -e dry ]]
    for shard in 0 1; do
        veer sweep single-obstacle --seeds 2 --shard $shard/2 --out shard-$shard
    done
    without_gnuplot merge shard-0 shard-1 --out merged --report
    page merged '"Ranking" in text and code[0].startswith("veer sweep single-obstacle")'
    without_gnuplot reproduce lu --samples 0 --out lu --report
    page lu 'code[0].startswith("veer reproduce lu") and len(replays) > 0'
}

@test "a failed requirement still gets its report, and its exit status" {
    refuses 1 'is not met' run parked-cars --planner cruise --require 'success==1' --out out --report
    page out '"collision" in text'
}

@test "--report needs --out, before any work is done" {
    refuses 2 'add --out DIR' run parked-cars --report
    refuses 2 'add --out DIR' compare parked-cars --planner hpfsm,pfbm --report
    refuses 2 'add --out DIR' sweep parked-cars --report
    refuses 2 'add --out DIR' merge shard --report
    refuses 2 'add --out DIR' reproduce --report
}

@test "a folder that is wrong or damaged is refused, and no page is left" {
    mkdir empty
    refuses 2 'absent: no such folder' report absent
    refuses 2 'empty: holds no results' report empty
    veer run parked-cars --out out
    refuses 2 'is a file' report out/run.json
    refuses 2 'expected png, pdf' report out --images gif
    sed -i '$d' out/obstacles.csv
    refuses 2 'obstacles.csv: expected every obstacle' report out
    sed -i '3s/^[^,]*/soon/' out/trajectory.csv
    refuses 2 'trajectory.csv: row 2: t: expected a number' report out
    [[ ! -e out/report.html ]]
}

@test "names are text in the page" {
    named plain
    veer compare scene.json --config config.json --config lu --out plain --report
    named "$NAME"
    veer compare scene.json --config config.json --config lu --out out --report
    [[ $(page out tags) == "$(page plain tags)" ]]
    page out 'text.count(argv[0]) >= 4' "$NAME"
    page out '[replays[0]["runs"][0]["label"], replays[0]["runs"][0]["obstacles"][0][3]] == argv * 2' "$NAME"
}

@test "names are text in Markdown, LaTeX and JUnit" {
    named "$NAME"
    veer run scene.json --config config.json --format markdown --out out >table.md
    grep -qxF -f - table.md <<'END'
| scenario | =a"b'c\`d\` &lt;/script&gt;&lt;script&gt;x_1 5% 道路 \|&amp; |  |
END
    veer run scene.json --config config.json --format latex >table.tex
    grep -qF -f - table.tex <<'END'
\textasciigrave{} \textless{}/script\textgreater{}\textless{}script\textgreater{}x\_1 5\% 道路 \textbar{}\& &
END
    refuses 1 '' check out --require 'success==1' --junit junit.xml
    python3 -c '
import sys, xml.etree.ElementTree as tree
case = tree.parse("junit.xml").find(".//testcase")
assert sys.argv[1] in " ".join(case.attrib.values()), case.attrib' "$NAME"
}

@test "a name that starts as a formula is none in any CSV file" {
    named "$NAME"
    for name in +1+1 -1+1 '@SUM(A1)'; do
        echo "{\"name\": \"$name\", \"planner\": {\"name\": \"cruise\"}}" >"c${name:0:1}.json"
    done
    veer compare scene.json --config config.json --config c+.json --config c-.json --config c@.json \
        --baseline +1+1 --format csv --out out --report >printed.csv
    python3 -c '
import csv, glob, re
cells = [cell for path in glob.glob("**/*.csv", recursive=True)
         for row in csv.reader(open(path, newline="", encoding="utf-8")) for cell in row]
assert {cell[1] for cell in cells if cell.startswith("\x27")} == set("-+=@")
for cell in cells:
    if re.match(r"\s*[-+=@]", cell):
        float(cell)'
    page out '[run["label"] for run in replays[0]["runs"]] == argv' "$NAME" +1+1 -1+1 '@SUM(A1)'
}

@test "the manual's examples run" {
    run_page reports.md
    [[ -s out/parked/report.html && -s out/platoon/report.html ]]
}

@test "the figure of astar-apf's decision shows the run's own threshold" {
    veer run three-lane-overtake --config qian --set planner.fuzzy_threshold=0.35 --out out --report
    page out "'fuzzy index is above 0.35' in text"
}

@test "a replay shows a recorded obstacle only while it is there" {
    echo '{"duration": 4, "road": {"lanes": 2}, "ego": {"y": -1.75, "speed": 10}, "obstacles": [
        {"id": "gone", "recording": [[0, 30, 1.75, 0], [1, 40, 1.75, 0]]},
        {"id": "never", "recording": [[8, 30, 1.75, 0], [9, 40, 1.75, 0]]},
        {"id": "parked", "x": 90, "y": 1.75},
        {"id": "late", "recording": [[2, 32, -1.75, 0], [4, 32, -1.75, 0]]}]}' >scene.json
    veer run scene.json --planner cruise --out o --report || true
    python3 - <<'END'
import json, re
text = open("o/report.html").read()
run = json.JSONDecoder().raw_decode(text, re.search(r'\{"label":', text).start())[0]
spans = {o[3]: (o[4][0], sum(o[4][::4])) for o in run["obstacles"]}
end = sum(run["ego"][::5])
assert spans == {"gone": (0, 1000), "parked": (0, end), "late": (2000, end)}, spans
assert run["omitted"] == 0 and run["contact"]["obstacle"] == 3 and run["contact"]["x"] == 29.75
END
}
