"""The insurer agent: quotes and binds within its limits, pays claims, and closes its books."""

from collections.abc import Iterator, Mapping
from operator import attrgetter

import attrs

from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.models.market import books, pml
from eventsim.models.market.books import Insurer
from eventsim.models.market.events import (
    BindingDeclined,
    ClaimNotified,
    ClaimSettled,
    ExposureReported,
    InsurerEntered,
    InsurerFounded,
    InsurerInsolvent,
    InsurerYearClosed,
    LeadQuoteDeclined,
    LeadQuoteIssued,
    LeadQuoteRequested,
    MarketYearClosed,
    PolicyBound,
    PolicyExpired,
    QuoteAccepted,
)
from eventsim.models.market.scenario import InsurerKind, MarketScenario


@attrs.frozen
class Underwriting:
    """The insurers' decisions, under the scenario's terms."""

    kinds: Mapping[str, InsurerKind]
    pml_damage: Mapping[str, float]
    attritional_perils: frozenset[str]
    smallest_risk: Money

    def set_up(self, event: InsurerFounded) -> Insurer:
        estimate = self.kinds[event.kind].attritional_elf
        return Insurer(event.insurer_id, event.kind, event.capital, estimate, dict.fromkeys(self.pml_damage, 0))

    def refusal(self, insurer: Insurer, territory: str, line: Money, renewal: bool) -> str | None:
        """Why it cannot take this line now, if it cannot."""
        if insurer.insolvent:
            return "insolvent"
        terms = self.kinds[insurer.kind]
        if terms.net_line_capacity is not None and line > terms.net_line_capacity * insurer.capital:
            return "line_limit"
        if terms.solvency_capital_fraction is not None:
            aggregate = insurer.aggregates[territory] + (0 if renewal else line)
            damage = terms.pml_damage_fraction or self.pml_damage[territory]
            if aggregate * damage > terms.solvency_capital_fraction * insurer.capital:
                return "cat_aggregate_limit"
        return None

    def quote(self, insurer: Insurer, request: LeadQuoteRequested) -> list[Event]:
        if reason := self.refusal(insurer, request.territory, request.sum_insured, request.renewal):
            return [LeadQuoteDeclined(request.day, request.submission_id, request.insurer_id, reason)]
        terms = self.kinds[insurer.kind]
        actuarial = round((insurer.attritional_elf + terms.cat_elf) * request.sum_insured / terms.target_loss_ratio)
        technical = round(actuarial * (1 + terms.profit_loading))
        actual = round(technical * insurer.avt_factor)
        return [LeadQuoteIssued(request.day, request.submission_id, request.insurer_id, actuarial, technical, actual)]

    def bind(self, insurer: Insurer, quote: QuoteAccepted) -> list[Event]:
        """Claims and other policies may have used up its room since it quoted, so it looks again."""
        day, policy_id = quote.inception_day, quote.submission_id
        if reason := self.refusal(insurer, quote.territory, quote.sum_insured, renewal=False):
            return [BindingDeclined(day, quote.submission_id, quote.insurer_id, reason)]
        expiry_day = day + DAYS_PER_YEAR
        return [
            PolicyBound(
                day,
                policy_id,
                quote.submission_id,
                quote.insured_id,
                quote.insurer_id,
                quote.territory,
                quote.sum_insured,
                expiry_day,
                quote.actuarial_premium,
                quote.technical_premium,
                quote.premium,
                round(quote.premium * self.kinds[insurer.kind].expense_ratio),
            )
        ]

    def pay(self, insurer: Insurer, claim: ClaimSettled) -> Insurer:
        return books.pay(insurer, claim, claim.peril in self.attritional_perils)

    def close_year(self, insurer: Insurer, end: YearEnd) -> Iterator[Event]:
        terms, written = self.kinds[insurer.kind], insurer.written
        capacity, allowed = terms.net_line_capacity, terms.solvency_capital_fraction
        if not insurer.insolvent and capacity is not None and capacity * insurer.capital < self.smallest_risk:
            yield InsurerInsolvent(end.day, insurer.insurer_id, "line_below_smallest_risk", insurer.capital)
        for territory, aggregate in insurer.aggregates.items():
            damage = terms.pml_damage_fraction or self.pml_damage[territory]
            yield ExposureReported(
                day=end.day,
                insurer_id=insurer.insurer_id,
                territory=territory,
                aggregate=aggregate,
                pml_damage_fraction=damage,
                pml=round(aggregate * damage),
                pml_limit=None if allowed is None else round(allowed * insurer.capital),
            )
        yield InsurerYearClosed(
            day=end.day,
            insurer_id=insurer.insurer_id,
            **attrs.asdict(written),
            claims=insurer.claims,
            claims_paid=insurer.claims_paid,
            capital=insurer.capital,
            attritional_elf=revised_elf(insurer, terms.ewma_credibility),
        )


