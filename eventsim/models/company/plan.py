"""One year of a company's plan, as a book of business."""

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import attrs
import numpy as np

from eventsim.insurance.book import doubts
from eventsim.insurance.book.scenario import BookScenario
from eventsim.insurance.contracts.covers import Cover, Covers
from eventsim.insurance.contracts.results import premium_and_commission
from eventsim.insurance.contracts.terms import WrittenTreaty
from eventsim.insurance.frequencies import NegativeBinomial, Poisson
from eventsim.insurance.losses.sources import Catastrophe, Origin, OwnLosses
from eventsim.insurance.money import split
from eventsim.insurance.payments import Pattern
from eventsim.models.company.classes import CompanyClass

INJECTED_CATASTROPHE = "injected catastrophe"
Source = TypeVar("Source", bound=OwnLosses)


class Volume(NamedTuple):
    """A class in one year. As multiples of its plan's: what it writes and is exposed to, its prices and its costs."""

    growth: float = 1.0
    exposure: float = 1.0
    prices: float = 1.0
    costs: float = 1.0

    @property
    def premium(self) -> float:
        return self.growth * self.prices


@attrs.frozen(kw_only=True)
class PlanYear(BookScenario):
    """It has the classes that write, and the one programme that is bought.

    volumes: Each class's, against the first year's plan.
    """

    volumes: Mapping[str, Volume]
    other_members: Sequence[str]

    def _check_classes(self) -> None:
        """A company may write nothing."""

    def _check_reinsurers(self, key: str, cover: Cover) -> None:
        """The company knows them."""

    def _other_members(self) -> Sequence[str]:
        return self.other_members

    @property
    def is_itemised(self) -> bool:
        return True

    @property
    def programme(self) -> Covers:
        return next(iter(self.covers.values()), {})

    @functools.cached_property
    def catastrophe_sources(self) -> set[tuple[str, str]]:
        """By class and source, the claims that count as catastrophe risk."""
        origins = filter(is_catastrophe_risk, self.origins.values())
        injected = {(name, INJECTED_CATASTROPHE) for name in self.classes}
        return injected | {(name, origin.label) for origin in origins for name in origin.shares}

    def size_factor(self, origin: Origin, class_name: str) -> float:
        """Inflation; and its exposure, where that has not made its claims more frequent."""
        has_grown = origin.losses.loss_ratio or (not origin.is_catastrophe and _grows_in_number(origin.losses))
        volume = self.volumes[class_name]
        inflation = self.inflation_of(class_name) * volume.costs / (volume.prices if origin.losses.loss_ratio else 1)
        return inflation if has_grown else inflation * volume.exposure

    def _timing_warnings(self) -> Iterator[str]:
        """Its discount rate is the economy's, which does more than set prices."""
        return doubts.of_inflation_counted_twice(self)

    @property
    def _events_of_a_recovery(self) -> int:
        return 1

    @property
    def has_larger_claims(self) -> bool:
        return any(self.size_factor(each, name) != 1 for each in self.origins.values() for name in each.shares)

    @functools.cached_property
    def ceded(self) -> dict[str, tuple[int, int]]:
        """Each class's part of the premiums and commissions of a year without recoveries, pro rata to its premium."""
        found = dict.fromkeys(self.classes, (0, 0))
        for cover in self.programme.values():
            premium, commission = (int(each[0]) for each in premium_and_commission(cover, np.zeros(1, np.int64)))
            commission += round(premium * cover.ceding_commission)
            names = list(filter(cover.covers, self.classes))
            weights = [self.classes[name].premium or 0 for name in names]
            weights = weights if any(weights) else [1] * len(names)
            parts = (split(amount, weights, sum(weights)) for amount in (premium, commission))
            for name, of_premium, of_commission in zip(names, *parts, strict=True):
                found[name] = found[name][0] + of_premium, found[name][1] + of_commission
        return found


def is_catastrophe_risk(origin: Origin) -> bool:
    losses = origin.losses
    return origin.is_catastrophe or (
        origin.is_by_event if losses.strikes_many_risks is None else losses.strikes_many_risks
    )


def of_many_risks(catastrophe: Catastrophe) -> Catastrophe:
    return attrs.evolve(catastrophe, many_risks=True) if catastrophe.strikes_many_risks is None else catastrophe


def grown_class(business: CompanyClass, volume: Volume, pattern: Pattern | None) -> CompanyClass:
    """Expenses that are given as an amount grow with what is written, and not with what is earned."""
    exposure = volume.exposure
    losses = business.losses and {name: _grown_source(each, exposure) for name, each in business.losses.items()}
    premium, expenses = _grown(business.premium, exposure * volume.prices), _grown(business.expenses, volume.growth)
    grown = _grown_source(business, exposure)
    return attrs.evolve(grown, losses=losses, premium=premium, expenses=expenses, payment_pattern=pattern)


def grown_treaty(treaty: WrittenTreaty, classes: Mapping[str, CompanyClass], growths: Mapping[str, float]) -> Any:
    """Its layer stays, and a premium that does not follow its classes' by itself is made to."""
    weights = {name: each.premium or 1 for name, each in classes.items() if treaty.covers(name)}
    growth = math.fsum(weights[name] * growths[name] for name in weights) / max(sum(weights.values()), 1)
    if all(growths[name] == 1 for name in weights):
        return treaty
    terms: dict[str, Any] = {"premium": _grown(treaty.premium, growth)}
    if (rate := getattr(treaty, "rate_on_line", None)) and not treaty.given("limit_ratio"):
        terms["rate_on_line"] = rate * growth
    if swing := getattr(treaty, "swing", None):
        bounds = {"minimum": _grown(swing.minimum, growth), "maximum": _grown(swing.maximum, growth)}
        terms["swing"] = attrs.evolve(swing, **bounds)
    return attrs.evolve(treaty, **terms)


def _grown(amount: Any, factor: float) -> Any:
    return amount if not amount or factor == 1 else max(round(amount * factor), 1)


def _grows_in_number(source: OwnLosses) -> bool:
    """More policies mean more claims on single risks, but no more storms."""
    is_scalable = isinstance(source.frequency, Poisson | NegativeBinomial) and source.uncertainty is None
    return is_scalable and not source.strikes_many_risks


def _grown_source(source: Source, exposure: float) -> Source:
    if exposure == 1 or not _grows_in_number(source):
        return source
    frequency: Any = source.frequency
    mean, variance = frequency.moments
    spread = {"variance": (mean + (variance - mean) * exposure) * exposure} if variance > mean else {}
    return attrs.evolve(source, frequency=attrs.evolve(frequency, mean=mean * exposure, **spread))
