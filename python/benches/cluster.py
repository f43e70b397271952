"""Races `dictc.spark` against Spark's distinct, `zipWithIndex` and join, on a local cluster."""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

import dictc.spark

FILES = 10


def write_rows(terms_path: Path, folder: Path, rows: int) -> None:
    """A term's frequency is inverse to its rank, as in text, and ranks are dealt at random."""
    rng, terms = np.random.default_rng(1), pa.array(terms_path.read_text().splitlines())
    terms = terms.take(rng.permutation(len(terms)))
    folder.mkdir(parents=True)
    for file in range(FILES):
        ranks = (len(terms) ** rng.random(rows // FILES)).astype(np.int64) - 1
        pq.write_table(pa.table({"word": terms.take(ranks)}), folder / f"{file}.parquet")


def start(executors: int) -> SparkSession:
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    return (
        SparkSession.builder.master(f"local-cluster[{executors},1,4096]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.driver.memory", "4g")
        .config("spark.executor.memory", "4g")
        .config("spark.sql.shuffle.partitions", "4")
        .getOrCreate()
    )


@contextmanager
def timed(step: str) -> Iterator[None]:
    before = time.perf_counter()
    yield
    print(f"{step}: {time.perf_counter() - before:.1f} s", flush=True)


def total(coded: DataFrame) -> tuple[int, int]:
    """Computes every ID, and gives a figure that both ways must agree on."""
    count, ids = coded.select(F.count("id"), F.sum("id")).collect()[0]
    return count, ids


def race(df: DataFrame, folder: Path, shuffle: bool) -> None:
    with timed("dictc.spark.build"):
        shards = dictc.spark.build(df, "word", folder / "shards")
    with timed("dictc.spark.encode"):
        ours = total(dictc.spark.encode(df, "word", shards, "id", shuffle=shuffle))

    table = folder / "table"
    with timed("distinct, sort, zipWithIndex"):
        numbered = df.distinct().sort("word").rdd.map(lambda row: row[0]).zipWithIndex()
        numbered.toDF("word string, id long").write.parquet(str(table), mode="overwrite")
    with timed("join"):
        theirs = total(df.join(df.sparkSession.read.parquet(str(table)), "word", "left"))

    if ours != theirs:
        raise SystemExit(f"the IDs differ: {ours}, {theirs}")
    size = sum(file.stat().st_size for file in table.glob("*.parquet"))
    print(f"{len(shards):,} terms: {shards.nbytes:,} bytes of shards, {size:,} of Parquet")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("list", type=Path, help="the terms to draw rows from, one a line")
    parser.add_argument("folder", type=Path, help="keeps the rows for the next run")
    parser.add_argument("--executors", type=int, default=2)
    parser.add_argument("--rows", type=int, default=50_000_000)
    parser.add_argument("--shuffle", action="store_true", help="encode as for large shards")
    args = parser.parse_args()
    rows = args.folder / str(args.rows)
    if not rows.exists():
        write_rows(args.list, rows, args.rows)
    with start(args.executors) as spark:
        race(spark.read.parquet(str(rows)), args.folder, args.shuffle)
