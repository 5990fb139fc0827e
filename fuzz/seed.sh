#!/usr/bin/env bash
# Fills each target's corpus from the samples and the files of the tests.
set -euo pipefail
cd "$(dirname "$0")"
files=../tests/cli/readers/files
stored=../tests/release/0.1/stored
mkdir -p corpus/{network,archive,instance,solution,certificate}

for file in "$files"/* ../instances/*.{csv,dat,osm}; do
    case "$file" in
        *.gz) gzip -dc "$file" > "corpus/network/${file##*/}" ;;
        *) cp "$file" corpus/network ;;
    esac
done
for file in "$files"/*.{xlsx,ods,zip}; do
    unzip -Z1 "$file" | { grep -v '\[\|theme\|styles\|docProps' || true; } | while read -r member; do
        printf '%s\n====\n' "$member"
        unzip -p "$file" "$member"
        printf '\n====\n'
    done > "corpus/archive/${file##*/}"
done
cp ../instances/*.{csv,ctp,tsp,txt,stu} "$files"/stops-* corpus/instance
cp "$stored"/*.{json,sol,tour} ../instances/*.{sol,tour} corpus/solution
printf 'Cost: 9\nRoute 1: 1 -> 2 -> 1\nRoute 2: [1, 3, 1]\n' > corpus/solution/lists
printf 'step,from,to,service\n1,1,2,yes\n2,2,1,no\n' > corpus/solution/table
for file in "$stored"/*.cert; do
    gzip -dc < "$file" > "corpus/certificate/${file##*/}"
done
