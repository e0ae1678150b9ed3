"""Period loss tables, whose rows already belong to simulated years."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.event_tables import LOSS_HEADERS, OasisTable
from eventsim.insurance.losses.recorded_years import day_in_year, events_at, spread_over_year
from eventsim.kernel.batches import Bools
from eventsim.kernel.scenario import Paths
from eventsim.kernel.sources import Column, Rows
from eventsim.mentions import setting


@attrs.frozen(kw_only=True)
class PeriodLosses(OasisTable):
    """A period loss table, of samples or of moments, or a year-event table. Each period and sample is one path.

    samples: How many samples each period has. A sample without a loss has no row, so the file cannot show this.
    periods: How many periods there are. By default, 1 / `PeriodWeight`.
    many_risks: Whether each loss comes from many risks, as with the class's own `many_risks`.
    """

    samples: Paths | None = None
    periods: Paths | None = None
    many_risks: bool | None = None

    layout = "periods"
    bears_on_result = r"\b(share|weight|rate|probability|factor)\b"

    def unused(self, scenario: Any) -> Mapping[str, Bools]:
        statistics = {"a statistic, with a negative SampleId": self.rows["sample"] < 0} if "sample" in self.rows else {}
        return {**super().unused(scenario), **statistics}

    def wanted(self) -> Mapping[str, Column]:
        return {
            **super().wanted(),
            "period": Column(
                "whole",
                (
                    "Period",
                    "PeriodId",
                    "period_no",
                    "YearId",
                    "Year",
                    "SimulationYear",
                    "Trial",
                    "TrialId",
                    "Iteration",
                ),
            ),
            "weight": Column(
                "number",
                ("PeriodWeight", "Weight"),
                required=self.periods is None,
                if_absent="Periods without a loss have no row, so give their number with `periods`",
            ),
            "event": Column("text", ("EventId", "Event"), required=False, names="event", as_labels=True),
            "month": Column("whole", ("Month", "occ_month"), required=False),
            "day": Column("whole", ("Day", "occ_day", "DayOfYear", "EventDay"), required=False),
            "sample": Column("whole", ("SampleId", "sidx"), required=False, negatives=True),
            "loss": Column("money", ("Loss", "MeanLoss", *LOSS_HEADERS), may_be_unknown=True),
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
                rows["sample"] > self.sample_count,
                "sample {sample} is above ",
                f"{setting('samples', self.samples)}. Raise that",
            )
            self.refuse(rows["sample"] == 0, "samples are numbered from 1. Correct it")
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
            "day": day_in_year(self.rows["month"][kept], self.rows["day"][kept])
            if dated
            else spread_over_year(paths[kept]),
            "amount": self.rows["loss"][kept],
            "event": events_at(self.rows, kept),
        }
