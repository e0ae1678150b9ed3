"""Tables of assets, and OED's location files."""

import re
from collections.abc import Sequence

import attrs
import polars as pl

from eventsim.inputs.tables import headers
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.tables.layouts import layout
from eventsim.inputs.tables.layouts.layout import Layout, place_of, places
from eventsim.inputs.tables.reading import Reading
from eventsim.kernel.sources import BLANK, Column, TableFile

_TERM = re.compile(
    r"(?:loc|cond|pol|acc|layer)(?:(?:min|max)?ded(?!type|code)|limit(?!type|code)|attachment|participation)\w*|biwaitingperiod|condtag"
)


class LocationLayout(Layout):
    def is_standard(self, found: Sequence[str]) -> bool:
        return all(headers.places_of(each, found) for each in ("AccNumber", "LocNumber"))

    def wanted(self, origin: str, table: TableFile, found: Sequence[str], wanted: Wanted) -> Wanted:
        adjusted = dict(wanted)
        if "sum_insured" in wanted and headers.places_of(wanted["sum_insured"].headers[0], found):
            adjusted = {
                name: attrs.evolve(column, headers=()) if name.endswith("TIV") else column
                for name, column in wanted.items()
            }
        keys = {"portfolio": "PortNumber", "location": "LocNumber"}
        return {name: column for name, column in adjusted.items() if column.headers} | {
            name: Column("text", (header,), required=False, blanks=True, codes=True) for name, header in keys.items()
        }

    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        _name_what_is_not_applied(reading, rows)
        values = reading.of_kind("money")
        if "portfolio" in rows and rows["portfolio"].n_unique() > 1:
            rows = rows.with_columns(insured=pl.format("{}/{}", "portfolio", "insured"))
        if "location" in rows:
            rows = _each_location_once(reading, rows, values)
        else:
            layout.warn_of_duplicates(reading, "assets", "Each is counted.")
        if values and "sum_insured" not in values:
            worthless = pl.sum_horizontal(pl.col(values).replace(BLANK, 0)) == 0
            reading.leave_out(places(rows.filter(worthless)), "the location has no insured value", warn=True)
            rows = rows.filter(~worthless)
        return rows


def _each_location_once(reading: Reading, rows: pl.DataFrame, values: list[str]) -> pl.DataFrame:
    """OED repeats a location for each peril's terms and each condition."""
    again = (pl.col("location") != "") & ~pl.struct("insured", "location").is_first_distinct()
    for name in (*values, "territory"):
        value = pl.col(name).replace(BLANK, 0) if name in values else pl.col(name)
        unlike = rows.filter(again & (value != value.first().over("insured", "location")))
        problem = (
            "is not what an earlier row gives this location. Make them agree, or give different locations different "
            "numbers"
        )
        reading.refuse_where(name, places(unlike), problem)
    reading.leave_out(places(rows.filter(again)), "a further row for a location that is already counted")
    return rows.filter(~again)


def _name_what_is_not_applied(reading: Reading, rows: pl.DataFrame) -> None:
    terms = []
    for place in reading.unread:
        header = reading.grid.headers[place]
        if _TERM.fullmatch(name := headers.folded(header)):
            reading.purposes[place] = "a term that is not applied"
            neutral = r"^(?:1(?:[.,]0*)?|100 ?%|)$" if "participation" in name else r"^[0.,]*$"
            terms += [header] * (not layout.cells(reading, place, rows).str.contains(neutral).all())
        elif re.search("(?:ded|limit)(?:type|code)", name):
            reading.purposes[place] = "describes a term that is not applied"
    if terms:
        reading.warn(
            f"the terms in {', '.join(terms)} are not applied. Each location is insured in full, on the "
            "scenario's terms."
        )
    if (perils := place_of(reading, "LocPerilsCovered")) is not None:
        covered = layout.cells(reading, perils, rows).unique(maintain_order=True)
        reading.purposes[perils] = "not applied"
        if not covered.str.contains("AA1").all():
            reading.warn(
                f"LocPerilsCovered ({', '.join(covered.head(5))}) is not applied. Every peril of the scenario "
                "that reaches a "
                "location is covered there; `where` takes only some rows."
            )
