"""Sobol sampling: the same distributions, keyed chance, and intervals from the scramblings."""

import attrs
import numpy as np
import polars as pl
import pytest
from scipy import stats

import eventsim
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.insurance.losses.chance import losses_of
from eventsim.insurance.losses.events import ClaimOccurred
from tests.helpers import assert_sound
from tests.models.treaty.books import by, drawn, listed, per_risk, run, scenario

PARETO = {"distribution": "pareto", "minimum": 100, "shape": 1.8, "maximum": 50_000}
FIRE = drawn(4, PARETO)
TOTAL = {"aggregate": {"distribution": "gamma", "mean": 1000, "cv": 0.4}}
EVENTS = [{"event": at, "rate": 0.4 / at, "mean": 300 * at, "sd": 150 * at, "exposure": 9000} for at in range(1, 9)]
BANDS = [{"sum_insured": size, "premium": 900} for size in (40_000, 500)]
SOURCES = {
    "distributions": {"classes": {"a": FIRE}},
    "total": {"classes": {"a": {"losses": {"small": TOTAL}}}},
    "event table": {"classes": {"a": {"event_losses": {"inline": EVENTS}}}},
    "risk profile": {"classes": {"a": {"risk_profile": {"inline": BANDS, "loss_ratio": 0.6, "c": 2}}}},
    "uncertain": {"classes": {"a": FIRE | {"uncertainty": {"frequency": {"mean": 1}, "severity": {"shape": 0.2}}}}},
    "tied counts": {
        "classes": {"a": FIRE, "b": FIRE},
        "dependence": {
            "counts": {
                "copula": "t",
                "correlation": 0.6,
                "degrees_of_freedom": 4,
                "between": ["a.frequency", "b.frequency"],
            }
        },
    },
    "tied sizes": {
        "classes": dict.fromkeys("ab", drawn(4, {"distribution": "lognormal", "mean": 5000, "cv": 1})),
        "dependence": {"sizes": {"copula": "gumbel", "theta": 1.5, "between": ["a.severity", "b.severity"]}},
    },
    "tied totals": {
        "classes": {"a": FIRE, "b": {"losses": {"small": TOTAL}}},
        "dependence": {"years": {"copula": "gaussian", "correlation": 0.7, "between": ["a.total", "b.total"]}},
    },
}
STUDENT = stats.t.ppf(0.975, 15)


def book(document, **settings):
    return studies.from_source({"model": "treaty", **document}, settings, Models(), None).scenario


def claims(of, paths, year=1):
    batches = [each for each in losses_of(of, paths, year) if each.type is ClaimOccurred]
    return [np.concatenate([each[key] for each in batches]) for key in ("path", "amount")]


def totals(of, count):
    return np.bincount(*claims(of, range(count)), count)


@pytest.mark.parametrize("name", SOURCES)
def test_every_source_keeps_its_distribution(name):
    even, plain = (book(SOURCES[name], sampling=each) for each in ("sobol", "random"))
    assert stats.ks_2samp(totals(even, 16_384), totals(plain, 16_384)).pvalue > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", SOURCES)
def test_every_source_is_drawn_more_evenly(name):
    even, plain = (book(SOURCES[name], sampling=each) for each in ("sobol", "random"))
    means = [[totals(attrs.evolve(each, seed=seed), 4096).mean() for seed in range(40)] for each in (even, plain)]
    assert np.std(means[0]) < 0.8 * np.std(means[1])


def test_a_claim_is_as_large_wherever_it_stands_in_its_year():
    path, amount = claims(
        book({"classes": {"a": drawn({"distribution": "fixed", "count": 5}, PARETO)}}, sampling="sobol"), range(8192)
    )
    years = stats.pareto.cdf(amount.reshape(-1, 5) / 100, 1.8, scale=100)
    assert np.array_equal(path, np.repeat(np.arange(8192), 5))
    assert min(stats.kstest(each, "uniform").pvalue for each in years.T) > 1e-3
    assert np.abs(np.corrcoef(years.T) - np.eye(5)).max() < 4 / np.sqrt(8192)


