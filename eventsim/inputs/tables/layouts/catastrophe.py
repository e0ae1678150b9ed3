"""Catastrophe models' event and period loss tables: Oasis's ORD, ktools' older layouts, and RMS's and Verisk's."""

import re
from collections.abc import Sequence

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.tables import headers, selection
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.tables.layouts import layout
from eventsim.inputs.tables.layouts.layout import AT, FILE_ROWS, Layout, place_of, places
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.losses.period_losses import PeriodLosses
from eventsim.kernel.sources import BLANK, Column, TableFile
from eventsim.mentions import setting

_SINGLE_PRECISION = 1e-6
_RATES_AGREE = 1e-4
_WEIGHT_DECIMALS = 6
_PERIODS_DOUBT_TOLERATED = 0.01
_RATE_DOUBT_TOLERATED = 0.01
_ORD_EXTRAS = (
    "ChanceOfLoss", "FootprintExposure", "MeanImpactedExposure", "MaxImpactedExposure", "ImpactedExposure",
    "FootprintNumLocs", "MeanImpactedNumLocs", "MaxImpactedNumLocs", "ImpactedNumLocs",
)  # fmt: skip
_VIEWS = ("View", "Basis", "Scenario", "ModelVersion", "Version", "Vendor", "RateSet", "Analysis")
_DEVIATION = re.compile(r"\b(?:sd|std|stdev|stddev|sdev[ic]?|stddev[ic]|deviation|cv|cov|variance)\b")


def _has(found: Sequence[str], *names: str) -> bool:
    return any(headers.places_of(name, found) for name in names)


def _unusable(found: Sequence[str], wanted: Wanted) -> str | None:
    """The kinds of result that hold no event's own loss."""
    has_events = _has(found, *wanted["event"].headers)
    if _has(found, "Quantile"):
        return "a table of quantiles (qelt or qplt), whose rows are points of one loss's distribution"
    if _has(found, "EPType", "EPCalc") or (_has(found, "ReturnPeriod") and not has_events):
        return "an exceedance table (ept, psept or lec), whose rows are points of a curve"
    if (
        _has(found, "SummaryId")
        and _has(found, "MeanLoss", "mean")
        and not has_events
        and not _has(found, "Period", "period_no", "EventRate")
    ):
        return "a table of average losses (alt, alct or aal), which has no events"
    return None


