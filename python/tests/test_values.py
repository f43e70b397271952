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
