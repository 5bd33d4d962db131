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
