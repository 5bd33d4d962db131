#!/usr/bin/env bats
# The README, every page under docs/, and the examples of --help.

load common

# As run_page names them.
pages() {
    echo ../README.md
    find "$ROOT/docs" -name '*.md' -printf '%P\n' | sort
}

# is_run 'PAGE [WORD]'  Whether some test calls run_page with it.
is_run() {
    grep -rqE --include='*.bats' "run_page $1\b" "$ROOT/tests"
}

manual() {
    VEER=$VEER python3 "$BATS_TEST_DIRNAME/manual.py" "$1" "$ROOT"
}

# Open ground, and one query, under the name of the Moving AI map in the examples.
stand_in_map() {
    local row
    printf -v row '%256s' ''
    printf '%s\n' 'type octile' 'height 256' 'width 256' map >Berlin_0_256.map
    yes "${row// /.}" | head -n 256 >>Berlin_0_256.map
    printf 'version 1\n0\tBerlin_0_256.map\t256\t256\t0\t0\t9\t0\t9\n' >Berlin_0_256.map.scen
}

commands() {
    veer --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p'
}

examples_of() {
    veer "$@" --help | sed -n '/^Examples:/,/^$/s/^  //p'
}

@test "the commands of every page run, where the page has no test of its own" {
    for page in $(pages); do
        if grep -qx '```sh' "$ROOT/docs/$page" && ! is_run "$page"; then
            echo "$page"
            cd "$(mktemp -d -p "$BATS_TEST_TMPDIR")"
            run_page "$page"
        fi
    done
    [[ $PWD != "$BATS_TEST_TMPDIR" ]]
}

@test "every block that needs more than veer has a test" {
    for page in $(pages); do
        while read -r word; do
            echo "some test must call: run_page $page $word"
            [[ $word == setup ]] || is_run "$page $word"
        done < <(sed -n 's/^```sh //p' "$ROOT/docs/$page")
    done
}

@test "the README's set-up builds, reproduces and tests, with stand-ins for what it calls" {
    mkdir bin build
    cp -r "$ROOT/scripts" .
    printf '#!/bin/sh\necho installed\n' >bin/dpkg-query
    # shellcheck disable=SC2016 # for the stand-ins to expand
    printf '#!/bin/sh\necho "$(basename "$0") $*" >>log\n' | tee bin/make >build/veer
    chmod +x bin/* build/veer
    awk '/^```/ { on = $0 == "```sh setup"; next } on' "$ROOT/README.md" >setup.sh
    PATH=$PWD/bin:$PATH bash -eu setup.sh
    [[ $(<log) == make*'veer reproduce'*'veer benchmark --quick'*'--report'*'make test' ]]
}

@test "the commands of the grid's page run" {
    stand_in_map
    run_page grid.md maps
    [[ -s berlin/grid.csv ]]
}

@test "a figure is restyled as its page says" {
    command -v gnuplot >/dev/null || skip "gnuplot is not installed"
    run_page figures.md gnuplot
    [[ -s out/parked/figures/mine.svg && -s out/parked/figures/mine.pdf ]]
}

@test "the examples of every command's help run, and the main help shows no others" {
    stand_in_map
    veer sweep parked-cars --shard 0/1 --out out/shards/0
    mkdir bin
    ln -s "$VEER" bin/veer
    for command in $(commands); do
        examples_of "$command" | tee -a all >examples.sh
        PATH=$PWD/bin:$PATH bash -eux examples.sh >/dev/null
    done
    examples_of | sort >main
    [[ -s main && -z $(sort all | comm -13 - main) ]]
}

@test "the page of commands has every command in its table" {
    [[ $(commands) == *sweep* ]]
    for command in $(commands); do
        echo "$command"
        grep -qE "^\| [^|]*\`${command}[ \`]" "$ROOT/docs/commands.md"
    done
}

@test "every JSON block is a valid scenario or configuration, with no warning" {
    for page in $(pages); do
        awk -v stem="${page//[.\/]/-}" '/^```/ { on = $0 == "```json"; file = stem NR ".json"; next }
                                        on { print >file }' "$ROOT/docs/$page"
    done
    run -0 veer validate ./*.json
    [[ $output != *warning* ]]
}

@test "no command stands outside an sh block" {
    manual layout
}

@test "the commands and paths that sentences name exist" {
    manual mentions
}

@test "every link leads to a file and a heading, and the README lists every page" {
    manual links
}
