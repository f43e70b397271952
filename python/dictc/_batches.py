"""Brings columns of terms and IDs into the few forms that the native code reads."""

import operator
import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from os import PathLike
from typing import Any, Literal, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dictc._native import Texts, TextStream, read_ids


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
    parts: list[Texts] = []
    first_row = 0
    for part in parts_of(batch):
        parts.append(Texts(part, first_row))
        first_row += len(parts[-1])
    return parts[0] if len(parts) == 1 else Texts.join(parts)


def streamed_texts(batch: Batch) -> Iterator[Texts]:
    """The rows in pieces, so that an iterable or a stream need not fit in memory."""
    first_row = 0
    for part in parts_of(batch):
        for piece in _pieces(part, first_row):
            yield piece
            first_row += len(piece)


def _pieces(column: Any, first_row: int) -> Iterator[Texts]:  # noqa: ANN401
    if isinstance(column, np.ndarray):
        yield Texts(column, first_row)
    elif is_arrow(column):
        yield from TextStream(column, _STREAMED_ROWS)
    else:
        rows = iter(column)
        while piece := Texts(islice(rows, _STREAMED_ROWS), first_row):
            yield piece
            first_row += len(piece)


def ids(batch: Batch) -> Ids:
    """A contiguous array, with -1 for null."""
    parts = [
        part.astype(np.int64, copy=False)
        if isinstance(part, np.ndarray) and part.dtype.kind in "iu"
        else read_ids(part)
        for part in parts_of(batch, _plain_ids)
    ]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def count(name: str, number: int) -> int:
    """Checks an argument that counts something. Past 32 bits, all counts mean the same."""
    if operator.index(number) < 0:
        raise ValueError(f"{name} must not be negative, but is {number}")
    return min(number, 2**32 - 1)


def is_arrow(column: object) -> bool:
    return hasattr(column, "__arrow_c_array__") or hasattr(column, "__arrow_c_stream__")


def plain(column: Any) -> Any:  # noqa: ANN401
    """Arrow data, a contiguous NumPy array or some other iterable, never of pandas."""
    if isinstance(column, str | bytes | bytearray):
        raise TypeError(f"expected a list or a column, not one {type(column).__name__}")
    column = _only_column(column)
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
    # Polars exports objects as their addresses, and a column with no type with a buffer too many.
    polars = sys.modules.get("polars")
    if (
        polars
        and isinstance(column, polars.Series)
        and column.dtype in (polars.Null, polars.Object)
    ):
        return column.to_list()
    if not isinstance(column, np.ndarray):
        return column
    if hasattr(column, "mask"):
        return column.tolist()
    if not column.dtype.isnative:
        column = column.astype(column.dtype.newbyteorder("="))
    return np.require(column, requirements=["C", "A"])


def _plain_ids(column: Any) -> Any:  # noqa: ANN401
    """Like `plain`. To hold a null, pandas turns integers into floats, so those are turned back."""
    column = _only_column(column)
    if not hasattr(column, "isna") or column.ndim != 1:
        return plain(column)
    if column.dtype == "category":
        column = column.tolist()
    elif column.dtype.kind in "iu":
        column = np.where(column.isna(), -1, column.to_numpy(na_value=0).astype(np.int64))
    elif column.dtype.kind == "f":
        numbers = column.to_numpy(np.float64, na_value=-1)
        # From here on, several integers share a float.
        limit = 2.0 ** (np.finfo(f"f{column.dtype.itemsize}").nmant + 1)
        if (unfit := (numbers != np.floor(numbers)) | (numbers >= limit)).any():
            row = unfit.argmax()
            raise TypeError(f"row {row}: expected an integer, not the float {numbers[row]}")
        column = numbers.clip(-1).astype(np.int64)
    return plain(column)


def _only_column(frame: Any) -> Any:  # noqa: ANN401
    """The column of a frame of pandas or Polars. Anything else stays as it is."""
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    is_pandas = pandas and isinstance(frame, pandas.DataFrame)
    if not (is_pandas or (polars and isinstance(frame, polars.DataFrame))):
        return frame
    if len(frame.columns) != 1:
        raise TypeError(f"expected one column, not a table of {list(frame.columns)}")
    return frame[frame.columns[0]]


def parts_of(batch: Batch, convert: Callable[[Any], Any] = plain) -> Iterable[Any]:
    """The one column that `batch` is, or those that it yields, as a reader of Parquet does."""
    column = convert(batch)
    if isinstance(column, np.ndarray) or is_arrow(column):
        return [column]
    if isinstance(column, list) and not (column and is_arrow(column[0])):
        return [column]
    rows = iter(column)
    first = list(islice(rows, 1))
    rows = chain(first, rows)
    return map(convert, rows) if first and is_arrow(first[0]) else [rows]
