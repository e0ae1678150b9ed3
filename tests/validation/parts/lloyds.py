"""`market-lloyds` against Lloyd's figures and against common sense, on a seed that it was not tuned on."""

import eventsim
from tests.helpers import failed_checks
from tests.models.market import competition
from tests.models.market.competition import PATHS, SEED, rate_change, summary
from tests.validation.witnesses import digest, of_market


def witnesses():
    return of_market("market-lloyds") | {
        "the first path": digest("market-lloyds", {"seed": SEED}),
        "a year with tripled capital": digest(
            "market-lloyds", {"seed": SEED, "years": 1} | competition.TRIPLED_CAPITAL
        ),
    }


def test_it_is_like_lloyds_and_alive_underneath_and_capacity_moves_its_rates():
    summary("base", PATHS, SEED)
    found = eventsim.sql(query="market_calibration").row(0, named=True)
    assert 0.90 <= found["mean_combined_ratio"] <= 1.00 and 0.07 <= found["sd_within_path"] <= 0.16
    assert 0.15 <= found["years_above_one"] <= 0.45 and 0.001 <= found["insolvency_rate"] <= 0.015
    growth = competition.entrants_growth("base")
    assert growth[4] >= 0.5 and growth[1] < growth[2] < growth[3] < growth[4]
    shares = competition.premium_shares("base")
    assert shares.keys() == competition.KINDS.keys() and min(shares.values()) >= 0.03
    assert competition.dormant_capital("base") < 0.1 and 0.75 <= competition.capital_drift("base")[0] <= 1.3
    competition.assert_catastrophes_and_layers_are_as_the_paper_has_them("base")
    claims = eventsim.show("base", "actual_vs_expected")["ratio", "ratio_low", "ratio_high"].rows()
    assert len(claims) == 12 and all(0.8 <= ratio <= 1.25 or low <= 1 <= high for ratio, low, high in claims)
    assert eventsim.show("base", "activity")["times"].min() > 0 and failed_checks("base") == []

    assert 0.15 <= competition.catastrophes_share("base") <= 0.30
    summary("quiet", PATHS, SEED, **competition.NO_CATASTROPHES)
    quiet = eventsim.sql(query="market_calibration", params={"run": "quiet"})
    assert quiet["sd_within_path"].item() <= 0.7 * found["sd_within_path"]

    summary("rich", 20, SEED, years=5, **competition.TRIPLED_CAPITAL)
    change, reach = rate_change("rich", "base", 3, 7)
    assert change + reach < -0.03
    summary("closed", PATHS, SEED, years=5, **competition.NO_ENTRY)
    change, reach = rate_change("closed", "base", 3, 7)
    assert change > reach
