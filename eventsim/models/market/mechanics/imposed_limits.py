"""Limits that a plugin, such as a regulator, lays on one insurer in answer to what it sees."""

import math

import attrs

from eventsim.errors import EventsimError
from eventsim.kernel.agents import Part, on
from eventsim.kernel.immutable import immutable
from eventsim.models.market.books import Insurer, Standing
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Outlook, Underwriting

_LIMITS = ("net_line_capacity", "solvency_capital_fraction")


@immutable
class LimitsImposed(MarketEvent):
    """A plugin imposed limits on an insurer, in place of any imposed before.

    The insurer's own limits still apply where they are stricter.

    net_line_capacity: Its largest net line, as a fraction of capital; NULL to keep its own limit.
    solvency_capital_fraction: Its largest net PML in a territory, as a fraction of capital; NULL to keep its own limit.
    uplift: Its capital requirement over its 1-in-200 loss; NULL to keep the scenario's uplift. It needs `[solvency]`.
    """

    insurer_id: int
    net_line_capacity: float | None = None
    solvency_capital_fraction: float | None = None
    uplift: float | None = None


IMPOSED: Standing[LimitsImposed | None] = Standing("imposed_limits", None)


def heeding(scenario: PlainScenario, underwriting: Underwriting) -> Part:
    def accept(insurer: Insurer, imposed: LimitsImposed) -> Insurer:
        for name in (*_LIMITS, "uplift"):
            if (value := getattr(imposed, name)) is not None and not 0 < value < math.inf:
                raise EventsimError(f"LimitsImposed.{name} is {value}. Make it a number above 0, or None for no limit.")
        if imposed.uplift is not None and underwriting.outlook(insurer).requirement is None:
            raise EventsimError("LimitsImposed.uplift needs a capital requirement. Add a table [solvency].")
        return IMPOSED.put(insurer, imposed)

    return Part(rules=(on(LimitsImposed, evolve=accept),))


def tighten(outlook: Outlook, insurer: Insurer) -> None:
    if (imposed := IMPOSED.of(insurer)) is None:
        return
    given = {name: limit for name in _LIMITS if (limit := getattr(imposed, name)) is not None}
    stricter = {name: min(limit, getattr(outlook.terms, name) or limit) for name, limit in given.items()}
    outlook.terms = attrs.evolve(outlook.terms, **stricter)
    outlook.uplift = max(outlook.uplift, imposed.uplift or 0.0)


MECHANIC = Mechanic(
    scenario=PlainScenario,
    summary_events=(LimitsImposed,),
    parts={"insurer": heeding},
    outlook=lambda scenario, underwriting: tighten,
)
