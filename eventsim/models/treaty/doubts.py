"""Warnings about treaties that can be applied, but may not be what the user meant."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np

from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.models.treaty.book import BusinessClass, Catastrophe, Losses
from eventsim.models.treaty.covers import Cover, Covers
from eventsim.models.treaty.premiums import Expected, premiums_of
from eventsim.models.treaty.surpluses import takes_part_of_risks
from eventsim.models.treaty.terms import WrittenProgramme, WrittenTreaty

_AMOUNTS = ("attachment", "limit", "retention", "event_limit", "risk_limit", "aggregate_deductible", "aggregate_limit")
_LIKE_A_RATIO, _LIKE_A_PERCENTAGE = 5 * CENTS_PER_UNIT, 500 * CENTS_PER_UNIT


def about(
    programme_name: str,
    programme: WrittenProgramme,
    covers: Covers,
    classes: Mapping[str, BusinessClass],
    catastrophes: Mapping[str, Catastrophe],
) -> Iterator[str]:
    gross = {name: each.premium for name, each in classes.items()}
    premiums = premiums_of(programme, gross, dict.fromkeys(programme, Expected(0, 0)))
    for name, treaty in programme.items():
        key, cover = f"programmes.{programme_name}.{name}", covers[name]
        own = {each: business for each, business in classes.items() if treaty.covers(each)}
        striking = [each for each in catastrophes.values() if any(each.shares.get(name) for name in own)]
        yield from _small_amounts(key, treaty, [*own.values(), *striking])
        yield from _premium(key, treaty, cover, own, premiums[name].subject)
        yield from _many_risks(key, cover, own, catastrophes)
        idle = [each for each, business in own.items() if business.strikes_many_risks and business.premium]
        if idle and treaty.type == "per_risk_xl" and treaty.given("premium_rate"):
            yield (
                f"{key} takes its premium_rate on '{idle[0]}' too, whose losses are of many risks and never reach it. "
                "If that is not meant, name the others in its `classes`."
            )
        yield from _surplus_after_an_xl(key, name, covers, own)
        unnamed = [each for each, business in own.items() if business.claims and "event" not in business.claims.rows]
        if unnamed and (terms := treaty.given("event_limit", "risk_limit")):
            yield f"""{key} has {terms[0]}, but each claim of '{unnamed[0]}' is an event. Add event = "..."."""


def _many_risks(
    key: str, cover: Cover, classes: Mapping[str, BusinessClass], catastrophes: Mapping[str, Catastrophe]
) -> Iterator[str]:
    by_event: dict[str, Losses] = {
        **{f"classes.{name}": each for name, each in classes.items() if each.event_losses or each.period_losses},
        **{f"catastrophes.{name}": each for name, each in catastrophes.items() if any(map(each.shares.get, classes))},
    }
    unstated = [name for name, each in by_event.items() if each.strikes_many_risks is None]
    if unstated and (cover.is_per_risk or cover.risk_limit):
        yield (
            f"{key} {'is per risk' if cover.is_per_risk else 'has a risk_limit'}, and takes each event of "
            f"{' and '.join(unstated)} as the loss of one risk. If an event strikes many, as a storm does, give it "
            "many_risks = true. Otherwise confirm with many_risks = false."
        )
    if cover.type == "surplus" and by_event:
        yield (
            f"{key} recovers nothing of {' or '.join(by_event)}, whose many risks have no sums insured. A real surplus "
            "would take its part of each, which a quota share on a class of its own can stand for."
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


def _typical_loss(source: Losses) -> float:
    if source.severity is not None:
        return float(source.severity.quantile(np.array([0.5]))[0]) * CENTS_PER_UNIT
    if (profile := getattr(source, "risk_profile", None)) is not None:
        return float(profile.premium / max(profile.yearly_count, 1))
    for table in source.sources:
        amounts = table.rows.get("amount", table.rows.get("loss"))  # type: ignore[attr-defined]
        return float(np.mean(amounts)) if len(amounts) else 0.0
    return 0.0


def _small_amounts(key: str, treaty: WrittenTreaty, sources: list[Losses]) -> Iterator[str]:
    """Ratios, percentages and millions, where money is wanted."""
    amounts = {term: getattr(treaty, term) for term in treaty.given(*_AMOUNTS, "premium")}
    if swing := getattr(treaty, "swing", None):
        amounts |= {"swing.minimum": swing.minimum, "swing.maximum": swing.maximum or 0}
    if not (amounts := {term: amount for term, amount in amounts.items() if 0 < amount < _LIKE_A_PERCENTAGE}):
        return
    claim = max(map(_typical_loss, sources))
    year = max(
        sum(getattr(each, "premium", None) or _typical_loss(each) * max(each.yearly_count, 1) for each in sources),
        claim,
    )
    small = []
    for term, amount in amounts.items():
        is_yearly = treaty.basis == "year" or term.startswith(("aggregate", "swing"))
        scale = year if is_yearly else claim
        if amount < max(min(scale / 10, _LIKE_A_RATIO), scale / 1000 * (term != "premium")):
            small.append(f"{term} = {amount / CENTS_PER_UNIT:g}")
    if small:
        hint = "For loss ratios, use attachment_ratio and limit_ratio" * (treaty.basis == "year")
        yield (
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
        yield f"{key} has a technical premium, since a lower treaty also covers a class without one. Give that one."
    if cover.ceding_commission and cover.premium is None and (treaty.type == "surplus" or not has_premiums):
        remedy = "a premium or a premium_rate" if treaty.type == "surplus" else "or each of its classes a premium"
        yield f"{key} has a technical premium, which grows to pay for its commission. Give it {remedy}."
    if treaty.type == "quota_share" and cover.layer.aggregate_deductible and cover.premium is not None:
        yield f"{key} takes its full share of the premium, despite its aggregate deductible. `premium` sets another."
