"""Files whose rows already belong to years: claims listings and period loss tables."""

import functools
from collections.abc import Mapping
from typing import Annotated

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.event_tables import OasisTable
from eventsim.insurance.grouping import Groups
from eventsim.kernel.batches import Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.scenario import MOST_PATHS, Bounds, Paths
from eventsim.kernel.sources import Column, Rows, TableFile

CalendarYear = Annotated[int, Bounds(at_least=0, at_most=MOST_PATHS)]
Trend = Annotated[float, Bounds(above=-1, at_most=1)]


def _day_in_year(month: Ints, day: Ints) -> Ints:
    """Every month counts as 30 days."""
    days: Ints = (month - 1) * 30 + np.minimum(day, 30) - 1
    return days


def _spread_over_year(path: Ints) -> Ints:
    """Days for rows without a date, which keep the order of the file."""
    groups, ones = Groups.of(path), np.ones(len(path), np.int64)
    return (groups.running(ones) - 1) * DAYS_PER_YEAR // groups.totals(ones)[groups.ids]


@attrs.frozen(kw_only=True)
class ClaimsListing(TableFile):
    """Recorded claims. Each calendar year is one path, whether or not it has claims.

    amount: The column of amounts.
    date: The column of dates. Give this or `year`.
    year: The column of years.
    event: A column whose equal values mark the claims of one event.
    first_year: The first year observed. By default, that of the first claim.
    last_year: The last year observed. By default, that of the last claim.
    inflation: The yearly growth of claim sizes.
    exposure_trend: The yearly growth of the number of claims.
    as_of_year: The year to which both are brought. By default, the last.
    """

    amount: str = "amount"
    date: str | None = None
    year: str | None = None
    event: str | None = None
    first_year: CalendarYear | None = None
    last_year: CalendarYear | None = None
    inflation: Trend = 0.0
    exposure_trend: Trend = 0.0
    as_of_year: CalendarYear | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if (self.date is None) == (self.year is None):
            raise SettingError("", 'needs the name of one column, as either date = "..." or year = "..."')
        if self.date_order is not None and self.date is None:
            raise SettingError("date_order", "applies only with a column of dates. Leave it out")

    def columns(self) -> Mapping[str, Column]:
        when = {"date": Column("date", (self.date,))} if self.date else {"year": Column("whole", (self.year or "",))}
        event = {"event": Column("text", (self.event,), blanks=True)} if self.event else {}
        return {"amount": Column("money", (self.amount,)), **when, **event}

    @property
    def claim_years(self) -> Ints:
        return self.rows["date"] // 10_000 if self.date else self.rows["year"]

    def check(self) -> None:
        if self.first_year is None or self.last_year is None:
            self.refuse_if_empty()

    def claims(self, years: range) -> Rows:
        """`path`, `day`, `amount`, `event` and `age` (years before `as_of_year`), in date order."""
        kept = np.flatnonzero((self.claim_years >= years.start) & (self.claim_years < years.stop))
        kept = kept[np.argsort(self.rows["date" if self.date else "year"][kept], kind="stable")]
        path = self.claim_years[kept] - years.start
        dates = self.rows["date"][kept] if self.date else None
        return {
            "path": path,
            "day": _spread_over_year(path) if dates is None else _day_in_year(dates // 100 % 100, dates % 100),
            "amount": self.rows["amount"][kept],
            "event": self.rows["event"][kept] if self.event else np.full(len(kept), ""),
            "age": (years[-1] if self.as_of_year is None else self.as_of_year) - self.claim_years[kept],
        }


@attrs.frozen(kw_only=True)
class PeriodLosses(OasisTable):
    """An Oasis ORD period loss table, of samples or of moments. Each period and sample is one path.

    samples: How many samples each period has. Those without loss have no row, so the file cannot say.
    periods: How many periods there are. By default, 1 / `PeriodWeight`.
    """

    samples: Paths | None = None
    periods: Paths | None = None

    def columns(self) -> Mapping[str, Column]:
        return {
            **super().columns(),
            "period": Column("whole", ("Period",)),
            "weight": Column("number", ("PeriodWeight",), required=self.periods is None),
            "event": Column("text", ("EventId",), required=False),
            "month": Column("whole", ("Month",), required=False),
            "day": Column("whole", ("Day",), required=False),
            "sample": Column("whole", ("SampleId",), required=False, negatives=True),
            "loss": Column("money", ("Loss", "MeanLoss")),
        }

    @property
    def period_count(self) -> int:
        return self.periods or round(1 / self.rows["weight"][0])

    @property
    def sample_count(self) -> int:
        return self.samples or (int(self.rows["sample"].max()) if "sample" in self.rows else 1)

    def check(self) -> None:
        super().check()
        rows = self.rows
        if "weight" in rows:
            weight = rows["weight"][0]
            self.refuse(rows["weight"] != weight, "the periods have unequal weights, which is not supported")
            # Oasis prints six decimals, which may not be enough to tell the number of periods.
            if self.periods is None and (not 0 < weight <= 1 or abs(weight * self.period_count - 1) > 1e-6):
                raise SettingError(
                    "periods", f"is needed, because a PeriodWeight of {weight:g} does not show how many there are"
                )
            if abs(weight - 1 / self.period_count) > 1e-6:
                raise SettingError("periods", f"disagrees with the PeriodWeight of {weight:g}. Leave it out")
        self.refuse(
            (rows["period"] < 1) | (rows["period"] > self.period_count),
            f"period {{period}} is not from 1 to {self.period_count}. Correct it",
        )
        if "sample" not in rows and self.sample_count > 1:
            raise SettingError("samples", f"does not apply, because {self.origin} has no column SampleId. Leave it out")
        if "sample" in rows:
            if rows["sample"].max() < 1:
                raise SettingError(
                    "", f"({self.origin}) holds statistics but no samples. Use the table of moments (mplt)"
                )
            self.refuse(
                rows["sample"] > self.sample_count, f"sample {{sample}} is above samples = {self.samples}. Raise that"
            )
            self.refuse(rows["sample"] == 0, "samples count from 1. Correct it")
        for name, most in (("month", 12), ("day", 31)):
            if name in rows:
                self.refuse(
                    (rows[name] < 1) | (rows[name] > most), f"{name} {{{name}}} is not from 1 to {most}. Correct it"
                )

    def warnings(self) -> list[str]:
        guessed = self.samples is None and "sample" in self.rows
        assumed = (
            f"{self.origin} is taken to have {self.sample_count} samples, its highest SampleId. Say so with `samples`."
        )
        return super().warnings() + [assumed] * guessed

    @functools.cached_property
    def claims(self) -> Rows:
        """`path`, `day`, `amount` and `event`, in order of path. A negative SampleId is a statistic, not a loss."""
        sample = self.rows.get("sample", np.ones(len(self.rows["row"]), np.int64))
        paths = (self.rows["period"] - 1) * self.sample_count + sample - 1
        kept = np.flatnonzero(self.chosen() & (sample > 0))
        kept = kept[np.argsort(paths[kept], kind="stable")]
        dated = "month" in self.rows and "day" in self.rows
        return {
            "path": paths[kept],
            "day": _day_in_year(self.rows["month"][kept], self.rows["day"][kept])
            if dated
            else _spread_over_year(paths[kept]),
            "amount": self.rows["loss"][kept],
            "event": self.rows["event"][kept] if "event" in self.rows else np.full(len(kept), ""),
        }