@pytest.mark.parametrize("name", SOURCES)
def test_a_path_is_the_same_in_any_number_of_paths_and_with_another_class(name):
    document = SOURCES[name]
    path, amount = claims(book(document, sampling="sobol"), range(100))
    alone = claims(book(document, sampling="sobol"), range(37, 41))[1]
    assert np.array_equal(alone, amount[(path >= 37) & (path < 41)]) and len(alone)
    larger = book(document | {"classes": {"new": FIRE, **document["classes"]}}, sampling="sobol")
    assert set(zip(path, amount, strict=True)) < set(zip(*claims(larger, range(100)), strict=True))


def test_the_years_of_a_path_are_independent():
    first, second = (
        np.bincount(*claims(book(SOURCES["total"], sampling="sobol"), range(4096), year)) for year in (1, 2)
    )
    assert abs(np.corrcoef(first, second)[0, 1]) < 4 / 64


def margin(values):
    return STUDENT * np.std([values[each::16].mean() for each in range(16)], ddof=1) / 4


@pytest.fixture(scope="module")
def sobol_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("sobol") / "runs.duckdb"
    for name, limit, sampling in (("a", 3000, "sobol"), ("b", 6000, "sobol"), ("plain", 3000, "random")):
        programmes = {"p": {"t": per_risk(limit, 500, reinstatements=[1.0])}}
        settings = {"paths": 8200, "sampling": sampling, "record": "summary", "capital": {"level": 0.99}}
        eventsim.run(scenario({"fire": FIRE}, programmes, **settings), name=name, log=log)
    return log


@pytest.fixture
def sobol(sobol_log, monkeypatch):
    monkeypatch.setenv("EVENTSIM_LOG", str(sobol_log))


def years(name, column="net"):
    return (
        eventsim.sql(
            f"SELECT {column}::DOUBLE FROM treaty_years WHERE run = '{name}' AND programme = 'p' ORDER BY path"
        )
        .to_series()
        .to_numpy()
    )


@pytest.mark.slow
def test_the_intervals_are_those_of_the_scramblings(sobol):
    net, ceded = years("a"), years("a", "ceded")
    found, layer = by("programme", "a", "treaty_summary")["p"], by("treaty", "a", "treaty_layers")["t"]
    ordered = np.sort(net)
    var = ordered[8118 - 1]
    assert found["mean_high"] - found["mean"] == pytest.approx(margin(net), rel=1e-3)
    assert found["tvar_99_high"] - found["tvar_99"] == pytest.approx(margin(np.maximum(net - var, 0)) / 0.01, rel=1e-3)
    assert found["var_99_high"] == ordered[8118 - 1 + int(np.ceil(8200 * margin(net > var)))]
    assert found["var_99_low"] == ordered[8118 - 1 - int(np.ceil(8200 * margin(net >= var)))]
    assert layer["expected_recovery_high"] - layer["expected_recovery"] == pytest.approx(margin(ceded), rel=1e-3)
    wider = np.hypot(margin(ceded > 0), 3.8416 / 8200)
    assert layer["attachment_probability"] - layer["attachment_probability_low"] == pytest.approx(wider, rel=1e-3)
    (sole,) = eventsim.show("a", "class_capital").filter(programme="p").to_dicts()
    assert (sole["capital_low"], sole["capital_high"]) == pytest.approx((found["capital_low"], found["capital_high"]))


@pytest.mark.parametrize(
    ("view", "figure"),
    [
        ("exceedance", "loss"),
        ("treaty_layers", "expected_reinstatement_premium"),
    ],
)
def test_they_are_narrower_than_those_of_random_years(sobol, view, figure):
    width = (pl.col(f"{figure}_high") - pl.col(f"{figure}_low")).median()
    even, plain = (eventsim.show(name, view).select(width).item() for name in ("a", "plain"))
    assert 0 < even < 0.75 * plain


