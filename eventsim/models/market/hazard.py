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
from eventsim.insurance.perils import Bands, Peril
from eventsim.models.market.insurer_kinds import InsurerKind
from eventsim.models.market.scenario import PlainScenario

SOLVENCY_RETURN_PERIOD = 200
TAIL_RETURN_PERIOD = 500
_KINDS = ("attritional", "catastrophe")


@attrs.frozen(kw_only=True, eq=False)
class Exposure:
    """A whole layer. `attritional` and `cat` are its expected losses over an average asset's of that value.

    bounds: Where it begins and ends, as fractions of the value.
    attritional_value, cat_value: The value of an average asset with the same expected loss.
    """

    line: str
    territory: str
    bounds: tuple[float, float]
    attritional: float
    cat: float
    attritional_value: int
    cat_value: int
    aggregate: int
    expected_loss: float
    loss_200: int
    loss_500: int


@attrs.frozen(eq=False)
class View:
    """A hazard as a risk model shows it, with its PMLs.

    cat_factors: By territory and line, catastrophes' expected loss from the ground up, over the true one.
    """

    hazard: "Hazard"
    model: Mapping[str, float]
    cat_factors: Mapping[tuple[str, str], float]
    pml_damage: Mapping[str, float]
    _costs: dict[tuple[Exposure, str], dict[str, float]] = attrs.field(factory=dict, init=False)
    _cat_costs: dict[Exposure, float] = attrs.field(factory=dict, init=False)

    def costs(self, layer: Exposure, kind: str) -> dict[str, float]:
        """By each peril of a kind that can cost it anything, a year's expected loss as a fraction of the value."""
        if (known := self._costs.get((layer, kind))) is None:
            known = self._costs[layer, kind] = {
                name: significant(cost, 9)
                for name in self.hazard.perils(kind, layer.territory, layer.line)
                if (cost := self.hazard.cost(name, *layer.bounds, self.model.get(name, 1.0))) > 0
            }
        return known

    def cat_cost(self, layer: Exposure) -> float:
        if (known := self._cat_costs.get(layer)) is None:
            known = self._cat_costs[layer] = math.fsum(self.costs(layer, "catastrophe").values())
        return known


