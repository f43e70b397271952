"""Dictionaries of consecutive ranges of terms, read as one."""

import operator
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from itertools import accumulate
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from dictc import _batches, _manifest
from dictc._batches import Batch, Ids, Key, StrPath
from dictc._dictionary import Dictionary, reopen
from dictc._native import Several, Texts
from dictc._searches import Suggestion
from dictc._segments import Summed


class Shards(Mapping[str, int], Summed[Suggestion]):
    """What `dictc.spark.build` left in `folder`, as one mapping. Reading it needs no Spark.

    A term's ID is the one that it would have in a single dictionary of everything. A shard is
    mapped and checked when a lookup first needs it, and a search needs them all. A pickle holds the
    manifest and no shard.
    """

    _suggestion = Suggestion

    def __init__(self, folder: StrPath) -> None:
        self.folder = _manifest.folder_at(folder)
        self._shards = _manifest.read(self.folder)
        self._firsts = [bytes.fromhex(shard.first) for shard in self._shards]
        self._offsets = [0, *accumulate(shard.terms for shard in self._shards)]
        self._open: dict[int, Dictionary] = {}
        for path, shard in zip(self.paths, self._shards, strict=True):
            if (size := path.stat().st_size) != shard.size:
                raise ValueError(f"{path}: it has {size} bytes, but the manifest says {shard.size}")

    @property
    def paths(self) -> list[Path]:
        """The shards' files in order, each an ordinary dictionary."""
        return [self.folder / shard.file for shard in self._shards]

    @property
    def nbytes(self) -> int:
        """The size of all shards in bytes."""
        return sum(shard.size for shard in self._shards)

    def term(self, id: int) -> str:
        """The term with this ID. `IndexError` unless `0 <= id < len(self)`."""
        if not 0 <= operator.index(id) < len(self):
            raise IndexError(f"there is no ID {id} among {len(self)} terms")
        index = bisect_right(self._offsets, id) - 1
        return self._shard(index).term(int(id) - self._offsets[index])

    def ids(self, terms: Batch) -> Ids:
        """The ID of each term, as for `Dictionary.ids`."""
        places, parts = _batches.texts(terms).split(Texts(self._firsts))
        ids = np.full(len(places), -1, np.int64)
        for index, rows in self._rows_by_shard(places):
            local = self._shard(index)._ids(parts[index + 1])
            ids[rows] = np.where(local < 0, -1, local + self._offsets[index])
        return ids

    def terms(self, ids: Batch) -> list[str | None]:
        """The term of each ID, as for `Dictionary.terms`."""
        wanted = _batches.ids(ids)
        terms = np.full(len(wanted), None, object)
        for index, rows in self._rows_by_shard(np.searchsorted(self._offsets, wanted, "right")):
            found = self._shard(index).terms(wanted[rows] - self._offsets[index])
            terms[rows] = np.array(found, object)
        return list(terms)

    def __getitem__(self, term: Key) -> int:
        try:
            key = term.encode(errors="surrogateescape") if isinstance(term, str) else term
            index = bisect_right(self._firsts, key) - 1
        except (TypeError, UnicodeEncodeError):
            raise KeyError(term) from None
        if index < 0:
            raise KeyError(term)
        return self._offsets[index] + self._shard(index)[term]

    def __len__(self) -> int:
        return self._offsets[-1]

    def __iter__(self) -> Iterator[str]:
        for index in range(len(self._shards)):
            yield from self._shard(index)

    def __repr__(self) -> str:
        files = f"{len(self._shards)} files in {str(self.folder)!r}"
        return f"<dictc.Shards of {len(self)} terms, {files}>"

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_open": {}}

    def _searched(self) -> Several:
        return Several([self._shard(index) for index, _ in enumerate(self._shards)], self._offsets)

    def _shard(self, index: int) -> Dictionary:
        if index not in self._open:
            shard = self._shards[index]
            try:
                self._open[index] = reopen(self.folder / shard.file, shard.checksum)
            except FileNotFoundError as error:
                if shard in _manifest.read(self.folder):
                    raise
                reason = (
                    "The folder has been rebuilt since it was opened, which removed this shard "
                    "and changed the IDs. Open it anew, or build into another folder"
                )
                raise FileNotFoundError(error.errno, reason, error.filename) from None
        return self._open[index]

    def _rows_by_shard(self, places: NDArray[np.integer]) -> Iterator[tuple[int, NDArray[np.intp]]]:
        """Each shard that has rows, with them. A place is a shard's index plus one."""
        # NumPy sorts the narrowest integers by radix.
        order = np.argsort(places.astype(np.min_scalar_type(len(self._offsets))), kind="stable")
        ends = np.bincount(places, minlength=len(self._offsets)).cumsum().tolist()
        for index in range(len(self._shards)):
            if ends[index] < ends[index + 1]:
                yield index, order[ends[index] : ends[index + 1]]
