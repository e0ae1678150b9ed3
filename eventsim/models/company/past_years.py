"""The opening reserves: how they are paid, and what the covers on their run-off recover."""

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.insurance.by_path import slots_of, year_of_batch
from eventsim.insurance.contracts.run_off_covers import RunOffCover
from eventsim.insurance.development.yearly_run_offs import YearlyRunOff
from eventsim.insurance.money import scaled
from eventsim.insurance.payments import side_by_side
from eventsim.kernel.batches import Batch, Ints
from eventsim.models.company.cash_flows import CashFlows, Conditions, multiples_paid


@attrs.frozen(eq=False, slots=False)
class PastYears:
    """A kind of claim is a class. `events` are their developments so far."""

    run_offs: Mapping[str, YearlyRunOff]
    covers: Mapping[str, RunOffCover]
    paths: range
    events: tuple[Batch, ...] = ()

    year = 0

    @functools.cached_property
    def last_year(self) -> int:
        return max(len(each.expected_payments) for each in self.run_offs.values())

    @property
    def classes(self) -> list[str]:
        return list(self.run_offs)

    @property
    def risks(self) -> list[str]:
        return ["reserve"] * len(self.run_offs)

    def developed(self, column: str, year: int) -> Ints:
        """By class and path, before inflation and shocks."""
        found = np.zeros((len(self.run_offs), len(self.paths)), np.int64)
        for batch in (each for each in self.events if year_of_batch(each) == year):
            found[batch["class_name"].positions_in(self.classes), slots_of(batch, self.paths)] = batch[column]
        return found

    def cash_flows(self, conditions: Conditions) -> CashFlows:
        year, prices = conditions.year, conditions.prices(0, self.classes)[: self.last_year]
        payments = [scaled(self.developed("paid", each + 1), prices[each]) for each in range(year)]
        nothing = np.zeros((len(self.run_offs), len(self.paths)), np.int64)
        before, by_now = sum(payments[:-1], nothing), sum(payments, nothing)
        opening = np.array([each.reserve for each in self.run_offs.values()])[:, None]
        patterns = side_by_side([each.paid_to_date_after(year) for each in self.run_offs.values()], len(prices) - year)
        later = scaled(self.developed("reserve", year) if year else opening, multiples_paid(patterns, prices[year:]))
        gross = np.array([before, by_now, *(by_now + later)])
        ceded, lost = np.zeros((2, *gross.shape), np.int64)
        for cover in self.covers.values():
            own = np.flatnonzero([cover.covers(name) for name in self.run_offs])
            recovered = np.array([cover.recovered(paid[own]) for paid in gross])
            ceded[:, own] += recovered
            if (share := conditions.unpaid(cover.reinsurers, 0)) is not None:
                lost[:, own] += scaled(recovered, share)
        return CashFlows(*(np.diff(each, axis=0) for each in (gross, ceded, lost)))
