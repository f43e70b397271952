"""A column of stored values."""

from collections.abc import Iterator, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from dictc import _batches
from dictc._batches import Batch, ValueType

if TYPE_CHECKING:
    from dictc._lookups import Lookups

# `bytes` too with `binary=True`, which a type would make every caller rule out.
Value: TypeAlias = int | float | str

_NO_DEFAULT: Any = object()
# Values that iterating reads at a time, so that a remote column is not asked for each.
_STEP = 1 << 14


class Column(Sequence[Value]):
    """One value for each term, read by ID where it lies. `numpy.asarray` copies them all."""

    def __init__(self, dictionary: "Lookups", name: str, *, binary: bool = False) -> None:
        self._dictionary = dictionary
        self._binary = binary
        self.name = name
        self.type: ValueType = dictionary._type(name)

    def take(self, ids: Batch, *, default: object = _NO_DEFAULT) -> NDArray[Any] | list[Any]:
        """The value of each ID: an array of numbers, or a list of texts.

        A null, -1 or any other ID that no term has gets `default`, or else raises `IndexError`.
        """
        wanted = _batches.ids(ids)
        misses = np.flatnonzero(wanted.view(np.uint64) >= len(self))
        if len(misses) and default is _NO_DEFAULT:
            raise IndexError(
                f"row {misses[0]}: there is no ID {wanted[misses[0]]} among {len(self)} terms; "
                "pass default= to fill in for a miss"
            )
        values = self._dictionary._take(self.name, wanted.view(np.uint64), self._binary)
        if isinstance(values, list):
            for row in misses:
                values[row] = default
        elif default is not _NO_DEFAULT:
            values = values.astype(_type_for(values, default), copy=False)
            values[misses] = default
        return values

    def __len__(self) -> int:
        return len(self._dictionary)

    @overload
    def __getitem__(self, index: int) -> Value: ...
    @overload
    def __getitem__(self, index: slice) -> list[Value]: ...
    def __getitem__(self, index: int | slice) -> Value | list[Value]:
        if not isinstance(index, slice):
            return self._dictionary._value(self.name, index, self._binary)
        values = self.take(np.arange(*index.indices(len(self))))
        return values if isinstance(values, list) else list(values.tolist())

    def __iter__(self) -> Iterator[Value]:
        for start in range(0, len(self), _STEP):
            yield from self[start : start + _STEP]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a column is compressed, so an array of it is a copy")
        if self.type == "text":
            return np.array(self[:], dtype or object)
        return np.asarray(self._dictionary._numbers(self.name), dtype)

    def __repr__(self) -> str:
        return f"<dictc.Column {self.name!r} of {len(self)} values of {self.type}>"


def _type_for(values: NDArray[Any], default: object) -> DTypeLike:
    """A type that holds `values` and `default`. NumPy's own choice would wrap -1 round."""
    if isinstance(default, Integral) and values.dtype.kind != "f":
        ends = int(default), int(values.min(initial=0)), int(values.max(initial=0))
        for limits in np.iinfo(values.dtype), np.iinfo(np.int64):
            if limits.min <= min(ends) and max(ends) <= limits.max:
                return limits.dtype
        return object
    return np.float64 if isinstance(default, Integral | float | np.floating) else object
