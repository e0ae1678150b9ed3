"""What twice as many hurricanes do to the bundled markets' prices, and what their excess layers cost."""

from typing import NamedTuple

import pytest

import eventsim
from tests.models.market import competition
from tests.models.market.competition import PATHS, SEED
from tests.validation.witnesses import of_market

FREQUENCIES = {"market-lloyds": 1.2, "market-coupled": 1.0}
YEAR = 3


def witnesses():
    return {key: each for name in FREQUENCIES for key, each in of_market(name).items()}


class Priced(NamedTuple):
    loss: float
    loss_cost: float


def priced_by_territory(run):
    """The expected loss of the year's policies: for each path, and over their sum insured."""
    found = competition.rows(
        "SELECT territory, sum(expected_loss)::DOUBLE / count(DISTINCT path), sum(expected_loss)::DOUBLE / sum(sum_insured) "
        "FROM policy_bound WHERE run = $run AND day // 360 + 1 = $year GROUP BY territory",
        run,
        year=YEAR,
    )
    return {territory: Priced(*figures) for territory, *figures in found}


def priced_for(peril, run):
    return competition.rows(
        """
        SELECT sum(if(day // 360 + 1 = $year, expected + unearned, -unearned))::DOUBLE / count(DISTINCT path)
        FROM peril_year_closed WHERE run = $run AND peril = $peril AND day // 360 + 1 IN ($year - 1, $year)
        """,
        run,
        peril=peril,
        year=YEAR,
    )[0][0]


@pytest.mark.parametrize("scenario", FREQUENCIES)
def test_twice_the_hurricanes_move_the_atlantics_expected_loss_and_no_other(scenario):
    eventsim.run(scenario, name="base", paths=PATHS, seed=SEED, set={"years": 1})
    eventsim.fork("base", at_year=YEAR, name="more", set={"perils.hurricane.frequency.mean": 2 * FREQUENCIES[scenario]})
    before, after = (priced_by_territory(run) for run in ("base", "more"))
    assert after["pacific"].loss == pytest.approx(before["pacific"].loss, rel=0.01)
    assert after["europe"].loss == pytest.approx(before["europe"].loss, rel=0.01)

    # Limits follow the peril too, so a little less cover is placed. The cost of each unit of it is what must double.
    changes = {where: after[where].loss_cost / each.loss_cost - 1 for where, each in before.items()}
    implied = priced_for("hurricane", "base") / before["atlantic"].loss
    print(
        "Changes:", changes, "In total:", {where: after[where].loss / each.loss - 1 for where, each in before.items()}
    )
    print("Implied:", implied, "Above the minimum:", competition.above_the_minimum("base"))
    assert changes["atlantic"] == pytest.approx(implied, rel=0.05)
    assert competition.above_the_minimum("base") > 0.5
