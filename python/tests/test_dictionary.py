import copy
import doctest
import gc
import mmap
import pickle
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pytest

import dictc

ROOT = Path(__file__).parents[2]


def test_it_is_the_mapping_that_a_dict_is(d, words, ranks):
    assert isinstance(d, Mapping)
    assert d == ranks
    assert dict(d) == ranks
    assert list(d) == list(d.keys()) == words
    assert list(reversed(d)) == words[::-1]
    assert list(d.items()) == list(ranks.items())
    assert list(d.values()) == list(ranks.values())
    assert len(d) - 1 in d.values() and len(d) not in d.values()
    assert d.keys() & {words[3], "absent"} == {words[3]}
    for word, id in ranks.items():
        assert d[word.encode(errors="surrogateescape")] == d.get(word) == id
        assert d.term(id) == word


@pytest.mark.parametrize("key", ["absent", b"absent", "\ud800", "a" * 70_000, 5, None, (1, 2)])
def test_any_other_key_is_absent(d, key):
    assert key not in d
    assert d.get(key) is None
    assert d.get(key, -1) == -1
    with pytest.raises(KeyError) as caught:
        d[key]
    assert caught.value.args == (key,)


def test_an_id_must_be_in_range(d, words):
    assert d.term(np.uint8(3)) == words[3]
    for id in (-1, len(d), 2**70):
        with pytest.raises(IndexError, match=f"no ID {id} among {len(d)}"):
            d.term(id)
    with pytest.raises(TypeError):
        d.term(1.0)


def test_no_terms():
    d = dictc.build([])
    assert (len(d), list(d), d.suggest("a"), d.terms([0])) == (0, [], [], [None])
    assert d.ids(["a"]).tolist() == [-1]


def test_options_reach_the_file(words, tmp_path):
    d = dictc.build(words, layout="louds", coding="plain", hash_index=True)
    assert (d.layout, d.coding, d.has_hash_index) == ("louds", "plain", True)
    assert dictc.build(words, block_size=1).nbytes > dictc.build(words, block_size=64).nbytes
    many = [f"{n * 7919 % 200_000}" for n in range(200_000)]
    spilled = dictc.build(iter(many), memory=1 << 16, temp_dir=tmp_path)
    assert list(spilled) == sorted(many)
    with pytest.raises(FileNotFoundError, match="nowhere"):
        dictc.build(many, memory=1 << 16, temp_dir=tmp_path / "nowhere")


@pytest.mark.parametrize(
    ("terms", "options", "error", "message"),
    [
        ("abc", {}, TypeError, "not one str"),
        (["a", 5], {}, TypeError, "row 1: expected str or bytes, not int"),
        (["a"] * 70_000 + [None], {}, TypeError, "row 70000: the term is null"),
        (["a"] * 70_000 + ["\ud800"], {}, ValueError, "row 70000: .* surrogate"),
        (["a", "b" * 65_536], {}, ValueError, "row 1: a term of 65536 bytes"),
        ([], {"layout": "trie"}, ValueError, 'layout must be one of .*"louds"'),
        ([], {"layout": "louds", "block_size": 8}, ValueError, "only the front layout"),
        ([], {"layuot": "front"}, TypeError, "layuot"),
    ],
)
def test_a_refused_build_names_the_cause_and_keeps_the_file(
    tmp_path, terms, options, error, message
):
    path = tmp_path / "kept"
    path.write_text("old")
    with pytest.raises(error, match=message):
        dictc.build(terms, path=path, **options)
    assert [it.read_text() for it in tmp_path.iterdir()] == ["old"]


def test_files_and_bytes_agree(words, tmp_path):
    d = dictc.build(words)
    d.save(tmp_path / "saved")
    assert dictc.build(words, path=tmp_path / "direct") == d
    assert (tmp_path / "saved").read_bytes() == (tmp_path / "direct").read_bytes() == d.to_bytes()
    assert dictc.open(bytes(tmp_path / "saved")) == dictc.Dictionary(d.to_bytes()) == d


def test_bad_files(d, tmp_path):
    path = tmp_path / "folder" / "w.dictc"
    for call in (dictc.open, d.save):
        with pytest.raises(FileNotFoundError, match=re.escape(str(path))):
            call(path)
    path.parent.mkdir()
    path.write_bytes(b"no dictionary, but long enough to be one")
    with pytest.raises(ValueError, match=r"w\.dictc: not a dictc dictionary"):
        dictc.open(path)
    path.write_bytes(d.to_bytes()[:-8] + bytes(8))
    with pytest.raises(ValueError, match="damaged"):
        dictc.open(path)
    with pytest.raises(ValueError, match="damaged"):
        dictc.open(path, checksum=False).verify()


def test_a_file_pickles_as_its_path(d, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    d.save("w.dictc")
    opened = dictc.open("w.dictc")
    pickled = pickle.dumps(opened)
    monkeypatch.chdir("/")
    assert len(pickled) < 500 < d.nbytes
    assert pickle.loads(pickled) == d

    dictc.build(["other"], path=tmp_path / "w.dictc")
    assert copy.deepcopy(opened) == d
    for stale in (pickled, pickle.dumps(opened)):
        with pytest.raises(ValueError, match="has changed"):
            pickle.loads(stale)


def test_any_other_pickles_as_its_bytes(d):
    assert pickle.loads(pickle.dumps(d)).to_bytes() == d.to_bytes()


def test_an_iterator_keeps_its_dictionary(tmp_path):
    d = dictc.build(["ant", "bee", "beet"], path=tmp_path / "w")
    iterators = [iter(d), d.prefix("b"), d.regex(".*t")]
    del d
    (tmp_path / "w").unlink()
    gc.collect()
    assert list(map(list, iterators)) == [["ant", "bee", "beet"], ["bee", "beet"], ["ant", "beet"]]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "python/dictc/__init__.py"])
def test_the_examples_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert tried and not failed


def test_a_read_only_buffer_is_read_in_place_and_any_other_is_copied(d, tmp_path):
    d.save(tmp_path / "w.dictc")
    with open(tmp_path / "w.dictc", "rb") as file:
        mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    opened = dictc.Dictionary(mapped)
    with pytest.raises(BufferError):
        mapped.close()
    assert opened == pickle.loads(pickle.dumps(opened)) == d
    del opened
    mapped.close()

    data = d.to_bytes()
    assert dictc.Dictionary(memoryview(b"x" + data + b"y")[1:-1]) == d
    assert dictc.Dictionary(memoryview(data[::-1])[::-1]) == d
    writable = bytearray(data)
    opened = dictc.Dictionary(memoryview(writable))
    writable.clear()
    assert opened == d
    with pytest.raises(TypeError, match="a path or a buffer of bytes, not int"):
        dictc.Dictionary(5)
    with pytest.raises(ValueError, match=r"^[^\\]*dictc.Dictionary\(data\)$"):
        dictc.open(data)


def test_it_describes_itself():
    d = dictc.build(["<b>", b"\xff", *map(str, range(8)), "~" * 999], {"n": [-1] * 11})
    info = d.info()
    assert (info["terms"], info["layout"], info["column_types"]) == (11, "front", ["int"])
    assert sum(it["bytes"] for it in info["sections"]) == info["bytes"] == d.nbytes
    shown = d._repr_html_()
    assert all(it in shown for it in ("11 terms", "n (int)", "&lt;b&gt;", "-1", "~…"))
    assert "\\xff" in dictc.build([b"\xff"])._repr_html_()
