"""A dictionary that grows, with IDs that never move."""

import os
from collections.abc import Callable, ItemsView, Iterator
from pathlib import Path
from typing import Any, Self, Unpack
from weakref import WeakValueDictionary

from dictc import _batches, _native
from dictc._batches import Batch, Ids, StrPath
from dictc._build import Options
from dictc._lookups import Batches
from dictc._native import TermIterator
from dictc._searches import Searches
from dictc._segments import Ranges

# By identity, since a mapping has no hash.
_open: "WeakValueDictionary[int, Lexicon]" = WeakValueDictionary()


class Lexicon(_native.Lexicon, Batches, Ranges, Searches):
    """A mapping from terms to IDs in a folder, where a committed ID means its term for good.

    A reader sees what was committed when it opened, until `refresh`. With `write`, the folder is
    made if it is missing, and another writer gets an `OSError`. The folder keeps the `options` for
    layout, coding and indexes; one given later replaces the kept one.

    A `with` block commits and closes, or after an exception only closes. A pickle holds the path,
    and opens as a reader.
    """

    def __new__(
        cls,
        folder: StrPath,
        *,
        write: bool = False,
        checksum: bool = True,
        **options: Unpack[Options],
    ) -> Self:
        # A mistake in the options should make no folder.
        _native.Options(**options)
        if options and not write:
            raise ValueError(f"{next(iter(options))} is an option for writing; pass write=True")
        return super().__new__(cls, folder, write, checksum)

    def __init__(
        self,
        folder: StrPath,
        *,
        write: bool = False,
        checksum: bool = True,
        **options: Unpack[Options],
    ) -> None:
        self.folder = Path(folder).absolute()
        self._is_writer = write
        _open[id(self)] = self
        if options:
            kept: dict[str, Any] = self.options
            if options.get("layout", "front") != "front":
                del kept["block_size"]
            kept.update(options)
            try:
                self._set_options(_native.Options(**kept))
            except BaseException:
                self.close()
                raise

    def add(self, terms: Batch) -> Ids:
        """The ID of each term, with -1 for a null. New terms get the next IDs, in byte order.

        It takes what `ids` takes. If they are never committed, those IDs may be given again.
        """
        return self._add(_batches.texts(terms))

    def remove(self, terms: Batch) -> Ids:
        """Removes terms, and returns the ID that each had, or -1. No such ID is given again."""
        return self._remove(_batches.texts(terms))

    def close(self) -> None:
        """Drops what is not committed, lets the next writer in, and goes on reading."""
        if self._is_writer:
            self._is_writer = False
            self._stop_writing()

    def items(self) -> ItemsView[str, int]:
        """Each term with its ID, in byte order."""
        return _Items(self)

    def __iter__(self) -> TermIterator:
        return self.range()

    def __reversed__(self) -> TermIterator:
        return self.range(reverse=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if self._is_writer and kind is None:
                self.commit()
        finally:
            self.close()

    def __repr__(self) -> str:
        return f"<dictc.Lexicon of {len(self)} terms at {str(self.folder)!r}>"

    def __reduce__(self) -> tuple[Callable[..., "Lexicon"], tuple[object, ...]]:
        return Lexicon, (self.folder,)


class _Items(ItemsView[str, int]):
    _mapping: Lexicon

    def __iter__(self) -> Iterator[tuple[str, int]]:
        return self._mapping.range().with_ids()


def _become_readers() -> None:
    for lexicon in list(_open.values()):
        lexicon._is_writer = False
        lexicon._after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_become_readers)
