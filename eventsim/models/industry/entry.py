"""Entry and selection: a hard market draws in new insurers, which copy, with some change, those that did well."""

from collections.abc import Iterator
from typing import Annotated

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel import portable_math
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Bools, Floats, caused_by
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import Bounds, Fraction, NonNegative, PositiveFraction
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid, quotient
from eventsim.models.industry.owners import return_on_capital
from eventsim.models.industry.register import Register, inherited, keeping_a_register
from eventsim.models.industry.scenario import PlainIndustry
from eventsim.models.industry.world import HIGHEST_LOADING, LOWEST_LOADING, MOST_INSURERS


@attrs.frozen(kw_only=True)
class IndustryEntry:
    """When new insurers enter, and whom they copy. Without this table there are no entrants.

    avt_threshold: No insurer enters unless last year's ratio of actual to technical premium (AvT) was above this.
    avt_range: When AvT is this far above the threshold, every applicant enters.
    applicants: The most insurers that can enter in one year.
    most_insurers: The most insurers that can exist at once, including those in run-off. By default, one and a half
        times the number at the start.
    selection: The probability that an insurer is copied is proportional to exp(this x its record of returns). At 0, all
        are equally likely.
    record_weight: The weight of the latest year's return on capital in an insurer's record of returns.
    variation: The standard deviation of the change that an entrant makes to the profit loading that it copies.
    """

    avt_threshold: NonNegative
    avt_range: NonNegative = 0.2
    applicants: Annotated[int, Bounds(at_least=1, at_most=100)] = 3
    most_insurers: Annotated[int, Bounds(at_least=1, at_most=MOST_INSURERS)] | None = None
    selection: Annotated[float, Bounds(at_least=0, at_most=200)] = 0.0
    record_weight: PositiveFraction = 0.25
    variation: Fraction = 0.0


@attrs.frozen(kw_only=True, slots=False)
class WithEntry(PlainIndustry):
    entry: IndustryEntry | None = None

    @property
    def seats(self) -> int:
        founders = len(self.founders)
        return founders if self.entry is None else self.entry.most_insurers or founders + (founders + 1) // 2

    def check(self) -> None:
        super().check()
        self.refuse_a_switch_by_a_fork("entry")
        if self.seats < len(self.founders):
            raise SettingError("entry.most_insurers", f"must be at least {len(self.founders)}, the number of founders")

    def enters(self, applicants: Batch, avt: Floats) -> Bools:
        """For each row of a batch of `EntrantApplied`. Where nothing was written, last year's `avt` is infinite."""
        assert self.entry is not None
        return np.asarray(avt > self.entry.avt_threshold + self.entry.avt_range * applicants["reluctance"])

    def weights_of_models(self, records: Floats) -> Floats:
        """By seat and path, each insurer's relative chance of being copied."""
        assert self.entry is not None
        return portable_math.exp(self.entry.selection * np.clip(records, -1, 1))

    def entrants_loadings(self, applicants: Batch, copied: Floats) -> Floats:
        assert self.entry is not None
        return np.asarray(copied + self.entry.variation * applicants["variation"])


@immutable
class Prospect(State):
    register: Register
    records: Floats
    avt: Floats


def investors(scenario: WithEntry, terms: IndustryEntry, grid: Grid) -> Agent:
    def note_results(prospect: Prospect, results: Batch) -> Prospect:
        before = prospect.records[grid.at(results, "seat")]
        records = before + terms.record_weight * (return_on_capital(results) - before)
        return prospect.replace(records=grid.put(prospect.records, results, records, "seat"))

    def note_year(prospect: Prospect, closed: Batch) -> Prospect:
        return prospect.replace(avt=quotient(closed["premium"], closed["technical_premium"], otherwise=np.inf))

    def enter(prospect: Prospect, applicants: Batch) -> Iterator[Batch]:
        register, (slots,) = prospect.register, grid.at(applicants)
        # Each takes the first seat that is free.
        is_keen = rules.choices(scenario.enters, applicants, prospect.avt[slots], shape=len(slots))
        turn = np.cumsum(is_keen.reshape(-1, terms.applicants), axis=1).ravel()
        seats = (np.cumsum(~register.is_open, axis=0)[:, slots] < turn).sum(axis=0)
        away = np.flatnonzero(is_keen & (seats == scenario.seats))
        yield caused_by(applicants, away, events.EntrantTurnedAway, applicant_id=applicants["applicant_id"][away])
        rows = np.flatnonzero(is_keen & (seats < scenario.seats))
        entrants, seats, slots = applicants.take(rows), seats[rows], slots[rows]
        # If nobody is left, they copy those that were there.
        can_be_copied = np.where(register.is_writing.any(axis=0), register.is_writing, register.ids > 0)
        weights = rules.amounts(scenario.weights_of_models, prospect.records, shape=can_be_copied.shape) * can_be_copied
        weights = np.cumsum(np.where(weights.any(axis=0), weights, can_be_copied)[:, slots], axis=0)
        copied = (weights < entrants["choice"] * weights[-1]).sum(axis=0), slots
        loadings = rules.amounts(
            scenario.entrants_loadings, entrants, register.profit_loadings(grid)[copied], shape=len(rows), least=-np.inf
        )
        yield caused_by(
            applicants,
            rows,
            events.InsurerLicensed,
            insurer_id=register.ids[seats, slots] + scenario.seats,
            **grid.names["cohort"].labels(register.cohorts[copied]),
            capital=register.of_kinds(grid, "capital")[copied],
            profit_loading=np.clip(loadings, LOWEST_LOADING, HIGHEST_LOADING),
            copied_id=register.ids[copied],
        )

    return Agent(
        name="investors",
        initial=Prospect(Register.empty(grid), grid.zeros("seat", dtype=float), grid.zeros(dtype=float)),
        emits=(events.InsurerLicensed, events.EntrantTurnedAway),
        inspect=lambda prospect, _: {"avt": prospect.avt},
        rules=(
            *keeping_a_register(grid),
            on(events.InsurerLicensed, evolve=lambda old, new: old.replace(records=inherited(grid, old.records, new))),
            on(events.ResultStruck, evolve=note_results),
            on(events.IndustryYearClosed, evolve=note_year),
            on(events.EntrantApplied, decide=enter),
        ),
    )
