"""What is asked of a fit: a listing, with the further columns that only a fit reads, and its bounds."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs

from eventsim.errors import EventsimError, SettingError
from eventsim.inputs.structuring import worded
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.listed_years import Calendar
from eventsim.insurance.losses.recorded_years import BY_YEAR, ClaimsListing, ListingAlone
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.batches import Bools, Ints
from eventsim.kernel.scenario import MOST_YEARS, NonNegative, Positive
from eventsim.kernel.sources import Column
from eventsim.mentions import option

LABEL = "The fit"
_FLAGS = {
    "amount": "amount",
    "date": "date",
    "year": "year",
    "limit": "limit",
    "floor": "reported-above",
    "group": "by",
}


@attrs.frozen(kw_only=True)
class Listing(ListingAlone):
    limit: str | None = None
    floor: str | None = None
    group: str | None = None

    layout = "listing to fit"
    columns_of_time = (0, 1)

    @property
    def has_years(self) -> bool:
        return bool(self._when)

    def wanted(self) -> Mapping[str, Column]:
        columns = dict(super().wanted())
        for name, column in {
            "limit": Column("money", (), blanks=True, unlimited=True, adds_up=False),
            "floor": Column("money", (), adds_up=False),
            "group": Column("text", (), as_labels=True),
        }.items():
            columns |= {name: attrs.evolve(column, headers=(header,))} if (header := getattr(self, name)) else {}
        for name in columns:
            if flag := _FLAGS.get(name.partition(" ")[0]):
                columns[name] = attrs.evolve(columns[name], if_absent=f"Name it with {option(flag)}")
        # Amounts in millions would lose too much by being rounded to cents.
        return {name: attrs.evolve(each, unrounded=True) for name, each in columns.items()}

    def unused(self, scenario: Any) -> Mapping[str, Bools]:
        found = dict(super().unused(scenario)) if self.has_years else {}
        if ("floor" in self.rows or scenario.reported_above) and not self.is_developed:  # or it may yet pass that
            floors = self.rows.get("floor", CENTS_PER_UNIT * (scenario.reported_above or 0))
            found["below what is reported"] = self.rows["amount"] < floors
        return found


@attrs.frozen(kw_only=True)
class Request:
    claims: Listing
    threshold: NonNegative = 0.0
    limit: Positive | None = None
    reported_above: NonNegative | None = None

    @functools.cached_property
    def calendar(self) -> Calendar:
        return Calendar([self.claims], self.claims.inception, False)

    @property
    def listed_years(self) -> range:
        """Empty if they are not known."""
        if self.claims.has_years:
            return self.calendar.years
        first, last = self.claims.first_year, self.claims.last_year
        return range(0) if first is None or last is None else range(first, last + 1)

    def dates_of(self, listing: ClaimsListing) -> Ints:
        return self.calendar.dates_of(listing)

    def checked(self) -> "Request":
        try:
            self._check()
        except SettingError as error:
            raise EventsimError(f"{LABEL}: {worded('', error)}") from None
        return self

    def _check(self) -> None:
        claims, years = self.claims, self.listed_years
        for key in (key for key in ("event", "sum_insured") if getattr(claims, key) is not None):
            raise SettingError(key, "does not apply to a fit, which takes each claim by itself. Leave it out")
        if not claims.has_years:
            for key in (
                key
                for key in ("inflation", "exposure_trend", "as_of_year", "develop", *BY_YEAR)
                if getattr(claims, key)
            ):
                raise SettingError(
                    key,
                    f"needs to know when each claim was. Name that column with {option('date')} or {option('year')}",
                )
            if claims.first_year is None and claims.last_year is None:
                return
        if not 1 <= len(years) <= 100 * MOST_YEARS:
            raise SettingError("claims", f"cover {len(years):,} years. Check first_year and last_year")
        if claims.as_of_year is not None and abs(claims.as_of_year - years[-1]) > 100:
            raise SettingError("as_of_year", "is over a century from the last year. Correct it")
        on_level.check(claims, years)