@attrs.frozen(slots=False, eq=False)
class Hazard:
    """`growth` is what a trend has multiplied each peril's frequency by. `Hazard.of` gives the one without any."""

    scenario: PlainScenario
    growth: Mapping[str, float] = attrs.field(factory=dict)
    attritional_perils: frozenset[str] = attrs.field(init=False)
    _known: dict[tuple[str, str, int, int, int], Exposure] = attrs.field(factory=dict, init=False)
    _variances: dict[tuple[str, str, int, int, int], float] = attrs.field(factory=dict, init=False)
    _costs: dict[tuple[str, float, float], float] = attrs.field(factory=dict, init=False)
    _views: dict[object, View] = attrs.field(factory=dict, init=False)
    _years: dict[int, "Hazard"] = attrs.field(factory=dict, init=False)

    @attritional_perils.default
    def _attritional_perils(self) -> frozenset[str]:
        return frozenset(name for name, peril in self.scenario.perils.items() if peril.kind == "attritional")

    @staticmethod
    def of(scenario: PlainScenario) -> "Hazard":
        if Hazard not in scenario.worked_out:
            scenario.worked_out[Hazard] = Hazard(scenario)
        hazard: Hazard = scenario.worked_out[Hazard]
        return hazard

    def in_year(self, year: int) -> "Hazard":
        """As it is or was then, with any trend, and before any later fork."""
        years = Hazard.of(self.scenario)._years
        if year not in years:
            then = self.scenario.in_force(year)
            growth = {name: grown for name in then.perils if (grown := then.growth(name, year)) != 1}
            years[year] = Hazard(then, growth) if growth else Hazard.of(then)
        return years[year]

    def seen_by(self, kind: str, insurer_id: int, year: int) -> View:
        seen = self.in_year(year - (self.scenario.insurers[kind].view_lag_years or 0))
        return seen.view(self.scenario.risk_model_of(kind, insurer_id))

    @property
    def standard(self) -> "Hazard":
        """The one whose average asset is the unit of exposure. Where prices follow the perils, no fork moves it."""
        return self.in_year(1) if self.scenario.pricing.from_perils else self

    def perils(self, kind: str, territory: str, line: str | None = None) -> dict[str, Peril]:
        return {
            name: peril
            for name, peril in self.scenario.perils.items()
            if peril.kind == kind and (peril.territory == territory if line is None else peril.reaches(territory, line))
        }

    def frequency(self, name: str) -> float:
        return self.scenario.perils[name].counts.expected * self.growth.get(name, 1.0)

    def _limited_mean(self, name: str, fraction: float, by: float) -> float:
        if (key := (name, fraction, by)) not in self._costs:
            self._costs[key] = self.scenario.perils[name].limited_mean(fraction, by)
        return self._costs[key]

    def cost(self, name: str, bottom: float = 0.0, top: float = 1.0, by: float = 1.0) -> float:
        """A year's loss from a peril between two damage fractions, were its damage so many times as large."""
        limited = Hazard.of(self.scenario)._limited_mean
        return self.frequency(name) * (limited(name, top, by) - limited(name, bottom, by))

    def expected(self, kind: str, line: str, territory: str, bottom: float = 0.0, top: float = 1.0) -> float:
        """The same from all perils of a kind."""
        return significant(math.fsum(self.cost(name, bottom, top) for name in self.perils(kind, territory, line)), 9)

    def damage_at(self, territory: str, return_period: float, model: Mapping[str, float] | None = None) -> float:
        """The damage fraction that the territory's catastrophes together pass once in so many years."""
        perils = [
            (peril, self.frequency(name), (model or {}).get(name, 1.0))
            for name, peril in self.perils("catastrophe", territory).items()
        ]
        low, high = 0.0, 1.0
        for _ in range(45):
            middle = (low + high) / 2
            yearly = sum(often * p.sizes.survival(middle / by) for p, often, by in perils if middle / by < p.cap)
            low, high = (middle, high) if yearly * return_period > 1 else (low, middle)
        # Rounded, so that the last bits of this machine's `pow` cannot reach a decision.
        return round(high, 9)

    def view(self, model: Mapping[str, float]) -> View:
        if (key := tuple(model.items())) not in self._views:
            scenario, prices = self.scenario, {}
            for place in itertools.product(scenario.territories, scenario.lines) if model else ():
                parts = [(self.cost(name), model.get(name, 1.0)) for name in self.perils("catastrophe", *place)]
                if true := math.fsum(loss for loss, _ in parts):
                    prices[place] = significant(math.fsum(loss * by for loss, by in parts) / true, 9)
            pmls = {each: self.damage_at(each, SOLVENCY_RETURN_PERIOD, model) for each in scenario.territories}
            self._views[key] = View(self, model, prices, pmls)
        return self._views[key]

    @functools.cached_property
    def pml_damage(self) -> dict[str, float]:
        return {territory: self.damage_at(territory, SOLVENCY_RETURN_PERIOD) for territory in self.scenario.territories}

    @functools.cached_property
    def tail_damage(self) -> dict[str, float]:
        return {territory: self.damage_at(territory, TAIL_RETURN_PERIOD) for territory in self.scenario.territories}

    @functools.cached_property
    def average(self) -> dict[str, float]:
        """By kind of peril, a year's expected damage to all assets, over their value."""
        values: Counter[tuple[str, str]] = Counter()
        for _, holding in self.scenario.holdings:
            values[holding.line, holding.territory] += holding.value
        return {
            k: math.fsum(value * self.expected(k, *where) for where, value in values.items()) / values.total()
            for k in _KINDS
        }

    def first_attritional_elf(self, terms: InsurerKind) -> float:
        return self.standard.average["attritional"] if terms.attritional_elf is None else terms.attritional_elf

    def first_cat_elf(self, terms: InsurerKind) -> float:
        return self.standard.average["catastrophe"] if terms.cat_elf is None else terms.cat_elf

    def cat_level(self, cat_elf: float) -> float:
        """An estimate of catastrophes over what the perils give."""
        return cat_elf / average if (average := self.standard.average["catastrophe"]) else 1.0

    def _event_loss(self, damage: float, line: str, territory: str, value: int, attachment: int, limit: int) -> int:
        """A whole layer's expected loss in an event of this damage, by the peril that would cost it most."""
        losses = [0]
        for peril in self.perils("catastrophe", territory, line).values():
            if peril.footprint is None:
                losses.append(in_layer(round(damage * value), attachment, limit))
            else:
                losses.append(round(float(peril.footprint.layer_loss(damage, value, attachment, limit))))
        return max(losses)

    def exposure(self, line: str, territory: str, value: int, attachment: int, limit: int) -> Exposure:
        key = (line, territory, value, attachment, limit)
        if (known := self._known.get(key)) is None:
            bounds = attachment / value, (attachment + limit) / value
            expected = {kind: self.expected(kind, line, territory, *bounds) for kind in _KINDS}
            attritional, cat = (expected[kind] / (self.standard.average[kind] or 1) for kind in _KINDS)
            at_200, at_500 = (self._event_loss(each[territory], *key) for each in (self.pml_damage, self.tail_damage))
            # Where catastrophes are rarer than 1 in 200, an insurer with a view of its own counts the whole layer.
            standard = self.pml_damage[territory]
            aggregate = round(self.scenario.counted_pml(at_200, at_500) / standard) if standard else limit
            known = self._known[key] = Exposure(
                line=line,
                territory=territory,
                bounds=bounds,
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

    def own_variance(self, line: str, territory: str, value: int, attachment: int, limit: int) -> float:
        """Of a whole layer's claims in a year that no PML counts, were they compound Poisson.

        These are the attritional ones, and the luck of lying in a footprint.
        """
        key = (line, territory, value, attachment, limit)
        if (known := self._variances.get(key)) is None:
            bands = [
                self.bands[name]
                for name, peril in self.scenario.perils.items()
                if peril.reaches(territory, line) and (peril.footprint or peril.kind == "attritional")
            ]
            terms = (rates * np.square(in_layer(damage * value, attachment, limit)) for damage, rates in bands)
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
    def bands(self) -> dict[str, Bands]:
        """What each peril does to any one asset."""
        return {name: self._grown(name, peril.asset_bands) for name, peril in self.scenario.perils.items()}

    @functools.cached_property
    def event_bands(self) -> dict[str, Bands]:
        return {name: self._grown(name, peril.event_bands) for name, peril in self.scenario.perils.items()}

    def _grown(self, name: str, bands: Bands) -> Bands:
        return bands[0], bands[1] * self.growth.get(name, 1.0)
