"""The portfolio agent: models an insurer's book, for the mechanics that review it at each year end."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.grouping import Groups
from eventsim.insurance.layers import in_layer
from eventsim.insurance.perils import Bands, Peril
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import year_of
from eventsim.kernel.draws import GOLDEN_RATIO, Draws
from eventsim.kernel.events import Event, Money
from eventsim.kernel.immutable import Pile, State, immutable
from eventsim.models.market import events
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.hazard import Hazard

_PLACES = 64


@immutable
class Portfolio(State):
    """The policies bound this year, which are those in force at its end.

    `unearned` is each treaty's premium for the part of last year's policies that runs into this one.
    """

    insurer_id: int
    kind: str
    policies: Pile[events.PolicyBound] = Pile()
    unearned: Mapping[str, Money] = {}


def total(values: Floats) -> float:
    """The same on every machine, which NumPy's own sum need not be."""
    return math.fsum(values.ravel().tolist())


@attrs.frozen
class Book:
    """A portfolio as arrays, with what each policy would lose in each band of each peril."""

    policies: Sequence[events.PolicyBound]
    hazard: Hazard

    def column(self, name: str) -> Any:
        return np.array([getattr(policy, name) for policy in self.policies])

    @functools.cached_property
    def _terms(self) -> tuple[Any, ...]:
        return tuple(self.column(name)[:, None] for name in ("value", "attachment", "layer_limit", "share"))

    @functools.cached_property
    def _places(self) -> tuple[list[tuple[str, str]], list[int]]:
        numbers: dict[tuple[str, str], int] = {}
        place = [numbers.setdefault((policy.territory, policy.line), len(numbers)) for policy in self.policies]
        return list(numbers), place

    def _shares_struck(self, peril: Peril) -> Floats:
        places, place = self._places
        return np.asarray(self._terms[3] * np.array([peril.reaches(*each) for each in places])[place, None] / WHOLE)

    def mean_losses(self, name: str, view: float = 1.0) -> Bands:
        """By policy and size of event, wherever the event falls; and each size's yearly rate."""
        (value, attachment, limit, _), peril = self._terms, self.hazard.scenario.perils[name]
        damage, rates = self.hazard.event_bands[name]
        damage = np.minimum(damage * view, 1)
        if peril.footprint is None:
            return in_layer(value * damage, attachment, limit) * self._shares_struck(peril), rates
        return peril.footprint.layer_loss(damage, value, attachment, limit) * self._shares_struck(peril), rates

    def losses(self, name: str) -> Bands:
        """The same by event. One with a footprint is tried at places that lie evenly round its territory."""
        scenario = self.hazard.scenario
        if (footprint := scenario.perils[name].footprint) is None:
            return self.mean_losses(name)
        damage, rates = (np.repeat(each, _PLACES) for each in self.hazard.event_bands[name])
        tried, positions = np.arange(len(damage)), scenario.positions[self.column("asset_id") - 1]
        draws = Draws.of(scenario.seed, "modelled footprints", name).at(tried)
        fractions = footprint.damage_to(damage, np.asarray(tried * GOLDEN_RATIO % 1), draws, positions).T
        value, attachment, limit, _ = self._terms
        struck = self._shares_struck(scenario.perils[name])
        return in_layer(value * fractions, attachment, limit) * struck, rates / _PLACES

    def by_risk(self, by_policy: Floats) -> Floats:
        """Its shares of several layers of one asset are one risk."""
        assets = self.column("asset_id")
        order = np.argsort(assets, kind="stable")
        return np.add.reduceat(by_policy[order], Groups.of_runs(assets[order]).first_rows)


Review = Callable[[Portfolio, Book, int], Iterable[Event]]
"""What a mechanic decides on a book, on the given day."""


def portfolio_agent(hazard: Hazard, reviews: Sequence[Review]) -> Agent:
    def begin(founded: events.InsurerFounded) -> Portfolio:
        return Portfolio(founded.insurer_id, founded.kind)

    def add(portfolio: Portfolio, policy: events.PolicyBound) -> Portfolio:
        return portfolio.replace(policies=portfolio.policies.plus(policy))

    def review(portfolio: Portfolio, end: events.BooksReviewed) -> Iterator[Event]:
        book = Book(portfolio.policies.items(), hazard.in_year(year_of(end.day)))
        for each in reviews:
            yield from each(portfolio, book, end.day)

    return Agent(
        name="portfolio",
        key="insurer_id",
        inspect=lambda portfolio, _: {"kind": portfolio.kind, "policies": portfolio.policies.size},
        rules=(
            on(events.InsurerFounded, start=begin),
            on(events.InsurerEntered, start=begin),
            on(events.PolicyBound, evolve=add),
            on(events.BooksReviewed, to=EVERY, decide=review),
            on(events.InsurerYearClosed, evolve=lambda portfolio, _: portfolio.replace(policies=Pile())),
        ),
    )
