"""Usage: python_api.py OLD NEW, two folders that each hold the Python package.

Fails if NEW lacks a name or a keyword of OLD, or has changed a keyword's place or default.
It reads the source and the type stubs, so nothing has to be built.
"""

import sys

import griffe

old, new = (
    griffe.load("dictc", search_paths=[folder], try_relative_path=False, allow_inspection=False)
    for folder in sys.argv[1:]
)
breaks = [change.explain() for change in griffe.find_breaking_changes(old, new)]
sys.exit("\n".join(breaks) or 0)
