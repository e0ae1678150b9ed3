"""A technical premium from a distribution of recoveries: an exact one, a pilot's, or that of a run's own years."""

import math
from typing import NamedTuple

import numpy as np

from eventsim.insurance import principles
from eventsim.insurance.compound import Distribution
from eventsim.insurance.contracts.loadings import Capital, TechnicalPremium
from eventsim.insurance.piecewise import Piecewise
from eventsim.kernel.batches import Floats


def of_years(amounts: Floats, years: int) -> Distribution:
    """Of equally likely years. Those without an amount have 0."""
    amounts = np.sort(amounts[amounts > 0])
    firsts = np.flatnonzero(np.diff(amounts, prepend=0))
    mean = float(amounts.sum()) / years
    variance = max(float(np.square(amounts).sum()) / years - mean * mean, 0)
    return Distribution(np.append(0.0, amounts[firsts]), (len(amounts) - firsts) / years, mean, variance)


def measured(losses: Distribution, capital: Capital) -> float:
    return losses.var(capital.level) if capital.measure == "var" else losses.tvar(capital.level)


def own_capital(recoveries: Distribution, capital: Capital) -> float:
    """What a treaty needs by itself.

    A VaR does not see a remote layer. The floor, a TVaR at a lower level, does, and is below the VaR of any usual tail
    with a variance. It counts for less in a treaty that often pays, where the VaR serves and is steadier.
    """
    floor = (recoveries.tvar(capital.level**4) - recoveries.mean) * (1 - recoveries.chance_above(0) / 2)
    return max(measured(recoveries, capital) - recoveries.mean, floor, 0)


class Target(NamedTuple):
    """`premium` earns the target return on the rest of the `assets`, and the principle gives it at that `parameter`."""

    parameter: float
    assets: float
    premium: float


def solved(gross: Distribution, principle: str, target_return: float, capital: Capital) -> Target | None:
    """On the gross loss, cut off at the assets. None if it has none."""
    assets = measured(gross, capital)
    if not 0 < assets < math.inf:
        return None
    paid = gross.through(Piecewise.layer(0, assets))
    premium = (paid.mean + target_return * assets) / (1 + target_return)
    if principle == "standard_deviation":
        return Target((premium - paid.mean) / math.sqrt(paid.variance) if paid.variance > 0 else 0.0, assets, premium)
    widths, chances = principles.merged_slices(principle, np.diff(paid.points), paid.survival)

    def priced(parameter: float) -> float:
        return float(widths @ principles.distorted(principle, parameter, chances))

    return Target(principles.parameter_giving(principle, premium, priced), assets, premium)


def loaded(recoveries: Distribution, pricing: TechnicalPremium, parameter: float | None, capital: Capital) -> float:
    """The mean, with its charge for risk."""
    if pricing.principle is None or parameter is None:
        return recoveries.mean + pricing.cost_of_capital * own_capital(recoveries, capital)
    if pricing.principle == "standard_deviation":
        return recoveries.mean + parameter * math.sqrt(max(recoveries.variance, 0))
    return recoveries.expected(np.asarray, principles.distorted(pricing.principle, parameter, recoveries.survival))


def technical_premium(
    loaded_recovery: float, reinstatement_rate: float, costs: float, pricing: TechnicalPremium
) -> float:
    """`costs` is the part of the premium that goes in commission and brokerage."""
    return loaded_recovery / (1 - pricing.expense_ratio - costs) / (1 + reinstatement_rate)


def least_premium(treaty_type: str, placed_limit: float, pricing: TechnicalPremium) -> float:
    return 0 if treaty_type in ("quota_share", "surplus") else (pricing.minimum_rate_on_line or 0) * placed_limit
