#!/bin/sh
# Runs a campaign on this machine, a shard for each core, and prints the whole report's summary.
# Ctrl-C stops it with exit code 130. Run it again to resume.
#
#     recipes/parallel.sh carp egl/*.dat --methods auto,heuristic --seeds 0,1,2 --out results
#
# JOBS is the number of shards, THREADS what each run gets, and TOURBOUND the program.
set -eu
threads=${THREADS:-1}
shards=${JOBS:-$(( ($(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN) + threads - 1) / threads ))}
[ "$shards" -ge 1 ] 2>/dev/null || { echo "error: JOBS is $shards; give 1 or more" >&2; exit 2; }
set -- "${TOURBOUND:-tourbound}" bench --threads "$threads" "$@"

# Asks the shards that are still running to stop, and waits until they have saved their runs.
stop() {
    trap '' HUP INT TERM
    running=$(mktemp)
    # The first call forgets the shards that have ended. In a subshell, dash would list none.
    jobs >/dev/null
    jobs -p >"$running"
    while read -r process; do kill "$process" 2>/dev/null || true; done <"$running"
    rm -f "$running"
    wait
    exit 130
}
trap stop HUP INT TERM

processes=
shard=1
while [ "$shard" -le "$shards" ]; do
    "$@" --shard "$shard/$shards" >/dev/null &
    processes="$processes $!"
    shard=$((shard + 1))
done
for process in $processes; do
    wait "$process" || [ $? -ne 130 ] || stop
done

# What a crash has left undone, the last command does, and its exit code speaks for all.
exec "$@"
