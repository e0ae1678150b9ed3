"""A path's catastrophes, and where each falls."""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from eventsim.insurance.strikes import strikes
from eventsim.kernel.draws import Draws
from eventsim.kernel.events import Event
from eventsim.models.market import events
from eventsim.models.market.scenario import PlainScenario


def catastrophes(scenario: PlainScenario, path: int, name: str) -> Iterator[Event]:
    """A trend adds thinned copies of the peril, or thins the peril itself. So it leaves the other storms alone."""
    growth = np.array([scenario.growth(name, year) for year in range(1, scenario.last_year + 1)])
    copies = np.arange(math.ceil(scenario.most_growth(name)))
    first, more = (Draws.of(scenario.seed, purpose, name).at(path) for purpose in ("peril", "trend"))
    targets = Draws(np.append(first.keys, more.at(copies[1:]).keys))
    peril = scenario.perils[name]
    drawn = strikes(peril, targets, scenario.last_year, growth - copies[:, None])
    days, sizes, centres = drawn.day.tolist(), drawn.damage.tolist(), drawn.centres().tolist()
    for at, (day, damage, centre) in enumerate(zip(days, sizes, centres, strict=True)):
        storm = events.LossEvent(day, name, peril.territory or "", round(min(damage, peril.cap), 9))
        yield from footprint_of(storm, scenario, centre, drawn.draws[[at]].at(5))
        yield storm


def footprint_of(storm: events.LossEvent, scenario: PlainScenario, centre: float, draws: Draws) -> Iterator[Event]:
    """These events go before the storm, so that where it falls is known when it strikes."""
    if (footprint := scenario.perils[storm.peril].footprint) is not None:
        damage, reached = storm.damage_fraction, scenario.reached[storm.peril]
        yield events.FootprintDrawn(storm.day, storm.peril, centre, float(footprint.width(damage)))
        inside = reached[footprint.covers(damage, centre, scenario.positions[reached])]
        (fractions,) = footprint.damage_to(np.array([damage]), np.array([centre]), draws, scenario.positions[inside])
        where = (itertools.repeat(storm.day), itertools.repeat(storm.peril), (inside + 1).tolist())
        yield from map(events.AssetInFootprint, *where, scenario.positions[inside].tolist(), fractions.tolist())
