"""Each treaty's subject premium and its own premium, priority by priority. The view `treaty_layers` checks this."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from eventsim.insurance.treaties import towers
from eventsim.models.treaty.terms import WAYS_TO_PAY, AggregateTreaty, QuotaShareTreaty, WrittenProgramme, WrittenTreaty


class Premiums(NamedTuple):
    """In cents. None where it is not known."""

    subject: float | None
    own: float | None


class Expected(NamedTuple):
    """What a treaty is expected to recover, and its technical or swing premium."""

    recovery: float
    premium: float | None


def premiums_of(
    programme: WrittenProgramme, gross: Mapping[str, int | None], expected: Mapping[str, Expected]
) -> dict[str, Premiums]:
    """A treaty's premium falls on its classes pro rata to what they have left of their `gross` premiums."""
    left: dict[str, float | None] = dict(gross)
    unpriced = {name for name, premium in gross.items() if premium is None}
    found = {}
    for tower in towers(programme):
        taken: dict[str, list[float | None]] = {name: [] for name in gross}
        reached = set()
        for name, treaty in tower.items():
            classes = list(filter(treaty.covers, gross))
            subject = _total([left[each] for each in classes])
            if is_proportional := isinstance(treaty, QuotaShareTreaty) and treaty.premium is None:
                is_proportional = unpriced.isdisjoint(classes)
            if is_proportional:
                parts = {each: _product(left[each], _cession(name, tower, each, expected)) for each in classes}
                own = _total(list(parts.values()))
            else:
                own = _stated(treaty, subject) if treaty.given(*WAYS_TO_PAY[:3]) else _priced(name, expected)
                rate = None if own is None or subject is None else own / subject if subject else 0.0
                parts = {each: _product(left[each], rate) for each in classes}
            for each, part in parts.items():
                taken[each].append(part)
            reached |= set() if unpriced.isdisjoint(classes) else set(classes)
            found[name] = Premiums(subject, own)
        left = {name: _less(left[name], _total(taken[name])) for name in gross}
        unpriced |= reached
    return {name: found[name] for name in programme}


def _priced(name: str, expected: Mapping[str, Expected]) -> float | None:
    return expected[name].premium if name in expected else None


def _stated(treaty: WrittenTreaty, subject: float | None) -> float | None:
    if (rate := getattr(treaty, "premium_rate", None)) is not None:
        return _product(subject, rate * treaty.share)
    if (rate := getattr(treaty, "rate_on_line", None)) is None:
        return treaty.premium
    if isinstance(treaty, AggregateTreaty):
        limit = treaty.limit if treaty.limit_ratio is None else _product(subject, treaty.limit_ratio)
        return _product(limit, rate * treaty.share)
    return _product(treaty.layer.limit, rate * treaty.share)


def _cession(name: str, tower: WrittenProgramme, class_name: str, expected: Mapping[str, Expected]) -> float | None:
    """Quota shares that take different slices of the year's loss divide one share by their expected recoveries."""
    shares = {n: t for n, t in tower.items() if isinstance(t, QuotaShareTreaty) and t.covers(class_name)}
    sliced = {n: t for n, t in shares.items() if t.layer.has_annual_terms}
    if name not in sliced:
        return shares[name].share
    at_once = max(
        math.fsum(
            t.share for t in sliced.values() if 0 <= point - t.aggregate_deductible < (t.aggregate_limit or 2**62)
        )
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