class _CatastropheLayout(Layout):
    def is_standard(self, found: Sequence[str]) -> bool:
        return _has(found, "SummaryId")

    def wanted(self, origin: str, table: TableFile, found: Sequence[str], wanted: Wanted) -> Wanted:
        if "event" in wanted and (kind := _unusable(found, wanted)):
            raise EventsimError(
                f"{origin}: is {kind}. Use the model's table of samples (splt) or of moments (mplt or melt)."
            )
        adjusted = dict(wanted)
        if "sample_type" in wanted and _has(found, "summary_id") and not _has(found, *wanted["sample_type"].headers):
            adjusted["sample_type"] = attrs.evolve(wanted["sample_type"], headers=("type",))  # in ktools' layouts alone
        return adjusted

    def _begin(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        is_ktools = _has(reading.grid.headers, "summary_id")
        layout.refuse_alternatives(reading, rows, *_VIEWS, *["type"] * is_ktools)
        for name in _ORD_EXTRAS:
            if (place := place_of(reading, name)) is not None:
                reading.purposes[place] = "describes the loss, and does not change it"
        if "event" in rows and (place := place_of(reading, "ModelCode", "Model", "ModelId")) is not None:
            models = layout.cells(reading, place, rows)
            if models.n_unique() > 1:  # Verisk numbers each model's events from 1
                reading.purposes[place] = "tells apart events with one id"
                rows = rows.with_columns(event=pl.format("{}-{}", models, "event"))
        return rows


def _keys(rows: pl.DataFrame, *names: str) -> list[str]:
    return [name for name in ("summary_id", "sample_type", *names) if name in rows]


class EventLayout(_CatastropheLayout):
    def wanted(self, origin: str, table: TableFile, found: Sequence[str], wanted: Wanted) -> Wanted:
        wanted = super().wanted(origin, table, found, wanted)
        if not _has(found, *wanted["rate"].headers):
            if _has(found, "Period", "PeriodId", "period_no", "YearId"):
                raise EventsimError(
                    f"{origin}: is a period loss table, with no column of rates. Give it as period_losses."
                )
            if _has(found, "SummaryId"):
                raise EventsimError(
                    f"{origin}: is an event loss table without rates (selt, or ktools' elt), so years cannot "
                    "be sampled from it. "
                    "Add a column 'Rate', or give the model's period loss table as period_losses."
                )
        if (
            _has(found, "SDLoss")
            and "correlated_sd" in wanted
            and _has(found, "SDLossCor")
            and not _names_deviations(table)
        ):
            # ORD's whole deviation, to which its correlated part must not be added again.
            return {name: column for name, column in wanted.items() if name != "correlated_sd"}
        return wanted

    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        rows = self._begin(reading, rows)
        deviations = [name for name in ("independent_sd", "correlated_sd") if name in rows]
        for name in deviations:
            reading.warn_at(
                places(rows.filter(pl.col(name) == BLANK)), f"'{reading.header(name)}' has no value, and is taken as 0."
            )
        rows = rows.with_columns(pl.col(deviations).replace(BLANK, 0))
        _account_for_parts_of_the_deviation(reading, rows)
        _warn_of_rounded_rates(reading, rows)
        if "exposure" in rows:
            noise = (pl.col("loss") - pl.col("exposure")).is_between(0, pl.col("loss") * _SINGLE_PRECISION + 1)
            noise |= pl.sum_horizontal("exposure", *deviations) == 0  # ORD has no MaxLoss for a certain loss
            rows = rows.with_columns(exposure=pl.when(noise).then("loss").otherwise("exposure"))
        if not getattr(reading.table, "secondary_uncertainty", True):
            for place in (at for at in reading.unread if _DEVIATION.search(headers.words(reading.grid.headers[at]))):
                reading.purposes[place] = "secondary_uncertainty is false"
        if "event" in rows:
            return _by_event(reading, rows)
        layout.name_sets_of_rows(reading, rows, _keys(rows, "rate"))
        return rows


def _names_deviations(table: TableFile) -> bool:
    return any("sd" in key.casefold() or "dev" in key.casefold() for key in table.columns or ())


def _account_for_parts_of_the_deviation(reading: Reading, rows: pl.DataFrame) -> None:
    if "independent_sd" not in rows or "correlated_sd" in rows:
        return
    for place in (at for name in ("SDLossInd", "SDLossCor") if (at := place_of(reading, name)) is not None):
        reading.purposes[place] = f"a part of {reading.header('independent_sd')}"
        reading.warn_at(
            places(rows.filter(layout.cells(reading, place, rows).str.contains("[1-9]"), independent_sd=0)),
            f"'{reading.grid.headers[place]}' is not applied, since the total standard deviation is given as 0. To "
            f"read the parts, add {setting('columns', {'independent_sd': 'SDLossInd', 'correlated_sd': 'SDLossCor'})}.",
        )


def _warn_of_rounded_rates(reading: Reading, rows: pl.DataFrame) -> None:
    """Oasis prints six decimals."""
    header, losing = reading.header("rate"), rows.filter(pl.col("loss") > 0)
    reading.warn_at(
        places(losing.filter(rate=0)),
        f"'{header}' is 0, so the event never occurs. If the rate was rounded, give it more decimals.",
    )
    rates, losses = losing["rate"].to_numpy(), losing["loss"].to_numpy() * (losing["rate"] > 0).to_numpy()
    is_printed = reading.is_standard and np.allclose(rates, rates.round(_WEIGHT_DECIMALS), rtol=1e-7, atol=0)
    if is_printed and (doubt := 0.5e-6 * losses.sum() / max(rates @ losses, 1e-9)) > _RATE_DOUBT_TOLERATED:
        reading.warn(
            f"'{header}' has only six decimals, whose rounding may move the mean loss by {doubt:.0%}, and the tail by "
            "more. Give it more decimals, or use the model's period loss table."
        )


def _by_event(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    """Independent deviations add as squares, and correlated ones as they are. So does one whose kind is not stated."""
    keys = _keys(rows, "event")
    if not rows.select(keys).is_duplicated().any():
        return rows
    layout.warn_of_duplicates(reading, "rows", "Each is added to its event.")
    layout.name_what_parts_rows(reading, rows, keys, "event")
    first = pl.first("rate").over(keys)
    unequal = rows.filter((pl.col("rate") - first).abs() > _RATES_AGREE * first)
    reading.refuse_where(
        "rate",
        places(unequal),
        "is not the rate that this event has in an earlier row. Make them agree, or give different events different "
        "ids",
    )
    added = [pl.sum(name) for name in ("loss", "correlated_sd", "exposure") if name in rows]
    if "independent_sd" in rows and "correlated_sd" in rows:
        added.append((pl.col("independent_sd").cast(pl.Float64) ** 2).sum().sqrt().round().cast(pl.Int64))
    elif "independent_sd" in rows:
        added.append(pl.sum("independent_sd"))
        reading.warn(
            f"where an event has several rows, their '{reading.header('independent_sd')}' is added as if they were "
            "perfectly correlated."
        )
    return rows.group_by(keys, maintain_order=True).agg(pl.first(AT, "rate"), *added, pl.len().alias(FILE_ROWS))


class PeriodLayout(_CatastropheLayout):
    def wanted(self, origin: str, table: TableFile, found: Sequence[str], wanted: Wanted) -> Wanted:
        adjusted = dict(super().wanted(origin, table, found, wanted))
        if not _has(found, *wanted["period"].headers) and _has(found, "EventId") and _has(found, "SummaryId", "Rate"):
            raise EventsimError(
                f"{origin}: is an event loss table, with no column of periods. Give it as event_losses, or "
                "use a table of periods."
            )
        if not _has(found, "Period", "Month", "occ_month") and "date" not in wanted:
            adjusted["date"] = Column("date", ("EventDate", "LossDate", "Date"), required=False)
        return adjusted

    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        table = reading.table
        assert isinstance(table, PeriodLosses)
        rows = self._begin(reading, rows)
        if "weight" in rows and len(rows) and table.periods is None:
            _check_weight(reading, rows)
        if "date" in rows:
            rows = rows.with_columns(month=pl.col("date") // 100 % 100, day=pl.col("date") % 100).drop("date")
        elif (
            "day" in rows and "month" not in rows and rows["day"].is_between(1, 366).all() and (rows["day"] > 31).any()
        ):
            date = pl.date(2000, 1, 1) + pl.duration(days=pl.col("day") - 1)
            rows = rows.with_columns(month=date.dt.month().cast(pl.Int64), day=date.dt.day().cast(pl.Int64))
            reading.remark("day", "of the year")
        _warn_of_deviations(reading)
        _warn_of_long_periods(reading, rows)
        if "event" in rows:
            return _by_occurrence(reading, rows)
        layout.name_sets_of_rows(reading, rows, _keys(rows, "period", "sample", "month", "day"))
        return rows


def _warn_of_long_periods(reading: Reading, rows: pl.DataFrame) -> None:
    """ORD lets a period last several years, which only its column Year shows."""
    if (place := place_of(reading, "Year", "occ_year")) is None or not len(rows):
        return
    reading.purposes[place] = "a period is taken as one year"
    years = rows.select("period", year=layout.cells(reading, place, rows).cast(pl.Float64, strict=False)).drop_nulls()
    years = years.unique().sort("period", "year")
    period, year = (years[name].to_numpy() for name in years.columns)
    runs_ahead = len(year) > 2 and (np.diff(year) > 0).all() and np.ptp(year) > 1.5 * np.ptp(period)
    if runs_ahead or years["period"].is_duplicated().any():
        header = reading.grid.headers[place]
        reading.warn(
            f"'{header}' shows periods of several years. Each is taken as one year, which overstates the yearly loss. "
            "Number the years from 1 in the column of periods, and give their number with `periods`."
        )


def _check_weight(reading: Reading, rows: pl.DataFrame) -> None:
    """Oasis prints six decimals, which a spreadsheet then trims."""
    weight, cell = rows["weight"][0], reading.text("weight")[rows[AT][0]]
    if not 0 < weight <= 1:
        return
    decimals = len(re.sub(r"[eE].*", "", re.split("[.,]", cell)[-1])) * bool(re.search("[.,]", cell))
    decimals -= int(exponent[1]) if (exponent := re.search(r"[eE]([-+]?\d+)", cell)) else 0
    is_single = abs(weight - round(weight, _WEIGHT_DECIMALS)) < weight * 1e-7 and reading.grid.delimiter is None
    half_unit = 0.5 * 10.0 ** -(_WEIGHT_DECIMALS if is_single else max(decimals, _WEIGHT_DECIMALS))
    fewest, most = int(np.ceil(1 / (weight + half_unit))), int(1 / max(weight - half_unit, 1e-12) + 1e-6)
    doubt = f"a {reading.header('weight')} of {cell} fits {fewest:,} to {most:,} periods"
    if half_unit / weight > _PERIODS_DOUBT_TOLERATED:
        reading.refuse(f"{doubt}. Give their number with `periods`")
    if most > fewest:
        reading.warn(f"{doubt}, and {round(1 / weight):,} are assumed. Say so with `periods`.")


def _warn_of_deviations(reading: Reading) -> None:
    for place in reading.unread:
        header = reading.grid.headers[place]
        if _DEVIATION.search(headers.words(header)):
            reading.purposes[place] = "a period's loss is taken at its mean"
            if reading.grid.columns[place].text.str.contains("[1-9]").any():
                reading.warn(
                    f"'{header}' is not applied. Each loss is taken at its mean, which understates the tail "
                    "and every high "
                    "layer. Use the model's table of samples (splt) if there is one."
                )
        elif headers.folded(header) in ("maxloss", "exposurevalue"):
            reading.purposes[place] = "describes the loss, and does not change it"


def _by_occurrence(reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
    """Rows of one event that differ in a line of business or the like are one loss. An event may also come twice."""
    keys = _keys(rows, "period", "sample", "event", "month", "day")
    if not rows.select(keys).is_duplicated().any():
        return rows
    layout.name_what_parts_rows(reading, rows, keys, "event")
    timing = [
        at
        for at in reading.unread
        if re.fullmatch(
            r"hour|minute|occ date id|date id|.*\b(?:seq|sequence|occurrence)\b.*",
            headers.words(reading.grid.headers[at]),
        )
    ]
    are_numeric = selection.numeric_columns(reading)
    parts = [
        at
        for at in reading.unread
        if at not in timing and (selection.is_identifier(reading.grid.headers[at]) or not are_numeric[at])
    ]
    rows = rows.with_columns(
        time=layout.fingerprints(reading, timing).gather(rows[AT]),
        part=layout.fingerprints(reading, parts).gather(rows[AT]),
    )
    rows = rows.with_columns(turn=pl.int_range(pl.len()).over(*keys, "time", "part"))
    differing = rows.filter((pl.col("turn") > 0) & (pl.col("loss") != pl.first("loss").over(*keys, "time", "part")))
    reading.warn_at(
        places(differing),
        "the event already has a row in this period, and counts as striking again. If the rows are parts of "
        "one loss, add a column that names the part.",
    )
    kept = [name for name in (AT, "weight") if name in rows]
    return rows.group_by(*keys, "time", "turn", maintain_order=True).agg(
        pl.first(*kept), pl.sum("loss"), pl.len().alias(FILE_ROWS)
    )
