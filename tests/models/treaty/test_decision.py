"""Comparing with a baseline, calibrating to quotes, and naming what is bought."""

import numpy as np
import pytest
from pytest import approx

import eventsim
from tests.models.treaty.books import by, catastrophe, drawn, per_risk, quota, run, stop_loss

BOOK = {"a": drawn(4, {"distribution": "pareto", "minimum": 500_000, "shape": 1.6, "maximum": 2e7}, premium=2e7)}
QUOTES = {
    "expiring": {"layer": per_risk(None, 1e6, top=2e7, premium=2_900_000)},
    "dearer": {"layer": per_risk(None, 1e6, top=2e7, premium=3_000_000)},
    "higher": {"layer": per_risk(None, 2e6, top=2e7, premium=1_500_000)},
}
SETTINGS = {"paths": 4000, "baseline": "expiring", "capital": {"cost_of_capital": 0.1}, "record": "summary"}


def test_the_comparison_is_the_gap_in_total_cost_and_a_search_gives_the_same():
    name = run(BOOK, QUOTES, **SETTINGS)
    costs, found = by("programme", name, "underwriting_result"), eventsim.show(name, "programme_comparison")
    best = min(costs, key=lambda each: costs[each]["total_cost"])
    assert set(found["against"]) == {"expiring", best} and len(found) == 8
    for row in found.to_dicts():
        assert row["saving"] == approx(costs[row["against"]]["total_cost"] - costs[row["programme"]]["total_cost"])
    written = by("programme", name, "programme_comparison", against="expiring")
    assert [written["dearer"][key] for key in ("saving_low", "saving", "saving_high")] == approx([-100_000] * 3)

    search = {"programme": "higher", "vary": {"layer.premium": [1_400_000, 1_500_000]}}
    searched = run(BOOK, QUOTES, "searched", **SETTINGS, search=search)
    tried = by("programme", searched, "programme_comparison", against="expiring")
    for key in ("saving", "saving_low", "saving_high"):
        assert tried["higher-2"][key] == approx(written["higher"][key], rel=1e-3) == tried["higher"][key]
    winner = by("rank", searched, "programme_search")[1]
    assert (
        winner["programme"] == "higher-1" and winner["saving_low"] < tried["higher-1"]["saving"] < winner["saving_high"]
    )
    with pytest.raises(eventsim.EventsimError, match="Did you mean 'expiring'"):
        run(BOOK, QUOTES, baseline="expirng")


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize("sampling", ["random", "sobol"])
def test_the_paired_interval_holds_the_saving_of_a_long_run(sampling):
    def saving(seed, paths):
        name = run(BOOK, QUOTES, f"r{seed}", **SETTINGS | {"seed": seed, "paths": paths, "sampling": sampling})
        return by("programme", name, "programme_comparison", against="expiring")["higher"]

    truth, trials = saving(0, 1_000_000)["saving"], [saving(seed, 8192) for seed in range(1, 21)]
    assert sum(each["saving_low"] <= truth <= each["saving_high"] for each in trials) >= 16  # 99.7% at a true 95%
    assert np.mean([each["saving_high"] - each["saving"] for each in trials]) < 3.5 * np.std(
        [each["saving"] for each in trials]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("market", "ours"),
    [
        ({"cost_of_capital": 0.12}, {}),
        ({"principle": "wang", "parameter": 0.5}, {"principle": "wang", "parameter": 0.2}),
    ],
)
def test_calibration_finds_the_market_that_gave_the_quotes(market, ours, caplog):
    layers = {
        f"l{at}": per_risk(bottom, bottom, reinstatements=[1.0] * 3) for at, bottom in enumerate([1e6, 2e6, 4e6, 8e6])
    }
    unquoted = {"other": {"layer": per_risk(3e6, 3e6, classes=["a"])}}
    truth = run(
        BOOK, {"tower": layers} | unquoted, "market", paths=4000, technical_premium=market | {"expense_ratio": 0.2}
    )
    prices = by("treaty", truth, "treaty_layers")
    quoted = {name: terms | {"premium": round(prices[name]["premium"])} for name, terms in layers.items()}
    pricing = ours | {"calibrated_to": ["tower"]}
    name = run(BOOK, {"tower": quoted} | unquoted, paths=4000, technical_premium=pricing)
    found, fit = by("treaty", name, "treaty_layers")["layer"], eventsim.show(name, "quote_fit")
    assert found["premium_basis"] == "calibrated" and found["premium"] == approx(prices["layer"]["premium"], rel=0.005)
    assert fit["parameter"][0] == approx(market.get("parameter", 0.12), rel=0.02)
    assert fit["held_out_error_ratio"].abs().max() < 0.02 and "poorly" not in caplog.text
    quoted["l1"]["premium"] *= 2
    run(BOOK, {"tower": quoted}, "odd", paths=4000, technical_premium=pricing)
    assert "fit the quotes poorly" in caplog.text


@pytest.mark.slow
def test_candidates_are_named_as_a_broker_would_and_a_gap_is_pointed_out(caplog):
    tower = {"low": per_risk(1e6, 1e6, premium=900_000), "high": per_risk(8e6, 2e6, rate_on_line=0.075)}
    others = {
        "share": quota(0.3, ceding_commission=0.25),
        "cat": catastrophe(2_250_000, 750_000, share=0.5, premium_rate=0.02, priority=2, reinstatements=[1.0, 1.0]),
        "stop": stop_loss(attachment_ratio=0.9, limit_ratio=0.2, rate_on_line=0.1, priority=3),
    }
    vary = {"high": [tower["high"], per_risk(None, 3e6, top=1e7, premium=350_000, index_clause={"type": "full"})]}
    name = run(BOOK, {"tower": tower}, paths=2000, search={"programme": "tower", "vary": vary})
    found = by("programme", name, "programme_search")
    assert (found["tower-1"]["name"], found["tower-1"]["gap"]) == ("1m xs 1m at 90% + 8m xs 2m at 7.5%", None)
    assert (found["tower-2"]["name"], found["tower-2"]["gap"]) == (
        "1m xs 1m at 90% + 7m xs 3m at 5%, fully indexed",
        "1m xs 2m",
    )
    assert "gap between two layers, such as 1m xs 2m in tower-2" in caplog.text
    assert "{" not in "".join(eventsim.sql("SELECT words FROM search_candidates")["words"])
    assert by("programme", run(BOOK, {"p": others}, "others", paths=10), "programme_names")["p"]["name"] == (
        "30% quota share, 25% commission + 50% of 2.25m xs 750,000 at 2% of premium per event, 2 reinstatements at 100% "
        "+ 20% xs 90% at 10% in the aggregate"
    )
