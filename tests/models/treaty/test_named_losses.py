"""A class with several sources of loss, and a year's total of small claims under each kind of treaty."""

import math
import statistics

import polars as pl
import pytest

import eventsim
from tests.helpers import failed_checks
from tests.models.treaty.books import by, catastrophe, column, drawn, listed, once, per_risk, quota, run, stop_loss
from tests.models.treaty.books import scenario as book


def always(amount):
    return {"distribution": "empirical", "values": [amount]}


SMALL_AND_LARGE = {"c": {"premium": 4000, "losses": {"small": {"aggregate": always(1000)}, "large": once([600], [1])}}}
GAMMA = {"distribution": "gamma", "mean": 8000, "cv": 0.25}
LARGE = drawn(2, {"distribution": "lognormal", "mean": 3000, "cv": 1})


def test_only_proportional_and_aggregate_treaties_see_a_total():
    """Small claims are 1,000 a year, and there is one large claim of 600."""
    recoveries = {
        "quota": (quota(0.25), 400),
        "quota_with_an_event_limit": (quota(0.5, event_limit=100), 500 + 50),
        "quota_with_a_deductible": (quota(0.5, aggregate_deductible=1200), 200),
        "per_risk": (per_risk(5000, 100), 500),
        "catastrophe": (catastrophe(5000, 200), 400),
        "stop_loss": (stop_loss(attachment=1500, limit=5000), 100),
        "stop_loss_by_ratio": (stop_loss(attachment_ratio=0.3, limit_ratio=0.05), 200),
    }
    programmes = {name: {"t": treaty} for name, (treaty, _) in recoveries.items()}
    programmes["stacked"] = {"xl": per_risk(5000, 100), "t": quota(0.5, priority=2)}
    name = run(SMALL_AND_LARGE, programmes, paths=3)
    layers = by("programme", name, "treaty_layers", treaty="t")
    expected = {each: amount for each, (_, amount) in recoveries.items()} | {"stacked": (1000 + 100) / 2}
    assert {each: row["expected_recovery"] for each, row in layers.items()} == expected
    assert column(name, "treaty_years", "worst_event", programme="gross") == [600] * 3
    assert failed_checks(name) == [] and eventsim.replay(name, redraw=True).matches


def test_a_loss_ratio_is_a_share_of_the_premium_and_shows_in_one_class():
    losses = {"small": {"loss_ratio": always(0.35)}, "large": listed([100, 300])}
    name = run({"c": {"premium": 2000, "losses": losses}})
    assert column(name, "class_years", "net", programme="gross") == [800, 1000]


def test_the_short_form_gives_the_same_claims_beside_named_losses():
    run({"c": LARGE}, paths=50, name="alone")
    run({"c": LARGE | {"losses": {"small": {"aggregate": GAMMA}}}}, paths=50, name="joined")
    large = "SELECT path, day, amount FROM claim_occurred WHERE run = '{}' AND is_total IS NOT TRUE ORDER BY ALL"
    alone, joined = (eventsim.sql(large.format(each)) for each in ("alone", "joined"))
    assert len(alone) > 50 and alone.equals(joined)


def test_a_surplus_cedes_a_total_as_it_does_the_premium():
    risk = listed([{"year": 2000, "amount": 400, "sum_insured": 1000}])
    classes = {"c": {"premium": 5000, "losses": {"small": {"aggregate": always(1000)}, "large": risk}}}
    surplus = {"type": "surplus", "retention": 250, "lines": 9}
    name = run(classes, {"p": {"t": surplus | {"premium_rate": 0.2}}})
    assert column(name, "treaty_layers", "expected_recovery") == [0.75 * 400 + 0.2 * 1000]
    assert failed_checks(name) == []
    with pytest.raises(eventsim.EventsimError, match="Give the treaty a premium_rate"):
        eventsim.check(book(classes, {"p": {"t": surplus}}))


def test_exact_figures_of_a_normal_total_are_its_closed_forms():
    normal, mean, sd = statistics.NormalDist(), 10_000, 1000
    classes = {"c": {"aggregate": {"distribution": "normal", "mean": mean, "sd": sd}}}
    programmes = {"stop": {"t": stop_loss(attachment=mean)}, "risk": {"t": per_risk(None, 1)}}
    name = run(classes, programmes, paths=4000, exact=True, record="summary")
    exact, simulated = (by("programme", name, view) for view in ("exact_summary", "treaty_summary"))
    assert exact["gross"]["var_995"] == pytest.approx(mean + sd * normal.inv_cdf(0.995), rel=1e-3)
    assert exact["stop"]["mean"] == pytest.approx(mean - sd / math.sqrt(2 * math.pi), rel=1e-4)
    assert exact["risk"]["mean"] == pytest.approx(mean, rel=1e-6)
    for programme, row in simulated.items():
        assert abs(row["mean"] - exact[programme]["mean"]) < 2 * (row["mean_high"] - row["mean"])


