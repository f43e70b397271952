import random

import pytest

import dictc

PIECES = [b"a", b"b", b"ab", b"\0", b"\xff", b"\xc3", *(it.encode() for it in "é中\uffee😀")]


@pytest.fixture(scope="session")
def words():
    """Distinct terms in byte order, with the empty one, NULs, stray bytes and emoji."""
    rng = random.Random(1)
    keys = {b"".join(rng.choices(PIECES, k=rng.randrange(9))) for _ in range(3000)}
    return [key.decode(errors="surrogateescape") for key in sorted(keys)]


@pytest.fixture(scope="session")
def valid(words):
    """Those that are UTF-8."""
    return [word for word in words if not any("\udc80" <= it <= "\udcff" for it in word)]


@pytest.fixture(scope="session")
def ranks(words):
    return {word: id for id, word in enumerate(words)}


@pytest.fixture(scope="session", params=["front", "louds"])
def d(request, words):
    return dictc.build(random.Random(2).sample(words * 2, 2 * len(words)), layout=request.param)
