"""The dictionary, and its pickles."""

import mmap
import os
from collections.abc import Callable
from pathlib import Path
from typing import Self

from dictc import _native, _notebook
from dictc._batches import StrPath
from dictc._lookups import Lookups
from dictc._native import ArrowTable, Scanner
from dictc._scan import Rules
from dictc._searches import Searches

# Pickles of release 0.1.1 look for it here.
from dictc._searches import Suggestion as Suggestion


class Dictionary(_native.Dictionary, Lookups, Searches):
    """An immutable mapping from each term to its ID, which is its rank in byte order.

    `dictc.build` and `dictc.open` make one, and `Dictionary(data)` opens what `to_bytes` gave. It
    reads `bytes`, an `mmap` or another read-only buffer in place, and copies one that is writable.
    Any number of threads may read it at once.
    """

    def __init__(
        self, source: bytes | bytearray | memoryview | mmap.mmap | StrPath, *, checksum: bool = True
    ) -> None:
        # A pipe cannot be opened again.
        self._path: Path | None = None
        if isinstance(source, str | os.PathLike) and os.path.isfile(source):
            self._path = Path(os.fsdecode(source)).absolute()
        self._is_checked = checksum
        self._scanners: dict[Rules, Scanner] = {}

    def table(self, *, id: str = "id", term: str = "term", binary: bool = False) -> ArrowTable:
        """The IDs, terms and values as a stream of Arrow data, for pyarrow, Polars or DuckDB.

        `id` and `term` name the first two columns. With `binary`, terms and texts are any bytes.
        """
        return ArrowTable(self, id, term, binary)

    def _searched(self) -> Self:
        return self

    def _idle_scanners(self) -> dict[Rules, Scanner]:
        return self._scanners

    def __repr__(self) -> str:
        place = f" at {str(self._path)!r}" if self._path else ""
        return f"<dictc.Dictionary of {len(self)} terms in {self.nbytes} bytes{place}>"

    def _repr_html_(self) -> str:
        return _notebook.as_html(self)

    def __reduce__(self) -> tuple[Callable[..., "Dictionary"], tuple[object, ...]]:
        if self._path is None:
            return Dictionary, (self.to_bytes(),)
        return reopen, (str(self._path), self._checksum(), self._is_checked)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


def open(path: StrPath | bytes, *, checksum: bool = True) -> Dictionary:
    """Maps the file at `path`, and unless `checksum` is false reads it once to check it.

    The file may be replaced or deleted while it is open, but not changed in place.
    """
    # Every dictionary has this byte, and no path does.
    if isinstance(path, bytes) and 0 in path:
        raise ValueError("expected a path; for the bytes of a file, use dictc.Dictionary(data)")
    return Dictionary(os.fsdecode(path), checksum=checksum)


def reopen(path: StrPath, expected: str, checksum: bool = True) -> Dictionary:
    """Opens a file that must still be the one that ended in the checksum `expected`."""
    dictionary = open(path, checksum=checksum)
    if dictionary._checksum() != expected:
        raise ValueError(f"{path}: the file has changed, so its IDs may no longer be the same")
    return dictionary
