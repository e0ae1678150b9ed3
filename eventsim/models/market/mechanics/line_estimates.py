"""Estimates by line: each insurer's actuary blends its own claims in a line with that line's published statistics."""

from collections.abc import Mapping

import attrs

from eventsim.kernel.agents import EVERY, Agent, Part, on
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market import books, events
from eventsim.models.market.books import Insurer, Standing
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanic import Mechanic, given
from eventsim.models.market.mechanics.statistics import StatisticsPublished
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Outlook


@immutable
class LineEstimateRevised(MarketEvent):
    """An insurer revised its estimate of a line's attritional loss.

    burning_cost: The insurer's own burning cost, on the exposure that it earned this year; NULL if it earned none.
    credibility: The weight of its own burning cost against the market's.
    attritional_elf: The estimate for next year.
    """

    insurer_id: int
    line: str
    burning_cost: float | None
    credibility: float
    attritional_elf: float

    about = ("day", "insurer_id", "line")


@immutable
class LineRecord(State):
    """Losses and exposures are for whole layers."""

    attritional_elf: float
    policies: int = 0
    earned: Money = 0
    unearned: Money = 0
    losses: Money = 0


@immutable
class Actuary(State):
    insurer_id: int
    kind: str
    lines: Mapping[str, LineRecord]


def _recorded(actuary: Actuary, line: str, record: LineRecord) -> Actuary:
    return Actuary(actuary.insurer_id, actuary.kind, {**actuary.lines, line: record})


def expose(actuary: Actuary, policy: events.PolicyBound) -> Actuary:
    so_far, exposure = actuary.lines[policy.line], policy.attritional_exposure
    unearned = books.after_year_end(exposure, policy.day)
    record = so_far.replace(
        policies=so_far.policies + 1, earned=so_far.earned + exposure - unearned, unearned=so_far.unearned + unearned
    )
    return _recorded(actuary, policy.line, record)


def open_next_year(actuary: Actuary, revised: LineEstimateRevised) -> Actuary:
    carried = actuary.lines[revised.line].unearned
    return _recorded(actuary, revised.line, LineRecord(revised.attritional_elf, earned=carried))


@attrs.frozen
class Estimating:
    scenario: PlainScenario
    hazard: Hazard

    def begin(self, founded: events.InsurerFounded) -> Actuary:
        first = LineRecord(self.hazard.first_attritional_elf(self.scenario.insurers[founded.kind]))
        return Actuary(founded.insurer_id, founded.kind, dict.fromkeys(self.scenario.lines, first))

    def suffer(self, actuary: Actuary, claim: events.ClaimNotified) -> Actuary:
        if claim.peril not in self.hazard.attritional_perils:
            return actuary
        so_far = actuary.lines[claim.line]
        return _recorded(actuary, claim.line, so_far.replace(losses=so_far.losses + claim.whole_loss))

    def revise(self, actuary: Actuary, market: StatisticsPublished) -> list[LineEstimateRevised]:
        if market.line is None:
            return []
        record = actuary.lines[market.line]
        own, estimate = record.losses / record.earned if record.earned else None, record.attritional_elf
        policies = 0 if own is None else record.policies
        credibility = policies / (policies + given(self.scenario.pricing.credibility_policies))
        # The first year's statistics set part of a year's claims against a whole year's exposure.
        if market.burning_cost is not None and market.day >= DAYS_PER_YEAR:
            blended = credibility * (own or 0.0) + (1 - credibility) * market.burning_cost
            estimate += self.scenario.insurers[actuary.kind].ewma_credibility * (blended - estimate)
        return [LineEstimateRevised(market.day, actuary.insurer_id, market.line, own, credibility, estimate)]


def actuary_agent(scenario: PlainScenario, hazard: Hazard) -> Agent:
    estimating = Estimating(scenario, hazard)
    return Agent(
        name="actuary",
        key="insurer_id",
        emits=(LineEstimateRevised,),
        rules=(
            on(events.InsurerFounded, start=estimating.begin),
            on(events.InsurerEntered, start=estimating.begin),
            on(events.PolicyBound, evolve=expose),
            on(events.ClaimNotified, evolve=estimating.suffer),
            on(StatisticsPublished, to=EVERY, decide=estimating.revise),
            on(LineEstimateRevised, evolve=open_next_year),
        ),
    )


ESTIMATES: Standing[dict[str, float]] = Standing("line_elfs", {})


def adopt(insurer: Insurer, revised: LineEstimateRevised) -> Insurer:
    return ESTIMATES.put(insurer, {**ESTIMATES.of(insurer), revised.line: revised.attritional_elf})


def price_by_line(outlook: Outlook, insurer: Insurer) -> None:
    outlook.attritional_elf = outlook.view.hazard.first_attritional_elf(outlook.terms)
    outlook.line_elfs = dict.fromkeys(outlook.line_elfs, outlook.attritional_elf) | ESTIMATES.of(insurer)


MECHANIC = Mechanic(
    scenario=PlainScenario,
    is_on=lambda scenario: scenario.pricing.by_line,
    summary_events=(LineEstimateRevised,),
    agents=lambda scenario, underwriting: [actuary_agent(scenario, underwriting.hazard)],
    parts={"insurer": lambda scenario, underwriting: Part(rules=(on(LineEstimateRevised, evolve=adopt),))},
    outlook=lambda scenario, underwriting: price_by_line,
)
