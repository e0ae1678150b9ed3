"""The false alarms and the power of the test for a cycle, on series whose truth is known."""

import numpy as np
import pytest

from tests.models.market.test_cycle_period import SERIES, verdict

CODE = ["queries/market/cycle_period.sql"]
CYCLIC = ("feedback", "AR(2)")


def alarms(name, paths, samples):
    rng = np.random.default_rng(0)
    return sum(verdict(SERIES[name](rng, paths))["p_value"] <= 0.05 for _ in range(samples))


@pytest.mark.parametrize("name", SERIES)
def test_false_alarms_are_rare_and_cycles_are_found(name):
    # At a true rate of 5%, 7 or more alarms in 40 come 3 times in 1,000.
    found = alarms(name, paths=16, samples=40)
    assert found >= 32 if name in CYCLIC else found <= 6
