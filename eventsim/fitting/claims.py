"""The claims to fit: read as a listing is, and brought to one year's money."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError, SettingError
from eventsim.fitting.request import LABEL, Request
from eventsim.fitting.sizes import Sample
from eventsim.inputs import sources
from eventsim.inputs.python_values import with_frames_as_files
from eventsim.inputs.structuring import structure, worded
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.claim_development import Development
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.accounts import Account
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.mentions import Message, option, where_setting

FEWEST_CLAIMS = 5


@attrs.frozen(eq=False, kw_only=True)
class Claims:
    """One class's, in currency units of the year `as_of`.

    paid, limits: As they were listed, in the money of their day.
    unlisted_below: For each claim, the size below which it would not have been listed.
    is_floor_given: Whether the user said what that is.
    period: Each claim's, from 0: its year, or one for all the `years` where claims have no dates.
    years: Empty if they are not known.
    growth: For each period, what brings its money to `as_of`.
    listed_from: For each period, the size below which none of its claims is listed.
    exposures: For each period, its volume of business over that of the year `as_of`, as far as it is reported.
    exposures_of_the_body: The same for the claims up to the threshold, which may be reported sooner.
    copies: How many rows each claim has, one for each outcome of its development.
    undeveloped: The claims as they are listed, if these are developed.
    """

    paid: Floats
    limits: Floats
    unlisted_below: Floats
    is_floor_given: bool
    dates: Ints | None
    period: Ints
    years: range
    as_of: int | None
    growth: Floats
    listed_from: Floats
    exposures: Floats
    exposures_of_the_body: Floats
    threshold: float
    copies: int = 1
    undeveloped: "Claims | None" = None

    @functools.cached_property
    def sizes(self) -> Floats:
        return np.asarray(np.minimum(self.paid, self.limits) * self.growth[self.period])

    @property
    def capped(self) -> Bools:
        return self.paid >= self.limits * (1 - 1e-9)

    @property
    def limit(self) -> float | None:
        """The policy limit, if all have the same."""
        return float(self.limits[0]) if self.limits.min() == self.limits.max() < np.inf else None

    @property
    def largest_limit(self) -> float | None:
        """None if any claim has no limit."""
        return float(self.limits.max()) if np.isfinite(self.limits).all() else None

    @property
    def floors(self) -> Floats:
        return np.maximum(self.listed_from, self.threshold)

    @property
    def has_one_floor_a_year(self) -> bool:
        return bool((self.unlisted_below == self.listed_from[self.period]).all())

    @functools.cached_property
    def large(self) -> Bools:
        return self.sizes > self.threshold

    @functools.cached_property
    def sample(self) -> Sample:
        floors = np.maximum(self.unlisted_below, self.threshold)
        return Sample(self.sizes[self.large], floors[self.large], self.capped[self.large], self.threshold, self.copies)

    def counts(self, chosen: Bools) -> Floats:
        return np.bincount(self.period[chosen], minlength=len(self.exposures)) / self.copies


@attrs.frozen(eq=False)
class Observed:
    """A listing's claims: by the values of the column that sorts them, or else all under None."""

    groups: Mapping[str | None, Claims]
    file: Path | None
    account: Account
    warnings: list[str]


def read(
    listing: Mapping[str, Any],
    threshold: float | None,
    limit: float | str | None,
    reported_above: float | str | None,
    by: str | None,
) -> Observed:
    """`listing` has the keys of a class's `claims`. A text for `limit` or `reported_above` names a column."""
    columns = {"limit": limit, "floor": reported_above, "group": by}
    amounts = {"threshold": threshold or 0, "limit": limit, "reported_above": reported_above}
    document = {
        "claims": {**listing, **{key: each for key, each in columns.items() if isinstance(each, str)}},
        **{key: each for key, each in amounts.items() if key == "threshold" or not isinstance(each, str)},
    }
    request, tables = sources.read_files(
        structure(with_frames_as_files(document), Request, LABEL), None, Request.checked, LABEL
    )
    table, account = request.claims, tables.accounts["claims"]
    used = ~np.any([np.zeros(len(table.rows["row"]), bool), *table.unused(request).values()], axis=0)
    chosen: dict[str | None, Bools] = {None: used}
    if (labels := table.rows.get("group")) is not None and used.any():
        chosen = {labels.names[code]: used & (labels.codes == code) for code in np.unique(labels.codes[used]).tolist()}
    groups = {name: _claims(request, rows) for name, rows in chosen.items()}
    warnings = [*account.warnings, *(request.calendar.warnings() if table.has_years else ())]
    for name, claims in groups.items() if table.has_years else ():
        own = slice(None) if labels is None or name is None else labels.codes == labels.names.index(name)
        development = Development(table, table.years_of(request.dates_of(table)), claims.years, own)
        above, label = CENTS_PER_UNIT * claims.threshold / claims.growth.max(), f"{name}: " * (name is not None)
        if table.is_developed:
            try:
                development.check(above)
            except SettingError as error:
                raise EventsimError(f"{LABEL}: {label}{worded('', error)}") from None
            groups[name] = _developed(claims, development, used[own], above)
        warnings += [Message(label, each) for each in development.doubts(above)]
    for name, claims in groups.items():
        try:
            _check(claims, table.origin + f", where {by} is '{name}'" * (name is not None))
        except EventsimError as error:
            others = where_setting(str(by), [each for each in groups if each != name])
            without = f" To leave it out, add {others}, with {option('set')}." * (len(groups) > 1)
            raise EventsimError(error.message + without) from None
    return Observed(groups, tables.files.get("claims"), account, warnings)


