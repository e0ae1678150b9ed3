"""Outward reinsurance and retrocession: the reinsurers, the exchange, and the cedent's side."""

from collections.abc import Iterator

from eventsim.kernel.agents import Agent, Part
from eventsim.kernel.days import first_day_of, last_day_of
from eventsim.kernel.events import Event
from eventsim.models.market.activity import counting
from eventsim.models.market.mechanic import Mechanic, Turn, events_in, given
from eventsim.models.market.mechanics.lead_follow.quotes import Stage
from eventsim.models.market.mechanics.reinsurance import events, market_events
from eventsim.models.market.mechanics.reinsurance.ceding import CEDING
from eventsim.models.market.mechanics.reinsurance.choice import Choosing
from eventsim.models.market.mechanics.reinsurance.cover import Netting, count_lower_layers
from eventsim.models.market.mechanics.reinsurance.exchange import exchange_agent
from eventsim.models.market.mechanics.reinsurance.rating import RATING, rate_treaties
from eventsim.models.market.mechanics.reinsurance.reinsurer import reinsurer_agent
from eventsim.models.market.mechanics.reinsurance.tables import WithReinsurance
from eventsim.models.market.underwriting import Underwriting


def _agents(scenario: WithReinsurance, underwriting: Underwriting) -> list[Agent]:
    """Reinsurers offer capacity before the exchange places treaties."""
    return [reinsurer_agent(given(scenario.reinsurance)), exchange_agent(scenario, underwriting.hazard)]


def _treaty_years(scenario: WithReinsurance, path: int) -> Iterator[Event]:
    for year in range(1, scenario.last_year + 1):
        yield events.TreatyYearOpened(first_day_of(year))
        if given(scenario.reinsurance).market:
            yield events.RetrocessionFellDue(first_day_of(year))
        yield events.RetrocessionFellDue(last_day_of(year))


def _cedents_part(scenario: WithReinsurance, underwriting: Underwriting) -> Part:
    market = given(scenario.reinsurance).market
    return Part.joined([CEDING, Choosing(scenario, underwriting, market.insurers_choose).part()]) if market else CEDING


_ACTIVITIES = counting(
    {
        events.RetrocessionPaid: lambda _: ["retrocession"],
        events.CapacityOffered: lambda offer: ["hardening" if offer.price_factor > 1 else None],
        market_events.TreatyDeclined: lambda declined: [f"reinsurer_{declined.reason}"],
        market_events.CoverEroded: lambda _: ["cover_eroded"],
    }
)

MECHANIC = Mechanic(
    scenario=WithReinsurance,
    is_on=lambda scenario: scenario.reinsurance,
    events=(*events_in(events), *events_in(market_events)),
    chance_events=(events.TreatyYearOpened, events.RetrocessionFellDue),
    summary_events=(
        events.ReinsurerFounded,
        events.ReinsurerDefaulted,
        events.ReinsurancePremiumPaid,
        events.ReinsurerYearClosed,
        market_events.ReinsurerReplaced,
        market_events.ProgrammeChosen,
        market_events.TreatyAccounted,
        market_events.ReinsurerTailModelled,
    ),
    chance=_treaty_years,
    agents=_agents,
    turn=Turn.BEFORE_INSURERS,  # recoveries come in before claims are paid
    review=rate_treaties,
    parts={"insurer": _cedents_part, "portfolio": lambda scenario, underwriting: RATING, "monitor": _ACTIVITIES},
    outlook=lambda scenario, underwriting: Netting(scenario).shape,
    quoting=lambda scenario, _: [(Stage.FUNDS, count_lower_layers)] if given(scenario.reinsurance).market else [],
    changeable=(
        *(f"reinsurance.{key}" for key in ("leverage", "panel", "loading", "hardening", "programmes", "retrocession")),
        "reinsurance.market.*",
        "insurers.*.programme",
    ),
)
