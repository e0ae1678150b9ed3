"""How two runs differ."""

import attrs
import polars as pl

from eventsim.output import html_tables as html

_MOST_PARTIES = 16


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
    """

    identical: bool
    parameters: pl.DataFrame
    first_difference: pl.DataFrame
    event_counts: pl.DataFrame
    bridge: pl.DataFrame
    outcomes: pl.DataFrame
    by_year: pl.DataFrame
    parties: pl.DataFrame = attrs.field(factory=pl.DataFrame)

    def _repr_html_(self) -> str:
        return html.cell(
            html.words(f"The runs {'have identical events' if self.identical else 'differ'}.", strong=True),
            html.section("Parameters:", self.parameters),
            html.section("Outcomes, with 95% intervals for the paired change:", self.outcomes),
            html.section("What the change is made of, summed over the paths:", self.bridge, exact=True),
            html.section(*main_parties(self), exact=True),
            html.section("Events, matched by what they are about:", self.event_counts),
            html.section("The first event that differs:", self.first_difference),
        )


def main_parties(found: Diff) -> tuple[str, pl.DataFrame]:
    """A title, and as many as a page has room for."""
    title, parties = "Who gains and who pays, in end equity summed over the paths", found.parties
    if len(parties) <= _MOST_PARTIES:
        return f"{title}:", parties
    largest = parties.filter(pl.col("change").abs().rank("ordinal", descending=True) <= _MOST_PARTIES)
    return f"{title} (the {_MOST_PARTIES} largest of {len(parties):,}):", largest
