"""The premium for each layer of an option: its expected recovery over the target loss ratio."""

import functools
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.insurance.expected_losses import LossModel, interpolated, significant
from eventsim.insurance.layers import Layer
from eventsim.insurance.money import whole_cents
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.models.buyer.scenario import BuyerScenario, Option


@attrs.frozen(eq=False)
class Rating:
    """Prices at one level of claim sizes."""

    losses: LossModel
    option: Option
    first_revenue: float

    @functools.cached_property
    def _rates(self) -> list[float | tuple[Floats, Floats]]:
        return [
            self._curve(layer) if layer.has_annual_terms else self.losses.to_layer(layer.attachment, layer.limit)
            for layer in self.option.tower
        ]

    def _curve(self, layer: Layer) -> tuple[Floats, Floats]:
        """Annual terms bite more as a company grows, so their rate is worked out at revenues about 13% apart."""
        revenues = self.first_revenue * portable_math.exp(np.arange(-48, 97) / 8)
        recovery, reinstating = self.losses.under_annual_terms(layer, revenues)
        return revenues, np.array([significant(rate, 5) for rate in (recovery / (1 + reinstating) / revenues).tolist()])

    def expected(self, revenue: Ints, deductible: Ints) -> list[NDArray[Any]]:
        """By layer, and less what reinstatement premiums will bring in."""
        if self.option.deductible_share:
            return [revenue * self.losses.to_layers(deductible, self.option.limit)]
        return [revenue * (interpolated(revenue, *rate) if isinstance(rate, tuple) else rate) for rate in self._rates]


@attrs.frozen
class Insurer:
    scenario: BuyerScenario
    option: Option

    @functools.cached_property
    def _ratings(self) -> list[Rating]:
        scenario = self.scenario
        years = range(1, scenario.years + 1 if scenario.inflation else 2)
        return [
            Rating(scenario.loss_model(year), self.option, scenario.company.revenue(scenario.company.capital))
            for year in years
        ]

    def premiums(self, year: int, revenue: Ints, deductible: Ints, factor: Floats) -> list[Ints]:
        expected = self._ratings[min(year, len(self._ratings)) - 1].expected(revenue, deductible)
        return [whole_cents(each / self.scenario.insurance.target_loss_ratio * factor) for each in expected]
