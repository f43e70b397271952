"""Building, encoding and merging."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias, TypedDict, Unpack, get_args

from dictc import _batches, _native, _values
from dictc._batches import Batch, Ids, StrPath, ValueType
from dictc._dictionary import Dictionary

Rule: TypeAlias = Literal["sum", "max", "first"]
Combine: TypeAlias = Rule | Literal["best"] | Mapping[str, Rule]


class Options(TypedDict, total=False):
    """The keywords that every way to build takes. None of them changes an answer.

    `layout` is "front" by default, and `coding` "multi". `hash_index` spends space on quicker
    misses. `block_size` is the number of terms in a block of the front layout. Past `memory`
    bytes, 1 GiB by default, a build uses `temp_dir`. `threads` is the most that sort and encode,
    by default one for each core. `typo_index` spends space on quicker `suggest` and `fuzzy`,
    and `infix_index` on quicker `containing`, `wildcard`, `regex` and `any_word`.
    """

    layout: Literal["front", "louds"]
    coding: Literal["plain", "huffman", "multi"]
    hash_index: bool
    infix_index: bool
    typo_index: bool
    block_size: int | None
    memory: int | None
    temp_dir: StrPath | None
    threads: int | None


def build(
    terms: Batch,
    values: Mapping[str, Batch] | None = None,
    *,
    types: Mapping[str, ValueType] | None = None,
    combine: Combine | None = None,
    path: StrPath | None = None,
    **options: Unpack[Options],
) -> Dictionary:
    """A dictionary of `terms`, which may come in any order and with repeats.

    `values` has columns by name, each with a value for every row of `terms`, or a mapping in which
    each term is looked up. A column's type is the first of "uint", "int", "float" and "text" that
    holds it, unless `types` names one. `combine` says what a repeated term gets, in all columns or
    in each; text always keeps the first. Without it, numbers are added up, with a warning.
    "best" keeps one whole row: the first with the greatest number in the first column of numbers.

    With `path`, the file is written there and then mapped. See `Options` for the other keywords.
    """
    values, types = {} if values is None else values, types or {}
    if not hasattr(values, "items"):
        raise TypeError(f"values must map names to columns, and not be a {type(values).__name__}")
    for name, wanted in types.items():
        if name not in values:
            raise KeyError(f"types names {name!r}, which is not among the values")
        _check_choice("a column's type", wanted, get_args(ValueType))
    settings = _native.Options(**options)
    by_term = [name for name, column in values.items() if isinstance(column, Mapping)]
    # A mapping has one value for a term, however often the term comes.
    rules: dict[str | None, str] = dict.fromkeys(by_term, "first")
    by_row = [name for name in values if name not in by_term]
    rules.update(_rules("sum" if combine is None else combine, by_row))

    if not (by_term or by_row):
        sorter = _native.Sorter(settings, [], list(rules.items()))
        for rows in _batches.streamed_texts(terms):
            sorter.add(rows)
        return _opened(sorter.finish(path), path)

    rows = _batches.texts(terms)
    columns = {name: _values.read(name, it, types.get(name), rows) for name, it in values.items()}
    fields = [(name, value_type) for name, (value_type, _) in columns.items()]
    sorter = _native.Sorter(settings, fields, list(rules.items()))
    sorter.add(rows, [column for _, column in columns.values()])
    dictionary = _opened(sorter.finish(path), path)

    summed = [name for name in by_row if columns[name][0] != "text"]
    if combine is None and summed and (repeats := len(rows) - len(dictionary)):
        warnings.warn(
            f"{repeats} of {len(rows)} rows repeat a term, and their values in {summed} were added "
            'up; pass combine="sum" if that is meant, or else "first", "max" or "best"',
            stacklevel=2,
        )
    return dictionary


def encode(rows: Batch, **options: Unpack[Options]) -> tuple[Dictionary, Ids]:
    """A dictionary of a column's distinct terms, and the ID of each row, with -1 for null."""
    data, codes = _native.encode(_batches.texts(rows), _native.Options(**options))
    return Dictionary(data), codes


def merge(
    dictionaries: Iterable[Dictionary],
    *,
    intersect: bool = False,
    minus: Dictionary | Iterable[Dictionary] = (),
    combine: Combine | None = None,
    path: StrPath | None = None,
    **options: Unpack[Options],
) -> Dictionary:
    """The union of `dictionaries`, or with `intersect` what all have, less the terms of `minus`.

    They must have the same columns, and with several inputs those of numbers need `combine`: no
    rule is assumed, since adding up offsets would corrupt them. `path` may be that of an input.
    """
    return _merge(dictionaries, intersect, minus, combine, path, options, id_maps=False)[0]


def merge_with_id_maps(
    dictionaries: Iterable[Dictionary],
    *,
    intersect: bool = False,
    minus: Dictionary | Iterable[Dictionary] = (),
    combine: Combine | None = None,
    path: StrPath | None = None,
    **options: Unpack[Options],
) -> tuple[Dictionary, list[Ids]]:
    """Like `merge`, with an array for each input: the new ID at each old one, or -1 if dropped."""
    return _merge(dictionaries, intersect, minus, combine, path, options, id_maps=True)


def _merge(
    dictionaries: Iterable[Dictionary],
    intersect: bool,
    minus: Dictionary | Iterable[Dictionary],
    combine: Combine | None,
    path: StrPath | None,
    options: Options,
    id_maps: bool,
) -> tuple[Dictionary, list[Ids]]:
    inputs, excluded = _listed(dictionaries), _listed(minus)
    rules = _rules(combine or {}, {name for it in inputs for name in it.columns})
    settings = _native.Options(**options)
    data, maps = _native.merge(inputs, excluded, intersect, rules, id_maps, settings, path)
    return _opened(data, path), maps


def _listed(dictionaries: Dictionary | Iterable[Dictionary]) -> list[Dictionary]:
    listed = [dictionaries] if isinstance(dictionaries, Dictionary) else list(dictionaries)
    for it in listed:
        if not isinstance(it, Dictionary):
            raise TypeError(f"expected a dictc.Dictionary, not {type(it).__name__}")
    return listed


def _rules(combine: Combine, columns: Iterable[str]) -> list[tuple[str | None, str]]:
    """Each rule after the name of its column, or after None if it is for whole rows."""
    if isinstance(combine, Mapping):
        return list(combine.items())
    _check_choice("combine", combine, (*get_args(Rule), "best"))
    return [(None, combine)] if combine == "best" else [(name, combine) for name in columns]


def _check_choice(what: str, choice: str, choices: tuple[str, ...]) -> None:
    if choice not in choices:
        raise ValueError(f"{what} must be one of {list(choices)}, not {choice!r}")


def _opened(data: bytes | None, path: StrPath | None) -> Dictionary:
    return Dictionary(path if path is not None else data or b"")
