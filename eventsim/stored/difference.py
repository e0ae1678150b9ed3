"""How two runs differ."""

import itertools
from collections.abc import Mapping
from typing import Any

import attrs
import polars as pl

from eventsim.output import html_tables as html
from eventsim.output import numbers

_MOST_PARTIES = 16
_MOST_KEYS_NAMED = 3
UNEQUAL_LENGTHS = "The runs differ in length, so an outcome over all years covers different years in each."
ONLY_KEPT_EVENTS = "A summary keeps only some types of event, so only those are compared."
RECORDED_DIFFERENTLY = "One run is a summary and the other is not, so only their inputs and figures are compared."


@attrs.frozen
class Steps:
    """An analysis of change. `Diff` describes its tables."""

    answer: str
    figure: pl.DataFrame
    steps: pl.DataFrame


def steps_to_read(figure: pl.DataFrame, steps: pl.DataFrame) -> pl.DataFrame:
    """In words and rounded, without the columns that are empty."""
    column = figure["figure"][0].partition(".")[2]

    def number(value: Any, sign: bool = False) -> str | None:
        return None if value is None else "+" * (sign and value > 0) + numbers.cell(float(value), column)

    rows = [
        {
            "step": step_in_words(row),
            "change": number(row["change"], sign=True),
            "95% interval": " to ".join(filter(None, map(number, (row["change_low"], row["change_high"])))) or None,
            "after": number(row["after"]),
        }
        for row in steps.to_dicts()
    ]
    return pl.DataFrame([each for each in pl.DataFrame(rows) if each.null_count() < len(rows)])


def step_name(key: str) -> str:
    """Many keys go by the table that holds them all, or else by the first."""
    if len(keys := key.split(", ")) <= _MOST_KEYS_NAMED:
        return key
    levels = map(set, zip(*(each.split(".") for each in keys), strict=False))
    table = ".".join(names.pop() for names in itertools.takewhile(lambda names: len(names) == 1, levels))
    return f"{len(keys)} keys of {table}" if table else f"{keys[0]} and {len(keys) - 1} more"


def step_in_words(row: Mapping[str, Any]) -> str:
    if (name := step_name(row["key"])) != row["key"]:
        return name + f"\n{row['note']}" * bool(row["note"])
    when = f" in year {row['from_year']}" if row["key"].startswith("injected") else f" from year {row['from_year']}"
    values = f"{row['a']} to {row['b']}" if row["a"] and row["b"] else row["b"] or f"{row['a']} removed"
    return (
        f"{row['key']}{when * (row['from_year'] is not None)}{' (chance)' * row['chance']}:\n{values}"
        + f"\n{row['note']}" * bool(row["note"])
    )


@attrs.frozen
class Diff:
    """The outcome of `diff`. Every change is b less a.

    identical: Whether the two logs hold the same events.
    parameters: The parameters, inputs and injections that differ, and from which year.
    first_difference: The first event that differs, a row for each field.
    event_counts: By type, the events added, removed and changed, matched by what they are about.
    bridge: The change in the closing figure broken into parts that add up to it, over all shared paths.
    outcomes: Means over the shared paths, with 95% intervals for the paired differences.
    by_year: The same for each year.
    parties: In a network, who gains and who pays: each firm whose end equity differs, over all shared paths.
    figure: If steps were asked for, the figure that they follow, in both runs.
    steps: What each changed input did to it, with a 95% interval, and the figure `after`. They add up to its change.
        A step of `chance` is a change of the sampling, the seed or the number of paths.
        A `note` says why inputs were joined.
    from_year: The first year that a market's outcomes count, which is the first in which the runs' inputs differ.
    """

    identical: bool
    parameters: pl.DataFrame
    first_difference: pl.DataFrame
    event_counts: pl.DataFrame
    bridge: pl.DataFrame
    outcomes: pl.DataFrame
    by_year: pl.DataFrame
    parties: pl.DataFrame = attrs.field(factory=pl.DataFrame)
    figure: pl.DataFrame = attrs.field(factory=pl.DataFrame)
    steps: pl.DataFrame = attrs.field(factory=pl.DataFrame)
    from_year: int = 1

    def _repr_html_(self) -> str:
        return html.cell(
            html.words(f"The runs {'have identical events' if self.identical else 'differ'}.", strong=True),
            html.section("The figure:", self.figure),
            html.section("What each input did to it:", steps_to_read(self.figure, self.steps))
            if len(self.steps)
            else "",
            html.section("Parameters:", self.parameters),
            html.section(f"Outcomes{since(self.from_year)}, with 95% intervals for the paired change:", self.outcomes),
            html.section("What the change is made of, summed over the paths:", self.bridge, exact=True),
            html.section(*main_parties(self), exact=True),
            html.section("Events, matched by what they are about:", self.event_counts),
            html.section("The first event that differs:", self.first_difference),
        )


def since(from_year: int) -> str:
    return f" from year {from_year} on" * (from_year > 1)


def of_unequal_lengths(found: Diff) -> bool:
    return bool({"years", "warmup_years"} & set(found.parameters["key"]))


def main_parties(found: Diff, taken: str = "summed over the paths") -> tuple[str, pl.DataFrame]:
    """A title, and as many as a page has room for."""
    title, parties = f"Who gains and who pays, in end equity {taken}", found.parties
    if len(parties) <= _MOST_PARTIES:
        return f"{title}:", parties
    largest = parties.filter(pl.col("change").abs().rank("ordinal", descending=True) <= _MOST_PARTIES)
    return f"{title} (the {_MOST_PARTIES} largest of {len(parties):,}):", largest
