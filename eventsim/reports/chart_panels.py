"""One panel of a figure, with its axes, colours and tooltips. Users' names are only ever data, never expressions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import altair as alt
import attrs
import polars as pl

from eventsim.output import numbers
from eventsim.reports import labels
from eventsim.reports.figures import Figure

LINK = "_link"
"""A column of addresses, to which a click on each row's mark leads."""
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
_DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3]]
SHORT = (
    "abs(datum.value) >= 1e12 ? format(datum.value / 1e12, '.4~r') + 'tn' : "
    "abs(datum.value) >= 1e9 ? format(datum.value / 1e9, '.4~r') + 'bn' : "
    "abs(datum.value) >= 1e6 ? format(datum.value / 1e6, '.4~r') + 'm' : format(datum.value, ',.6~g')"
)
_MONEY = re.compile(r"(premium|claims|capital|var_\d+|mean|cost|liabilities|uncovered)$")


@attrs.frozen
class Panel:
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
        axis: dict[str, Any] = {"format": ".3~%"} if title.endswith("(%)") else {"labelExpr": SHORT}
        if self.rows[self[role]].dtype.is_integer():
            axis |= {"tickMinStep": 1, "labelExpr": f"datum.value % 1 ? '' : ({SHORT})"}
        if title == "Year":
            axis["labelExpr"] = "datum.value % 1 ? '' : format(datum.value, 'd')"
        if scale.get("type") == "log":
            axis["values"] = [digit * 10**power for power in range(-3, 13) for digit in (1, 2, 5)]
        if self.figure.form == "waterfall":  # its totals may begin away from 0
            scale |= {"zero": False, "nice": False}
        if self.figure.same_scale:
            ends = [role, *(end for end in ("low", "high") if end in self and role in ("y", "value"))]
            ends += ["start"] * ("start" in self and role != "y")
            values = pl.concat([self.figure.rows[self[each]].cast(float) for each in ends]).drop_nulls().to_list()
            values += [0] * (role == "value" or (role, self.figure.form) == ("y", "histogram"))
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
            if name != LINK
        ]

    def link(self) -> dict[str, Any]:
        return {"href": f"{LINK}:N"} if LINK in self.rows else {}

    def on_pointing(self) -> dict[str, Any]:
        return {"tooltip": self.tooltip(), **self.link()}

    def targets(self, **place: Any) -> list[Any]:
        """A line is one mark, so each of its points needs another to be clicked."""
        unseen = self.base().mark_circle(size=160, opacity=0.001, aria=False)
        return [unseen.encode(**place, **self.on_pointing())] if LINK in self.rows else []
