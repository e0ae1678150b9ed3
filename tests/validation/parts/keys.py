"""Each number of a bundled market, given or by default, changes some figure, is refused, or is said to do nothing."""

import copy
import functools
import json
import operator
import tomllib

import pytest

from eventsim.errors import EventsimError
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.inputs.scenario_files import bundled
from tests.models.market.worlds import PLAIN_LLOYDS
from tests.validation.witnesses import of_market

SIZE_OF_RUN = {("years",), ("paths",)}
# Years after the warm-up, paths, and how many times smaller the market is. A rare limit needs the later ones.
HORIZONS = ((1, 1, 5), (20, 1, 5), (8, 1, 1), (20, 5, 5), (20, 10, 1))
RESULTS = (
    "InsurerYearClosed",
    "MarketYearClosed",
    "FundYearClosed",
    "ReinsurerYearClosed",
    "BuyerYearClosed",
    "TailTested",
)


def witnesses():
    return {key: each for name in bundled() if name.startswith("market") for key, each in of_market(name).items()}


def numbers_in(value, key=()):
    if isinstance(value, dict | list):
        for name, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers_in(each, (*key, name))
    elif isinstance(value, int | float) and not isinstance(value, bool) and key not in SIZE_OF_RUN:
        yield key, value


def other_values(number):
    """A large change, then others in case that one is out of bounds or leaves a limit slack."""
    found = (0.1, 1, 2) if number == 0 else (number / 2, number * 3, number / 1000, number * 0.9, number * 2, 1)
    return [each for each in dict.fromkeys(map(round, found) if isinstance(number, int) else found) if each != number]


def results(document, years, path):
    study = studies.from_source(document, {"years": years, "record": "summary"}, Models())
    block = study.model.simulate(study.timeline, range(path, path + 1))
    idle = [warning for warning in study.warnings() if "does nothing" in warning]
    return idle + [block[name].drop_columns(["seq", "cause"]).to_pydict() for name in RESULTS if name in block]


@functools.cache
def resolved(scenario, smaller=1):
    """A subscription market can be shrunk, in its insureds and its insurers, to save time."""
    document = json.loads(studies.from_source(scenario, {}, Models()).scenario_json())
    if smaller > 1 and document["placement"]["routing"] == "lead_follow":
        for group in document["insureds"].values():
            group["count"] //= smaller
        for kind in document["insurers"].values():
            kind["count"] = kind["count"] // smaller + 1
    return document


@functools.cache
def usual(scenario, smaller, years, path):
    return results(resolved(scenario, smaller), years, path)


def matters(scenario, key):
    accepted = False
    for years, paths, smaller in HORIZONS:
        for value in other_values(functools.reduce(operator.getitem, key, resolved(scenario, smaller))):
            document = copy.deepcopy(resolved(scenario, smaller))
            functools.reduce(operator.getitem, key[:-1], document)[key[-1]] = value
            try:
                if any(results(document, years, at) != usual(scenario, smaller, years, at) for at in range(paths)):
                    return True
                accepted = True
            except EventsimError:
                continue
    return not accepted


def own_numbers(scenario):
    """Those that it takes unchanged from the scenario that it extends are tried there."""
    parent = tomllib.loads(bundled()[scenario].read_text()).get("extends")
    inherited = dict(numbers_in(resolved(parent))) if parent else {}
    return [key for key, number in numbers_in(resolved(scenario)) if inherited.get(key) != number]


KEYS = [
    pytest.param(scenario, key, id=f"{scenario}-{'.'.join(map(str, key))}")
    for scenario in bundled()
    if scenario.startswith("market")
    for key in own_numbers(scenario)
]


@pytest.mark.parametrize(("scenario", "key"), KEYS)
def test_a_number_changes_some_figure_or_is_refused(scenario, key):
    assert matters(scenario, key)


def test_it_finds_a_number_that_does_nothing(monkeypatch):
    monkeypatch.setattr(f"{__name__}.HORIZONS", HORIZONS[:1])
    assert not matters(str(PLAIN_LLOYDS), ("insurers", "excess", "solvency_capital_fraction"))
