"""The balance sheet at the start. Own funds are given, and the investments are what makes it balance."""

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.insurance.contracts.run_off_covers import RunOffCover
from eventsim.insurance.ledger import BalanceSheet
from eventsim.kernel.batches import Floats, Ints
from eventsim.models.company.cash_flows import Conditions, Provisions
from eventsim.models.company.past_years import PastYears
from eventsim.models.company.scenario import CompanyScenario

_LEAST_NET_SHARE = 0.1


def risk_margin_of(scenario: CompanyScenario, payments: Ints, interest: Floats) -> Ints:
    if scenario.risk_margin is None:
        return np.zeros(payments.shape[1:], np.int64)
    return scenario.risk_margin.on(payments, interest, scenario.in_year(1).proxy.reserve_capital_ratio)


@attrs.frozen(eq=False, slots=False)
class Opening:
    """Its arrays are for one path. Its provisions are by class with reserves."""

    scenario: CompanyScenario

    @property
    def interest(self) -> float:
        """Even a fork of year 1 opens at its parent's rate, so that its own is a change."""
        return self.scenario.in_year(0).economy.opening_interest

    def _valued(self, covers: Mapping[str, RunOffCover]) -> Provisions:
        first = self.scenario.in_year(1)
        if not first.run_offs:
            return Provisions(*np.zeros((len(Provisions._fields), 0, 1), np.int64))
        conditions = Conditions(0, (), {}, {}, np.ones((first.last_year, 1)), lambda *_: None)
        flows = PastYears(first.run_offs, covers, range(1)).cash_flows(conditions)
        return Provisions.of(flows, np.full(1, self.interest), functools.partial(risk_margin_of, first))

    @functools.cached_property
    def provisions(self) -> Provisions:
        covers = self.scenario.run_off_covers
        return self._valued({name: each for name, each in covers.items() if each.premium is None})

    @functools.cached_property
    def with_covers_bought(self) -> Provisions:
        return self._valued(self.scenario.run_off_covers)

    @property
    def unearned_provision(self) -> int:
        return sum(each.unearned_provision for each in self.scenario.in_year(1).classes.values())

    @functools.cached_property
    def balance_sheet(self) -> BalanceSheet:
        provisions, own_funds = self.provisions, np.full(1, self.scenario.company.own_funds)
        reserves, margin = provisions.discounted_reserve.sum(axis=0), provisions.risk_margin.sum(axis=0)
        recoverables = provisions.discounted_recoverable.sum(axis=0)
        investments = own_funds + reserves + margin + self.unearned_provision - recoverables
        return BalanceSheet(investments, recoverables, reserves, margin, own_funds)

    @property
    def invested(self) -> int:
        """Through year 1."""
        premiums = sum(each.premium or 0 for each in self.scenario.run_off_covers.values())
        return int(self.balance_sheet.investments[0]) - premiums

    @property
    def loss_on_covers(self) -> int:
        """What those that are bought at the start cost, less what they take off the provisions."""
        before, after = ((each.net + each.risk_margin).sum() for each in (self.provisions, self.with_covers_bought))
        return int(self.balance_sheet.investments[0] - self.invested + after - before)

    @property
    def reserves_at_risk(self) -> float:
        """The net reserves, unless so little is kept that its risk says nothing of what later years' will bring."""
        provisions = self.with_covers_bought
        return max(float(provisions.net.sum()), _LEAST_NET_SHARE * float(provisions.discounted_reserve.sum()), 0)
