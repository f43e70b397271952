import json
import os
import pickle
import random

import pytest

import dictc
from dictc import _manifest


@pytest.fixture
def folder(words, tmp_path):
    """Shards of all words but the first, so that a term can come before the first shard."""
    shards = []
    for place, part in enumerate([words[1:700], words[700:701], words[701:]]):
        d = dictc.build(part)
        shards.append(_manifest.Shard.of(d, place))
        d.save(tmp_path / shards[-1].file)
    _manifest.write(tmp_path, shards)
    return tmp_path


def test_shards_answer_as_one_dictionary(folder, words):
    shards, whole = dictc.Shards(folder), dictc.build(words[1:])
    assert shards == whole
    rows = random.Random(4).sample([*words, "absent", None, "\ud800"], len(words) + 3)
    assert shards.ids(rows).tolist() == whole.ids(rows).tolist()
    assert [shards.get(row) for row in rows] == [whole.get(row) for row in rows]
    ids = random.Random(5).sample(range(-2, len(words) + 2), len(words) + 4)
    assert shards.terms(ids) == whole.terms(ids)
    assert [shards.term(id) for id in range(len(shards))] == words[1:]
    assert (shards.ids([]).tolist(), shards.terms([])) == ([], [])
    for id in (-1, len(shards)):
        with pytest.raises(IndexError):
            shards.term(id)


def test_shards_search_as_one_dictionary(folder, words):
    shards, whole = dictc.Shards(folder), dictc.build(words[1:])
    for word in random.Random(6).sample(words, 5):
        for search, query in (("prefix", word[:1]), ("range", word), ("fuzzy", "ab")):
            found = list(getattr(shards, search)(query).with_ids())
            assert found == list(getattr(whole, search)(query).with_ids())
        assert shards.suggest(word) == whole.suggest(word)
        assert shards.complete(word[:1]) == whole.complete(word[:1])


def test_a_shard_is_opened_only_when_needed_and_must_be_the_right_one(folder, words):
    shards = pickle.loads(pickle.dumps(dictc.Shards(folder)))
    dictc.build(["other"], path=shards.paths[2])
    assert shards.ids(words[1:3]).tolist() == [0, 1]
    with pytest.raises(ValueError, match=r"part-00002.* has changed"):
        shards[words[-1]]
    with pytest.raises(ValueError, match=r"part-00002.* the manifest says"):
        dictc.Shards(folder)
    shards.paths[1].unlink()
    with pytest.raises(FileNotFoundError, match="part-00001"):
        dictc.Shards(folder)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda it: it["shards"].reverse(), "overlap"),
        (lambda it: it["shards"].pop(), "do not add up"),
        (lambda it: it["shards"][0].update(file="../a.dictc"), "describes no shard"),
        (lambda it: it["shards"][0].update(terms="1"), "describes no shard"),
        (lambda it: it.update(version=2), "version 2"),
        (lambda it: it.clear(), "cannot read the manifest"),
    ],
)
def test_a_damaged_manifest_is_refused(folder, damage, message):
    path = folder / _manifest.NAME
    manifest = json.loads(path.read_text())
    damage(manifest)
    path.write_text(json.dumps(manifest))
    with pytest.raises(ValueError, match=message):
        dictc.Shards(folder)


def test_a_shard_that_a_rebuild_removed_is_explained(folder):
    shards = dictc.Shards(folder)
    _manifest.write(folder, [])
    shards.paths[0].unlink()
    with pytest.raises(FileNotFoundError, match=r"has been rebuilt.*part-00000"):
        shards.term(0)


def test_the_folder_is_synced_before_and_after_its_manifest_changes(folder, monkeypatch):
    seen = []

    def fsync(descriptor):
        if os.path.samestat(os.fstat(descriptor), folder.stat()):
            seen.append(len(_manifest.read(folder)))

    monkeypatch.setattr(os, "fsync", fsync)
    _manifest.write(folder, [])
    assert seen == [3, 0]
