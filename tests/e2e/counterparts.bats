#!/usr/bin/env bats
# The counterparts to a paper's figures and tables, in the report of a reproduction.

load common

# paper LIST  Writes mine.json, whose one run cruises at 20 m/s into a parked car.
paper() {
    cat >mine.json <<END
{"format": 1, "runs": {"a": {"scenario": "single-obstacle", "set": {"planner.name": "cruise"}}},
 "claims": [{"id": "hits", "kind": "holds", "figure": "a.collision"}], "counterparts": [$1]}
END
}

@test "every counterpart of the built-in papers finds its runs, files and columns" {
    veer reproduce lu qian bai wevj zhai --samples 0 --out out
    PATH=/nonexistent "$VEER" report out
    page out '"without a counterpart" in text and "real vehicle" in text and "Table 4." in text'
    declared=$(grep -c '"missing":' out/reproduce.json)
    rows=$(sed -n '/<h2[^>]*>Figures and tables without/,$p' out/report.html | grep -c '<tr><td')
    [[ $rows == "$declared" ]]
}

@test "a user's counterpart has its number, its unit and its text, from the folder alone" {
    command -v gnuplot || skip "needs gnuplot"
    # shellcheck disable=SC2016 # The backquotes are a user's text.
    paper '{"number": "Fig. <7>", "caption": "Steady & straight.", "runs": {"a": "A"}, "x": "x",
            "x_label": "`touch made`", "panels": [
              {"value": "x.change / t.change", "label": "\"; `touch made`", "unit": "km/h"}]},
           {"number": "Table 1", "chart": "table", "runs": {"a": "A"},
            "panels": [{"value": "max_speed", "unit": "km/h", "published": [71.5]}]}'
    veer reproduce mine.json --samples 0 --out out
    rm mine.json
    veer report out
    page out '"mine, Fig. <7>. Steady & straight." in text and "(km/h)7271.5" in text'
    [[ $(grep -v '^#' out/figures/*-panels-1.csv | cut -d, -f2 | xargs printf '%.1f\n' | uniq) == 72.0 ]]
    [[ -s $(echo out/figures/*-panels.svg) && ! -e out/figures/made ]]
}

@test "what a file says of its results is left out when --set changes the runs" {
    paper '{"number": "Table 1", "caption": "Speed.", "finding": "It is steady.", "chart": "table",
            "runs": {"a": "A"}, "panels": [{"value": "max_speed"}]}'
    sed -i 's/"a.collision"/"a.success", "cause": "It cannot steer."/' mine.json
    veer reproduce mine.json --samples 0 --out own --report
    page own '"Speed. It is steady." in text and "It cannot steer." in text'
    veer reproduce mine.json --samples 0 --out set --report --set ego.speed=15
    page set '"Speed." in text and "steady" not in text and "cannot steer" not in text'
}

@test "a counterpart that its runs cannot give is listed with the reason" {
    paper '{"number": "Fig. 1", "runs": {"a": "A"}, "panels": [{"value": "sped"}]},
           {"number": "Fig. 2", "runs": {"a": "A"}, "chart": "field"},
           {"number": "Fig. 3", "runs": {"a": "A"}, "panels": [{"value": "y", "where": "t < 0"}]},
           {"number": "Fig. 4", "runs": {"a": "A"}, "panels": [{"words": "speed"}]},
           {"number": "Fig. 5", "runs": {"a": "A"}, "chart": "search", "file": "trajectory.csv"}'
    veer reproduce mine.json --samples 0 --out out --report
    page out '[why for why in argv if why not in text] == []' "did you mean 'speed'" \
        'the run a has no field.csv' "'y' has no value" 'no column of text' 'nothing for this chart'
}

@test "a faulty counterpart is refused with its place" {
    paper '{"number": "Fig. 1", "runs": {"b": "B"}, "chart": "scene"}'
    refuses 2 "counterparts[0].runs: no run is called 'b'" validate mine.json
    paper '{"number": "Fig. 1", "runs": {"a": "A"}, "panels": [{"value": "y +"}]}'
    refuses 2 'counterparts[0].panels[0].value: expected a name' validate mine.json
    paper '{"number": "Fig. 1", "runs": {"a": "A"}, "panels": [{"value": "y", "unit": "ell"}]}'
    refuses 2 'panels[0].unit: expected a unit' validate mine.json
    paper '{"number": "Fig. 1", "runs": {"a": "A"}, "chart": "field", "file": "../x.csv"}'
    refuses 2 'file: expected a file of a run' validate mine.json
    paper '{"number": "Fig. 1", "runs": {"a": "A"}}'
    refuses 2 'panels: expected a list of one or more' validate mine.json
}
