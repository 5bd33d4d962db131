# shellcheck shell=bash
# Loaded by the tests that install the command and the library under test.

LIBRARY=${VEER%/*}/libveer.so

# make_built TARGET...  Nothing is built again.
make_built() {
    mkdir -p built
    cp "$VEER" "$LIBRARY" built
    env -u MAKEFLAGS make -s -C "$ROOT" BUILD="$PWD/built" -o "$PWD/built/veer" \
        -o "$PWD/built/libveer.so" -o "$PWD/built/packaged/veer" "$@"
}
