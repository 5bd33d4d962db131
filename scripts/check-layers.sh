#!/usr/bin/env bash
# Checks that includes point only to the same or an earlier folder of src/.
# Usage: scripts/check-layers.sh [SRC]
set -euo pipefail
cd "${1:-$(dirname "$0")/../src}"

layers="base geometry numeric road traffic world prediction models planners trackers sim io formats"
layers+=" plugins api sweep studies library report cli"

# shellcheck disable=SC2016 # the dollars are awk's
find . -mindepth 2 -name '*.[ch]' -print0 | sort -z | xargs -0 awk -v layers="$layers" '
    function fault(text) {
        print "src/" substr(FILENAME, 3) ":" FNR ": " text
        failed = 1
    }
    BEGIN {
        count = split(layers, names, " ")
        for (i = 1; i <= count; i++) rank[names[i]] = i
    }
    FNR == 1 {
        split(FILENAME, parts, "/")
        own = parts[2]
        if (!(own in rank)) fault(own "/ is not among the layers in scripts/check-layers.sh")
    }
    /^[ \t]*#[ \t]*include[ \t]*"/ && own in rank {
        split($0, quoted, "\"")
        split(quoted[2], parts, "/")
        if (!(parts[1] in rank) || quoted[2] ~ /\.\./) {
            fault("name " quoted[2] " by its path from src/")
        } else if (rank[parts[1]] > rank[own]) {
            fault(own "/ may not include " quoted[2] ", which is in a later layer")
        }
    }
    END { exit failed }'
