#!/usr/bin/env bats

load common

LANES=$BATS_TEST_DIRNAME/two-lanes.xml

# one_problem [SED-SCRIPT]  Writes the sample without its second problem to one.xml.
one_problem() {
    sed "/<planningProblem id=\"11\">/,/<\/planningProblem>/d; ${1:-}" "$LANES" >one.xml
}

# verdict FILE OPTION...  Prints commonroad_valid and commonroad_fault.
verdict() {
    veer run "$@" --format csv >row.csv 2>said.txt
    echo "$(column commonroad_valid row.csv)$(column commonroad_fault row.csv)"
}

@test "the verdict on close calls is the independent checker's" {
    python3 "$AUDIT/compare_verdicts.py" "$VEER" 1 40
}

@test "nuplan_comfortable is what SciPy's filters give" {
    python3 "$AUDIT/nuplan_comfort.py" "$VEER" 1 80
}

@test "a solution names the model that was driven" {
    one_problem
    for pair in 3dof:ST kinematic:KS; do
        [[ $(verdict one.xml --model "${pair%:*}" --out out) == 1 ]]
        grep -q "\"${pair#*:}2:SM1:" out/solution.xml
        python3 "$AUDIT/check_solution.py" one.xml out/solution.xml
    done
    [[ $(verdict parked-cars) == "" ]]
}

@test "a changed problem has no valid solution, also when its run.json is repeated" {
    one_problem
    for change in ego.speed=11 'obstacles=[]' ego.vehicle.width=1.2 'goal.states.0.time=[5,6]'; do
        [[ $(verdict one.xml --set "$change" --out out) == 0changed ]]
        grep -q "no solution can be valid" said.txt
        [[ $(verdict out/run.json) == 0changed ]]
    done
    [[ $(verdict one.xml --set ego.target_speed=11 --set ego.vehicle.max_accel=2 --out out) == 1 ]]
    [[ $(verdict out/run.json) == 1 ]]
    [[ $(verdict out/run.json --set ego.y=2.01) == 0changed ]]
}

@test "a file with two problems is solved by --problem all" {
    [[ $(verdict "$LANES") == 0missing_problem ]]
    grep -q -- "--problem all" said.txt
    [[ $(verdict "$LANES" --problem all --out first) == 1 ]]
    python3 "$AUDIT/check_solution.py" "$LANES" first/solution.xml
    grep -qF '"[ST2,ST2]:[SM1,SM1]:' first/solution.xml
    [[ $(verdict first/run.json --out second) == 1 ]]
    diff -r -x timing.csv first second
    sed 's|<x>50</x><y>2</y>|<x>50</x><y>0.7</y>|' "$LANES" >edge.xml
    [[ $(verdict edge.xml --problem all) == 0off_road ]]
    [[ $(column reason row.csv) == *"in problem 11"* ]]
}

