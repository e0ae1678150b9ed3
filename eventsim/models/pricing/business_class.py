"""The class agent: prices its risks on its capital, and sets its targets and factors."""

import math
from collections.abc import Iterator

import attrs

from eventsim.insurance.capital import premium_covering
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.pricing.events import (
    CapitalAllocated,
    ClassMapped,
    ClassTargetSet,
    FactorDerived,
    FactorsRequested,
    LayerRated,
    RiskPriced,
    RiskSubmitted,
)
from eventsim.models.pricing.scenario import PricingScenario


@immutable
class Book(State):
    class_name: str
    capital: Money | None = None
    planned_premium: Money | None = None
    premium: Money = 0
    costs: Money = 0
    capital_ratio: float | None = None


def open_book(allocated: CapitalAllocated) -> Book:
    return Book(
        allocated.class_name, allocated.capital, allocated.premium, capital_ratio=allocated.capital / allocated.premium
    )


def open_mapped_book(mapped: ClassMapped) -> Book:
    return Book(mapped.class_name, planned_premium=mapped.premium, capital_ratio=mapped.capital_ratio)


def _portable(figure: float) -> float:
    """Drops the last digits, which differ between processors."""
    return float(f"{figure:.7g}")


def write(book: Book, priced: RiskPriced) -> Book:
    return book.replace(premium=book.premium + priced.premium, costs=book.costs + priced.costs)


@attrs.frozen
class Pricing:
    scenario: PricingScenario

    def _reinsurance_rate(self, book: Book) -> float:
        net = self.scenario.reinsurance_basis == "net"
        return self.scenario.all_classes[book.class_name].reinsurance_cost_ratio * net

    def price(self, book: Book, risk: RiskSubmitted) -> Iterator[LayerRated | RiskPriced]:
        assert book.capital_ratio is not None
        terms, curve, factor = self.scenario.all_risks.get(risk.risk), self.scenario.plan.curve(book.class_name), 1.0
        if terms is not None and terms.is_layer and curve is not None:
            of_mean, of_variance = terms.shares_of(curve)
            factor, layer = _portable(of_variance / of_mean), (terms.attachment or 0, terms.limit)
            yield LayerRated(risk.day, risk.risk, book.class_name, *layer, _portable(of_mean), factor)
        yield self._priced(book, risk, book.capital_ratio * factor)

    def _priced(self, book: Book, risk: RiskSubmitted, capital_ratio: float) -> RiskPriced:
        scenario, premium = self.scenario, risk.actual_premium
        target, minimum = scenario.target_return_on_capital or 0.0, scenario.minimum_return_on_capital
        claims = round(risk.model_premium * risk.target_loss_ratio)
        costs = risk.fixed_costs + round(premium * risk.brokerage_rate)
        own_reinsurance = risk.reinsurance_cost * (scenario.reinsurance_basis == "net")
        reinsurance = own_reinsurance + round(premium * self._reinsurance_rate(book))
        on_actual = scenario.capital_basis == "actual_premium"
        capital = round((premium if on_actual else risk.model_premium) * capital_ratio)
        # On model premium the capital does not move with the price, so its return is one more fixed cost.
        fixed = claims + risk.fixed_costs + own_reinsurance + (0 if on_actual else target * capital)
        variable = risk.brokerage_rate + self._reinsurance_rate(book)
        expected_return = premium - claims - costs - reinsurance
        return RiskPriced(
            day=risk.day,
            risk=risk.risk,
            class_name=risk.class_name,
            premium=premium,
            expected_claims=claims,
            costs=costs,
            reinsurance_cost=reinsurance,
            capital=capital,
            expected_return=expected_return,
            premium_for_target=premium_covering(fixed, variable, target * capital_ratio * on_actual),
            within_appetite=expected_return + 1 >= (target if minimum is None else minimum) * capital,
        )

    def set_target(self, book: Book, end: YearEnd) -> Iterator[ClassTargetSet]:
        if book.capital_ratio is None:
            return
        combined = 1 - self._reinsurance_rate(book) - (self.scenario.target_return_on_capital or 0) * book.capital_ratio
        expense_ratio = self.scenario.all_classes[book.class_name].expense_ratio
        if expense_ratio is None and book.premium:
            expense_ratio = book.costs / book.premium
        yield ClassTargetSet(end.day, book.class_name, combined, expense_ratio)

    def derive_factors(self, book: Book, opened: Event) -> Iterator[FactorDerived]:
        business = self.scenario.all_classes[book.class_name]
        if (curve := self.scenario.plan.curve(book.class_name)) is None:
            return

        def expected(deductible: float, limit: float) -> float:
            return curve.limited_mean((deductible + limit) / CENTS_PER_UNIT) - curve.limited_mean(
                deductible / CENTS_PER_UNIT
            )

        basic = business.limits[0] if business.limits else math.inf
        layers = [("limit", each, 0, each) for each in business.limits]
        for kind, amount, deductible, limit in [
            *layers,
            *(("deductible", each, each, basic) for each in business.deductibles),
        ]:
            factor = expected(deductible, limit) / (expected(0, basic) or 1)
            yield FactorDerived(opened.day, book.class_name, kind, amount, round(factor, 9))


def class_agent(scenario: PricingScenario) -> Agent:
    pricing = Pricing(scenario)
    return Agent(
        name="class",
        key="class_name",
        emits=(RiskPriced, ClassTargetSet, FactorDerived, LayerRated),
        rules=(
            on(CapitalAllocated, start=open_book, decide=pricing.derive_factors),
            on(ClassMapped, start=open_mapped_book, decide=pricing.derive_factors),
            on(FactorsRequested, start=lambda asked: Book(asked.class_name), decide=pricing.derive_factors),
            on(RiskSubmitted, decide=pricing.price),
            on(RiskPriced, evolve=write),
            on(YearEnd, to=EVERY, decide=pricing.set_target),
        ),
    )
