"""300 paths of `market-mixed`, against the figures of the simulator that its paper describes."""

import pytest

import eventsim
from tests.validation.witnesses import digest, of_market


def witnesses():
    return of_market("market-mixed") | {"the first paths": digest("market-mixed", {}, paths=5)}


def test_market_mixed_agrees_with_rins():
    run = eventsim.run("market-mixed", paths=300)
    summary = eventsim.sql(query="market_summary").row(0, named=True)
    for figure, low, high in (
        ("mean_rate_on_line", 0.079, 0.085),
        ("median_combined_ratio", 0.77, 0.84),
        ("dropped_a_year", 20, 29),
        ("entrants", 9.2, 10.9),
        ("insolvencies", 3.6, 6.0),
        ("closing_capital", 2.0e9, 2.35e9),
    ):
        assert low <= summary[figure] <= high, figure
    lags = eventsim.sql(query="rate_autocorrelation")["autocorrelation"]
    assert (lags[0], lags[2]) == pytest.approx((0.48, -0.26), abs=0.08)
    assert "failed" not in eventsim.audit(run.name)["status"]
