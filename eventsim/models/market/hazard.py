"""What the perils are expected to do: the catastrophe model and the exposure curves that everyone shares."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.insurance.expected_losses import significant
from eventsim.insurance.layers import in_layer
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.world import Peril

SOLVENCY_RETURN_PERIOD = 200
TAIL_RETURN_PERIOD = 500
_BANDS = 40


@attrs.frozen(kw_only=True)
class Exposure:
    """A whole layer. `attritional` and `cat` are its expected losses over an average asset's of that value.

    attritional_value, cat_value: The value of an average asset with the same expected loss.
    """

    attritional: float
    cat: float
    attritional_value: int
    cat_value: int
    aggregate: int
    expected_loss: float
    loss_200: int
    loss_500: int


@attrs.frozen
class View:
    """What a risk model shows: by territory and line, catastrophes' expected loss over the true one; and the PMLs."""

    cat_factors: Mapping[tuple[str, str], float]
    pml_damage: Mapping[str, float]


@attrs.frozen(slots=False)
class Hazard:
    scenario: PlainScenario
    attritional_perils: frozenset[str] = attrs.field(init=False)
    _known: dict[tuple[str, str, int, int, int], Exposure] = attrs.field(factory=dict, init=False)
    _variances: dict[tuple[str, str, int, int, int], float] = attrs.field(factory=dict, init=False)
    _views: dict[object, View] = attrs.field(factory=dict, init=False)

    @staticmethod
    def of(scenario: PlainScenario) -> "Hazard":
        hazard: Hazard = scenario.worked_out.setdefault(Hazard, Hazard(scenario))
        return hazard

    def _perils(self, kind: str, territory: str, line: str | None = None) -> dict[str, Peril]:
        return {
            name: peril
            for name, peril in self.scenario.perils.items()
            if peril.kind == kind and (peril.territory == territory if line is None else peril.reaches(territory, line))
        }

    def _seen(self, model: Mapping[str, float], territory: str, line: str | None = None) -> list[tuple[Peril, float]]:
        """Its catastrophes, each with the model's factor."""
        return [(peril, model.get(name, 1.0)) for name, peril in self._perils("catastrophe", territory, line).items()]

    def damage_at(self, territory: str, return_period: float, model: Mapping[str, float] | None = None) -> float:
        """The damage fraction that the territory's catastrophes together pass once in so many years."""
        perils, low, high = self._seen(model or {}, territory), 0.0, 1.0
        for _ in range(45):
            middle = (low + high) / 2
            yearly = sum(p.counts.expected * p.sizes.survival(middle / by) for p, by in perils if middle / by < p.cap)
            low, high = (middle, high) if yearly * return_period > 1 else (low, middle)
        # Rounded, so that the last bits of this machine's `pow` cannot reach a decision.
        return round(high, 9)

    def view(self, model: Mapping[str, float]) -> View:
        if (key := tuple(model.items())) not in self._views:
            scenario, prices = self.scenario, {}
            for place in itertools.product(scenario.territories, scenario.lines) if model else ():
                parts = [(p.counts.expected * p.limited_mean(1.0), by) for p, by in self._seen(model, *place)]
                if true := math.fsum(loss for loss, _ in parts):
                    prices[place] = significant(math.fsum(loss * by for loss, by in parts) / true, 9)
            pmls = {each: self.damage_at(each, SOLVENCY_RETURN_PERIOD, model) for each in scenario.territories}
            self._views[key] = View(prices, pmls)
        return self._views[key]

    @functools.cached_property
    def pml_damage(self) -> dict[str, float]:
        return {territory: self.damage_at(territory, SOLVENCY_RETURN_PERIOD) for territory in self.scenario.territories}

    @functools.cached_property
    def tail_damage(self) -> dict[str, float]:
        return {territory: self.damage_at(territory, TAIL_RETURN_PERIOD) for territory in self.scenario.territories}

    @attritional_perils.default
    def _attritional_perils(self) -> frozenset[str]:
        return frozenset(name for name, peril in self.scenario.perils.items() if peril.kind == "attritional")

    def expected(self, kind: str, line: str, territory: str, bottom: float = 0.0, top: float = 1.0) -> float:
        """A year's loss between two damage fractions, as a fraction of value."""
        perils = self._perils(kind, territory, line).values()
        return significant(
            math.fsum(p.counts.expected * (p.limited_mean(top) - p.limited_mean(bottom)) for p in perils), 9
        )

    @functools.cached_property
    def _average(self) -> dict[str, float]:
        values: Counter[tuple[str, str]] = Counter()
        for _, holding in self.scenario.holdings:
            values[holding.line, holding.territory] += holding.value
        kinds = ("attritional", "catastrophe")
        return {
            k: math.fsum(value * self.expected(k, *where) for where, value in values.items()) / values.total()
            for k in kinds
        }

    def _catastrophe_losses(
        self, line: str, territory: str, value: int, attachment: int, limit: int
    ) -> tuple[int, int]:
        """A whole layer's 1-in-200 and 1-in-500 losses."""
        struck = bool(self._perils("catastrophe", territory, line))
        at_200, at_500 = (
            in_layer(round(damage[territory] * value * struck), attachment, limit)
            for damage in (self.pml_damage, self.tail_damage)
        )
        return at_200, at_500

    def exposure(self, line: str, territory: str, value: int, attachment: int, limit: int) -> Exposure:
        key = (line, territory, value, attachment, limit)
        if (known := self._known.get(key)) is None:
            bounds = attachment / value, (attachment + limit) / value
            expected = {kind: self.expected(kind, line, territory, *bounds) for kind in self._average}
            attritional, cat = (expected[kind] / (average or 1) for kind, average in self._average.items())
            at_200, at_500 = self._catastrophe_losses(*key)
            # Where catastrophes are rarer than 1 in 200, an insurer with a view of its own counts the whole layer.
            standard = self.pml_damage[territory]
            aggregate = round(self.scenario.counted_pml(at_200, at_500) / standard) if standard else limit
            known = self._known[key] = Exposure(
                attritional=attritional,
                cat=cat,
                attritional_value=round(attritional * value),
                cat_value=round(cat * value),
                aggregate=aggregate,
                expected_loss=sum(expected.values()) * value,
                loss_200=at_200,
                loss_500=at_500,
            )
        return known

    def attritional_variance(self, line: str, territory: str, value: int, attachment: int, limit: int) -> float:
        """Of a whole layer's claims in a year, were they compound Poisson."""
        key = (line, territory, value, attachment, limit)
        if (known := self._variances.get(key)) is None:
            reaching = self._perils("attritional", territory, line)
            terms = (
                rates * np.square(in_layer(damage * value, attachment, limit))
                for damage, rates in map(self.bands.__getitem__, reaching)
            )
            known = self._variances[key] = significant(math.fsum(each for band in terms for each in band.tolist()), 9)
        return known

    @functools.cached_property
    def whole_risk_aggregates(self) -> dict[str, float]:
        """By territory, a full-value policy's aggregate over its value."""
        return {
            each: max(1.0, self.scenario.counted_pml(damage, self.tail_damage[each]) / (damage or 1))
            for each, damage in self.pml_damage.items()
        }

    @functools.cached_property
    def bands(self) -> dict[str, tuple[Floats, Floats]]:
        """Each peril as a short list of damage fractions and their yearly rates, finer in the tail."""
        beyond = np.append(portable_math.exp(-np.arange(_BANDS) / 4), 0)
        middles, chances = (beyond[:-1] + beyond[1:]) / 2, -np.diff(beyond)
        return {
            name: (np.minimum(peril.sizes.quantile(1 - middles), peril.cap), peril.counts.expected * chances)
            for name, peril in self.scenario.perils.items()
        }
