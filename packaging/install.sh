#!/usr/bin/env bash
# Behind `make install` and `make uninstall`, which run it in the source folder.
# Usage: packaging/install.sh install PREFIX VEER LIBRARY | uninstall PREFIX
set -euo pipefail
umask 022

action=$1 prefix=$2 veer=${3:-} library=${4:-}

# Shells leave the ~ of PREFIX=~/.local alone, except for bash.
[[ $prefix == \~/* ]] && prefix=$HOME/${prefix:2}
[[ $prefix == /* || -z $prefix ]] || prefix=$PWD/$prefix

# place MODE PATH COMMAND...  Installs what the command prints as PATH, or removes PATH.
place() {
    local mode=$1 target=$prefix/$2
    shift 2
    if [[ $action == install ]]; then
        "$@" >"$draft"
        mkdir -p "${target%/*}"
        install -m "$mode" "$draft" "$target"
    else
        rm -f "$target"
    fi
}

# The paths count from the file, so that an installation may be moved. Programs are told where the
# library is, unless that is where the loader always looks.
# shellcheck disable=SC2016 # the variables are pkg-config's
describe_library() {
    local version search=' -Wl,-rpath,${libdir}'
    version=$("$veer" --version)
    [[ $prefix != */usr ]] || search=
    printf '%s\n' 'prefix=${pcfiledir}/../..' 'libdir=${prefix}/lib' 'includedir=${prefix}/include' '' \
        'Name: veer' 'Description: Simulator and benchmark for obstacle-avoidance planners' \
        "Version: ${version#veer }" 'Cflags: -I${includedir}' 'Libs: -L${libdir}'"$search -lveer"
}

draft=$(mktemp)
trap 'rm -f "$draft"' EXIT

place 755 bin/veer cat "$veer"
place 644 "lib/$VEER_SONAME" cat "$library"
place 644 lib/pkgconfig/veer.pc describe_library
for file in include/veer/*.h; do
    place 644 "$file" cat "$file"
done
place 644 share/man/man1/veer.1 "$veer" man
place 644 share/bash-completion/completions/veer "$veer" completion
for kind in scenario config; do
    place 644 "share/veer/schemas/$kind.schema.json" "$veer" schema "$kind"
done
for file in scripts/*-sweep.sh; do
    place 755 "share/veer/$file" cat "$file"
done
while IFS= read -r -d '' file; do
    place "$([[ -x $file ]] && echo 755 || echo 644)" "share/doc/veer/$file" cat "$file"
done < <(find README.md docs examples -name __pycache__ -prune -o -type f -print0)

if [[ $action == install ]]; then
    ln -sf "$VEER_SONAME" "$prefix/lib/libveer.so"
    echo "Installed $prefix/bin/veer"
else
    rm -f "$prefix/lib/libveer.so"
    # Only veer's own folders go, and only if nothing else has been put there.
    for folder in "$prefix"/{include,share,share/doc}/veer; do
        [[ ! -d $folder ]] || find "$folder" -depth -type d -empty -delete
    done
fi
