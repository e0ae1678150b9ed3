"""Draws figures with Altair."""

import textwrap
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import altair as alt
import attrs
import polars as pl

from eventsim.reports import chart_forms, chart_networks, labels
from eventsim.reports.chart_networks import RING
from eventsim.reports.chart_panels import Panel
from eventsim.reports.figures import Figure

_WIDTH = 600
_LETTERS_IN_A_TITLE = 95

FORMS: dict[str, Callable[[Panel], Any]] = {
    "lines": chart_forms.lines,
    "fan": chart_forms.fan,
    "heat": chart_forms.heat,
    "grid": chart_forms.grid,
    "histogram": chart_forms.histogram,
    "bars": chart_forms.bars,
    "waterfall": chart_forms.bars,
    "towers": chart_forms.towers,
    "points": chart_forms.points,
    "dots": chart_forms.dots,
    "scatter": chart_forms.scatter,
    "graph": chart_networks.graph,
    "flow": chart_networks.flow,
}


def specifications(figure: Figure, among: Sequence[Figure]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each panel's name, and its chart in Vega-Lite. `among` are all the report's figures."""
    series = _series(figure, among)
    for name, chart in _panels(figure, series):
        if figure.form != "graph":
            chart = chart.properties(width="container", autosize={"type": "fit-x", "contains": "padding"})
        if figure.form in ("bars", "waterfall"):  # room for the figure beside the longest bar
            chart = chart.properties(padding={"left": 5, "top": 5, "bottom": 5, "right": 30})
        yield name, _styled(chart, series, figure.legend_columns).to_dict(validate=False)


def heading(figure: Figure, panel: str) -> str:
    """None is needed where an axis carries the panel's name."""
    return labels.label(panel) if "*" not in figure.titles.values() else ""


def whole(figure: Figure, among: Sequence[Figure]) -> Any:
    """As one Altair chart, with its title."""
    series = _series(figure, among)
    panels = {
        name: chart.properties(width=RING if figure.form == "graph" else _WIDTH)
        for name, chart in _panels(figure, series)
    }
    chart = panels.get("") or alt.vconcat(*(each.properties(title=name) for name, each in panels.items()))
    return _styled(
        chart.properties(title=textwrap.wrap(figure.title, _LETTERS_IN_A_TITLE)), series, figure.legend_columns
    )


def _in_words(figure: Figure) -> Figure:
    """A run's name, or a firm's, is left as it was given."""
    named = {figure.roles.get(role) for role in ("label", "colour", "tower")} - {
        None,
        "run",
        "firm",
        "risk",
        "party",
        "key",
    }
    return attrs.evolve(
        figure, rows=figure.rows.with_columns(labels.labels(figure.rows[name]) for name in filter(None, named))
    )


def _series(figure: Figure, among: Sequence[Figure]) -> list[Any]:
    column = figure.roles.get("colour")
    alike = (_in_words(each).rows[column] for each in among if column and each.roles.get("colour") == column)
    return list(dict.fromkeys(name for names in alike for name in names))


def _styled(chart: Any, series: Sequence[Any], most_columns: int) -> Any:
    columns = most_columns // (2 if any(len(str(name)) > 22 for name in series) else 1)
    chart = chart.configure_view(stroke=None).configure_axis(gridColor="#eee", labelOverlap=True, labelSeparation=6)
    return chart.configure_legend(
        orient="bottom", symbolOpacity=1, columns=columns, labelLimit=130 * most_columns // columns
    )


def _panels(figure: Figure, series: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    real = pl.selectors.decimal() | pl.selectors.float()
    rows = (
        _in_words(figure)
        .rows.with_columns(real.cast(float))
        .with_columns(pl.when(real.is_finite()).then(real.round_sig_figs(7)))
    )
    figure = attrs.evolve(figure, rows=rows)
    parts = rows.partition_by(figure.roles["panel"], as_dict=True) if "panel" in figure.roles else {("",): rows}
    for (name,), part in parts.items():
        yield str(name), FORMS[figure.form](Panel(figure, part, str(name), series))
