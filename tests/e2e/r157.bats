#!/usr/bin/env bats
# The reference drivers against the verdicts of the Joint Research Centre's program.

load common

@test "the reference drivers agree with the study on a sample of its cut-ins" {
    [ -f "$DATA/r157.tar.xz" ] || skip "needs $DATA/r157.tar.xz"
    VEER=$VEER "$ROOT/scripts/r157-agreement.sh" "$DATA/r157.tar.xz" 300 >table.md
    cat table.md
    # At a true 97%, a sample of 300 has a standard error of one point.
    [ "$(awk -F'|' '$3 == 300 && $4 >= 95 && $5 > 0' table.md | wc -l)" -eq 4 ]
}

@test "a set has each case of its grid once, and no more" {
    veer generate r157-braking --count 1121 --seed 7 --out scenes
    [ "$(grep -h description scenes/*.json | sort -u | wc -l)" -eq 1121 ]
    run veer generate r157-braking --count 1122 --out more
    [ "$status" -eq 2 ]
    [[ $output == *"has 1121 cases"* ]]
}
