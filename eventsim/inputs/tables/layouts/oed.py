"""OED's reinsurance tables."""

import polars as pl

from eventsim.inputs.tables.layouts import layout
from eventsim.inputs.tables.layouts.layout import Layout, place_of, places
from eventsim.inputs.tables.reading import Reading

_NOTHING = r"(?i)^(?:[0.,]*|-|n/?a|nan|null|none)$"
_WHOLE = r"^(?:1(?:[.,]0*)?|100(?:[.,]0*)? ?%)$"
# By header: the values that change nothing, besides a blank or 0.
_REFUSED = {
    "OccFranchiseDed": _NOTHING,
    "OccReverseFranchise": _NOTHING,
    "DeemedPercentPlaced": _NOTHING,
    "ReinsFXrate": _WHOLE,
    "AggPeriod": r"^36[56](?:[.,]0*)?$",
    "UseReinsDates": r"(?i)^(?:n|no|false)$",
    "AttachmentBasis": r"(?i)^LO$",
}
_PASSED_OVER = {
    "ReinsPeril": (r"(?i)\bAA1\b", "A contract covers every listed claim in its scope; `where` takes only some rows"),
    "TreatyShare": (_WHOLE, "Recoveries are the cedent's, from all of its reinsurers"),
}


class ContractLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        for header, neutral in _REFUSED.items():
            if len(acting := _acting(reading, rows, header, neutral)):
                reading.refuse(
                    f"gives ReinsNumber {acting['number'][0]} a {header}, which cannot be applied. Clear that cell, "
                    "or leave the contract out with `where`"
                )
        for header, (neutral, consequence) in _PASSED_OVER.items():
            reading.warn_at(places(_acting(reading, rows, header, neutral)), f"{header} is not applied. {consequence}.")
        if "reinstatements" in rows:
            reading.warn_at(
                places(rows.filter(pl.col("reinstatements") == 0)),
                "a Reinstatement of 0 is read as not stated, so cover is unlimited in the year. AggLimit limits it.",
            )
        return rows


class ScopeLayout(Layout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        for place in reading.unread:
            header = reading.grid.headers[place]
            if place != place_of(reading, "OEDVersion") and (layout.cells(reading, place, rows) != "").any():
                reading.purposes[place] = "not applied"
                reading.warn(f"'{header}' is no field of a scope, so it does not narrow one. `columns` can name it.")
        return with_namibia(reading, rows)


def _acting(reading: Reading, rows: pl.DataFrame, header: str, neutral: str) -> pl.DataFrame:
    if (place := place_of(reading, header)) is None:
        return rows.clear()
    reading.purposes[place] = "not applied"
    cells = layout.cells(reading, place, rows)
    return rows.filter(~(cells.str.contains(neutral) | cells.str.contains(_NOTHING)))


def with_namibia(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    """NA is a country, unless other columns show that the file writes its blanks so."""
    if "country" not in rows:
        return rows
    place = reading.places["country"]
    if any((column.text == "NA").any() for at, column in enumerate(reading.grid.columns) if at != place):
        return rows
    is_namibia = layout.cells(reading, place, rows) == "NA"
    return rows.with_columns(country=pl.when(is_namibia).then(pl.lit("NA")).otherwise("country"))
