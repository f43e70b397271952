"""Races `scan` against a loop over marisa-trie: `python scan.py LIST TEXT [--anywhere]`."""

import argparse
import re
import time
from collections.abc import Callable
from pathlib import Path

import marisa_trie

import dictc

ROUNDS = 3
TEXT_BYTES = 2_000_000

Spans = list[tuple[int, int]]


def by_marisa(trie: marisa_trie.Trie, text: str, longest: int, anywhere: bool) -> Spans:
    """The leftmost longest matches. It starts only at words, or with `anywhere` at non-spaces."""
    is_in_word = re.compile(r"\w\w").match
    found, done = [], 0
    for place in re.finditer(r"\S" if anywhere else r"\b\w", text):
        start = place.start()
        if start >= done:
            for term in reversed(trie.prefixes(text[start : start + longest])):
                end = start + len(term)
                if anywhere or not is_in_word(text, end - 1):
                    found.append((start, end))
                    done = end
                    break
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path)
    parser.add_argument("text", type=Path)
    parser.add_argument("--anywhere", action="store_true")
    args = parser.parse_args()
    terms = [line.decode() for line in args.list.read_bytes().split(b"\n") if line]
    text = args.text.read_bytes()[:TEXT_BYTES].decode(errors="replace")
    data, trie, longest = (
        dictc.build(terms).to_bytes(),
        marisa_trie.Trie(terms),
        max(map(len, terms)),
    )

    # A dictionary of its own for each round, which remembers nothing of the last.
    contenders: dict[str, Callable[[], Spans]] = {
        "dictc": lambda: [
            (it.start, it.end) for it in dictc.Dictionary(data).scan(text, anywhere=args.anywhere)
        ],
        "marisa-trie": lambda: by_marisa(trie, text, longest, args.anywhere),
    }
    best, counts = dict.fromkeys(contenders, float("inf")), {}
    for _ in range(ROUNDS):
        for name, run in contenders.items():
            start = time.perf_counter()
            counts[name] = len(run())
            best[name] = min(best[name], time.perf_counter() - start)
    for name, seconds in best.items():
        print(f"{name}: {counts[name]:,} matches in {1000 * seconds:.0f} ms")


if __name__ == "__main__":
    main()
