"""Placing each layer in shares: a lead sets the terms, and others follow.

A layer is placed from start to finish on its day of inception, after that day's expiries and before the
next layer is begun. So an offer needs no reservation, and limits hold however many renew at once.
"""

from eventsim.models.market.activity import counting
from eventsim.models.market.mechanic import Mechanic, Turn, events_in
from eventsim.models.market.mechanics.lead_follow import events
from eventsim.models.market.mechanics.lead_follow.broker import Broking, broker_agent
from eventsim.models.market.mechanics.lead_follow.relationships import first_scores
from eventsim.models.market.mechanics.lead_follow.subscribing import own_steps, subscribing
from eventsim.models.market.mechanics.lead_follow.tables import WithBrokers

_DECLINES = {"price": "price_tolerance", "return_on_capital": "minimum_return_on_capital"}
_ACTIVITIES = counting(
    {
        events.LimitReached: lambda reached: [reached.limit_name],
        events.LineDeclined: lambda declined: [_DECLINES.get(declined.reason)],
    }
)

MECHANIC = Mechanic(
    scenario=WithBrokers,
    is_on=lambda scenario: scenario.subscribed,
    events=events_in(events),
    chance_events=(events.RelationshipFormed,),
    opening=first_scores,
    agents=lambda scenario, underwriting: (
        [] if scenario.brokers_shop else [broker_agent(Broking, scenario.brokers, underwriting)]
    ),  # a broker that shops comes with that mechanic
    turn=Turn.BROKERS,
    parts={"insurer": subscribing, "monitor": _ACTIVITIES},
    quoting=own_steps,
    changeable=(
        *(f"brokers.{key}" for key in ("placement_gain", "lead_gain", "decline_loss", "failure_loss")),
        *(f"brokers.{key}" for key in ("decay", "baseline", "entrant_score")),
        *(f"insurers.*.{key}" for key in ("lines", "layers")),
    ),
)
