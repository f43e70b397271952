#!/usr/bin/env bash
# Counts the instructions of lookups with callgrind, which gives the same figures on a busy machine.
set -euo pipefail

if (($# == 0)) || [[ $1 == -h || $1 == --help ]]; then
    cat <<'END'
usage: scripts/instructions.sh LIST...

Prints the instructions and the mispredicted branches of one lookup in each list, a file with one term
per line. Callgrind's branch predictor is simpler than a real one. It needs valgrind.

  CONTENDERS   as for `dictc-bench lookup` [default: front,front:plain,front:hash,louds]
  MEASURES     likewise [default: id,miss,term]
  BENCH        a dictc-bench that is already built
END
    exit
fi
command -v valgrind >/dev/null || { echo "valgrind is not installed" >&2 && exit 1; }

root=$(cd "$(dirname "$0")/.." && pwd)
if [[ -z ${BENCH:-} ]]; then
    cargo build --quiet --release --manifest-path "$root/benches/Cargo.toml"
    BENCH=${CARGO_TARGET_DIR:-$root/benches/target}/release/dictc-bench
fi
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT

lookup=("$BENCH" lookup --count --cache "$work" --queries 10000
    --contenders "${CONTENDERS:-front,front:plain,front:hash,louds}" --measures "${MEASURES:-id,miss,term}" "$@")
# The first run builds the files, which would take callgrind minutes.
"${lookup[@]}" >/dev/null
counted=dictc_bench::lookup::counted
valgrind --quiet --tool=callgrind --branch-sim=yes --toggle-collect=$counted --dump-after=$counted \
    --callgrind-out-file="$work/counts" "${lookup[@]}" >"$work/jobs"

printf '| list | contender | measure | instructions | mispredictions |\n|---|---|---|--:|--:|\n'
dump=0
while IFS=$'\t' read -r list contender measure operations; do
    # The totals are instructions, and then the conditional and the indirect branches, all and missed.
    awk -v row="| $list | $contender | $measure |" -v n="$operations" \
        '/^totals:/ { printf "%s %.0f | %.1f |\n", row, $2 / n, ($4 + $6) / n }' "$work/counts.$((++dump))"
done <"$work/jobs"
