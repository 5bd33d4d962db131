#!/usr/bin/env bats
# veer grid

load common

# map ROW...  Writes a.map.
map() {
    printf '%s\n' 'type octile' "height $#" "width ${#1}" map "$@" >a.map
}

@test "3x3 finds the published optimal lengths, and no wider neighbourhood is longer" {
    unpack_data movingai.tar.xz
    for file in movingai/*.map; do
        veer grid "$file" "$file.scen" --queries 5 --neighborhood 3,9 --out out
        awk -F, 'NR > 1 && ($3 == "" || $3 > $4 + 0.005 || ($2 == 3 && $3 < $4 - 0.005)) { bad = 1 }
                 END { exit bad || NR != 11 }' out/grid.csv
    done
}

@test "a knight's move is one step of 5x5, and ratios are to 3x3 even if it is not listed" {
    map ... ...
    veer grid a.map --from 0,0 --to 2,1 --neighborhood 5 --out out --format csv >table.csv
    [[ $(<out/grid.csv) == $'query,neighborhood,length,optimal,expanded,turns\n0,5,2.236068,2.414214,2,0' ]]
    holds "($(column length_ratio table.csv) - sqrt(5) / (1 + sqrt(2))) ^ 2 < 1e-10"
}

@test "search.csv has the walls, and the path in order around them" {
    map .@. ...
    veer grid a.map --from 0,0 --to 2,0 --neighborhood 9 --out out
    [[ $(grep blocked out/search.csv) == 9,1,0,blocked ]]
    [[ $(grep path out/search.csv | cut -d, -f2,3 | xargs) == '0,0 0,1 2,1 2,0' ]]
}

@test "random queries repeat with their seed" {
    map ....@. .@@.@. ....@.
    veer grid a.map --seed 1 --out one
    veer grid a.map --seed 1 --out two
    veer grid a.map --seed 2 --out other
    cmp one/grid.csv two/grid.csv
    cmp one/search.csv two/search.csv
    run ! cmp one/grid.csv other/grid.csv
    [[ $(column length one/grid.csv | grep -c .) == 400 ]]
}

@test "a query with no way is a result" {
    map .@ @.
    run -0 veer grid a.map --from 0,0 --to 1,1 --out out
    [[ $output == *'no way for 1 of 1'* ]]
    grep -qx '0,9,,,1,' out/grid.csv
}

@test "bad usage is refused with the remedy" {
    map .@ @.
    refuses 2 'expected 3, 5, 7 or 9' grid a.map --neighborhood 4
    refuses 2 'at most once' grid a.map --neighborhood 3,5,7,9,3
    refuses 2 octile grid a.map --heuristic octil
    refuses 2 'from 0 to 1000' grid a.map --steering-cost -1
    refuses 2 'add --to' grid a.map --from 0,0
    refuses 2 'from 0,0 to 1,1' grid a.map --from 0,0 --to 2,0
    refuses 2 blocked grid a.map --from 0,0 --to 1,0
    refuses 2 'no two free cells' grid a.map
    refuses 2 "a.map:1: expected 'version 1'" grid a.map a.map
}
