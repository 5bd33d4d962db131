#!/usr/bin/env bats
# No command replaces or removes a file that veer did not write, or that was edited since.

load common

COMPAT=$ROOT/tests/compat
RUN=(single-obstacle --planner cruise --set duration=0.2)

# leaves_alone TEXT ARGUMENT...  The command is refused, and the folder `out` is just as it was.
leaves_alone() {
    rm -rf before
    cp -a out before
    refuses 2 "$@"
    diff -r --no-dereference before out
}

# each_command FUNCTION  Calls it with one of the files that a command writes, and the command.
each_command() {
    printf 't,x,y\n0,0,0\n1,9,0\n' >log.csv
    [[ -e shard ]] || veer sweep "${RUN[@]}" --keep all --out shard
    "$1" metrics.csv run "${RUN[@]}" --out out
    "$1" metrics.csv score single-obstacle log.csv --out out
    "$1" summary.csv sweep "${RUN[@]}" --force --out out
    "$1" results.csv compare "${RUN[@]}" --force --out out
    "$1" runs/000000/plans.csv merge shard --force --out out
    "$1" samples.csv reproduce "$COMPAT/format-1/claims.json" --samples 0 --force --out out
    "$1" parked-00000.json generate parked --count 1 --force --out out
    "$1" grid.csv grid "$COMPAT/release-0.1.0/inputs/small.map" --queries 1 --out out
}

@test "every command refuses a name that the user's file or link has" {
    taken() {
        rm -rf out
        mkdir -p "$(dirname "out/$1")"
        echo mine | tee target >"out/$1"
        leaves_alone "$1" "${@:2}"
        ln -sf "$PWD/target" "out/$1"
        leaves_alone "$1" "${@:2}"
        [[ $(<target) == mine ]]
    }
    each_command taken
}

@test "every command replaces its own files, but not once they are edited" {
    edited() {
        rm -rf out
        veer "${@:2}"
        veer "${@:2}"
        echo note >>"out/$1"
        leaves_alone "$1: was edited" "${@:2}"
    }
    each_command edited
}

@test "every command keeps out of a folder in which another is at work" {
    locked() {
        mkdir -p out
        run -2 flock out "$VEER" "${@:2}"
        [[ $output == *'another veer is writing here'* && -z $(ls -A out) ]]
    }
    each_command locked
    locked report.html report out
}

@test "a report leaves the user's figures, and is refused before the run if a name is taken" {
    mkdir -p out/figures
    echo mine | tee out/figures/002-architecture.pdf out/figures/001-scene.pdf >out/report.html
    leaves_alone 'report.html: was not written by veer' run "${RUN[@]}" --out out --report
    veer run "${RUN[@]}" --out out
    veer run "${RUN[@]}" --out out
    mv out/report.html out/mine.html
    veer report out
    veer report out
    [[ $(cat out/mine.html out/figures/*.pdf | xargs) == 'mine mine mine' ]]
    leaves_alone '001-scene.pdf' report out --images pdf
    echo 'set grid' >>out/figures/001-scene.gp
    leaves_alone '001-scene.gp: was edited' run "${RUN[@]}" --out out --report
}

@test "--force leaves what the user put among the kept runs, and follows no link there" {
    veer run "${RUN[@]}" --out elsewhere
    veer sweep "${RUN[@]}" --vary ego.speed=5,6 --keep all --out out
    echo mine | tee out/runs/000001/notes.txt out/film.mp4.1.part >out/field.csv
    ln -s ../../elsewhere out/runs/000007
    veer sweep "${RUN[@]}" --force --out out
    [[ $(cd out && find runs -type f) == runs/000001/notes.txt && ! -e out/runs/000000 ]]
    [[ -s out/film.mp4.1.part && -s out/field.csv && -s elsewhere/run.json ]]
    leaves_alone '000007: is a file or a link' sweep "${RUN[@]}" --keep all --force --out out
}

@test "the files of a killed run are cleared by the next" {
    mkdir out
    # shellcheck disable=SC2016
    run -137 veer run single-obstacle --planner 'exec:kill -9 $PPID' --out out
    [[ -n $(ls out) ]]
    veer run "${RUN[@]}" --out out
    veer run "${RUN[@]}" --out clean
    diff -r -x timing.csv out clean
}

@test "folders of 0.1.0 are known as veer's own, but for what the user added" {
    tar -xf "$COMPAT/release-0.1.0/stored.tar.xz"
    veer sweep "${RUN[@]}" --out clean
    for folder in astar-wide astar-apf bezier-risk frenet dwa commonroad kept partial score grid; do
        veer sweep "${RUN[@]}" --force --out stored/$folder
        [[ $(ls -A stored/$folder) == "$(ls -A clean)" ]]
    done
    veer reproduce "$COMPAT/format-1/claims.json" --samples 0 --force --out stored/reproduce
    veer generate crowd --count 1 --force --out stored/scenes-parked
    echo mine >stored/cruise/field.csv
    veer run "${RUN[@]}" --out stored/cruise --report
    rm stored/cruise/{.,figures}/.veer-files
    veer run "${RUN[@]}" --out stored/cruise --report
    [[ $(<stored/cruise/field.csv) == mine ]]
}

@test "a JUnit file replaces only another" {
    veer sweep "${RUN[@]}" --out out
    leaves_alone 'holds something else' check out --require 'duration<9' --junit out/results.csv
    touch junit.xml
    veer check out --require 'duration<9' --junit junit.xml
    veer check out --require 'duration<9' --junit junit.xml
}

@test "run and grid share a folder as in 0.1.0, with a warning" {
    veer run single-obstacle --planner astar --set duration=0.2 --out out
    refuses 0 'are replaced' grid "$COMPAT/release-0.1.0/inputs/small.map" --queries 1 --out out
    veer report out
    refuses 0 'are replaced' run "${RUN[@]}" --out out --report
    [[ -s out/grid.csv && -s out/metrics.csv ]]
}

@test "every planner's folder is still veer's own when it is copied without the hidden file" {
    for planner in $(names planners); do
        command=(run overtake-platoon --planner "$planner" --set duration=0.2 --out "$planner")
        veer "${command[@]}"
        rm "$planner/.veer-files"
        veer "${command[@]}"
    done
}
