"""The claims to fit: read as a listing is, and brought to one year's money."""

import functools
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError, SettingError
from eventsim.fitting.sizes import Sample
from eventsim.inputs import sources
from eventsim.inputs.python_values import with_frames_as_files
from eventsim.inputs.structuring import structure, worded
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.accounts import Account
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.scenario import MOST_YEARS, NonNegative, Positive
from eventsim.kernel.sources import Column
from eventsim.models.treaty.listed_years import Calendar
from eventsim.models.treaty.recorded_years import ClaimsListing, day_in_year

FEWEST_CLAIMS = 5
_LABEL = "The fit"


@attrs.frozen(kw_only=True)
class _Listing(ClaimsListing):
    limit: str | None = None

    def wanted(self) -> Mapping[str, Column]:
        columns = dict(super().wanted())
        if self.limit is not None:
            columns["limit"] = Column("money", (self.limit,), blanks=True, unlimited=True, adds_up=False)
        for flag in columns.keys() & {"amount", "date", "year", "limit"}:
            columns[flag] = attrs.evolve(columns[flag], if_absent=f"Name it with --{flag}")
        # Amounts in millions would lose too much by being rounded to cents.
        return {name: attrs.evolve(each, unrounded=True) for name, each in columns.items()}


@attrs.frozen(kw_only=True)
class _Request:
    claims: _Listing
    threshold: NonNegative = 0.0
    limit: Positive | None = None
    reported_above: NonNegative | None = None

    @functools.cached_property
    def calendar(self) -> Calendar:
        return Calendar([self.claims], None, False)

    @property
    def listed_years(self) -> range:
        return self.calendar.years

    def dates_of(self, listing: ClaimsListing) -> Ints:
        return self.calendar.dates_of(listing)

    def checked(self) -> "_Request":
        try:
            for key in (key for key in ("event", "sum_insured") if getattr(self.claims, key) is not None):
                raise SettingError(key, "does not apply to a fit, which takes each claim by itself. Leave it out")
            if not 1 <= len(self.listed_years) <= 100 * MOST_YEARS:
                raise SettingError("claims", f"cover {len(self.listed_years):,} years. Check first_year and last_year")
            if self.claims.as_of_year is not None and abs(self.claims.as_of_year - self.listed_years[-1]) > 100:
                raise SettingError("as_of_year", "is over a century from the last year. Correct it")
        except SettingError as error:
            raise EventsimError(f"{_LABEL}: {worded('', error)}") from None
        return self


@attrs.frozen(eq=False)
class Claims:
    """In currency units of the year `as_of`. `year` counts from the first of the `years`.

    listed_from: For each year, the size below which its claims are not listed.
    exposures: For each year, its volume of business over that of the year `as_of`.
    limit: The policy limit, if all have the same.
    """

    sizes: Floats
    year: Ints
    capped: Bools
    years: range
    as_of: int
    listed_from: Floats
    exposures: Floats
    threshold: float
    limit: float | None
    file: Path | None
    account: Account
    warnings: list[str]

    @property
    def floors(self) -> Floats:
        return np.maximum(self.listed_from, self.threshold)

    @functools.cached_property
    def large(self) -> Bools:
        return self.sizes > self.threshold

    @functools.cached_property
    def sample(self) -> Sample:
        return Sample(
            self.sizes[self.large], self.floors[self.year[self.large]], self.capped[self.large], self.threshold
        )

    def counts(self, chosen: Bools) -> Ints:
        return np.bincount(self.year[chosen], minlength=len(self.years))


