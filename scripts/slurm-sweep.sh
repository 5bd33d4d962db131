#!/usr/bin/env bash
# Submits a sweep to Slurm as a job array, a shard a task, and a merge that waits for all of them.
#
# Usage: slurm-sweep.sh SHARDS DIR [--benchmark] SWEEP-ARGUMENT...
#
# With --benchmark, the arguments are those of `veer benchmark`.
# The result is DIR/merged, and the merge's job id is printed. Repeat the command to finish shards
# that were cut short. DIR, the scenarios and veer (VEER, or else on PATH) must be on a file system
# that the nodes share. sbatch reads further options from its SBATCH_* variables, and the cores per
# shard from CPUS (default 1). The merge's job fails if the results do not meet a --require.
set -euo pipefail

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: slurm-sweep.sh SHARDS DIR [--benchmark] SWEEP-ARGUMENT..." >&2
    exit 2
fi
shards=$1
folder=$2
shift 2
veer=$(command -v "${VEER:-veer}") || {
    echo "slurm-sweep.sh: veer is not on PATH; set VEER to it" >&2
    exit 2
}
veer=$(realpath "$veer")

# Requirements are for the merged results: a shard that failed one would pass for a broken shard.
command=sweep
sweep=()
requirements=()
while (($# > 0)); do
    case $1 in
    --benchmark) command=benchmark ;;
    --require=*) requirements+=("$1") ;;
    --require) requirements+=("$1" "${2-}") && shift ;;
    *) sweep+=("$1") ;;
    esac
    shift || break
done

# A slip shows here, not in a hundred logs. So do shards of another sweep, which the merge would
# take for this one's.
"$veer" "$command" "${requirements[@]}" "${sweep[@]}" --dry-run --resume --shard "0/$shards" \
    --out "$folder/shards/0" >/dev/null
"$veer" "$command" "${sweep[@]}" --dry-run >&2 2>/dev/null
mkdir -p "$folder/logs"
logs=${folder//%/%%}/logs

# The arguments reach the jobs as arguments, never as part of a script.
array=$(sbatch --parsable --job-name veer-shard --array "0-$((shards - 1))" \
    --cpus-per-task "${CPUS:-1}" --output "$logs/shard-%a.log" \
    /dev/stdin "$veer" "$command" "$shards" "$folder" "${sweep[@]}" <<'JOB'
#!/bin/sh
veer=$1 command=$2 shards=$3 folder=$4
shift 4
exec "$veer" "$command" --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "$SLURM_CPUS_PER_TASK" \
    --resume --out "$folder/shards/$SLURM_ARRAY_TASK_ID" "$@"
JOB
)

# It runs after failed shards too, because its log then names them.
merge=$(sbatch --parsable --job-name veer-merge --dependency "afterany:${array%%;*}" \
    --output "$logs/merge.log" /dev/stdin "$veer" "$folder" "${requirements[@]}" <<'JOB'
#!/bin/sh
veer=$1 folder=$2
shift 2
exec "$veer" merge --force --out "$folder/merged" "$@" -- "$folder"/shards/*
JOB
)
echo "${merge%%;*}"
