#!/usr/bin/env bash
# Runs the whole benchmark, and writes every figure that the README and the manual take from it.
# It fails, after writing them, if a suite no longer tells the planners apart, if a blind planner
# does well on it, or if a scene that it lists as unsolved is solved.
# The runs are kept in DIR, if one is given.
# Usage: [VEER=build/veer] scripts/leaderboard.sh [DIR]
# shellcheck disable=SC2016  # the backticks are Markdown's
set -euo pipefail
veer=$(realpath "${VEER:-$(dirname "$0")/../build/veer}")
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
runs=$(realpath -m "${1:-$work}")
cd "$(dirname "$0")/.."
source scripts/splice.sh

road_papers=pfbm,hpfsm,astar,astar-wide,astar-apf,bezier-risk
"$veer" benchmark --out "$runs/all" --force >/dev/null
"$veer" benchmark --planner "$road_papers" --set planner.slows_down=false \
    r157 crossing traffic handling --out "$runs/no-slowing" --force >/dev/null

# Python starts once a run, so it is called past any wrapper script.
python_dir=$(python3 -c 'import os, sys; print(os.path.dirname(sys.executable))')
shares=0.4,0.5,0.6,0.7,0.8
blind="exec:python3 -S examples/blind.py "
PATH=$python_dir:$PATH "$veer" benchmark --planner "$blind${shares//,/,$blind}" \
    clutter crossing handling meetings traffic --out "$runs/blind" --force >/dev/null

# table PROGRAM FILE...: awk, in which field("NAME") reads a column by its header.
table() {
    awk -F , 'FNR == 1 { for (i = 1; i <= NF; i++) column[$i] = i; file++; next }
        function field(name) { return $column[name] }
        function add(list, name, label) { if (!((label, name) in known)) list[known[label, name] = ++count[label]] = name }
        function rule(n,  text) { text = "| --- |"; while (n--) text = text " ---: |"; print text }
        '"$1" "${@:2}"
}

table '
    field("suite") == "(all)" { next }
    {
        add(stacks, field("stack"), "stack")
        fitting[field("suite")]++
        score[field("stack"), field("suite")] = field("score")
        add(suites, field("suite"), "suite")
        cell[field("stack"), field("suite")] = sprintf("%.0f (%.0f–%.0f)", field("score"), field("score_low"), field("score_high"))
    }
    END {
        printf "| planner |"
        for (j = 1; j <= count["suite"]; j++) printf " `%s` |", suites[j]
        print ""
        rule(count["suite"])
        for (i = 1; i <= count["stack"]; i++) {
            for (j = 1; j <= count["suite"]; j++) {
                if (fitting[suites[j]] == count["stack"]) sum[stacks[i]] += score[stacks[i], suites[j]]
            }
            for (k = i; k > 1 && sum[stacks[k]] > sum[stacks[k - 1]]; k--) {
                name = stacks[k]; stacks[k] = stacks[k - 1]; stacks[k - 1] = name
            }
        }
        for (i = 1; i <= count["stack"]; i++) {
            printf "| `%s` |", stacks[i]
            for (j = 1; j <= count["suite"]; j++) printf " %s |", cell[stacks[i], suites[j]]
            print ""
        }
    }' "$runs/all/leaderboard.csv" | splice leaderboard README.md

table '
    file == 1 { with[field("suite"), field("stack")] = field("score") }
    file == 2 && field("suite") != "(all)" {
        add(suites, field("suite"), "suite")
        without[field("suite"), field("stack")] = field("score")
    }
    END {
        printf "| planner |"
        for (j = 1; j <= count["suite"]; j++) printf " `%s` |", suites[j]
        print ""
        rule(count["suite"])
        for (i = 1; i <= split("'"$road_papers"'", stacks); i++) {
            printf "| `%s` |", stacks[i]
            for (j = 1; j <= count["suite"]; j++) printf " %.0f → %.0f |", with[suites[j], stacks[i]], without[suites[j], stacks[i]]
            print ""
        }
    }' "$runs/all/leaderboard.csv" "$runs/no-slowing/leaderboard.csv" | splice leaderboard docs/speed-profile.md

status=0
table '
    field("suite") == "(all)" || field("stack") == "cruise" { next }
    {
        name = field("suite")
        add(suites, name, "suite")
        if (!(name in best)) best[name] = field("score")
        worst[name] = field("score")
        perfect[name] += field("score") > 98
        facts[name] = field("version") " | " field("checksum") " | " field("runs") " | " field("apart_runs")
    }
    END {
        print "| suite | version | checksum | scored scenes | counted apart | best score | worst but `cruise` | above 98 |"
        rule(7)
        for (j = 1; j <= count["suite"]; j++) {
            name = suites[j]
            printf "| `%s` | %s | %.1f | %.1f | %d |\n", name, facts[name], best[name], worst[name], perfect[name]
            if (perfect[name] > 2 || best[name] - worst[name] < 20) failed = failed " " name
        }
        if (failed != "") print "too easy to tell the planners apart:" failed > "/dev/stderr"
        exit failed != ""
    }' "$runs/all/leaderboard.csv" | splice leaderboard docs/built-in-suites.md || status=1

table '
    field("suite") == "(all)" { next }
    file == 1 { ranked[field("suite"), ++stacks[field("suite")]] = field("score") }
    file == 2 {
        add(suites, field("suite"), "suite")
        last = split(field("stack"), words, " ")
        blind[field("suite"), words[last]] = field("score")
    }
    END {
        printf "| suite | median planner |"
        for (i = 1; i <= split("'"$shares"'", shares); i++) printf " %s |", shares[i]
        print ""
        rule(i)
        for (j = 1; j <= count["suite"]; j++) {
            name = suites[j]
            median = (ranked[name, int((stacks[name] + 1) / 2)] + ranked[name, int(stacks[name] / 2) + 1]) / 2
            printf "| `%s` | %.0f |", name, median
            for (i = 1; i in shares; i++) {
                printf " %.0f |", blind[name, shares[i]]
                if (blind[name, shares[i]] > median - 10) failed = failed " " name " at " shares[i]
            }
            print ""
        }
        if (failed != "") print "a blind planner scores near the median:" failed > "/dev/stderr"
        exit failed != ""
    }' "$runs/all/leaderboard.csv" "$runs/blind/leaderboard.csv" | splice leaderboard docs/benchmark.md || status=1

table '
    {
        name = field("suite") "/" field("test")
        is_unsolved = !field("witness") && !field("solved_by")
        if (field("scored")) {
            # It was solved once. To drop it now would raise every score because a planner got worse.
            if (is_unsolved) printf "%s/%s: stays scored, though no planner solves it now\n", name, field("number")
        } else if (is_unsolved) {
            list[name] = list[name] (list[name] == "" ? "" : ", ") field("number")
        } else {
            add(stale, name, "test")
        }
    }
    END {
        for (i = 1; i <= count["test"]; i++) printf "%s: set \"unsolved\": \"%s\", and raise the version\n", stale[i], list[stale[i]]
        exit count["test"] > 0
    }' "$runs/all/scenes.csv" >&2 || status=1
exit "$status"