def read(
    listing: Mapping[str, Any], threshold: float | None, limit: float | str | None, reported_above: float | None
) -> Claims:
    """`listing` has the keys of a class's `claims`. A `limit` is an amount, or the name of a column."""
    by_column = {"limit": limit} if isinstance(limit, str) else {}
    amounts = {"threshold": threshold or 0, "limit": None if by_column else limit, "reported_above": reported_above}
    document = {"claims": {**listing, **by_column}, **amounts}
    request, tables = sources.read_files(
        structure(with_frames_as_files(document), _Request, _LABEL), None, _Request.checked, _LABEL
    )
    table, years = request.claims, request.listed_years
    when = request.dates_of(table)
    kept = table.within(when, years) & (table.rows["amount"] >= (request.reported_above or 0) * CENTS_PER_UNIT)
    paid, year = table.rows["amount"][kept] / CENTS_PER_UNIT, table.years_of(when[kept]) - years.start
    limits: Any = request.limit or np.inf
    if by_column:
        limits = np.where(table.rows["limit"] > 0, table.rows["limit"] / CENTS_PER_UNIT, np.inf)[kept]
    as_of = years[-1] if table.as_of_year is None else table.as_of_year
    ages = as_of - np.array(years, float)
    growth = (1 + table.inflation) ** ages
    # A listing that was cut off in its own day's money lacks, in its early years, claims that would now be large.
    smallest = float(paid[paid > 0].min(initial=np.inf))
    if (reported_from := request.reported_above) is None:
        reported_from = min(smallest, request.threshold) if table.inflation else 0.0
    claims = Claims(
        sizes=np.minimum(paid, limits) * growth[year],
        year=year,
        capped=paid >= limits * (1 - 1e-9),
        years=years,
        as_of=as_of,
        listed_from=reported_from * growth,
        exposures=(1 + table.exposure_trend) ** -ages,
        threshold=request.threshold,
        limit=request.limit,
        file=tables.files.get("claims"),
        account=tables.accounts["claims"],
        warnings=[*tables.accounts["claims"].warnings, *request.calendar.warnings()],
    )
    if claims.floors.min() > claims.threshold and request.reported_above:
        raise EventsimError(
            f"The threshold is below what any year lists. Give a --threshold of at least {claims.floors.min():,.12g}."
        )
    _refuse_too_few(claims, table.origin, float((paid * growth[year]).max(initial=0)))
    claims.warnings.extend(_doubts(claims, paid, limits, smallest))
    claims.warnings.extend(_cut_off(claims, paid[paid > 0], growth.max()) if request.reported_above is None else ())
    gaps = list(_part_years(when[kept], years)) if table.is_dated else []
    claims.warnings.extend(gaps or _immature_year(claims))
    return claims


def _refuse_too_few(claims: Claims, origin: str, largest: float) -> None:
    whole = claims.sizes[claims.large & ~claims.capped]
    if len(whole) < FEWEST_CLAIMS or len(np.unique(whole)) < 3:
        raise EventsimError(
            f"{origin}: has {len(whole):,} uncapped claims above {claims.threshold:,.12g}, and a fit needs at least "
            f"{FEWEST_CLAIMS}, with three different sizes. The largest claim is {largest:,.10g}. Lower --threshold, or "
            "check --limit. Both are in full, after any --scale."
        )


def _doubts(claims: Claims, paid: Floats, limits: Any, smallest: float) -> Iterator[str]:
    if (over := np.count_nonzero(paid > limits * 1.001)) > 0:
        yield f"{over:,} claims are above their limit. They are taken as capped at it."
    if np.all(limits == np.inf) and (alike := np.count_nonzero(paid == paid.max())) >= 3:
        yield f"The {alike:,} largest claims are all {paid.max():,.12g}. If they were capped, say so with --limit."
    if smallest > 100 * claims.threshold > 0:
        yield f"The threshold is far below the smallest claim, {smallest:,.10g}. Give it in full, after any --scale."


def _cut_off(claims: Claims, paid: Floats, most_growth: float) -> Iterator[str]:
    """Signs that smaller claims were not listed. A few stray ones below the edge do not hide it."""
    edge, low, middle, high = np.quantile(paid, [0.02, 0.12, 0.5, 0.9], method="lower")
    if low < 1.2 * edge and high > 2 * middle and claims.floors.max() < edge * most_growth / 1.1:
        remedy = "--threshold" if most_growth == 1 else "--reported-above and --threshold"
        yield f"The claims crowd just above {edge:,.10g}. If smaller ones were not listed, say so with {remedy}."
    elif claims.floors.max() > claims.threshold:
        yield (
            f"The listing has no claim below {paid.min():,.10g}, so after inflation its early years may lack some "
            "above the threshold. The fit allows for that. Confirm the listing's floor with --reported-above."
        )


def _immature_year(claims: Claims) -> Iterator[str]:
    *earlier, last = claims.counts(claims.large) / claims.exposures
    if earlier and last < min(min(earlier), (usual := np.mean(earlier)) / 2, usual - 3 * np.sqrt(usual)):
        yield (
            f"{claims.years[-1]} has far fewer claims than any other year, which lowers the frequency. If some are yet "
            "to be reported, leave it out with --set last_year=YEAR."
        )


def _part_years(dates: Ints, years: range) -> Iterator[str]:
    """A gap at either end that chance would leave less than once in a thousand times."""
    days = (dates // 10_000 - years.start) * DAYS_PER_YEAR + day_in_year(dates // 100 % 100, dates % 100)
    span = len(years) * DAYS_PER_YEAR
    for key, year, gap in (("first_year", years[0], days.min()), ("last_year", years[-1], span - 1 - days.max())):
        if gap >= 45 and len(days) * gap / span > 7:
            yield (
                f"{year} has no claim for {gap / 30:.0f} months at the listing's edge, and is counted as a whole year, "
                f"which lowers the frequency. If it was only partly observed, leave it out with --set {key}=YEAR."
            )
