#!/usr/bin/env bash
# Gets the corpora, races dictc against its peers on them, and draws the plot.
set -euo pipefail

usage() {
    cat <<'END'
usage: scripts/bench.sh [--from DIR] [--fetch-only] [FLAGS OF `dictc-bench lookup`]

  --from DIR     take reference-words.txt and wiki-urls.txt from DIR instead of GitHub
  --fetch-only   get the corpora and stop

The corpora go to benches/corpora, and the tables, figures and plot to benches/results.
Debian's lists need apt-get and dpkg-deb, but no root, and nothing is installed.
A corpus that cannot be had is skipped.
END
}

root=$(cd "$(dirname "$0")/.." && pwd)
corpora=$root/benches/corpora
results=$root/benches/results
lists=(reference english polish chinese urls paths)

from='' fetch_only='' flags=()
while (($#)); do
    case $1 in
    --from) from=${2:?--from needs a folder} && shift ;;
    --fetch-only) fetch_only=1 ;;
    -h | --help) usage && exit ;;
    *) flags+=("$1") ;;
    esac
    shift
done
if [[ -n $from && ! -d $from ]]; then
    echo "$from is not a folder" >&2
    exit 2
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# debian PACKAGE PATH [GLOB] prints one file of a package, or the matching files in one of its folders.
debian() {
    (cd "$scratch" && apt-get download -qq "$1" >&2 && dpkg-deb -x "$1"_*.deb "$1") &&
        find -H "$scratch/$1/$2" -type f -name "${3:-*}" -print0 | LC_ALL=C sort -z | xargs -0 cat
}

# github NAME REPOSITORY PATH prints NAME from the --from folder, or else PATH from the repository.
github() {
    if [[ -n $from ]]; then
        cat "$from/$1"
    else
        curl -fsSL --connect-timeout 10 "https://raw.githubusercontent.com/$2/HEAD/$3"
    fi
}

sorted() { LC_ALL=C sort -u | LC_ALL=C sed '/^$/d'; }

get_reference() {
    github reference-words.txt zzsyppt/natural-language-processing lab5/dict.txt |
        tr -s ' \r' '\n' | sorted
}
get_english() { debian wamerican-insane usr/share/dict/american-english-insane | sorted; }
get_polish() { debian wpolish usr/share/dict/polish | sorted; }
get_chinese() {
    debian python3-jieba usr/lib/python3/dist-packages/jieba/dict.txt | cut -d' ' -f1 | sorted
}
get_urls() { github wiki-urls.txt BurntSushi/fst data/wiki-urls-10000 | sorted; }
get_paths() { (cd "$(rustc --print sysroot)" && find share/doc -type f) | sorted; }
# Running text, for the suites that index or compress a document.
get_gcide() { debian dict-gcide usr/share/dictd/gcide.dict.dz | gzip -dc; }
get_chinese-text() {
    debian fortunes-zh usr/share/games/fortunes/chinese &&
        debian debian-reference-zh-cn usr/share/debian-reference/debian-reference.zh-cn.txt.gz | gzip -dc &&
        debian manpages-zh usr/share/man '*.gz' | gzip -dc &&
        debian libreoffice-help-zh-cn usr/share/libreoffice/help '*.html'
}

mkdir -p "$corpora"
for name in "${lists[@]}" gcide chinese-text; do
    [[ -s $corpora/$name.txt ]] && continue
    echo "getting $name" >&2
    if "get_$name" >"$scratch/corpus"; then
        mv "$scratch/corpus" "$corpora/$name.txt"
    else
        echo "could not get $name" >&2
    fi
done
[[ -n $fetch_only ]] && exit

bench() {
    cargo run --quiet --release --manifest-path "$root/benches/Cargo.toml" --all-features -- "$@"
}

files=()
for name in "${lists[@]}"; do files+=("$corpora/$name.txt"); done
mkdir -p "$results"
echo "building the benchmark" >&2
bench lookup --tsv "$results/lookup.tsv" "${files[@]}" ${flags[@]+"${flags[@]}"} | tee "$results/lookup.md"
bench plot "$results/lookup.tsv" --output "$results/lookup.svg"
bench sort "$corpora/polish.txt" | tee "$results/sort.md"
if [[ -s $corpora/gcide.txt ]]; then
    bench tantivy "$corpora/gcide.txt" | tee "$results/tantivy.md"
fi
bench search --tsv "$results/search.tsv" "${files[@]}" | tee "$results/search.md"
cargo build --quiet --release --manifest-path "$root/Cargo.toml"
dictc=${CARGO_TARGET_DIR:-$root/target}/release/dictc
bench archive --dictc "$dictc" "$corpora/gcide.txt" | tee "$results/archive.md"
bench archive --sizes "$corpora"/{gcide,chinese-text}.txt | tee -a "$results/archive.md"
echo "the tables, figures and plot are in $results" >&2
