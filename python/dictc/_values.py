"""Brings columns of values into the types that a build stores."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from dictc._batches import Batch, Values, ValueType, is_arrow, parts_of
from dictc._native import Texts, read_values


def read(
    name: str, batch: Batch, wanted: ValueType | None, terms: Texts
) -> tuple[ValueType, Values]:
    """A value for each of `terms`, and their type: `wanted`, or the first that holds them all."""
    try:
        if isinstance(batch, Mapping):
            column = _looked_up(name, batch, terms)
        else:
            column = _joined([_imported(part) for part in parts_of(batch)])
        value_type, values = _typed(column, wanted)
    except (TypeError, ValueError, OverflowError) as error:
        if type(error) not in (TypeError, ValueError, OverflowError):
            raise
        raise type(error)(f"column {name!r}: {error}") from None
    if len(values) != len(terms):
        raise ValueError(f"column {name!r} has {len(values)} values for {len(terms)} terms")
    return value_type, values


def _imported(column: Any) -> Any:  # noqa: ANN401
    """`Texts`, an array or a list, unless it is Arrow data of a type that NumPy has to judge."""
    if (imported := read_values(column)) is not None:
        return imported
    return column if isinstance(column, np.ndarray) or is_arrow(column) else list(column)


def _joined(parts: list[Any]) -> Any:  # noqa: ANN401
    if len(parts) == 1:
        return parts[0]
    # As objects, since NumPy would join signed and unsigned integers as floats.
    lists = (it.to_list() if isinstance(it, Texts) else np.array(it, object) for it in parts)
    return [value for part in lists for value in part]


def _looked_up(name: str, mapping: Mapping[Any, Any], terms: Texts) -> list[Any]:
    """The value of each term, be its key a `str` or `bytes`."""
    values = []
    for row, term in enumerate(terms.to_list()):
        if term is None:
            raise TypeError(f"row {row}: the term is null")
        # A `Counter` has a value even for the wrong key.
        stored = None if term in mapping else term.encode(errors="surrogateescape")
        try:
            values.append(mapping[stored if stored is not None and stored in mapping else term])
        except KeyError:
            raise KeyError(f"column {name!r}: row {row}: it has no value for {term!r}") from None
    return values


def _typed(column: Any, wanted: ValueType | None) -> tuple[ValueType, Values]:  # noqa: ANN401
    if isinstance(column, Texts):
        if wanted in (None, "text"):
            return "text", column
        column = column.to_list()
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
