#!/usr/bin/env bats
# Files as people save them give the result of a clean one, or a message that names the cause.

load common

make_scene() {
    cat >clean.json <<'END'
{
  "name": "Überholen", "duration": 1,
  "road": {"lanes": 3},
  "ego": {"speed": 20, "vehicle": {"kind": "car"}},
  "obstacles": [{"id": "D", "x": 40.5, "y": 0, "speed": "36 km/h"}]
}
END
}

# same_result FILE ARGUMENT...  veer prints for FILE what it does for clean.*; {} stands for each.
same_result() {
    local file=$1
    shift
    veer "${@/'{}'/clean.${file##*.}}" --format csv >expected
    veer "${@/'{}'/$file}" --format csv >got
    diff expected got || { echo "in $file" && false; }
}

@test "JSON in any usual encoding and line end runs as the clean file does" {
    make_scene
    { printf '\xef\xbb\xbf' && cat clean.json; } >bom.json
    iconv -f UTF-8 -t UTF-16 clean.json >utf16.json
    iconv -f UTF-8 -t UTF-16BE clean.json >unmarked.json
    iconv -f UTF-8 -t WINDOWS-1252 clean.json >ansi.json
    sed 's/$/\r/' clean.json >crlf.json
    for file in {bom,utf16,unmarked,ansi,crlf}.json; do
        same_result "$file" run {}
    done
}

@test "JSON with comments, trailing commas, capitals and quoted numbers does too" {
    make_scene
    cat >typed.json <<'END'
// Pass a slow car.
{
  "Name": "Überholen", "DURATION": "1000ms", /* short */
  "road": {"lanes": "3",},
  "ego": {"speed": "20", "vehicle": {"kind": " Car"}},  # the default
  "obstacles": [{"id": "D", "x": +40.5, "y": .0, "speed": "36km/h"},],
}
END
    same_result typed.json run {}
    sed 's/40.5/oops/; s/$/\r/' typed.json | iconv -f UTF-8 -t UTF-16 >faulty.json
    refuses 2 'faulty.json: line 6, column 34' run faulty.json
}

@test "what is ambiguous is refused with its cause" {
    refuses 2 'a comma may be a decimal mark' run - <<<'{"ego": {"speed": "1,5"}}'
    refuses 2 'a comma may be a decimal mark' run parked-cars --set road.friction=0,5
    refuses 2 'curly quotes' run - <<<'{“ego”: {}}'
    echo '{"name": "Москва", "ego": {}}' | iconv -f UTF-8 -t WINDOWS-1251 >russian.json
    refuses 2 'save it as UTF-8' run russian.json
    printf 't,x,y\n0,"1,500",0\n' >grouped.csv
    refuses 2 'line 2: x: the '\'','\'' in' score parked-cars grouped.csv
    printf 't,x,y\n0,1,5,0\n' >split.csv
    refuses 2 'separate the cells by semicolons' score parked-cars split.csv
}

@test "a trajectory from a spreadsheet, a logger or NumPy scores as the clean one does" {
    printf 't,x,y\n0,0,0\n0.5,10.5,0.25\n1,20,0.5\n' >clean.csv
    mkdir sheet wide units numpy mac
    printf 'Run 3\r\n\r\n Y ;T;"X (m)"\r\n0;0;0\r\n;;\r\n0,25;0,5;10,5\r\n0,5;1;20\r\n' >sheet/clean.csv
    tr , '\t' <clean.csv | iconv -f UTF-8 -t UTF-16 >wide/clean.csv
    printf 't,x,y,oil\nms,[m],cm,(bar)\n0,0,0,1\n500,10.5,25,1\n1000,20,50,1\n' >units/clean.csv
    printf '# t x y\n0.0e+00 0 0\n5.0e-01  1.05e+01 0.25\n  1 20 0.5\n' >numpy/clean.csv
    tr '\n' '\r' <clean.csv | head -c -1 >mac/clean.csv
    for file in */clean.csv; do
        same_result "$file" score parked-cars {}
    done
}

@test "results that went through a spreadsheet are checked and reported" {
    veer sweep parked-cars --set duration=1 --vary ego.speed=10.5,20 --out sweep
    mkdir sheet
    { printf '\xef\xbb\xbfResults\r\n\r\n' &&
        sed -E '1s/.*/\U&/; s/,/;/g; 1!s/([0-9])\.([0-9])/\1,\2/g; s/$/\r/' sweep/results.csv; } >sheet/results.csv
    run -0 veer check sheet --against sweep --tolerance 0
    [[ $output != *'not compared'* ]]
    veer report sheet
    grep -q parked-cars sheet/report.html
}

@test "XML is read in the encoding that it declares" {
    sed 's/ISO-8859-1/UTF-8/; s/ZAM_Street/Улица/' "$ROOT/tests/fuzz/street.xml" >utf8.xml
    sed 's/UTF-8/KOI8-R/' utf8.xml | iconv -f UTF-8 -t KOI8-R >koi8.xml
    sed 's/UTF-8/UTF-16/' utf8.xml | iconv -f UTF-8 -t UTF-16 >utf16.xml
    for name in koi8 utf16; do
        veer run $name.xml --out $name
        grep -q Улица $name/run.json
    done
}

