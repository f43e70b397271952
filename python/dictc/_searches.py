"""The searches, for whatever holds its terms at hand."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

from dictc._batches import Key, count
from dictc._native import Scanner, TermIterator
from dictc._scan import Occurrence, Rules, matches

if TYPE_CHECKING:
    from dictc._native import Searchable


class Suggestion(NamedTuple):
    """A term that `suggest` or `complete` found. `value` is what ranked it, if anything did."""

    term: str
    id: int
    distance: int
    value: int | float | None


class Patterns:
    """The searches by pattern, which give their terms in byte order."""

    if TYPE_CHECKING:

        def _searched(self) -> Searchable: ...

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
        return self._searched()._fuzzy(
            _pattern(word), count("distance", distance), transpose, as_prefix, fold
        )

    def containing(self, text: Key, *, fold: bool = False) -> TermIterator:
        """The terms that have `text` anywhere. `fold` ignores case and accents."""
        return self._searched()._containing(text, fold)

    def regex(self, pattern: Key) -> TermIterator:
        """The terms that `pattern` matches as a whole, in the syntax of Rust's regex crate."""
        return self._searched()._regex(_pattern(pattern))

    def wildcard(self, pattern: Key, *, fold: bool = False) -> TermIterator:
        """The terms that `pattern` matches as a whole: `*` is any run of characters, `?` one."""
        return self._searched()._wildcard(_pattern(pattern), fold)


class Searches(Patterns):
    """All searches of a dictionary or a lexicon, but for ranges."""

    def prefixes_of(self, text: Key) -> TermIterator:
        """The terms that `text` starts with, shortest first."""
        return self._searched()._prefixes_of(text)

    def scan(
        self, text: Key, *, overlapping: bool = False, anywhere: bool = False, fold: bool = False
    ) -> Iterator[Occurrence]:
        """The terms that occur in `text`: the leftmost, the longest there, and so on after it.

        `overlapping` gives all, by start and then by end. A match neither starts nor ends between
        two word characters, unless `anywhere`, as for Chinese. `fold` ignores case and accents.
        """
        rules = overlapping, anywhere, fold
        return matches(text, rules, self._idle_scanners(), self._searched()._scanner)

    def _idle_scanners(self) -> dict[Rules, Scanner]:
        """Where scanners wait for the next text. Terms that can change have no lasting place."""
        return {}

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
        any_word: bool = False,
        by: str | None = None,
        rank: Literal["edits", "likely"] = "edits",
        lowest_first: bool = False,
        filter: Callable[[int], object] | None = None,
    ) -> list[Suggestion]:
        """Like `suggest`, but a term need only start with something near `prefix`.

        With `any_word` a later word of the term may do so, so that "York" finds "New York".
        """
        return self._suggestions(
            prefix,
            n,
            distance,
            filter,
            whole=False,
            any_word=any_word,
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
        return list(map(Suggestion._make, self._searched()._nearest(query, request, filter)))


def _pattern(pattern: Key) -> str:
    return pattern.decode() if isinstance(pattern, bytes) else pattern
