"""Towers: an asset's cover in layers, each placed by itself."""

import itertools
import math

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Amount, Positive, PositiveFraction, ProperFraction
from eventsim.mentions import Message, setting
from eventsim.models.market.mechanic import Mechanic
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import MILLION, MOST_LAYERS, Loading


@attrs.frozen(kw_only=True)
class Band:
    """The tower for assets of a size.

    from_value: The lowest asset value in the band.
    tops: Where each layer ends, as a fraction of the value.
    """

    from_value: Amount
    tops: tuple[PositiveFraction, ...]

    def __attrs_post_init__(self) -> None:
        if not 1 <= len(self.tops) <= MOST_LAYERS or list(self.tops) != sorted(set(self.tops)):
            raise SettingError("tops", f"must be 1 to {MOST_LAYERS} fractions, each above the last")


_PAPERS_BANDS = tuple(
    Band(from_value=millions * MILLION, tops=tops)
    for millions, tops in (
        (0, (1.0,)),
        (30, (0.15, 1.0)),
        (100, (0.08, 0.25, 1.0)),
        (400, (0.04, 0.1, 0.2, 0.4, 1.0)),
        (1000, (0.02, 0.04, 0.07, 0.12, 0.2, 0.35, 0.6, 1.0)),
    )
)


def _of_layer(values: tuple[float, ...], layer: int, otherwise: float) -> float:
    return values[min(layer, len(values)) - 1] if values else otherwise


@attrs.frozen(kw_only=True)
class Towers:
    """Cover in layers, each placed by itself.

    bands: By default 1 layer, 2 from 30m, 3 from 100m, 5 from 400m and 8 from 1bn.
    deductible: Where the first layer attaches, as a fraction of the value.
    max_rates: The highest rate on line that an insured pays, for each layer. The last rate applies to any higher
        layers. The insured's `max_rate_on_line` applies too.
    loadings: A loading on the price of each layer. The last loading applies to any higher layers.
    """

    bands: tuple[Band, ...] = _PAPERS_BANDS
    deductible: ProperFraction = 0.0
    max_rates: tuple[Positive, ...] = ()
    loadings: tuple[Loading, ...] = ()

    def __attrs_post_init__(self) -> None:
        starts = [band.from_value for band in self.bands]
        if starts[:1] != [0] or starts != sorted(set(starts)):
            raise SettingError("bands", f"must begin with {setting('from_value', 0)}, and rise")
        if any(band.tops[0] <= self.deductible for band in self.bands):
            raise SettingError("deductible", "must be below the top of every first layer")

    def max_rate(self, layer: int) -> float:
        return _of_layer(self.max_rates, layer, math.inf)

    def loading(self, layer: int) -> float:
        return _of_layer(self.loadings, layer, 0.0)

    def layers(self, value: int) -> list[tuple[int, int]]:
        """Each layer's attachment and limit."""
        tops = next(band.tops for band in reversed(self.bands) if band.from_value <= value)
        edges = sorted({round(fraction * value) for fraction in (self.deductible, *tops)})
        return [(bottom, top - bottom) for bottom, top in itertools.pairwise(edges)] or [(0, value)]


@attrs.frozen(kw_only=True, slots=False)
class WithTowers(PlainScenario):
    towers: Towers | None = None

    def check(self) -> None:
        super().check()
        self.need_slips("towers", self.towers)
        discounts = (self.towers.loadings if self.towers else (), self.pricing.territory_loadings.values())
        if sum(min([0, *loadings]) for loadings in discounts) <= -1:
            raise SettingError(
                "towers.loadings", "and pricing.territory_loadings together bring a premium to 0 or below. Raise them"
            )

    def warnings(self) -> list[str]:
        return super().warnings() + [
            Message(
                f"insureds.{name}.proneness_cv scales the size of losses, so excess layers will cost more than anyone "
                f'expects. Add {setting("proneness_scales", "frequency")}, or set it to "damage" if you intend this.'
            )
            for name, group in self.insureds.items()
            if self.towers and group.proneness_cv and group.proneness_scales is None
        ]

    def layers(self, value: int) -> list[tuple[int, int]]:
        return self.towers.layers(value) if self.towers else super().layers(value)

    def layer_loading(self, layer: int) -> float:
        return self.towers.loading(layer) if self.towers else super().layer_loading(layer)

    def most_rate_for_layer(self, layer: int) -> float:
        return self.towers.max_rate(layer) if self.towers else super().most_rate_for_layer(layer)


MECHANIC = Mechanic(scenario=WithTowers, changeable=("towers.max_rates", "towers.loadings"))
