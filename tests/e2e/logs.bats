#!/usr/bin/env bats
# Logs, waypoints and files as other tools write them.

load common

# log HEADER STEP END 'EXPRESSIONS OF t'  Prints a CSV file.
log() {
    awk -v OFS=, -v OFMT=%.9g "BEGIN { srand(1); print \"$1\"
        for (i = 0; i * $2 <= $3 + 1e-9; i++) { t = i * $2; print $4 } }"
}

lane() {
    echo '{"road": {"lanes": 1}, "ego": {"speed": 10}, "goal": {"x": 25}}' >lane.json
}

# as_clean NOTE ROW...  These rows score as a drive at 10 m/s does, with the note.
as_clean() {
    local note=$1
    shift
    printf '%s\n' "$@" >log.csv
    refuses 0 "$note" score lane.json log.csv --require success==1 --require duration==3 \
        --require 'max_accel<1e-6' --require 'max_speed<10.001' --require 'min_speed>9.999'
}

@test "a log with a clock's stamps scores as the clean one" {
    lane
    as_clean "took the column 'Time'" Time,x,y 0,0,0 1,10,0 2,20,0 3,30,0
    local zeros unit
    for unit in s: ms:000 us:000000 ns:000000000; do
        zeros=${unit#*:}
        as_clean "in ${unit%:*}, and counted" '# x ahead, y left' timestamp,x,y \
            "1700000000$zeros,0,0" "1700000001$zeros,10,0" "1700000003$zeros,30,0"
    done
    as_clean "a clock's" t,x,y 09:59:59.5,0,0 10:00:00.5,10,0 10:00:02.5,30,0
    # date -ud 2024-02-29T23:59:59 +%s
    as_clean 't = 1709251199 s' t,x,y 2024-02-29T23:59:59Z,0,0 '2024-03-01 00:00:02,30,0'
}

@test "repeated and empty rows score as the clean log" {
    lane
    as_clean 'repeat the one before: 1' t,x,y 0,0,0 1,10,0 1,10,0 2,20,0 3,30,0
    as_clean 'from t = 1 to 3 s' t,x,y 0,0,0 1,10,0 2,NaN,-nan 3,30,0 nan,nan,nan
    as_clean 'repeated or missing: 3' t,x,y 0,0,0 0,4,0 ,7,0 1,10,0 2,20,0 2,30,0
    printf 't,x,y\n0,0,0\n0,30,0\n' >log.csv
    refuses 2 'share a time' score lane.json log.csv
}

@test "mending a log loses no contact" {
    echo '{"ego": {"speed": 10}, "goal": {"x": 30}, "obstacles": [{"x": 15, "y": 6, "radius": 1}]}' >open.json
    for row in 1,15,6 ,15,6; do
        printf '%s\n' t,x,y 0,0,0 1,10,0 $row 3,30,0 >log.csv
        veer score open.json log.csv --require outcome==collision
    done
    printf '%s\n' t,x,y 0,0,6 1,10,6 1.5,nan,nan 3,30,6 >log.csv
    veer score open.json log.csv --require outcome==collision
}

@test "a wait in a log counts as what follows it" {
    echo '{"duration": 60, "ego": {"speed": 0, "target_speed": 5}, "goal": {"x": 50}}' >open.json
    log t,x,y 0.5 26 't, (t < 15 ? 0 : 5 * (t - 15)), 0' >log.csv
    veer score open.json log.csv --require success==1 --require duration==25
    veer score open.json log.csv --set 'obstacles=[{"x": 30, "y": 0}]' --require outcome==collision
    veer score open.json log.csv --set duration=20 --require outcome==timeout
    veer score open.json log.csv --set duration=14 --require outcome==stuck --require duration==10
    head -n 30 log.csv >short.csv
    veer score open.json short.csv --require outcome==stuck --require duration==10
}

@test "a position that wobbles at rest, or backs up, does not turn the car" {
    echo '{"duration": 8, "road": {"lanes": 1}, "ego": {"speed": 4}}' >lane.json
    log t,x,y 0.1 8 't, (t < 2 ? 4 * t - t * t : 4), (t > 2.5 ? 0.005 * (i % 3) : 0)' >log.csv
    refuses 0 'only wobbles' score lane.json log.csv --require success==1 --require max_yaw_rate==0
    log t,x,y 0.02 8 't, (t < 2 ? 4 * t - t * t : 4) + 0.03 * rand(), 0.03 * rand()' >log.csv
    veer score lane.json log.csv --require success==1 --require 'max_heading<10 deg'
    log t,x,y 0.1 8 't, 4 * t - t * t / 2, 0' >log.csv
    veer score lane.json log.csv --require success==1 --require max_heading==0
}

@test "a column in the wrong unit is named, and a right one is not" {
    echo '{"duration": 5, "ego": {"speed": 10}}' >open.json
    ring() { log "t,x,y,$1" 0.1 5 "t, 50 * sin(t / 5), 50 - 50 * cos(t / 5), $2" >log.csv; }
    ring heading '11.459 * t' && refuses 0 "fits as degrees; call the column 'heading (deg)'" score open.json log.csv
    ring heading '90 - 11.459 * t' && refuses 0 'compass bearing in degrees' score open.json log.csv
    ring speed 36 && refuses 0 "call it 'speed (km/h)'" score open.json log.csv
    ring speed 22.37 && refuses 0 "call it 'speed (mph)'" score open.json log.csv
    ring yaw_rate 11.459 && refuses 0 "'yaw_rate (deg/s)'" score open.json log.csv
    ring 'heading (deg),speed (km/h),yaw_rate' '11.459 * t, 36, 0.2'
    [[ -z $(veer score open.json log.csv 2>&1 >/dev/null) ]]
}

@test "--set removes an obstacle, and the others keep their names" {
    echo '{"ego": {"speed": 10}, "goal": {"x": 60},
           "obstacles": [{"x": 20, "y": 0}, {"id": "van", "x": 30, "y": 0}, {"x": 40, "y": 0}]}' >row.json
    veer run row.json --planner cruise --set obstacles.1=null --set obstacles.van=null --out o
    [[ $(column reason o/metrics.csv) == *"obstacle 3"* ]]
    veer run row.json --planner cruise --set 'obstacles.*=null' --require success==1
    refuses 2 "is called 'bus'" run row.json --set obstacles.bus=null
}

