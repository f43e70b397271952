"""Searching from the middle of terms, and for terms in a text."""

import fnmatch
import re

import pytest

import dictc

PLACES = ["New York", "New York City", "York", "Zürich", "new york", "中国", "中国人", "国人"]


@pytest.mark.parametrize("infix_index", [False, True])
def test_patterns_match_as_in_python(valid, infix_index):
    d = dictc.build([*valid, *(f"n{n}" for n in range(5000))], infix_index=infix_index)
    assert d.has_infix_index == d.info()["infix_index"] == infix_index
    terms = list(d)
    for text in ["aba", "é中", "499", "", "no such text"]:
        assert list(d.containing(text)) == [term for term in terms if text in term]
        expected = [term for term in terms if dictc.fold(text) in dictc.fold(term)]
        assert list(d.containing(text.upper(), fold=True)) == expected
    assert list(d.wildcard("*a?中b")) == fnmatch.filter(terms, "*a?中b")
    assert list(d.regex(".*(ab|49)9")) == [t for t in terms if t.endswith(("ab9", "499"))]


def test_a_substring_may_be_any_bytes():
    d = dictc.build([b"a\xffb", "é"])
    assert list(d.containing(b"\xff").with_ids()) == [("a\udcffb", 0)]
    assert list(d.containing(b"\xa9")) == ["é"]


def test_any_word():
    d = dictc.build(PLACES)
    assert [it.term for it in d.complete("Yor")] == ["York"]
    assert [it.term for it in d.complete("Yor", any_word=True)] == PLACES[:3]
    found = d.complete("ctiy", any_word=True, fold=True, distance=1)
    assert [(it.term, it.distance) for it in found] == [("New York City", 1)]


def test_offsets_index_the_text_as_given():
    d = dictc.build(PLACES)
    text = "é 😀 \udcc3\udca9 Zürich, New York City"
    for given in [
        text,
        text.encode(errors="surrogateescape"),
        "\ud800" + text,
        text[:3] + text[6:],
    ]:
        found = list(d.scan(given))
        assert [(it.id, it.term) for it in found] == [(3, "Zürich"), (1, "New York City")]
        for it in found:
            assert given[it.start : it.end] in (it.term, it.term.encode())


def test_the_rules_of_a_scan():
    d = dictc.build(PLACES)
    assert [it.term for it in d.scan("New York City", overlapping=True)] == PLACES[:3]
    assert list(d.scan("我是中国人")) == []
    assert list(d.scan("我是中国人", anywhere=True)) == [dictc.Occurrence(2, 5, 6, "中国人")]
    found = d.scan("ZU\u0308RICH, new york", fold=True)
    assert list(found) == [(0, 7, 3, "Zürich"), (9, 17, 4, "new york")]
    with pytest.raises(TypeError, match="expected str or bytes, not int"):
        d.scan(5)


def test_a_lexicon_is_scanned_as_it_is_now(tmp_path):
    with dictc.Lexicon(tmp_path / "places", write=True, infix_index=True) as lexicon:
        lexicon.add(["York"])
        assert list(lexicon.scan("New York")) == [(4, 8, 0, "York")]
        lexicon.add(["New York"])
        assert list(lexicon.scan("New York")) == [(0, 8, 1, "New York")]
        lexicon.remove(["York"])
        assert list(lexicon.containing("YORK", fold=True).with_ids()) == [("New York", 1)]
        assert [it.id for it in lexicon.complete("Y", any_word=True)] == [1]


def test_long_scans_may_be_interleaved_or_abandoned():
    d = dictc.build(PLACES)
    text = "to Zürich and New York, " * 10_000
    expected = [it.span() for it in re.finditer("Zürich|New York", text)]
    assert next(d.scan(text)).start == 3
    for _ in range(2):
        pairs = list(zip(d.scan(text), d.scan(text), strict=True))
        assert [(a.start, b.end) for a, b in pairs] == expected
