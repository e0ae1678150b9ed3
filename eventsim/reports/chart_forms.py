"""The forms of chart that have axes."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import polars as pl

from eventsim.output import numbers
from eventsim.reports.chart_panels import COLOURS, SHORT, Panel

_SHAPES = ["circle", "square", "triangle-up", "cross", "diamond", "triangle-right", "triangle-down"]
_LABEL_ROOM = "min(max(0.42 * (containerSize()[0] || 600), 130), 380)"


def lines(panel: Panel) -> Any:
    x = panel.number(alt.X, "x", **({"type": "log"} if "log" in panel else {"zero": False}), nice=False)
    layers = []
    if "low" in panel:
        band = {"y": panel.number(alt.Y, "y", panel["low"], zero=False), "y2": panel["high"]}
        layers.append(panel.base().mark_area(opacity=0.2).encode(x=x, **band, **panel.colour()))
    each: dict[str, Any] = {"detail": f"{panel['each']}:N"} if "each" in panel else {}
    colour = panel.colour(dashed=True)
    dotted = {"size": 14} if panel.rows[panel["x"]].n_unique() < 12 and "strokeDash" not in colour else False
    line = panel.base().mark_line(point=dotted, strokeWidth=1 if each else 2)
    if "bold" in panel:
        each["strokeWidth"] = alt.condition(alt.datum[panel["bold"]], alt.value(2.5), alt.value(0.8))
        each["opacity"] = alt.condition(alt.datum[panel["bold"]], alt.value(1), alt.value(0.3))
    y = panel.number(alt.Y, "y", zero=False)
    layers += [line.encode(x=x, y=y, tooltip=panel.tooltip(), **each, **colour), *panel.targets(x=x, y=y)]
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


def fan(panel: Panel) -> Any:
    """A line within two bands."""
    x = panel.number(alt.X, "x", nice=False)
    bands = (
        panel.base().mark_area(opacity=0.2, color=COLOURS[0]).encode(x=x, y=panel.number(alt.Y, "y", low), y2=high)
        for low, high in ((panel["outer_low"], panel["outer_high"]), (panel["low"], panel["high"]))
    )
    line = panel.base().mark_line(point={"size": 14}, color=COLOURS[0])
    line = line.encode(x=x, y=(y := panel.number(alt.Y, "y")), tooltip=panel.tooltip())
    return alt.layer(*bands, line, *panel.rules({"y": "y"}), *panel.targets(x=x, y=y)).properties(
        height=panel.figure.height
    )


def heat(panel: Panel) -> Any:
    """Cells of a table, coloured by a number of standard deviations."""
    rows, columns = panel.rows[panel["y"]].unique(maintain_order=True), panel.rows[panel["x"]].unique().sort()
    place: dict[str, Any] = {
        "x": alt.X(f"{panel['x']}:O", title=panel.title("x"), axis=alt.Axis(labelAngle=0)),
        "y": alt.Y(f"{panel['y']}:N", title=panel.title("y"), scale=alt.Scale(domain=rows.to_list())),
    }
    scale = alt.Scale(domain=[-3, 0, 3], range=[COLOURS[0], "#f7f7f7", COLOURS[1]], clamp=True, interpolate="rgb")
    colour = alt.Color(f"{panel['value']}:Q", title=panel.title("value"), scale=scale)
    cells = panel.base().mark_rect(stroke="white").encode(**place, color=colour, **panel.on_pointing())
    if has_room := len(columns) <= 12 and len(rows) <= 30:
        cells += (
            panel.base()
            .mark_text(fontSize=9)
            .encode(**place, text=alt.Text(f"{panel['value']}:Q", format=".1f"), **panel.link())
        )
    return cells.properties(height=max(len(rows) * (22 if has_room else 11), 50))


def grid(panel: Panel) -> Any:
    """Cells of a table, darker where the value is larger."""
    rows, columns = (panel.rows[panel[role]].unique().sort().to_list() for role in "yx")
    written: dict[str, Any] = {"format": ".3~%"} if panel.title("value").endswith("(%)") else {"labelExpr": SHORT}
    legend = alt.Legend(gradientLength=200, titleLimit=0, **written)
    shades = alt.Scale(range=["#eef5fa", "#004a74"], zero=True, interpolate="rgb")
    return (
        panel.base()
        .mark_rect(stroke="white")
        .encode(
            x=alt.X(f"{panel['x']}:O", title=panel.title("x"), sort=columns, axis=alt.Axis(labelAngle=0)),
            y=alt.Y(f"{panel['y']}:O", title=panel.title("y"), sort=rows),
            color=alt.Color(f"{panel['value']}:Q", title=panel.title("value"), scale=shades, legend=legend),
            **panel.on_pointing(),
        )
        .properties(height=max(len(rows) * (22 if len(rows) <= 12 else 13), 30))
    )


def histogram(panel: Panel) -> Any:
    """Counts from `start` to `x`. With `log`, a tail of a few cases can be seen beside the rest."""
    y = panel.number(alt.Y, "y")
    if "log" in panel:
        ticks = [0, *(10**power for power in range(len(str(panel.figure.rows[panel["y"]].max()))))]
        y = panel.number(alt.Y, "y", type="symlog").axis(values=ticks, labelExpr=SHORT)
    x = panel.number(alt.X, "x", zero=False)
    marks = panel.base().mark_rect(color=COLOURS[0], stroke="white", strokeWidth=0.5)
    return marks.encode(x=x, x2=panel["start"], y=y, y2=alt.datum(0), **panel.on_pointing()).properties(
        height=panel.figure.height
    )


def bars(panel: Panel) -> Any:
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
    marks = panel.base().mark_bar(stroke="white").encode(**extent, **place, **panel.colour(), **panel.on_pointing())
    if "low" in panel:
        marks += (
            panel.base().mark_rule().encode(x=panel.number(alt.X, "value", panel["low"]), x2=panel["high"], **place)
        )
    if (column := panel.figure.written_beside_bars) is not None:
        marks += _values_beside_bars(panel, panel.rows[column], place)
    for rule in panel.rules({"x": "value"}):
        marks += rule
    rows = len(order) * (panel.rows[panel["colour"]].n_unique() if grouped else 1)
    return marks.properties(height=max(rows * (14 if grouped else 24), 50))


def _values_beside_bars(panel: Panel, values: pl.Series, place: Mapping[str, Any]) -> Any:
    """So that a bar too short to see still says its size."""
    ends = [panel[role] for role in ("value", "start", "high") if role in panel]
    written = numbers.percentage if panel.title("value").endswith("(%)") else numbers.short
    texts = pl.Series(["" if value is None else written(value) for value in values])
    rows = panel.rows.select(
        panel["label"], bar_end=pl.max_horizontal(*ends, *[0] * ("start" not in panel)), written=texts
    )
    text = panel.base(rows).mark_text(align="left", dx=4, fontSize=10)
    return text.encode(x=panel.number(alt.X, "value", "bar_end"), text="written:N", **place)


def towers(panel: Panel) -> Any:
    """Upright, with each layer's name in it if there is room."""
    columns = panel.rows[panel["tower"]].unique(maintain_order=True).to_list()
    axis = alt.Axis(
        labelAngle=0, labelExpr="split(datum.label, '\\n')", labelOverlap=False, ticks=False, labelLimit=130
    )
    x = alt.X(f"{panel['tower']}:N", title=None, axis=axis, scale=alt.Scale(domain=columns, paddingInner=0.12))
    height, top, bottom = 1.2 * panel.figure.height, pl.col(panel["value"]), pl.col(panel["start"])
    layers = panel.base().mark_bar(stroke="white", opacity=0.55, orient="vertical")
    layers = layers.encode(x=x, y=panel.number(alt.Y, "value"), y2=panel["start"], **panel.on_pointing())
    colour = {key: each.legend(None) for key, each in panel.colour().items()}
    roomy = panel.rows.with_columns(middle=(top + bottom) / 2).filter((top - bottom) / top.max() * height > 9)
    names = panel.base(roomy).mark_text(fontSize=10)
    names = names.encode(x=x, y=panel.number(alt.Y, "value", "middle"), text=f"{panel['written']}:N", **panel.link())
    return (layers.encode(**colour) + names).properties(height=height)


