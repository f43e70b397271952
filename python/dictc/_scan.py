"""The terms that occur in a text."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple, TypeAlias

from dictc._batches import Key
from dictc._native import Scanner

# `overlapping`, `anywhere` and `fold`.
Rules: TypeAlias = tuple[bool, bool, bool]


class Occurrence(NamedTuple):
    """A place where `scan` found a term. `start` and `end` index the text that it was given."""

    start: int
    end: int
    id: int
    term: str


# `Occurrence._make` without its check of the length, which would take longer than the scan.
_make: Callable[[tuple[int, int, int, str]], Occurrence] = partial(tuple.__new__, Occurrence)


def matches(
    text: Key, rules: Rules, idle: dict[Rules, Scanner], make: Callable[[Rules], Scanner]
) -> Iterator[Occurrence]:
    """Scans `text`. A scanner remembers its lookups, so it waits in `idle` for the next text."""
    scanner = idle.pop(rules, None) or make(rules)
    scanner.start(text)

    def pieces() -> Iterator[list[tuple[int, int, int, str]]]:
        while (found := scanner.next_matches()) is not None:
            yield found
        idle[rules] = scanner

    return map(_make, chain.from_iterable(pieces()))
