#!/usr/bin/env bats
# veer list, and its advanced parameters.

load common

@test "list leaves out just the parameters that --all marks as advanced, and says how many" {
    for name in $(veer list --format csv | sed -En 's/^(keys|planners|trackers|models),([^,]*),.*/\2/p'); do
        veer list "$name" --all --format csv >all.csv
        [[ $(head -n 1 all.csv) == parameter,default,unit,range,source,meaning,scales,advanced ]]
        [[ $(veer list "$name" --format csv) == "$(sed '/,yes$/d; s/,[a-z]*$//' all.csv)" ]]
        hidden=$(sed -n '/,yes$/p' all.csv | wc -l)
        if ((hidden > 0)); then
            [[ $(veer list "$name" | tail -n 1) == "$hidden advanced parameter"*"'veer list $name --all'"* ]]
        else
            [[ $(veer list "$name") != *"not shown"* ]]
        fi
        [[ $(veer list "$name" --all) != *"not shown"* ]]
    done
}

@test "--all changes no listing that has no parameters" {
    for name in planners metrics parked-cars; do
        [[ $(veer list $name --all) == "$(veer list $name)" ]]
    done
}
