"""A figure's rows as a table on a page."""

from html import escape
from typing import Any, NamedTuple

import polars as pl

from eventsim.output import numbers
from eventsim.reports import labels
from eventsim.reports.figures import Figure
from eventsim.reports.presentation import Presentation

_MOST_ROWS = 300


class Written(NamedTuple):
    """A figure's first rows as text, by column, and which of the columns hold numbers."""

    is_numeric: dict[str, bool]
    rows: list[dict[str, str]]


def written(figure: Figure, presentation: Presentation) -> Written:
    shown = [each for each in figure.rows if each.name not in figure.unlisted and each.null_count() < len(each)]
    rows = pl.DataFrame([each if each.name in labels.AS_WRITTEN else labels.labels(each) for each in shown])
    measures = figure.rows.get_column("measure", default=None)
    texts = [
        {
            name: cell(figure, name, presentation.rounded(value), None if measures is None else measures[at])
            for name, value in row.items()
        }
        for at, row in enumerate(rows.head(_MOST_ROWS).iter_rows(named=True))
    ]
    return Written({name: kind.is_numeric() for name, kind in rows.schema.items()}, texts)


def table(figure: Figure, presentation: Presentation) -> str:
    is_numeric, rows = written(figure, presentation)
    kinds = {name: ' class="number"' * each for name, each in is_numeric.items()}
    head = "".join(f"<th{kind}>{escape(labels.label(name))}</th>" for name, kind in kinds.items())
    lines = ("".join(f"<td{kinds[name]}>{escape(text)}</td>" for name, text in row.items()) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    more = f'<p class="note">These are the first {len(rows)} of {len(figure.rows):,} rows. A workbook has them all.</p>'
    return f'<div class="figures"><table><thead><tr>{head}</tr></thead>{body}</table></div>' + more * (
        len(figure.rows) > _MOST_ROWS
    )


def cell(figure: Figure, name: str, value: Any, measure: str | None) -> str:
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
