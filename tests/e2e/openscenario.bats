#!/usr/bin/env bats
# The storyboard of an OpenSCENARIO file: what moves where, and what is refused.

load common

CRUISE=(--planner cruise --tracker ideal)

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$BATS_TEST_DIRNAME"/parameters/{turning.xosc,vehicles.xosc,junction.xodr} .
}

# edited SCRIPT  Writes edited.xosc, which must differ from the original.
edited() {
    sed "$1" turning.xosc >edited.xosc
    ! cmp -s turning.xosc edited.xosc
}

# is_at ID TIME X Y  The centre of that obstacle is within 3 cm of there in the run `out`.
is_at() {
    local miss
    miss=$(awk -F, -v id="$1" -v t="$2" "\$1 == t && \$2 == id { print sqrt((\$3 - ($3)) ^ 2 + (\$4 - ($4)) ^ 2) }" out/obstacles.csv)
    holds "${miss:-1} < 0.03"
}

# cone_at POSITION X Y [OPTION...]  A <Position> means that point.
cone_at() {
    edited "s|<RelativeObjectPosition [^>]*>|$1|"
    veer run edited.xosc "${CRUISE[@]}" --set duration=0.1 --out out "${@:4}"
    is_at Cone 0 "$2" "$3"
}

@test "entities move as their actions say, and the stop trigger ends the run" {
    veer run turning.xosc "${CRUISE[@]}" --require success==1 --out out
    # The road starts at x = -200, and a car's centre is 1.4 m ahead of its rear axle.
    [[ $(column x out/trajectory.csv | head -1) == -58.6 ]]
    is_at Leader 1 '-15 + 12 + 1.4' -1.75
    # By 4 s it has driven 12 + 11 + 20 m, less half a step at the 2 m/s that it has lost. Of that,
    # 27.95 m are on a circle of 18.25 m round (0, -20).
    local turn='(27.95 / 18.25)'
    is_at Leader 4 "18.25 * sin$turn + 1.4 * cos$turn" "-20 + 18.25 * cos$turn - 1.4 * sin$turn"
    is_at Walker 2 -30 6
    is_at Walker 3 -30 5
    is_at Cone 0.95 -40 -5.75
    run -1 grep '^1,Cone' out/obstacles.csv
    holds "$(column duration out/metrics.csv) >= 5 && $(column duration out/metrics.csv) <= 5.05"
}

@test "a change of speed in no time is a step, and a condition's name may be any text" {
    # shellcheck disable=SC2016
    edited 's/"rate" value="2"/"time" value="0"/; s/name="Soon"/name="${at + $Speed}"/'
    veer run edited.xosc "${CRUISE[@]}" --set duration=2 --out out
    is_at Leader 1.1 '-15 + 12 + 1 + 1.4' -1.75
}

@test "an ego in a left lane faces the road's start, unless the road keeps left" {
    edited 's/laneId="-1" s="140"/laneId="1" s="5"/; /<AssignRouteAction>/,/<\/AssignRouteAction>/d'
    refuses 2 "the ego faces the end of lane 1 of road in, 5 m away" validate edited.xosc
    sed -i 's/rule="RHT"/rule="LHT"/' junction.xodr
    veer run edited.xosc "${CRUISE[@]}" --set duration=1 --out out
    [[ $(column x out/trajectory.csv | tail -1) == -183.6 && $(column y out/trajectory.csv | tail -1) == 1.75 ]]
}

