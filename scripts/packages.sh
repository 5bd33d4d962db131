# shellcheck shell=bash
# Sourced by the other scripts: the Debian and Ubuntu packages that each job needs, and how to
# install those that are missing.

# Prints the packages for a job: build, report, test, measure or lint.
packages_for() {
    case $1 in
    build) echo gcc libc6-dev make libgsl-dev libcjson-dev libcsv-dev libexpat1-dev ;;
    report) echo gnuplot-nox ;;
    test)
        echo libcriterion-dev bats libxml2-utils xz-utils dpkg-dev parallel gnuplot-nox texlive-latex-base \
            python3 python3-jsonschema python3-scipy python3-shapely python3-numpy python3-pip pkg-config locales
        ;;
    measure) echo python3-cmaes ;;
    lint) echo clang clang-format clang-tidy shellcheck flake8 mypy ;;
    esac
}

is_installed() {
    [[ $(dpkg-query --show --showformat='${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]
}

# install_missing JOB...  Touches neither the network nor sudo when nothing is missing.
install_missing() {
    local job package wanted=() missing=() as_root=()
    for job in "$@"; do
        for package in $(packages_for "$job"); do
            wanted+=("$package")
            is_installed "$package" || missing+=("$package")
        done
    done
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu; assuming the equivalents of: ${wanted[*]}" >&2
        return 0
    fi
    ((${#missing[@]} > 0)) || return 0

    if [[ $(id -u) != 0 ]]; then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing and there is no sudo. As root, run:" >&2
            echo "    apt-get update && apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120)
    # One unreachable source fails the update, though the others may have all that is needed.
    "${apt[@]}" update >&2 || echo "apt-get update failed; trying the lists at hand" >&2
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2
}
