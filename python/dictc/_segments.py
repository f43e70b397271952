"""Several dictionaries, searched as one."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from dictc._batches import Key, count
from dictc._dictionary import Dictionary
from dictc._native import Several, TermIterator
from dictc._searches import Patterns

_Suggestion = TypeVar("_Suggestion")


class SegmentSuggestion(NamedTuple):
    """A term that `Segments` found. It has no one ID, and its `value` is a sum."""

    term: str
    id: None
    distance: int
    value: int | float | None


class Ranges(Patterns):
    """The searches in byte order, over several dictionaries."""

    if TYPE_CHECKING:

        def _searched(self) -> Several: ...

    def prefix(self, prefix: Key, *, reverse: bool = False) -> TermIterator:
        """The terms that start with `prefix`."""
        return self._searched()._keys(prefix, None, None, reverse)

    def range(
        self, start: Key | None = None, stop: Key | None = None, *, reverse: bool = False
    ) -> TermIterator:
        """The terms from `start` up to but not including `stop`. Neither need be a term."""
        return self._searched()._keys(b"", start, stop, reverse)


class Summed(Ranges, Generic[_Suggestion]):
    """Suggestions that rank a term by the sum of its values."""

    _suggestion: Callable[..., _Suggestion]

    def suggest(
        self, word: Key, n: int = 5, *, distance: int = 2, fold: bool = False, by: str | None = None
    ) -> list[_Suggestion]:
        """What `Dictionary.suggest` would give for a merge that adds up the values."""
        return self._summed(word, n, distance, whole=True, fold=fold, by=by)

    def complete(
        self,
        prefix: Key,
        n: int = 10,
        *,
        distance: int = 0,
        fold: bool = False,
        by: str | None = None,
    ) -> list[_Suggestion]:
        """Like `suggest`, but a term need only start with something near `prefix`."""
        return self._summed(prefix, n, distance, whole=False, fold=fold, by=by)

    def _summed(self, query: Key, n: int, distance: int, **request: object) -> list[_Suggestion]:
        request.update(n=count("n", n), distance=count("distance", distance))
        return [self._suggestion(*row) for row in self._searched()._greatest_sums(query, request)]


class Segments(Summed[SegmentSuggestion]):
    """Dictionaries that may have terms in common, searched as if they were merged.

    Each search gives a term once, in byte order.
    """

    _suggestion = SegmentSuggestion

    def __init__(self, inputs: Iterable[Dictionary]) -> None:
        self.inputs = tuple(inputs)
        self._several = Several(self.inputs, None)

    def ids_of(self, term: Key) -> list[int]:
        """The ID of `term` in each input, or -1."""
        return [dictionary.get(term, -1) for dictionary in self.inputs]

    def __contains__(self, term: object) -> bool:
        return any(term in dictionary for dictionary in self.inputs)

    def __iter__(self) -> TermIterator:
        return self.range()

    def __repr__(self) -> str:
        return f"<dictc.Segments of {len(self.inputs)} dictionaries>"

    def __reduce__(self) -> tuple[type["Segments"], tuple[object, ...]]:
        return Segments, (self.inputs,)

    def _searched(self) -> Several:
        return self._several
