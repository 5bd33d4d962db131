# Copy to .github/workflows/planner.yml in a repository that has veer's source in veer/, your
# configuration in planner.json, and accepted results in baseline/results.csv.
name: planner
on: [push, pull_request]

jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          submodules: true
      - name: Build veer
        run: |
          sudo apt-get update
          sudo apt-get install -y gcc make libgsl-dev libcjson-dev libcsv-dev libexpat1-dev
          make -C veer -j"$(nproc)"
          echo "$PWD/veer/build" >> "$GITHUB_PATH"
      - name: Sweep
        run: |
          veer generate parked --count 200 --seed 1 --out scenes
          veer sweep scenes --config planner.json --keep failures --out out --format markdown >> "$GITHUB_STEP_SUMMARY"
      - name: Gate
        run: |
          veer check out/results.csv --require 'success_rate>=99%' --against baseline/results.csv --junit out/junit.xml
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: results
          path: out
