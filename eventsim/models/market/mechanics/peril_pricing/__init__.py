"""Prices that follow the perils: each risk costs what the insurer expects of each peril there."""

import attrs

from eventsim.kernel.events import Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.books import Insurer
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanic import Mechanic, Turn
from eventsim.models.market.mechanics.peril_pricing.accounts import PerilYearClosed, accounts_agent
from eventsim.models.market.mechanics.peril_pricing.doubts import doubts_about_prices
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Outlook, Shaper, Underwriting


@attrs.frozen(kw_only=True, slots=False)
class WithPerilPricing(PlainScenario):
    def check(self) -> None:
        super().check()
        self.need_slips("pricing.from_perils", self.pricing.from_perils or None)

    def warnings(self) -> list[str]:
        return [*super().warnings(), *doubts_about_prices(self)]


@immutable
class AverageAssetRated(MarketEvent):
    """The perils' expected damage a year was worked out for all assets together, as a fraction of their value.

    attritional_elf: The expected damage from attritional perils. A kind of insurer that gives no `attritional_elf`
        starts from this.
    cat_elf: The expected damage from catastrophes. A kind of insurer that gives no `cat_elf` starts from this.
    """

    attritional_elf: float
    cat_elf: float

    phase = Phase.OPENING


def rate_average_asset(scenario: PlainScenario, path: int) -> list[AverageAssetRated]:
    average = Hazard.of(scenario).standard.average
    return [AverageAssetRated(0, average["attritional"], average["catastrophe"])]


def pricing_by_view(_: PlainScenario, underwriting: Underwriting) -> Shaper:
    def shape(outlook: Outlook, _: Insurer) -> None:
        level, seen = underwriting.hazard.cat_level(outlook.cat_elf), outlook.view.cat_cost
        outlook.cat_cost = seen if level == 1 else lambda layer: level * seen(layer)

    return shape


MECHANIC = Mechanic(
    scenario=WithPerilPricing,
    is_on=lambda scenario: scenario.pricing.from_perils,
    chance_events=(AverageAssetRated,),
    summary_events=(AverageAssetRated, PerilYearClosed),
    opening=rate_average_asset,
    agents=lambda scenario, underwriting: [accounts_agent(underwriting.hazard)],
    turn=Turn.BEFORE_INSURERS,  # so that it closes the year on the estimates that the year was priced by
    outlook=pricing_by_view,
)
