"""The pricing model's inputs. It draws nothing."""

from collections.abc import Iterator

from eventsim.kernel.days import last_day_of
from eventsim.kernel.events import Event, YearEnd
from eventsim.models.pricing import events
from eventsim.models.pricing.scenario import PricingScenario


def draw(scenario: PricingScenario, path: int) -> Iterator[Event]:
    yield from _plan(scenario)
    for name, risk in scenario.all_risks.items():
        yield events.RiskSubmitted(
            day=0,
            risk=name,
            class_name=risk.class_,
            model_premium=risk.model_premium,
            actual_premium=risk.actual_premium,
            target_loss_ratio=risk.target_loss_ratio,
            fixed_costs=risk.expenses + risk.brokerage + risk.other_costs,
            brokerage_rate=risk.brokerage_rate,
            reinsurance_cost=risk.reinsurance_cost,
        )
    yield YearEnd(last_day_of(1), 1)


def _plan(scenario: PricingScenario) -> Iterator[Event]:
    source, plan = scenario.capital_from, scenario.plan
    for name, business in plan.classes.items():
        for horizon, component, amount in business.parts():
            counted = plan.counts(horizon, component)
            yield events.ComponentGiven(0, name, horizon, component, amount, counted, bool(business.discontinued))
        if business.planned_loss_ratio is not None:
            yield events.LossRatioPlanned(0, name, business.planned_loss_ratio)
    for name, amount in plan.spread.items():
        yield events.CapitalSpread(0, name, amount)
    for name in plan.capital_classes:
        typed = name in plan.typed and (plan.typed[name].capital is not None or plan.typed[name].components)
        digest = None if source is None or typed else str(source.rows["digest"][0])
        yield events.CapitalAllocated(0, name, plan.capital(name), plan.premium(name) or 0, digest)
    for name, business in plan.classes.items():
        if (holder := business.capital_class) is not None:
            ratio = plan.capital(holder) / (plan.premium(holder) or 1)
            yield events.ClassMapped(0, name, holder, ratio, business.premium)
        elif plan.gives_only_factors(name):
            yield events.FactorsRequested(0, name)
