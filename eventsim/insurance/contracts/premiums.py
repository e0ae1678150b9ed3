"""Each treaty's subject premium and its own premium, priority by priority."""

import functools
import math
from collections.abc import Mapping
from typing import NamedTuple

import attrs

from eventsim.insurance.contracts.terms import WrittenProgramme, WrittenTreaty
from eventsim.insurance.treaties import towers


@attrs.frozen(kw_only=True)
class PremiumTerms:
    """What bears on a treaty's premium. Its amounts are all in cents, or all in currency units.

    stated: Its premium, if that is given as an amount.
    rates: If it is given as a rate: what the subject premium is multiplied by, in turn.
    """

    priority: int
    classes: tuple[str, ...] | None
    share: float
    is_quota_share: bool
    aggregate_deductible: float = 0
    aggregate_limit: float | None = None
    stated: float | None = None
    rates: tuple[float, ...] = ()

    @staticmethod
    def of(treaty: WrittenTreaty) -> "PremiumTerms":
        stated: float | None = treaty.premium
        rates: tuple[float, ...] = ()
        if (rate := getattr(treaty, "premium_rate", None)) is not None:
            rates = (rate * treaty.share,)
        elif (rate := getattr(treaty, "rate_on_line", None)) is not None:
            ratio = getattr(treaty, "limit_ratio", None)
            rates = () if ratio is None else (ratio, rate * treaty.share)
            stated = _product(treaty.width, rate * treaty.share)
        return PremiumTerms(
            priority=treaty.priority,
            classes=treaty.classes,
            share=treaty.share,
            is_quota_share=treaty.type == "quota_share",
            aggregate_deductible=getattr(treaty, "aggregate_deductible", 0),
            aggregate_limit=getattr(treaty, "aggregate_limit", None),
            stated=stated,
            rates=rates,
        )

    def covers(self, class_name: str) -> bool:
        return self.classes is None or class_name in self.classes

    def shares_in(self, amount: float) -> bool:
        """Whether it takes part of the year's loss just above that amount."""
        return 0 <= amount - self.aggregate_deductible < (self.aggregate_limit or math.inf)


class Premiums(NamedTuple):
    """None where it is not known."""

    subject: float | None
    own: float | None
    is_proportional: bool


class Expected(NamedTuple):
    """What a treaty is expected to recover, and its technical or swing premium."""

    recovery: float
    premium: float | None


def premiums_of(
    programme: WrittenProgramme, gross: Mapping[str, int | None], expected: Mapping[str, Expected]
) -> dict[str, Premiums]:
    return cascade({name: PremiumTerms.of(treaty) for name, treaty in programme.items()}, gross, expected)


def cascade(
    programme: Mapping[str, PremiumTerms], gross: Mapping[str, float | None], expected: Mapping[str, Expected]
) -> dict[str, Premiums]:
    """A treaty's premium falls on its classes pro rata to what they have left of their `gross` premiums."""
    left = dict(gross)
    unpriced = {name for name, premium in gross.items() if premium is None}
    found = {}
    for tower in towers(programme):
        taken: dict[str, list[float | None]] = {name: [] for name in gross}
        reached = set()
        for name, treaty in tower.items():
            classes = list(filter(treaty.covers, gross))
            subject = _total([left[each] for each in classes])
            if is_proportional := treaty.is_quota_share and treaty.stated is None and unpriced.isdisjoint(classes):
                parts = {each: _product(left[each], _cession(name, tower, each, expected)) for each in classes}
                own = _total(list(parts.values()))
            else:
                own = _own_premium(treaty, subject, expected.get(name))
                rate = None if own is None or subject is None else own / subject if subject else 0.0
                parts = {each: _product(left[each], rate) for each in classes}
            for each, part in parts.items():
                taken[each].append(part)
            reached |= set() if unpriced.isdisjoint(classes) else set(classes)
            found[name] = Premiums(subject, own, is_proportional)
        left = {name: _less(left[name], _total(taken[name])) for name in gross}
        unpriced |= reached
    return {name: found[name] for name in programme}


def _own_premium(treaty: PremiumTerms, subject: float | None, expected: Expected | None) -> float | None:
    if treaty.rates:
        return functools.reduce(_product, treaty.rates, subject)
    return expected.premium if treaty.stated is None and expected else treaty.stated


def _cession(
    name: str, tower: Mapping[str, PremiumTerms], class_name: str, expected: Mapping[str, Expected]
) -> float | None:
    """Quota shares that take different slices of the year's loss divide one share by their expected recoveries."""
    shares = {n: t for n, t in tower.items() if t.is_quota_share and t.covers(class_name)}
    sliced = {n: t for n, t in shares.items() if t.aggregate_deductible or t.aggregate_limit is not None}
    if name not in sliced:
        return shares[name].share
    at_once = max(
        math.fsum(t.share for t in sliced.values() if t.shares_in(point))
        for point in (t.aggregate_deductible for t in sliced.values())
    )
    room = max(min(at_once, 1 - math.fsum(t.share for n, t in shares.items() if n not in sliced)), 0)
    if room >= math.fsum(t.share for t in sliced.values()) - 1e-9:
        return sliced[name].share
    if not sliced.keys() <= expected.keys():
        return None
    recovered = math.fsum(expected[n].recovery for n in sliced)
    return room * (expected[name].recovery / recovered if recovered else 1 / len(sliced))


def _total(amounts: list[float | None]) -> float | None:
    known = [each for each in amounts if each is not None]
    return math.fsum(known) if len(known) == len(amounts) else None


def _product(amount: float | None, rate: float | None) -> float | None:
    return None if amount is None or rate is None else amount * rate


def _less(amount: float | None, taken: float | None) -> float | None:
    return None if amount is None or taken is None else max(amount - taken, 0)
