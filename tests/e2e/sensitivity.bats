#!/usr/bin/env bats
# veer reproduce --sensitivity.

load common

@test "the range is that of single runs with each chosen parameter changed, and no other run is repeated" {
    cat >claims.json <<'JSON'
{"runs": {"drive": {"scenario": "parked-cars",
                    "set": {"planner": "pfbm", "tracker": "pure-pursuit", "model": "kinematic"}},
          "search": {"grid": {"maps": 1}}},
 "claims": [{"id": "alone", "kind": "value", "paper_value": 1, "figure": "drive.max_lat_accel"},
            {"id": "fixed", "kind": "value", "paper_value": 1, "figure": "search.length"},
            {"id": "both", "kind": "value", "paper_value": 1, "figure": "drive.max_lat_accel + search.length"}]}
JSON
    read -r low high runs < <(python3 "$ROOT/tests/e2e/sensitivity.py" "$VEER" max_lat_accel \
        parked-cars pfbm pure-pursuit kinematic)
    veer reproduce claims.json --samples 0 --sensitivity --jobs 3 --format csv >out.csv 2>said.txt
    # Besides those, the search and three controls.
    grep -F "3 claims on $((runs + 1 + 3)) runs" said.txt

    mapfile -t measured < <(column measured out.csv)
    mapfile -t lows < <(column range_low out.csv)
    mapfile -t highs < <(column range_high out.csv)
    holds "$low < $high && ${measured[1]} > 1"
    holds "(${lows[0]} - $low)^2 + (${highs[0]} - $high)^2 < 1e-10"
    holds "(${lows[2]} - ${measured[1]} - $low)^2 + (${highs[2]} - ${measured[1]} - $high)^2 < 1e-10"
}
