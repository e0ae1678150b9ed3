"""Draws figures with Altair. Users' names are only ever data, never field names or expressions."""

import math
import re
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import altair as alt
import attrs
import polars as pl

from eventsim.output import numbers
from eventsim.reports import labels
from eventsim.reports.figures import Figure

# Okabe and Ito's palette, which the colour-blind can tell apart. Series beyond it also differ in dashes or shape.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"]
# Whether more is good depends on the figure, so no step is green or red.
_OF_A_WATERFALL = {
    "total": "#1b3a57",
    **dict.fromkeys(("raises it", "stand-alone"), "#E69F00"),
    **dict.fromkeys(("lowers it", "offset"), "#56B4E9"),
    "chance": "#999999",
    "no effect": "#cccccc",
}
_SHAPES = ["circle", "square", "triangle-up", "cross", "diamond", "triangle-right", "triangle-down"]
_DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3]]
_SHORT = (
    "abs(datum.value) >= 1e12 ? format(datum.value / 1e12, '.4~r') + 'tn' : "
    "abs(datum.value) >= 1e9 ? format(datum.value / 1e9, '.4~r') + 'bn' : "
    "abs(datum.value) >= 1e6 ? format(datum.value / 1e6, '.4~r') + 'm' : format(datum.value, ',.6~g')"
)
_MONEY = re.compile(r"(premium|claims|capital|var_\d+|mean|cost|liabilities|uncovered)$")
_LABEL_ROOM = "min(max(0.42 * (containerSize()[0] || 600), 130), 380)"
_WIDTH = 600
_RING = 300
_LETTERS_IN_A_TITLE = 95


@attrs.frozen
class _Panel:
    figure: Figure
    rows: pl.DataFrame
    name: str
    series: Sequence[Any]
    """All that the report colours by this figure's column, so that each keeps its colour from chart to chart."""

    def __getitem__(self, role: str) -> str:
        return self.figure.roles[role]

    def __contains__(self, role: str) -> bool:
        return role in self.figure.roles

    def base(self, rows: pl.DataFrame | None = None) -> Any:
        return alt.Chart(alt.InlineData(values=(self.rows if rows is None else rows).to_dicts()))

    def title(self, role: str) -> str:
        """A title of `*` stands for the panel's name."""
        if (title := self.figure.titles.get(self[role], self[role])) == "*":
            unit = " (%)" if numbers.is_percentage(self.name) else " (currency)" * bool(_MONEY.search(self.name))
            title = labels.label(self.name) + unit
        return title.replace("(currency)", f"({self.figure.currency})")

    def number(self, channel: Any, role: str, column: str | None = None, **scale: Any) -> Any:
        title = self.title(role)
        axis: dict[str, Any] = {"format": ".3~%"} if title.endswith("(%)") else {"labelExpr": _SHORT}
        if self.rows[self[role]].dtype.is_integer():
            axis |= {"tickMinStep": 1, "labelExpr": f"datum.value % 1 ? '' : ({_SHORT})"}
        if title == "Year":
            axis["labelExpr"] = "datum.value % 1 ? '' : format(datum.value, 'd')"
        if scale.get("type") == "log":
            axis["values"] = [digit * 10**power for power in range(-3, 13) for digit in (1, 2, 5)]
        if self.figure.form == "waterfall":  # its totals may begin away from 0
            scale |= {"zero": False, "nice": False}
        if self.figure.same_scale:
            ends = [role, *(end for end in ("low", "high") if end in self and role in ("y", "value"))]
            ends += ["start"] * ("start" in self)
            values = pl.concat([self.figure.rows[self[each]].cast(float) for each in ends]).drop_nulls().to_list()
            values += [0] * (role == "value")
            scale["domain"] = [min(values, default=0), max(values, default=1)]
        return channel(
            f"{column or self[role]}:Q", title=title, axis=alt.Axis(tickCount=6, **axis), scale=alt.Scale(**scale)
        )

    def colour(self, dashed: bool = False) -> dict[str, Any]:
        """With `dashed`, lines that have to share a colour differ in their dashes."""
        if "colour" not in self:
            return {"color": alt.value(COLOURS[0])}
        names = self.figure.rows[self["colour"]].unique(maintain_order=True).to_list()
        rounds, places = zip(*(divmod(self.series.index(name), len(COLOURS)) for name in names), strict=True)
        field, title = f"{self['colour']}:N", self.figure.titles.get(self["colour"])
        scale = alt.Scale(domain=names, range=[COLOURS[place] for place in places])
        if self.figure.form == "waterfall":
            scale = alt.Scale(domain=names, range=[_OF_A_WATERFALL.get(name, COLOURS[0]) for name in names])
        channels: dict[str, Any] = {"color": alt.Color(field, title=title, scale=scale)}
        if dashed and any(rounds):
            scale = alt.Scale(domain=names, range=[_DASHES[each % len(_DASHES)] for each in rounds])
            channels["strokeDash"] = alt.StrokeDash(field, title=title, scale=scale)
        return channels

    def rules(self, axes: Mapping[str, str]) -> Iterator[Any]:
        """A dashed line for `x_rule` or `y_rule`. `axes` gives the role that each axis shows."""
        for axis, role in axes.items():
            if f"{axis}_rule" in self:
                at = self.number(alt.X if axis == "x" else alt.Y, role, self[f"{axis}_rule"], zero=role == "value")
                yield self.base(self.rows.head(1)).mark_rule(strokeDash=[4, 3], color="#333").encode(**{axis: at})

    def tooltip(self) -> list[Any]:
        return [
            alt.Tooltip(f"{name}:Q", format=",.4~f") if kind.is_numeric() else alt.Tooltip(f"{name}:N")
            for name, kind in self.rows.schema.items()
        ]


