"""Published statistics: the market's annual figures by line, which insurers price by in the year after."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from eventsim.kernel.agents import EVERY, Agent, Part, on
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market import events
from eventsim.models.market.books import Insurer, Standing
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanic import Mechanic, Turn
from eventsim.models.market.mechanics.exit import InsurerWithdrew
from eventsim.models.market.panels import NO_CLAIM, LastClaim, opens_a_claim
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Outlook, Shaper, Underwriting


@immutable
class StatisticsPublished(MarketEvent):
    """The year's statistics for a line were published, for insurers to use in next year's prices.

    line: The line of business; NULL for the whole market.
    policies: Policies bound.
    claim_count: The number of claims, each counted once however many insurers share it.
    premium: Premium written.
    sum_insured: Sum insured bound.
    claims: Claims incurred.
    burning_cost: Attritional losses to whole layers, over their exposure; NULL without any.
    active_insurers: Insurers still writing.
    capacity: Their capital.
    """

    line: str | None
    policies: int
    claim_count: int
    premium: Money
    sum_insured: Money
    claims: Money
    burning_cost: float | None
    active_insurers: int
    capacity: Money

    about = ("day", "line")


@immutable
class Tally(State):
    policies: int = 0
    claim_count: int = 0
    premium: Money = 0
    sum_insured: Money = 0
    claims: Money = 0
    whole_attritional: Money = 0
    attritional_exposure: Money = 0


@immutable
class Returns(State):
    """`capital` is of the insurers that still write. `last_claim` tells a panel's first claim from the rest."""

    lines: dict[str, Tally]
    capital: Mapping[int, Money]
    last_claim: LastClaim = NO_CLAIM


def count_policy(returns: Returns, policy: events.PolicyBound) -> Returns:
    so_far = returns.lines[policy.line]
    tally = so_far.replace(
        policies=so_far.policies + policy.leads,
        premium=so_far.premium + policy.premium,
        sum_insured=so_far.sum_insured + policy.sum_insured,
        attritional_exposure=so_far.attritional_exposure + policy.attritional_exposure * policy.leads,
    )
    lines = returns.lines.copy()
    lines[policy.line] = tally
    return returns.replace(lines=lines)


def note_capital(returns: Returns, event: Any) -> Returns:
    return returns.replace(capital={**returns.capital, event.insurer_id: event.capital})


def note_closing(returns: Returns, closed: events.InsurerYearClosed) -> Returns:
    return note_capital(returns, closed) if closed.insurer_id in returns.capital else returns


def strike_off(returns: Returns, gone: Any) -> Returns:
    return returns.replace(
        capital={each: capital for each, capital in returns.capital.items() if each != gone.insurer_id}
    )


def publish(returns: Returns, end: YearEnd) -> Iterator[StatisticsPublished]:
    whole = Tally(*map(sum, zip(*map(attrs.astuple, returns.lines.values()), strict=True)))
    for line, tally in (*returns.lines.items(), (None, whole)):
        burning_cost = tally.whole_attritional / tally.attritional_exposure if tally.attritional_exposure else None
        yield StatisticsPublished(
            day=end.day,
            line=line,
            policies=tally.policies,
            claim_count=tally.claim_count,
            premium=tally.premium,
            sum_insured=tally.sum_insured,
            claims=tally.claims,
            burning_cost=burning_cost,
            active_insurers=len(returns.capital),
            capacity=sum(returns.capital.values()),
        )


def open_next_year(returns: Returns, published: StatisticsPublished) -> Returns:
    return returns if published.line is not None else returns.replace(lines=dict.fromkeys(returns.lines, Tally()))


def statistician_agent(hazard: Hazard) -> Agent:
    def count_claim(returns: Returns, claim: events.ClaimNotified) -> Returns:
        first = opens_a_claim(claim, returns.last_claim)
        so_far = returns.lines[claim.line]
        attritional = claim.whole_loss * (first and claim.peril in hazard.attritional_perils)
        tally = so_far.replace(
            claim_count=so_far.claim_count + first,
            claims=so_far.claims + claim.amount,
            whole_attritional=so_far.whole_attritional + attritional,
        )
        last_claim = (claim.policy_id, claim.insurer_id) if first else returns.last_claim
        lines = returns.lines.copy()
        lines[claim.line] = tally
        return returns.replace(lines=lines, last_claim=last_claim)

    return Agent(
        name="statistician",
        initial=Returns(dict.fromkeys(hazard.scenario.lines, Tally()), {}),
        emits=(StatisticsPublished,),
        rules=(
            on(events.InsurerFounded, evolve=note_capital),
            on(events.InsurerEntered, evolve=note_capital),
            on(events.InsurerYearClosed, evolve=note_closing),
            on(events.InsurerInsolvent, evolve=strike_off),
            on(InsurerWithdrew, evolve=strike_off),
            on(events.PolicyBound, evolve=count_policy),
            on(events.ClaimNotified, evolve=count_claim),
            on(YearEnd, decide=publish),
            on(StatisticsPublished, evolve=open_next_year),
        ),
    )


BURNING_COST: Standing[float | None] = Standing("market_burning_cost", None)


def _read(insurer: Insurer, published: StatisticsPublished) -> Insurer:
    return insurer if published.line is not None else BURNING_COST.put(insurer, published.burning_cost)


READING_STATISTICS = Part(rules=(on(StatisticsPublished, to=EVERY, evolve=_read),))


def blending_in_the_market(scenario: PlainScenario, _: Underwriting) -> Shaper:
    half_weight = scenario.pricing.credibility_policies

    def shape(outlook: Outlook, insurer: Insurer) -> None:
        if half_weight is not None and (market := BURNING_COST.of(insurer)) is not None:
            policies = insurer.stance.last_year.policies
            credibility = policies / (policies + half_weight)
            outlook.attritional_elf = credibility * outlook.attritional_elf + (1 - credibility) * market
            outlook.line_elfs = dict.fromkeys(scenario.lines, outlook.attritional_elf)

    return shape


MECHANIC = Mechanic(
    scenario=PlainScenario,
    is_on=lambda scenario: scenario.pricing.statistics,
    summary_events=(StatisticsPublished,),
    agents=lambda scenario, underwriting: [statistician_agent(underwriting.hazard)],
    turn=Turn.AFTER_COORDINATOR,  # so that an entrant hears the figures too
    parts={"insurer": lambda scenario, underwriting: READING_STATISTICS},
    outlook=blending_in_the_market,
)
