#!/usr/bin/env bats

load common

@test "run writes no file without --out" {
    veer run parked-cars --config lu | grep -E '^outcome +success$'
    [[ -z $(ls -A) ]]
}

@test "run writes the fixed columns, from t = 0" {
    veer run parked-cars --out out
    [[ $(head -n 1 out/trajectory.csv) == t,x,y,heading,speed,accel,lat_accel,yaw_rate,steer,slip_angle,ref_x,ref_y,lateral_error,clearance,mode* ]]
    [[ $(head -n 1 out/obstacles.csv) == t,id,x,y,heading,speed,length,width ]]
    [[ $(head -n 1 out/metrics.csv) == scenario,config,planner,tracker,model,seed,outcome,success,duration,path_length,min_clearance,min_ttc,max_lat_accel,mean_lat_accel,max_yaw_rate,mean_yaw_rate,max_jerk,max_heading,max_lateral_offset,max_lateral_error,mean_lateral_error,max_heading_error,max_slip_angle,comfortable,plan_failures,tracker_failures* ]]
    [[ $(sed -n 2p out/trajectory.csv) == 0,* ]]
}

@test "run.json repeats every built-in run byte for byte" {
    for scene in $(names scenarios); do
        veer run "$scene" --seed 7 --set 'ego.target_speed=50 km/h' --out "first/$scene"
        veer run "first/$scene/run.json" --out "again/$scene"
    done
    diff -r --exclude timing.csv first again
}

@test "the independent audit finds no fault in any built-in run" {
    for scene in $(names scenarios); do
        veer run "$scene" --out "runs/$scene"
    done
    for scene in parked-cars overtake-platoon single-obstacle; do
        for planner in hpfsm pfbm cruise; do
            veer run "$scene" --config lu --planner "$planner" --out "runs/$scene-$planner"
        done
    done
    audit runs/*
}

@test "a collision is a result, and --require makes it a failure" {
    veer run parked-cars --planner cruise
    refuses 1 'success==1 is not met: the outcome is collision' \
        run parked-cars --planner cruise --require 'success==1'
    veer run parked-cars --require 'success==1' --require 'max_yaw_rate<=25 deg/s'
}

@test "later wins: --set over --planner over --config" {
    [[ $(veer run parked-cars --set planner.name=cruise --planner pfbm --config lu --format csv |
        column planner) == cruise ]]
}

@test "bad usage exits with 2 and says what to do" {
    refuses 2 "did you mean 'run'?" rnu
    refuses 2 "did you mean '--planner'?" run parked-cars --planer pfbm
    refuses 2 "did you mean 'parked-cars'?" run parked-car
    refuses 2 'missing.json: cannot read' run missing.json
    refuses 2 '--out needs a value' run parked-cars --out
    refuses 2 'needs SCENARIO' run
    refuses 2 '--seed: expected a whole number' run parked-cars --seed -1
    refuses 2 'expected KEY=VALUE' run parked-cars --set speed
}

@test "a full disk exits with 3 and leaves the earlier files whole" {
    veer run parked-cars --out out
    cp -r out kept
    (ulimit -f 8 && refuses 3 'cannot write' run overtake-platoon --out out)
    diff -r out kept
    code=0
    veer run parked-cars >/dev/full || code=$?
    [[ $code == 3 ]]
}

@test "a second run leaves no file of the first one's planner behind" {
    veer run parked-cars --planner pfbm --out out
    [[ -e out/field.csv ]]
    veer run parked-cars --planner cruise --out out
    [[ ! -e out/field.csv ]]
}

@test "compare gives the paper's tables, where hpfsm is the smoother" {
    veer compare parked-cars overtake-platoon --config lu --planner hpfsm,pfbm --baseline pfbm >table
    for metric in max_lat_accel mean_lat_accel max_yaw_rate mean_yaw_rate; do
        [[ $(grep -c " $metric " table) == 2 ]]
        while read -r _ _ _ method baseline reduction; do
            holds "$method < $baseline && ($reduction - 100 * (1 - $method / $baseline)) ^ 2 < 0.01"
        done < <(grep " $metric " table)
    done
    [[ $(grep -cE 'outcome +success' table) == 2 ]]
}

@test "every command has help with examples" {
    for command in $(veer --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'); do
        veer "$command" --help | grep -A 1 '^Examples:' | grep veer
    done
}

@test "every built-in is valid, and list prints one to start from" {
    mapfile -t builtins < <(names scenarios && names configs)
    veer validate "${builtins[@]}"
    veer list parked-cars >mine.json
    diff <(veer run mine.json) <(veer run parked-cars)
}

@test "validate goes through every file" {
    echo '{"ego": {"sped": 1}}' >a.json
    echo '{"planner": {"name": "pfbm", "typo": 1}}' >b.json
    refuses 2 'a.json: ego.sped' validate a.json b.json
    refuses 2 'b.json: planner.typo' validate a.json b.json
}

@test "the manual's reference is what the code declares" {
    "$ROOT/scripts/reference.sh" "$VEER" | diff - "$ROOT/docs/reference.md"
}

@test "a tracking error that a reanchoring cut short is flagged for people" {
    local slow=(road-obstacles --set sim.edge_tolerance=100 --set tracker.max_steer=0.01 --set 'ego.speed=8')
    slow+=(--set ego.heading=0.3 --set tracker.max_steer_rate=0.01 --set duration=10)
    veer run "${slow[@]}" --planner hpfsm --out out | grep 'max_lateral_error .*(reanchored)'
    [[ $(head -n 1 out/metrics.csv) == *,reason,reanchorings* ]]
    veer compare "${slow[@]}" --planner cruise,hpfsm | grep 'max_lateral_error .*(reanchored)'
    veer sweep "${slow[@]}" --planner hpfsm --out swept | grep 'hpfsm  *reanchorings'
    [[ $(head -n 1 swept/results.csv) == *,reason,run,reanchorings* ]]
}