def test_relief_is_paired_within_the_scramblings(sobol):
    def influence(losses):
        low, var, high = np.sort(losses)[[8117 - 18, 8117, 8117 + 18]]
        return (losses > var) * (high - low) * 8200 / 36 - losses

    found = by("programme", "a", "treaty_summary")["p"]
    expected = margin(influence(years("a", "gross")) - influence(years("a")))
    assert found["relief_high"] - found["relief"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.slow
def test_a_diff_pairs_the_scramblings(sobol):
    (row,) = eventsim.diff("a", "b").outcomes.filter(measure="p mean").to_dicts()
    assert row["change_high"] - row["change"] == pytest.approx(margin(years("b") - years("a")))


@pytest.mark.slow
@pytest.mark.parametrize("figure", ["treaty_years.net", "treaty_summary.mean"])
def test_the_steps_of_a_diff_pair_them_too_and_count_the_sampling_as_chance(sobol, figure):
    change = years("b") - years("a")
    (step,) = eventsim.diff("a", "b", steps=True, figure=figure, where={"programme": "p"}).steps.to_dicts()
    eighths = stats.t.ppf(0.975, 7) * np.std([change[each::8].mean() for each in range(8)], ddof=1) / np.sqrt(8)
    assert step["change_high"] - change.mean() == pytest.approx(margin(change) if "years" in figure else eighths)
    (step,) = eventsim.diff("a", "plain", steps=True, figure=figure, where={"programme": "p"}).steps.to_dicts()
    assert (step["key"], step["chance"]) == ("sampling", True) and step["change_low"] < 0 < step["change_high"]


@pytest.mark.slow
def test_a_search_has_the_intervals_of_its_candidates_run_as_programmes():
    layer = per_risk(3000, 500, premium=150, reinstatements=[1.0])
    search = {"programme": "p", "cost_of_capital": 0.1, "vary": {"t.limit": [3000, 6000]}}
    name = run({"fire": FIRE}, {"p": {"t": layer}}, paths=8200, sampling="sobol", record="summary", search=search)
    tried, result = by("programme", name, "programme_search"), by("programme", name, "underwriting_result")
    for candidate, programme in (("p-1", "p"), ("gross", "gross")):
        assert tried[candidate]["capital_high"] == pytest.approx(result[programme]["capital_high"], rel=1e-4)
    cost = years(name, "(reinstatement_premium - ceded)")
    assert tried["p-1"]["expected_cost_high"] - tried["p-1"]["expected_cost"] == pytest.approx(margin(cost), rel=1e-3)


@pytest.mark.slow
def test_it_replays_expands_and_is_the_same_on_two_workers():
    first = eventsim.run("treaty-book", name="r", paths=40_000, workers=1)
    assert eventsim.run("treaty-book", name="apart", paths=40_000, workers=2).digest == first.digest
    eventsim.run("treaty-book", name="few", paths=20, set={"record": "all"})
    assert eventsim.expand("r", path=7).digest == eventsim.expand("few", path=7).digest
    assert_sound("r")
    assert_sound("few")


def test_it_is_refused_where_nothing_is_drawn_or_the_years_are_not_independent():
    with pytest.raises(eventsim.EventsimError, match="these are all recorded"):
        run({"fire": listed([1, 2, 3])}, sampling="sobol")
    rows = [{"Period": 1 + at // 2, "SampleId": 1 + at % 2, "EventId": at, "Loss": 5} for at in range(6)]
    with pytest.raises(eventsim.EventsimError, match="needs independent years"):
        run({"fire": FIRE, "wind": {"period_losses": {"inline": rows, "periods": 3}}}, sampling="sobol")


@pytest.mark.slow
def test_scramblings_that_agree_by_luck_give_the_interval_of_random_years():
    """In each of them just one year of 256 has a storm, which takes the whole layer."""
    storm = {"wind": drawn(-np.log(1 - 1 / 256), {"distribution": "pareto", "minimum": 1e7, "shape": 3})}
    for name, limit in (("a", 5_000_000), ("b", 4_000_000)):
        run(storm, {"p": {"t": per_risk(limit, 1_000_000, reinstatements=[])}}, name, paths=4096, sampling="sobol")
    at_random = 1.96 * np.sqrt(255 / 256**2 / 4095)
    layer = by("treaty", "a", "treaty_layers")["t"]
    assert layer["expected_recovery"] == 5e6 / 256
    assert layer["expected_recovery_high"] - layer["expected_recovery"] == pytest.approx(5e6 * at_random)
    (row,) = eventsim.diff("a", "b").outcomes.filter(measure="p mean").to_dicts()
    assert row["change_high"] - row["change"] == pytest.approx(1e6 * at_random, rel=1e-3)
