"""Usage: python_api.py OLD NEW, two folders that each hold the Python package.

Fails if NEW lacks a name or a keyword of OLD, or has changed a keyword's place or default.
It reads the source and the type stubs, so nothing has to be built.
"""

import re
import sys

import griffe

# Defaults that are written another way now, and mean what they did. `build` has to tell a
# `combine` that is left out from "sum", in order to warn; test_values.py checks that both add up.
SAME_DEFAULTS = (" build(combine): Parameter default was changed: 'sum' -> None",)

old, new = (
    griffe.load("dictc", search_paths=[folder], try_relative_path=False, allow_inspection=False)
    for folder in sys.argv[1:]
)
changes = griffe.find_breaking_changes(old, new)
uncoloured = (re.sub(r"\x1b\[\d+m", "", change.explain()) for change in changes)
breaks = [it for it in uncoloured if not it.endswith(SAME_DEFAULTS)]
sys.exit("\n".join(breaks) or 0)
