"""Brokers who shop: several leads quote, price and relationship decide, and each follower is paid its own price."""

from collections.abc import Iterator

from eventsim.models.market.activity import counting
from eventsim.models.market.mechanic import Mechanic, Turn, events_in
from eventsim.models.market.mechanics.lead_follow.broker import broker_agent
from eventsim.models.market.mechanics.lead_follow.quotes import Quote, Stage
from eventsim.models.market.mechanics.shopping import events
from eventsim.models.market.mechanics.shopping.broker import ShoppingAround
from eventsim.models.market.mechanics.shopping.shortlists import yearly_draws
from eventsim.models.market.mechanics.shopping.tables import WithShopping


def name_own_price(quote: Quote) -> None:
    """A follower that names its price is paid somewhere between that and the lead's."""
    if quote.price < quote.lowest:
        quote.lowest = quote.price
    else:
        quote.highest = quote.price


def _contest(chosen: events.LeadChosen) -> Iterator[str]:
    if chosen.quotes > 1:
        yield "shopping"
    if chosen.premium > chosen.lowest_premium:
        yield "loyalty"
    if chosen.introduced:
        yield "introductions"


MECHANIC = Mechanic(
    scenario=WithShopping,
    is_on=lambda scenario: scenario.shopping,
    events=events_in(events),
    chance_events=(events.ShortlistsDrawn,),
    chance=yearly_draws,
    agents=lambda scenario, underwriting: [broker_agent(ShoppingAround, scenario.brokers, underwriting)],
    turn=Turn.BROKERS,
    parts={"monitor": counting({events.LeadChosen: _contest, events.RenewalRefused: lambda _: ["failure_loss"]})},
    quoting=lambda scenario, underwriting: [(Stage.TERMS, name_own_price)],
    changeable=("shopping",),
)
