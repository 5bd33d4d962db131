#!/usr/bin/env bats
# A name means one thing throughout the source.

load common

# defined_twice FOLDER  Prints each name that more than one file gives to a type.
defined_twice() {
    python3 - "$1" <<'PY'
import collections, pathlib, re, sys
definitions = [
    r"^ *\} ([A-Z]\w*);",                                   # the end of a typedef
    r"\b(?:struct|union|enum) (\w+) \{",                    # a tag
    r"\btypedef [^;{(]*\(\*?(\w+)\)\(",                     # a pointer to a function
    r"\btypedef (?!(?:struct|union) (?:\w+) \w+;)[^;{(]*?(\w+)(?:\[[^;]*\]|\([^*][^;]*\)| __attribute__.*)?;",
]
files = collections.defaultdict(set)
for path in pathlib.Path(sys.argv[1]).rglob("*.[ch]"):
    code = re.sub(r"/\*.*?\*/", "", path.read_text(encoding="utf-8"), flags=re.S)
    for pattern in definitions:
        for name in re.findall(pattern, code, re.M):
            files[name].add(str(path))
for name in sorted(files):
    if len(files[name]) > 1:
        print(name, *sorted(files[name]))
PY
}

@test "all headers compile together in one file" {
    find "$ROOT/src" "$ROOT/include" -name '*.h' -printf '#include "%P"\n' | sort >all.c
    [[ -s all.c ]]
    cc -std=c11 -D_XOPEN_SOURCE=700 -I"$ROOT/src" -I"$ROOT/include" -Werror -fsyntax-only all.c
}

@test "no type name is defined twice" {
    run -0 defined_twice "$ROOT/src"
    echo "$output"
    [[ -z $output ]]
}

@test "every way to define a type is seen, and a declaration is not" {
    printf '%s\n' 'typedef struct {' '    int x;' '} A;' 'struct B {' '};' 'typedef double C[2];' \
        'typedef void (*D)(int);' 'typedef int E(void);' 'typedef long F;' 'typedef struct G G;' | tee a.c >b.h
    [[ $(defined_twice . | cut -d' ' -f1 | xargs) == 'A B C D E F' ]]
}
