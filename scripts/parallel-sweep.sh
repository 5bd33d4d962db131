#!/usr/bin/env bash
# Runs a sweep as shards under GNU parallel, and merges them into DIR/merged. It exits with 1 if
# the merged results do not meet a --require, and with 3 if a shard did not finish.
#
# Usage: parallel-sweep.sh SHARDS DIR [--benchmark] SWEEP-ARGUMENT...
#
# With --benchmark, the arguments are those of `veer benchmark`.
# Repeat the command to finish shards that were cut short. For several machines that share this
# folder and veer's path, set PARALLEL='--sshlogin a,b --workdir .'.
set -euo pipefail

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: parallel-sweep.sh SHARDS DIR [--benchmark] SWEEP-ARGUMENT..." >&2
    exit 2
fi
shards=$1
folder=$2
shift 2
veer=${VEER:-veer}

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

# A slip shows here, as do shards of another sweep.
"$veer" "$command" "${requirements[@]}" "${sweep[@]}" --dry-run --resume --shard "0/$shards" \
    --out "$folder/shards/0" >/dev/null
"$veer" "$command" "${sweep[@]}" --dry-run >&2 2>/dev/null

# parallel would expand {} and {= =} in a command template, so it is given finished command lines.
for ((shard = 0; shard < shards; shard++)); do
    printf '%q ' "$veer" "$command" --shard "$shard/$shards" --jobs 1 --resume \
        --out "$folder/shards/$shard" "${sweep[@]}"
    echo
done | PARALLEL_SHELL=$(command -v bash) parallel >/dev/null || {
    echo "parallel-sweep.sh: not every shard finished, so nothing is merged; repeat the command" >&2
    exit 3
}
"$veer" merge --force --out "$folder/merged" "${requirements[@]}" -- "$folder"/shards/*
