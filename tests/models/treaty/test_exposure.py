"""Exposure rating, against Swiss Re's example and Bernegger's formulas."""

import math

import numpy as np
import pytest
from scipy import integrate

import eventsim
from eventsim.insurance.exposure_curves import BandSizes, swiss_re
from tests.helpers import assert_sound, failed_checks, tamper
from tests.models.treaty.books import per_risk, scenario
from tests.models.treaty.test_exact import worked

BANDS = {"lower": [0, 1e6, 5e6], "upper": [1e6, 5e6, 15e6], "premium": [90_000, 300_000, 200_000], "c": [1.5, 3, 5]}
SURPLUS = {"type": "surplus", "retention": 1_000_000, "lines": 4, "ceding_commission": 0.3}


def profiled(rows, programmes=None, **profile):
    return scenario({"fire": {"risk_profile": {"inline": rows, **profile}}}, programmes, paths=400)


def retained(x, b, g):
    """The exposure curve, as Bernegger gives it, with its special cases."""
    if g == 1:
        return x
    if b == 1:
        return math.log(1 + (g - 1) * x) / math.log(g)
    return (
        (1 - b**x) / (1 - b) if b * g == 1 else math.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / math.log(g * b)
    )


@pytest.mark.parametrize(
    ("b", "g"), [*zip(*swiss_re(np.array([1.5, 4, 4.0735, 8])), strict=True), (1, 30), (0.25, 4), (5, 1)]
)
def test_the_damage_follows_its_exposure_curve(b, g):
    sizes, limits = BandSizes(100, b, g), np.array([1, 30, 100, math.inf])
    drawn = sizes.quantile(1 - (chances := np.geomspace(1 - 1e-12, 1e-9, 400_001)))
    for order in (1, 2):
        by_quantile = [-integrate.trapezoid(np.minimum(drawn, each) ** order, chances) for each in limits]
        np.testing.assert_allclose(sizes.limited_moment(order, limits), by_quantile, rtol=2e-4)
    first = sizes.limited_moment(1, limits)
    np.testing.assert_allclose(first[:3] / first[3], [retained(x, b, g) for x in (0.01, 0.3, 1)], rtol=1e-5)


EXAMPLE = profiled(
    [{"sum_insured": 3_500_000, "premium": 1_194_000}],
    {"p": {"t": per_risk(2_908_182, 1_246_364)}},
    loss_ratio=0.55,
    c=4,
)


def test_swiss_res_example():
    found = worked(EXAMPLE)
    assert found["gross", None, "mean"].value == pytest.approx(656_700)
    assert found["p", "t", "expected_recovery"].value == pytest.approx(134_664, abs=1)


@pytest.mark.slow
def test_the_simulation_agrees_with_the_exact_figures_under_a_surplus_too():
    programme = {"s": SURPLUS, "t": per_risk(700_000, 300_000, priority=2)}
    run = eventsim.run(
        profiled(BANDS, {"p": programme}, loss_ratio=0.6), paths=100_000, set={"exact": True, "record": "summary"}
    )
    for view, exact, figure in (
        ("treaty_layers", "exact_layers", "expected_recovery"),
        ("treaty_summary", "exact_summary", "var_995"),
    ):
        own = run.view(view)
        assert ((own[figure] - run.view(exact)[figure]).abs() < own[f"{figure}_high"] - own[f"{figure}_low"]).all()
    assert run.view("exact_layers")["expected_recovery"][0] == pytest.approx(0.6 * 280_000, rel=1e-4)


@pytest.mark.slow
def test_claims_carry_their_sums_insured_and_a_surplus_takes_its_share_of_each_band():
    run = eventsim.run(profiled(BANDS, {"p": {"s": SURPLUS}}, loss_ratio=0.6))
    assert set(run.view("RiskDescribed")["sum_insured"]) == {500_000, 3_000_000, 10_000_000}
    assert run.view("risk_bands")["premium"].to_list() == BANDS["premium"]
    assert set(run.view("RiskCeded")["cession"]) == {2 / 3, 0.4}
    layer = run.view("treaty_layers")["premium", "subject_premium", "premium_basis"].row(0)
    assert layer == (300_000 * 2 / 3 + 200_000 * 0.4, 590_000, "proportional")
    assert_sound(run)
    tamper("UPDATE premium_settled SET premium = premium + 5")
    assert "premiums_follow_terms" in failed_checks(run)


def test_a_scale_that_only_one_column_states_is_not_spread_in_silence(caplog):
    rows = {"sum_insured": [500_000], "premium (000)": [900]}
    eventsim.check(profiled(rows, c=3, loss_ratio=1))
    assert "read as full amounts" in caplog.text and "Confirm" not in caplog.text
    eventsim.check(profiled(rows, c=3, loss_ratio=1, scale=1000))
    assert "also multiplies 'sum_insured'" in caplog.text


def test_a_band_may_give_its_total_and_its_count(caplog):
    rows = {"TSI": [7_000_000], "Number of risks": [2], "Premium": [1_194_000], "Loss ratio": ["55%"]}
    assert worked(profiled(rows, EXAMPLE["programmes"], c=4)) == worked(EXAMPLE)
    eventsim.check(profiled({"sum insured": [7e6], "risks": [2], "premium": [9]}, c=4, loss_ratio=1))
    assert "If it is the band's total" in caplog.text


@pytest.mark.parametrize(
    ("columns", "keys", "words"),
    [
        ({}, {}, "loss_ratio is missing"),
        ({"loss_ratio": [55, 60, 60]}, {}, "row 1.*loss_ratio is 55"),
        ({}, {"loss_ratio": 1, "c": 2}, "c is also a column"),
        ({}, {"loss_ratio": 1, "b": 2}, "needs a curve"),
        ({"upper": [1e6, 5e6, "unlimited"]}, {"loss_ratio": 1}, "row 3.*no typical sum insured"),
        ({"sum_insured": [9e7, 2e6, 6e6]}, {"loss_ratio": 1}, "row 1.*outside its band"),
    ],
)
def test_a_profile_that_makes_no_sense_is_refused(columns, keys, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(profiled(BANDS | columns, **keys))
