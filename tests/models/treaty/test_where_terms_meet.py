"""Terms that are each right alone, on books where their joint answer is obvious."""

import json

import numpy as np
import pytest
from scipy import stats

import eventsim
from eventsim.models import corrections
from tests.helpers import assert_sound, failed_checks, tamper
from tests.models.treaty.books import by, catastrophe, column, drawn, listed, once, per_risk, quota, run, scenario

TOWER = {"risk": per_risk(24_000, 1_000), "cat": catastrophe(20_000, 10_000, priority=2, risk_limit=5_000)}
STORM = once([30_000], [1])
PERIODS = {"inline": [{"Period": 1, "Loss": 30_000}, {"Period": 2, "Loss": 30_000}], "periods": 2}


def surplus(retention, lines, **terms):
    return {"type": "surplus", "retention": retention, "lines": lines, **terms}


def recoveries(name, view="treaty_layers"):
    return {treaty: row["expected_recovery"] for treaty, row in by("treaty", name, view).items()}


def test_a_storm_passes_by_the_per_risk_terms_that_a_fire_in_its_class_meets():
    storm = STORM | {"shares": {"home": 0.5, "shop": 0.5}, "many_risks": True}
    book = {"home": once([3_000], [1]), "shop": {}}
    name = run(book, {"p": TOWER}, catastrophes={"wind": storm}, paths=400, exact=True)
    assert recoveries(name) == {"risk": 2_000, "cat": 20_000}
    assert recoveries(name, "exact_layers") == pytest.approx({"risk": 2_000, "cat": 20_000}, rel=1e-4)
    assert_sound(name)
    tamper("UPDATE many_risks_struck SET occurrence_id = 0 WHERE path = 0")
    assert "recoveries_follow_terms" in failed_checks(name)


@pytest.mark.slow
@pytest.mark.parametrize(
    "source",
    [
        {"period_losses": PERIODS, "many_risks": True},
        {"period_losses": PERIODS | {"many_risks": True}},
        {"event_losses": {"inline": [{"EventID": 1, "Rate": 2, "Loss": 30_000}], "many_risks": True}},
        listed([30_000, 30_000]) | {"many_risks": True},
    ],
)
def test_any_source_can_be_of_many_risks(source, caplog):
    name = run({"home": source}, {"p": TOWER}, **({"paths": 20} if "event_losses" in source else {}))
    gross = by("programme", name, "treaty_summary")["gross"]["mean"]
    assert recoveries(name) == pytest.approx({"risk": 0, "cat": gross * 2 / 3}) and gross > 0
    assert "many_risks" not in caplog.text and eventsim.replay(name, redraw=True).matches


@pytest.mark.parametrize(("said", "is_warned"), [({}, True), ({"many_risks": False}, False)])
def test_otherwise_an_event_is_one_risk_and_that_is_warned_of_until_it_is_stated(said, is_warned, caplog):
    name = run({"home": {}}, {"p": TOWER}, catastrophes={"wind": STORM | {"shares": {"home": 1}} | said}, paths=2)
    assert recoveries(name) == {"risk": 24_000, "cat": 0} and ("as the loss of one risk" in caplog.text) == is_warned


def test_an_injected_storm_and_a_searchs_candidates_know_many_risks_too():
    search = {"programme": "p", "vary": {"risk.attachment": [500, 2_000]}}
    name = run({"home": STORM | {"many_risks": True}}, {"p": TOWER}, paths=2, search=search)
    storm = {"type": "ClaimOccurred", "year": 1, "day": 9, "class": "home", "amount": 15_000}
    forked = eventsim.fork(name, at_year=1, inject=[storm, storm | {"amount": 1_200, "many_risks": False}]).name
    assert sorted(column(forked, "treaty_layers", "expected_recovery", treaty="risk")) == [0, 200, 700]
    assert set(column(forked, "treaty_layers", "expected_recovery", treaty="cat")) == {25_000}
    assert_sound(forked)


RISKS = [{"year": 2024, "amount": 400, "sum_insured": 5_000}, {"year": 2024, "amount": 300, "sum_insured": 7_500}]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "expected"),
    [
        (surplus(1_000, 4), 100),  # 2,500 of the larger risk is left above the retention
        (quota(0.5), 400 * 1_500 / 5_000 + 300 * 2_750 / 7_500),
        (surplus(1_000, 4, share=0.5), 400 * 2_000 / 5_000 + 300 * 4_500 / 7_500),
        (per_risk(1_000, 200), 200 * 4_000 / 5_000 + 200 * 5_000 / 7_500),
    ],
)
def test_a_surplus_sees_the_sum_insured_that_lower_shares_have_left(first, expected, caplog):
    name = run({"fire": listed(RISKS)}, {"p": {"first": first, "second": surplus(1_000, 5, priority=2)}})
    assert recoveries(name)["second"] == pytest.approx(expected, abs=0.02)
    is_an_xl = first["type"] == "per_risk_xl"
    assert ("nothing off the sum insured" in caplog.text) == is_an_xl and failed_checks(name) == []
    stored = json.loads(eventsim.sql("SELECT scenario FROM runs").item())
    assert len(corrections.touching(["treaty"], "0.2.0", [stored])) == (not is_an_xl)


