"""The experience agent: rates each insured by its attritional losses against those expected."""

from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.events import AssetRegistered, ExperienceRated, InsuredLoss
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanics import ExperienceRating


@immutable
class Record(State):
    insured_id: int = 0
    expected: Money = 0
    actual: Money = 0
    experience: float = 1.0


def experience_agent(rules: ExperienceRating, hazard: Hazard) -> Agent:
    def register(record: Record, asset: AssetRegistered) -> Record:
        expected = round(hazard.expected("attritional", asset.line, asset.territory) * asset.value)
        return record.replace(insured_id=asset.insured_id, expected=record.expected + expected)

    def note(record: Record, loss: InsuredLoss) -> Record:
        return (
            record.replace(actual=record.actual + loss.ground_up_loss)
            if loss.peril in hazard.attritional_perils
            else record
        )

    def rate(record: Record, end: YearEnd) -> list[ExperienceRated]:
        if not record.expected:
            return []
        blended = rules.credibility * record.actual / record.expected + (1 - rules.credibility) * record.experience
        return [ExperienceRated(end.day, record.insured_id, min(max(blended, rules.lowest), rules.highest))]

    return Agent(
        name="experience",
        key="insured_id",
        initial=Record(),
        emits=(ExperienceRated,),
        gauge="actual",
        rules=(
            on(AssetRegistered, evolve=register),
            on(InsuredLoss, evolve=note),
            on(YearEnd, to=EVERY, decide=rate),
            on(ExperienceRated, evolve=lambda record, rated: record.replace(actual=0, experience=rated.experience)),
        ),
    )