def _lines(panel: _Panel) -> Any:
    x = panel.number(alt.X, "x", **({"type": "log"} if "log" in panel else {"zero": False}), nice=False)
    layers = []
    if "low" in panel:
        band = {"y": panel.number(alt.Y, "y", panel["low"], zero=False), "y2": panel["high"]}
        layers.append(panel.base().mark_area(opacity=0.2).encode(x=x, **band, **panel.colour()))
    each: dict[str, Any] = {"detail": f"{panel['each']}:N"} if "each" in panel else {}
    colour = panel.colour(dashed=True)
    dots = {"size": 14} if panel.rows[panel["x"]].n_unique() < 12 and "strokeDash" not in colour else False
    line = panel.base().mark_line(point=dots, strokeWidth=1 if each else 2)
    if "bold" in panel:
        each["strokeWidth"] = alt.condition(alt.datum[panel["bold"]], alt.value(2.5), alt.value(0.8))
        each["opacity"] = alt.condition(alt.datum[panel["bold"]], alt.value(1), alt.value(0.3))
    layers.append(line.encode(x=x, y=panel.number(alt.Y, "y", zero=False), tooltip=panel.tooltip(), **each, **colour))
    if "marks" in panel:
        kinds = panel.figure.rows[panel["marks"]].drop_nulls().unique().sort().to_list()
        shapes = alt.Shape(
            f"{panel['marks']}:N", title=None, scale=alt.Scale(domain=kinds, range=["circle", "triangle-up", "cross"])
        )
        for row, kind in enumerate(kinds):
            marked = panel.base(panel.rows.filter(pl.col(panel["marks"]) == kind))
            layers.append(
                marked.mark_point(filled=True, color="#333", size=45).encode(
                    x=x, y=alt.value(-8 - 10 * row), shape=shapes
                )
            )
    return alt.layer(*layers, *panel.rules({"x": "x", "y": "y"})).properties(height=panel.figure.height)


def _fan(panel: _Panel) -> Any:
    """A line within two bands."""
    x = panel.number(alt.X, "x", nice=False)
    bands = (
        panel.base().mark_area(opacity=0.2, color=COLOURS[0]).encode(x=x, y=panel.number(alt.Y, "y", low), y2=high)
        for low, high in ((panel["outer_low"], panel["outer_high"]), (panel["low"], panel["high"]))
    )
    line = panel.base().mark_line(point={"size": 14}, color=COLOURS[0])
    line = line.encode(x=x, y=panel.number(alt.Y, "y"), tooltip=panel.tooltip())
    return alt.layer(*bands, line, *panel.rules({"y": "y"})).properties(height=panel.figure.height)


def _heat(panel: _Panel) -> Any:
    """Cells of a table, coloured by a number of standard deviations."""
    rows, columns = panel.rows[panel["y"]].unique(maintain_order=True), panel.rows[panel["x"]].unique().sort()
    place: dict[str, Any] = {
        "x": alt.X(f"{panel['x']}:O", title=panel.title("x"), axis=alt.Axis(labelAngle=0)),
        "y": alt.Y(f"{panel['y']}:N", title=panel.title("y"), scale=alt.Scale(domain=rows.to_list())),
    }
    scale = alt.Scale(domain=[-3, 0, 3], range=[COLOURS[0], "#f7f7f7", COLOURS[1]], clamp=True, interpolate="rgb")
    colour = alt.Color(f"{panel['value']}:Q", title=panel.title("value"), scale=scale)
    cells = panel.base().mark_rect(stroke="white").encode(**place, color=colour, tooltip=panel.tooltip())
    if has_room := len(columns) <= 12 and len(rows) <= 30:
        cells += panel.base().mark_text(fontSize=9).encode(**place, text=alt.Text(f"{panel['value']}:Q", format=".1f"))
    return cells.properties(height=max(len(rows) * (22 if has_room else 11), 50))