@test "falsify keeps an invalid solution's own fault, which removing an obstacle would hide" {
    run -1 veer falsify "$LANES" --planner cruise --sample sim.sensor_range=50:200 \
        --require 'commonroad_valid==1' --budget 12 --out out
    veer run out/counterexamples/*-1.json --require 'commonroad_fault==missing_problem'
}

@test "sweeps, summaries, requirements and score have the verdict" {
    one_problem
    veer sweep one.xml "$LANES" --planner cruise --out out --report >table.txt
    grep -Eq '\(all\) +cruise +2 +50.* 1 missing_problem' table.txt
    grep -q '^(all),cruise,commonroad_valid,,all runs,2,0.5,' out/summary.csv
    grep -q '1 missing_problem' out/report.html
    refuses 1 "commonroad_fault is missing_problem" run "$LANES" --require 'commonroad_valid==1'
    veer run one.xml --out run --require 'commonroad_fault==none'
    veer score one.xml run/trajectory.csv --require 'commonroad_valid==1'
    awk -F, -v OFS=, '$1 == 2 { $2 += 0.1 } 1' run/trajectory.csv >jump.csv
    veer score one.xml jump.csv --require 'success==1' --require 'commonroad_fault==infeasible'
}

@test "a goal that holds at the start gives a solution of two states" {
    one_problem 's|<lanelet ref="2"/>|<lanelet ref="1"/>|; s|>30</intervalStart|>0</intervalStart|'
    [[ $(verdict one.xml --out out) == 1 ]]
    [[ $(grep -c '<time>' out/solution.xml) == 2 ]]
}

@test "a timeout says what was missed, and by how much" {
    local steady=(--planner cruise --set ego.target_speed=10)
    verdict "$LANES" "${steady[@]}" --set 'goal.states=[{"time":[2,2],"speed":[0,4],"heading":[0.5,1]}]'
    [[ $(column reason row.csv) == *"speed by 6 m/s (too fast) and heading by 0.5 rad at 2 s"* ]]
    verdict "$LANES" "${steady[@]}" --set 'goal.states=[{"time":[4,5],"areas":[{"x":40,"y":2,"radius":1}]}]'
    [[ $(column reason row.csv) == *"position by 19 m at 4 s"*"2 s too early" ]]
    echo '{"format": 1, "duration": 2, "ego": {"speed": 10}, "goal": {"x": 50}}' >short.json
    verdict short.json "${steady[@]}"
    [[ $(column reason row.csv) == *"position by 30 m"* ]]
}

@test "a shape's centre is not turned, and an uncertain position enlarges it" {
    local box='<rectangle><length>4</length><width>2</width><center><x>5</x><y>0</y></center></rectangle>'
    local at='<position><point><x>60</x><y>20</y></point></position><orientation><exact>1.5</exact></orientation>'
    local vague='<position><circle><radius>0.5</radius><center><x>90</x><y>20</y></center></circle></position>'
    one_problem "s|<trafficLight.*|<staticObstacle id=\"8\"><shape>$box</shape><initialState>$at</initialState></staticObstacle>\
<staticObstacle id=\"9\"><shape><circle><radius>1</radius></circle></shape><initialState>$vague</initialState></staticObstacle>|"
    verdict one.xml --out out
    [[ $(grep '^0,' out/obstacles.csv | xargs) == "0,8,65,20,1.5,0,4,2 0,9,90,20,0,0,3,3" ]]
}

# state X Y HEADING TIME  Prints the inside of an obstacle's state. TIME is a step, or FIRST-LAST.
state() {
    local time="<exact>$4</exact>"
    [[ $4 != *-* ]] || time="<intervalStart>${4%-*}</intervalStart><intervalEnd>${4#*-}</intervalEnd>"
    echo "<position><point><x>$1</x><y>$2</y></point></position><orientation><exact>$3</exact></orientation><time>$time</time>"
}

# passing KIND SHAPE STATE [STATE]  Prints the verdict on an ego that holds y = 2 from x = 20, at 2 m a
# step, past such an obstacle.
passing() {
    local body="<shape>$2</shape><initialState>$3</initialState>${4:+<trajectory><state>$4</state></trajectory>}"
    one_problem "s|<lanelet ref=\"2\"/>|<lanelet ref=\"1\"/>|; s|<trafficLight.*|<$1Obstacle id=\"8\">$body</$1Obstacle>|"
    verdict one.xml --planner cruise --out out
}

@test "a solution is valid only if it is clear of both readings of an obstacle" {
    local ahead='<circle><radius>1</radius><center><x>5</x><y>0</y></center></circle>'
    local disc='<circle><radius>1</radius></circle>'
    [[ $(passing static "$ahead" "$(state 50 7 1.57 0)") == 1 ]]
    [[ $(passing static "$ahead" "$(state 50 7 -1.57 0)") == 0collision ]]
    [[ $(column outcome row.csv) == success ]]
    [[ $(verdict out/run.json) == 0collision ]]
    [[ $(verdict out/run.json --set 'commonroad.second_reading={}') == 0changed ]]
    [[ $(passing static "$ahead" "$(state 20 7 -1.57 0)") == 0collision ]]
    grep -q "starts in contact" said.txt
    [[ $(passing dynamic "$ahead" "$(state 50 7 -1.57 0)" "$(state 50 7 -1.57 5)") == 1 ]]
    [[ $(passing dynamic "$ahead" "$(state 50 7 -1.57 0)" "$(state 50 7 -1.57 20)") == 0collision ]]
    [[ $(passing dynamic "$disc" "$(state 30 2 0 5-25)") == 0collision ]]
    [[ $(passing dynamic "$disc" "$(state 30 6 0 5)" "$(state 30 2 0 5)") == 0collision ]]
}

@test "the second reading keeps to the clock of the problem" {
    local body
    body="<shape><circle><radius>1</radius></circle></shape><initialState>$(state 56 2 0 5-25)</initialState>"
    sed "s|<trafficLight.*|<dynamicObstacle id=\"8\">$body</dynamicObstacle>|" "$LANES" >two.xml
    [[ $(verdict two.xml --planner cruise --problem 11) == 0collision ]]
}

@test "an uncertain obstacle covers its position, wherever the centre of its shape is" {
    local aside='<circle><radius>1</radius><center><x>0</x><y>5</y></center></circle>'
    local vague='<position><circle><radius>0.5</radius><center><x>50</x><y>2</y></center></circle></position>'
    [[ $(passing static "$aside" "$vague") == 0collision ]]
}

@test "each country's speed limit sign lowers the target speed, and another sign does not" {
    for pair in 274:9 274.1:9 R2-1:9 r301:9 B14:9 C43:9 R15:9 B31:9 Ρ-32:9 3.24:9 3.2:10 206:10; do
        one_problem "s|<lanelet ref=\"2\"/>|<lanelet ref=\"1\"/>|; s|>274<|>${pair%:*}<|; s|>12</add|>9</add|"
        veer run one.xml --planner cruise --out out
        grep -q "\"target_speed\":.${pair#*:}," out/run.json
    done
}

@test "the vehicle's drive gives 11.5 m/s2 times 7.319 m/s over its speed" {
    one_problem
    verdict one.xml --model kinematic --tracker pure-pursuit --planner cruise --out out \
        --set ego.speed=40 --set ego.target_speed=50 --set planner.cruise_accel=8
    paste <(column speed out/trajectory.csv) <(column accel out/trajectory.csv) >rows.txt
    awk '$1 * $2 > 84.17 * 1.01 { exit 1 } $1 * $2 > 65 { n++ } END { exit !n }' rows.txt
}
