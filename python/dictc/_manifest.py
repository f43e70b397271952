"""The list of a folder's shards. A file that it does not name is no shard."""

import errno
import json
import os
import re
import uuid
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, Self

from dictc._batches import StrPath
from dictc._dictionary import Dictionary

NAME = "dictc-manifest.json"
_VERSION = 1


class Shard(NamedTuple):
    """What the manifest says of one file. Its first and last terms are in hexadecimal."""

    file: str
    terms: int
    size: int
    checksum: str
    first: str
    last: str

    @classmethod
    def of(cls, dictionary: Dictionary, place: int) -> Self:
        """Describes a dictionary that has terms. Different contents get different names."""
        first, last = (
            dictionary.term(id).encode(errors="surrogateescape").hex()
            for id in (0, len(dictionary) - 1)
        )
        checksum = dictionary._checksum()
        file = f"part-{place:05}-{checksum}.dictc"
        return cls(file, len(dictionary), dictionary.nbytes, checksum, first, last)


def folder_at(path: StrPath) -> Path:
    """Refuses `file:/x`, `dbfs:/x` and the like, which Spark takes for URLs."""
    text = os.fspath(path)
    # A scheme of one letter is a drive of Windows.
    if "://" in text or re.match(r"[A-Za-z][A-Za-z0-9+.-]+:/", text):
        raise ValueError(f"{text} is a URL, but the folder must be a path that all workers share")
    return Path(text).absolute()


def read(folder: Path) -> list[Shard]:
    path = folder / NAME
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["version"] != _VERSION:
            raise ValueError(f"it has version {manifest['version']}, not {_VERSION}")
        shards = [Shard(**entry) for entry in manifest["shards"]]
        check(shards)
        if manifest["terms"] != sum(shard.terms for shard in shards):
            raise ValueError("its shards do not add up to its number of terms")
    except FileNotFoundError as error:
        reason = "No manifest, so no build has finished in this folder"
        raise FileNotFoundError(error.errno, reason, error.filename) from None
    except (ValueError, TypeError, KeyError) as error:
        raise ValueError(f"{path}: cannot read the manifest: {error}") from None
    return shards


def check(shards: list[Shard]) -> None:
    """Raises `ValueError` unless the shards are well described, disjoint and in order."""
    for shard in shards:
        is_typed = list(map(type, shard)) == list(Shard.__annotations__.values())
        is_named = is_typed and Path(shard.file).name == shard.file
        if not (is_named and shard.file.endswith(".dictc") and shard.terms > 0):
            raise ValueError(f"{shard} describes no shard")
        if bytes.fromhex(shard.first) > bytes.fromhex(shard.last):
            raise ValueError(f"{shard.file} ends before it starts")
    for before, after in pairwise(shards):
        if bytes.fromhex(before.last) >= bytes.fromhex(after.first):
            raise ValueError(f"the terms of {before.file} and {after.file} overlap")


def write(folder: Path, shards: list[Shard]) -> None:
    """Replaces the manifest all at once. The files that it names reach the disk first."""
    manifest = {
        "version": _VERSION,
        "terms": sum(shard.terms for shard in shards),
        "shards": [shard._asdict() for shard in shards],
    }
    temporary = folder / f".{NAME}-{uuid.uuid4().hex}"
    try:
        with temporary.open("x") as out:
            json.dump(manifest, out, indent=1)
            out.flush()
            os.fsync(out.fileno())
        _sync(folder)
        temporary.replace(folder / NAME)
        _sync(folder)
    finally:
        temporary.unlink(missing_ok=True)


def _sync(folder: Path) -> None:
    """Makes the folder's names durable, where the system has a way."""
    if os.name != "posix":
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Some network and FUSE file systems have none.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS):
            raise
    finally:
        os.close(descriptor)
