"""The false alarms and the power of the test for a cycle, on series whose truth is known and on two markets."""

import numpy as np
import pytest

import eventsim
from tests.models.market.test_cycle_period import SERIES, verdict
from tests.models.market.worlds import PLAIN_LLOYDS, SMALL_LLOYDS, lloyds
from tests.validation.witnesses import digest, of_market

CODE = ["queries/market/cycle_period.sql"]
CYCLIC = ("feedback", "AR(2)")


def witnesses():
    return of_market("market-mixed") | {"the small market's first path": digest(PLAIN_LLOYDS, SMALL_LLOYDS)}


def alarms(name, paths, samples):
    rng = np.random.default_rng(0)
    return sum(verdict(SERIES[name](rng, paths))["p_value"] <= 0.05 for _ in range(samples))


@pytest.mark.parametrize("name", SERIES)
def test_false_alarms_are_rare_and_cycles_are_found(name):
    # At a true rate of 5%, 7 or more alarms in 40 come 3 times in 1,000.
    found = alarms(name, paths=16, samples=40)
    assert found >= 32 if name in CYCLIC else found <= 6


def test_the_test_for_a_cycle_finds_one_in_the_market_and_none_when_prices_ignore_results():
    steady = {f"insurers__{kind}__cycle_sensitivity": 0 for kind in ("composite", "aggressive", "excess")}
    # As many paths without as with, so that finding none is not for want of power.
    lloyds("off", "pricing.credibility_policies", paths=60, years=20, record="summary", **steady)
    eventsim.run("market-mixed", name="on", paths=60, set={"record": "summary"})
    cycle, none = (eventsim.sql(query="cycle_period", params={"run": run}).row(0, named=True) for run in ("on", "off"))
    assert cycle["p_value"] <= 0.01 < none["p_value"]
