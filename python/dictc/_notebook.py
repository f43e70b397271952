"""How a dictionary shows in a notebook."""

from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dictc._dictionary import Dictionary

_ROWS = 10
_CHARACTERS = 80


def as_html(dictionary: "Dictionary") -> str:
    """Its size, and a table of its first terms with their values."""
    columns = [dictionary.column(name) for name in dictionary.columns]
    rows = [_row("th", ["ID", "term", *(f"{it.name} ({it.type})" for it in columns)])]
    for id in range(min(_ROWS, len(dictionary))):
        rows.append(_row("td", [id, dictionary.term(id), *(it[id] for it in columns)]))
    if len(dictionary) > _ROWS:
        rows.append(_row("td", ["…"] * (2 + len(columns))))
    size = f"{len(dictionary):,} terms in {dictionary.nbytes:,} bytes"
    return f"<div><p>dictc.Dictionary of {size}</p><table>{''.join(rows)}</table></div>"


def _row(tag: str, cells: list[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{_shown(cell)}</{tag}>' for cell in cells)}</tr>"


def _shown(cell: object) -> str:
    # A notebook is saved as UTF-8, which has no room for a stray byte.
    text = str(cell).encode(errors="surrogateescape").decode(errors="backslashreplace")
    return escape(text if len(text) <= _CHARACTERS else text[:_CHARACTERS] + "…")