def test_an_empirical_frequency_has_its_weights_and_its_exact_figures():
    frequency = {"distribution": "empirical", "values": [0, 1, 4], "weights": [5, 4, 1]}
    name = run({"c": drawn(frequency, always(100))}, paths=4000, exact=True, record="summary")
    years = pl.Series(column(name, "treaty_years", "gross"))
    for total, chance in ((0, 0.5), (100, 0.4), (400, 0.1)):
        assert (years == total).mean() == pytest.approx(chance, abs=4 * math.sqrt(chance * (1 - chance) / 4000))
    exact = by("programme", name, "exact_summary")["gross"]
    assert (exact["mean"], exact["var_995"]) == pytest.approx((80, 400), rel=1e-3)


def test_explain_splits_a_figure_by_source():
    storm = once([1000], [1]) | {"shares": {"c": 0.5, "d": 0.5}, "many_risks": True}
    name = run(
        SMALL_AND_LARGE | {"d": once([70], [1])}, {"p": {"t": quota(0.5)}}, catastrophes={"wind": storm}, paths=2
    )
    rows = eventsim.explain(name, "treaty_summary.mean", where={"programme": "p"}, by="source").contributions
    assert dict(rows["source", "contribution"].rows()) == {"small": 500, "large": 300, "wind": 500, "d": 35}


def test_explain_knows_the_sources_of_a_book_in_the_short_form():
    storm = once([1000], [1]) | {"shares": {"c": 1}}
    name = run({"c": once([70], [1])}, catastrophes={"wind": storm}, paths=2)
    rows = eventsim.explain(name, "treaty_summary.mean", where={"programme": "gross"}, by="source").contributions
    assert dict(rows["source", "contribution"].rows()) == {"wind": 1000, "c": 70}


@pytest.mark.parametrize(
    ("business", "words"),
    [
        ({"loss_ratio": always(0.4)}, "premium is missing, and a loss_ratio needs it"),
        ({"losses": {"total": LARGE}}, "losses.total has a name that a copula uses"),
        ({"losses": {"small": {}}}, "losses.small has no losses"),
        ({"losses": {"small": LARGE | {"aggregate": GAMMA}}}, "has several sources of loss"),
        ({"aggregate": GAMMA, "many_risks": True}, "does not apply to a year's total"),
        (drawn(1, {"distribution": "normal", "mean": 5, "sd": 1}), "cannot be 'normal'"),
    ],
)
def test_a_class_that_makes_no_sense_is_refused(business, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(book({"c": business}))


@pytest.mark.parametrize(
    ("business", "words"),
    [
        ({"premium": 100, "loss_ratio": GAMMA | {"mean": 60}}, "times the premium"),
        ({"aggregate": GAMMA | {"mean": 0.6}}, "use loss_ratio"),
        ({"aggregate": {"distribution": "normal", "mean": 100, "sd": 100}}, "would be below 0 in 15.9% of years"),
    ],
)
def test_a_total_that_looks_mistaken_is_warned_of(business, words, caplog):
    eventsim.check(book({"c": business}))
    assert words in caplog.text


@pytest.mark.slow
def test_the_bundled_book_has_the_mean_of_its_parts():
    def capped_pareto(least, shape, most):
        return least * (shape - (least / most) ** (shape - 1)) / (shape - 1)

    mean = 0.36 * 60e6 + 5 * capped_pareto(5e5, 1.6, 25e6) + 8e6 + 2 * 1.4e6 + 0.35 * capped_pareto(4e6, 1.3, 250e6)
    assert round(mean, -4) == 43_390_000
    eventsim.run("treaty-book", set={"exact": True})
    gross = by("programme", "treaty-book", "treaty_summary")["gross"]
    assert gross["mean_low"] <= mean <= gross["mean_high"]
    assert by("programme", "treaty-book", "exact_summary")["gross"]["mean"] == pytest.approx(mean, rel=1e-6)
