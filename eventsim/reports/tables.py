"""A figure's rows as a table on a page."""

from html import escape
from typing import Any

import polars as pl

from eventsim.output import numbers
from eventsim.reports import labels
from eventsim.reports.figures import Figure
from eventsim.reports.presentation import Presentation

_MOST_ROWS = 300


def table(figure: Figure, presentation: Presentation) -> str:
    shown = [each for each in figure.rows if each.name not in figure.unlisted and each.null_count() < len(each)]
    rows = pl.DataFrame([each if each.name in labels.AS_WRITTEN else labels.labels(each) for each in shown]).head(
        _MOST_ROWS
    )
    kinds = {name: ' class="number"' * kind.is_numeric() for name, kind in rows.schema.items()}
    measures = figure.rows.get_column("measure", default=None)
    lines = ["".join(f"<th{kinds[name]}>{escape(labels.label(name))}</th>" for name in rows.columns)]
    for at, row in enumerate(rows.iter_rows(named=True)):
        cells = (
            (name, _cell(figure, name, presentation.rounded(value), None if measures is None else measures[at]))
            for name, value in row.items()
        )
        lines.append("".join(f"<td{kinds[name]}>{escape(text)}</td>" for name, text in cells))
    more = (
        f'<p class="note">These are the first {_MOST_ROWS} of {len(figure.rows):,} rows. A workbook has them all.</p>'
    )
    head, *body = (f"<tr>{line}</tr>" for line in lines)
    return f'<div class="figures"><table><thead>{head}</thead>{"".join(body)}</table></div>' + more * (
        len(figure.rows) > _MOST_ROWS
    )


def _cell(figure: Figure, name: str, value: Any, measure: str | None) -> str:
    """A band or a rule is in the units of the axis that it is drawn on."""
    roles = figure.roles
    alike = name in (roles.get(role) for role in ("low", "high", "start", "written", "y_rule", "line"))
    title = figure.titles.get(roles.get("y") or roles.get("value", "") if alike else name)
    if isinstance(value, float) and figure.form == "table" and measure is not None:
        return numbers.cell(value, measure)
    if not isinstance(value, float) or title is None:
        return numbers.cell(value, name)
    if title == "*":
        return numbers.cell(value, measure or name)
    return numbers.percentage(value) if title.endswith("(%)") else numbers.short(value)