@test "protobuf is named, whatever the file is called" {
    printf '\n\x3c\n\x052020a\x12\x03ZAM\x00\xff' >scene.pb
    refuses 2 'is protobuf' run scene.pb
    refuses 2 'FileFormat.XML' validate - <scene.pb
}

@test "a map is scaled to the size that its queries state" {
    printf 'type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n' >small.map
    printf 'version 1\n0 small.map 6 4 1 0 4 0 7\n' >large.scen
    refuses 0 'map of 3 by 2 is scaled' grid small.map large.scen --out o
    # Two cells down, three across and two up, round a block of two by two.
    [[ $(column length o/grid.csv | head -n 1) == 7 ]]
    echo '0 small.map 3 2 0 0 2 0 4' >>large.scen
    refuses 2 'large.scen:3: this is for a map of 3 by 2' grid small.map large.scen
}

@test "a slow vehicle that gets on is not stuck, and one that has stopped is" {
    echo '{"duration": 600, "ego": {"speed": 0.18, "vehicle": {"kind": "tracked", "length": 0.3, "width": 0.3}},
           "goal": {"x": 5, "y": 0, "radius": 0.25}}' >robot.json
    # 4.75 m at each speed.
    veer run robot.json --require success==1 --require 'duration>26.3' --require 'duration<26.5'
    veer run robot.json --planner cruise --set ego.speed=0.02 --require success==1 --require 'duration>237'
    # A queue that crawls, and then one that stands.
    echo '{"duration": 100, "road": {"lanes": 1}, "ego": {"speed": 0.15, "target_speed": 10}, "goal": {"x": 6}}' >queue.json
    log t,x,y 0.1 30 't, 0.15 * t, 0' >log.csv
    veer score queue.json log.csv --require outcome==timeout
    log t,x,y 0.1 30 't, (t < 5 ? 0.15 * t : 0.75) + 0.2 * sin(t), 0' >log.csv
    veer score queue.json log.csv --require outcome==stuck
}

# passing WAYPOINTS ARGUMENT...  Drives past a car whose side is 0.95 m from the ego's.
passing() {
    echo '{"road": {"lanes": 2}, "ego": {"y": -1.75, "speed": 10}, "goal": {"x": 100},
           "obstacles": [{"x": 50, "y": 1, "waypoints": '"$1"'}]}' >scene.json
    veer run scene.json --planner cruise "${@:2}"
}

@test "waypoints that wobble or back up do not spin a car, and a real turn still hits" {
    passing '[[1, 50, 0.999], [20, 50, 1]]' --require 'min_clearance>0.948' --require 'min_clearance<0.951'
    refuses 0 'too short to turn it: 2' validate scene.json
    passing "[$(log '' 0.05 9 '"[" t + 0.05, 50 + 0.04 * rand(), 1 + 0.04 * rand() "],"' | xargs) [20, 50, 1]]" \
        --require 'min_clearance>0.85'
    passing '[[4, 51, 1], [5, 52, 1], [9, 48, 1]]' --require 'min_clearance>0.949'
    passing '[[1, 50, 1.001, 1.57], [20, 50, 1]]' --require outcome==collision
    # Across the road in steps of 2 cm, its tail is in the ego's lane from the first.
    passing "[$(log '' 0.5 14 '"[" t + 0.5, 50, 1.02 + t / 25 "],"' | xargs) [20, 50, 1.8]]" \
        --require outcome==collision
}

@test "the ego's twin is left out with a note, and any other overlap is a collision" {
    local twin=$ROOT/tests/e2e/ego-twin.xml edit
    refuses 0 "left out the obstacle '7'" run "$twin" --require success==1 --out o
    [[ $(column commonroad_valid o/metrics.csv) == 0 ]]
    refuses 0 "left out the obstacle '7'" run o/run.json --out again
    cmp {o,again}/metrics.csv
    refuses 0 "left out the obstacle '7'" score "$twin" o/trajectory.csv --require success==1
    refuses 0 "2 of 2 runs left out" compare "$twin" --planner cruise,hpfsm --require success==1
    sed '10s/<x>20</<x>20.03</' "$twin" >rounded.xml
    veer run rounded.xml --require success==1
    for edit in '10s/<x>20</<x>21</' '10s/<exact>10</<exact>3</' '10s/<exact>0</<exact>1.5</' s/dynamicO/staticO/; do
        sed "$edit" "$twin" >other.xml
        veer run other.xml --require outcome==collision --require duration==0
    done
}

@test "one problem's twin is traffic in another, and may be found later in its recording" {
    local twin=$ROOT/tests/e2e/ego-twin.xml
    {
        sed '$d' "$twin"
        sed -n '15,18p' "$twin" | sed 's/id="10"/id="11"/; s/<x>20</<x>23</'
        sed -n '15,18p' "$twin" | sed 's/id="10"/id="12"/; s/<x>20</<x>30</; s/<time><exact>0/<time><exact>1/'
        echo '</commonRoad>'
    } >three.xml
    veer run three.xml --problem 11 --require outcome==collision
    veer run three.xml --problem 12 --require success==1
}
