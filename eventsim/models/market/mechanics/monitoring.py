"""The monitor agent: counts what mechanics and limits did, and each layer's claims, so that a summary can show them."""

import functools
from collections.abc import Iterator, Mapping

import attrs

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market import events
from eventsim.models.market.activity import counting
from eventsim.models.market.books import after_year_end
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.mechanics.buyers.events import RetentionChosen
from eventsim.models.market.panels import NO_CLAIM, LastClaim, opens_a_claim
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import MOST_LAYERS

LayerKey = tuple[str, int, int]
"""A line, the height of a tower, and a layer."""


@immutable
class ActivityCounted(MarketEvent):
    """The monitor reported how often in a year a mechanic acted, or a limit was reached.

    activity: Its name in the view `activity`.
    times: How often.
    """

    activity: str
    times: int

    about = ("day", "activity")


@immutable
class RetentionCounted(MarketEvent):
    """The monitor reported how often buyers chose a retention in a year.

    retention: The retention, as a fraction of the first layer.
    times: How often.
    """

    retention: float
    times: int

    about = ("day", "retention")


@immutable
class LayerYearClosed(MarketEvent):
    """The monitor reported a year's business and claims in one layer, for all towers with the same number of layers.

    tower: How many layers the towers have.
    policies: Policies bound.
    signings: The number of insurers' shares in those policies.
    placed: The sum of those shares, in basis points.
    sum_insured: Limit bound.
    premium: Premium written.
    expected: The claims that the insurers priced for, on the days of cover that fell in this year.
    actual: Claims incurred.
    claim_count: The number of claims, each counted once however many insurers share it.
    """

    line: str
    tower: int
    layer: int
    policies: int
    signings: int
    placed: int
    sum_insured: Money
    premium: Money
    expected: Money
    actual: Money
    claim_count: int

    about = ("day", "line", "tower", "layer")


@immutable
class LayerTally(State):
    """`later` is the part of the expected claims that falls in next year."""

    policies: int = 0
    signings: int = 0
    placed: int = 0
    sum_insured: Money = 0
    premium: Money = 0
    expected: Money = 0
    actual: Money = 0
    claim_count: int = 0
    later: Money = 0


@immutable
class Monitor(State):
    """Each mechanic adds to `counts` in a part of its own, and may keep `notes` for that."""

    counts: dict[str, int]
    layers: dict[LayerKey, LayerTally]
    last_claim: LastClaim = NO_CLAIM
    notes: Mapping[str, int] = {}
    retentions: Mapping[float, int] = {}


_NOTHING = LayerTally()
_OF_THE_PLAIN_MARKET = counting(
    {events.QuoteRejected: lambda _: ["max_rate_on_line"], events.AssetRevalued: lambda _: ["revaluation"]}
)


def count_retention(monitor: Monitor, chosen: RetentionChosen) -> Monitor:
    so_far = monitor.retentions
    return monitor.replace(retentions={**so_far, chosen.retention: so_far.get(chosen.retention, 0) + 1})


def report(monitor: Monitor, end: YearEnd) -> Iterator[Event]:
    for name, times in sorted(monitor.counts.items()):
        yield ActivityCounted(end.day, name, times)
    for retention, times in sorted(monitor.retentions.items()):
        yield RetentionCounted(end.day, retention, times)
    for key, tally in sorted(monitor.layers.items()):
        yield LayerYearClosed(end.day, *key, *attrs.astuple(tally)[:-1])


def forget_count(monitor: Monitor, counted: ActivityCounted) -> Monitor:
    return monitor.replace(counts={name: times for name, times in monitor.counts.items() if name != counted.activity})


def carry_over(monitor: Monitor, closed: LayerYearClosed) -> Monitor:
    key = (closed.line, closed.tower, closed.layer)
    return monitor.replace(layers={**monitor.layers, key: LayerTally(expected=monitor.layers[key].later)})


@attrs.frozen(slots=False)
class Monitoring:
    scenario: PlainScenario

    @functools.cached_property
    def _towers(self) -> list[int]:
        return [len(self.scenario.layers(holding.value)) for _, holding in self.scenario.holdings]

    def count_policy(self, monitor: Monitor, policy: events.PolicyBound) -> Monitor:
        key, layers = (policy.line, self._towers[policy.asset_id - 1], policy.layer), monitor.layers.copy()
        so_far, later = layers.get(key, _NOTHING), after_year_end(policy.expected_loss, policy.day)
        layers[key] = so_far.replace(
            policies=so_far.policies + policy.leads,
            signings=so_far.signings + 1,
            placed=so_far.placed + policy.share,
            sum_insured=so_far.sum_insured + policy.sum_insured,
            premium=so_far.premium + policy.premium,
            expected=so_far.expected + policy.expected_loss - later,
            later=so_far.later + later,
        )
        return monitor.replace(layers=layers)

    def count_claim(self, monitor: Monitor, claim: events.ClaimNotified) -> Monitor:
        # A policy's number ends in its layer.
        key = (claim.line, self._towers[claim.asset_id - 1], (claim.policy_id - 1) % MOST_LAYERS + 1)
        first = opens_a_claim(claim, monitor.last_claim)
        so_far, layers = monitor.layers[key], monitor.layers.copy()
        layers[key] = so_far.replace(actual=so_far.actual + claim.amount, claim_count=so_far.claim_count + first)
        last_claim = (claim.policy_id, claim.insurer_id) if first else monitor.last_claim
        return monitor.replace(layers=layers, last_claim=last_claim)


def monitor_agent(scenario: PlainScenario) -> Agent:
    monitoring = Monitoring(scenario)
    return Agent(
        name="monitor",
        initial=Monitor({}, {}),
        emits=(ActivityCounted, RetentionCounted, LayerYearClosed),
        inspect=lambda monitor, _: monitor.counts,
        rules=(
            on(events.PolicyBound, evolve=monitoring.count_policy),
            on(events.ClaimNotified, evolve=monitoring.count_claim),
            on(RetentionChosen, evolve=count_retention),
            on(RetentionCounted, evolve=lambda monitor, _: monitor.replace(retentions={})),
            on(YearEnd, decide=report),
            on(ActivityCounted, evolve=forget_count),
            on(LayerYearClosed, evolve=carry_over),
        ),
    )


MECHANIC = Mechanic(
    scenario=PlainScenario,
    is_on=lambda scenario: scenario.monitored,
    summary_events=(ActivityCounted, RetentionCounted, LayerYearClosed),
    agents=lambda scenario, underwriting: [monitor_agent(scenario)],
    parts={"monitor": _OF_THE_PLAIN_MARKET},
)
