"""Brings columns of terms, IDs and values into the few forms that the native code reads."""

import operator
import sys
from collections.abc import Iterable, Iterator
from itertools import islice
from numbers import Integral, Real
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dictc._native import Texts, read_ids


class ArrowArray(Protocol):
    def __arrow_c_array__(self) -> tuple[object, object]: ...


class ArrowStream(Protocol):
    def __arrow_c_stream__(self) -> object: ...


Key: TypeAlias = str | bytes
StrPath: TypeAlias = str | PathLike[str]
Batch: TypeAlias = Iterable[Any] | ArrowArray | ArrowStream
Ids: TypeAlias = NDArray[np.int64]
ValueType: TypeAlias = Literal["uint", "int", "float", "text"]
Values: TypeAlias = Texts | NDArray[Any]

# Enough rows that a call's overhead vanishes, and few enough that their copy is small.
_STREAMED_ROWS = 1 << 16


def texts(batch: Batch) -> Texts:
    return Texts(_plain(batch))


def streamed_texts(batch: Batch) -> Iterator[Texts]:
    """The rows in pieces, so that an iterable need not fit in memory."""
    column = _plain(batch)
    if _is_array(column):
        yield Texts(column)
        return
    rows, first_row = iter(column), 0
    while piece := Texts(islice(rows, _STREAMED_ROWS), first_row):
        yield piece
        first_row += len(piece)


def ids(batch: Batch) -> Ids:
    """A contiguous array, with -1 for null."""
    column: Any = batch
    # With nulls, pandas would turn its integers into floats or objects.
    if hasattr(column, "isna") and column.ndim == 1 and column.dtype.kind in "iu":
        column = np.where(column.isna(), -1, column.to_numpy(na_value=0).astype(np.int64))
    column = _plain(column)
    if isinstance(column, np.ndarray) and column.dtype.kind in "iu":
        return column.astype(np.int64, copy=False)
    return read_ids(column)


def values(name: str, batch: Batch, wanted: ValueType | None) -> tuple[ValueType, Values]:
    """A column and its type, which unless `wanted` is the first that holds every value."""
    try:
        column = _plain(batch)
        return _typed(column if _is_array(column) else list(column), wanted)
    except (TypeError, OverflowError) as error:
        raise type(error)(f"column {name!r}: {error}") from None


def _typed(column: Batch, wanted: ValueType | None) -> tuple[ValueType, Values]:
    if wanted == "text":
        return wanted, Texts(column)
    if wanted is None:
        try:
            # NaN passes for a null text, and is better refused as a float.
            if (text := Texts(column)).has_text():
                return "text", text
        except TypeError:
            pass
    numbers = np.array(column, object) if isinstance(column, list) else np.asarray(column)
    is_whole = numbers.dtype.kind in "biu"
    if numbers.dtype.kind not in "biuf":
        kinds = set(map(type, numbers))
        if strange := {kind for kind in kinds if not issubclass(kind, Real | np.bool_)}:
            row = next(row for row, number in enumerate(numbers) if type(number) in strange)
            raise TypeError(f"row {row}: expected a number, not {type(numbers[row]).__name__}")
        is_whole = all(issubclass(kind, Integral | np.bool_) for kind in kinds)
    if wanted == "float" or (wanted is None and not is_whole):
        return "float", numbers.astype(np.float64)
    if not is_whole and len(numbers):
        raise TypeError(f"{wanted} takes whole numbers, with no floats or nulls")
    least, most = int(numbers.min(initial=0)), int(numbers.max(initial=0))
    wanted = wanted or ("int" if least < 0 else "uint")
    limits = np.iinfo(np.uint64 if wanted == "uint" else np.int64)
    if least < limits.min or most > limits.max:
        raise OverflowError(f"{least if least < limits.min else most} does not fit {wanted}")
    return wanted, numbers.astype(limits.dtype)


def count(name: str, number: int) -> int:
    """Checks an argument that counts something. Past 32 bits, all counts mean the same."""
    if operator.index(number) < 0:
        raise ValueError(f"{name} must not be negative, but is {number}")
    return min(number, 2**32 - 1)


def _is_array(column: object) -> bool:
    protocols = ("__arrow_c_array__", "__arrow_c_stream__")
    return isinstance(column, np.ndarray) or any(hasattr(column, name) for name in protocols)


def _plain(column: Any) -> Any:  # noqa: ANN401
    """Arrow data, a contiguous NumPy array or some other iterable, never of pandas."""
    if isinstance(column, str | bytes | bytearray):
        raise TypeError(f"expected a list or a column, not one {type(column).__name__}")
    if getattr(column, "ndim", 1) != 1:
        raise TypeError(f"expected one column, not {column.ndim} dimensions")
    # pandas' own export to Arrow needs pyarrow, and copies.
    if pandas := sys.modules.get("pandas"):
        if isinstance(column, pandas.Series | pandas.Index):
            column = column.array
        if isinstance(column, pandas.arrays.ArrowExtensionArray):
            return column.__arrow_array__()
        if isinstance(column, pandas.api.extensions.ExtensionArray):
            column = np.asarray(column)
    # Polars exports a column that has no type with one buffer too many.
    polars = sys.modules.get("polars")
    if polars and isinstance(column, polars.Series) and column.dtype == polars.Null:
        return column.to_list()
    if not isinstance(column, np.ndarray):
        return column
    if hasattr(column, "mask"):
        return column.tolist()
    if not column.dtype.isnative:
        column = column.astype(column.dtype.newbyteorder("="))
    return np.require(column, requirements=["C", "A"])
