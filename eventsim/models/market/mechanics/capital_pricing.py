"""Pricing on capital: each year an insurer allocates its capital to the parts of its book, and prices by that."""

from collections.abc import Iterator

import numpy as np

from eventsim.insurance import capital
from eventsim.insurance.money import rounded
from eventsim.kernel.agents import Part, on
from eventsim.kernel.days import year_of
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import immutable
from eventsim.models.market.activity import counting
from eventsim.models.market.books import Insurer, Running
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.hazard import SOLVENCY_RETURN_PERIOD, Hazard, View
from eventsim.models.market.insurer_kinds import InsurerKind
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.mechanics.lead_follow.quotes import Quote, Stage
from eventsim.models.market.portfolio import Book, Portfolio, total
from eventsim.models.market.scenario import PlainScenario

ATTRITIONAL_CAPITAL = 0.3
"""Capital held against attritional losses, over their mean."""
FIRST_CAPITAL_RATE = 1.0
"""Capital over expected loss, for a kind of risk that an insurer has not yet written."""
RATES: Running[dict[tuple[str, int], float]] = Running("capital_rates", {})
"""The same for each line and layer that it has."""


@immutable
class CapitalRateSet(MarketEvent):
    """An insurer allocated capital to a part of its book, for use in pricing next year's risks.

    capital: The capital allocated.
    rate: The capital allocated, over the expected loss of that part of the book.
    """

    insurer_id: int
    line: str
    layer: int
    capital: Money
    rate: float

    about = ("day", "insurer_id", "line", "layer")


def _allocation(book: Book, kind: InsurerKind, view: View) -> Iterator[tuple[tuple[str, int], float, float]]:
    """By line and layer: its part of the 1-in-200 catastrophe's expected shortfall, and a charge for the rest."""
    book, scenario = Book(book.policies, view.hazard), view.hazard.scenario
    parts = sorted({(policy.line, policy.layer) for policy in book.policies})
    part_of = np.array([parts.index((policy.line, policy.layer)) for policy in book.policies])
    own_pml, standard_pmls = kind.pml_damage_fraction, Hazard.of(scenario).standard.pml_damage
    attritional, storms, rates = np.zeros(len(parts)), [np.zeros((len(parts), 1))], [np.ones(1)]
    for name, peril in scenario.perils.items():
        standard = standard_pmls.get(peril.territory or "") if peril.kind == "catastrophe" else None
        factor = view.model.get(name, 1.0) * (own_pml / standard if own_pml and standard else 1.0)
        by_policy, often = book.mean_losses(name, factor)
        by_part = np.zeros((len(parts), len(often)))
        np.add.at(by_part, part_of, by_policy)
        if peril.kind == "catastrophe":
            storms.append(by_part)
            rates.append(often)
        else:
            attritional += list(map(total, by_part * often))
    shortfall = capital.co_tvar(np.hstack(storms), np.concatenate(rates), 1 / SOLVENCY_RETURN_PERIOD)
    expected = np.bincount(part_of, book.column("expected_loss"))
    return zip(parts, (shortfall + ATTRITIONAL_CAPITAL * attritional).tolist(), expected.tolist(), strict=True)


def allocate(scenario: PlainScenario, portfolio: Portfolio, book: Book, day: int) -> Iterator[CapitalRateSet]:
    kind = scenario.insurers[portfolio.kind]
    if book.policies and kind.target_return_on_capital is not None:
        view = book.hazard.seen_by(portfolio.kind, portfolio.insurer_id, year_of(day))
        for (line, layer), allocated, expected in _allocation(book, kind, view):
            rate = allocated / expected if expected else 0.0
            yield CapitalRateSet(
                day=day, insurer_id=portfolio.insurer_id, line=line, layer=layer, capital=round(allocated), rate=rate
            )


def note_capital_rate(insurer: Insurer, rate: CapitalRateSet) -> Insurer:
    return RATES.put(insurer, {**RATES.of(insurer), (rate.line, rate.layer): rate.rate})


def price_for_target(quote: Quote) -> None:
    outlook, expected = quote.outlook, quote.expected_loss
    if (target := outlook.terms.target_return_on_capital) is not None:
        rate = RATES.of(quote.insurer).get((quote.slip.line, quote.slip.layer), FIRST_CAPITAL_RATE)
        quote.capital = rounded(expected * rate * outlook.capital_share)
        costs = max(expected + target * quote.capital + outlook.cover_rate * expected, 0)
        quote.technical_premium = capital.premium_covering(costs, outlook.costs.total) or 0


def demand_minimum_return(quote: Quote) -> str | None:
    if (minimum := quote.outlook.terms.minimum_return_on_capital) is None:
        return None
    earned = quote.lowest * (1 - quote.outlook.costs.total) - quote.expected_loss
    return "return_on_capital" if earned < minimum * quote.capital - 1 else None


MECHANIC = Mechanic(
    scenario=PlainScenario,
    is_on=lambda scenario: any(kind.target_return_on_capital is not None for kind in scenario.insurers.values()),
    events=(CapitalRateSet,),
    review=allocate,
    parts={
        "portfolio": lambda scenario, underwriting: Part(rules=(), emits=(CapitalRateSet,)),
        "insurer": lambda scenario, underwriting: Part(rules=(on(CapitalRateSet, evolve=note_capital_rate),)),
        "monitor": counting({CapitalRateSet: lambda _: ["capital_pricing"]}),
    },
    quoting=lambda scenario, underwriting: [
        (Stage.TARGET_RETURN, price_for_target),
        (Stage.RETURN_ON_TERMS, demand_minimum_return),
    ],
    changeable=("insurers.*.target_return_on_capital", "insurers.*.minimum_return_on_capital"),
)
