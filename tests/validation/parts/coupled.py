"""`market-coupled` against Lloyd's figures net of reinsurance, on a seed that it was not tuned on."""

import eventsim
from tests.helpers import failed_checks
from tests.models.market import competition
from tests.models.market.competition import NO_CATASTROPHES, PATHS
from tests.validation.witnesses import digest, of_market

SEED = 2029


def witnesses():
    return of_market("market-coupled") | {"the first path": digest("market-coupled", {"seed": SEED})}


def test_the_coupled_market_is_like_lloyds_net_of_reinsurance_and_its_economics_hold():
    eventsim.run("market-coupled", name="base", paths=PATHS, seed=SEED, set={"record": "summary"})
    found = eventsim.sql(query="coupled_calibration").row(0, named=True)
    assert 0.90 <= found["mean_combined_ratio"] <= 1.00 and 0.07 <= found["sd_within_path"] <= 0.16
    assert 0.15 <= found["years_above_one"] <= 0.45
    assert 0.001 <= eventsim.sql(query="market_calibration")["insolvency_rate"].item() <= 0.015
    assert 0.5 <= found["reinsurers_loss_ratio"] <= 0.85 and 0 < found["reinsurers_failure_rate"] < 0.01
    assert found["buyers_premium_share"] == 1 and 0 <= found["median_log_growth"] <= 0.08
    assert found["commonest_retention_share"] <= 0.7
    treaties = eventsim.show("base", "actual_vs_expected").filter(subject="treaty")["ratio", "ratio_low", "ratio_high"]
    assert len(treaties) == 6 and all(0.8 <= ratio <= 1.25 or low <= 1 <= high for ratio, low, high in treaties.rows())
    assert eventsim.show("base", "activity")["times"].min() > 0 and failed_checks("base") == []
    competition.assert_catastrophes_and_layers_are_as_the_paper_has_them("base")
    assert competition.catastrophes_share("base") >= 0.12

    eventsim.run("market-coupled", name="quiet", paths=PATHS, seed=SEED, set={"record": "summary"} | NO_CATASTROPHES)
    for query in ("coupled_calibration", "market_calibration"):
        deviations = dict(eventsim.sql(query=query)["run", "sd_within_path"].rows())
        assert deviations["quiet"] <= 0.7 * deviations["base"]
