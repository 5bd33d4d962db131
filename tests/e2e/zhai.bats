#!/usr/bin/env bats

load common

@test "behaviors.csv has the speed phases of a meeting, and who steers" {
    veer run meeting-yield --config zhai --out run
    [[ $(column behavior run/behaviors.csv | uniq | xargs) == *meeting-slow*cruise ]]
    [ "$(column steered_by run/behaviors.csv | sort -u)" = field ]
}

@test "the droplet reaches d_0 / m_d ahead and d_0 / (1 + m_d) behind" {
    veer run meeting-yield --config zhai --out run
    # The last gaps with a force, on a grid of 0.5 m, below 10 m and 3.75 m.
    [ "$(awk -F, '$1 == 0 && $4 > 0 { gap = $2 } END { print gap }' run/repulsion.csv)" = 9.5 ]
    [ "$(awk -F, 'NR > 1 && $4 > 0 { gap = $2 } END { print gap }' run/repulsion.csv)" = 3.5 ]
}

@test "a configuration that sets only virtual_goals gets the search, or no virtual goal at all" {
    veer run tracked-trap --planner apf-droplet --set planner.virtual_goals=true --out on
    [ "$(column steered_by on/behaviors.csv | head -1)" = search ]
    run veer run tracked-trap --planner apf-droplet --set planner.virtual_goals=false --out off
    [ "$(column outcome off/metrics.csv)" = stuck ]
}
