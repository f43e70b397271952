"""A dictionary that is read by byte ranges, from a URL or a file object."""

import io
import os
import threading
from collections.abc import Callable
from typing import Protocol, Self

from dictc import _native
from dictc._lookups import Lookups

_CACHE = 16 << 20
_PARALLEL = 16


class SeekableFile(Protocol):
    def read(self, size: int, /) -> bytes: ...
    def seek(self, offset: int, whence: int = 0, /) -> object: ...
    def tell(self) -> int: ...


class RemoteDictionary(_native.Remote, Lookups):
    """A mapping from term to ID that fetches a page of its file for a lookup. See `open_remote`.

    It has the lookups, batches, ranges and values of a `Dictionary`, and none of its other
    searches. Threads may share it, and a forked child connects anew.
    """

    _arguments: tuple[str | SeekableFile, int, int]

    def __repr__(self) -> str:
        return f"<dictc.RemoteDictionary of {len(self)} terms at {self._name()}>"

    def __reduce__(self) -> tuple[Callable[..., "RemoteDictionary"], tuple[object, ...]]:
        return _reopen, (*self._arguments, self._checksum())

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def open_remote(
    source: str | SeekableFile, *, cache: int = _CACHE, parallel: int = _PARALLEL
) -> RemoteDictionary:
    """Opens a dictionary without downloading it.

    `source` is an `s3://`, `https://` or `http://` URL, or a binary file object that can seek. For
    `s3://`, only the `AWS_*` variables give credentials. `cache` is the most bytes of pages to
    keep, and `parallel` the most requests that one batch or scan has under way.
    """
    for name, number in ("cache", cache), ("parallel", parallel):
        if number < 0:
            raise ValueError(f"{name} must not be negative, but is {number}")
    place = source if isinstance(source, str) else _Ranges(source)
    dictionary = RemoteDictionary(place, cache, parallel)
    dictionary._arguments = source, cache, parallel
    return dictionary


def _reopen(
    source: str | SeekableFile, cache: int, parallel: int, checksum: str
) -> RemoteDictionary:
    dictionary = open_remote(source, cache=cache, parallel=parallel)
    if dictionary._checksum() != checksum:
        place = dictionary._name()
        raise ValueError(f"{place}: the file has changed, so its IDs may no longer be the same")
    return dictionary


class _Ranges:
    """A file object, as ranges that any thread or forked child may ask for."""

    def __init__(self, file: SeekableFile) -> None:
        has_methods = all(hasattr(file, name) for name in ("read", "seek", "tell"))
        if not has_methods or isinstance(file, io.TextIOBase):
            raise TypeError(
                f"expected a URL or a binary file object that can seek, not {type(file).__name__}"
            )
        self._file = file
        # By process, since a child may inherit a lock that is held.
        self._locks: dict[int, threading.Lock] = {}

    def size(self) -> int:
        with self._lock():
            self._file.seek(0, os.SEEK_END)
            return self._file.tell()

    def read(self, start: int, length: int) -> bytes:
        """Fewer bytes than `length` only at the end of the file."""
        data = b""
        while len(data) < length and (more := self._read(start + len(data), length - len(data))):
            data += more
        return data

    def _read(self, start: int, length: int) -> bytes:
        # A child shares the position of the system's files with its parent.
        raw = getattr(self._file, "raw", self._file)
        if type(raw) is io.FileIO and hasattr(os, "pread"):
            return os.pread(raw.fileno(), length, start)
        with self._lock():
            self._file.seek(start)
            return self._file.read(length)

    def _lock(self) -> threading.Lock:
        return self._locks.setdefault(os.getpid(), threading.Lock())
