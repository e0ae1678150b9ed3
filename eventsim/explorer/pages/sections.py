"""A report's sentences, charts and tables, in which each number leads to what lies behind it."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import polars as pl

from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.tables import Cell, Table
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.rendering import counted
from eventsim.log.runs import RunRecord
from eventsim.reports import behind, charts, labels, tables
from eventsim.reports.behind import Source
from eventsim.reports.chart_panels import LINK
from eventsim.reports.figures import Figure, Report


class Section(NamedTuple):
    """`panels` are headings, each with a chart in Vega-Lite's JSON."""

    title: str
    panels: Sequence[tuple[str, str]]
    table: Table
    sql: str


@attrs.frozen
class Leads:
    """Where the numbers of one run lead. `explainable` are its figures, as VIEW.COLUMN."""

    run: str = ""
    seal: str = ""
    explainable: Collection[str] = ()

    def to_source(self, source: Source | None, value: Any, shown: str) -> Address | None:
        if source is None:
            return None
        figure, said = f"{source.view}.{source.column}", {}
        if source.relation != "itself":
            nearest = float(value) if source.relation == "near" and source.column else None
            said = {"shown": shown, "how": source.how or source.relation, "of": self.seal, "value": nearest}
        if figure not in self.explainable:
            return to("view", run=self.run, view=source.view, column=source.column, where=source.where, **said)
        return to("explain", run=self.run, figure=figure, where=source.where, by=source.by, **said)

    def from_cell(self, figure: Figure, row: Mapping[str, Any], column: str, shown: str) -> Address | None:
        if (run := row.get("_run") or row.get("run")) and not figure.behind and column in (figure.main_column, "run"):
            return to("run", run=run)
        return self.to_source(behind.source_of(figure.behind, row, column), row[column], shown)


def sections_of(visit: Visit, report: Report, leads: Leads) -> list[Section]:
    return [_section(visit, report, figure, leads) for figure in (*report.headlines, *report.figures)]


def _section(visit: Visit, report: Report, figure: Figure, leads: Leads) -> Section:
    rows = (figure.rows.hstack(figure.hidden) if figure.hidden.width else figure.rows).to_dicts()
    is_numeric, texts = tables.written(figure, report.presentation)
    table = Table(
        [Cell(labels.label(name), is_number) for name, is_number in is_numeric.items()],
        [
            [Cell(text, is_numeric[name], leads.from_cell(figure, row, name, text)) for name, text in line.items()]
            for row, line in zip(rows, texts, strict=False)
        ],
        visit.download_of(figure.rows if figure.exact is None else figure.exact),
        f"These are the first {len(texts)} of {len(rows):,} rows." * (len(texts) < len(rows)),
    )
    panels = [] if figure.form == "table" else list(_panels(report, _with_links(figure, rows, leads)))
    return Section(figure.title, panels, table, figure.sql)


def _with_links(figure: Figure, rows: Sequence[Mapping[str, Any]], leads: Leads) -> Figure:
    column = figure.main_column or ""
    shown = (tables.cell(figure, column, row[column], row.get("measure")) for row in rows)
    links = [leads.from_cell(figure, row, column, text) for row, text in zip(rows, shown, strict=True)]
    if not any(links):
        return figure
    addresses = pl.Series(LINK, [each and str(each) for each in links], pl.String)
    return attrs.evolve(figure, rows=figure.rows.with_columns(addresses))


def _panels(report: Report, figure: Figure) -> Iterator[tuple[str, str]]:
    for name, chart in charts.specifications(figure, report.figures):
        yield charts.heading(figure, name), json.dumps(chart, separators=(",", ":"))


def answer_with_links(report: Report, leads: Leads) -> list[Cell]:
    parts, rest = [], report.answer
    for text, value, source in report.citations:
        if source is not None and (found := re.search(rf"(?<![\w.,-]){re.escape(text)}(?![\w%]|[.,]\d)", rest)):
            parts += [Cell(rest[: found.start()]), Cell(text, link=leads.to_source(source, value, text))]
            rest = rest[found.end() :]
        elif text and (before := rest.partition(text))[1]:  # or a later value with the same digits would be found here
            parts.append(Cell(before[0] + text))
            rest = before[2]
    return [*parts, Cell(rest)]


def origin_in_words(visit: Visit, record: RunRecord, is_of_rows: bool) -> str:
    """How the number that was clicked relates to what its page shows."""
    here = visit.address
    if here.get("shown") is None:
        return ""
    if here.get("of") != visit.seal:
        visit.warnings.append(
            f"'{record.run}' was replaced after the page with your figure was made. This is the new run."
        )
        return ""
    mean = f"is the total that is explained here, divided by {counted(record.paths, 'path')}."
    usual = {
        "mean": f"is the mean of {here.get('column') or 'a column'} over the paths." if is_of_rows else mean,
        "near": "is a median or another quantile over the paths. This is the path whose value is nearest to it.",
        "from": "is calculated from these rows."
        if is_of_rows
        else "is calculated from the figure that is explained here.",
    }
    if here.get("how") == "mean" and record.paths == 1:
        return ""
    return f"The figure that you chose, {here['shown']}, {usual.get(here['how'], here['how'])}"
