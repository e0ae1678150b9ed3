"""Warnings that prices will not follow the perils."""

from collections.abc import Iterator

from eventsim.mentions import Message, setting
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.scenario import PlainScenario

_FAR = 1.4
"""Optimists and pessimists are meant. A whole market that is out by this factor is seldom meant."""


def doubts_about_prices(scenario: PlainScenario) -> Iterator[str]:
    yield from _deviations_left_out(scenario)
    if scenario.pricing.from_perils:
        yield from _totals_fixed(scenario)
        return
    if scenario.first_year == 1 or _has_new_estimates(scenario):
        yield from _far_from_the_perils(scenario)
    for name, peril in scenario.perils.items():
        if peril.trend:
            yield (
                f"perils.{name} has a trend, which insurers' exposure limits follow, but their prices do not. "
                + _remedy(scenario)
            )
        if scenario.earlier is not None and peril != scenario.earlier.perils[name]:
            yield from _changed_under_prices(scenario, name)


def _remedy(scenario: PlainScenario) -> Message:
    keys = setting("pricing.from_perils", True)
    keys += f" and {setting('placement.routing', 'lead_follow')}" * (not scenario.subscribed)
    return Message(f"For prices that follow the perils, make a run with {keys}, and without cat_elf.")


def _has_new_estimates(scenario: PlainScenario) -> bool:
    return any(kind.cat_elf != scenario.earlier.insurers[name].cat_elf for name, kind in scenario.insurers.items())


def _deviations_left_out(scenario: PlainScenario) -> Iterator[str]:
    for name, peril in scenario.perils.items():
        varies = peril.event_losses is not None and peril.event_losses.events["sd"].any()
        if varies and any(len(scenario.layers(held.value)) > 1 for _, held in scenario.holdings):
            yield (
                f"perils.{name}.event_losses has standard deviations. Losses are drawn with them, but prices and PMLs "
                "take each event at its mean. Excess layers will cost more than anyone expects; see actual_vs_expected."
            )


def _totals_fixed(scenario: PlainScenario) -> Iterator[str]:
    true = Hazard.of(scenario).standard.average["catastrophe"]
    for name, kind in scenario.insurers.items():
        if kind.cat_elf:
            yield (
                f"insurers.{name}.cat_elf fixes these insurers' catastrophe cost in year 1 at {kind.cat_elf:.3g} of "
                f"value, although the perils give {true:.3g}. Leave it out. To give them their own view of the perils, "
                "use a risk model."
            )


def _far_from_the_perils(scenario: PlainScenario) -> Iterator[str]:
    hazard, kinds = Hazard.of(scenario), scenario.insurers.values()
    capital = sum(kind.count * kind.capital for kind in kinds)
    priced = sum(kind.count * kind.capital * hazard.first_cat_elf(kind) for kind in kinds) / capital
    true = hazard.average["catastrophe"]
    if round(priced, 6) != round(true, 6) and not true / _FAR <= priced <= true * _FAR:
        yield (
            f"The insurers' cat_elf averages {priced:.3g}, but the catastrophe perils are expected to destroy "
            f"{true:.3g} of value a year. If you do not intend that gap, bring cat_elf nearer to the perils' figure. "
            + _remedy(scenario)
        )


def _changed_under_prices(scenario: PlainScenario, name: str) -> Iterator[str]:
    now, before = Hazard.of(scenario), Hazard.of(scenario.earlier)
    is_attritional = name in now.attritional_perils
    is_priced_anew = _has_new_estimates(scenario) and not is_attritional and not scenario.subscribed
    if now.cost(name) == before.cost(name) or is_priced_anew:
        return
    if is_attritional:
        total = "insurers learn of it only from their claims"
    else:
        total = "the loss that the market prices for follows cat_elf alone, while exposure limits follow the peril"
    others = " Meanwhile the prices of risks that it does not strike move the other way." * scenario.subscribed
    yield f"perils.{name} changes in year {scenario.first_year}, but {total}.{others} " + _remedy(scenario)
