"""Small markets with every mechanic on."""

import functools
import tomllib

import eventsim
from eventsim.inputs.scenario_files import bundled
from tests.helpers import ROOT

# The first release's files, whose brokers do not shop: there each mechanic's effect can be seen alone.
PLAIN_LLOYDS = ROOT / "tests/fixtures/release-0.1.0/scenarios/market-lloyds.toml"
PLAIN_COUPLED = PLAIN_LLOYDS.with_name("market-coupled.toml")

SMALL_LLOYDS = {
    "years": 4,
    "warmup_years": 1,
    "insureds.property.count": 40,
    "insureds.energy.count": 12,
    "insurers.composite.count": 4,
    "insurers.composite.capital": 25_000_000,
    "insurers.aggressive.count": 2,
    "insurers.aggressive.capital": 8_000_000,
    "insurers.excess.count": 2,
    "insurers.excess.capital": 25_000_000,
    "brokers.count": 2,
}

SMALL_RIVALS = {"insurers.composite.capital": 30_000_000, "insurers.aggressive.capital": 12_000_000}

STORMY = {
    "perils.hurricane.frequency.mean": 0.8,
    "perils.hurricane.damage": {"distribution": "pareto", "minimum": 0.03, "shape": 1.3},
    "insurers.composite.pml_damage_fraction": 0.03,
    "central_fund.capital": 1_000_000,
    "exit.poor_years": 2,
}

SMALL_COUPLED = SMALL_LLOYDS | {
    "reinsurance.reinsurers": 3,
    "reinsurance.capital": 6_000_000,
    "reinsurance.leverage": 30,
    "reinsurance.programmes.standard.catastrophe.attachment": 2_000_000,
    "reinsurance.programmes.standard.per_risk.attachment": 1_000_000,
    "reinsurance.programmes.leveraged.catastrophe.attachment": 1_000_000,
}

# For the bundled coupled market: its reinsurers hold capital for one year in five, and its buyers hold little.
FRAIL = {
    "perils.hurricane.largest_damage": 0.3,
    "reinsurance.market.tail_years": 5,
    "reinsurance.market.modelled_years": 300,
    "buyers.equity_ratio": 0.15,
}


def lloyds_without(*keys, file=PLAIN_LLOYDS):
    """The scenario as a mapping, less some keys."""
    scenario = tomllib.loads(file.read_text())
    for key in keys:
        *tables, last = key.split(".")
        del functools.reduce(dict.__getitem__, tables, scenario)[last]
    return scenario


def lloyds(name, *without, paths=1, file=PLAIN_LLOYDS, **settings):
    """Runs the small market. In the settings' names, `__` stands for a dot."""
    changes = SMALL_LLOYDS | {key.replace("__", "."): value for key, value in settings.items()}
    kept = {key: value for key, value in changes.items() if key.split(".")[0] not in without}
    return eventsim.run(lloyds_without(*without, file=file), name=name, paths=paths, set=kept)


def competing(name, *without, **settings):
    """The same with the bundled scenario, in which insurers compete."""
    return lloyds(name, *without, file=bundled()["market-lloyds"], **SMALL_RIVALS | settings)


def compared(query, run="on", without="off"):
    rows = eventsim.sql(query=query, params={"run": run, "without": without}).to_dicts()
    return {row["measure"]: row for row in rows}
