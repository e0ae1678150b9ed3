"""The risk manager: puts every gain and loss down to one of the six risks, and follows year 1's to ultimate."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import placed, slots_of, summed, year_of_batch
from eventsim.insurance.money import scaled
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Bools, Floats, Ints, Labels, caused_by
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.company import events
from eventsim.models.company.proxy import RISKS
from eventsim.models.company.scenario import CompanyScenario

NAME = "risk_manager"
_OF_CLASSES = RISKS[:4]
_PREMIUM, _CATASTROPHE, _RESERVE, _CREDIT, _MARKET, _OPERATIONAL = range(len(RISKS))


@immutable
class Tally(State):
    """Losses, by risk and then by path. `first_year` and `later` are by class as well, between those two.

    discount_factor: From the end of the latest year to that of year 1, at the rate that then held.
    """

    this_year: Ints
    gross_catastrophes: Ints
    first_year: Ints
    later: Ints
    is_ruined: Bools
    first_rate: Floats
    discount_factor: Floats


@immutable
class Losses:
    """One path, as `state` shows it."""

    this_year: Mapping[str, Money]
    first_year: Mapping[str, Money]


@attrs.frozen(eq=False)
class RiskManager:
    scenario: CompanyScenario
    paths: range

    def at_the_start(self) -> Tally:
        nothing = np.zeros(len(self.paths), np.int64)
        by_class = np.broadcast_to(nothing, (len(_OF_CLASSES), len(self.scenario.classes), len(self.paths)))
        by_risk = np.broadcast_to(nothing, (len(RISKS), len(self.paths)))
        return Tally(
            by_risk, nothing, by_class, by_class, nothing.astype(bool), np.zeros(len(nothing)), np.ones(len(nothing))
        )

    def _by_class(self, table: Ints, batch: Batch, *entries: tuple[Any, Ints]) -> Ints:
        classes = batch["class_name"].positions_in(tuple(self.scenario.classes)).astype(np.int64)
        table, cells = table.copy(), classes * len(self.paths) + slots_of(batch, self.paths)
        for risks, amounts in entries:
            np.add.at(table.reshape(-1), cells + risks * table[0].size, amounts)
        return table

    def _charged(self, tally: Tally, batch: Batch, *entries: tuple[Any, Ints]) -> Tally:
        """Each entry has its risk, or that of each row, and its amounts."""
        this_year, slots = tally.this_year.copy(), slots_of(batch, self.paths)
        for risks, amounts in entries:
            np.add.at(this_year.reshape(-1), slots + risks * len(self.paths), amounts)
        of_classes = [entry for entry in entries if np.max(entry[0]) < len(_OF_CLASSES)]
        if year_of_batch(batch) == 1 and of_classes:
            tally = tally.replace(first_year=self._by_class(tally.first_year, batch, *of_classes))
        return tally.replace(this_year=this_year)

    def note_plan(self, tally: Tally, plan: Batch) -> Tally:
        cost = plan["expenses"] + plan["ceded_premium"] - plan["commission"]
        return self._charged(tally, plan, (_PREMIUM, cost - plan["premium"]))

    def note_cover(self, tally: Tally, bought: Batch) -> Tally:
        return self._charged(tally, bought, (_RESERVE, bought["premium"]))

    def note_adjustments(self, tally: Tally, adjusted: Batch) -> Tally:
        return self._charged(tally, adjusted, (_risks_of(adjusted), adjusted["premium"] - adjusted["commission"]))

    def note_operations(self, tally: Tally, losses: Batch) -> Tally:
        return self._charged(tally, losses, (_OPERATIONAL, losses["amount"]))

    def note_investments(self, tally: Tally, valued: Batch) -> Tally:
        return self._charged(tally, valued, (_MARKET, -valued["cash"] - valued["bonds"] - valued["equities"]))

    def note_provisions(self, tally: Tally, held: Batch) -> Tally:
        year, risks = year_of_batch(held), _risks_of(held)
        gross = held["claims"] + held["revision"] + held["inflation"] + held["shock"]
        loss = gross - held["recoveries"] - held["further_recoveries"] - held["discounting"] + held["margin_change"]
        if held["origin_year"][0] == year:
            catastrophes = summed(held, held["claims"] * (risks == _CATASTROPHE), self.paths)
            tally = tally.replace(gross_catastrophes=tally.gross_catastrophes + catastrophes)
        of_insurance = (risks if held["origin_year"][0] == year else _RESERVE, loss)
        tally = self._charged(tally, held, of_insurance, (_CREDIT, held["bad_debts"]), (_MARKET, held["revaluation"]))
        if year > 1:
            return tally
        # What is really paid later takes the place of what is held for it.
        net = held["discounted_reserve"] - held["discounted_recoverable"] + held["risk_margin"]
        return tally.replace(
            later=self._by_class(tally.later, held, (risks, -net), (_CREDIT, -held["bad_debt_provision"]))
        )

    def note_payments(self, tally: Tally, settled: Batch) -> Tally:
        if year_of_batch(settled) == 1 or settled["origin_year"][0] > 1:
            return tally
        factors = tally.discount_factor[slots_of(settled, self.paths)]
        net, lost = scaled(settled["paid"] - settled["recovered"], factors), scaled(settled["written_off"], factors)
        return tally.replace(later=self._by_class(tally.later, settled, (_risks_of(settled), net), (_CREDIT, lost)))

    def note_markets(self, tally: Tally, closed: Batch) -> Tally:
        if year_of_batch(closed) == 1:
            return tally.replace(first_rate=placed(0.0, closed, "interest", self.paths))
        return tally.replace(discount_factor=tally.discount_factor / (1 + tally.first_rate))

    def close_year(self, tally: Tally, ends: Batch) -> Iterator[Batch]:
        year, classes = year_of_batch(ends), tuple(self.scenario.classes)
        if year <= self.scenario.years:
            rows = np.flatnonzero(~tally.is_ruined)
            losses = dict(zip(RISKS, tally.this_year[:, rows], strict=True))
            yield caused_by(
                ends, rows, events.YearAttributed, **losses, gross_catastrophes=tally.gross_catastrophes[rows]
            )
        if year == self.scenario.last_year:
            names, slots = np.divmod(np.arange(len(classes) * len(ends)), len(ends))
            losses = {risk: tally.first_year[at].ravel() for at, risk in enumerate(_OF_CLASSES)}
            losses |= {f"later_{risk}": tally.later[at].ravel() for at, risk in enumerate(_OF_CLASSES)}
            yield caused_by(ends, slots, events.ClassRunOff, class_name=Labels(names, classes), **losses)

    def open_next_year(self, tally: Tally, _: Batch) -> Tally:
        return tally.replace(this_year=0 * tally.this_year, gross_catastrophes=0 * tally.gross_catastrophes)

    def note_ruin(self, tally: Tally, ruined: Batch) -> Tally:
        return tally.replace(is_ruined=tally.is_ruined | (summed(ruined, ruined["shortfall"], self.paths) > 0))

    def inspect(self, tally: Tally, _: Any) -> Losses:
        first_year = dict(zip(_OF_CLASSES, tally.first_year[:, :, 0].sum(axis=1).tolist(), strict=True))
        return Losses(dict(zip(RISKS, tally.this_year[:, 0].tolist(), strict=True)), first_year)


def _risks_of(batch: Batch) -> Ints:
    return np.asarray(batch["risk"].positions_in(RISKS), np.int64)


def risk_manager_agent(manager: RiskManager) -> Agent:
    return Agent(
        name=NAME,
        initial=manager.at_the_start(),
        emits=(events.YearAttributed, events.ClassRunOff),
        inspect=manager.inspect,
        rules=(
            on(events.PlanWritten, evolve=manager.note_plan),
            on(events.RunOffCoverBought, evolve=manager.note_cover),
            on(events.OperationalLossOccurred, evolve=manager.note_operations),
            on(events.MarketsClosed, evolve=manager.note_markets),
            on(events.InvestmentsValued, evolve=manager.note_investments),
            on(events.TreatyAdjusted, evolve=manager.note_adjustments),
            on(events.ClaimsSettled, evolve=manager.note_payments),
            on(events.ProvisionsSet, evolve=manager.note_provisions),
            on(YearEnd, decide=manager.close_year),
            on(events.YearAttributed, evolve=manager.open_next_year),
            on(events.OwnFundsExhausted, evolve=manager.note_ruin),
        ),
    )