@test "grid maps may have any line end, a byte-order mark and blank lines" {
    printf 'type octile\nheight 2\nwidth 3\nmap\n.@.\n...\n' >unix.map
    { printf '\xef\xbb\xbf\r\n' && sed 's/$/ \r/' unix.map; } >windows.map
    tr '\n' '\r' <unix.map >mac.map
    for file in *.map; do
        veer grid "$file" --from 0,0 --to 2,0 --neighborhood 3 --out "out-$file"
        [[ $(column length "out-$file/grid.csv") == 4 ]]
    done
}

@test "- is standard input wherever a file is read, once" {
    make_scene
    veer run clean.json --out run
    veer run - --format csv <clean.json | diff - run/metrics.csv
    veer run clean.json --config - --format csv <<<'{"planner": "PFBM"}' | grep -q ,pfbm,
    veer compare - --planner hpfsm,pfbm --out compare <clean.json
    [[ $(column scenario compare/results.csv) == $'Überholen\nÜberholen' ]]
    veer sweep - --seeds 2 --out sweep <clean.json
    veer run sweep --row 0 --format csv | diff - run/metrics.csv
    veer check - --against sweep <sweep/results.csv
    veer check sweep --against - <sweep/results.csv
    veer score clean.json - --require success==1 <run/trajectory.csv
    veer score - run/trajectory.csv --require success==1 <clean.json
    veer validate - <"$ROOT/tests/fuzz/street.xml"
    printf 'type octile\nheight 1\nwidth 2\nmap\n..\n' | veer grid - --from 0,0 --to 1,0
    cp "$ROOT"/tests/compat/format-1/*.json .
    veer reproduce - --samples 1 --check <claims.json
    refuses 2 'only once' score - - <clean.json
    refuses 2 'is a pipe or a device' run clean.json --config - <<<'{"base": "-"}'
}

@test "neither the locale nor spaces and accents in a path change a result" {
    make_scene
    mkdir 'mes scènes'
    cp clean.json 'mes scènes/à deux.json'
    veer run clean.json --out plain
    LC_ALL=de_DE.UTF-8 "$VEER" run 'mes scènes/à deux.json' --out 'résultats 1'
    diff -r -x timing.csv plain 'résultats 1'
}

@test "names that are not UTF-8 leave every output valid, and the sweep repeatable" {
    local name=$'caf\xe9'
    echo '{"duration": 1, "ego": {"speed": 5}}' >"$name.json"
    veer run "$name.json" --set "description=$name" --out run --report --format json >table.json
    veer sweep "$name.json" --vary "description=$name,b" --out sweep --report --format latex >table.tex
    veer sweep "$name.json" --vary "ego.speed=$name,5" --out faulty --format markdown >table.md
    veer sweep "$name.json" --out plain
    veer sweep "$name.json" --out plain --resume
    veer run plain --row 0 --require success==1
    find run sweep faulty table.* -type f -print0 | xargs -0 iconv -f UTF-8 -t UTF-8 >/dev/null
    python3 -m json.tool sweep/sweep.json >/dev/null
}

@test "validate lists duplicate keys beside all other faults" {
    echo '{"duration": 1, "duration": 2, "road": {"lanes": 0},
           "ego": {"x": 1, "X": 2, "sped": 3}}' >bad.json
    run -2 veer validate bad.json
    [[ ${#lines[@]} == 4 && $output == *'duration: duplicate key'* && $output == *'ego.X: duplicate'* ]]
    [[ $output == *'road.lanes: expected a whole number'* && $output == *"did you mean 'speed'"* ]]
    refuses 2 "planer.horizon: did you mean 'planner'" run parked-cars --set planer.horizon=3
}

@test "validate takes folders, and the built-in files give no warning" {
    run --separate-stderr -0 veer validate "$ROOT"/{scenarios,configs,configs/claims}
    [[ $output == *'parked-cars.json: a valid scenario'* && $output == *'lu.json: a valid file of claims'* ]]
    [[ -z $(veer validate "$ROOT/scenarios" 2>&1 >/dev/null) ]]
    mkdir empty
    refuses 2 'holds no .json, .xml or .xosc file' validate empty
}

@test "validate and run warn of a slip and do not fail" {
    echo '{"duration": 1, "ego": {"heading": 90}}' >slip.json
    refuses 0 'slip.json: warning: ego.heading' validate slip.json
    refuses 0 'slip.json: warning: ego.heading' run slip.json
    refuses 0 '--set: warning: ego.speed: 50 m/s is 180 km/h' run slip.json --set ego.speed=50
}

@test "a newer format is refused by name in every kind of file" {
    cp -r "$ROOT/tests/compat/format-1/." .
    sed -i -E '0,/"format":\s*1/s//"format": 2, "new": 1/' ./*.json ./*/*.json
    for words in 'run road.json' 'run parked-cars --config config.json' 'reproduce claims.json' \
        'run run/run.json' 'run sweep --row 0' 'merge shard-0 shard-1 --out merged' \
        {report,validate}' '{run,sweep,reproduce}; do
        # shellcheck disable=SC2086
        refuses 2 'format 2 is newer than veer' $words
    done
}
