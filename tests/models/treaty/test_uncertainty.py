"""Uncertain parameters, and severities that begin at a threshold."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import eventsim
from eventsim.insurance import severities
from eventsim.insurance.limited_moments import limited_moment
from tests.helpers import assert_sound
from tests.models.treaty.books import drawn, listed, scenario

SIZES = {"distribution": "lognormal", "mu": 10, "sigma": 0.8}
ERRORS = {"frequency": {"mean": 1.5}, "severity": {"mu": 0.3, "sigma": 0.1}, "correlation": -0.6}


def book(errors, paths=20_000, **more):
    return scenario({"c": drawn(5, SIZES, uncertainty=errors)}, paths=paths, **more)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (severities.Lomax(scale=5, shape=3, above=4), stats.lomax(3, scale=5)),
        (severities.Lognormal(mu=1, sigma=0.8, above=4), stats.lognorm(0.8, scale=math.e)),
        (severities.Lognormal(mu=-60, sigma=4, above=4, maximum=500), stats.lognorm(4, scale=math.exp(-60))),
        (severities.Gamma(shape=0.05, scale=9, above=4), stats.gamma(0.05, scale=9)),
        (severities.Weibull(shape=0.1, scale=1e-15, above=4), stats.weibull_min(0.1, scale=1e-15)),
    ],
)
def test_a_severity_above_a_threshold_agrees_with_scipy(ours, theirs):
    probabilities, reached = np.linspace(0.001, 0.999, 50), theirs.sf(4)
    np.testing.assert_allclose(ours.quantile(probabilities), theirs.isf((1 - probabilities) * reached), rtol=1e-9)
    assert [ours.survival(1), ours.survival(9)] == pytest.approx([1, theirs.sf(9) / reached])
    for order in (1, 2):
        due = 4**order + integrate.quad(lambda x, k=order: k * x ** (k - 1) * theirs.sf(x) / reached, 4, 30)[0]
        np.testing.assert_allclose(limited_moment(ours, order, np.array([2, 30])), [2**order, due], rtol=1e-7)
    assert ours.limited_mean(30) == pytest.approx(limited_moment(ours, 1, np.array([30.0]))[0])


@pytest.mark.slow
def test_the_parameters_have_their_errors_and_the_losses_follow_them():
    run = eventsim.run(book(ERRORS))
    years = run.view("ParameterDrawn").pivot("parameter", index="path", values="value").drop("path")
    np.testing.assert_allclose(years.mean().row(0), [10, 0.8, 5], rtol=0.01)
    np.testing.assert_allclose(years.std().row(0), [0.3, 0.1, 1.5], rtol=0.03)
    np.testing.assert_allclose(np.corrcoef(years.to_numpy().T)[0], [1, -0.6, 0], atol=0.03)
    claims = run.view("ClaimOccurred")
    mu, sigma, _ = years.to_numpy()[claims["path"]].T
    assert stats.kstest((np.log(claims["amount"]) - mu) / sigma, "norm").pvalue > 0.001
    assert np.bincount(claims["path"]).var() == pytest.approx(5 + 1.5**2, rel=0.05)
    assert "Parameter uncertainty adds" in eventsim.report(run).answer


@pytest.mark.slow
def test_what_uncertainty_adds_is_the_difference_from_a_run_without_it():
    run = eventsim.run(book(ERRORS, 2000, record="summary"))
    found, without = run.view("parameter_uncertainty").row(0, named=True), eventsim.run(book(False, 2000)).view()
    assert (found["mean_at_estimates"], found["capital_at_estimates"]) == pytest.approx(
        without["mean", "capital"].row(0)
    )
    assert found["capital"] == pytest.approx(run.view()["capital"].item())
    assert found["added_capital_low"] < found["capital"] - found["capital_at_estimates"] < found["added_capital_high"]


@pytest.mark.slow
def test_uncertain_years_replay_and_expand():
    run = eventsim.run(book(ERRORS, 50, record="summary", exact=True))
    assert_sound(run)
    assert_sound(eventsim.expand(run, path=7))
    assert "are uncertain" in run.view("exact_summary")["note"].item()


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (drawn(5, SIZES, uncertainty={"severity": {"mean": 1}}), "no estimated parameter 'mean'"),
        (drawn({"distribution": "fixed", "count": 1}, SIZES, uncertainty={"frequency": {"mean": 1}}), "There are none"),
        (drawn(5, SIZES, uncertainty={"severity": {"mu": 1}, "correlation": 0.5}), "needs two parameters"),
        (drawn(5, SIZES, uncertainty={}), "is empty"),
        (listed([5]) | {"uncertainty": ERRORS}, "applies only to a frequency"),
        (drawn(5, SIZES | {"above": 900, "maximum": 800}), "leaves no size"),
        (drawn(5, SIZES | {"above": 1e30}), "leaves no size"),
    ],
)
def test_what_makes_no_sense_is_refused(source, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(scenario({"c": source}))
