#!/usr/bin/env bash
# Installs the packages that are missing, builds veer, reruns the papers and ranks the planners.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

install_missing build
install_missing report || echo "Going on without it: the report will have no figures." >&2
make -j"$(nproc)" >&2
build/veer reproduce
echo
build/veer benchmark --quick --out out/quickstart --force --report
echo "Open $PWD/out/quickstart/report.html in a browser."