def _claims(request: Request, chosen: Bools) -> Claims:
    table, years = request.claims, request.listed_years
    rows = {
        name: table.rows[name][chosen] / CENTS_PER_UNIT for name in ("amount", "limit", "floor") if name in table.rows
    }
    paid, when = rows["amount"], request.dates_of(table)[chosen] if table.has_years else None
    as_of = table.as_of_year if table.as_of_year is not None else years[-1] if years else None
    if when is None or as_of is None:
        period, growth, exposures = np.zeros(len(paid), np.int64), np.ones(1), np.array([len(years) or 1.0], float)
    else:
        period = table.years_of(when) - years.start
        growth, exposures = on_level.price_factors(table, years), 1 / on_level.volume_factors(table, years)
    # A listing that was cut off in its own day's money lacks, in its early years, claims that would now be large.
    if (floor := request.reported_above) is None:
        floor = (
            min(float(paid[paid > 0].min(initial=np.inf)), request.threshold)
            if table.inflation or table.inflation_index
            else 0.0
        )
    floors, limits = rows.get("floor", np.full(len(paid), floor)), rows.get("limit", np.zeros(len(paid)))
    return Claims(
        paid=paid,
        limits=np.where(limits > 0, limits, request.limit or np.inf),
        unlisted_below=floors * growth[period],
        is_floor_given="floor" in rows or request.reported_above is not None,
        dates=when if table.is_dated else None,
        period=period,
        years=years,
        as_of=as_of,
        growth=growth,
        listed_from=_lowest_by_period(floors, period, len(growth)) * growth,
        exposures=exposures,
        exposures_of_the_body=exposures,
        threshold=request.threshold,
    )


def _developed(claims: Claims, development: Development, used: Bools, above: float) -> Claims:
    """An outcome below the listing's floor is left out, as a claim of that size would have been."""
    count, copies = (size_factors := development.size_factors[used]).shape
    rows, paid = np.repeat(np.arange(count), copies), (claims.paid[:, None] * size_factors).ravel()
    is_listed = paid * claims.growth[claims.period[rows]] >= claims.unlisted_below[rows]
    own = {name: getattr(claims, name)[rows[is_listed]] for name in ("limits", "unlisted_below", "period")}
    own["exposures"] = claims.exposures * development.reported_shares(above)
    own["exposures_of_the_body"] = claims.exposures * development.reported_shares_up_to(above)
    return attrs.evolve(claims, **own, paid=paid[is_listed], dates=None, copies=copies, undeveloped=claims)


def _lowest_by_period(floors: Floats, period: Ints, count: int) -> Floats:
    """A year without a claim takes that of the last year before it with one, or else of the first."""
    lowest = np.full(count, np.inf if len(floors) else 0.0)
    np.minimum.at(lowest, period, floors)
    known = np.flatnonzero(np.isfinite(lowest))
    return lowest[known[np.maximum(np.searchsorted(known, np.arange(count), side="right") - 1, 0)]]


def _check(claims: Claims, origin: str) -> None:
    if claims.floors.min() > claims.threshold and claims.is_floor_given:
        least = claims.floors.min()
        raise EventsimError(
            f"No year lists claims as small as the threshold, which is {claims.threshold:,.12g}. Give a "
            f"{option('threshold')} of at least {least if least < 100 else np.ceil(least - 1e-6):.12g}."
        )
    whole = claims.sizes[claims.large & ~claims.capped]
    if (count := len(whole) // claims.copies) < FEWEST_CLAIMS or len(np.unique(whole)) < 3:
        largest = (claims.paid * claims.growth[claims.period]).max(initial=0)
        raise EventsimError(
            f"{origin}: has {count:,} uncapped claims above {claims.threshold:,.12g}, and a fit needs at least "
            f"{FEWEST_CLAIMS}, with three different sizes. The largest claim is {largest:,.10g}. Lower "
            f"{option('threshold')}, or check {option('limit')}. Give both as full amounts, after any "
            f"{option('scale')}."
        )
