"""Warnings about treaties that can be applied, but may not be what the user meant."""

from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np

from eventsim.insurance.contracts.covers import Cover, Covers
from eventsim.insurance.contracts.premiums import Expected, premiums_of
from eventsim.insurance.contracts.surpluses import takes_part_of_risks
from eventsim.insurance.contracts.terms import WrittenProgramme, WrittenTreaty
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import BusinessClass, Origin
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.mentions import Message, setting

_AMOUNTS = (
    "attachment",
    "limit",
    "top",
    "retention",
    "event_limit",
    "risk_limit",
    "aggregate_deductible",
    "aggregate_limit",
)
_LIKE_A_RATIO, _LIKE_A_PERCENTAGE = 5 * CENTS_PER_UNIT, 500 * CENTS_PER_UNIT


def about(programme_name: str, programme: WrittenProgramme, covers: Covers, book: LossScenario) -> Iterator[str]:
    gross = {name: each.premium for name, each in book.classes.items()}
    premiums = premiums_of(programme, gross, dict.fromkeys(programme, Expected(0, 0)))
    for name, treaty in programme.items():
        key, cover = f"programmes.{programme_name}.{name}", covers[name]
        own = {each: business for each, business in book.classes.items() if treaty.covers(each)}
        striking = [each for each in book.origins.values() if each.shares.keys() & own.keys()]
        yield from _small_amounts(key, treaty, striking)
        yield from _premium(key, treaty, cover, own, premiums[name].subject)
        yield from _many_risks(key, cover, striking)
        yield from _idle_terms(key, cover, striking, book)
        idle = [each for each, business in own.items() if business.premium and _has_only_many_risks(business)]
        if idle and treaty.type == "per_risk_xl" and treaty.given("premium_rate"):
            yield (
                f"{key} takes its premium_rate on '{idle[0]}' too, whose losses are of many risks and never reach it. "
                "If you do not intend that, list only the other classes in its `classes`."
            )
        if not cover.sees_totals and all(each.is_total for each in striking):
            yield f"{key} can recover nothing, since its classes have only yearly totals. Use an aggregate_xl."
        yield from _surplus_after_an_xl(key, name, covers, own)
        unnamed = [each.name for each in striking if each.losses.claims and "event" not in each.losses.claims.rows]
        if unnamed and (terms := treaty.given("event_limit", "risk_limit")):
            yield Message(
                f"{key} has {terms[0]}, but each claim of '{unnamed[0]}' is an event. Add {setting('event')}."
            )


def _idle_terms(key: str, cover: Cover, striking: Sequence[Origin], book: LossScenario) -> Iterator[str]:
    if (clause := cover.index_clause) is not None:
        if all(each.claims_inflation is None for name, each in book.classes.items() if cover.covers(name)):
            yield f"{key} has an index_clause, and none of its classes has a claims_inflation for it to follow."
        if clause.type == "full" and clause.margin:
            yield (
                f"{key} has a full index clause, which ignores its margin. To apply a margin, make it a franchise or a "
                "severe clause."
            )
    listings = [each.losses.claims for each in striking if each.losses.claims]
    if cover.pro_rata_time and not all(each.is_dated for each in listings):
        yield Message(
            f"{key} is reinstated pro rata to time, but claims that are listed by year are only spread evenly over it. "
            f"List them with {setting('date')}."
        )
    has_events = any(each.is_by_event or each.losses.many_risks for each in striking)
    if cover.two_risk_warranty and not has_events and not any("event" in each.rows for each in listings):
        yield (
            f"{key} can recover nothing, since it needs two risks, and each claim of its classes is an event by itself."
        )


def of_inflation_counted_twice(book: LossScenario) -> Iterator[str]:
    for name, business in book.classes.items():
        is_recorded = any(each.claims and each.claims.is_brought_up_to_date for each in business.own_losses)
        is_recorded |= getattr(business, "experience", None) is not None
        if is_recorded and business.includes_inflation is None and book.inflation_of(name) != 1:
            yield Message(
                f"claims_inflation adds {book.inflation_of(name) - 1:.0%} to the losses of '{name}', but recorded "
                "claims, and curves fitted to them, usually include inflation up to settlement already. If these "
                f"losses do, give the class {setting('includes_inflation', True)}. Otherwise set it to false."
            )


def _has_only_many_risks(business: BusinessClass) -> bool:
    return bool(business.own_losses) and all(each.strikes_many_risks for each in business.own_losses)


