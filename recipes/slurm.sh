#!/bin/sh
# Submits a campaign as a Slurm job array, and a last job that redoes what was lost and writes the
# whole report. It prints that job's number. All nodes must see the files and the folder.
#
#     SHARDS=50 recipes/slurm.sh carp egl/*.dat --methods auto,heuristic --seeds 0,1,2 --out results
#
# THREADS is what each run gets, and TOURBOUND the program. For the partition, the time and the
# memory, set sbatch's own variables: SBATCH_PARTITION, SBATCH_TIMELIMIT, SBATCH_MEM_PER_NODE.
set -eu
shards=${SHARDS:-10}
threads=${THREADS:-1}
set -- "${TOURBOUND:-tourbound}" bench --threads "$threads" "$@"

array=$(sbatch --parsable --job-name tourbound --array "1-$shards" --cpus-per-task "$threads" /dev/stdin "$@" <<JOB
#!/bin/sh
exec "\$@" --shard "\$SLURM_ARRAY_TASK_ID/$shards"
JOB
)
sbatch --parsable --job-name tourbound-report --dependency "afterany:${array%;*}" \
    --cpus-per-task "$threads" /dev/stdin "$@" <<'JOB'
#!/bin/sh
exec "$@"
JOB
