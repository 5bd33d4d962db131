#!/usr/bin/env bats
# Results on public benchmarks, and solutions before a checker that is not veer's.

load common

check_solution() {
    python3 "$AUDIT/check_solution.py" "$@"
}

# The floor leaves two files for another machine's rounding. Raise it when the count rises.
@test "the commonroad configuration has valid solutions to at least 117 of 132 public files" {
    unpack_data commonroad.tar.xz
    veer sweep commonroad --config commonroad --problem all --out out
    [[ $(column commonroad_valid out/results.csv | wc -l) == 132 ]]
    holds "$(column commonroad_valid out/results.csv | grep -c 1) >= 117"
}

@test "frenet reaches the goal in at least 117 of the same files" {
    unpack_data commonroad.tar.xz
    veer sweep commonroad --planner frenet --out out
    holds "$(column success out/results.csv | grep -c 1) >= 117"
}

@test "the CommonRoad table sets every third map aside, and names no failure of those" {
    mkdir files
    for map in C-ZAM_A-1 ZAM_A-2 ZAM_B-1 ZAM_C-1; do
        sed '/<planningProblem id="11">/,/<\/planningProblem>/d' "$BATS_TEST_DIRNAME/two-lanes.xml" >"files/$map.xml"
    done
    # No car gets to the goal in a tenth of a second.
    sed -i 's|>30</intervalStart><intervalEnd>31<|>1</intervalStart><intervalEnd>1<|' files/ZAM_[BC]*
    "$BATS_TEST_DIRNAME/../../scripts/commonroad-table.sh" commonroad files >table
    grep -q '^| .commonroad. | developed on | 3 | 2 (66.7%) |' table
    grep -q '^| .commonroad. | set aside | 1 | 0 (0.0%) |' table
    grep -q '^- ZAM_B-1: commonroad goal' table
    run -1 grep ZAM_C table
}

@test "the independent checker accepts a lane change, but not with one state moved" {
    sed '/<planningProblem id="11">/,/<\/planningProblem>/d' "$BATS_TEST_DIRNAME/two-lanes.xml" >scene.xml
    veer run scene.xml --model kinematic --require success==1 --out out
    check_solution scene.xml out/solution.xml
    python3 - <<'PY'
import xml.etree.ElementTree as tree
solution = tree.parse("out/solution.xml")
x = solution.findall(".//x")[10]
x.text = str(float(x.text) + 0.5)
solution.write("moved.xml")
PY
    run -1 check_solution scene.xml moved.xml
    [[ $output == infeasible ]]
}

@test "the audit finds a clearance that the footprints do not give" {
    veer run parked-cars --out out
    audit out
    clearance=$(column min_clearance out/metrics.csv)
    sed -i "s/,$clearance,/,9,/" out/metrics.csv
    run -1 audit out
    [[ $output == *'min_clearance is 9, but'* ]]
}

# docs/openscenario.md gives the cause of each of the three differences.
@test "others move as in the reference traces of the ALKS and NCAP suites, and first contact comes as there" {
    unpack_data openscenario.tar.xz
    python3 "$AUDIT/compare_traces.py" "$VEER" openscenario >found
    [[ $(grep -c 'CPRA.* refused .*reversing is not supported' found) == 2 ]]
    [[ $(awk '$2 != "refused" && $3 > -0.175 && $3 < 0.175' found | wc -l) == 36 ]]
    [[ $(awk '$2 != "refused" && $2 < 0.3' found | wc -l) == 33 ]]
    holds "$(awk '/CCFhol/ { print $2 }' found) < 0.8"
    # The trace's parked cars lack the file's <Orientation>.
    find openscenario/traces -name '*.csv' ! -name '*CBFA*' -delete
    find openscenario -name '*CBFA*.xosc' -exec sed -i '/<Orientation h="3.14159"/d' {} +
    [[ $(python3 "$AUDIT/compare_traces.py" "$VEER" openscenario | awk '$2 < 0.3' | wc -l) == 2 ]]
}
