"""The dictionary, its searches, and its pickles."""

import mmap
import os
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple, Self

from dictc import _native, _notebook
from dictc._batches import Key, StrPath, count
from dictc._lookups import Lookups
from dictc._native import ArrowTable, TermIterator


class Suggestion(NamedTuple):
    """A term that `suggest` or `complete` found. `value` is what ranked it, if anything did."""

    term: str
    id: int
    distance: int
    value: int | float | None


class Dictionary(_native.Dictionary, Lookups):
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

    def prefixes_of(self, text: Key) -> TermIterator:
        """The terms that `text` starts with, shortest first."""
        return self._prefixes_of(text)

    def fuzzy(
        self,
        word: Key,
        distance: int = 1,
        *,
        transpose: bool = False,
        as_prefix: bool = False,
        fold: bool = False,
    ) -> TermIterator:
        """The terms within `distance` edits of `word`, at most 3.

        `transpose` counts a swap of neighbours as one edit. With `as_prefix` a term need only
        start with something so near. `fold` ignores case and accents.
        """
        return self._fuzzy(_pattern(word), count("distance", distance), transpose, as_prefix, fold)

    def regex(self, pattern: Key) -> TermIterator:
        """The terms that `pattern` matches as a whole, in the syntax of Rust's regex crate."""
        return self._regex(_pattern(pattern))

    def wildcard(self, pattern: Key, *, fold: bool = False) -> TermIterator:
        """The terms that `pattern` matches as a whole: `*` is any run of characters, `?` one."""
        return self._wildcard(_pattern(pattern), fold)

    def suggest(
        self,
        word: Key,
        n: int = 5,
        *,
        distance: int = 2,
        fold: bool = False,
        by: str | None = None,
        rank: Literal["edits", "likely"] = "edits",
        lowest_first: bool = False,
        filter: Callable[[int], object] | None = None,
    ) -> list[Suggestion]:
        """The best `n` terms within `distance` edits of `word`, at most 3.

        Best means the fewest edits, then the highest value in the column `by`, which by default is
        the first of numbers, then the lowest ID. `fold` ignores case and accents. `filter` is given
        the ID of each term that could make the list, and says whether to keep it.

        `rank="likely"` weighs how probable each slip is against the value, as a frequency. With
        `lowest_first` instead, a lower value is the better. `word` itself always comes first.
        """
        return self._suggestions(
            word,
            n,
            distance,
            filter,
            whole=True,
            fold=fold,
            by=by,
            rank=rank,
            lowest_first=lowest_first,
        )

    def complete(
        self,
        prefix: Key,
        n: int = 10,
        *,
        distance: int = 0,
        fold: bool = False,
        by: str | None = None,
        rank: Literal["edits", "likely"] = "edits",
        lowest_first: bool = False,
        filter: Callable[[int], object] | None = None,
    ) -> list[Suggestion]:
        """Like `suggest`, but a term need only start with something near `prefix`."""
        return self._suggestions(
            prefix,
            n,
            distance,
            filter,
            whole=False,
            fold=fold,
            by=by,
            rank=rank,
            lowest_first=lowest_first,
        )

    def _suggestions(
        self,
        query: Key,
        n: int,
        distance: int,
        filter: Callable[[int], object] | None,
        **request: object,
    ) -> list[Suggestion]:
        request.update(n=count("n", n), distance=count("distance", distance))
        return list(map(Suggestion._make, self._nearest(query, request, filter)))

    def table(self, *, id: str = "id", term: str = "term", binary: bool = False) -> ArrowTable:
        """The IDs, terms and values as a stream of Arrow data, for pyarrow, Polars or DuckDB.

        `id` and `term` name the first two columns. With `binary`, terms and texts are any bytes.
        """
        return ArrowTable(self, id, term, binary)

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


def _pattern(pattern: Key) -> str:
    return pattern.decode() if isinstance(pattern, bytes) else pattern
