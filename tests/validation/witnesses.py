"""Digests that are quick to make, and that change when a model's rules or a bundled scenario do."""

import functools
import json

from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.inputs.scenario_files import bundled
from eventsim.inputs.studies import Amendment
from eventsim.kernel.digests import BlockDigest
from tests.helpers import SMALL_MARKET
from tests.models.market.worlds import FRAIL, SMALL_COUPLED, SMALL_LLOYDS, SMALL_RIVALS, STORMY
from tests.validation.records import short_hash

# An ordinary path may have no failure, so these small worlds witness the rules for one.
_IN_TROUBLE = {
    "market-baseline": {"years": 8, "perils.windstorm.frequency.mean": 2.0, "perils.windstorm.damage.minimum": 0.1},
    "market-mixed": SMALL_MARKET,
    "market-lloyds": SMALL_LLOYDS | SMALL_RIVALS | STORMY | {"years": 8, "solvency.patience_years": 1},
    "market-coupled": SMALL_COUPLED | SMALL_RIVALS | STORMY | FRAIL | {"years": 6},
}


def digest(scenario, settings, paths=1, fork=None):
    """Of the summary of its first paths. `fork` is a year, and the events to inject in it."""
    study = studies.from_source(scenario, settings | {"record": "summary"}, Models())
    if fork is not None:
        study = studies.amended(study, [Amendment(fork[0], {}, fork[1])], "The witness")
    blocks = study.model.blocks(study.scenario, range(paths))
    found = [BlockDigest.of(study.model.simulate(study.timeline, block), block).types for block in blocks]
    return short_hash(json.dumps(found, sort_keys=True))


def keys_of(name):
    """A bundled scenario's keys with their defaults, and its pinned digest."""
    return {
        f"the keys of {name}": short_hash(studies.from_source(name, {}, Models()).scenario_json()),
        f"the pinned digest of {name}": bundled()[name].with_suffix(".sha256").read_text().strip(),
    }


@functools.cache
def of_market(name):
    return keys_of(name) | {f"the rules of {name}, in a small stormy world": digest(name, _IN_TROUBLE[name], paths=3)}
