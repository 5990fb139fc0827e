#!/bin/sh
# Runs a campaign under GNU parallel, a shard for each core, and prints the whole report's summary.
# Run it again to resume.
#
#     recipes/parallel.sh carp egl/*.dat --methods auto,heuristic --seeds 0,1,2 --out results
#
# JOBS is the number of shards, THREADS what each run gets, and TOURBOUND the program.
set -eu
threads=${THREADS:-1}
jobs=${JOBS:-$(( ($(parallel --number-of-threads) + threads - 1) / threads ))}
set -- "${TOURBOUND:-tourbound}" bench --threads "$threads" "$@"

# What a shard leaves undone, the last command does, and its exit code speaks for all.
seq "$jobs" | parallel --jobs "$jobs" --line-buffer --quote "$@" --shard "{}/$jobs" >/dev/null || true
exec "$@"
