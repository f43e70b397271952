from collections import Counter

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import dictc


@pytest.mark.parametrize(
    ("column", "value_type", "expected"),
    [
        ([2**64 - 1, 1], "uint", [1, 2**64 - 1]),
        ([-(2**63), 2**63 - 1], "int", [2**63 - 1, -(2**63)]),
        ([1, 0.1], "float", [0.1, 1.0]),
        (["é", b"\xff"], "text", ["\udcff", "é"]),
        (iter([True, 7]), "uint", [7, 1]),
        (np.array([-3, 4], np.int8), "int", [4, -3]),
        (np.array([0.5, np.inf], np.float32), "float", [np.inf, 0.5]),
        (pd.Series([3, 4], dtype="Int64", index=[9, 8]), "uint", [4, 3]),
        (pd.Series(["x", "y"]), "text", ["y", "x"]),
        (pl.Series([3, -4]), "int", [-4, 3]),
        (pa.chunked_array([[3], [4]]), "uint", [4, 3]),
        (
            pa.chunked_array([pa.array([2**64 - 1, 4], pa.uint64()).dictionary_encode()]),
            "uint",
            [4, 2**64 - 1],
        ),
        (pa.array([0.5, 4], pa.float16()), "float", [4, 0.5]),
        (pl.Series([True, False]), "uint", [0, 1]),
        (pl.Series([3, 4], dtype=pl.Object), "uint", [4, 3]),
        (pl.Series(["x", "y"], dtype=pl.Object), "text", ["y", "x"]),
        ({"a": 1, "b": 2}, "uint", [1, 2]),
    ],
)
def test_values_follow_their_terms(column, value_type, expected):
    d = dictc.build(["b", "a"], values={"v": column})
    assert (d.columns, d.column("v").type) == (["v"], value_type)
    assert list(d.column("v")) == np.asarray(d.column("v")).tolist() == expected
    assert [d.value("a", "v"), *d.column("v")[1:]] == expected


def test_types_and_rules():
    terms, values = ["a", "b", "a"], {"n": [1, 5, 2], "line": [3, 4, 5], "url": list("xyz")}
    d = dictc.build(terms, values, types={"n": "float", "line": "int"}, combine={"line": "first"})
    assert [d.column(name).type for name in d.columns] == ["float", "int", "text"]
    assert [d.value("a", name) for name in d.columns] == [3.0, 3, "x"]
    assert dictc.build(terms, values, combine="max").value("a", "n") == 2
    assert dictc.build([], {"n": []}).column("n").type == "uint"
    with pytest.raises(KeyError, match="no column"):
        d.column("m")


@pytest.mark.parametrize(
    ("column", "options", "error", "message"),
    [
        ([1], {}, ValueError, "'v' has 1 values for 2 terms"),
        ([1, None], {}, TypeError, "'v': row 1: expected a number, not NoneType"),
        ([1, "2"], {}, TypeError, "row 1: expected a number, not str"),
        (["x", None], {}, TypeError, 'row 1: column "v" is null'),
        ([1.0, np.nan], {}, ValueError, "row 1: .*NaN"),
        ([np.nan, np.nan], {}, ValueError, "row 0: .*NaN"),
        ([-1, 2**63], {}, OverflowError, f"{2**63} does not fit int"),
        ([2**63, 2**63], {}, OverflowError, "add up to more"),
        ([-1, 1], {"types": {"v": "uint"}}, OverflowError, "-1 does not fit uint"),
        ([1.5, 1], {"types": {"v": "int"}}, TypeError, "whole numbers"),
        ([1, 1], {"types": {"w": "int"}}, KeyError, "'w'"),
        ([1, 1], {"types": {"v": "long"}}, ValueError, "type must be one of"),
        ([1, 1], {"combine": "min"}, ValueError, "combine must be one of"),
    ],
)
def test_bad_values_are_named(column, options, error, message):
    with pytest.raises(error, match=message):
        dictc.build(["a", "a"], values={"v": column}, **options)


def test_merging_agrees_with_sets(words, tmp_path):
    parts = [words[::2], words[::3], words[::5]]
    a, b, c = map(dictc.build, parts)
    x, y, z = map(set, parts)
    assert set(dictc.merge([a, b], layout="louds")) == x | y
    assert set(dictc.merge([a, b], intersect=True, minus=c)) == (x & y) - z

    merged, maps = dictc.merge_with_id_maps([a, b], minus=[c], path=tmp_path / "merged")
    assert set(dictc.open(tmp_path / "merged")) == (x | y) - z
    for part, id_map in zip(parts[:2], maps, strict=True):
        assert id_map.tolist() == [merged.get(word, -1) for word in part]


