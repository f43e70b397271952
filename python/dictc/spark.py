"""A dictionary built across a Spark cluster. It needs `pip install "dictc[spark]"` on each node."""

import json
import shutil
import uuid
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Unpack

try:
    import pyarrow as pa
    from pyspark import TaskContext
    from pyspark.sql import Column, DataFrame
    from pyspark.sql import functions as F
    from pyspark.sql.pandas.functions import arrow_udf
    from pyspark.sql.types import BinaryType, NullType, StringType

    # Before it, pyarrow's chunked arrays have no PyCapsule interface.
    if int(pa.__version__.split(".")[0]) < 16:
        raise ImportError(f"pyarrow {pa.__version__} is older than 16")
except ImportError as error:
    raise ImportError(f'{error}; dictc.spark needs: pip install "dictc[spark]"') from error

import dictc
from dictc import _manifest, _native
from dictc._batches import StrPath
from dictc._build import Options
from dictc._manifest import Shard
from dictc._shards import Shards

__all__ = ["build", "encode"]

# A task sorts this many words within the default memory, in seconds.
_SHARD_TERMS = 10_000_000
# So that a small vocabulary, too, is built on several cores.
_FEWEST_SHARDS = 4
# Shards that take less in all fit in any executor's page cache, and are not worth a shuffle.
_CACHED_BYTES = 256 << 20


def build(
    df: DataFrame,
    column: str,
    folder: StrPath,
    *,
    partitions: int | None = None,
    **options: Unpack[Options],
) -> Shards:
    """Writes the distinct terms of a column of strings or bytes to `folder`, and skips nulls.

    The driver and all workers must share `folder`. An earlier build there stays whole until this
    one has finished, and is then removed, so finish any `encode` of it first. Each of `partitions`
    ranges that has terms becomes a shard; by default, a first pass estimates how many are needed.
    """
    _native.Options(**options)  # Fails here, and not in every task.
    folder = _manifest.folder_at(folder)
    if partitions is not None and partitions < 1:
        raise ValueError(f"partitions must be at least 1, but is {partitions}")
    terms = df.select(_as_bytes(df, column).alias("term")).dropna()
    if partitions is None:
        estimate = terms.select(F.approx_count_distinct("term")).collect()[0][0]
        partitions = max(_FEWEST_SHARDS, estimate // _SHARD_TERMS + 1)

    # Attempts that failed or lost a race leave their files here, where no reader looks.
    staging = folder / f".building-{uuid.uuid4().hex}"
    staging.mkdir(parents=True)
    try:
        shutil.copymode(folder, staging)  # Workers may run as another user.
        ranges = terms.distinct().repartitionByRange(partitions, "term")
        reports = ranges.mapInArrow(partial(_write_shard, staging, options), "shard string")
        shards = [Shard(*json.loads(row.shard)) for row in reports.collect()]
        _publish(sorted(shards, key=lambda shard: shard.first), staging, folder)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    return Shards(folder)


def encode(
    df: DataFrame,
    column: str,
    shards: Shards | StrPath,
    output: str,
    *,
    shuffle: bool | None = None,
) -> DataFrame:
    """`df` with the ID of each row's term in the new column `output`, or null for a miss.

    With `shuffle`, rows first move so that each task meets only a few neighbouring shards. Without
    it, rows stay where they are, and a task maps whichever shards it meets. The default is to
    shuffle if the shards take more than 256 MiB.
    """
    if output.lower() in map(str.lower, df.columns):
        raise ValueError(f"the DataFrame has a column {output!r} already")
    known = shards if isinstance(shards, Shards) else Shards(shards)
    term, firsts = _as_bytes(df, column), known._firsts

    def place_of(terms: pa.Array) -> pa.Array:
        return pa.array(_native.Texts(terms).places(_native.Texts(firsts)), pa.int64())

    def id_of(terms: pa.Array) -> pa.Array:
        ids = known.ids(terms)
        return pa.array(ids, mask=ids < 0)

    if known.nbytes > _CACHED_BYTES if shuffle is None else shuffle:
        # The second key lets the rows of a busy shard spread over several tasks.
        key = F.struct(_per_batch(place_of, term), F.spark_partition_id())
        df = df.withColumn(output, key).repartitionByRange(_named(output))
    return df.withColumn(output, _per_batch(id_of, term))


def _per_batch(function: Callable[[pa.Array], pa.Array], column: Column) -> Column:
    # Spark's stubs lack the form that Spark prefers, in which it reads the function's annotations.
    result: Column = arrow_udf(function, "long")(column)  # type: ignore[call-overload]
    return result


def _named(name: str) -> Column:
    return F.col("`" + name.replace("`", "``") + "`")


def _as_bytes(df: DataFrame, name: str) -> Column:
    """Bytes compare as dictc's terms do, whatever the collation of a string."""
    column = _named(name) if name in df.columns else F.col(name)
    found = df.select(column).schema[0].dataType
    if not isinstance(found, StringType | BinaryType | NullType):
        raise TypeError(f"column {name!r} holds {found.simpleString()}, not strings or bytes")
    return column.cast("binary")


def _write_shard(
    staging: Path, options: Options, batches: Iterator[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """One task. Spark hands the driver the report of only one attempt at it."""
    if not staging.is_dir():
        raise FileNotFoundError(f"this worker does not share the folder {staging.parent}")
    sorter = _native.Sorter(_native.Options(**options))
    for batch in batches:
        sorter.add(_native.Texts(batch.column(0)))
    if sorter.rows:
        path = staging / uuid.uuid4().hex
        sorter.finish(path)
        task = TaskContext.get()
        shard = Shard.of(dictc.open(path), task.partitionId() if task else 0)
        path.replace(staging / shard.file)
        yield pa.record_batch({"shard": [json.dumps(shard)]})


def _publish(shards: list[Shard], staging: Path, folder: Path) -> None:
    """Moves the shards in, writes their manifest, and only then removes those of the old one."""
    _manifest.check(shards)
    old: list[Shard] = []
    with suppress(FileNotFoundError, ValueError):
        old = _manifest.read(folder)
    for shard in shards:
        (staging / shard.file).replace(folder / shard.file)
    _manifest.write(folder, shards)
    for file in {shard.file for shard in old} - {shard.file for shard in shards}:
        (folder / file).unlink(missing_ok=True)
