"""On a cluster of two executor processes."""

import os
import random
import sys

import pytest
from pyspark import TaskContext
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

import dictc
import dictc.spark

# Java would spend longer optimising than these tests run.
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.shuffle.partitions": "4",
        # So few rows would all go to one task.
        "spark.sql.adaptive.coalescePartitions.enabled": "false",
        "spark.sql.execution.arrow.maxRecordsPerBatch": "300",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        "spark.driver.extraJavaOptions": QUICK_START,
        "spark.executor.extraJavaOptions": QUICK_START,
        "spark.task.maxFailures": "2",
    }
    builder = SparkSession.builder.master("local-cluster[2,1,1024]")
    with builder.config(map=settings).getOrCreate() as session:
        yield session


@pytest.fixture(scope="module")
def rows(valid):
    return [*valid, *random.Random(6).choices([*valid[:50], None], k=2000)]


@pytest.fixture(scope="module")
def df(spark, rows):
    return spark.createDataFrame(list(enumerate(rows)), "row long, word string")


def assert_holds(folder, terms):
    """The folder has these terms in this order, and no file but the manifest's."""
    shards = dictc.Shards(folder)
    assert list(shards) == terms
    assert sorted(folder.iterdir()) == [folder / "dictc-manifest.json", *shards.paths]


def test_ids_are_those_of_one_dictionary(df, rows, valid, tmp_path):
    known = valid[1:-1]
    shards = dictc.spark.build(df.where(F.col("word").isin(known)), "word", tmp_path / "new")
    assert len(shards.paths) == 4
    assert_holds(tmp_path / "new", known)

    ranks = {word: id for id, word in enumerate(known)}
    expected = [(row, word, ranks.get(word)) for row, word in enumerate(rows)]
    for shuffle in (None, True):
        coded = dictc.spark.encode(df, "word", shards, "word.id", shuffle=shuffle)
        assert coded.dtypes == [*df.dtypes, ("word.id", "bigint")]
        assert sorted(map(tuple, coded.collect())) == expected


def test_after_a_shuffle_a_task_needs_only_some_shards(df, tmp_path):
    shards = dictc.spark.build(df, "word", tmp_path, partitions=8)
    shard_of = {word: path for path in shards.paths for word in dictc.open(path)}
    mixed = df.dropna().repartition(2)
    tasks = dictc.spark.encode(mixed, "word", tmp_path, "id", shuffle=True).rdd.glom().collect()
    needs = [len({shard_of[row.word] for row in task}) for task in tasks]
    assert len(tasks) > 1 and sum(needs) < len(shards.paths) + len(tasks)


def test_order_is_by_bytes_whatever_the_column(spark, words, tmp_path):
    stored = [(word.encode(errors="surrogateescape"),) for word in words]
    dictc.spark.build(spark.createDataFrame(stored, "`a.b` binary"), "a.b", tmp_path)
    assert_holds(tmp_path, words)

    cased = spark.createDataFrame([(it,) for it in "aAbB"], "word string")
    cased = cased.select(F.collate("word", "UTF8_LCASE").alias("word"))
    dictc.spark.build(cased, "word", tmp_path, partitions=9, layout="louds")
    assert_holds(tmp_path, list("ABab"))
    assert dictc.open(dictc.Shards(tmp_path).paths[0]).layout == "louds"


def test_no_terms(df, tmp_path):
    shards = dictc.spark.build(df.where("word is null"), "word", tmp_path)
    assert_holds(tmp_path, [])
    assert dictc.spark.encode(df, "word", shards, "id").where("id is not null").count() == 0


def fail_after_writing(monkeypatch, attempts, marks):
    """The first `attempts` at the second range write their shard, and then fail."""

    def failing(*arguments):
        yield from dictc.spark._write_shard(*arguments)
        task = TaskContext.get()
        if task.partitionId() == 1 and task.attemptNumber() < attempts:
            (marks / str(task.attemptNumber())).touch()
            raise RuntimeError("a planned failure")

    # Only the driver is patched, so a worker still finds the real function under its name.
    monkeypatch.setattr(dictc.spark, "_write_shard", failing)


def test_a_task_that_fails_once(df, valid, tmp_path, monkeypatch):
    fail_after_writing(monkeypatch, 1, tmp_path)
    dictc.spark.build(df, "word", tmp_path / "shards", partitions=3)
    assert (tmp_path / "0").exists()
    assert_holds(tmp_path / "shards", valid)


def test_a_failed_job_leaves_what_was_there(df, valid, tmp_path, monkeypatch):
    dictc.spark.build(df.where("row < 3"), "word", tmp_path / "old", partitions=1)
    fail_after_writing(monkeypatch, 99, tmp_path)
    for name in ("old", "new"):
        with pytest.raises(Exception, match="a planned failure"):
            dictc.spark.build(df, "word", tmp_path / name, partitions=2)
    assert_holds(tmp_path / "old", valid[:3])
    with pytest.raises(FileNotFoundError, match="no build has finished"):
        dictc.Shards(tmp_path / "new")


def test_mistakes_fail_on_the_driver(df, tmp_path):
    with pytest.raises(TypeError, match="'row' holds bigint"):
        dictc.spark.build(df, "row", tmp_path)
    with pytest.raises(ValueError, match="layout"):
        dictc.spark.build(df, "word", tmp_path, layout="trie")
    for url in (f"file://{tmp_path}", f"file:{tmp_path}", "dbfs:/x"):
        with pytest.raises(ValueError, match="is a URL"):
            dictc.spark.build(df, "word", url)
        with pytest.raises(ValueError, match="is a URL"):
            dictc.spark.encode(df, "word", url, "id")
    with pytest.raises(ValueError, match="already"):
        dictc.spark.encode(df, "word", tmp_path, "row")
