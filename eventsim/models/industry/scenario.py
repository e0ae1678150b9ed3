"""The industry's scenario without its mechanics. Each of those adds its own table and its rules in a subclass."""

import functools
import itertools
import math
import operator
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import attrs
import numpy as np

from eventsim.errors import SettingError, need_known, within
from eventsim.insurance.economy import Economy
from eventsim.insurance.ledger import Assets
from eventsim.insurance.market_changes import check_bonds, check_change_of_economy
from eventsim.insurance.perils import RiskModel, check_growth
from eventsim.kernel.batches import Bools, Floats
from eventsim.kernel.scenario import Paths, Scenario, Years
from eventsim.kernel.sources import NOT_A_KEY
from eventsim.models.industry import hazard
from eventsim.models.industry.hazard import DamageCurve
from eventsim.models.industry.world import (
    MOST_INSURERS,
    BusinessLine,
    IndustryPeril,
    IndustryPricing,
    InsurerGroup,
    Lag,
)

TRUE_MODEL = "true"


class Segment(NamedTuple):
    line: str
    territory: str


class Cohort(NamedTuple):
    """Insurers that see the perils alike."""

    kind: str
    risk_model: str


@attrs.frozen(kw_only=True, slots=False)
class PlainIndustry(Scenario):
    """Insurers that decide once a year, by line and territory.

    years: Years simulated after the warm-up.
    warmup_years: Years simulated first, in which reserves build up. Figures for a whole path leave these years out.
    economy: Amounts are in constant money, so `interest` is a real rate, and only unforeseen `inflation` counts.
    assets: How every insurer invests. By default, in cash.
    """

    paths: Paths | None = 100
    years: Years
    warmup_years: Lag = 0
    lines: Mapping[str, BusinessLine]
    perils: Mapping[str, IndustryPeril]
    risk_models: Mapping[str, RiskModel] = attrs.field(factory=dict)
    insurers: Mapping[str, InsurerGroup]
    pricing: IndustryPricing = IndustryPricing()
    economy: Economy = Economy()
    assets: Assets | None = None
    before_fork: Any = attrs.field(default=None, eq=False, repr=False, metadata={NOT_A_KEY: True})

    def _taking_over(self, earlier: Scenario, year: int) -> Self:
        return attrs.evolve(self, before_fork=(year, earlier))

    def in_year(self, year: int) -> "PlainIndustry":
        """The scenario that held then. Year 0 has the one before any fork."""
        return self.before_fork[1].in_year(year) if self.before_fork and year < self.before_fork[0] else self

    @property
    def last_year(self) -> int:
        return self.warmup_years + self.years

    @property
    def seats(self) -> int:
        """The most insurers at once. The arrays have a place for each."""
        return len(self.founders)

    @functools.cached_property
    def founders(self) -> list[Cohort]:
        return [
            Cohort(name, model)
            for name, kind in self.insurers.items()
            for model in itertools.islice(itertools.cycle(kind.risk_models or (TRUE_MODEL,)), kind.count)
        ]

    @functools.cached_property
    def cohorts(self) -> list[Cohort]:
        return list(dict.fromkeys(self.founders))

    @functools.cached_property
    def segments(self) -> list[Segment]:
        return [Segment(name, territory) for name, line in self.lines.items() for territory in line.exposure]

    @functools.cached_property
    def catastrophes(self) -> dict[str, IndustryPeril]:
        return {name: peril for name, peril in self.perils.items() if peril.kind == "catastrophe"}

    def perils_of(self, segment: Segment, kind: str) -> list[IndustryPeril]:
        """As they were at the start."""
        perils = self.in_year(0).perils.values()
        return [each for each in perils if each.kind == kind and each.reaches(segment.territory, segment.line)]

    def yearly_damage(self, kind: str) -> Floats:
        """By segment, and for any path."""
        return np.array([[hazard.yearly_damage(self.perils_of(segment, kind))] for segment in self.segments])

    @functools.cached_property
    def attritional_damage(self) -> Floats:
        return self.yearly_damage("attritional")

    @functools.cached_property
    def exposure(self) -> Floats:
        """By segment, and for any path."""
        return np.array([[self.lines[line].exposure[territory]] for line, territory in self.segments], float)

    @functools.cached_property
    def reach(self) -> Bools:
        """By catastrophe and segment."""
        perils = self.catastrophes.values()
        found = [[peril.reaches(territory, line) for line, territory in self.segments] for peril in perils]
        return np.array(found, bool).reshape(len(perils), len(self.segments))

    def risks_in(self, segment: Segment) -> float:
        """In one insurer's book."""
        line = self.lines[segment.line]
        return line.risks * line.exposure[segment.territory] / sum(line.exposure.values())

    @functools.cached_property
    def own_variances(self) -> dict[str, float]:
        """By line that has attritional claims: the variance of a book's in a year, over the square of their mean."""
        found = {}
        for line in self.lines:
            parts = [
                (self.risks_in(each), self.perils_of(each, "attritional"))
                for each in self.segments
                if each.line == line
            ]
            if mean := math.fsum(risks * hazard.yearly_damage(perils) for risks, perils in parts):
                found[line] = math.fsum(risks * hazard.yearly_variance(perils) for risks, perils in parts) / (
                    mean * mean
                )
        return found

    @functools.cached_property
    def risks_reached(self) -> list[float]:
        return [math.fsum(map(self.risks_in, itertools.compress(self.segments, row))) for row in self.reach]

    @functools.cached_property
    def territory_curves(self) -> list[DamageCurve]:
        return list(map(DamageCurve.of_territory, self.catastrophes.values()))

    @functools.cached_property
    def book_curves(self) -> list[DamageCurve]:
        parts = zip(self.territory_curves, self.catastrophes.values(), self.risks_reached, strict=True)
        return [curve.of_book(peril.footprint, risks) for curve, peril, risks in parts]

    @functools.cached_property
    def growth(self) -> dict[str, list[float]]:
        """By catastrophe and year, from 0: what trends have multiplied its frequency by."""
        eras = [self.in_year(year) for year in range(2, self.last_year + 1)]
        steps = {name: [1.0, 1.0, *(1 + (era.perils[name].trend or 0) for era in eras)] for name in self.catastrophes}
        return {name: list(itertools.accumulate(each, operator.mul)) for name, each in steps.items()}

    def events_per_path(self) -> float:
        storms = sum(peril.counts.expected * max(self.growth[name]) for name, peril in self.catastrophes.items())
        origins = sum(len(line.payment_pattern) for line in self.lines.values())
        each_insurer = 2 * len(self.segments) + len(self.catastrophes) + len(self.lines) + origins + storms + 4
        return self.last_year * len(self.founders) * each_insurer

    def check(self) -> None:
        if not 1 <= len(self.founders) <= MOST_INSURERS:
            raise SettingError("insurers", f"must have counts that add up to between 1 and {MOST_INSURERS:,}")
        if not self.lines:
            raise SettingError("lines", "must hold at least one line, with its exposure")
        self._check_perils()
        self._check_insurers()
        within("economy", self.economy.check, self.last_year)
        check_bonds(self.economy, self.assets)
        if self.before_fork:
            check_change_of_economy(self.economy, self.before_fork[1].economy, self.assets)

    def refuse_a_switch_by_a_fork(self, table: str) -> None:
        if self.before_fork and (getattr(self, table) is None) != (getattr(self.before_fork[1], table) is None):
            raise SettingError(table, "cannot be added or taken away by a fork. Make a new run")

    def _check_perils(self) -> None:
        territories = [segment.territory for segment in self.segments]
        for name, peril in self.perils.items():
            need_known(f"perils.{name}.lines", peril.lines or (), "line", self.lines)
            need_known(f"perils.{name}.territory", filter(None, [peril.territory]), "territory", territories)
            if not any(peril.reaches(territory, line) for line, territory in self.segments):
                raise SettingError(f"perils.{name}", "strikes no line in its territory. Correct its lines")
        for name, growth in self.growth.items():
            check_growth(name, max(growth))
        costs = self.attritional_damage + self.yearly_damage("catastrophe")
        for line, territory in itertools.compress(self.segments, costs[:, 0] == 0):
            raise SettingError(
                f"lines.{line}.exposure", f"has '{territory}', where no peril does it any damage. Add a peril for it"
            )
        for name, terms in self.lines.items():
            for key, plain in () if name in self.own_variances else (("volatility", 0), ("payment_pattern", (1.0,))):
                if getattr(terms, key) != plain:
                    raise SettingError(
                        f"lines.{name}.{key}", "applies to attritional claims, and the line has none. Leave it out"
                    )

    def _check_insurers(self) -> None:
        if TRUE_MODEL in self.risk_models:
            raise SettingError(
                f"risk_models.{TRUE_MODEL}", "is a name that is reserved for insurers without a risk model. Rename it"
            )
        for name, model in self.risk_models.items():
            need_known(f"risk_models.{name}.perils", model.perils, "catastrophe peril", self.catastrophes)
        for name, kind in self.insurers.items():
            need_known(f"insurers.{name}.lines", kind.lines or (), "line", self.lines)
            need_known(f"insurers.{name}.risk_models", kind.risk_models or (), "risk model", self.risk_models)

    def warnings(self) -> list[str]:
        used = {cohort.risk_model for cohort in self.cohorts}
        written = {line for kind in self.insurers.values() for line in kind.lines or self.lines}
        return [
            *(each for peril in self.perils.values() if peril.event_losses for each in peril.event_losses.warnings()),
            *(f"risk_models.{name} does nothing: no insurer uses it." for name in self.risk_models if name not in used),
            *(f"lines.{name} gets no cover: no insurer writes it." for name in self.lines if name not in written),
        ]
