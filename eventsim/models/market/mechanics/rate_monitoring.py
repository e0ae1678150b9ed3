"""Rate monitoring: how prices moved on the layers that were renewed on unchanged terms."""

import attrs

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import Pile, State, immutable
from eventsim.models.market.events import PolicyBound
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.scenario import PlainScenario


@immutable
class RenewalsReported(MarketEvent):
    """The year's layers that were renewed on unchanged terms were compared with their prices of a year before.

    policies: How many there were.
    premium: Their premium.
    expiring_premium: What the same shares of them cost a year before.
    """

    policies: int
    premium: Money
    expiring_premium: Money


@immutable
class Register(State):
    policies: Pile[PolicyBound] = Pile()
    expiring: Pile[PolicyBound] = Pile()


@attrs.define
class Placed:
    premium: Money = 0
    share: int = 0


def _by_terms(policies: Pile[PolicyBound]) -> dict[tuple[int, ...], Placed]:
    found: dict[tuple[int, ...], Placed] = {}
    for each in policies.items():
        placed = found.setdefault((each.asset_id, each.layer, each.value, each.attachment, each.layer_limit), Placed())
        placed.premium += each.premium
        placed.share += each.share
    return found


def report(register: Register, end: YearEnd) -> list[RenewalsReported]:
    expiring = _by_terms(register.expiring)
    pairs = [(now, expiring[terms]) for terms, now in _by_terms(register.policies).items() if terms in expiring]
    return [
        RenewalsReported(
            day=end.day,
            policies=len(pairs),
            premium=sum(now.premium for now, _ in pairs),
            expiring_premium=sum(before.premium * now.share // before.share for now, before in pairs),
        )
    ]


RATE_MONITOR = Agent(
    name="rate_monitor",
    initial=Register(),
    emits=(RenewalsReported,),
    inspect=lambda register, _: {"shares_bound": register.policies.size, "shares_expiring": register.expiring.size},
    rules=(
        on(PolicyBound, evolve=lambda register, policy: Register(register.policies.plus(policy), register.expiring)),
        on(YearEnd, decide=report),
        on(RenewalsReported, evolve=lambda register, _: Register(expiring=register.policies)),
    ),
)

MECHANIC = Mechanic(
    scenario=PlainScenario,
    is_on=lambda scenario: scenario.pricing.rate_monitoring,
    summary_events=(RenewalsReported,),
    agents=lambda scenario, underwriting: [RATE_MONITOR],
)
