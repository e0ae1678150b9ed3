"""A report as one page that needs no network."""

import json
from html import escape

from eventsim.kernel.accounts import Account
from eventsim.reports import chart_library, charts, labels, tables
from eventsim.reports.figures import Figure, Provenance, Report

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #222; max-width: 1100px; margin: 0 auto; padding: 12px 16px 48px; }
h1, h2, h3, p { overflow-wrap: anywhere; }
h1 { font-size: 1.6em; } h2 { font-size: 1.15em; margin: 2em 0 .4em; } h3 { font-size: .9em; margin: .6em 0 0; }
.answer { font-size: 1.15em; border-left: 4px solid #0072B2; padding-left: 12px; }
.note { color: #555; font-size: .9em; margin: .3em 0; }
.panels { display: grid; gap: 8px 24px; grid-template-columns: repeat(auto-fit, minmax(min(310px, 100%), 1fr)); }
.panels > div { min-width: 0; } .chart { display: block !important; width: 100%; }
th { text-align: left; vertical-align: top; font-weight: 400; color: #555; padding-right: 16px; white-space: nowrap; }
table { font-size: .9em; } td { overflow-wrap: anywhere; }
.figures { overflow: auto; } details .figures { max-height: 26em; } .figures table { border-collapse: collapse; }
/* A shadow at the right edge shows that there are more columns. A white patch covers it at the end. */
.figures { background: linear-gradient(to left, white 40%, #fff0) right / 40px 100% no-repeat local,
    linear-gradient(to left, #0005, #0000) right / 12px 100% no-repeat scroll; }
.figures td { padding: 1px 16px 1px 0; overflow-wrap: normal; min-width: 3em; border-top: 1px solid #eee; }
.figures th { vertical-align: bottom; white-space: normal; }
details .figures th { position: sticky; top: 0; background: white; }
.figures .number { text-align: right; } .figures td.number { white-space: nowrap; }
summary { cursor: pointer; color: #555; font-size: .9em; }
pre { background: #f5f5f5; padding: 10px; font-size: 13px; white-space: pre-wrap; overflow-wrap: anywhere; }
"""
_DRAW = """
for (const place of document.querySelectorAll(".chart"))
    vegaEmbed(place, JSON.parse(place.dataset.chart), {actions: false, renderer: "svg"});
"""


def page(report: Report) -> str:
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(report.title)}</title><style>{_STYLE}</style></head><body>",
            f'<h1>{escape(report.title)}</h1><p class="answer">{escape(report.answer)}</p>',
            f'<p class="note">{escape(" ".join(dict.fromkeys(source.extent for source in report.sources)))}</p>',
            *(f'<p class="note">Caution: {escape(each)}</p>' for each in report.cautions),
            *(_section(figure, report) for figure in (*report.headlines, *report.figures)),
            "<h2>Where these figures come from</h2>",
            *map(_source, report.sources),
            *(_account(key, account) for key, account in report.accounts),
            f"<script>{chart_library.javascript()}</script><script>{_DRAW}</script></body></html>\n",
        ]
    )


def _section(figure: Figure, report: Report) -> str:
    panels, sql = [], f"<details><summary>SQL</summary><pre>{escape(figure.sql)}</pre></details>" * bool(figure.sql)
    if figure.form == "table":
        return f"<section><h2>{escape(figure.title)}</h2>{tables.table(figure)}{sql}</section>"
    listed = f"<details><summary>Table</summary>{tables.table(figure)}</details>"
    for name, chart in charts.specifications(figure, report.figures):
        heading = f"<h3>{escape(labels.label(name))}</h3>" if name and "*" not in figure.titles.values() else ""
        quoted = escape(json.dumps(chart, separators=(",", ":")), quote=False).replace("'", "&#39;")
        panels.append(f"<div>{heading}<div class=\"chart\" data-chart='{quoted}'></div></div>")
    return f'<section><h2>{escape(figure.title)}</h2><div class="panels">{"".join(panels)}</div>{listed}{sql}</section>'


def _source(source: Provenance) -> str:
    return (
        f"<h3>{escape(source.run)}</h3><details><summary>Scenario</summary><pre>{escape(source.scenario)}</pre></details>"
        + f"<p>Digest <code>{escape(source.digest)}</code><br>{escape(source.audit)}</p>" * bool(source.digest)
    )


def _account(key: str, account: Account) -> str:
    rows = "".join(f"<tr><th>{label}</th><td>{escape(words)}</td></tr>" for label, words in account.in_words())
    return f"<h3>The table {escape(key)}</h3><table>{rows}</table>"
