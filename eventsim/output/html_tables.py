"""Words and tables as HTML for a notebook's cell."""

from html import escape
from typing import Any

import pyarrow as pa

from eventsim.output import numbers
from eventsim.output.cells import is_numeric

_MOST_ROWS = 60


def cell(*parts: str) -> str:
    # Jupyter would take two dollar signs in a user's names for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def words(text: str, strong: bool = False) -> str:
    return f"<p><strong>{escape(text)}</strong></p>" if strong else f"<p>{escape(text)}</p>"


def section(title: str, rows: Any, exact: bool = False) -> str:
    """Nothing, without rows."""
    table = rows if isinstance(rows, pa.Table) else rows.to_arrow()
    if not len(table):
        return ""
    lines = [
        "".join(_value("th", name, table[name].type) for name in table.column_names),
        *(
            "".join(_value("td", numbers.cell(value, name, exact), table[name].type) for name, value in row.items())
            for row in table.slice(0, _MOST_ROWS).to_pylist()
        ),
    ]
    more = words(f"These are the first {_MOST_ROWS} of {len(table):,} rows.") * (len(table) > _MOST_ROWS)
    return f"{words(title)}<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>{more}"


def _value(tag: str, text: str, kind: pa.DataType) -> str:
    return f'<{tag} style="text-align: {"right" if is_numeric(kind) else "left"}">{escape(text)}</{tag}>'
