import random
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import dictc

ARROW_TYPES = ["string", "large_string", "string_view", "binary", "large_binary", "binary_view"]
# Those that hold no Python object for each row.
NATIVE = {
    **{name: lambda rows, name=name: pa.array(rows, getattr(pa, name)()) for name in ARROW_TYPES},
    "sliced": lambda rows: pa.array(["x", None, "y", *rows, "z"])[3:-1],
    "chunked": lambda rows: pa.chunked_array([rows[:5], [], rows[5:]], pa.string()),
    "coded": lambda rows: pa.array(["x", *rows]).dictionary_encode()[1:],
    "polars": lambda rows: pl.concat([pl.Series(it, dtype=str) for it in (rows[:5], rows[5:])]),
    "polars category": lambda rows: pl.Series(rows, dtype=pl.Categorical),
    "pandas arrow": lambda rows: pd.Series(rows, dtype="string[pyarrow]"),
    "numpy variable": lambda rows: np.array(rows, np.dtypes.StringDType(na_object=None)),
}
COLUMNS = {
    **NATIVE,
    "list": list,
    "iterator": iter,
    "numpy objects": lambda rows: np.array(rows, object),
    "numpy masked": lambda rows: np.ma.array(rows, object, mask=[it is None for it in rows]),
    "polars objects": lambda rows: pl.Series(rows, dtype=pl.Object),
    "pandas": pd.Series,
    "pandas index": pd.Index,
    "pandas python": lambda rows: pd.Series(rows, dtype="string[python]"),
    "pandas category": lambda rows: pd.Categorical.from_codes(*factorized(rows)),
}


def factorized(rows):
    terms = list({row for row in rows if row is not None})
    codes = {term: code for code, term in enumerate(terms)}
    return [codes.get(row, -1) for row in rows], terms


@pytest.mark.parametrize("kind", COLUMNS)
@pytest.mark.parametrize("size", [0, 2000])
def test_every_column_gives_the_same_answers(d, valid, ranks, kind, size):
    rows = random.Random(3).choices([*valid, *["absent", None] * 50], k=size)
    ids = d.ids(COLUMNS[kind](rows))
    assert ids.dtype == np.int64
    assert ids.tolist() == [ranks.get(row, -1) for row in rows]

    distinct = sorted(set(rows) - {None}, key=str.encode)
    encoded, codes = dictc.encode(COLUMNS[kind](rows))
    assert list(encoded) == distinct
    assert encoded.terms(codes) == rows
    assert list(dictc.build(COLUMNS[kind]([it for it in rows if it is not None]))) == distinct


def test_columns_of_nothing_but_nulls(d):
    coded = pa.array([None] * 2, pa.string()).dictionary_encode()
    for column in (pa.nulls(2), coded, pl.Series([None] * 2), pd.Series([np.nan] * 2)):
        assert d.ids(column).tolist() == [-1, -1]
    assert d.terms(pa.nulls(2)) == [None, None]


def test_fixed_widths(d, words, ranks):
    rows = [word for word in words if not word.endswith("\0")]
    expected = [ranks[row] for row in rows]
    assert d.ids(np.array([*rows, "\ud800"])).tolist() == [*expected, -1]
    assert d.ids(np.array(rows, ">U20")[::-2]).tolist() == expected[::-2]
    stored = np.array([row.encode(errors="surrogateescape") for row in rows])
    assert d.ids(stored).tolist() == expected
    assert d.ids(pa.array([b"ab", None], pa.binary(2))).tolist() == [ranks["ab"], -1]


def test_a_batch_of_several_blocks(d, words, ranks):
    rows = ["a", None, "ab"] * 400_000
    ids = d.ids(rows)
    assert ids.tolist() == [ranks["a"], -1, ranks["ab"]] * 400_000
    assert d.terms(ids) == pa.array(d.terms_arrow(ids)).to_pylist() == rows


@pytest.mark.parametrize("make", [*NATIVE.values(), np.array])
def test_no_python_object_is_kept_for_a_row(d, make):
    column = make([f"row {n}" for n in range(20_000)])
    d.ids(column)
    tracemalloc.start()
    d.ids(column)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20_000


@pytest.mark.parametrize(
    "make",
    [
        list,
        lambda ids: pa.chunked_array([ids[:1], ids[1:]], pa.int16()),
        lambda ids: pl.Series(ids, dtype=pl.UInt64),
        lambda ids: pl.Series(ids, dtype=pl.Object),
        lambda ids: pa.chunked_array([pa.array(ids).dictionary_encode()]),
        pd.Series,
        pd.Index,
        pd.Categorical,
        lambda ids: pd.Series(ids, dtype="category"),
        lambda ids: pd.Series(ids, dtype="Float32"),
        lambda ids: pd.Series(ids, dtype="double[pyarrow]"),
        lambda ids: pd.Series(ids, dtype="UInt16"),
        lambda ids: pd.Series(ids, dtype="int64[pyarrow]"),
        lambda ids: np.array([-1 if id is None else id for id in ids], ">i4").repeat(2)[::2],
    ],
)
def test_terms_of_every_column(d, words, make):
    assert d.terms(make([7, None, 0, len(d), 7])) == [words[7], None, words[0], None, words[7]]


def test_terms_as_arrow(d, words, valid):
    ids = d.ids([*valid, None])
    assert pl.Series(d.terms_arrow(ids)).to_list() == [*valid, None]
    assert d.ids(d.terms_arrow(ids)).tolist() == ids.tolist()
    with pytest.raises(ValueError, match=r"row 1: .*binary=True"):
        d.terms_arrow([0, len(d) - 1])
    stored = pa.array(d.terms_arrow(range(len(d)), binary=True)).to_pylist()
    assert stored == [word.encode(errors="surrogateescape") for word in words]


@pytest.mark.parametrize(
    "column",
    ["ab", 5, [1.5], np.ones(2), np.array([["a"]]), pa.array([1.5]), pa.table({"a": [1.5]})],
)
def test_a_column_of_another_type_is_refused(d, column):
    for call in (d.ids, d.terms, dictc.encode, dictc.build):
        with pytest.raises(TypeError):
            call(column)


def test_encode_names_the_row_that_it_cannot_store():
    for row in ("a" * 65_536, "\ud800"):
        with pytest.raises(ValueError, match="row 2: "):
            dictc.encode(["a", None, row])


def test_pyarrow_is_not_needed():
    script = """if True:
        import sys
        sys.modules["pyarrow"] = None
        import dictc, pandas, polars
        d = dictc.build(polars.Series(["b", "a"]))
        print(d.ids(pandas.Series(["b", None])), polars.Series(d.terms_arrow([1])).to_list())
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[ 1 -1] ['b']\n"


@pytest.mark.parametrize(
    "wanted", [*(getattr(pa, it)() for it in ARROW_TYPES), pa.dictionary(pa.int32(), pa.string())]
)
@pytest.mark.parametrize("binary", [False, True])
def test_terms_come_in_the_arrow_type_that_is_asked_for(d, valid, wanted, binary):
    rows = [*valid, None, valid[1]]
    assert pa.array(d.terms_arrow(d.ids(rows), binary=binary), wanted) == pa.array(rows, wanted)


def test_a_float_is_an_id_only_where_it_is_exactly_an_integer(d):
    for column in (pd.Series([None, 1.5]), pd.Series([None, 2**24 + 1], dtype="float32")):
        with pytest.raises(TypeError, match="row 1: "):
            d.terms(column)
