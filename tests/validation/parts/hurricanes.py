"""What twice as many hurricanes do to the bundled markets' prices, and what their excess layers cost."""

import pytest

import eventsim
from tests.models.market import competition
from tests.models.market.competition import PATHS, SEED
from tests.validation.witnesses import of_market

FREQUENCIES = {"market-lloyds": 1.2, "market-coupled": 0.9}
YEAR = 3


def witnesses():
    return {key: each for name in FREQUENCIES for key, each in of_market(name).items()}


@pytest.mark.parametrize("scenario", FREQUENCIES)
def test_twice_the_hurricanes_move_the_atlantics_expected_loss_and_no_other(scenario):
    eventsim.run(scenario, name="base", paths=PATHS, seed=SEED, set={"years": 1})
    eventsim.fork("base", at_year=YEAR, name="more", set={"perils.hurricane.frequency.mean": 2 * FREQUENCIES[scenario]})
    before, after = (competition.priced_by_territory(run, YEAR) for run in ("base", "more"))
    hurricanes = competition.priced_for("hurricane", "base", YEAR)
    print("Changes:", {where: after[where] / each - 1 for where, each in before.items()})
    print("Implied:", hurricanes / before["atlantic"], "Above the minimum:", competition.above_the_minimum("base"))
    assert after["pacific"] == pytest.approx(before["pacific"], rel=0.01)
    assert after["europe"] == pytest.approx(before["europe"], rel=0.01)
    assert after["atlantic"] - before["atlantic"] == pytest.approx(hurricanes, rel=0.05)
    assert competition.above_the_minimum("base") > 0.5
