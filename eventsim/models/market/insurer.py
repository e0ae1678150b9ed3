"""The insurer agent: pays claims and closes its books. How it writes, and each mechanic, add their own rules."""

import functools
from collections.abc import Iterator

import attrs

from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.days import year_of
from eventsim.kernel.events import Event, YearEnd
from eventsim.models.market import books, events
from eventsim.models.market.books import Incurred, Insurer, Stance
from eventsim.models.market.underwriting import Underwriting

SMALLEST_SHARE = 0.01
"""Of a layer, under lead and follow."""


def set_expiry(_: Insurer, policy: events.PolicyBound) -> list[events.PolicyExpired]:
    return [
        events.PolicyExpired(
            day=policy.expiry_day,
            policy_id=policy.policy_id,
            insured_id=policy.insured_id,
            insurer_id=policy.insurer_id,
            territory=policy.territory,
            aggregate=policy.aggregate,
        )
    ]


def settle(insurer: Insurer, claim: events.ClaimNotified) -> list[events.ClaimSettled]:
    paid = min(claim.amount, insurer.capital)
    return [
        events.ClaimSettled(
            day=claim.day,
            policy_id=claim.policy_id,
            insured_id=claim.insured_id,
            insurer_id=claim.insurer_id,
            peril=claim.peril,
            whole_loss=claim.whole_loss,
            amount=claim.amount,
            paid=paid,
            unpaid=claim.amount - paid,
            capital_left=insurer.capital - paid,
        )
    ]


def fail_if_exhausted(insurer: Insurer, claim: events.ClaimSettled) -> list[events.InsurerInsolvent]:
    if claim.capital_left > 0 or insurer.stopped == "insolvent":
        return []
    return [events.InsurerInsolvent(day=claim.day, insurer_id=claim.insurer_id, reason="capital_exhausted", capital=0)]


def revised(estimate: float, losses: int, exposure: int, credibility: float) -> float:
    return credibility * (losses / exposure) + (1 - credibility) * estimate if exposure else estimate


@attrs.frozen(slots=False)
class Accounting:
    underwriting: Underwriting

    def set_up(self, founded: events.InsurerFounded) -> Insurer:
        scenario = self.underwriting.scenario
        elf = self.underwriting.hazard.first_attritional_elf(scenario.insurers[founded.kind])
        stance = Stance(founded.capital, founded.capital, elf, year=year_of(founded.day + 1))
        return Insurer(
            founded.insurer_id, founded.kind, founded.capital, dict.fromkeys(scenario.territories, 0), stance
        )

    def pay(self, insurer: Insurer, claim: events.ClaimSettled) -> Insurer:
        so_far = insurer.incurred
        attritional = claim.whole_loss if claim.peril in self.underwriting.hazard.attritional_perils else 0
        incurred = Incurred(
            so_far.claims + claim.amount,
            so_far.paid + claim.paid,
            so_far.whole_attritional + attritional,
            so_far.whole_cat + claim.whole_loss - attritional,
        )
        return insurer.replace(capital=insurer.capital - claim.paid, incurred=incurred)

    @functools.cached_property
    def _smallest_risk(self) -> float:
        scenario = self.underwriting.scenario
        limits = (limit for _, holding in scenario.holdings for _, limit in scenario.layers(holding.value))
        return min(limits) * (SMALLEST_SHARE if scenario.subscribed else 1)

    def close_year(self, insurer: Insurer, end: YearEnd) -> Iterator[Event]:
        scenario = self.underwriting.scenario
        terms, written, incurred, stance = (
            scenario.insurers[insurer.kind],
            insurer.written,
            insurer.incurred,
            insurer.stance,
        )
        capacity = terms.net_line_capacity
        if not insurer.stopped and capacity is not None and capacity * insurer.capital < self._smallest_risk:
            yield events.InsurerInsolvent(
                day=end.day, insurer_id=insurer.insurer_id, reason="line_below_smallest_risk", capital=insurer.capital
            )
        yield from self._exposures(insurer, end.day)
        cat_elf = self.underwriting.outlook(insurer).cat_elf
        yield events.InsurerYearClosed(
            day=end.day,
            insurer_id=insurer.insurer_id,
            policies=written.policies,
            led=written.led,
            sum_insured=written.sum_insured,
            actuarial_premium=written.actuarial_premium,
            technical_premium=written.technical_premium,
            premium=written.premium,
            earned_premium=written.premium - written.unearned + stance.last_year.unearned,
            expenses=written.expenses,
            claims=incurred.claims,
            claims_paid=incurred.paid,
            recoveries=insurer.recoveries,
            capital=insurer.capital,
            attritional_elf=revised(
                stance.attritional_elf, incurred.whole_attritional, written.attritional_exposure, terms.ewma_credibility
            ),
            cat_elf=None
            if scenario.pricing.anchored_cat
            else revised(cat_elf, incurred.whole_cat, written.cat_exposure, terms.ewma_credibility),
        )

    def _exposures(self, insurer: Insurer, day: int) -> Iterator[events.ExposureReported]:
        outlook = self.underwriting.outlook(insurer)
        allowed = outlook.terms.solvency_capital_fraction
        limit = None if allowed is None else round(allowed * max(self.underwriting.closing_capital(insurer), 0))
        for territory, aggregate in insurer.aggregates.items():
            damage = outlook.pml_damage[territory]
            pml = round(aggregate * damage)
            yield events.ExposureReported(
                day=day,
                insurer_id=insurer.insurer_id,
                territory=territory,
                aggregate=aggregate,
                pml_damage_fraction=damage,
                pml=pml,
                net_pml=round(outlook.net_of_event(pml)),
                pml_limit=limit,
            )


def insurer_agent(underwriting: Underwriting) -> Agent:
    accounting = Accounting(underwriting)
    return Agent(
        name="insurer",
        key="insurer_id",
        gauge="capital",
        emits=(
            events.PolicyExpired,
            events.ClaimSettled,
            events.InsurerInsolvent,
            events.ExposureReported,
            events.InsurerYearClosed,
        ),
        rules=(
            on(events.InsurerFounded, start=accounting.set_up),
            on(events.InsurerEntered, start=accounting.set_up),
            on(events.PolicyBound, evolve=books.write, decide=set_expiry),
            on(events.PolicyExpired, evolve=books.release),
            on(events.ClaimNotified, decide=settle),
            on(events.ClaimSettled, evolve=accounting.pay, decide=fail_if_exhausted),
            on(events.InsurerInsolvent, evolve=books.stop_on_failure),
            on(YearEnd, to=EVERY, decide=accounting.close_year),
            on(events.InsurerYearClosed, evolve=books.open_next_year),
            on(events.MarketYearClosed, to=EVERY, evolve=books.follow_market),
        ),
    )