def _bars(panel: _Panel) -> Any:
    order = panel.rows[panel["label"]].unique(maintain_order=True).to_list()
    place: dict[str, Any] = {
        "y": alt.Y(
            f"{panel['label']}:N",
            title=None,
            scale=alt.Scale(domain=order),
            axis=alt.Axis(labelLimit={"expr": _LABEL_ROOM}),
        )
    }
    grouped = "colour" in panel and "start" not in panel
    if grouped:
        place["yOffset"] = alt.YOffset(f"{panel['colour']}:N", sort=None)
    extent = {"x": panel.number(alt.X, "value")} | ({"x2": panel["start"]} if "start" in panel else {})
    bars = panel.base().mark_bar(stroke="white").encode(**extent, **place, **panel.colour(), tooltip=panel.tooltip())
    if "low" in panel:
        bars += panel.base().mark_rule().encode(x=panel.number(alt.X, "value", panel["low"]), x2=panel["high"], **place)
    if (column := panel.figure.written_beside_bars) is not None:
        bars += _values_beside_bars(panel, panel.rows[column], place)
    for rule in panel.rules({"x": "value"}):
        bars += rule
    rows = len(order) * (panel.rows[panel["colour"]].n_unique() if grouped else 1)
    return bars.properties(height=max(rows * (14 if grouped else 24), 50))


def _values_beside_bars(panel: _Panel, values: pl.Series, place: Mapping[str, Any]) -> Any:
    """So that a bar too short to see still says its size."""
    ends = [panel[role] for role in ("value", "start", "high") if role in panel]
    written = numbers.percentage if panel.title("value").endswith("(%)") else numbers.short
    texts = pl.Series(["" if value is None else written(value) for value in values])
    rows = panel.rows.select(
        panel["label"], bar_end=pl.max_horizontal(*ends, *[0] * ("start" not in panel)), written=texts
    )
    text = panel.base(rows).mark_text(align="left", dx=4, fontSize=10)
    return text.encode(x=panel.number(alt.X, "value", "bar_end"), text="written:N", **place)


def _towers(panel: _Panel) -> Any:
    """Upright, with each layer's name in it if there is room."""
    columns = panel.rows[panel["tower"]].unique(maintain_order=True).to_list()
    axis = alt.Axis(
        labelAngle=0, labelExpr="split(datum.label, '\\n')", labelOverlap=False, ticks=False, labelLimit=130
    )
    x = alt.X(f"{panel['tower']}:N", title=None, axis=axis, scale=alt.Scale(domain=columns, paddingInner=0.12))
    height, top, bottom = 1.2 * panel.figure.height, pl.col(panel["value"]), pl.col(panel["start"])
    layers = panel.base().mark_bar(stroke="white", opacity=0.55, orient="vertical")
    layers = layers.encode(x=x, y=panel.number(alt.Y, "value"), y2=panel["start"], tooltip=panel.tooltip())
    colour = {key: each.legend(None) for key, each in panel.colour().items()}
    roomy = panel.rows.with_columns(middle=(top + bottom) / 2).filter((top - bottom) / top.max() * height > 9)
    names = panel.base(roomy).mark_text(fontSize=10)
    names = names.encode(x=x, y=panel.number(alt.Y, "value", "middle"), text=f"{panel['written']}:N")
    return (layers.encode(**colour) + names).properties(height=height)


def _points(panel: _Panel) -> Any:
    scale: dict[str, Any] = {
        "padding": 16,
        "nice": False,
        "zero": "joined" not in panel,
    }  # a frontier is far from the origin
    axes = {"x": panel.number(alt.X, "x", **scale), "y": panel.number(alt.Y, "y", **scale)}
    kinds = panel.rows[panel["colour"]].unique(maintain_order=True).to_list()
    shapes = alt.Scale(domain=kinds, range=_SHAPES)
    shape = alt.Shape(f"{panel['colour']}:N", title=None, scale=shapes)
    marks = panel.base().mark_point(filled=True, size=130 if len(panel.rows) < 20 else 45, opacity=1)
    marks = marks.encode(**axes, **panel.colour(), shape=shape, tooltip=panel.tooltip())
    if "ringed" in panel:
        marks += panel.base(panel.rows.filter(panel["ringed"])).mark_point(size=320, color="#333").encode(**axes)
    if "joined" in panel:
        marks = (
            panel.base(panel.rows.filter(panel["joined"])).mark_line(color="#999", strokeWidth=1).encode(**axes) + marks
        )
    return marks.properties(height=panel.figure.height if len(panel.rows) < 20 else 1.5 * panel.figure.height)


