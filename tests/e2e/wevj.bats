#!/usr/bin/env bats

load common

# Prints the named column of a CSV file, for the rows whose `chosen` is $3, if that is given.
column_of() {
    awk -F, -v name="$2" -v chosen="${3-}" '
        NR == 1 { for (i = 1; i <= NF; i++) place[$i] = i; next }
        chosen == "" || $place["chosen"] == chosen { print $place[name] }' "$1"
}

@test "bezier-risk chooses the cheapest candidate, and draws that one" {
    veer run lane-change-static --config wevj --out run
    cheapest=$(column_of run/candidates.csv total_cost | grep . | sort -g | head -1)
    [ "$(column_of run/candidates.csv total_cost 1)" = "$cheapest" ]
    [ "$(column_of run/curves.csv candidate 1 | uniq)" = "$(column_of run/candidates.csv candidate 1)" ]
    [ "$(column_of run/curves.csv y 1 | sed -n '1p;$p' | xargs)" = "2 6" ]
}

@test "the obstacle's part of the risk field peaks at 1 on the obstacle" {
    veer run lane-change-static --config wevj --set planner.road_risk=false --out run
    [ "$(sort -t, -k4 -g run/field.csv | tail -1)" = 0,50,2,1,0 ]
}

@test "the obstacle's risk is nil on every curve of the moving scene, but not of the static one" {
    veer run lane-change-moving --config wevj --out moving
    [ "$(column_of moving/candidates.csv obstacle_risk | sort -u)" = 0 ]
    veer run lane-change-static --config wevj --out static
    holds "$(column_of static/candidates.csv obstacle_risk 1) > 0.01"
}

@test "without risk_share the paper's threshold drops no curve" {
    for scene in lane-change-static lane-change-moving; do
        veer run $scene --config wevj --set planner.risk_share=1 --out "$scene-threshold"
        veer run $scene --config wevj --set planner.risk_filter=false --out "$scene-none"
        cmp "$scene-threshold/trajectory.csv" "$scene-none/trajectory.csv"
    done
}

@test "change_length fixes every chord, and without style_costs the least risky curve is taken" {
    veer run lane-change-static --config wevj --set planner.change_length=43.52 \
        --set planner.style_costs=false --out run
    [ "$(column_of run/candidates.csv length | sort -u)" = 43.52 ]
    [ "$(column_of run/candidates.csv risk 1)" = "$(column_of run/candidates.csv risk | sort -g | head -1)" ]
}
