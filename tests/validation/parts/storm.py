"""What a great storm does to `market-lloyds` when no insurer follows the published factor."""

import eventsim
from tests.models.market import competition
from tests.models.market.competition import SEED, STORM, STORM_YEAR, rate_change, summary
from tests.validation.witnesses import digest, of_market


def witnesses():
    settings = {"seed": SEED, "years": 9} | competition.NO_PUBLISHED_FACTOR
    return of_market("market-lloyds") | {
        "the first path": digest("market-lloyds", settings, fork=(STORM_YEAR, [STORM]))
    }


def test_without_the_published_factor_rates_still_rise_after_a_storm_and_then_soften():
    summary("calm", 20, SEED, years=9, **competition.NO_PUBLISHED_FACTOR)
    eventsim.fork("calm", at_year=STORM_YEAR, name="storm", inject=[STORM])
    rise, reach = rate_change("storm", "calm", STORM_YEAR + 1, STORM_YEAR + 1)
    assert rise > reach
    fall, reach = competition.softening("storm", "calm", STORM_YEAR + 1, STORM_YEAR + 5)
    assert fall > reach
