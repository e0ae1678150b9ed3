"""A yearly account of what each peril was priced for, and what it cost."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import attrs

from eventsim.insurance.money import split
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.days import year_of
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import Pile, State, immutable
from eventsim.models.market import events
from eventsim.models.market.books import after_year_end
from eventsim.models.market.events.base import WHOLE, MarketEvent
from eventsim.models.market.hazard import Hazard, View
from eventsim.models.market.panels import NO_CLAIM, LastClaim, opens_a_claim


@immutable
class PerilYearClosed(MarketEvent):
    """A peril's claims for a year were compared with the claims that the insurers had priced for.

    expected: The claims that they priced for, on the days of cover that fell in this year.
    unearned: The claims that they priced for, on the days of this year's policies that fall in the next year.
    actual: Claims incurred.
    claim_count: The number of claims, each counted once however many insurers share it.
    """

    peril: str
    expected: Money
    unearned: Money
    actual: Money
    claim_count: int

    about = ("day", "peril")


@immutable
class Tally(State):
    brought_forward: Money = 0
    actual: Money = 0
    claim_count: int = 0


@immutable
class PerilAccounts(State):
    """`cat_elfs` has only those that experience has moved. `policies` are this year's."""

    perils: dict[str, Tally]
    kinds: Mapping[int, str] = {}
    cat_elfs: Mapping[int, float] = {}
    policies: Pile[events.PolicyBound] = Pile()
    last_claim: LastClaim = NO_CLAIM


def meet(accounts: PerilAccounts, founded: events.InsurerFounded) -> PerilAccounts:
    return accounts.replace(kinds={**accounts.kinds, founded.insurer_id: founded.kind})


def note_estimate(accounts: PerilAccounts, closed: events.InsurerYearClosed) -> PerilAccounts:
    learned = {} if closed.cat_elf is None else {closed.insurer_id: closed.cat_elf}
    return accounts.replace(cat_elfs={**accounts.cat_elfs, **learned})


def count_claim(accounts: PerilAccounts, claim: events.ClaimNotified) -> PerilAccounts:
    first, perils = opens_a_claim(claim, accounts.last_claim), accounts.perils.copy()
    if (so_far := perils.get(claim.peril)) is not None:  # a plugin may name a peril of its own
        perils[claim.peril] = Tally(so_far.brought_forward, so_far.actual + claim.amount, so_far.claim_count + first)
    last_claim = (claim.policy_id, claim.insurer_id) if first else accounts.last_claim
    return accounts.replace(perils=perils, last_claim=last_claim)


def carry_over(accounts: PerilAccounts, closed: PerilYearClosed) -> PerilAccounts:
    return accounts.replace(perils={**accounts.perils, closed.peril: Tally(closed.unearned)}, policies=Pile())


def _dealt_out(total: Money, weights: Mapping[str, float]) -> dict[str, Money]:
    parts = [round(weight * 1_000) for weight in weights.values()]
    return dict(zip(weights, split(total, parts, sum(parts) or 1), strict=True))


@attrs.frozen
class Accounting:
    hazard: Hazard

    def _priced(self, policy: events.PolicyBound, view: View, level: float) -> Iterator[tuple[str, float]]:
        """Its expected loss by peril. The attritional ones share what the catastrophes leave, by their costs."""
        layer = self.hazard.exposure(policy.line, policy.territory, policy.value, policy.attachment, policy.layer_limit)
        catastrophes, attritional = view.costs(layer, "catastrophe"), self.hazard.view({}).costs(layer, "attritional")
        for_catastrophes = level * view.cat_cost(layer) * policy.value * policy.share / WHOLE
        if not attritional or for_catastrophes > policy.expected_loss:
            for_catastrophes = policy.expected_loss
        for costs, amount in ((catastrophes, for_catastrophes), (attritional, policy.expected_loss - for_catastrophes)):
            for name, cost in costs.items():
                yield name, amount * cost / math.fsum(costs.values())

    def _level_of(self, accounts: PerilAccounts, insurer_id: int) -> float:
        scenario = self.hazard.scenario
        own = self.hazard.first_cat_elf(scenario.insurers[accounts.kinds[insurer_id]])
        return self.hazard.cat_level(own if scenario.pricing.anchored_cat else accounts.cat_elfs.get(insurer_id, own))

    def close_year(self, accounts: PerilAccounts, end: YearEnd) -> Iterator[PerilYearClosed]:
        seen = {
            each: (self.hazard.seen_by(kind, each, year_of(end.day)), self._level_of(accounts, each))
            for each, kind in accounts.kinds.items()
        }
        written: defaultdict[str, float] = defaultdict(float)
        later: defaultdict[str, float] = defaultdict(float)
        all_written = all_later = 0
        for policy in accounts.policies.items():
            if expected := policy.expected_loss:
                unearned = after_year_end(expected, policy.day)
                all_written, all_later = all_written + expected, all_later + unearned
                for name, part in self._priced(policy, *seen[policy.insurer_id]):
                    written[name] += part
                    later[name] += part * unearned / expected
        earned = _dealt_out(all_written - all_later, {name: written[name] - later[name] for name in accounts.perils})
        carried = _dealt_out(all_later, {name: later[name] for name in accounts.perils})
        for name, tally in accounts.perils.items():
            expected = tally.brought_forward + earned[name]
            yield PerilYearClosed(end.day, name, expected, carried[name], tally.actual, tally.claim_count)


def accounts_agent(hazard: Hazard) -> Agent:
    return Agent(
        name="peril_accounts",
        initial=PerilAccounts(dict.fromkeys(hazard.scenario.perils, Tally())),
        emits=(PerilYearClosed,),
        inspect=lambda accounts, _: accounts.perils,
        rules=(
            on(events.InsurerFounded, evolve=meet),
            on(events.InsurerEntered, evolve=meet),
            on(events.InsurerYearClosed, evolve=note_estimate),
            on(events.PolicyBound, evolve=lambda its, policy: its.replace(policies=its.policies.plus(policy))),
            on(events.ClaimNotified, evolve=count_claim),
            on(YearEnd, decide=Accounting(hazard).close_year),
            on(PerilYearClosed, evolve=carry_over),
        ),
    )