def revised_elf(insurer: Insurer, credibility: float) -> float:
    if insurer.written.sum_insured == 0:
        return insurer.attritional_elf
    burning_cost = insurer.attritional_claims / insurer.written.sum_insured
    return credibility * burning_cost + (1 - credibility) * insurer.attritional_elf


def set_expiry(_: Insurer, policy: PolicyBound) -> list[PolicyExpired]:
    return [
        PolicyExpired(
            policy.expiry_day,
            policy.policy_id,
            policy.insured_id,
            policy.insurer_id,
            policy.territory,
            policy.sum_insured,
        )
    ]


def settle(insurer: Insurer, claim: ClaimNotified) -> list[ClaimSettled]:
    paid = min(claim.amount, insurer.capital)
    return [
        ClaimSettled(
            claim.day,
            claim.policy_id,
            claim.insured_id,
            claim.insurer_id,
            claim.peril,
            claim.amount,
            paid,
            claim.amount - paid,
            insurer.capital - paid,
        )
    ]


def fail_if_exhausted(insurer: Insurer, claim: ClaimSettled) -> list[InsurerInsolvent]:
    if claim.capital_left > 0 or insurer.insolvent:
        return []
    return [InsurerInsolvent(claim.day, claim.insurer_id, "capital_exhausted", 0)]


def insurer_agent(scenario: MarketScenario) -> Agent:
    underwriting = Underwriting(
        kinds=scenario.insurers,
        pml_damage={territory: pml.damage_at(scenario, territory) for territory in scenario.territories},
        attritional_perils=frozenset(name for name, p in scenario.perils.items() if p.kind == "attritional"),
        smallest_risk=min(group.sum_insured for group in scenario.insureds.values() if group.count),
    )
    return Agent(
        name="insurer",
        key="insurer_id",
        emits=(
            LeadQuoteIssued,
            LeadQuoteDeclined,
            PolicyBound,
            BindingDeclined,
            PolicyExpired,
            ClaimSettled,
            InsurerInsolvent,
            ExposureReported,
            InsurerYearClosed,
        ),
        gauge="capital",
        rules=(
            on(InsurerFounded, start=underwriting.set_up),
            on(InsurerEntered, start=underwriting.set_up),
            on(LeadQuoteRequested, decide=underwriting.quote),
            on(QuoteAccepted, decide=underwriting.bind, due=attrgetter("inception_day")),
            on(PolicyBound, evolve=books.write, decide=set_expiry),
            on(PolicyExpired, evolve=books.release),
            on(ClaimNotified, decide=settle),
            on(ClaimSettled, evolve=underwriting.pay, decide=fail_if_exhausted),
            on(InsurerInsolvent, evolve=books.stop_writing),
            on(YearEnd, to=EVERY, decide=underwriting.close_year),
            on(InsurerYearClosed, evolve=books.open_next_year),
            on(MarketYearClosed, to=EVERY, evolve=books.follow_market),
        ),
    )
