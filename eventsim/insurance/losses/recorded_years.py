"""Listings of claims, whose rows already belong to years."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance import oed_tables
from eventsim.insurance.grouping import Groups
from eventsim.kernel.batches import Bools, Ints, Labels, stable_order
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.scenario import MOST_PATHS, Bounds, Positive
from eventsim.kernel.sources import NOT_A_KEY, Column, Rows, TableFile
from eventsim.mentions import setting

CalendarYear = Annotated[int, Bounds(at_least=0, at_most=MOST_PATHS)]
Trend = Annotated[float, Bounds(above=-1, at_most=1)]
Factor = Annotated[float, Bounds(at_least=0.01, at_most=1000)]

INDEXES = ("inflation_index", "exposure_index", "premium_history", "rate_index")
BY_YEAR = (*INDEXES, "size_factors", "count_factors")
MOST_ANNIVERSARIES = 40
NOT_VALUED = -1
_COLUMNS = ("date", "year", "event", "claim", "sum_insured", "valued", "reported", "status")


def day_in_year(month: Any, day: Any) -> Ints:
    """Every month counts as 30 days."""
    days: Ints = (month - 1) * 30 + np.minimum(day, 30) - 1
    return days


def spread_over_year(path: Ints) -> Ints:
    """Days for rows without a date, which keep the order of the file."""
    groups, ones = Groups.of(path), np.ones(len(path), np.int64)
    return (groups.running(ones) - 1) * DAYS_PER_YEAR // groups.totals(ones)[groups.ids]


def events_at(rows: Rows, kept: Ints) -> Labels:
    events: Labels = rows["event"][kept] if "event" in rows else Labels(np.zeros(len(kept), np.int32), ("",))
    return events


@attrs.frozen(kw_only=True)
class ClaimsListing(TableFile):
    """Recorded claims. Each year is one path, whether or not it has claims.

    amount: The column of amounts, or a list of columns to add up, such as paid and outstanding.
    date: The column of dates. Give this or `year`.
    year: The column of years.
    event: A column whose equal values mark the claims of one event.
    claim: A column of claims' ids. The rows of one claim are added up, so that reversals net off.
    sum_insured: The column of each risk's sum insured, which a surplus treaty needs.
    first_year: The first year observed. By default, that of the first claim.
    last_year: The last year observed. By default, that of the last claim.
    inflation: The yearly growth of claim sizes.
    exposure_trend: The yearly growth of the number of claims.
    as_of_year: The year to whose level the sizes and numbers of claims are brought. By default, the last year.
    inflation_index: In place of `inflation`: an index of claim costs, by year.
    exposure_index: In place of `exposure_trend`: the volume of business by year, such as vehicles or on-level premium.
    premium_history: In place of `exposure_trend` or `exposure_index`: the premium by year, as it was written.
    rate_index: With `premium_history`: an index of premium rates, by year. By default rates keep pace with inflation.
    valued: With `claim`: the column of valuation dates. A claim's amount is then its latest position, not the sum of
        its rows.
    movements: With `valued`: true if the rows are movements, which are accumulated, rather than positions.
    reported: The column of the dates on which the claims were reported.
    status: A column that says `open` or `closed`. By default a claim is open while an outstanding amount is above 0.
    develop: If true, open claims are developed and unreported claims are added, using `valued` and `reported`. False
        says that the claims are final.
    size_factors: Your own development factors for the size of open claims, by year. They take the place of estimated
        factors.
    count_factors: Your own ratios of the ultimate number of claims to the number reported so far, by year. They take
        the place of estimated ratios.
    """

    amount: str | tuple[str, ...] = "amount"
    date: str | None = None
    year: str | None = None
    event: str | None = None
    first_year: CalendarYear | None = None
    last_year: CalendarYear | None = None
    inflation: Trend = 0.0
    exposure_trend: Trend = 0.0
    as_of_year: CalendarYear | None = None
    claim: str | None = None
    sum_insured: str | None = None
    inflation_index: Mapping[str, Positive] | None = None
    exposure_index: Mapping[str, Positive] | None = None
    premium_history: Mapping[str, Positive] | None = None
    rate_index: Mapping[str, Positive] | None = None
    valued: str | None = None
    movements: bool | None = None
    reported: str | None = None
    status: str | None = None
    develop: bool | None = None
    size_factors: Mapping[str, Factor] | None = None
    count_factors: Mapping[str, Annotated[float, Bounds(at_least=1, at_most=1000)]] | None = None
    for_oed: bool = attrs.field(default=False, metadata={NOT_A_KEY: True})

    layout = "listing"
    derived = (
        *("is_open", "years_reported", "valued_on"),
        *(f"{name}_{back}" for name in ("amount", "is_open") for back in range(1, MOST_ANNIVERSARIES + 1)),
    )
    columns_of_time: ClassVar[tuple[int, ...]] = (1,)
    bears_on_result = (
        r"recover|salvage|subrog|reserve|outstanding|\b(os|ibnr|alae|expenses?|share|signed|deductible|excess|weight|count"
        r"|frequency|rate|fx|probability|sd|std|stdev|deviation)\b"
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        for key in ("amount", *_COLUMNS):
            if getattr(self, key) not in (None, "amount" if key == "amount" else None, self._header(key)):
                raise SettingError(key, "names another column than `columns` does. Keep one")
        if len(self._when) not in self.columns_of_time:
            raise SettingError("", f"needs the name of one column, as either {setting('date')} or {setting('year')}")
        if self.date_order is not None and not any(map(self._header, ("date", "valued", "reported"))):
            raise SettingError("date_order", "applies only with a column of dates. Leave it out")
        if not self._amounts or len({each.casefold() for each in self._amounts}) < len(self._amounts):
            raise SettingError("amount", "must name at least one column, and none twice, which would double it")
        self._check_levels()
        self._check_development()

    def _check_levels(self) -> None:
        for key in BY_YEAR:
            for year in (year for year in getattr(self, key) or () if not (year.isascii() and year.isdecimal())):
                raise SettingError(
                    key, f"has '{year}', which is not a year. Give each value under its year, such as 2024"
                )
        for alike in (("inflation", "inflation_index"), ("exposure_trend", "exposure_index", "premium_history")):
            if len(given := [key for key in alike if getattr(self, key)]) > 1:
                raise SettingError(given[1], f"takes the place of {given[0]}. Keep one")
        if self.rate_index is not None and self.premium_history is None:
            raise SettingError(
                "rate_index", "brings a premium_history to one year's prices. Add that, or leave this key out"
            )

    def _check_development(self) -> None:
        if self._header("valued") and not self._header("claim"):
            raise SettingError("valued", f"needs the column of the claims' ids. Name it with {setting('claim')}")
        if self.movements is not None and not self._header("valued"):
            raise SettingError("movements", f"applies only with {setting('valued')}. Add that, or leave this key out")
        if self.develop and not (self._header("valued") or self._header("reported")):
            raise SettingError(
                "develop",
                f"needs the claims' history. Name its column with {setting('valued')} or {setting('reported')}, or "
                "give size_factors and count_factors instead",
            )
        if self.develop is False and self.is_developed:
            raise SettingError("develop", "says that the claims are final, but they have factors. Keep one")

    @property
    def _amounts(self) -> tuple[str, ...]:
        named = (self.columns or {}).get("amount") or self.amount
        return (named,) if isinstance(named, str) else named

    @property
    def _when(self) -> list[str]:
        return [key for key in ("date", "year") if self._header(key) is not None]

    def _header(self, key: str) -> str | None:
        return (self.columns or {}).get(key) or getattr(self, key)

    def wanted(self) -> Mapping[str, Column]:
        kinds = {
            "date": Column("date", ()),
            "year": Column("whole", (), years=True),
            "event": Column("text", (), blanks=True, names="event", as_labels=True),
            "claim": Column("text", (), blanks=True, names="claim"),
            "sum_insured": Column("money", (), adds_up=False),
            "valued": Column("text", ()),
            "reported": Column("date", ()),
            "status": Column("text", ()),
        }
        amount = Column("money", (), negatives=True, may_be_unknown=True, blanks=len(self._amounts) > 1)
        found = {
            "amount" + f" {at}" * (at > 1): attrs.evolve(
                amount, headers=(each,), key="amount" * (each != "amount") or None
            )
            for at, each in enumerate(self._amounts, 1)
        }
        for key, kind in kinds.items():
            found |= {key: attrs.evolve(kind, headers=(header,), key=key)} if (header := self._header(key)) else {}
        return found | (oed_tables.field_columns() if self.for_oed else {})

    @property
    def is_dated(self) -> bool:
        return self._header("date") is not None

    @property
    def is_brought_up_to_date(self) -> bool:
        return bool(self.inflation or self.inflation_index or self._header("valued") or self.is_developed)

    @property
    def is_developed(self) -> bool:
        return bool(self.develop or self.size_factors or self.count_factors)

    @property
    def repeats_claims(self) -> str | None:
        """The key, if any, that changes a year's number of claims."""
        keys = ("exposure_trend", "exposure_index", "premium_history", "count_factors", "develop")
        return next((key for key in keys if getattr(self, key)), None)

    @property
    def has_sums_insured(self) -> bool:
        return self._header("sum_insured") is not None

    def years_of(self, when: Ints) -> Ints:
        """`when` holds its dates, or else its years."""
        return when // 10_000 if self.is_dated else when

    def within(self, when: Ints, years: range) -> Bools:
        per_year = 10_000 if self.is_dated else 1
        inside: Bools = (when >= years.start * per_year) & (when < years.stop * per_year)
        return inside

    def unused(self, scenario: Any) -> Mapping[str, Bools]:
        years = scenario.listed_years
        return {f"outside {years[0]} to {years[-1]}": ~self.within(scenario.dates_of(self), years)}

    def check(self) -> None:
        if self.first_year is None or self.last_year is None:
            self.refuse_if_empty()
        if "sum_insured" in self.rows:
            self.refuse(self.rows["sum_insured"] == 0, "the sum insured is 0. Correct it")

    def claims(self, when: Ints, years: range, paths: range) -> Rows:
        """`path`, `day`, `amount`, `event`, the risk's columns and `place` among the rows, in date order."""
        kept, dated = np.flatnonzero(self.within(when, years[paths.start : paths.stop])), self.is_dated
        when = when[kept]
        if (order := stable_order(when)) is not None:
            kept, when = kept[order], when[order]
        year = self.years_of(when)
        return {
            "path": year - years.start,
            "day": day_in_year(when // 100 % 100, when % 100) if dated else spread_over_year(year),
            "amount": self.rows["amount"][kept],
            "event": events_at(self.rows, kept),
            "place": kept,
            **{name: self.rows[name][kept] for name in ("sum_insured", *oed_tables.FIELDS) if name in self.rows},
        }


@attrs.frozen(kw_only=True)
class ListingAlone(ClaimsListing):
    """A listing whose years are not those of a run.

    inception: The month and day on which each treaty year begins, as in "04-01".
    """

    inception: str | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.inception is not None and not self.is_dated:
            raise SettingError("inception", f"needs the claims listed with {setting('date')}. Leave it out")
