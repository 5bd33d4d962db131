#!/usr/bin/env bats
# Outcomes and metrics of motions that are simple enough to work out by hand. The car is 4.5 by 1.8 m.

load common

# exactly JSON OPTION...  Drives a scene at its speed and heading, with no tracking error.
exactly() {
    veer run - --planner cruise --tracker ideal "${@:2}" <<<"$1"
}

# trace COLUMNS SECONDS 'EXPRESSION,...'  Writes trace.csv, from awk expressions of the time t.
trace() {
    awk "BEGIN { OFS = \",\"; OFMT = \"%.12g\"; print \"t,$1\"
                 for (i = 0; i <= 20 * $2; i++) { t = i / 20; print t, $3 } }" >trace.csv
}

# comfortable ACCEL LAT_ACCEL YAW_RATE  Prints the metric for one window of these signals.
comfortable() {
    trace x,y,heading,speed,accel,lat_accel,yaw_rate 0.7 "10 * t, 0, 0, 10, $1, $2, $3"
    veer score - trace.csv --format csv <<<'{"duration": 0.7, "ego": {"speed": 10}}' | column comfortable
}

@test "a goal line behind the x axis is reached when the car gets there" {
    exactly '{"ego": {"speed": 10, "heading": "180 deg"}, "goal": {"x": -49.9}}' \
        --require success==1 --require duration==5
}

@test "a car that starts off the map may come back, but not leave it again" {
    echo '{"duration": 4, "ego": {"x": 20, "y": -0.1, "heading": 0, "speed": 10},
           "goal": {"states": [{"time": [4, 4]}]},
           "road": {"lanelets": [{"id": 1, "bounds": [[0, 4, 0, 0], [200, 4, 200, 0]]}]}}' >scene.json
    trace x,y,heading 4 '20 + 10 * t, -0.1, 0'
    veer score scene.json trace.csv --set sim.edge_tolerance=0.3 --require success==1

    # The right side, at y - 0.9, is 0.3 m off the map again at t = 3.4.
    trace x,y,heading 4 '20 + 10 * t, (t < 2 ? t - 0.1 : 3.99 - t), 0'
    veer score scene.json trace.csv --set sim.edge_tolerance=0.3 --require outcome==off_road \
        --require duration==3.4
}

@test "an obstacle that has gone gives no time to contact" {
    exactly '{"duration": 8, "ego": {"speed": 10},
              "obstacles": [{"recording": [[0, 104.5, 0, 0], [1, 104.5, 0, 0]]}]}' \
        --require success==1 --require 'min_ttc>8.999' --require 'min_ttc<9.001'
}

@test "a collision has no time to contact left, even inside a polygon and clear of its edges" {
    exactly '{"ego": {"speed": 10}, "obstacles": [{"polygon": [[-9, -9], [9, -9], [9, 9], [-9, 9]]}]}' \
        --require outcome==collision --require min_ttc==0
}

@test "curvature is measured at a walking pace, but not at a crawl" {
    echo '{"duration": 4, "ego": {"speed": 1}}' >scene.json
    trace x,y,heading,speed,yaw_rate 4 '5 * sin(t / 5), 5 - 5 * cos(t / 5), t / 5, 1, 0.2'
    veer score scene.json trace.csv --require max_curvature==0.2
    trace x,y,heading,speed,yaw_rate 4 '2 * sin(t / 5), 2 - 2 * cos(t / 5), t / 5, 0.4, 0.2'
    veer score scene.json trace.csv --require max_curvature==0
}

@test "the planned lateral acceleration in a bend is the speed squared over the radius" {
    # The plan bends a little harder while it takes up the start.
    exactly "$(bend 100 10)" --set ego.yaw_rate=0.1 \
        --require 'max_planned_lat_accel>0.9' --require 'max_planned_lat_accel<1.1'
}

@test "each bound of comfort holds just inside it and fails just outside" {
    # Ramps pass through 0 in the middle of the window, so that only their slope counts.
    while read -r inside outside signals; do
        echo "$signals"
        read -ra words <<<"${signals//V/$inside}"
        [[ $(comfortable "${words[@]}") == 1 ]]
        read -ra words <<<"${signals//V/$outside}"
        [[ $(comfortable "${words[@]}") == 0 ]]
    done <<'END'
-4.04 -4.06 V 0 0
2.39 2.41 V 0 0
-4.88 -4.90 0 V 0
-0.94 -0.96 0 0 V
-4.12 -4.14 V*(t-0.35) 0 0
-8.36 -8.38 0 V*(t-0.35) 0
-1.92 -1.94 0 0 V*(t-0.35)
END
}
