#!/usr/bin/env bats

load common

LANES=$BATS_TEST_DIRNAME/two-lanes.xml

# edited SED-SCRIPT  Writes a changed copy of the sample to edited.xml.
edited() {
    sed "$1" "$LANES" >edited.xml
}

# ending FILE OPTION...  Prints the outcome and the duration.
ending() {
    veer run "$@" --planner cruise --format csv >ending.csv 2>/dev/null
    echo "$(column outcome ending.csv) $(column duration ending.csv)"
}

@test "the route changes lanes, and the goal counts when its window opens" {
    [[ $(ending "$LANES" --out out) == "success 6" ]]
    near "$(column y out/trajectory.csv | tail -1)" 6 0.1
    [[ $(column x out/trajectory.csv | head -1) == 20 ]]
}

@test "recorded traffic is there only from its first state to its last" {
    ending "$LANES" --out out
    [[ $(column t out/obstacles.csv | xargs) == "1 1.05 1.1 1.15 1.2" ]]
    [[ $(tail -1 out/obstacles.csv) == 1.2,7,201,2,0,6,4,2 ]]
}

@test "run.json repeats the run without the XML file" {
    cp "$LANES" scene.xml
    veer run scene.xml --problem 11 --out first
    rm scene.xml
    veer run first/run.json --out second
    diff -r -x timing.csv first second
}

@test "--problem brings its own start, goal and clock, in every command" {
    [[ $(ending "$LANES" --problem 11 --out out) == "success 2" ]]
    [[ $(column t out/obstacles.csv | head -1) == 0.4 ]]
    grep -q '"target_speed":.12,' out/run.json
    grep -q 'planningProblem="11"' out/solution.xml
    [[ $(grep -o '<time>[0-9]*' out/solution.xml | cut -c7- | xargs) == "$(seq 3 13 | xargs)" ]]
    veer score "$LANES" out/trajectory.csv --problem 11 --require 'success==1'
    veer sweep "$LANES" --planner cruise --problem 11 --require 'duration==2'
    veer compare "$LANES" --planner cruise,hpfsm --problem 11 --require 'duration==2'
    veer validate "$LANES" --problem 11
    refuses 2 "one of: 10, 11" validate "$LANES" --problem 12
    refuses 2 "is no CommonRoad scenario" run parked-cars --problem 1
}

@test "the step is shortened to divide the file's" {
    ending "$LANES" --set sim.step=0.15 --out out
    [[ $(column t out/trajectory.csv | head -3 | xargs) == "0 0.1 0.2" ]]
}

@test "every condition of a goal state must hold, and any one state will do" {
    [[ $(ending "$LANES" --set 'goal.states.0.heading=[1,2]') == "timeout 6.2" ]]
    [[ $(ending "$LANES" --set 'goal.states.0.heading=[6.2,6.4]') == "success 6" ]]
    [[ $(ending "$LANES" --set 'goal.states.0.speed=[0,1]' --set ego.target_speed=10) == "timeout 6.2" ]]
    [[ $(ending "$LANES" --set 'goal.states=[{"time":[1,2],"heading":[1,2]},{"time":[3,4]}]') == "success 3" ]]
}

@test "waiting for the window is not being stuck" {
    local waits=(--set ego.speed=0 --set ego.target_speed=0 --set duration=60)
    [[ $(ending "$LANES" "${waits[@]}" --set 'goal.states=[{"time":[30,31]}]') == "success 30" ]]
    [[ $(ending "$LANES" "${waits[@]}" --set 'goal.states.0.time=[5,60]') == "stuck 15" ]]
}

@test "a corner may be 0.3 m past the end of the map, and may start off it" {
    # The front is at 282.254 and moves 0.5 m a step, so it passes 300.3 in the 37th.
    [[ $(ending "$LANES" --set ego.x=280 --set ego.y=6 --set ego.target_speed=10 --set road.end_barrier=false) == "off_road 1.85" ]]
    [[ $(ending "$LANES" --set ego.x=0.5) == "success 6" ]]
}

@test "score looks for the goal at the file's steps, also between its rows" {
    printf 't,x,y\n0,20,2\n3.5,55,6\n7,90,6\n' >sparse.csv
    veer score "$LANES" sparse.csv --require 'success==1'
}

@test "an obstacle that appears is hit only if it appears on the ego" {
    edited 's|<x>200</x>|<x>30</x>|; s|<x>201</x>|<x>31</x>|'
    [[ $(ending edited.xml) == "collision 1" ]]
    edited 's|<x>200</x>|<x>25.5</x>|; s|<x>201</x>|<x>26</x>|'
    [[ $(ending edited.xml) == "success 6" ]]
}

