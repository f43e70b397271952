#!/usr/bin/env bash
# Gets the corpora, races dictc against its peers on them, and draws the plot.
set -euo pipefail

usage() {
    cat <<'END'
usage: scripts/bench.sh [--from DIR] [--fetch-only] [FLAGS OF `dictc-bench lookup`]

  --from DIR     take reference-words.txt and wiki-urls.txt from DIR instead of GitHub
  --fetch-only   get the corpora and stop

The corpora go to benches/corpora, and the tables, figures and plot to benches/results.
`scripts/corpora.sh --help` tells what getting them needs.
END
}

root=$(cd "$(dirname "$0")/.." && pwd)
corpora=$root/benches/corpora
results=$root/benches/results

from=() fetch_only='' flags=()
while (($#)); do
    case $1 in
    --from) from=(--from "${2:?--from needs a folder}") && shift ;;
    --fetch-only) fetch_only=1 ;;
    -h | --help) usage && exit ;;
    *) flags+=("$1") ;;
    esac
    shift
done

fetch() { "$root/scripts/corpora.sh" ${from[@]+"${from[@]}"} "$corpora" "$@"; }
fetch gcide chinese-text chinese-counts symspell-{82k,500k,queries} codespell-typos >/dev/null
lists=()
while read -r list; do lists+=("$list"); done < <(fetch)
[[ -n $fetch_only ]] && exit

bench() {
    cargo run --quiet --release --manifest-path "$root/benches/Cargo.toml" --all-features -- "$@"
}

mkdir -p "$results"
echo "building the benchmark" >&2
bench lookup --tsv "$results/lookup.tsv" "${lists[@]}" ${flags[@]+"${flags[@]}"} | tee "$results/lookup.md"
bench plot "$results/lookup.tsv" --output "$results/lookup.svg"
bench hard "$root/data/words.txt" | tee "$results/hard.md"
bench structures | tee "$results/structures.md"
bench sort "$corpora/polish.txt" | tee "$results/sort.md"
if [[ -s $corpora/gcide.txt ]]; then
    bench tantivy "$corpora/gcide.txt" | tee "$results/tantivy.md"
    bench segments "$corpora/gcide.txt" | tee "$results/segments.md"
fi
bench search --tsv "$results/search.tsv" "$corpora"/{reference,english,polish,chinese,urls,paths}.txt |
    tee "$results/search.md"
bench lexicon "$corpora"/{english,chinese,places,tokens,uuid,pool,paths}.txt | tee "$results/lexicon.md"
bench remote "${lists[@]}" | tee "$results/remote.md"
bench suggest "$corpora"/{english,chinese-counts}.txt | tee "$results/suggest.md"
bench suggest "$corpora"/symspell-{82k,500k}.txt --typed "$corpora/symspell-queries.txt" --queries 1000 |
    tee -a "$results/suggest.md"
bench suggest "$corpora/symspell-82k.txt" --typed "$corpora/codespell-typos.txt" | tee -a "$results/suggest.md"
tools=(--no-tools)
command -v sqlite3 >/dev/null && command -v rg >/dev/null && tools=()
bench infix ${tools[@]+"${tools[@]}"} "$corpora"/{english,polish,chinese,files,iris,places,tokens}.txt |
    tee "$results/infix.md"
bench scan "$corpora"/{places,gcide}.txt | tee "$results/scan.md"
bench scan --anywhere --limit 8 "$corpora"/{chinese,chinese-text}.txt | tee -a "$results/scan.md"
cargo build --quiet --release --manifest-path "$root/Cargo.toml"
dictc=${CARGO_TARGET_DIR:-$root/target}/release/dictc
bench archive --dictc "$dictc" "$corpora/gcide.txt" | tee "$results/archive.md"
bench archive --sizes "$corpora"/{gcide,chinese-text}.txt | tee -a "$results/archive.md"
echo "the tables, figures and plot are in $results" >&2