def _many_risks(key: str, cover: Cover, striking: Sequence[Origin]) -> Iterator[str]:
    by_event = {each.key: each.losses for each in striking if each.is_by_event or each.losses.many_risks}
    unstated = [name for name, each in by_event.items() if each.strikes_many_risks is None]
    if unstated and (cover.is_per_risk or cover.risk_limit):
        yield Message(
            f"{key} {'is per risk' if cover.is_per_risk else 'has a risk_limit'}, and takes each event of "
            f"{' and '.join(unstated)} as the loss of one risk. If an event strikes many, as a storm does, give it "
            f"{setting('many_risks', True)}. Otherwise confirm with {setting('many_risks', False)}."
        )
    if cover.type == "surplus" and by_event:
        yield (
            f"{key} recovers nothing of {' or '.join(by_event)}, whose many risks have no sums insured. A real surplus "
            "would take its part of each risk. To approximate that, put these losses in a class of their own, with a "
            "quota share."
        )


def _surplus_after_an_xl(key: str, name: str, covers: Covers, classes: Collection[str]) -> Iterator[str]:
    lower = [
        other
        for other, each in covers.items()
        if each.priority < covers[name].priority and any(map(each.covers, classes)) and not takes_part_of_risks(each)
    ]
    if covers[name].type == "surplus" and lower:
        yield (
            f"{key} sees each claim net of {' and '.join(lower)}, which takes nothing off the sum insured. "
            "A surplus usually comes first, with the lower priority."
        )


def _typical_loss(origin: Origin) -> float:
    source = origin.losses
    if (sizes := source.severity or source.total) is not None:
        return float(sizes.quantile(np.array([0.5]))[0]) * origin.cents_per_size
    if (profile := source.risk_profile) is not None:
        return float(profile.premium / max(profile.yearly_count, 1))
    rows = source.sources[0].rows  # type: ignore[attr-defined]
    amounts = rows.get("amount", rows.get("loss"))
    return float(np.mean(amounts)) if len(amounts) else 0.0


def _small_amounts(key: str, treaty: WrittenTreaty, sources: Sequence[Origin]) -> Iterator[str]:
    """Ratios, percentages and millions, where money is wanted."""
    amounts = {term: getattr(treaty, term) for term in treaty.given(*_AMOUNTS, "premium")}
    if swing := getattr(treaty, "swing", None):
        amounts |= {"swing.minimum": swing.minimum, "swing.maximum": swing.maximum or 0}
    if not (amounts := {term: amount for term, amount in amounts.items() if 0 < amount < _LIKE_A_PERCENTAGE}):
        return
    claim = max((_typical_loss(each) for each in sources if not each.is_total), default=0.0)
    premiums = {each.owner: each.premium for each in sources if each.premium}
    unpriced = (_typical_loss(each) * max(each.losses.yearly_count, 1) for each in sources if not each.premium)
    year = max(sum(premiums.values()) + sum(unpriced), claim)
    small = []
    for term, amount in amounts.items():
        is_yearly = treaty.basis == "year" or term.startswith(("aggregate", "swing"))
        scale = year if is_yearly else claim
        if amount < max(min(scale / 10, _LIKE_A_RATIO), scale / 1000 * (term != "premium")):
            small.append(setting(term, amount / CENTS_PER_UNIT))
    if small:
        hint = "For loss ratios, use attachment_ratio and limit_ratio" * (treaty.basis == "year")
        yield Message(
            f"{key} has {' and '.join(small)}, taken as money, which is tiny beside its losses. "
            f"{hint or 'Give amounts in full, not as ratios or in millions'}."
        )


def _premium(
    key: str, treaty: WrittenTreaty, cover: Cover, classes: Mapping[str, BusinessClass], subject: float | None
) -> Iterator[str]:
    if treaty.premium is not None or treaty.type not in ("quota_share", "surplus"):
        return
    has_premiums = all(each.premium for each in classes.values())
    if treaty.type == "quota_share" and has_premiums and subject is None:
        yield (
            f"{key} has a technical premium, since a treaty of lower priority also covers a class that has no premium. "
            "Give that class a premium."
        )
    if cover.ceding_commission and cover.premium is None and (treaty.type == "surplus" or not has_premiums):
        remedy = (
            "a premium or a premium_rate" if treaty.type == "surplus" else "a premium, or give each of its classes one"
        )
        yield f"{key} has a technical premium, which grows to pay for its commission. Give it {remedy}."
    if treaty.type == "quota_share" and cover.layer.aggregate_deductible and cover.premium is not None:
        yield (
            f"{key} takes its full share of the premium, despite its aggregate deductible. To charge a different "
            "amount, give it a `premium`."
        )
