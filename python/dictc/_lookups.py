"""What a dictionary offers whether it is at hand or remote."""

from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dictc import _batches
from dictc._batches import Batch, Ids, Key, ValueType
from dictc._column import Column, Value
from dictc._native import ArrowTerms, TermIterator, Texts

_Range: TypeAlias = range


class Batches(Mapping[str, int]):
    """Lookups of whole columns, over the methods of a native base class."""

    if TYPE_CHECKING:

        def _ids(self, terms: Texts) -> Ids: ...
        def _terms(self, ids: NDArray[np.uint64]) -> list[str | None]: ...
        def _terms_arrow(self, ids: NDArray[np.uint64], binary: bool) -> ArrowTerms: ...
        def __getitem__(self, term: Key, /) -> int: ...

    def ids(self, terms: Batch) -> Ids:
        """The ID of each term, with -1 for a miss or a null.

        `terms` is any iterable, a column of NumPy, pandas, Polars or Arrow, or a table of one.
        """
        return self._ids(_batches.texts(terms))

    def terms(self, ids: Batch) -> list[str | None]:
        """The term of each ID, with `None` for a null, -1 or any other ID that no term has."""
        return self._terms(_batches.ids(ids).view(np.uint64))

    def terms_arrow(self, ids: Batch, *, binary: bool = False) -> ArrowTerms:
        """Like `terms`, as an Arrow array of large strings, or with `binary` of any bytes."""
        return self._terms_arrow(_batches.ids(ids).view(np.uint64), binary)


class Lookups(Batches):
    """Ranges and values, over the methods of a native base class."""

    if TYPE_CHECKING:

        def _prefix_ids(self, prefix: Key) -> tuple[int, int]: ...
        def _range_ids(self, start: Key | None, stop: Key | None) -> tuple[int, int]: ...
        def _between(self, start: int, stop: int, reverse: bool) -> TermIterator: ...
        def _type(self, column: str) -> ValueType: ...
        def _value(self, column: str, id: int, binary: bool) -> Value: ...
        def _take(
            self, column: str, ids: NDArray[np.uint64], binary: bool
        ) -> NDArray[Any] | list[Any]: ...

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

    def column(self, name: str, *, binary: bool = False) -> Column:
        """The values called `name`, in the order of IDs. With `binary`, texts come as `bytes`."""
        return Column(self, name, binary=binary)

    def value(self, term: Key, column: str, *, binary: bool = False) -> Value:
        """The value of `term` in `column`. `KeyError` if either is absent."""
        return self._value(column, self[term], binary)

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

    def _numbers(self, column: str) -> NDArray[Any]:
        return np.asarray(self._take(column, np.arange(len(self), dtype=np.uint64), False))


class _Items(ItemsView[str, int]):
    _mapping: Lookups

    def __iter__(self) -> Iterator[tuple[str, int]]:
        return self._mapping.range().with_ids()


class _Ids(ValuesView[int]):
    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __contains__(self, value: object) -> bool:
        return value in range(len(self))
