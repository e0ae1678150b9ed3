"""What a report's page and its paper are both made of. Neither needs a network."""

import json
from collections.abc import Iterable
from html import escape

from eventsim.kernel.accounts import Account
from eventsim.reports import chart_library, charts, tables
from eventsim.reports.figures import Figure, Report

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
.save { text-align: right; font-size: .8em; color: #555; } .save button { all: unset; cursor: pointer; color: #0072B2; }
.save button:focus-visible { outline: 2px solid; }
@page { size: A4; margin: 15mm 15mm 18mm; @bottom-right { content: counter(page); font: 9px sans-serif; color: #555; } }
@media print {
    body { padding: 0; } .save, details:not([open]) { display: none; } h2, h3 { break-after: avoid; }
    .panels { display: flex; flex-wrap: wrap; gap: 8px 0; } .panels > div { flex: 1 1 310px; }
    section:not(:has(.panels > :nth-child(3))), .panels > div, tr { break-inside: avoid; }
    .chart svg { max-width: 100%; height: auto; }
    .figures { overflow: visible; background: none; }
}
"""
_DRAW = """
for (const place of document.querySelectorAll(".chart"))
    vegaEmbed(place, JSON.parse(place.dataset.chart), {actions: false, renderer: "svg"}).then(({view}) => {
        for (const button of place.parentNode.querySelectorAll(".save button"))
            button.onclick = async () => {
                const kind = button.textContent.toLowerCase(), title = place.closest("section").firstChild.textContent;
                const href = await view.toImageURL(kind, kind == "png" ? 2 : 1);
                Object.assign(document.createElement("a"), {href, download: `${title.slice(0, 60)}.${kind}`}).click();
            };
    });
"""
_SAVE = '<div class="save">Save as <button>SVG</button> or <button>PNG</button></div>'


def whole(title: str, body: Iterable[str], more_style: str = "") -> str:
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(title)}</title><style>{_STYLE}{more_style}</style></head><body>",
            *body,
            f"<script>{chart_library.javascript()}</script><script>{_DRAW}</script></body></html>\n",
        ]
    )


def section(figure: Figure, report: Report, with_sql: bool = True) -> str:
    sql = f"<details><summary>SQL</summary><pre>{escape(figure.sql)}</pre></details>" * bool(figure.sql and with_sql)
    title, table = f"<h2>{escape(figure.title)}</h2>", tables.table(figure, report.presentation)
    if figure.form == "table":
        return f"<section>{title}{table}{sql}</section>"
    panels = []
    for name, chart in charts.specifications(figure, report.figures):
        heading = f"<h3>{escape(words)}</h3>" if (words := charts.heading(figure, name)) else ""
        quoted = escape(json.dumps(chart, separators=(",", ":")), quote=False).replace("'", "&#39;")
        panels.append(f"<div>{heading}<div class=\"chart\" data-chart='{quoted}'></div>{_SAVE}</div>")
    listed = f"<details><summary>Table</summary>{table}</details>"
    return f'<section>{title}<div class="panels">{"".join(panels)}</div>{listed}{sql}</section>'


def account(key: str, given: Account) -> str:
    rows = "".join(f"<tr><th>{label}</th><td>{escape(words)}</td></tr>" for label, words in given.in_words())
    return f"<h3>The table {escape(key)}</h3><table>{rows}</table>"
