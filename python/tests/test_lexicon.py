"""The lexicon, and several dictionaries searched as one."""

import os
import pickle
import random
import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pyarrow as pa
import pytest

import dictc

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")


def test_ids_stay_through_commits_removals_and_compaction(tmp_path):
    with dictc.Lexicon(tmp_path / "vocab", write=True) as lex:
        assert lex.add(["pear", "ant", None, "pear"]).tolist() == [1, 0, -1, 1]
        lex.commit()
        reader = dictc.Lexicon(tmp_path / "vocab")
        assert lex.add(pa.array(["cow", "bee", "ant"])).tolist() == [3, 2, 0]
        assert lex.remove(["ant", "emu", None]).tolist() == [0, -1, -1]
        lex.compact()
        assert lex.add([b"ant"]).tolist() == [4]
    assert dict(reader) == {"ant": 0, "pear": 1}
    assert reader.refresh()
    assert not reader.refresh()
    for each in (reader, lex, pickle.loads(pickle.dumps(lex))):
        assert list(each.items()) == [("ant", 4), ("bee", 2), ("cow", 3), ("pear", 1)]
        assert (len(each), each.next_id, each.get(7), each.term(2)) == (4, 5, None, "bee")
        assert each.ids(["cow", "emu"]).tolist() == [3, -1]
        assert each.terms([0, 4, -1]) == [None, "ant", None]
        with pytest.raises(IndexError):
            each.term(0)
        with pytest.raises(PermissionError):
            each.add(["emu"])
        each.verify()


def test_an_exception_commits_nothing_and_frees_the_lock(tmp_path):
    lex = dictc.Lexicon(tmp_path, write=True)
    lex.add(["ant"])
    with pytest.raises(OSError, match="another writer"):
        dictc.Lexicon(tmp_path, write=True)
    with pytest.raises(KeyError), lex:
        lex["bee"]
    assert len(lex) == 0
    assert dictc.Lexicon(tmp_path, write=True).add(["bee"]).tolist() == [0]


def test_options_are_kept_and_replaced_one_by_one(tmp_path):
    def kept(**options):
        with dictc.Lexicon(tmp_path, write=True, **options):
            pass
        found = dictc.Lexicon(tmp_path).options
        return found["layout"], found["block_size"], found["typo_index"]

    assert kept(block_size=4, typo_index=True, memory=1 << 20) == ("front", 4, True)
    assert kept(layout="louds") == ("louds", None, True)
    with pytest.raises(ValueError, match="block size"):
        kept(block_size=4)
    assert kept(typo_index=False) == ("louds", None, False)
    with pytest.raises(ValueError, match="layout"):
        dictc.Lexicon(tmp_path / "new", write=True, layout="trie")
    with pytest.raises(FileNotFoundError):
        dictc.Lexicon(tmp_path / "new")


def words(rng, count):
    return ["".join(rng.choices("abcÉ", k=rng.randint(1, 6))) for _ in range(count)]


SEARCHES = [
    lambda d: d.prefix("ab", reverse=True),
    lambda d: d.range("ab", "ba"),
    lambda d: d.fuzzy("abce", fold=True),
    lambda d: d.regex("a+b"),
    lambda d: d.wildcard("*cc?"),
]


def test_a_lexicon_searches_as_a_dictionary_does(tmp_path):
    rng, lex = random.Random(1), dictc.Lexicon(tmp_path, write=True, memory=1 << 16)
    for size in (900, 200, 20):
        lex.add(words(rng, size))
        lex.remove(words(rng, 30))
    under_way, d = lex.prefix(""), dictc.build(list(lex))
    for search in [*SEARCHES, lambda d: d.prefixes_of("abcabc")]:
        assert list(search(lex).with_ids()) == [(term, lex[term]) for term in search(d)]
    for name in ("suggest", "complete"):
        expected = getattr(d, name)("abca", 7, distance=1, rank="likely")
        expected = [it._replace(id=lex[it.term]) for it in expected]
        assert getattr(lex, name)("abca", 7, distance=1, rank="likely") == expected
    lex.add(["new"])
    assert list(under_way) == list(d)


def test_threads_share_a_writer(tmp_path):
    calls = [words(random.Random(seed), 300) for seed in range(16)]
    with dictc.Lexicon(tmp_path, write=True) as lex, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda terms: lex.terms(lex.add(terms)), calls)) == calls
    assert sorted(lex.values()) == list(range(len(lex)))


FORKING_WRITER = """
import os, sys, dictc
lex = dictc.Lexicon(sys.argv[1], write=True)
lex.add(["ant"]); lex.commit()
if os.fork() == 0:
    try:
        lex.add(["bee"])
    except OSError:
        print("refused", lex["ant"], flush=True)
sys.stdin.read()
"""


@needs_fork
def test_a_forked_child_neither_writes_nor_keeps_the_lock(tmp_path):
    command = [sys.executable, "-c", FORKING_WRITER, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == b"refused 0\n"
        with pytest.raises(OSError, match="another writer"):
            dictc.Lexicon(tmp_path, write=True)
        parent.send_signal(signal.SIGKILL)
        parent.wait()
        assert dict(dictc.Lexicon(tmp_path, write=True)) == {"ant": 0}


def test_segments_search_as_their_merge_does():
    rng = random.Random(2)
    counters = [Counter(words(rng, 2000)) for _ in range(4)]
    inputs = [dictc.build(list(it), {"n": list(it.values())}) for it in counters]
    segments, merged = (
        dictc.Segments([*inputs, dictc.build([])]),
        dictc.merge(inputs, combine="sum"),
    )
    assert list(pickle.loads(pickle.dumps(segments))) == list(merged)
    for search in SEARCHES:
        assert list(search(segments)) == list(search(merged))
    for name in ("suggest", "complete"):
        expected = [(it.term, None, *it[2:]) for it in getattr(merged, name)("ab", 9, distance=1)]
        assert getattr(segments, name)("ab", 9, distance=1) == expected
    assert segments.ids_of("a") == [0, 0, 0, 0, -1]
    with pytest.raises(TypeError, match="ids_of"):
        segments.prefix("a").with_ids()
    with pytest.raises(KeyError, match="no column"):
        dictc.Segments([*inputs, dictc.build(["a"])]).complete("a")