def _dots(panel: _Panel) -> Any:
    """Observations, and a `line` that they should follow."""
    scale: dict[str, Any] = {"type": "log"} if "log" in panel else {"zero": False}
    x = panel.number(alt.X, "x", nice=False, padding=8, **scale)
    y, of_line = (panel.number(alt.Y, "y", panel[role], nice=False, padding=8, **scale) for role in ("y", "line"))
    dots = panel.base().mark_circle(size=25, color=COLOURS[0]).encode(x=x, y=y, tooltip=panel.tooltip())
    return (panel.base().mark_line(color=COLOURS[1], strokeWidth=1.5).encode(x=x, y=of_line) + dots).properties(
        height=panel.figure.height
    )


def _scatter(panel: _Panel) -> Any:
    """Points with their intervals. Each panel's `x_title` says what its x is."""
    x = panel.number(alt.X, "x", zero=False, nice=False, padding=8).title(panel.rows[panel["x_title"]][0])
    dots = panel.base().mark_circle(size=30, color=COLOURS[0], opacity=1)
    dots = dots.encode(x=x, y=panel.number(alt.Y, "y", zero=False), tooltip=panel.tooltip())
    if "low" in panel:
        extent = {"y": panel.number(alt.Y, "y", panel["low"], zero=False), "y2": panel["high"]}
        dots = panel.base().mark_rule(color=COLOURS[0], opacity=0.4).encode(x=x, **extent) + dots
    return dots.properties(height=panel.figure.height)


def _graph(panel: _Panel) -> Any:
    """Round a ring, where no two firms can overlap."""
    edges = panel.rows.select(panel["from"], panel["to"], panel["value"]).rows()
    firms = list(dict.fromkeys(firm for edge in edges for firm in edge[:2]))
    at = {
        firm: complex(math.sin(turn), -math.cos(turn))
        for n, firm in enumerate(firms)
        for turn in [math.tau * n / len(firms)]
    }
    links = pl.DataFrame(
        {
            "x": a.real,
            "y": a.imag,
            "x2": b.real,
            "y2": b.imag,
            "head_x": head.real,
            "head_y": head.imag,
            "amount": amount,
        }
        | {"angle": math.degrees(math.atan2((b - a).real, -(b - a).imag)) % 360, "contract": f"{source} to {target}"}
        for source, target, amount in edges
        for a, b in [(at[source], at[target])]
        for head in [a + 0.65 * (b - a)]
    )
    nodes = pl.DataFrame(
        {"firm": firm, "x": z.real, "y": z.imag, "label_x": 1.3 * z.real, "label_y": 1.17 * z.imag}
        for firm, z in at.items()
    )

    def place(x: str, y: str) -> dict[str, Any]:
        return {
            "x": alt.X(f"{x}:Q", axis=None, scale=alt.Scale(domain=[-1.5, 1.5], nice=False)),
            "y": alt.Y(f"{y}:Q", axis=None, scale=alt.Scale(domain=[1.5, -1.5], nice=False)),
        }

    legend = alt.Legend(labelExpr=_SHORT, tickCount=3, symbolType="stroke", symbolStrokeColor=COLOURS[0])
    width = alt.StrokeWidth(
        "amount:Q", title=panel.figure.titles[panel["value"]], scale=alt.Scale(range=[1.2, 7]), legend=legend
    )
    hint = ["contract:N", alt.Tooltip("amount:Q", format=",.0f")]
    return alt.layer(
        panel.base(links)
        .mark_rule(color=COLOURS[0], opacity=0.55)
        .encode(**place("x", "y"), x2="x2", y2="y2", strokeWidth=width, tooltip=hint),
        panel.base(links)
        .mark_point(shape="triangle", filled=True, size=90, color=COLOURS[1], opacity=1)
        .encode(**place("head_x", "head_y"), angle=alt.Angle("angle:Q", scale=None)),
        panel.base(nodes).mark_circle(size=70, color="#333", opacity=1).encode(**place("x", "y"), tooltip="firm:N"),
        panel.base(nodes).mark_text(limit=56).encode(**place("label_x", "label_y"), text="firm:N"),
    ).properties(width=_RING, height=_RING)


FORMS: dict[str, Callable[[_Panel], Any]] = {
    "lines": _lines,
    "fan": _fan,
    "heat": _heat,
    "bars": _bars,
    "waterfall": _bars,
    "towers": _towers,
    "points": _points,
    "dots": _dots,
    "scatter": _scatter,
    "graph": _graph,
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


def whole(figure: Figure, among: Sequence[Figure]) -> Any:
    """As one Altair chart, with its title."""
    series = _series(figure, among)
    panels = {
        name: chart.properties(width=_RING if figure.form == "graph" else _WIDTH)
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
        yield str(name), FORMS[figure.form](_Panel(figure, part, str(name), series))
