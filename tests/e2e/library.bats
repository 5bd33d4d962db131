#!/usr/bin/env bats
# libveer and the Python package, used from an installation.

load common
load installed

# Nothing in a plain build. A sanitized library needs its runtime loaded before all else.
sanitizer() {
    ldd "$LIBRARY" | awk '/libasan/ { print $3 }'
}

# Makes python3 and cc fit the library under test. Python itself leaves memory unfreed.
suit_tools() {
    mkdir -p bin
    [[ -n $(sanitizer) ]] || return 0
    printf '#!/bin/sh\nLD_PRELOAD=%s ASAN_OPTIONS=detect_leaks=0 exec /usr/bin/python3 "$@"\n' \
        "$(sanitizer)" >bin/python3
    printf '#!/bin/sh\nexec /usr/bin/cc -fsanitize=address,undefined "$@"\n' >bin/cc
    chmod +x bin/python3 bin/cc
}

@test "the library exports the functions of its header alone, and can neither print nor exit" {
    grep -oP '^\w.*\b\Kveer_\w+(?=\()' "$ROOT/include/veer/veer.h" | sort >declared
    nm -D --defined-only --format=just-symbols "$LIBRARY" | sort | diff declared -
    readelf -d "$LIBRARY" | grep -qF 'soname: [libveer.so.0]'
    nm -D --undefined-only --format=just-symbols "$LIBRARY" | sed 's/@.*//' >needed
    grep -qx uselocale needed
    run -1 grep -xE '_?exit|abort|printf|puts|perror|stdout|stderr|signal|sigaction|setlocale' needed
    echo '#include <veer/veer.h>' | cc -std=c99 -pedantic -Wall -Werror -I"$ROOT/include" -fsyntax-only -xc -
}

@test "a C program builds with pkg-config against an installation, as its page says" {
    make_built install PREFIX="$PWD/prefix"
    suit_tools
    PKG_CONFIG_PATH=$PWD/prefix/lib/pkgconfig run_page library.md installed
    [[ $(ldd ./embed) == *"$PWD/prefix/"* && $(./embed) == *" to spare" ]]
    run -1 ./embed nowhere
    [[ $output == "nowhere: no such"* ]]
}

@test "pip installs the package with its library, and the example and its page run" {
    VEER_LIBRARY=$LIBRARY python3 -m pip install -q --no-index --no-deps --no-build-isolation \
        --no-compile --target site "$ROOT"
    cmp site/veer/libveer.so "$LIBRARY"
    suit_tools
    export PYTHONPATH=$PWD/site
    awk '/^```/ { on = $0 == "```python"; next } on' "$ROOT/docs/python.md" >page.py
    echo 'print("veer", veer.__version__, veer._library.library._name)' >>page.py
    run_page python.md installed >shown
    grep -q '^success: clearance' shown
    [[ $(PATH=$PWD/bin:$PATH python3 page.py | tail -n 1) == "$(veer --version) $PWD/site/veer/libveer.so" ]]
}

@test "the Python package agrees with the command" {
    printf 'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n' >comma.txt
    localedef --quiet --force -i comma.txt ./comma || [[ -s comma/LC_NUMERIC ]]
    suit_tools
    rm -f bin/cc
    PATH=$PWD/bin:$PATH LOCPATH=$PWD VEER=$VEER VEER_LIBRARY=$LIBRARY PYTHONPATH=$ROOT/python \
        python3 -B "$ROOT/tests/python/test_veer.py"
}
