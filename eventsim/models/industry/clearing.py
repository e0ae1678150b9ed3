"""The market: in each segment, the one rate at which what insurers will write meets what buyers want."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.insurance.markets import FOLLOWING_PRICES
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid, added, crossing, quotient
from eventsim.models.industry.scenario import PlainIndustry

_LEAST_RATE = 1e-12
_FINER_BISECTIONS = 11


@attrs.frozen(kw_only=True, slots=False)
class WithClearing(PlainIndustry):
    def of_lines(self, key: str) -> Floats:
        """By segment, and for any path."""
        return np.array([[getattr(self.lines[line], key)] for line, _ in self.segments])

    def share_demanded(self, rate_over_usual: Floats) -> Floats:
        """By segment and path. It must not rise with the rate."""
        return np.clip(1 - self.of_lines("elasticity") * (rate_over_usual - 1), 0, 1)

    def share_supplied(self, rate_over_asked: Floats) -> Floats:
        """By seat, segment and path: the share of its capacity that each writes. It must not fall with the rate."""
        steepness = 0.5 / self.pricing.flexibility
        return np.clip(rate_over_asked * steepness + (0.5 - steepness), 0, 1)


@immutable
class Offers(State):
    """By seat, segment and path. `prices` is the index of the prices of claims."""

    ids: Ints
    capacity: Ints
    asked: Floats
    technical: Floats
    planned: Floats
    expense_ratios: Floats
    prices: Floats


def market(scenario: WithClearing, grid: Grid) -> Agent:
    catastrophes, elasticities = scenario.yearly_damage("catastrophe"), scenario.of_lines("elasticity")
    # How many times the range that is searched holds the stretch over which supply rises, or demand falls.
    slopes = np.maximum(1 / (scenario.of_lines("usual_loss_ratio") * scenario.pricing.flexibility), elasticities)
    bisections = _FINER_BISECTIONS + math.ceil(((1 + 1 / elasticities) * slopes).max()).bit_length()

    def clear(offers: Offers, invited: Batch) -> Iterator[Batch]:
        costs = scenario.attritional_damage * offers.prices + catastrophes
        usual, capacity = costs / scenario.of_lines("usual_loss_ratio"), offers.capacity.astype(float)
        over_asked = 1 / np.maximum(offers.asked, _LEAST_RATE)

        def excess(rates: Floats) -> Floats:
            supply = added(capacity * scenario.share_supplied(rates * over_asked))
            return grid.pooled(supply - scenario.exposure * scenario.share_demanded(rates / usual))

        rules.amounts(scenario.share_supplied, usual * over_asked, shape=capacity.shape, most=1)
        rules.amounts(scenario.share_demanded, np.ones(usual.shape), shape=usual.shape, most=1)
        # Where nobody offers anything, the rate rises until nobody wants anything.
        rates = crossing(excess, grid.pooled(usual * (1 + 1 / elasticities)), bisections)
        demanded = rules.amounts(scenario.share_demanded, rates / usual, shape=usual.shape, most=1)
        yield grid.events(
            events.SegmentCleared,
            invited,
            np.ones(rates.shape, bool),
            "segment",
            rate=rates,
            standard_cost=costs,
            wanted=whole_cents(scenario.exposure),
            demand=whole_cents(scenario.exposure * demanded),
            capacity=whole_cents(added(capacity)),
        )

    def share_out(offers: Offers, cleared: Batch) -> Iterator[Batch]:
        rates, demand = (
            grid.put(grid.zeros("segment", dtype=float), cleared, cleared[name], "segment")
            for name in ("rate", "demand")
        )
        over_asked = rates / np.maximum(offers.asked, _LEAST_RATE)
        willing = offers.capacity * rules.amounts(scenario.share_supplied, over_asked, shape=over_asked.shape, most=1)
        # Under one price, demand is for the whole line, and a territory takes what is offered up to its exposure.
        offered = added(willing)
        taken = np.minimum(quotient(grid.pooled(demand), grid.pooled(offered)), quotient(scenario.exposure, offered))
        exposure = whole_cents(np.floor(willing * np.minimum(taken, 1)))
        premium = whole_cents(exposure * rates)
        yield grid.events(
            events.BookWritten,
            cleared,
            exposure > 0,
            "seat",
            "segment",
            insurer_id=offers.ids,
            exposure=exposure,
            premium=premium,
            expenses=whole_cents(premium * offers.expense_ratios),
            technical_premium=whole_cents(exposure * offers.technical),
            planned_claims=whole_cents(exposure * offers.planned),
            standard_claims=whole_cents(exposure * scenario.attritional_damage),
        )

    whole, rates = grid.zeros("seat", "segment"), grid.zeros("seat", "segment", dtype=float)
    kept = {"asked": "asking_rate", "technical": "technical_rate", "planned": "planned_rate"}
    return Agent(
        name="market",
        initial=Offers(whole, whole, rates, rates, rates, rates, grid.zeros() + 1.0),
        emits=(events.SegmentCleared, events.BookWritten),
        inspect=lambda offers, _: {"prices": offers.prices, "offers": int((offers.capacity > 0).sum())},
        rules=(
            grid.keeping(
                events.OfferMade,
                "seat",
                "segment",
                ids="insurer_id",
                capacity="capacity",
                expense_ratios="expense_ratio",
                **kept,
            ),
            on(events.OffersInvited, evolve=lambda offers, _: offers.replace(capacity=whole), decide=clear),
            on(events.SegmentCleared, decide=share_out),
            FOLLOWING_PRICES,
        ),
    )
