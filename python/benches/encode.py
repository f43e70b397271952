"""Races `dictc.encode` against pandas, on Linux: `python encode.py LIST`, a term a line."""

import re
import sys
import time
import zlib
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

import dictc

ROWS = 2_000_000


def megabytes(field: str) -> float:
    (kibibytes,) = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) * 1024 / 1e6


def measure(path: Path, distinct: int, dtype: str, is_ours: bool) -> tuple[str, int]:
    """Seconds, the peak of added memory and the size of the terms; and a hash of the codes."""
    rng = np.random.default_rng(1)
    terms = rng.permutation(np.array(path.read_text().splitlines(), object))[:distinct]
    picks = rng.integers(len(terms), size=ROWS)
    rows = terms[picks] if dtype == "object" else pa.array(terms, pa.large_string()).take(picks)
    column = pd.Series(rows, dtype=dtype)
    pa.default_memory_pool().release_unused()

    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before, start = megabytes("VmRSS"), time.perf_counter()
    if is_ours:
        found, codes = dictc.encode(column)
    else:
        codes, found = pd.factorize(column, sort=True)
    seconds, peak = time.perf_counter() - start, megabytes("VmHWM") - before
    kept = found.nbytes if is_ours else pd.Series(found).memory_usage(index=False, deep=True)
    return f"{seconds:.2f} s, {peak:.0f} MB, {kept / 1e3:,.0f} kB", zlib.crc32(
        codes.astype(np.int64).tobytes()
    )


if __name__ == "__main__":
    print("| Drawn from | Column | `dictc.encode` | `pandas.factorize(sort=True)` |")
    print("|--:|---|--:|--:|")
    # A process for each figure, so that none reuses another's memory.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for distinct in (200, 500_000):
            for dtype in ("string[pyarrow]", "object"):
                (ours, our_codes), (theirs, their_codes) = (
                    pool.submit(measure, Path(sys.argv[1]), distinct, dtype, is_ours).result()
                    for is_ours in (True, False)
                )
                if our_codes != their_codes:
                    raise SystemExit("the codes differ")
                print(f"| {distinct:,} | `{dtype}` | {ours} | {theirs} |", flush=True)
