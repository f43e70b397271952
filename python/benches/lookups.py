"""Races dictc against marisa-trie and lexindex: `python lookups.py LIST...`, a term a line."""

import random
import sys
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import lexindex
import marisa_trie
import numpy as np
import pyarrow as pa

import dictc

QUERIES = 200_000
ROUNDS = 5


def race(*contenders: Callable[[], object]) -> list[float]:
    """Nanoseconds a query, at best. The contenders take turns."""
    best = [float("inf")] * len(contenders)
    for _ in range(ROUNDS):
        for nth, run in enumerate(contenders):
            start = time.perf_counter_ns()
            run()
            best[nth] = min(best[nth], (time.perf_counter_ns() - start) / QUERIES)
    return best


def look_up(index: Mapping[str, int], queries: list[str]) -> None:
    for query in queries:
        index[query]


def measure(path: Path) -> str:
    terms = sorted({line.decode() for line in path.read_bytes().split(b"\n")[:-1]})
    ours, trie, index = dictc.build(terms), marisa_trie.Trie(terms), lexindex.DictIndex(terms)
    ranks = random.Random(1).choices(range(len(terms)), k=QUERIES)
    # New objects that lie in the order of their use, as those read from a file would.
    queries = [terms[rank].encode().decode() for rank in ranks]
    column, out = pa.array(queries), np.empty(QUERIES, np.uint64)
    for answers in ([ours[it] for it in queries], ours.ids(queries), ours.ids(column)):
        if list(answers) != ranks:
            raise SystemExit(f"{path}: a wrong answer")

    peers: list[Any] = [ours, trie, index]
    single = race(*(partial(look_up, it, queries) for it in peers))
    # lexindex gets its quickest calls, which fill an array that is there already.
    listed = race(partial(ours.ids, queries), partial(index.ids_into, queries, out.data))
    arrow = race(partial(ours.ids, column), partial(index.ids_into_arrow, column, out.data))
    cells = [path.stem, f"{len(terms):,}"]
    for times in (single, listed, arrow):
        cells += [" / ".join(f"{it:.0f}" for it in times), f"{times[0] / min(times[1:]):.2f}"]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| List | Terms | `d[term]` | Ratio | `ids` of a list | Ratio | `ids` of Arrow | Ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for argument in sys.argv[1:]:
        print(measure(Path(argument)), flush=True)
