"""The forms of chart that draw firms, with arrows between them."""

import math
from collections.abc import Mapping
from typing import Any

import altair as alt
import polars as pl

from eventsim.reports.chart_panels import COLOURS, LINK, SHORT, Panel

RING = 300
_ROOM_FOR_A_FIRM = 52
_BOW = 0.3
"""A column is curved, so that arrows within it do not run through its other firms."""

Places = Mapping[str, complex]


def graph(panel: Panel) -> Any:
    """Round a ring, where no two firms can overlap."""
    firms = list(dict.fromkeys(firm for edge in panel.rows.select(panel["from"], panel["to"]).rows() for firm in edge))
    turns = {firm: math.tau * number / len(firms) for number, firm in enumerate(firms)}
    at = {firm: complex(math.sin(turn), -math.cos(turn)) for firm, turn in turns.items()}
    named_at = {firm: complex(1.3 * place.real, 1.17 * place.imag) for firm, place in at.items()}
    drawn = _drawn(panel, at, named_at, (-1.5 - 1.5j, 1.5 + 1.5j), heads_turn=True)
    return drawn.properties(width=RING, height=RING)


def flow(panel: Panel) -> Any:
    """From left to right. A firm stands in the column of the first `step` that reaches it."""
    columns: dict[str, int] = {}
    for source, target, step in panel.rows.select(panel["from"], panel["to"], panel["step"]).rows():
        columns.setdefault(source, step - 1)
        columns.setdefault(target, step)
    stacks = [[firm for firm in columns if columns[firm] == each] for each in sorted(set(columns.values()))]
    at = {
        firm: complex(column + _BOW * (math.sin(math.pi * down) - 0.5), down)
        for column, stack in enumerate(stacks)
        for row, firm in enumerate(stack)
        for down in [(row + 0.7) / len(stack)]
    }
    height = max(_ROOM_FOR_A_FIRM * max(map(len, stacks)), 120)
    named_at = {firm: place - 13j / height for firm, place in at.items()}
    corners = (complex(-0.3, 0), complex(len(stacks) - 0.7, 1))
    return _drawn(panel, at, named_at, corners, heads_turn=False).properties(height=height)


def _drawn(panel: Panel, at: Places, named_at: Places, corners: tuple[complex, complex], heads_turn: bool) -> Any:
    """An arrow's head can follow its line only where the chart's width is known."""

    def place(x: str, y: str) -> dict[str, Any]:
        first, last = corners
        return {
            "x": alt.X(f"{x}:Q", axis=None, scale=alt.Scale(domain=[first.real, last.real], nice=False)),
            "y": alt.Y(f"{y}:Q", axis=None, scale=alt.Scale(domain=[last.imag, first.imag], nice=False)),
        }

    arrows, firms = panel.base(_arrows(panel, at, heads_turn)), panel.base(_firms(panel, at, named_at))
    legend = alt.Legend(labelExpr=SHORT, tickCount=3, titleLimit=0, symbolType="stroke", symbolStrokeColor=COLOURS[0])
    width = alt.StrokeWidth("amount:Q", title=panel.title("value"), scale=alt.Scale(range=[1.2, 7]), legend=legend)
    pointing = {"tooltip": ["contract:N", alt.Tooltip("amount:Q", format=",.0f")], **panel.link()}
    colour = alt.condition(alt.datum.is_marked, alt.value(COLOURS[1]), alt.value("#333"))
    return alt.layer(
        arrows.mark_rule(color=COLOURS[0], opacity=0.55).encode(
            **place("x", "y"), x2="x2", y2="y2", strokeWidth=width, **pointing
        ),
        arrows.mark_point(shape="triangle", filled=True, size=70, color=COLOURS[0], opacity=1).encode(
            **place("head_x", "head_y"), angle=alt.Angle("angle:Q", scale=None), **pointing
        ),
        firms.mark_circle(size=90, opacity=1).encode(**place("x", "y"), color=colour, tooltip="firm:N"),
        firms.mark_text(limit=70).encode(**place("label_x", "label_y"), text="firm:N"),
    )


def _arrows(panel: Panel, at: Places, heads_turn: bool) -> pl.DataFrame:
    found = []
    for row in panel.rows.to_dicts():
        source, target = row[panel["from"]], row[panel["to"]]
        tail, way = at[source], at[target] - at[source]
        upright_or_level = complex(way.real) if abs(way.real) > _BOW else complex(0, way.imag)
        heading, head = way if heads_turn else upright_or_level, tail + 0.65 * way
        found.append(
            {"x": tail.real, "y": tail.imag, "x2": at[target].real, "y2": at[target].imag}
            | {"head_x": head.real, "head_y": head.imag, "amount": row[panel["value"]]}
            | {"angle": math.degrees(math.atan2(heading.real, -heading.imag)) % 360}
            | {"contract": f"{source} to {target}", LINK: row.get(LINK)}
        )
    return pl.DataFrame(found)


def _firms(panel: Panel, at: Places, named_at: Places) -> pl.DataFrame:
    """`marked` says so of the firm at an arrow's head."""
    marked = set(panel.rows.filter(panel["marked"])[panel["to"]]) if "marked" in panel else set()
    return pl.DataFrame(
        {"firm": firm, "x": each.real, "y": each.imag, "is_marked": firm in marked}
        | {"label_x": named_at[firm].real, "label_y": named_at[firm].imag}
        for firm, each in at.items()
    )