def points(panel: Panel) -> Any:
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
    marks = marks.encode(**axes, **panel.colour(), shape=shape, **panel.on_pointing())
    if "ringed" in panel:
        marks += panel.base(panel.rows.filter(panel["ringed"])).mark_point(size=320, color="#333").encode(**axes)
    if "joined" in panel:
        marks = (
            panel.base(panel.rows.filter(panel["joined"])).mark_line(color="#999", strokeWidth=1).encode(**axes) + marks
        )
    return marks.properties(height=panel.figure.height if len(panel.rows) < 20 else 1.5 * panel.figure.height)


def dots(panel: Panel) -> Any:
    """Observations, and a `line` that they should follow."""
    scale: dict[str, Any] = {"type": "log"} if "log" in panel else {"zero": False}
    x = panel.number(alt.X, "x", nice=False, padding=8, **scale)
    y, of_line = (panel.number(alt.Y, "y", panel[role], nice=False, padding=8, **scale) for role in ("y", "line"))
    marks = panel.base().mark_circle(size=25, color=COLOURS[0]).encode(x=x, y=y, **panel.on_pointing())
    return (panel.base().mark_line(color=COLOURS[1], strokeWidth=1.5).encode(x=x, y=of_line) + marks).properties(
        height=panel.figure.height
    )


def scatter(panel: Panel) -> Any:
    """Points with their intervals. Each panel's `x_title` says what its x is."""
    x = panel.number(alt.X, "x", zero=False, nice=False, padding=8).title(panel.rows[panel["x_title"]][0])
    marks = panel.base().mark_circle(size=30, color=COLOURS[0], opacity=1)
    marks = marks.encode(x=x, y=panel.number(alt.Y, "y", zero=False), **panel.on_pointing())
    if "low" in panel:
        extent = {"y": panel.number(alt.Y, "y", panel["low"], zero=False), "y2": panel["high"]}
        marks = panel.base().mark_rule(color=COLOURS[0], opacity=0.4).encode(x=x, **extent) + marks
    return marks.properties(height=panel.figure.height)
