"""Tables in, and a table out."""

import io
import weakref

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import dictc


def parquet(table):
    file = io.BytesIO()
    pq.write_table(table, file)
    return pq.ParquetFile(file).iter_batches(100)


def query(table):
    return duckdb.connect().from_arrow(table)


TABLES = {
    "arrow": lambda table: table,
    "reader": lambda table: table.to_reader(100),
    "parquet": parquet,
    "duckdb": lambda table: query(table),
    "polars": lambda table: pl.DataFrame(table),
    "polars slices": lambda table: pl.DataFrame(table).iter_slices(100),
    "polars objects": lambda table: [pl.DataFrame(table.to_pydict(), {"it": pl.Object})],
    "pandas": lambda table: table.to_pandas(),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_of_one_column_stands_for_it(d, valid, ranks, kind):
    def table(rows):
        return TABLES[kind](pa.table({"it": rows}))

    ids = [ranks[word] for word in valid]
    assert list(dictc.build(table(valid[::-1]))) == valid
    assert d.ids(table([*valid, None])).tolist() == [*ids, -1]
    assert d.terms(table([*ids, None])) == [*valid, None]
    assert list(dictc.build(table(valid), {"id": table(ids)}).column("id")) == ids
    with pytest.raises(TypeError, match=f"row {len(valid)}: the term is null"):
        dictc.build(table([*valid, None]))


@pytest.mark.parametrize("make", [pa.table, pl.DataFrame, pd.DataFrame])
def test_a_wider_table_is_refused(make):
    with pytest.raises(TypeError, match=r"one column, not a table of \[.a., .b.\]"):
        dictc.build(make({"a": ["x"], "b": ["y"]}))


@pytest.mark.parametrize("as_reader", [False, True])
def test_a_build_lets_go_of_each_batch(as_reader):
    schema, buffers, held = pa.schema({"it": pa.binary(1)}), [], []

    def batches():
        for _ in range(8):
            held.append(sum(it() is not None for it in buffers))
            data = np.full(70_000, ord("a"), np.uint8)
            buffers.append(weakref.ref(data))
            rows = pa.Array.from_buffers(pa.binary(1), len(data), [None, pa.py_buffer(data)])
            yield pa.record_batch([rows], schema=schema)

    stream = pa.RecordBatchReader.from_batches(schema, batches()) if as_reader else batches()
    assert list(dictc.build(stream)) == ["a"]
    assert len(held) == 8 and max(held) <= 3


def test_a_dictionary_as_a_table():
    ids = list(range(70_000))
    terms = [f"{id:05}" for id in ids]
    values = {"u": ids, "i": [-id for id in ids], "f": [id / 2 for id in ids], "t": terms[::-1]}
    table = dictc.build(terms, values, coding="plain").table()
    expected = {"id": ids, "term": terms, **values}
    assert pa.table(table).to_pydict() == expected
    assert [len(it) for it in pa.RecordBatchReader.from_stream(table)] == [65_536, 4_464]
    assert pl.DataFrame(table).to_dict(as_series=False) == expected
    found = duckdb.sql("select id, t from \"table\" where term = '69999'").fetchall()
    assert found == [(69_999, "00000")]
    assert pa.table(dictc.build([]).table()).to_pydict() == {"id": [], "term": []}


def test_names_that_clash_and_terms_that_are_not_text():
    d = dictc.build([b"a", b"\xff"], {"id": [5, 6]})
    with pytest.raises(ValueError, match=r"clash .*table\(id="):
        d.table()
    with pytest.raises(ValueError, match="both name"):
        d.table(id="term")
    with pytest.raises(pa.ArrowException, match=r"row 1: .*binary=True"):
        pa.table(d.table(id="rank"))
    table = pa.table(d.table(id="rank", term="key", binary=True))
    assert table.to_pydict() == {"rank": [0, 1], "key": [b"a", b"\xff"], "id": [5, 6]}
