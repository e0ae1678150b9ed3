"""A report as a paper for a board: the decision on its first page, then the analysis, then an appendix."""

import textwrap
from html import escape

import attrs
import polars as pl

from eventsim.reports import page_parts
from eventsim.reports.figures import Figure, Provenance, Report

_LONGEST_SETTING = 300

_STYLE = """
body { font-size: 13px; line-height: 1.4; max-width: 680px; }
h1 { font-size: 2em; line-height: 1.2; margin: .4em 0 .1em; }
h2 { font-size: 1.05em; margin: 1.5em 0 .3em; }
.part { font-size: 1.4em; border-bottom: 2px solid #1b3a57; margin: 0 0 .6em; padding-top: .8em; }
.answer { font-size: 1em; margin: 1em 0; } .answer p { margin: .3em 0; }
.answer p:first-child { font-size: 1.15em; font-weight: 700; }
.figures table { width: 100%; } .figures td { padding: 2px 8px 2px 0; } .figures th { padding-right: 8px; }
.figures td:first-child { white-space: nowrap; }
.listing { columns: 2; column-gap: 16px; } .listing pre, .listing h3 { font-size: 8px; line-height: 1.25; }
.listing pre { background: none; padding: 0; margin: 2px 0 8px; }
/* The decision has a page to itself. If it needs more, the analysis follows on, and leaves no page nearly empty. */
@media print { .decision { min-height: 258mm; } .appendix { break-before: page; } details { display: none; } }
"""


def page(report: Report) -> str:
    def placed(where: str | None) -> list[str]:
        return [
            page_parts.section(_for_print(each, report), report, with_sql=False)
            for each in report.figures
            if each.place == where
        ]

    currency, count = report.presentation.currency, len(report.cautions)
    extent = " ".join(dict.fromkeys(source.extent for source in report.sources))
    extent += f" Amounts are in {currency}." * bool(currency)
    extent += f" {count} caution{' applies' if count == 1 else 's apply'}: see the appendix." * bool(count)
    failures = (source.audit for source in report.sources if source.fails_audit)
    decision = "".join(f"<p>{escape(each)}</p>" for each in (*failures, *report.decision))
    details = [*(page_parts.section(each, report, with_sql=False) for each in report.headlines), *placed("appendix")]
    queries = "".join(_sql(each) for each in (*report.figures, *report.headlines) if each.sql)
    body = [
        f'<div class="decision"><header><h1>{escape(report.title)}</h1><p class="note">{escape(extent)}</p></header>',
        f'<div class="answer">{decision}</div>',
        *placed("first"),
        '</div><h2 class="part">The analysis</h2>',
        f"<p>{escape(report.background)}</p>",
        *placed(None),
        '<div class="appendix"></div><h2 class="part">Appendix</h2>',
        *["<h2>Cautions</h2>"] * bool(count),
        *(f'<p class="note">{escape(each)}</p>' for each in report.cautions),
        *details,
        "<h2>Where these figures come from</h2>",
        *map(_source, report.sources),
        *(page_parts.account(key, account) for key, account in report.accounts),
        "<h2>The SQL of each figure</h2>",
        f'<div class="listing">{queries}</div>',
    ]
    return page_parts.whole(report.title, body, _STYLE)


def _for_print(figure: Figure, report: Report) -> Figure:
    """Three charts go on a page, and a bar is labelled with the three figures that the tables give."""
    figure = attrs.evolve(figure, height=175, legend_columns=2 if "panel" in figure.roles else 4)
    if (column := figure.written_beside_bars) is None:
        return figure
    rounded = pl.Series(map(report.presentation.rounded, figure.rows[column].cast(float)), dtype=pl.Float64)
    rows, roles = figure.rows.with_columns(rounded=rounded), {**figure.roles, "written": "rounded"}
    return attrs.evolve(figure, rows=rows, roles=roles, unlisted=(*figure.unlisted, "rounded"))


def _source(source: Provenance) -> str:
    """A table that is written out in the scenario would fill pages."""
    settings = (
        textwrap.shorten(line[: 2 * _LONGEST_SETTING], _LONGEST_SETTING) for line in source.scenario.split("\n")
    )
    listed = escape("\n".join(settings))
    return (
        f"<h3>The run {escape(source.run)}</h3><p>Digest <code>{escape(source.digest)}</code><br>"
        f'{escape(source.audit)}</p><div class="listing"><pre>{listed}</pre></div>'
    )


def _sql(figure: Figure) -> str:
    return f"<h3>{escape(figure.title)}</h3><pre>{escape(figure.sql)}</pre>"