def test_a_second_surplus_is_one_whose_retention_is_the_first_ones_top_in_premium_and_exact_figures_too():
    bands = [{"sum_insured": each, "premium": 9_000} for each in (800, 5_000, 7_500, 40_000)]
    book = {"fire": {"risk_profile": {"inline": bands, "loss_ratio": 0.6, "c": 3}}}
    rated = per_risk(500, 500, priority=2, premium_rate=0.1)
    stacked = {"first": surplus(1_000, 4), "second": surplus(1_000, 5, priority=2)}
    name = run(
        book, {"stacked": stacked, "beside": stacked | {"second": surplus(5_000, 1), "xl": rated}}, paths=20, exact=True
    )
    for view in ("treaty_layers", "exact_layers"):
        one, other = by("programme", name, view, treaty="second").values()
        assert one["premium"] == pytest.approx(9_000 * (2_500 / 7_500 + 5_000 / 40_000)) == other["premium"]
        assert one["expected_recovery"] == pytest.approx(other["expected_recovery"], rel=1e-3)
    assert failed_checks(name) == []


def test_a_trend_in_exposure_gives_the_burning_cost_that_the_seeds_average_to(caplog):
    book = {"a": listed([4_000, 300, 2_500], exposure_trend=0.2, inflation=0.1)}
    eventsim.check(scenario(book, {"p": {"xl": per_risk(4_000, 1_000, share=0.5)}}))
    expected = 0.5 * ((4_000 * 1.21 - 1_000) * 1.44 + 1_500) / 3
    assert "depends on the seed" in caplog.text and f"p.xl {expected:,.0f}." in caplog.text


@pytest.mark.parametrize(
    ("source", "settings", "words"),
    [
        (scenario({"a": STORM}, {"p": {"t": per_risk(9, 9, reinstatements=[1, 50])}}), {}, "t.reinstatements has 50"),
        (scenario({"a": STORM}, {"p": {"t": per_risk(9, 9, rate_on_line=8)}}), {}, "For 8%, write 0.08"),
        ("buyer-deductibles", {"options.x.layers": [{"attachment": 9, "limit": 9, "reinstatements": [100]}]}, "100%"),
    ],
)
def test_a_rate_typed_in_per_cent_is_warned_of(source, settings, words, caplog):
    eventsim.check(source, set=settings)
    assert words in caplog.text


def test_a_rate_on_the_premium_of_a_class_that_never_reaches_the_layer_is_warned_of(caplog):
    book = {"wind": STORM | {"many_risks": True, "premium": 40_000}}
    eventsim.check(scenario(book, {"p": {"t": per_risk(9_000, 9_000, premium_rate=0.1)}}))
    assert "premium_rate on 'wind' too" in caplog.text


def test_a_corridor_may_take_back_a_whole_years_recovery():
    corridor = {"from": 0, "to": 5, "share": 1}
    layer = per_risk(1_000, 100, premium=200, reinstatements=[1], loss_corridor=corridor)
    name = run({"a": listed([600, 5_000])}, {"p": {"t": layer}})
    assert recoveries(name) == {"t": 0} and failed_checks(name) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_exact_error_covers_the_true_one_when_all_claims_have_one_size(seed):
    random = np.random.default_rng(seed)
    count, size = float(random.choice([3, 20, 100, 400])), round(float(random.uniform(1e3, 1e6)), 2)
    source = drawn(count, {"distribution": "empirical", "values": [size]})
    found = eventsim.show(run({"a": source}, paths=1, exact=True), "exact_summary").row(0, named=True)
    for name, level in (("var_99", 0.99), ("var_995", 0.995)):
        assert abs(found[name] - size * stats.poisson(count).ppf(level)) <= found["error"] < 0.01 * found[name]


@pytest.mark.parametrize(("mean", "is_warned"), [(1_000, False), (2, True)])
def test_only_small_claims_are_told_to_give_units(mean, is_warned, caplog):
    eventsim.check(scenario({"a": drawn(5, {"distribution": "gamma", "mean": mean, "cv": 3})}))
    assert ("Give units" in caplog.text) == is_warned


@pytest.mark.slow
def test_a_class_that_is_charged_more_than_it_needs_alone_is_named(caplog):
    book = {"usual": drawn(20, {"distribution": "gamma", "mean": 1_000, "cv": 1}), "rare": once([0, 1e6], [997, 3])}
    name = run(book, paths=4_000)
    rows = by("class", name, "class_capital")
    assert rows["rare"]["capital"] > rows["rare"]["stand_alone_capital"] and rows["rare"]["note"]
    assert (
        rows["usual"]["note"] is None
        and f"charges rare {rows['rare']['capital']:,.0f} under gross, which" in caplog.text
    )
    like_with_like = run(book, paths=4_000, capital={"measure": "tvar"})
    assert eventsim.show(like_with_like, "class_capital")["note"].null_count() == 2


@pytest.mark.slow
@pytest.mark.parametrize(("premium", "is_worth_it"), [(1_500, True), (50_000, False)])
def test_the_headline_praises_a_programme_only_if_it_beats_buying_nothing(premium, is_worth_it):
    name = run({"a": once([0, 100_000], [99, 1])}, {"p": {"t": per_risk(None, 1_000, premium=premium)}}, paths=4_000)
    report = eventsim.report(name)
    assert ("lowest total cost" in report.answer) == is_worth_it != ("buying nothing costs least" in report.answer)