@test "the ego has its entity's size and limits, and run.json repeats the run without the files" {
    veer run turning.xosc --planner frenet --out out --report
    python3 -c '
import json
car = json.load(open("out/run.json"))["scenario"]["ego"]["vehicle"]
assert [car[k] for k in ("length", "width", "max_speed", "max_accel", "max_decel", "max_steer")] == [4.5, 1.8, 50, 5, 9, 0.5]
assert abs(car["front_axle"] + car["rear_axle"] - 2.8) < 1e-9'
    rm ./*.xosc ./*.xodr
    veer run out/run.json --out again
    cmp {out,again}/obstacles.csv
    cmp {out,again}/trajectory.csv
}

@test "the ego takes its route, and one that the storyboard names can be left out" {
    edited '/entityRef="Leader">$/s/Leader/Other/; /<Private entityRef="Ego">/s/Ego/Leader/; s/entityRef="Other"/entityRef="Ego"/
            s/<RelativeLanePosition [^>]*>/<LanePosition roadId="in" laneId="-1" s="190"\/>/
            s/<RelativeTargetSpeed [^>]*>/<AbsoluteTargetSpeed value="8"\/>/; /<StopTrigger>/,/<\/StopTrigger>/d'
    veer run edited.xosc "${CRUISE[@]}" --set duration=8 --set obstacles.Leader=null --require success==1 --out out
    holds "$(column y out/trajectory.csv | tail -1) < -40"
}

@test "every kind of position is where the standard puts it" {
    local route='<RouteRef><Route name="r" closed="false">
<Waypoint routeStrategy="shortest"><Position><LanePosition roadId="in" laneId="-1" s="190"/></Position></Waypoint>
<Waypoint routeStrategy="shortest"><Position><LanePosition roadId="south" laneId="1" s="10"/></Position></Waypoint></Route></RouteRef>'
    # 10 m to the junction, a quarter circle of 20 m, and 5 m against the road "south".
    route="<RoutePosition>${route//$'\n'/}<InRoutePosition><FromRoadCoordinates pathS=\"46.416\" t=\"2\"/></InRoutePosition></RoutePosition>"
    cone_at "$route" 18 -25
    cone_at "$route" 22 -25 --set openscenario.route_sides=route
    cone_at '<WorldPosition x="3" y="4"/>' 3 4
    cone_at '<LanePosition roadId="in" laneId="1" s="20" offset="0.5"/>' -180 2.25
    cone_at '<RelativeWorldPosition entityRef="Walker" dx="1" dy="2"/>' -29 10
    cone_at '<RelativeObjectPosition entityRef="Walker" dx="1" dy="2"/>' -28 7
    cone_at '<RelativeRoadPosition entityRef="Ego" ds="-50" dt="6"/>' -110 4.25
    cone_at '<RelativeLanePosition entityRef="Ego" dLane="1" ds="9" offset="1"/>' -51 2.75
    cone_at '<RelativeLanePosition entityRef="Ego" dLane="0" dsLane="80"/>' 20 -1.75
    local along='<TrajectoryPosition s="15.708" t="1"><TrajectoryRef><Trajectory name="t" closed="false"><Shape>SHAPE</Shape></Trajectory></TrajectoryRef></TrajectoryPosition>'
    # Both are half circles of 10 m round (0, 10).
    cone_at "${along/SHAPE/<Clothoid curvature=\"0.1\" length=\"31.4\"><Position><WorldPosition x=\"0\" y=\"0\"/></Position></Clothoid>}" 9 10
    local nurbs='<Nurbs order="3">' point knot
    for point in 0,0,1 10,0,0.70711 10,10,1 10,20,0.70711 0,20,1; do
        IFS=, read -r x y weight <<<"$point"
        nurbs+="<ControlPoint weight=\"$weight\"><Position><WorldPosition x=\"$x\" y=\"$y\"/></Position></ControlPoint>"
    done
    for knot in 0 0 0 1 1 2 2 2; do nurbs+="<Knot value=\"$knot\"/>"; done
    cone_at "${along/SHAPE/$nurbs</Nurbs>}" 9 10
}

# refused SCRIPT TEXT
refused() {
    edited "$1"
    refuses 2 "edited.xosc: line $2" validate edited.xosc
}

@test "what is not supported is refused by name and line" {
    refused 's/<AbsoluteTargetSpeed value="10"/<AbsoluteTargetSpeed value="-1"/' '58: <AbsoluteTargetSpeed>: asks for -1 m/s, and reversing'
    refused 's|t="8"/>|t="8"><Orientation h="1.6"/></RoadPosition>|; s/<Private entityRef="Walker">/<Private entityRef="Leader">/; s/"Walker"\/>/"Leader"\/>/' \
        '40: <FollowTrajectoryAction>: faces against its way'
    refused 's/DeleteEntityAction/SplitEntityAction/' '60: <SplitEntityAction>: is not supported'
    refused 's/dLane="0"/& ofset="1"/' '22: <RelativeLanePosition>: the attribute ofset is not supported'
    refused 's/"linear"/"quintic"/' '57: <SpeedActionDynamics>: dynamicsShape="quintic" is not supported'
    refused 's/ ds="45"/ ds="far"/' '22: <RelativeLanePosition>: ds="far": expected a number'
    refused 's/ ds="45"//' '22: <RelativeLanePosition>: has no attribute ds'
    refused 's/s="140"/s="240"/' '33: <LanePosition>: s is 240, and road in runs from 0 to 200'
    refused 's/laneId="1" s="10"/laneId="2" s="10"/' '29: <LanePosition>: road south has no lane 2'
    refused 's/roadId="south"/roadId="in"/' '29: <Waypoint>: no way with the traffic leads'
    refused 's/<EntityRef entityRef="Leader"/<EntityRef entityRef="Ego"/; s/value="10"\/><\/SpeedA/value="3"\/><\/SpeedA/' "56: <SpeedAction>: changes the set speed of 'Ego'"
    refused 's/<EntityRef entityRef="Leader"/<EntityRef entityRef="Laeder"/' "54: <EntityRef>: no entity is called 'Laeder'; did you mean 'Leader'?"
    refused 's/Ref="Meet"/Ref="Walk"/' "77: <StoryboardElementStateCondition>: no <Action> is called 'Walk'"
    refused 's/<LanePosition [^>]*s="140"\/>/<RelativeWorldPosition entityRef="Leader" dx="1" dy="0"\/>/' "22: <RelativeLanePosition>: counts from 'Ego', whose start depends on this"
    refused 's/entryName="van"\/>/&<ObjectController><Controller name="acc"\/><\/ObjectController>/' '11: <ObjectController>: only the ego can have a controller'
    refused 's/"Ego"/"Host"/' "9: <Entities>: none is called 'Ego'; name the ego with --ego"
}

@test "what is only looks is passed over with one note, and changes nothing" {
    local lights='<PrivateAction><AppearanceAction><AnimationAction/></AppearanceAction></PrivateAction>'
    edited "s|<Private entityRef=\"Cone\">|&$lights$lights|; s|<LogicFile[^>]*>|&<SceneGraphFile filepath=\"town.osgb\"/>|"
    veer run edited.xosc "${CRUISE[@]}" --out out 2>said
    [[ $(grep edited.xosc said) == *'note: passed over: lights and animations, scenery' ]]
    veer run turning.xosc "${CRUISE[@]}" --out plain
    cmp {out,plain}/obstacles.csv
}

@test "the commands of the manual's page run" {
    cp "$BATS_TEST_DIRNAME"/parameters/{stopped,cases}.xosc .
    run_page openscenario.md openscenario
}
