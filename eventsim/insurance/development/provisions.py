"""What is held for payments still to come: their discounted value, and a risk margin."""

import itertools

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.money import whole_cents
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.scenario import Fraction, NonNegative


@attrs.frozen(kw_only=True)
class RiskMargin:
    """The cost of holding each year's capital until all claims are paid.

    cost_of_capital: The yearly cost-of-capital rate.
    weights: A factor on each year's capital, from the first year on. The last factor applies to all later years.
    """

    cost_of_capital: Fraction = 0.06
    weights: tuple[NonNegative, ...] = (1.0,)

    def __attrs_post_init__(self) -> None:
        if not self.weights:
            raise SettingError("weights", "must have at least one weight")

    def on(self, payments: Ints, interest: Floats, capital_ratio: float) -> Ints:
        """If each year's capital is that ratio of the discounted reserve at its start."""
        weights = itertools.chain(self.weights, itertools.repeat(self.weights[-1]))
        years_held = np.cumsum(list(itertools.islice(weights, len(payments))))
        weighted = _present_value(payments * years_held.reshape(-1, *[1] * (payments.ndim - 1)), interest)
        return whole_cents(weighted / (1 + interest) * (self.cost_of_capital * capital_ratio))


def discounted(payments: Ints, interest: Floats) -> Ints:
    """`payments` are by year, and the first is a year away. Their last axis is that of the paths."""
    plain = payments.sum(axis=0)
    return np.where(interest == 0, plain, whole_cents(_present_value(payments, interest))) if interest.any() else plain


def _present_value(payments: Floats | Ints, interest: Floats) -> Floats:
    value, factor = np.zeros(payments.shape[1:]), 1 / (1 + interest)
    for amounts in payments[::-1]:
        value += amounts
        value *= factor
    return value
