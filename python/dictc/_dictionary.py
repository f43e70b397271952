"""The dictionary, its columns, and its pickles."""

import os
from collections.abc import Callable, ItemsView, Iterator, Mapping, Sequence, ValuesView
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeAlias, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from dictc import _batches, _native
from dictc._batches import Batch, Ids, Key, StrPath, ValueType, count
from dictc._native import ArrowTerms, TermIterator

Value: TypeAlias = int | float | str
_Range: TypeAlias = range


class Suggestion(NamedTuple):
    """A term that `suggest` or `complete` found. `value` is what ranked it, if anything did."""

    term: str
    id: int
    distance: int
    value: int | float | None


class Dictionary(_native.Dictionary, Mapping[str, int]):
    """An immutable mapping from each term to its ID, which is its rank in byte order.

    `dictc.build` and `dictc.open` make one, and `Dictionary(data)` opens what `to_bytes` gave.
    Any number of threads may read it at once.
    """

    def __init__(self, source: bytes | StrPath, *, checksum: bool = True) -> None:
        # A pipe cannot be opened again.
        is_file = not isinstance(source, bytes | bytearray) and os.path.isfile(source)
        self._path = Path(os.fsdecode(source)).absolute() if is_file else None
        self._is_checked = checksum

    def ids(self, terms: Batch) -> Ids:
        """The ID of each term, with -1 for a miss or a null.

        `terms` is any iterable, or a column of NumPy, pandas, Polars or Arrow.
        """
        return self._ids(_batches.texts(terms))

    def terms(self, ids: Batch) -> list[str | None]:
        """The term of each ID, with `None` for a null, -1 or any other ID that no term has."""
        return self._terms(_batches.ids(ids).view(np.uint64))

    def terms_arrow(self, ids: Batch, *, binary: bool = False) -> ArrowTerms:
        """Like `terms`, as an Arrow array of large strings, or with `binary` of any bytes."""
        return self._terms_arrow(_batches.ids(ids).view(np.uint64), binary)

    def prefix(self, prefix: Key, *, reverse: bool = False) -> TermIterator:
        """The terms that start with `prefix`."""
        return self._between(*self._prefix_ids(prefix), reverse)

    def prefix_ids(self, prefix: Key) -> _Range:
        """The IDs of the terms that start with `prefix`, found without reading those terms."""
        return range(*self._prefix_ids(prefix))

    def range(
        self, start: Key | None = None, stop: Key | None = None, *, reverse: bool = False
    ) -> TermIterator:
        """The terms from `start` up to but not including `stop`. Neither need be a term."""
        return self._between(*self._range_ids(start, stop), reverse)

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
        self, word: Key, n: int = 5, *, distance: int = 2, fold: bool = False, by: str | None = None
    ) -> list[Suggestion]:
        """The best `n` terms within `distance` edits of `word`, at most 3.

        Best means the fewest edits, then the highest value in the column `by`, which by default is
        the first of numbers, then the lowest ID. `fold` ignores case and accents.
        """
        found = self._nearest(word, True, count("n", n), count("distance", distance), fold, by)
        return list(map(Suggestion._make, found))

    def complete(
        self,
        prefix: Key,
        n: int = 10,
        *,
        distance: int = 0,
        fold: bool = False,
        by: str | None = None,
    ) -> list[Suggestion]:
        """Like `suggest`, but a term need only start with something near `prefix`."""
        found = self._nearest(prefix, False, count("n", n), count("distance", distance), fold, by)
        return list(map(Suggestion._make, found))

    def column(self, name: str) -> "Column":
        """The values called `name`, as a sequence in the order of IDs."""
        return Column(self, name)

    def value(self, term: Key, column: str) -> Value:
        """The value of `term` in `column`. `KeyError` if either is absent."""
        return self._value(column, self[term])

    def items(self) -> ItemsView[str, int]:
        """Each term with its ID."""
        return _Items(self)

    def values(self) -> ValuesView[int]:
        """The IDs, since those are what the terms map to. For stored values, see `column`."""
        return _Ids(self)

    def __iter__(self) -> TermIterator:
        return self._between(0, len(self), False)

    def __reversed__(self) -> TermIterator:
        return self._between(0, len(self), True)

    def __repr__(self) -> str:
        place = f" at {str(self._path)!r}" if self._path else ""
        return f"<dictc.Dictionary of {len(self)} terms in {self.nbytes} bytes{place}>"

    def __reduce__(self) -> tuple[Callable[..., "Dictionary"], tuple[object, ...]]:
        if self._path is None:
            return Dictionary, (self.to_bytes(),)
        return reopen, (str(self._path), self._checksum(), self._is_checked)

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self


class _Items(ItemsView[str, int]):
    _mapping: Dictionary

    def __iter__(self) -> Iterator[tuple[str, int]]:
        return self._mapping.range().with_ids()


class _Ids(ValuesView[int]):
    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __contains__(self, value: object) -> bool:
        return value in range(len(self))


class Column(Sequence[Value]):
    """One value for each term, read by ID where it lies. `numpy.asarray` copies them all."""

    def __init__(self, dictionary: Dictionary, name: str) -> None:
        self._dictionary = dictionary
        self.name = name
        self.type: ValueType = dictionary._type(name)

    def __len__(self) -> int:
        return len(self._dictionary)

    @overload
    def __getitem__(self, index: int) -> Value: ...
    @overload
    def __getitem__(self, index: slice) -> list[Value]: ...
    def __getitem__(self, index: int | slice) -> Value | list[Value]:
        if isinstance(index, slice):
            return [self[id] for id in range(len(self))[index]]
        return self._dictionary._value(self.name, index)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a column is compressed, so an array of it is a copy")
        if self.type == "text":
            return np.array(self[:], dtype or object)
        return np.asarray(self._dictionary._numbers(self.name), dtype)

    def __repr__(self) -> str:
        return f"<dictc.Column {self.name!r} of {len(self)} values of {self.type}>"


def open(path: StrPath | bytes, *, checksum: bool = True) -> Dictionary:
    """Maps the file at `path`, and unless `checksum` is false reads it once to check it.

    The file may be replaced or deleted while it is open, but not changed in place.
    """
    return Dictionary(os.fsdecode(path), checksum=checksum)


def reopen(path: StrPath, expected: str, checksum: bool = True) -> Dictionary:
    """Opens a file that must still be the one that ended in the checksum `expected`."""
    dictionary = open(path, checksum=checksum)
    if dictionary._checksum() != expected:
        raise ValueError(f"{path}: the file has changed, so its IDs may no longer be the same")
    return dictionary


def _pattern(pattern: Key) -> str:
    return pattern.decode() if isinstance(pattern, bytes) else pattern
