"""Exact figures, against published values, closed forms, Panjer's recursion and simulation."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

import eventsim
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.insurance import severities
from eventsim.insurance.book.exact.figures import exact_figures
from eventsim.insurance.limited_moments import limited_moment
from tests.helpers import reference
from tests.models.treaty.books import by, catastrophe, drawn, once, per_risk, quota, run, scenario, stop_loss
from tests.models.treaty.test_statistics import assert_within_sampling_error

FREE = {"expense_ratio": 0, "cost_of_capital": 0}


def worked(source):
    figures = exact_figures(studies.from_source(source, {}, Models()).scenario, False)
    return {(each.programme, each.treaty, each.figure): each for each in figures}


def assert_within_its_error(figure, truth, relative):
    assert abs(figure.value - truth) <= figure.error <= relative * truth, (figure, truth)


@pytest.mark.parametrize(
    "severity",
    [
        severities.Pareto(minimum=3, shape=2.5),
        *(severities.Pareto(minimum=3, shape=shape, maximum=20) for shape in (0.9, 1, 2)),
        *(severities.GeneralisedPareto(threshold=1, scale=4, shape=xi) for xi in (0, -0.5)),
        severities.Lognormal(mean=6, cv=0.8),
        severities.Gamma(mean=6, cv=0.5),
        severities.Weibull(shape=0.7, scale=5),
        severities.Empirical(values=(1, 3, 9), weights=(3, 2, 1)),
    ],
)
def test_limited_moments_are_integrals_of_the_survival_function(severity):
    def integral(order, start, end):
        return integrate.quad(lambda x: order * x ** (order - 1) * severity.survival(x), start, end)[0]

    limits = [0, 0.5, 1, 3, 4, 9, 20, math.inf]
    for order in (1, 2):
        due = np.cumsum([0, *(integral(order, *ends) for ends in itertools.pairwise(limits))])
        np.testing.assert_allclose(limited_moment(severity, order, np.array(limits)), due, rtol=1e-7)


def test_sundts_layer():
    layers = {
        "none": ({"reinstatements": []}, 27.8476, 5e-5),
        "one": ({"reinstatements": [1]}, 24.9798, 5e-5),
        "two": ({"reinstatements": [1, 1], "aggregate_deductible": 100}, 4.31935, 5e-6),
    }
    classes = {"c": drawn(0.5, {"distribution": "pareto", "minimum": 100, "shape": 1.2})}
    programmes = {name: {"t": per_risk(100, 100, **terms)} for name, (terms, _, _) in layers.items()}
    found = worked(scenario(classes, programmes, technical_premium=FREE))
    # Again by recursion, with each loss rounded to the nearest 0.05.
    totals = panjer(0.5, -np.diff([1, *(100 / (100.025 + 0.05 * np.arange(2000))) ** 1.2, 0]), 8001)
    below = [0.05 * (1 - np.cumsum(totals))[: 2000 * limits].sum() for limits in range(5)]
    due = [below[1], below[2] / (1 + below[1] / 100), (below[4] - below[1]) / (1 + (below[3] - below[1]) / 100)]
    premiums = [found[name, "t", "premium"].value for name in layers]
    assert premiums == pytest.approx(due, rel=2e-7)
    assert all(
        abs(ours - published) < half_a_digit
        for ours, (_, published, half_a_digit) in zip(premiums, layers.values(), strict=True)
    )


def test_the_bundled_structures():
    found = worked("treaty-structures")
    tvar = {"gross": 7_934_587, "per_risk_xl": 5_913_833, "quota_share": 6_347_670, "aggregate_xl": 5_761_248}
    assert {name: found[name, None, "tvar_995"].value for name in tvar} == pytest.approx(tvar, rel=1e-4)
    assert "infinite" in found["gross", None, "sd"].note


def panjer(count, chances, length):
    found = np.zeros(length)
    found[0], weighted = math.exp(-count * (1 - chances[0])), count * np.arange(len(chances)) * chances
    for at in range(1, length):
        reach = min(at, len(chances) - 1)
        found[at] = weighted[1 : reach + 1] @ found[at - reach : at][::-1] / at
    return found


def test_bear_and_nemlicks_treaties():
    found = worked("treaty-adjustable")
    figures = [
        found[name, "layer", figure].value
        for name, figure in (("swing", "premium"), ("profit_share", "commission"), ("sliding", "commission"))
    ]
    assert figures == pytest.approx([624_504, 370_724, 1_515_450], rel=2e-5)
    assert [round(100 * each / base, 2) for each, base in zip(figures, (12e6, 4.5e6, 5e6), strict=True)] == [
        5.20,
        8.24,
        30.31,
    ]
    # The swing again, with each loss rounded to the nearest 100.
    edges = 40_000 + np.minimum(100 * np.arange(1601) + 50, 160_000)
    above = sum(count * (40_000 / edges) ** shape for count, shape in ((5.154080, 0.9), (1.342508, 0.95))) / 6.496588
    totals = panjer(6.496588, -np.diff([1, *above[:-1], 0]), 9001)
    premium = 1_200_000 - totals @ (1_200_000 - np.clip(1.3333333333 * 100 * np.arange(9001), 360_000, 1_200_000))
    assert figures[0] == pytest.approx(premium, abs=0.5)


@pytest.mark.parametrize(
    ("frequency", "counts"),
    [
        ({"distribution": "poisson", "mean": 0.02}, stats.poisson(0.02)),
        ({"distribution": "poisson", "mean": 3000}, stats.poisson(3000)),
        ({"distribution": "negative_binomial", "mean": 6, "variance": 30}, stats.nbinom(1.5, 0.2)),
        ({"distribution": "binomial", "trials": 9, "probability": 0.7}, stats.binom(9, 0.7)),
        ({"distribution": "fixed", "count": 4}, stats.binom(4, 1)),
    ],
)
def test_the_stated_error_holds_where_the_total_is_a_mixture_of_gammas(frequency, counts):
    number = np.arange(1, 4000)

    def excess(amount):
        tails = number * 2000 * stats.gamma.sf(amount, 2 * number + 1, scale=1000)
        return counts.pmf(number) @ (tails - amount * stats.gamma.sf(amount, 2 * number, scale=1000))

    bottom = round(2000 * counts.mean() + 777)
    classes = {"c": drawn(frequency, {"distribution": "gamma", "shape": 2, "scale": 1000})}
    found = worked(scenario(classes, {"p": {"t": stop_loss(attachment=bottom, limit=33_333)}}))
    assert_within_its_error(found["p", "t", "expected_recovery"], excess(bottom) - excess(bottom + 33_333), 0.01)
    var = found["gross", None, "var_995"].value
    assert_within_its_error(found["gross", None, "tvar_995"], var + excess(var) / 0.005, 0.003)
    assert found["gross", None, "sd"].value == pytest.approx(math.sqrt(counts.mean() * 2e6 + counts.var() * 4e6))


@pytest.mark.parametrize("shape", [0.6, 1.05, 3])
def test_a_heavy_tail_does_not_wrap_round(shape):
    classes = {
        "c": drawn({"distribution": "fixed", "count": 1}, {"distribution": "pareto", "minimum": 1000, "shape": shape})
    }
    found = worked(scenario(classes, {"p": {"t": stop_loss(attachment=20_000, limit=9_980_000)}}))
    var = 1000 * 200 ** (1 / shape)
    assert_within_its_error(found["gross", None, "var_995"], var, 0.01)
    layer = 1000**shape * (1e7 ** (1 - shape) - 2e4 ** (1 - shape)) / (1 - shape)
    assert_within_its_error(found["p", "t", "expected_recovery"], layer, 0.01)
    if shape > 1:
        assert_within_its_error(found["gross", None, "tvar_995"], var * shape / (shape - 1), 0.002)
    else:
        assert found["gross", None, "tvar_995"].value is None


def test_a_distortion_of_a_heavy_tail_is_right_or_left_empty():
    def premium(power):
        classes = {
            "c": drawn({"distribution": "fixed", "count": 1}, {"distribution": "lomax", "scale": 1000, "shape": 2})
        }
        pricing = FREE | {"principle": "proportional_hazard", "parameter": power}
        return worked(scenario(classes, {"p": {"t": quota(1)}}, technical_premium=pricing))["p", "t", "premium"]

    assert_within_its_error(premium(0.9), 1000 / (2 * 0.9 - 1), 0.002)
    assert_within_its_error(premium(0.7), 1000 / (2 * 0.7 - 1), 0.02)
    assert premium(0.45).value is None


def test_mildenhall_and_majors_premium():
    classes = {"x1": once([0, 8, 10], [2, 1, 1]), "x2": once([0, 1, 90], [2, 1, 1])}
    pricing = {"expense_ratio": 0, "principle": "wang", "parameter": 0.201383}
    found = worked(scenario(classes, {"p": {"t": quota(1)}}, technical_premium=pricing))
    assert (found["p", "t", "premium"].value, found["gross", None, "var_995"].value) == pytest.approx(
        (33.8636, 100), abs=1e-4
    )


BOOK = {
    "fire": drawn(2, {"distribution": "lognormal", "mean": 50_000, "cv": 1.5}, premium=200_000),
    "motor": drawn(4, {"distribution": "weibull", "shape": 0.8, "scale": 20_000}, premium=150_000),
    "marine": drawn(1, {"distribution": "gamma", "mean": 60_000, "cv": 1}, premium=90_000),
}
HAIL = {"hail": drawn(0.3, {"distribution": "lomax", "scale": 600_000, "shape": 5}, shares={"fire": 0.7, "motor": 0.3})}
RISK, CAT = per_risk(100_000, 40_000), catastrophe(200_000, 60_000)
SOLVED = {
    "inuring": {"a": RISK | {"event_limit": 120_000}, "b": CAT | {"priority": 2}, "c": quota(0.3, priority=3)},
    "topped": {
        "a": CAT | {"risk_limit": 90_000},
        "b": stop_loss(attachment=400_000, limit=200_000, priority=2),
        "c": quota(0.5, priority=3),
    },
    "one_class": {
        "a": stop_loss(attachment_ratio=0.8, limit_ratio=1.5, classes=["marine"]),
        "b": RISK | {"classes": ["fire"]},
    },
    "corridor": {
        "a": quota(0.6, loss_corridor={"from": 0.6, "to": 0.9}, profit_commission={"share": 0.2}),
        "b": quota(0.2),
    },
    "slices": {"a": quota(0.7, aggregate_limit=300_000), "b": quota(0.7, aggregate_deductible=300_000)},
}
PARTLY = {
    "reinstated": {"a": RISK | {"reinstatements": [1.0]}},
    "after_annual": {"a": RISK | {"aggregate_limit": 150_000}, "b": CAT | {"priority": 2}},
    "after_shared": {"a": CAT, "b": RISK | {"priority": 2}},
}


@pytest.mark.long
@pytest.mark.slow
def test_whatever_is_given_agrees_with_simulation_and_the_rest_says_why():
    name = run(BOOK, SOLVED | PARTLY, catastrophes=HAIL, paths=200_000, record="summary", exact=True)
    simulated = by("programme", name, "treaty_summary")
    assert set(eventsim.show(name, "exact_summary").columns) >= set(simulated["gross"])
    for programme, row in by("programme", name, "exact_summary").items():
        assert (row["note"] is None) == (row["capital"] is not None) == (programme not in PARTLY)
        for figure in (each for each in ("mean", "var_99", "tvar_995", "relief") if row[each]):
            if simulated[programme][f"{figure}_low"] < simulated[programme][f"{figure}_high"]:
                assert_within_sampling_error(simulated[programme], figure, row[figure])
        assert row["sd"] is None or row["sd"] == pytest.approx(simulated[programme]["sd"], rel=0.03)
    layers = eventsim.show(name, "treaty_layers").iter_rows(named=True)
    for own, row in zip(layers, eventsim.show(name, "exact_layers").iter_rows(named=True), strict=True):
        if row["programme"].startswith("after") and row["treaty"] == "b":
            assert row["expected_recovery"] is row["premium"] is None and "lower priorities" in row["note"]
        else:
            assert_within_sampling_error(own, "expected_recovery", row["expected_recovery"])
            assert (row["premium"], row["commission"]) == pytest.approx((own["premium"], own["commission"]), rel=0.03)


@pytest.mark.parametrize(
    ("members", "known"),
    [(["fire.frequency", "motor.frequency"], {"fire", "marine"}), (["fire.severity", "motor.frequency"], {"marine"})],
)
def test_dependence_rules_out_only_what_it_touches(members, known):
    programmes = {name: {"t": RISK | {"classes": [name]}} for name in ("fire", "marine")} | {"all": {"t": RISK}}
    tied = {"cycle": {"copula": "gaussian", "correlation": 0.5, "between": members}}
    found = worked(scenario(BOOK, programmes, dependence=tied))
    assert {name for name in programmes if found[name, "t", "premium"].value} == known
    assert found["gross", None, "var_995"].note == "Its losses are tied by dependence.cycle."


def test_the_hurricane_table():
    classes = {"c": {"event_losses": {"file": reference("elt/tailloss_UShurricane.csv")}}}
    found = worked(scenario(classes, {"p": {"t": catastrophe(10_000_000, 5_000_000)}}))
    figures = found["gross", None, "mean"].value, found["p", "t", "expected_recovery"].value
    assert figures == pytest.approx((6_309_377, 721_792), abs=1)


@pytest.mark.slow
def test_run_shows_both_and_warns_and_a_fork_works_them_out_again(cli):
    shown = cli("run", "treaty-structures")
    assert "10.6m" in shown.out and "7.93m" in shown.out and "gross tvar_995 by +33%" in shown.err
    cli("run", "treaty-structures", "--paths", 300, "--name", "t")
    eventsim.fork("t", at_year=1, name="f", set={"programmes.quota_share.treaty.share": 0.5})
    assert by("programme", "f", "exact_layers")["quota_share"]["expected_recovery"] == pytest.approx(703_125)
    claim = {"type": "ClaimOccurred", "year": 1, "day": 9, "class": "property", "amount": 1000}
    eventsim.fork("t", at_year=1, name="i", inject=[claim])
    assert eventsim.show("i", "exact_summary")["mean"].is_null().all()
    assert eventsim.diff("t", "f").parameters["key"].to_list() == ["programmes.quota_share.treaty.share"]


@pytest.mark.slow
def test_the_adjustable_treaties_are_simulated_within_sampling_error():
    layers = by("programme", eventsim.run("treaty-adjustable").name, "treaty_layers")
    assert_within_sampling_error(layers["swing"], "premium", 624_504)
    assert_within_sampling_error(layers["profit_share"], "commission", 370_724)
    assert_within_sampling_error(layers["sliding"], "commission", 1_515_450)
