"""A small, fast term dictionary: a mapping from each term to its rank in byte order.

>>> import dictc
>>> d = dictc.build(["pear", "ant", "bee"])
>>> d["bee"], d.term(1), "cat" in d
(1, 'bee', False)

Keys are `str` or `bytes`. Terms come back as `str`, with `surrogateescape` for stray bytes.
"""

from dictc._build import Options, build, encode, merge, merge_with_id_maps
from dictc._column import Column
from dictc._dictionary import Dictionary, open
from dictc._lexicon import Lexicon
from dictc._native import ArrowTable, ArrowTerms, TermIterator, __version__, fold
from dictc._remote import RemoteDictionary, open_remote
from dictc._scan import Occurrence
from dictc._searches import Suggestion
from dictc._segments import Segments, SegmentSuggestion
from dictc._shards import Shards

__all__ = [
    "ArrowTable",
    "ArrowTerms",
    "Column",
    "Dictionary",
    "Lexicon",
    "Occurrence",
    "Options",
    "RemoteDictionary",
    "SegmentSuggestion",
    "Segments",
    "Shards",
    "Suggestion",
    "TermIterator",
    "__version__",
    "build",
    "encode",
    "fold",
    "merge",
    "merge_with_id_maps",
    "open",
    "open_remote",
]
