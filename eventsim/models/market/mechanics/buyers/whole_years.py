"""What a buyer would bear in a whole year, on all its assets, at each retention."""

from typing import NamedTuple

import attrs
import numpy as np

from eventsim.insurance.layers import in_layer
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.draws import GOLDEN_RATIO, Draws
from eventsim.models.market.chance import prone_strikes
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.buyers.books import Buyer
from eventsim.models.market.scenario import PlainScenario

YEARS = 2000
OUTCOMES = 200
"""The years are sorted, and averaged into so many equally likely outcomes."""
EXPERIENCE_STEP = 0.25


class Site(NamedTuple):
    """An asset, whatever its size. `place` counts its owner's assets, and `edges` are fractions of its value."""

    line: str
    territory: str
    place: int
    edges: tuple[float, float, float]
    experience: float


@attrs.frozen
class WholeYears:
    """Like assets of different buyers meet the same years, so that chance does not set their choices apart."""

    scenario: PlainScenario
    retentions: tuple[float, ...]
    _sites: dict[tuple[int, int, float], Site] = attrs.field(factory=dict, init=False)
    _years: dict[Site, Floats] = attrs.field(factory=dict, init=False)
    _outcomes: dict[object, Floats] = attrs.field(factory=dict, init=False)

    @staticmethod
    def of(scenario: PlainScenario, retentions: tuple[float, ...]) -> "WholeYears":
        if WholeYears not in scenario.worked_out:
            scenario.worked_out[WholeYears] = WholeYears(scenario, retentions)
        years: WholeYears = scenario.worked_out[WholeYears]
        return years

    def _site(self, asset_id: int, place: int, experience: float) -> Site:
        if (key := (asset_id, place, experience)) not in self._sites:
            held = self.scenario.holdings[asset_id - 1][1]
            layers = self.scenario.layers(held.value)
            bottom, first, top = (round(at / held.value, 6) for at in (layers[0][0], sum(layers[0]), sum(layers[-1])))
            self._sites[key] = Site(held.line, held.territory, place, (bottom, first, top), experience)
        return self._sites[key]

    def _damage(self, site: Site) -> tuple[np.ndarray, Floats]:
        """Each loss's year and size. Catastrophes are the same for all, and a buyer's assets lie far apart.

        Other losses follow the buyer's experience.
        """
        years, sizes = [np.zeros(0, np.int64)], [np.zeros(0)]
        for name, peril in self.scenario.perils.items():
            if peril.reaches(site.territory, site.line):
                place, often = (0, 1.0) if peril.kind == "catastrophe" else (site.place, site.experience)
                draws = Draws.of(self.scenario.seed, "buyers' years", name).at(place)
                drawn = prone_strikes(peril, draws, YEARS, np.array([often]), "frequency")
                years.append(drawn.day // DAYS_PER_YEAR)
                sizes.append(drawn.damage_to(peril, np.array([site.place * GOLDEN_RATIO % 1]))[:, 0])
        return np.concatenate(years), np.concatenate(sizes)

    def _by_year(self, site: Site) -> Floats:
        """For each retention. The first layer pays at most its limit in a year; those above pay in full."""
        if site not in self._years:
            (year, damage), (bottom, first, top) = self._damage(site), site.edges
            own = np.bincount(year, damage - in_layer(damage, first, top - first), YEARS)
            attachments = (bottom + fraction * (first - bottom) for fraction in self.retentions)
            self._years[site] = np.array(
                [
                    own - np.minimum(np.bincount(year, in_layer(damage, at, first - at), YEARS), first - at)
                    for at in attachments
                ]
            )
        return self._years[site]

    def retained(self, buyer: Buyer, asset_id: int) -> Floats:
        """By retention on this asset and by outcome, over this asset's value."""
        concern, first_value = given(buyer.concern), self.scenario.first_value
        experience = max(round(concern.experience / EXPERIENCE_STEP), 1) * EXPERIENCE_STEP
        sites = {each: self._site(each, place, experience) for place, each in enumerate(buyer.values)}
        others = tuple(
            (site, first_value(each) / first_value(asset_id), self._row(concern.retentions.get(each)))
            for each, site in sites.items()
            if each != asset_id
        )
        if (key := (sites[asset_id], others)) not in self._outcomes:
            years = sum((self._by_year(site)[row] * size for site, size, row in others), self._by_year(sites[asset_id]))
            together = np.sort(years).reshape(len(self.retentions), OUTCOMES, -1)
            self._outcomes[key] = np.cumsum(together, axis=2)[:, :, -1] / (YEARS // OUTCOMES)
        return self._outcomes[key]

    def _row(self, retention: float | None) -> int:
        return self.retentions.index(retention) if retention in self.retentions else 0
