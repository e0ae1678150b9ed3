"""A technical premium from a distribution. The views do the same from simulated years."""

import math

import numpy as np

from eventsim.insurance import principles
from eventsim.insurance.compound import Distribution
from eventsim.insurance.piecewise import Piecewise
from eventsim.models.treaty.covers import Cover
from eventsim.models.treaty.loadings import Capital, TechnicalPremium


def measured(losses: Distribution, capital: Capital) -> float:
    return losses.var(capital.level) if capital.measure == "var" else losses.tvar(capital.level)


def _by_principle(losses: Distribution, principle: str, parameter: float) -> float:
    if principle == "standard_deviation":
        return losses.mean + parameter * math.sqrt(max(losses.variance, 0))
    return losses.expected(np.asarray, principles.distorted(principle, parameter, losses.survival))


def solved_parameter(gross: Distribution, principle: str, target_return: float, capital: Capital) -> float:
    assets = measured(gross, capital)
    if not 0 < assets < math.inf:
        return math.nan
    paid = gross.through(Piecewise.layer(0, assets))
    premium = (paid.mean + target_return * assets) / (1 + target_return)
    if principle == "standard_deviation":
        return (premium - paid.mean) / math.sqrt(paid.variance) if paid.variance > 0 else 0.0
    return principles.parameter_giving(principle, premium, lambda each: _by_principle(paid, principle, each))


def loaded(recoveries: Distribution, pricing: TechnicalPremium, parameter: float | None, capital: Capital) -> float:
    if pricing.principle is not None and parameter is not None:
        return _by_principle(recoveries, pricing.principle, parameter)
    floor = (recoveries.tvar(capital.level**4) - recoveries.mean) * (1 - recoveries.chance_above(0) / 2)
    return recoveries.mean + pricing.cost_of_capital * max(measured(recoveries, capital) - recoveries.mean, floor, 0)


def technical_premium(
    cover: Cover, loaded_recovery: float, reinstatement_rate: float, pricing: TechnicalPremium
) -> float:
    margin = 1 - pricing.expense_ratio - cover.ceding_commission - (cover.brokerage or 0)
    least = (pricing.minimum_rate_on_line or 0) * cover.share * (cover.layer.limit or 0)
    return max(loaded_recovery / margin / (1 + reinstatement_rate), least)
