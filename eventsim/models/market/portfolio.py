"""The portfolio agent: models an insurer's book, to test its tail, allocate capital and rate its treaties."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.insurance import capital
from eventsim.insurance.layers import in_layer
from eventsim.insurance.treaties import QuotaShare, Treaty
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Event, Money
from eventsim.kernel.immutable import Pile, State, immutable
from eventsim.models.market import events
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.hazard import SOLVENCY_RETURN_PERIOD, Hazard

ATTRITIONAL_CAPITAL = 0.3
"""Capital held against attritional losses, over their mean."""


@immutable
class Portfolio(State):
    """The policies bound this year, which are those in force at its end.

    `unearned` is each treaty's premium for the part of last year's policies that runs into this one.
    """

    insurer_id: int
    kind: str
    policies: Pile[events.PolicyBound] = Pile()
    unearned: Mapping[str, Money] = {}


def _total(values: Floats) -> float:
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

    def losses(self, peril: str, view: float = 1.0) -> Floats:
        value, attachment, limit, share = self._terms
        reaches = self.hazard.scenario.perils[peril].reaches
        places, place = self._places
        reached = np.array([reaches(*each) for each in places])[place, None]
        return np.asarray(
            in_layer(value * np.minimum(self.hazard.bands[peril][0] * view, 1), attachment, limit)
            * (share * reached / WHOLE)
        )


@attrs.frozen
class Modelling:
    hazard: Hazard
    treaty_loading: float

    def review(self, portfolio: Portfolio, end: events.BooksReviewed) -> Iterator[Event]:
        scenario, book = self.hazard.scenario, Book(portfolio.policies.items(), self.hazard)
        who = (end.day, portfolio.insurer_id)
        if scenario.exposure is not None:
            for territory, (at_200, at_500) in self._tail_losses(book).items():
                yield events.TailTested(
                    *who, territory, at_200, at_500, at_500 <= scenario.exposure.tail_ratio * at_200
                )
        if book.policies and scenario.insurers[portfolio.kind].target_return_on_capital is not None:
            for (line, layer), allocated, expected in self._allocation(book, portfolio.kind):
                yield events.CapitalRateSet(
                    *who, line, layer, round(allocated), allocated / expected if expected else 0.0
                )
        yield from self._rate_treaties(portfolio, book, end.day)

    def _rate_treaties(self, portfolio: Portfolio, book: Book, day: int) -> Iterator[events.TreatyRated]:
        """A treaty covers the losses of a calendar year, so it is charged as the policies are earned."""
        scenario = self.hazard.scenario
        programme = scenario.programme_of(portfolio.kind)
        losses = {name: book.losses(name) for name in scenario.perils if programme and book.policies}
        written = sum(policy.premium for policy in book.policies) or 1
        next_years = sum(policy.premium * (policy.day % DAYS_PER_YEAR) for policy in book.policies) / DAYS_PER_YEAR
        for name, treaty in programme.items():
            charged = 1 - treaty.ceding_commission if isinstance(treaty, QuotaShare) else 1
            if treaty.premium is not None:
                yield events.TreatyRated(day, portfolio.insurer_id, name, round(treaty.premium * charged), 0)
                continue
            inuring = [
                each for each in programme.values() if isinstance(each, QuotaShare) and each.priority < treaty.priority
            ]
            kept = {
                line: treaty.covers(line) * math.prod(1 - q.share * q.covers(line) for q in inuring)
                for line in scenario.lines
            }
            subject = np.array([kept[policy.line] for policy in book.policies])
            whole = round(charged * self._premium(treaty, book, subject, losses)) if book.policies else 0
            unearned = round(whole * next_years / written)
            yield events.TreatyRated(
                day, portfolio.insurer_id, name, whole - unearned + portfolio.unearned.get(name, 0), unearned
            )

    def _tail_losses(self, book: Book) -> dict[str, tuple[int, int]]:
        found: dict[str, tuple[int, int]] = {}
        for policy in book.policies:
            exposure = self.hazard.exposure(
                policy.line, policy.territory, policy.value, policy.attachment, policy.layer_limit
            )
            at_200, at_500 = found.get(policy.territory, (0, 0))
            found[policy.territory] = (
                at_200 + exposure.loss_200 * policy.share // WHOLE,
                at_500 + exposure.loss_500 * policy.share // WHOLE,
            )
        return {territory: losses for territory, losses in sorted(found.items()) if any(losses)}

    def _allocation(self, book: Book, kind: str) -> Iterator[tuple[tuple[str, int], float, float]]:
        """By line and layer: its part of the 1-in-200 catastrophe's expected shortfall, and a charge for the rest."""
        scenario = self.hazard.scenario
        parts = sorted({(policy.line, policy.layer) for policy in book.policies})
        part_of = np.array([parts.index((policy.line, policy.layer)) for policy in book.policies])
        own_view = scenario.insurers[kind].pml_damage_fraction
        attritional, storms, rates = np.zeros(len(parts)), [np.zeros((len(parts), 1))], [np.ones(1)]
        for name, peril in scenario.perils.items():
            standard = self.hazard.pml_damage.get(peril.territory or "") if peril.kind == "catastrophe" else None
            by_part = np.zeros((len(parts), len(self.hazard.bands[name][0])))
            np.add.at(by_part, part_of, book.losses(name, own_view / standard if own_view and standard else 1.0))
            if peril.kind == "catastrophe":
                storms.append(by_part)
                rates.append(self.hazard.bands[name][1])
            else:
                attritional += list(map(_total, by_part * self.hazard.bands[name][1]))
        shortfall = capital.co_tvar(np.hstack(storms), np.concatenate(rates), 1 / SOLVENCY_RETURN_PERIOD)
        expected = np.bincount(part_of, book.column("expected_loss"))
        return zip(parts, (shortfall + ATTRITIONAL_CAPITAL * attritional).tolist(), expected.tolist(), strict=True)

    def _premium(self, treaty: Treaty, book: Book, kept: Floats, losses: dict[str, Floats]) -> float:
        """Exposure rating, one occurrence at a time and without annual terms."""
        if isinstance(treaty, QuotaShare):
            return treaty.share * _total(book.column("premium") * kept)
        subjects = {name: by_policy * kept[:, None] for name, by_policy in losses.items()}
        usual = math.fsum(
            _total(subjects[name] * self.hazard.bands[name][1]) for name in self.hazard.attritional_perils
        ) * (treaty.basis == "year")
        expected = [treaty.layer.loss(usual)]
        for name, subject in subjects.items():
            together = treaty.basis != "claim" and name not in self.hazard.attritional_perils
            if together or treaty.basis != "year":
                loss = usual + (np.cumsum(subject, axis=0)[-1] if together else subject)
                expected.append(_total((treaty.layer.loss(loss) - expected[0]) * self.hazard.bands[name][1]))
        return treaty.share * math.fsum(expected) * (1 + self.treaty_loading)


def portfolio_agent(hazard: Hazard) -> Agent:
    reinsurance = hazard.scenario.reinsurance
    modelling = Modelling(hazard, reinsurance.loading if reinsurance else 0.0)

    def begin(founded: events.InsurerFounded) -> Portfolio:
        return Portfolio(founded.insurer_id, founded.kind)

    return Agent(
        name="portfolio",
        key="insurer_id",
        emits=(events.TailTested, events.CapitalRateSet, events.TreatyRated),
        inspect=lambda portfolio, _: {"kind": portfolio.kind, "policies": portfolio.policies.size},
        rules=(
            on(events.InsurerFounded, start=begin),
            on(events.InsurerEntered, start=begin),
            on(
                events.PolicyBound,
                evolve=lambda portfolio, policy: portfolio.replace(policies=portfolio.policies.plus(policy)),
            ),
            on(events.BooksReviewed, to=EVERY, decide=modelling.review),
            on(
                events.TreatyRated,
                evolve=lambda portfolio, rated: portfolio.replace(
                    unearned={**portfolio.unearned, rated.treaty: rated.unearned}
                ),
            ),
            on(events.InsurerYearClosed, evolve=lambda portfolio, _: portfolio.replace(policies=Pile())),
        ),
    )
