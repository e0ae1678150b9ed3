"""Experience rating: each insured is priced by its attritional losses against those expected."""

from collections import Counter
from typing import Annotated

import attrs

from eventsim.kernel.agents import EVERY, Agent, Part, on
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import Bounds, PositiveFraction
from eventsim.models.market.activity import counting
from eventsim.models.market.chance import registered_assets
from eventsim.models.market.events import AssetRegistered, AssetRevalued, InsuredLoss
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.insured import Insured
from eventsim.models.market.mechanic import Mechanic, Turn
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Underwriting


@attrs.frozen(kw_only=True)
class ExperienceRating:
    """Prices an insured's attritional losses by its own claims record.

    credibility: The weight of the latest year in the insured's experience factor.
    lowest: The lowest experience factor.
    highest: The highest experience factor.
    """

    credibility: PositiveFraction = 0.1
    lowest: PositiveFraction = 0.7
    highest: Annotated[float, Bounds(at_least=1, at_most=100)] = 2.0


@attrs.frozen(kw_only=True, slots=False)
class WithExperienceRating(PlainScenario):
    experience_rating: ExperienceRating | None = None

    def check(self) -> None:
        super().check()
        self.need_slips("experience_rating", self.experience_rating)

    @property
    def highest_experience(self) -> float:
        return self.experience_rating.highest if self.experience_rating else 1.0


@immutable
class ExperienceRated(MarketEvent):
    """An insured's record moved its experience factor."""

    insured_id: int
    experience: float


@immutable
class Record(State):
    """`too_early` is the part of `expected` that belongs to values which this year had not yet reached."""

    insured_id: int = 0
    expected: Money = 0
    actual: Money = 0
    experience: float = 1.0
    too_early: Money = 0


def _changes_of_hazard(hazard: Hazard) -> dict[int, float]:
    """By insured, its expected losses over the standard ones. Prices follow that already, so its factor must not."""
    now: Counter[int] = Counter()
    before: Counter[int] = Counter()
    for asset in registered_assets(hazard.scenario) if hazard.standard is not hazard else ():
        for totals, each in ((now, hazard), (before, hazard.standard)):
            totals[asset.insured_id] += round(each.expected("attritional", asset.line, asset.territory) * asset.value)
    return {insured_id: now[insured_id] / expected for insured_id, expected in before.items() if expected}


def experience_agent(rules: ExperienceRating, hazard: Hazard) -> Agent:
    standard, changes = hazard.standard, _changes_of_hazard(hazard)

    def register(record: Record, asset: AssetRegistered) -> Record:
        expected = round(standard.expected("attritional", asset.line, asset.territory) * asset.value)
        return record.replace(insured_id=asset.insured_id, expected=record.expected + expected)

    def revalue(record: Record, asset: AssetRevalued) -> Record:
        rate = standard.expected("attritional", asset.line, asset.territory)
        more = round(rate * (asset.value - asset.previous_value))
        too_early = more * (asset.day % DAYS_PER_YEAR) // DAYS_PER_YEAR
        return record.replace(expected=record.expected + more, too_early=record.too_early + too_early)

    def note(record: Record, loss: InsuredLoss) -> Record:
        return (
            record.replace(actual=record.actual + loss.ground_up_loss)
            if loss.peril in hazard.attritional_perils
            else record
        )

    def rate(record: Record, end: YearEnd) -> list[ExperienceRated]:
        if (expected := (record.expected - record.too_early) * changes.get(record.insured_id, 1)) <= 0:
            return []
        blended = rules.credibility * record.actual / expected + (1 - rules.credibility) * record.experience
        return [
            ExperienceRated(
                day=end.day, insured_id=record.insured_id, experience=min(max(blended, rules.lowest), rules.highest)
            )
        ]

    return Agent(
        name="experience",
        key="insured_id",
        initial=Record(),
        emits=(ExperienceRated,),
        gauge="actual",
        rules=(
            on(AssetRegistered, evolve=register),
            on(AssetRevalued, evolve=revalue),
            on(InsuredLoss, evolve=note),
            on(YearEnd, to=EVERY, decide=rate),
            on(
                ExperienceRated,
                evolve=lambda record, rated: record.replace(actual=0, too_early=0, experience=rated.experience),
            ),
        ),
    )


def carry_rating(insured: Insured, rated: ExperienceRated) -> Insured:
    return insured.replace(experience=rated.experience)


def _agents(scenario: WithExperienceRating, underwriting: Underwriting) -> list[Agent]:
    return [experience_agent(scenario.experience_rating, underwriting.hazard)] if scenario.experience_rating else []


# On even without its table, so that the insureds carry the ratings of a plugin's own agent.
MECHANIC = Mechanic(
    scenario=WithExperienceRating,
    events=(ExperienceRated,),
    agents=_agents,
    turn=Turn.AFTER_INSUREDS,
    parts={
        "insured": lambda scenario, underwriting: Part(rules=(on(ExperienceRated, evolve=carry_rating),)),
        "monitor": counting({ExperienceRated: lambda rated: ["experience_rating" if rated.experience != 1 else None]}),
    },
    changeable=("experience_rating",),
)
