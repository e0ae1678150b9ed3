"""Warnings that prices will not follow the perils, because insurers' estimates are given as fixed numbers."""

from collections.abc import Iterator

from eventsim.models.market.hazard import Hazard
from eventsim.models.market.scenario import PlainScenario

_FAR = 1.4
"""Optimists and pessimists are meant. A whole market that is out by this factor is seldom meant."""


def doubts_about_estimates(scenario: PlainScenario) -> Iterator[str]:
    if scenario.earlier is None or (not scenario.pricing.from_perils and _new_estimates(scenario)):
        yield from _far_from_the_perils(scenario)
    if scenario.pricing.from_perils:
        return
    for name, peril in scenario.perils.items():
        if peril.trend:
            yield f"perils.{name} has a trend, which limits follow, but prices do not. {_remedy(scenario)}"
        if scenario.earlier is not None and peril != scenario.earlier.perils[name]:
            yield from _changed_under_prices(scenario, name)


def _remedy(scenario: PlainScenario) -> str:
    keys = "pricing.from_perils = true" + ' and placement.routing = "lead_follow"' * (not scenario.subscribed)
    return f"For prices that follow the perils, make a run with {keys}."


def _new_estimates(scenario: PlainScenario) -> bool:
    return any(kind.cat_elf != scenario.earlier.insurers[name].cat_elf for name, kind in scenario.insurers.items())


def _far_from_the_perils(scenario: PlainScenario) -> Iterator[str]:
    hazard, kinds = Hazard.of(scenario), scenario.insurers.values()
    weights = [kind.count * kind.capital for kind in kinds]
    priced = sum(weight * hazard.first_cat_elf(kind) for weight, kind in zip(weights, kinds, strict=True)) / sum(
        weights
    )
    true = hazard.average["catastrophe"]
    if round(priced, 6) != round(true, 6) and not true / _FAR <= priced <= true * _FAR:
        yield (
            f"The insurers' cat_elf averages {priced:.3g}, but the catastrophe perils are expected to destroy "
            f"{true:.3g} of value a year. If that gap is not meant, bring cat_elf nearer"
            + (", or leave it out." if scenario.pricing.from_perils else f". {_remedy(scenario)}")
        )


def _changed_under_prices(scenario: PlainScenario, name: str) -> Iterator[str]:
    now, before = Hazard.of(scenario), Hazard.of(scenario.earlier)
    is_attritional = name in now.attritional_perils
    if now.cost(name) == before.cost(name) or (
        _new_estimates(scenario) and not is_attritional and not scenario.subscribed
    ):
        return
    if is_attritional:
        total = "insurers learn of it only from their claims"
    else:
        total = "the market's priced loss follows cat_elf alone, while limits follow the peril"
    others = " Meanwhile the prices of risks that it does not strike move the other way." * scenario.subscribed
    yield f"perils.{name} changes in year {scenario.first_year}, but {total}.{others} {_remedy(scenario)}"
