"""Perils, and insurers' models of them."""

import functools
import math
from collections.abc import Mapping
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.event_tables import EventLosses
from eventsim.insurance.footprints import Footprint
from eventsim.insurance.frequencies import Frequency, Poisson
from eventsim.insurance.severities import Empirical, Severity
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.draws import Draws, weighted_choice
from eventsim.kernel.scenario import Bounds, NonNegative, PositiveAmount, PositiveFraction

_MONTHS = 12
_MOST_GROWTH = 100
Bands = tuple[Floats, Floats]
"""Damage fractions, and how often each occurs."""


def tail_bands(count: int, fineness: int) -> Bands:
    """Probabilities that stand for bands of a distribution, which narrow towards its tail; and each band's chance."""
    beyond = np.append(portable_math.exp(-np.arange(count) / fineness), 0)
    return 1 - (beyond[:-1] + beyond[1:]) / 2, -np.diff(beyond)


_SHORT, _LONG = tail_bands(40, 4), tail_bands(400, 32)


@attrs.frozen(kw_only=True, slots=False)
class Peril:
    """A source of damage. Give `frequency` and `damage`, or for a catastrophe `event_losses` and `exposure`.

    kind: `attritional` strikes each asset independently; a `catastrophe` strikes many in a territory at once.
    territory: Where it strikes. An attritional peril without one strikes everywhere.
    lines: The lines of business that it strikes. All by default.
    frequency: Occurrences a year: for each asset if attritional, else for the territory.
    damage: The fraction of value that one occurrence destroys, capped at 1. It applies to an asset if the peril is
        attritional, and otherwise to the territory.
    event_losses: An event loss table.
    exposure: The total value to which the event loss table applies. An event's damage fraction is its loss divided by
        this.
    largest_damage: No occurrence destroys more than this fraction.
    season: A catastrophe's relative probability in each of the twelve months. Equal by default.
    trend: A catastrophe's frequency grows by this fraction each year after the first.
    """

    kind: Literal["attritional", "catastrophe"]
    territory: str | None = None
    lines: tuple[str, ...] | None = None
    frequency: Frequency | None = None
    damage: Severity | None = None
    event_losses: EventLosses | None = None
    exposure: PositiveAmount | None = None
    largest_damage: PositiveFraction | None = None
    footprint: Footprint | None = None
    season: tuple[NonNegative, ...] | None = None
    trend: Annotated[float, Bounds(at_least=-0.5, at_most=0.5)] | None = None

    def __attrs_post_init__(self) -> None:
        if self.kind == "catastrophe" and self.territory is None:
            raise SettingError("territory", "is missing. A catastrophe needs a territory to strike")
        wanted = ("event_losses", "exposure") if self.event_losses else ("frequency", "damage")
        for key in ("frequency", "damage", "event_losses", "exposure"):
            if (getattr(self, key) is not None) != (key in wanted):
                raise SettingError(
                    key, "is missing. Add it" if key in wanted else f"cannot go with {wanted[0]}. Leave it out"
                )
        if self.event_losses and (self.kind != "catastrophe" or self.event_losses.catalogue):
            raise SettingError("event_losses", "is only for a catastrophe, and takes no catalogue here")
        for key in ("footprint", "season", "trend"):
            if self.kind != "catastrophe" and getattr(self, key) is not None:
                raise SettingError(key, "is only for a catastrophe. Leave it out")
        if self.season is not None and (len(self.season) != _MONTHS or not any(self.season)):
            raise SettingError("season", "must be twelve weights, one for each month from January, and not all 0")

    @functools.cached_property
    def counts(self) -> Frequency:
        return self.frequency or Poisson(mean=float(np.cumsum(self.event_losses.events["rate"])[-1]))  # type: ignore[union-attr]

    @functools.cached_property
    def sizes(self) -> Severity:
        """For an event loss table, at each event's mean."""
        if self.event_losses is None:
            return self.damage  # type: ignore[return-value]
        events = self.event_losses.events
        return Empirical(
            values=tuple((events["loss"] / self.exposure).tolist()), weights=tuple((events["rate"] + 1e-300).tolist())
        )

    @property
    def cap(self) -> float:
        return self.largest_damage or 1.0

    def reaches(self, territory: str, line: str) -> bool:
        return self.territory in (None, territory) and (self.lines is None or line in self.lines)

    def days(self, draws: Draws) -> Ints:
        """Each occurrence's day within its year."""
        if self.season is None:
            return draws.below(DAYS_PER_YEAR)
        return weighted_choice(np.repeat(self.season, DAYS_PER_YEAR // _MONTHS), draws.uniform())

    def _banded(self, bands: Bands) -> Bands:
        return np.minimum(self.sizes.quantile(bands[0]), self.cap), self.counts.expected * bands[1]

    @functools.cached_property
    def event_bands(self) -> Bands:
        """Its occurrences as a short list, with their yearly rates."""
        return self._banded(_SHORT)

    @functools.cached_property
    def _fine_bands(self) -> Bands:
        return self._banded(_LONG)

    @functools.cached_property
    def asset_bands(self) -> Bands:
        """The same for the damage that any one asset suffers."""
        if (footprint := self.footprint) is None or not self.counts.expected:
            return self.event_bands
        damage, rates = self._fine_bands
        sizes = np.minimum(np.outer(footprint.scale(damage), footprint.spread.quantile(_LONG[0])), 1).ravel()
        order = np.argsort(sizes, kind="stable")
        weights = np.outer(rates * footprint.width(damage), _LONG[1]).ravel()[order]
        return sizes[order][weighted_choice(weights, _SHORT[0])], float(np.cumsum(weights)[-1]) * _SHORT[1]

    def limited_mean(self, fraction: float, by: float = 1.0) -> float:
        """An occurrence's expected damage to one asset, up to this fraction, were events so many times as large."""
        if self.footprint is None:
            return by * self.sizes.limited_mean(min(fraction / by, self.cap))
        damage, rates = self._fine_bands
        damage = np.minimum(damage * by, 1)
        part, whole = (math.fsum((self.footprint.limited_mean(damage, top) * rates).tolist()) for top in (fraction, 1))
        # The bands give the curve's shape. Its height is known exactly.
        return by * self.sizes.limited_mean(min(1 / by, self.cap)) * (part / whole) if whole else 0.0


@attrs.frozen(kw_only=True)
class RiskModel:
    """A view of the perils, by which an insurer prices catastrophes, counts its PMLs and allocates its capital.

    perils: For each catastrophe peril, the ratio of modelled damage to true damage. Perils that are not named are
        modelled correctly.
    """

    perils: Mapping[str, Annotated[float, Bounds(at_least=0.01, at_most=100)]]


def check_growth(name: str, growth: float) -> None:
    if growth > _MOST_GROWTH:
        raise SettingError(
            f"perils.{name}.trend",
            f"makes it {growth:.3g} times as frequent by the end, and the most is {_MOST_GROWTH}. "
            "Lower it: 2% a year is 0.02",
        )
