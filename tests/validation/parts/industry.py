"""`industry-cycle`: its calibration on seed 1, and Lloyd's bands on seeds that it was not tuned on."""

import pytest

import eventsim
from tests.helpers import failed_checks
from tests.models.industry.studies import witnesses as witnesses

RANGES = {
    "lines.casualty.exposure.world": (4_000_000_000, 12_000_000_000),
    "pricing.cost_of_capital": (0.02, 0.08),
    "dividends.above_solvency_ratio": (1.2, 1.6),
    "capital.premium_risk": (0.15, 0.45),
    "lines.*.volatility": (0.04, 0.16),
    "capital.reserve_risk": (0.1, 0.3),
    "pricing.flexibility": (0.1, 0.4),
}
OBSERVED = {
    "combined_ratio": (0.94, 0.96),
    "combined_ratio_sd": (0.09, 0.11),
    "loss_year_share": (0.27, 0.33),
    "failure_rate": (0.005, 0.011),
    "catastrophe_share": (0.175, 0.275),
}


def test_the_bundled_values_lie_among_the_points_nearest_to_lloyds_figures():
    rows = eventsim.sweep("industry-cycle", name="fit", paths=256, sample=70, vary=RANGES, target=OBSERVED)
    pinning = eventsim.sql("SELECT key, is_pinned, nearest_from, nearest_to FROM sweep_pinning")
    print(*rows.head(3).select("run", "distance", *RANGES, *OBSERVED).to_dicts(), *pinning.rows(), sep="\n")
    document = eventsim.scenarios("industry-cycle")
    for key, _, lowest, highest in pinning.rows():
        value = document
        for part in key.replace("*", "casualty").split("."):
            value = value[part]
        assert lowest <= value <= highest


@pytest.mark.parametrize(("seed", "paths"), [(2027, 10_000), (2028, 2_000), (2029, 2_000)])
def test_it_is_like_lloyds_and_alive_underneath(seed, paths):
    run = eventsim.run("industry-cycle", seed=seed, paths=paths)
    found = eventsim.sql(query="industry_calibration").row(0, named=True)
    cohorts, claims = eventsim.sql(query="failures_by_risk_model"), run.view("industry_claims")
    (failures,) = eventsim.sql(
        "SELECT sum(failures) FILTER (failures >= 5) / sum(failures), avg(capital / premium), avg(insurers) FROM industry_years WHERE NOT warmup"
    ).rows()
    print(seed, found, *cohorts.rows(), *claims.rows(), failures, sep="\n")
    assert 0.90 <= found["mean_combined_ratio"] <= 1.00 and 0.07 <= found["sd_within_path"] <= 0.16
    assert 0.15 <= found["years_above_one"] <= 0.45 and 0.001 <= found["insolvency_rate"] <= 0.015
    assert 0.15 <= found["catastrophe_share"] <= 0.30 and cohorts["premium_share"].min() > 0.1
    assert all(
        0.95 <= actual / (expected or priced) <= 1.05
        for actual, priced, expected in claims["actual", "priced", "expected"].rows()
    )
    assert run.view("activity")["times"].min() > 0 and failed_checks(run) == []
