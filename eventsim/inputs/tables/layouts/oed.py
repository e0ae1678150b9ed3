"""OED's reinsurance tables, with what becomes of each field that is not read."""

from collections.abc import Sequence

import polars as pl

from eventsim.inputs.tables.layouts import layout
from eventsim.inputs.tables.layouts.layout import Layout, place_of, places
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.oed_tables import NO_REINSTATEMENT

_NOTHING = r"(?i)^(?:[0.,]*|-|n/?a|nan|null|none)$"
_WHOLE = r"^(?:1(?:[.,]0*)?|100(?:[.,]0*)? ?%)$"
_EVERY_YEAR = "Every contract covers every listed year; `where` takes only some contracts"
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
    "ReinsInceptionDate": (_NOTHING, f"Nor is ReinsExpiryDate. {_EVERY_YEAR}"),
}


class _OedLayout(Layout):
    def is_standard(self, found: Sequence[str]) -> bool:
        return True


class ContractLayout(_OedLayout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        concerned = {"DeemedPercentPlaced": _deemed_otherwise(reading, rows), "AggPeriod": _with_yearly_terms(rows)}
        for header, neutral in _REFUSED.items():
            if len(acting := _acting(reading, concerned.get(header, rows), header, neutral)):
                reading.refuse(
                    f"gives ReinsNumber {acting['number'][0]} a {header}, which cannot be applied. Clear that cell, "
                    "or leave the contract out with `where`"
                )
        for header, (neutral, consequence) in _PASSED_OVER.items():
            reading.warn_at(places(_acting(reading, rows, header, neutral)), f"{header} is not applied. {consequence}.")
        expiring = _acting(reading, rows, "ReinsExpiryDate", _NOTHING)
        if not len(_acting(reading, rows, "ReinsInceptionDate", _NOTHING)):
            reading.warn_at(places(expiring), f"ReinsExpiryDate is not applied. {_EVERY_YEAR}.")
        if "reinstatements" in rows:
            rows = rows.with_columns(pl.col("reinstatements").replace(0, NO_REINSTATEMENT))
        return rows


class ScopeLayout(_OedLayout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        for place in reading.unread:
            header = reading.grid.headers[place]
            if place != place_of(reading, "OEDVersion") and (layout.cells(reading, place, rows) != "").any():
                reading.purposes[place] = "not applied"
                reading.warn(
                    f"'{header}' is not a field of an OED scope, so it does not narrow the scope. If it stands for "
                    "such a field, name it with `columns`."
                )
        codes = [name for name in reading.of_kind("text") if name in rows and reading.wanted[name].codes]
        reading.warn_at(
            places(rows.filter(pl.sum_horizontal(False, *(pl.col(name) == "NA" for name in codes)) > 1)),
            "several fields are NA, which in OED is a value. If they are meant to be blank, clear them.",
        )
        return rows


def _deemed_otherwise(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    if (place := place_of(reading, "DeemedPercentPlaced")) is None:
        return rows
    cells = layout.cells(reading, place, rows)
    deemed = cells.str.strip_chars("% ").str.replace(",", ".").cast(pl.Float64, strict=False)
    deemed /= 1 + 99 * cells.str.ends_with("%").cast(pl.Int64)
    return rows.filter(((deemed - rows["placed"]).abs() > 1e-7).fill_null(True))


def _with_yearly_terms(rows: pl.DataFrame) -> pl.DataFrame:
    terms = [pl.col(name) > 0 for name in ("aggregate_deductible", "aggregate_limit") if name in rows]
    return rows.filter(pl.any_horizontal(False, *terms, *[pl.col("reinstatements") >= 0] * ("reinstatements" in rows)))


def _acting(reading: Reading, rows: pl.DataFrame, header: str, neutral: str) -> pl.DataFrame:
    if (place := place_of(reading, header)) is None:
        return rows.clear()
    reading.purposes[place] = "not applied"
    cells = layout.cells(reading, place, rows)
    return rows.filter(~(cells.str.contains(neutral) | cells.str.contains(_NOTHING)))
