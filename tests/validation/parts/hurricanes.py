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


def run_with_twice_the_hurricanes(scenario, paths, settings):
    eventsim.run(scenario, name="base", paths=paths, seed=SEED, set={"years": 1} | settings)
    eventsim.fork("base", at_year=YEAR, name="more", set={"perils.hurricane.frequency.mean": 2 * FREQUENCIES[scenario]})
    before, after = (priced_by_territory(run) for run in ("base", "more"))
    assert after["pacific"].loss == pytest.approx(before["pacific"].loss, rel=0.01)
    assert after["europe"].loss == pytest.approx(before["europe"].loss, rel=0.01)
    added = priced_for("hurricane", "more") / priced_for("hurricane", "base") - 1
    assert added == pytest.approx(1, rel=0.05)
    assert competition.above_the_minimum("base") > 0.5

    # Limits follow the peril too, so a little less cover is placed. So the loss is taken for each unit of it.
    changes = {where: after[where].loss_cost / each.loss_cost - 1 for where, each in before.items()}
    implied = priced_for("hurricane", "base") / before["atlantic"].loss
    print(scenario, settings, "Hurricanes:", added, "Changes:", changes, "Implied:", implied)
    print("In total:", {where: after[where].loss / each.loss - 1 for where, each in before.items()})
    print("Above the minimum:", competition.above_the_minimum("base"))
    return changes["atlantic"], implied


@pytest.mark.parametrize(
    ("scenario", "paths", "settings"),
    [("market-lloyds", PATHS, {}), ("market-coupled", 30, {"buyers.retentions": [0.05]})],
)
def test_on_the_same_cover_the_atlantics_expected_loss_rises_by_what_the_peril_implies(scenario, paths, settings):
    change, implied = run_with_twice_the_hurricanes(scenario, paths, settings)
    assert change == pytest.approx(implied, rel=0.05)


def test_buyers_who_meet_dearer_cover_keep_more_of_their_other_losses():
    change, implied = run_with_twice_the_hurricanes("market-coupled", PATHS, {})
    assert 0 < change < implied and priced_for("fire", "more") < priced_for("fire", "base")