def test_best_keeps_one_whole_row():
    def rows(d):
        return [d.value("Newton", name) for name in values]

    values = {"cc": ["CA", "AU", "NZ"], "pop": [300, 9000, 9000], "lat": [43.5, -33.5, 1.0]}
    best, first = (dictc.build(["Newton"] * 3, values, combine=it) for it in ("best", "first"))
    assert rows(best) == rows(dictc.merge([first, best], combine="best")) == ["AU", 9000, -33.5]
    with pytest.raises(ValueError, match="whole row"):
        dictc.build(["Newton"] * 3, values, combine={"pop": "best"})
    with pytest.raises(ValueError, match="whole row"):
        dictc.merge([first, best], combine={"pop": "best"})


def test_merging_values_needs_a_rule():
    a, b = dictc.build(["x"], {"n": [1]}), dictc.build(["x", "y"], {"n": [2, 3]})
    assert list(dictc.merge([a, b], combine="sum").column("n")) == [3, 3]
    assert list(dictc.merge([a, b], combine={"n": "first"}).column("n")) == [1, 3]
    with pytest.raises(ValueError, match="needs a rule"):
        dictc.merge([a, b])
    with pytest.raises(ValueError, match="columns differ"):
        dictc.merge([a, dictc.build(["z"])], combine="sum")
    with pytest.raises(TypeError, match="not str"):
        dictc.merge([a, "b.dictc"])


def coded(*chunks):
    return pa.chunked_array([pa.array(chunk).dictionary_encode() for chunk in chunks])


@pytest.mark.parametrize(
    "column",
    [
        pa.table(pd.DataFrame({"v": pd.Categorical([7, None, 9])}))["v"],
        coded([7.5], [None, 9.5]),
        pa.chunked_array([pa.DictionaryArray.from_arrays([0, 1, 2], [7, None, 9])]),
        coded(pa.array([7, None, 9], pa.duration("ns"))),
        pa.array([True, None, False]),
        pl.Series([7, None, 9]),
        pd.Series([7, None, 9], dtype="category"),
        pd.Series([7, None, 9], dtype="Int64"),
        pd.Series(pd.arrays.ArrowExtensionArray(coded([7], [None, 9]))),
        pl.Series([7, None, 9], dtype=pl.Object),
    ],
)
def test_a_null_is_never_stored_as_a_number(column):
    with pytest.raises((TypeError, ValueError), match="row 1: "):
        dictc.build(["a", "b", "c"], values={"v": column})


@pytest.mark.parametrize("make", [list, iter, pa.array, lambda rows: np.array(rows, "S")])
@pytest.mark.parametrize("key", [str, str.encode])
@pytest.mark.filterwarnings("error")
def test_a_mapping_is_looked_up_by_term(make, key):
    rows = ["b", "a", "b", "b"]
    values = {"n": Counter(map(key, rows)), "note": {key("a"): "x", key("b"): "y", "c": "z"}}
    d = dictc.build(make(rows), values)
    assert (list(d.column("n")), list(d.column("note"))) == ([1, 3], ["x", "y"])
    for rule in ("sum", "best"):
        d = dictc.build(make(rows), {"row": [1, 2, 4, 3], **values}, combine=rule)
        assert list(d.column("n")) == [1, 3]
        assert d.value("b", "row") == {"sum": 8, "best": 4}[rule]
    with pytest.raises(KeyError, match="'note': row 1: it has no value for 'd'"):
        dictc.build(make(["a", "d"]), values)


@pytest.mark.filterwarnings("error")
def test_adding_up_repeats_unasked_gives_a_warning():
    terms, values = ["Paris", "Rome", "Paris"], {"latitude": [48.5, 41.5, 33.5], "in": list("FIT")}
    with pytest.warns(UserWarning, match=r"1 of 3 rows .*'latitude'.*combine=") as caught:
        assert dictc.build(terms, values).value("Paris", "latitude") == 82
    assert caught[0].filename == __file__
    dictc.build(terms, values, combine="sum")
    dictc.build(terms, {"in": values["in"]})
    dictc.build(["a", "b", "c"], values)


def test_values_in_batches_and_as_bytes():
    d = dictc.build(["a", "b"], {"n": [3, 4], "big": [2**64 - 1, 0], "t": ["é", b"\xff"]})
    n, text = d.column("n"), d.column("t", binary=True)
    assert (n.take([1, 0, 1]).tolist(), n.take([]).dtype) == ([4, 3, 4], np.uint64)
    assert d.column("t").take(pa.array([1, None]), default="") == ["\udcff", ""]
    assert text.take([1]) == text[1:] == [text[1]] == [d.value("b", "t", binary=True)] == [b"\xff"]
    for default in (0, -1, 0.5, None):
        assert n.take(d.ids(["b", "c"]), default=default).tolist() == [4, default]
    assert d.column("big").take([0, 2], default=-1).tolist() == [2**64 - 1, -1]
    for miss in (-1, 2, None):
        with pytest.raises(IndexError, match=r"row 1: .*default="):
            n.take([0, miss])
