"""Which treaty year each listed claim falls in. Dates are YYYYMMDD; a treaty year has the number of its first day."""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.grouping import Groups, extremes
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.claim_development import Development
from eventsim.insurance.losses.recorded_years import ClaimsListing, day_in_year
from eventsim.kernel.batches import Ints, Labels
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.mentions import Message, setting

_DAYS_IN_MONTH = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_LONGEST_LULL = DAYS_PER_YEAR // 2
_FIRST_CALENDAR_YEAR, _LAST_CALENDAR_YEAR = 1800, 2200


def month_and_day(inception: str) -> tuple[int, int]:
    month, day = map(int, inception.split("-")) if re.fullmatch(r"[0-9]{2}-[0-9]{2}", inception) else (0, 0)
    if not (1 <= month <= 12 and 1 <= day <= _DAYS_IN_MONTH[month - 1]):
        raise SettingError("inception", f"must be a month and a day, as in \"04-01\", not '{inception}'")
    return month, day


@attrs.frozen(eq=False)
class Calendar:
    listings: Sequence[ClaimsListing]
    inception: str | None
    keeps_events_whole: bool

    @functools.cached_property
    def _dates(self) -> list[Ints]:
        return [_from_inception(each, self.inception) for each in self.listings]

    @functools.cached_property
    def _late(self) -> "_Stragglers":
        return _stragglers(self.listings, self._dates)

    @functools.cached_property
    def _placed(self) -> list[Ints]:
        if not self.keeps_events_whole:
            return self._dates
        return list(map(_brought_back, self.listings, self._dates, self._late.rows))

    def dates_of(self, listing: ClaimsListing) -> Ints:
        return next(when for each, when in zip(self.listings, self._placed, strict=True) if each is listing)

    @functools.cached_property
    def _developments(self) -> list[Development]:
        placed = zip(self.listings, self._placed, strict=True)
        return [Development(listing, listing.years_of(when), self.years) for listing, when in placed]

    def development_of(self, listing: ClaimsListing) -> Development:
        return next(each for each in self._developments if each.listing is listing)

    def check(self, listing: ClaimsListing) -> None:
        on_level.check(listing, self.years)
        if listing.is_developed:
            self.development_of(listing).check()

    def _given(self, key: str) -> set[int]:
        return {getattr(listing, key) for listing in self.listings} - {None}

    @functools.cached_property
    def years(self) -> range:
        """The listings all share them."""
        ends = []
        for key, widest in (("first_year", np.min), ("last_year", np.max)):
            if len(given := self._given(key)) > 1:
                raise SettingError("classes", f"have listings that disagree on {key}. Give them all the same years")
            own = map(ClaimsListing.years_of, self.listings, self._placed)
            ends.append(given.pop() if given else int(widest(np.concatenate(list(own)))))
        return range(ends[0], ends[1] + 1)

    def _against_its_valuation(self, listing: ClaimsListing) -> Iterator[str]:
        if not len(days := listing.rows.get("valued_on", ())):
            return
        # In the days of `valued_on`, a treaty year has ended when the next one's first day is at most a month off.
        month, day = month_and_day(self.inception or "01-01")
        ended, last = (int(days.max()) - 30 * month - day + 31) // DAYS_PER_YEAR - 1, self.years[-1]
        if ended > last and listing.last_year is None:
            yield (
                f"{listing.origin}: its valuations reach to the end of {ended}, and its claims only to {last}. If the "
                "later years were free of claims, count them with last_year. Otherwise set last_year to the last year "
                "with claims."
            )
        if ended < last and not (listing.develop or listing.count_factors):
            yield (
                f"{listing.origin}: it is valued before the end of {last}, which counts as a whole year. Develop it, "
                "or leave it out with last_year."
            )

    def warnings(self) -> list[str]:
        years = self.years
        found = [warning for each in self.listings for warning in _warnings(each, self.dates_of(each), years)]
        found += [warning for each in self.listings for warning in self._against_its_valuation(each)]
        if self.inception not in (None, "01-01") and not (self._given("first_year") and self._given("last_year")):
            found.append(
                f"Treaty years run from {years[0]}-{self.inception}, and the last begins in {years[-1]}. If the first "
                "or the last was only partly observed, it lowers every mean. Choose them with first_year and last_year."
            )
        if not self.keeps_events_whole and (events := self._late.events):
            more = f" and {len(events) - 1:,} more" * (len(events) > 1)
            found.append(
                Message(
                    f"The event '{events[0]}'{more} spans the new treaty year, and is split in two, with a retention "
                    f"in each. {setting('keep_events_whole', True)} puts all of it in the year in which it began."
                )
            )
        return found


