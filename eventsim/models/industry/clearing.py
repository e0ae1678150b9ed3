"""The market: in each segment, the one rate at which what insurers will write meets what buyers want."""

from collections.abc import Callable, Iterator

import attrs
import numpy as np

from eventsim.insurance.markets import FOLLOWING_PRICES
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events
from eventsim.models.industry.grid import Grid, added, crossing, quotient
from eventsim.models.industry.scenario import PlainIndustry

_LEAST_RATE = 1e-12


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

    def supply(offers: Offers) -> Callable[[Floats], Floats]:
        capacity, over_asked = offers.capacity.astype(float), 1 / np.maximum(offers.asked, _LEAST_RATE)
        return lambda rates: capacity * scenario.share_supplied(rates * over_asked)

    def clear(offers: Offers, invited: Batch) -> Iterator[Batch]:
        costs = scenario.attritional_damage * offers.prices + catastrophes
        usual, supplied = costs / scenario.of_lines("usual_loss_ratio"), supply(offers)

        def demand(rates: Floats) -> Floats:
            return scenario.exposure * scenario.share_demanded(rates / usual)

        # Where nobody offers anything, the rate rises until nobody wants anything.
        rates = crossing(
            lambda rates: grid.pooled(added(supplied(rates)) - demand(rates)),
            grid.pooled(usual * (1 + 1 / elasticities)),
        )
        yield grid.events(
            events.SegmentCleared,
            invited,
            np.ones(rates.shape, bool),
            "segment",
            rate=rates,
            standard_cost=costs,
            wanted=whole_cents(scenario.exposure),
            demand=whole_cents(demand(rates)),
            capacity=whole_cents(added(offers.capacity.astype(float))),
        )

    def share_out(offers: Offers, cleared: Batch) -> Iterator[Batch]:
        rates, demand = (
            grid.put(grid.zeros("segment", dtype=float), cleared, cleared[name], "segment")
            for name in ("rate", "demand")
        )
        willing = supply(offers)(rates)
        # At one price for several territories, some are offered more than they want.
        exposure = whole_cents(np.floor(willing * np.minimum(quotient(demand, added(willing)), 1)))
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
