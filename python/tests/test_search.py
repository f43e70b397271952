import re

import pytest

import dictc


def raw(word):
    return word.encode(errors="surrogateescape")


def test_ranges_agree_with_a_scan(d, words, ranks):
    for start, stop in zip(words[::211], words[900::97], strict=False):
        under = [word for word in words if raw(word).startswith(raw(start[:2]))]
        assert list(d.prefix(start[:2])) == under
        assert list(d.prefix(raw(start[:2]), reverse=True)) == under[::-1]
        assert list(d.prefix_ids(start[:2])) == [ranks[word] for word in under]
        between = [word for word in words if raw(start) <= raw(word) < raw(stop)]
        assert list(d.range(start, stop)) == between
        assert list(d.range(stop=stop)) + list(d.range(stop)) == words
        starts = [(word, ranks[word]) for word in words if raw(stop).startswith(raw(word))]
        assert list(d.prefixes_of(stop).with_ids()) == starts


def test_patterns_agree_with_re(valid):
    d = dictc.build(valid)
    expected = [word for word in valid if re.fullmatch("a.*😀.", word)]
    assert expected
    assert list(d.regex("a.*😀.")) == list(d.wildcard("a*😀?")) == expected


def test_fuzzy_and_folding():
    d = dictc.build(["Café", "cafe", "cafes", "cafeteria", "caef"])
    assert list(d.fuzzy("cafe")) == ["cafe", "cafes"]
    assert list(d.fuzzy(b"cafe", transpose=True)) == ["caef", "cafe", "cafes"]
    assert list(d.fuzzy("cafe", 0, as_prefix=True)) == ["cafe", "cafes", "cafeteria"]
    assert list(d.fuzzy("CAFE", 0, fold=True)) == ["Café", "cafe"]
    assert list(d.wildcard("CAF?", fold=True)) == ["Café", "cafe"]


def test_suggestions_are_ranked():
    values = {"url": list("wxyz"), "n": [1, 9, 5, 7], "weight": [0.5, -1.0, 2.0, 0.0]}
    d = dictc.build(["bean", "bee", "pea", "Béa"], values=values)
    assert d.suggest("bea", n=2) == [("bee", 2, 1, 9), ("pea", 3, 1, 5)]
    assert d.suggest("bea", n=1, by="weight") == [("pea", 3, 1, 2.0)]
    best = d.suggest("bea", n=2**70, distance=0, fold=True)
    assert [(it.term, it.id, it.distance, it.value) for it in best] == [("Béa", 0, 0, 7)]
    assert [it.term for it in d.complete("be")] == ["bee", "bean"]
    assert [it.term for it in d.complete("pe", distance=1)] == ["pea", "bee", "bean"]
    assert dictc.build(["a"]).complete("")[0].value is None
    with pytest.raises(TypeError, match="holds text"):
        d.suggest("bea", by="url")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda d: d.regex("(a"), ValueError, "invalid pattern at character 1"),
        (lambda d: d.fuzzy("a", 4), ValueError, "past the limit of 3"),
        (lambda d: d.suggest("a", distance=4), ValueError, "past the limit of 3"),
        (lambda d: d.suggest("a", n=-1), ValueError, "n must not be negative"),
        (lambda d: d.suggest("a" * 256), ValueError, "255 characters"),
        (lambda d: d.complete("a", by="n"), KeyError, "no column"),
        (lambda d: d.prefix(5), TypeError, "str or bytes, not int"),
    ],
)
def test_a_bad_query_fails_at_the_call(d, call, error, message):
    with pytest.raises(error, match=message):
        call(d)


def test_a_filter_is_asked_about_ids():
    d = dictc.build([f"{n:04}" for n in range(5000)], {"n": range(5000)})
    assert [it.id for it in d.complete("", 2, filter=lambda id: id % 2 == 0)] == [4998, 4996]
    assert [it.term for it in d.suggest("0007", filter={8, 4321}.__contains__)] == ["0008"]
    assert [it.id for it in d.complete("", 10**7)] == list(range(5000))[::-1]
    with pytest.raises(ZeroDivisionError):
        d.complete("", filter=lambda id: id / 0)


def test_fold():
    assert dictc.fold("Café STRAßE") == "cafe strasse"
    assert dictc.fold(b"A\xffB") == dictc.fold("A\udcffB") == "a\udcffb"


def test_a_search_shows_its_next_terms_and_keeps_them():
    found = dictc.build(list("abcdefg")).range()
    assert repr(found) == "<dictc.TermIterator of ['a', 'b', 'c', 'd', 'e', ...]>"
    assert [next(found), next(found)] == ["a", "b"]
    assert repr(found) == "<dictc.TermIterator of ['c', 'd', 'e', 'f', 'g']>"
    assert (list(found), repr(found)) == (list("cdefg"), "<dictc.TermIterator of []>")


def test_rankings():
    counts = {"aces": 90, "access": 70, "tehuantepec": 1, "the": 90_000}
    d = dictc.build(list(counts), {"count": counts})
    assert d.suggest("acess", 1)[0].term == "aces"
    assert d.suggest("acess", 1, rank="likely")[0].term == "access"
    assert d.suggest("acess", 1, lowest_first=True)[0].term == "access"
    assert d.complete("teh", 1, distance=1, rank="likely")[0].term == "the"
    assert d.complete("t", 1, lowest_first=True)[0].term == "tehuantepec"
    with pytest.raises(ValueError, match="likely"):
        d.suggest("a", rank="best")
    with pytest.raises(ValueError, match="lowest"):
        d.complete("a", rank="likely", lowest_first=True)


def test_a_typo_index_changes_no_answer():
    words = ["Café", "cage", "cake", "safe", "scafe"]
    bare, indexed = dictc.build(words), dictc.build(words, typo_index=True)
    assert (bare.has_typo_index, indexed.has_typo_index) == (False, True)
    assert indexed.suggest("xafe") == bare.suggest("xafe") != []
    assert list(indexed.fuzzy("xafe", 1)) == ["safe"]
    assert list(indexed.fuzzy("XAFE", 1, fold=True)) == ["Café", "safe"]
