#!/usr/bin/env bats
# The reports of sweeps and of reproductions.

load common

@test "a sweep's report has its figures, and the worst runs of each stack with commands that repeat them" {
    veer sweep single-obstacle --planner cruise,hpfsm --baseline cruise --vary ego.speed=15:20:1 \
        --vary road.friction=0.7:0.9:0.1 --out out --report
    page out '"36 runs on 1 scenario" in text and "success rate% points18100" in text'
    if command -v gnuplot >/dev/null; then
        [[ $(cd out/figures && echo *.svg) == '001-shares.svg 002-distributions.svg 003-trend.svg 004-trend.svg 005-heat.svg' ]]
    fi
    page out 'code[-1]' >again.sh
    PATH=$(dirname "$VEER"):$PATH bash again.sh
    [[ $(column planner run-*/metrics.csv) == hpfsm ]]
    column min_clearance out/results.csv | grep -x "$(column min_clearance run-*/metrics.csv)"
}

@test "a stack has one name throughout, and long names of values are slanted" {
    veer sweep single-obstacle --config lu --config bai --planner cruise \
        --vary tracker=ideal,pure-pursuit,sliding-mode,kinematic-mpc --out out --report
    page out '"lu/cruise4" in text and "bai/cruise4" in text'
    ! command -v gnuplot >/dev/null || grep 'rotate(-35' out/figures/*-trend.svg
}

@test "a merged sweep's report gives the whole sweep's command, also once it is moved" {
    veer sweep single-obstacle --seeds 2 --shard 0/2 --resume --out a
    veer sweep single-obstacle --seeds 2 --shard=1/2 --out=b
    veer merge b a --out merged
    mv merged moved
    rm -r a b
    PATH=/nonexistent "$VEER" report moved
    [[ $(page moved 'code[0]') == 'veer sweep single-obstacle --seeds 2 --out merged' ]]
}

@test "an unfinished sweep has no report yet" {
    veer sweep single-obstacle --out out
    mv out/results.csv out/results.csv.partial
    refuses 2 'with --resume first' report out
}

@test "a reproduction's report has every claim, each remark once, and the totals" {
    veer reproduce lu qian --samples 2 --no-sensitivity --out out
    PATH=/nonexistent "$VEER" report out
    mapfile -t ids < <(column id out/claims.csv)
    page out '[id for id in argv if id not in text] == []' "${ids[@]}"
    page out "'all$(column variant_of out/claims.csv | grep -vc .)' in text and len(replays) >= 4"
    mapfile -t causes < <(column cause out/claims.csv | sed -E 's/\. ([A-Z])/.\n\1/g' | grep .)
    page out '{text.count(cause) for cause in argv} == {1}' "${causes[@]}"
}
