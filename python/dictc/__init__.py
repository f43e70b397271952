"""A small, fast term dictionary: a mapping from each term to its rank in byte order.

>>> import dictc
>>> d = dictc.build(["pear", "ant", "bee"])
>>> d["bee"], d.term(1), "cat" in d
(1, 'bee', False)

Keys are `str` or `bytes`. Terms come back as `str`, with `surrogateescape` for stray bytes.
"""

from dictc._build import Options, build, encode, merge, merge_with_id_maps
from dictc._dictionary import Column, Dictionary, Suggestion, open
from dictc._native import ArrowTerms, TermIterator, __version__
from dictc._shards import Shards

__all__ = [
    "ArrowTerms",
    "Column",
    "Dictionary",
    "Options",
    "Shards",
    "Suggestion",
    "TermIterator",
    "__version__",
    "build",
    "encode",
    "merge",
    "merge_with_id_maps",
    "open",
]