def _warnings(listing: ClaimsListing, when: Ints, years: range) -> Iterator[str]:
    if outside := int((~listing.within(when, years)).sum()):
        yield f"{listing.origin}: {outside:,} claims outside {years[0]} to {years[-1]} are left out."
    own, is_confirmed = listing.years_of(when), listing.first_year is not None or listing.last_year is not None
    if not is_confirmed and np.count_nonzero(np.bincount(own[own >= years.start] - years.start)) < len(years) / 2:
        yield (
            f"{listing.origin}: most years from {years[0]} to {years[-1]} have no claim, and count as free of claims. "
            "Check for a mistyped year, or confirm with first_year and last_year."
        )
        return
    for key, side, end, beyond in (
        ("first_year", "before", own.min(initial=years[-1]), own.min(initial=years[-1]) > years[0]),
        ("last_year", "after", own.max(initial=years[0]), own.max(initial=years[0]) < years[-1]),
    ):
        if beyond and getattr(listing, key) is None:
            yield (
                f"{listing.origin}: has no claim {side} {end}, but all listings share the years {years[0]} to "
                f"{years[-1]}, so its other years count as free of claims. Give it a {key}, to confirm those years or "
                "to leave them out."
            )


def _from_inception(listing: ClaimsListing, inception: str | None) -> Ints:
    """Its dates, as if each treaty year began in January; or its years."""
    if "date" not in listing.rows or inception in (None, "01-01"):
        return np.asarray(listing.rows["date" if "date" in listing.rows else "year"])
    dates, (month, day) = listing.rows["date"], month_and_day(inception or "")
    is_early = dates % 10_000 < month * 100 + day
    days = day_in_year(dates // 100 % 100, dates % 100) - day_in_year(np.int64(month), np.int64(day))
    days = np.minimum(days + is_early * DAYS_PER_YEAR, DAYS_PER_YEAR - 1)
    return np.asarray((dates // 10_000 - is_early) * 10_000 + (days // 30 + 1) * 100 + days % 30 + 1)


@attrs.frozen(eq=False)
class _Stragglers:
    """Claims of events that began in the treaty year before: their rows in each listing, and those events."""

    rows: Sequence[Ints]
    events: Sequence[str]


def _stragglers(listings: Sequence[ClaimsListing], dates: Sequence[Ints]) -> _Stragglers:
    """A name that comes back after a long lull is another event, and one that runs on for years is none."""
    names, codes_of = _numbered([each.rows["event"] for each in listings if "event" in each.rows])
    named = [listing.years_of(when) for listing, when in zip(listings, dates, strict=True) if "event" in listing.rows]
    every_code, every_year = (np.concatenate([np.zeros(1, np.int64), *each]) for each in (codes_of, named))
    first, last = extremes(every_code, every_year, len(names))
    spans_years = first < last
    spans_years[0] = False
    parts = []
    for at, (listing, when) in enumerate(zip(listings, dates, strict=True)):
        if "event" in listing.rows:
            codes = codes_of.pop(0)
            own_years, rows = when[codes > 0], np.flatnonzero(spans_years[codes])
            when = when[rows]
            if "date" in listing.rows:
                days = when // 10_000 * DAYS_PER_YEAR + day_in_year(when // 100 % 100, when % 100)
            elif len(when) and own_years.min() >= _FIRST_CALENDAR_YEAR and own_years.max() <= _LAST_CALENDAR_YEAR:
                days = when * DAYS_PER_YEAR
            else:
                continue  # simulated years meet the same events again
            lull = _LONGEST_LULL if "date" in listing.rows else DAYS_PER_YEAR
            parts.append((codes[rows], days, np.full(len(rows), at), rows, np.full(len(rows), lull)))
    if not any(len(part[0]) for part in parts):
        return _Stragglers([np.empty(0, np.int64)] * len(listings), [])
    event, day, owner, row, lulls = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(event * (day.max() + 1) + day)
    event, day, owner, row, lulls = (each[order] for each in (event, day, owner, row, lulls))
    spells = Groups.of_runs(np.cumsum((np.diff(event, prepend=0) != 0) | (np.diff(day, prepend=0) > lulls)))
    year = day // DAYS_PER_YEAR
    first, last = year[spells.first_rows][spells.ids], np.maximum.reduceat(year, spells.first_rows)[spells.ids]
    late = (year > first) & (last == first + 1)
    return _Stragglers(
        [row[late & (owner == at)] for at in range(len(listings))], [names[code] for code in np.unique(event[late])]
    )


def _numbered(events: Sequence[Labels]) -> tuple[Sequence[str], list[Ints]]:
    """The names in all of them, with the blank one first, and each one's codes among those."""
    if len(events) == 1:  # which needs no look at each name
        (own,) = events
        is_named = own.codes != (own.names.index("") if "" in own.names else -1)
        return ("", *own.names), [(own.codes.astype(np.int64) + 1) * is_named]
    numbers = {
        name: at for at, name in enumerate(dict.fromkeys(itertools.chain([""], *(each.names for each in events))))
    }
    return list(numbers), [each.looked_up(numbers).astype(np.int64) for each in events]


def _brought_back(listing: ClaimsListing, when: Ints, rows: Ints) -> Ints:
    """With those rows at the very end of the year before."""
    when = when.copy()
    if "date" in listing.rows:
        days = day_in_year(when[rows] // 100 % 100, when[rows] % 100)
        when[rows] = (when[rows] // 10_000 - 1) * 10_000 + 1232 + np.minimum(days, 67)  # which keeps their order
    else:
        when[rows] -= 1
    return when
