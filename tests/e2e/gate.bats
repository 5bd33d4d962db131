#!/usr/bin/env bats
# What `veer check` counts together, and what it takes for worse.

load common

@test "a crash is worse than not arriving, and the ways of not arriving are alike" {
    for outcome in timeout stuck collision off_road; do
        printf '%s\n' scenario,planner,outcome "a,p,$outcome" >$outcome.csv
    done
    for late in timeout stuck; do
        for crash in collision off_road; do
            refuses 1 '1 of 1' check $crash.csv --against $late.csv
            veer check $late.csv --against $crash.csv
        done
    done
    veer check timeout.csv --against stuck.csv
    veer check stuck.csv --against timeout.csv
}

@test "one planner's successes do not make up for another's failures" {
    printf '%s\n' scenario,planner,outcome a,p,success b,p,success a,q,success b,q,collision >results.csv
    refuses 1 '1 of' check results.csv --require 'success_rate>=75%'
    veer check results.csv --require 'success_rate>=50%'
}

@test "runs are paired by their seeds, in whatever order they stand" {
    local header=scenario,planner,seed,outcome
    printf '%s\n' $header a,p,1,success a,p,2,collision >old.csv
    printf '%s\n' $header a,p,2,collision a,p,1,success >reordered.csv
    veer check reordered.csv --against old.csv
    printf '%s\n' $header a,p,2,success a,p,1,collision >swapped.csv
    refuses 1 '1 of 2' check swapped.csv --against old.csv
}

@test "a run that ended in error meets no requirement but the one that asks for it" {
    veer sweep single-obstacle --planner 'exec:false' --out out
    for need in 'outcome!=collision' 'min_clearance>=0.5' 'success==0' 'plan_failures<9'; do
        refuses 1 '1 of 1' check out --require "$need"
        refuses 1 'the outcome is error' run single-obstacle --planner 'exec:false' --require "$need"
    done
    refuses 1 'the outcome is error' sweep single-obstacle --planner 'exec:false' --require 'outcome!=stuck'
    veer check out --require outcome==error
}

@test "a rate past 1 gets a hint" {
    printf '%s\n' scenario,planner,outcome a,p,success >results.csv
    refuses 2 'write 95%' check results.csv --require 'success_rate>=95'
}

@test "a loss below a metric's floor is none, unless the tolerance is zero" {
    errors() { printf '%s\n' scenario,planner,outcome,max_lateral_error "a,p,success,$1"; }
    errors 0.00029 >old.csv
    errors 0.00036 >hair.csv
    errors 0.02 >worse.csv
    veer check hair.csv --against old.csv
    refuses 1 '1 of 1' check hair.csv --against old.csv --tolerance 0
    refuses 1 '1 of 1' check worse.csv --against old.csv
}

@test "--metrics chooses what is compared, and a line names only the largest loss" {
    header=scenario,planner,outcome,duration,min_clearance,max_jerk
    printf '%s\n' $header a,p,success,10,1,2 >old.csv
    printf '%s\n' $header a,p,success,11,1,8 >new.csv
    veer check new.csv --against old.csv --metrics min_clearance
    refuses 1 '1 of 1' check new.csv --against old.csv --metrics min_clearance,duration
    refuses 2 "did you mean 'max_jerk'" check new.csv --against old.csv --metrics max_jerks
    refuses 2 "no column 'min_ttc'" check new.csv --against old.csv --metrics min_ttc
    run -1 veer check new.csv --against old.csv
    [[ $output == *'max_jerk went from 2 to 8 m/s3, and 1 more'* ]]
    run -1 veer check new.csv --against old.csv --format csv
    [[ $output == *'duration went from 10 to 11 s'* ]]
}

@test "--aggregate fails on a mean loss, and not on scatter or on one scene's many runs" {
    # jerks EXPRESSION  Ten scenes s, with twenty seeds k each.
    jerks() {
        awk "BEGIN { print \"scenario,planner,seed,outcome,max_jerk\"
            for (s = 0; s < 10; s++) for (k = 0; k < 20; k++) print s \",p,\" k \",success,\" ($1) }"
    }
    jerks 5 >old.csv
    jerks 's % 2 ? 6 : 4.2' >scattered.csv
    jerks 's == 0 ? 15 : 5' >one.csv
    jerks 's % 2 ? 6 : 5.5' >worse.csv
    refuses 1 '100 of 200' check scattered.csv --against old.csv
    veer check scattered.csv --against old.csv --aggregate
    veer check one.csv --against old.csv --aggregate
    run -1 veer check worse.csv --against old.csv --aggregate
    [[ $output == *'max_jerk went from 5 to 5.75 m/s3 on average'* ]]
    veer check worse.csv --against old.csv --aggregate --tolerance 20%
    sed 's/success/error/' old.csv >broken.csv
    refuses 1 '1 of' check broken.csv --against old.csv --aggregate --metrics max_jerk
    refuses 2 'add --against' check old.csv --aggregate --require success==1
}

@test "bad input leaves no passing JUnit file behind" {
    printf '%s\n' scenario,planner,outcome a,p,success >results.csv
    veer check results.csv --require success==1 --junit junit.xml
    refuses 2 'missing.csv' check missing.csv --require success==1 --junit junit.xml
    grep 'failures="1"' junit.xml
}

@test "parallel shards are merged when a requirement fails, but not those of another sweep" {
    export VEER
    shards=("$ROOT/scripts/parallel-sweep.sh" 2 out single-obstacle --planner cruise)
    run -1 "${shards[@]}" --vary ego.speed=10,12 --require success==1
    [[ $(column outcome out/merged/results.csv | xargs) == 'collision collision' ]]
    "${shards[@]}" --vary ego.speed=10,12 --require=outcome==collision
    run -2 "${shards[@]}" --vary ego.speed=10,14
    [[ $output == *'definition has changed'* ]]
}

# The stand-in for sbatch runs each job at once, and notes its exit status.
@test "Slurm's merge job applies the requirements, and the shards' jobs do not" {
    mkdir bin
    cat >bin/sbatch <<'END'
#!/bin/bash
tasks=0
[[ $* == *--array* ]] && tasks='0 1'
while [[ $1 != /dev/stdin ]]; do shift; done
cat >job.sh
for task in $tasks; do
    SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 sh job.sh "${@:2}" >&2
    echo $? >>statuses
done
echo 7
END
    chmod +x bin/sbatch
    submit=(env "VEER=$VEER" "PATH=$PWD/bin:$PATH" "$ROOT/scripts/slurm-sweep.sh" 2 out single-obstacle
        --planner cruise)
    "${submit[@]}" --vary ego.speed=10,12 --require success==1
    [[ $(xargs <statuses) == '0 0 1' && -s out/merged/results.csv ]]
    run -2 "${submit[@]}" --vary ego.speed=10,14
    [[ $(xargs <statuses) == '0 0 1' ]]
}

@test "a failure gives an angle in radians, as the file does, and in degrees, as tables do" {
    rates() { printf '%s\n' scenario,planner,outcome,max_yaw_rate "a,p,success,$1"; }
    rates 0.174533 >old.csv
    rates 0.349066 >new.csv
    run -1 veer check new.csv --require 'max_yaw_rate<=15 deg/s'
    [[ $output == *'is 0.349066 rad/s (20 deg/s)'* ]]
    run -1 veer check new.csv --against old.csv
    [[ $output == *'from 0.1745 to 0.3491 rad/s (10 to 20 deg/s)'* ]]
}