@test "2018b obstacles, shape groups, crossed outlines and repeated ids are read" {
    local at='<initialState><position><point><x>250</x><y>2</y></point></position></initialState>'
    local bow='<point><x>0</x><y>0</y></point><point><x>2</x><y>2</y></point>'
    bow+='<point><x>2</x><y>0</y></point><point><x>0</x><y>2</y></point>'
    local shape="<shape><circle><radius>1</radius></circle><polygon>$bow</polygon></shape>"
    edited "s|2020a|2018b|; s|<trafficLight.*|<obstacle id=\"7\"><role>static</role>$shape$at</obstacle>|"
    ending edited.xml --out out
    [[ $(grep '^1,' out/obstacles.csv | xargs) == "1,7,250,2,0,0,2,2 1,7-2,251,3,0,0,2,2 1,7-3,200,2,0,5,4,2" ]]
}

@test "an occupancy is where the file says at its step" {
    local box='<rectangle><length>6</length><width>2</width><center><x>202</x><y>2</y></center></rectangle>'
    edited "s|trajectory>|occupancySet>|; s|<state>.*|<occupancy><shape>$box</shape><time><exact>6</exact></time></occupancy>|"
    ending edited.xml --out out
    [[ $(grep '^1.2,' out/obstacles.csv) == 1.2,7-2,202,2,0,10,6,2 ]]
}

@test "XML is read in its declared encoding" {
    for encoding in ISO-8859-2 UTF-16; do
        sed "s/UTF-8/$encoding/; s/ZAM_TwoLanes/POL_Łódź/" "$LANES" | iconv -f UTF-8 -t "$encoding" >scene.xml
        veer run scene.xml --planner cruise --out "$encoding"
        grep -q 'ST2:SM1:POL_Łódź-1_1_T-1:2020a' "$encoding/solution.xml"
    done
}

@test "faults name the file and the line" {
    edited 's|<x>200</x>|<x>2,5</x>|'
    refuses 2 "edited.xml: line 21: <x> holds '2,5'" run edited.xml
    edited 's|<lanelet ref="2"/>|<lanelet ref="9"/>|'
    refuses 2 "edited.xml: line 28: <lanelet> names 9" run edited.xml
    edited '/planningProblem id/,/\/planningProblem/d'
    refuses 2 "has no <planningProblem>" run edited.xml
    edited 's/2020a/2024/'
    refuses 2 "save it as 2020a or 2018b" run edited.xml
    head -12 "$LANES" >cut.xml
    refuses 2 "cut.xml: line 13: not valid XML" validate cut.xml
    edited '1a<!DOCTYPE commonRoad [<!ENTITY a "b">]>'
    refuses 2 "line 2: entities and DTDs are not read" run edited.xml
    printf '<a>%.0s' {1..40} >deep.xml
    refuses 2 "nested 32 deep" run deep.xml
}

@test "a folder's XML files run, and what is ignored is said once" {
    mkdir scenes
    cp "$LANES" scenes/a.xml
    cp "$LANES" scenes/b.xml
    veer sweep scenes --planner cruise --out out 2>said
    [[ $(column scenario out/results.csv | xargs) == "a b" ]]
    [[ $(grep ignoring said) == "veer: note: ignoring CommonRoad's traffic lights" ]]
}

@test "the manual's commands run" {
    mkdir -p tests/e2e
    cp "$LANES" tests/e2e
    run_page commonroad.md
}

@test "every public file runs to an outcome, and solutions keep to the schema" {
    unpack_data commonroad.tar.xz
    veer sweep commonroad --planner cruise --out out
    [[ $(column outcome out/results.csv | grep -vc error) == 132 ]]
    veer run commonroad/USA_US101-6_1_T-1.xml --out one
    needs_data CommonRoadSolution_schema.xsd
    xmllint --noout --schema "$DATA/CommonRoadSolution_schema.xsd" one/solution.xml
}

@test "a start with a yaw rate is in a turn, within half the grip" {
    edited '27s|</velocity>|&<yawRate><exact>0.2</exact></yawRate>|'
    ending edited.xml --out out
    [[ $(column yaw_rate out/trajectory.csv | head -1) == 0.2 ]]
    holds "($(column steer out/trajectory.csv | head -1) - 2.579 * 0.2 / 10)^2 < 0.003^2"
    ending edited.xml --set ego.yaw_rate=-9 --out hard
    holds "($(column lat_accel hard/trajectory.csv | head -1) + 0.5 * 1.0489 * 9.81)^2 < 0.01^2"
}
