"""The views, against NumPy and against exact values."""

import math
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import integrate, stats

import eventsim
from eventsim.insurance import copulas, severities
from eventsim.kernel.draws import Draws
from eventsim.log import sql_files
from tests.helpers import failed_checks, reference, tamper
from tests.models.treaty import test_terms

TWO_CLASSES = {
    "model": "treaty",
    "paths": 2050,
    "classes": {
        "fire": {
            "premium": 9000,
            "frequency": {"distribution": "poisson", "mean": 3},
            "severity": {"distribution": "empirical", "values": [500, 1000, 8000], "weights": [6, 3, 1]},
        },
        "motor": {
            "premium": 4000,
            "frequency": {"distribution": "binomial", "trials": 10, "probability": 0.3},
            "severity": {"distribution": "empirical", "values": [500, 1500]},
        },
    },
    "programmes": {
        "stop": {"loss": {"type": "aggregate_xl", "attachment": 15_000, "limit": 14_000}},
        "quota": {"treaty": {"type": "quota_share", "share": 0.4, "ceding_commission": 0.25}},
        "risk": {"xl": {"type": "per_risk_xl", "attachment": 1000, "limit": 5000, "reinstatements": [1.0]}},
    },
}


def tail_weights(losses, level):
    """Each year's weight in the expected shortfall."""
    var, tail = np.quantile(losses, level, method="inverted_cdf"), len(losses) * (1 - level)
    return ((losses > var) + (losses == var) * (tail - (losses > var).sum()) / (losses == var).sum()) / tail


def measured(losses, measure, level):
    return (
        np.quantile(losses, level, method="inverted_cdf") if measure == "var" else tail_weights(losses, level) @ losses
    )


@pytest.mark.parametrize(
    "capital",
    [
        {},
        {"measure": "tvar", "level": 0.9, "allocation": "stand_alone", "allocation_return_period": 50},
        {"allocation": "var_window", "window": 0.5, "allocation_return_period": 20},
    ],
)
@pytest.mark.slow
def test_summary_and_allocation_agree_with_numpy_when_losses_tie(capital):
    eventsim.run(TWO_CLASSES | {"capital": capital})
    measure, level = capital.get("measure", "var"), capital.get("level", 0.995)
    split_level = 1 - 1 / capital.get("allocation_return_period", 200)
    for row in eventsim.show("treaty").iter_rows(named=True):
        years = eventsim.show("treaty", "class_years").filter(programme=row["programme"])
        parts = np.array(years["net"], float).reshape(-1, 2).T
        net = np.round(parts.sum(0), 2)
        expected = {"mean": net.mean(), "sd": net.std(ddof=1), "capital": measured(net, measure, level) - net.mean()}
        expected |= {
            f"{m}_{name}": measured(net, m, p) for m in ("var", "tvar") for name, p in (("99", 0.99), ("995", 0.995))
        }
        assert {name: row[name] for name in expected} == pytest.approx(expected)
        rank, reach = math.ceil(2050 * split_level), math.ceil(0.5 * 2050 * (1 - split_level))
        window = (net >= np.sort(net)[rank - reach - 1]) & (net <= np.sort(net)[rank + reach - 1])
        weights = {
            "co_tvar": parts @ tail_weights(net, split_level),
            "stand_alone": np.array([measured(part, measure, split_level) for part in parts]),
            "var_window": parts[:, window].mean(1),
        }[capital.get("allocation", "co_tvar")] - parts.mean(1)
        allocated = eventsim.show("treaty", "class_capital").filter(programme=row["programme"])
        assert allocated["capital"].to_list() == pytest.approx(row["capital"] * weights / weights.sum())
        alone = [measured(part, measure, level) - part.mean() for part in parts]
        assert allocated["stand_alone_capital"].to_list() == pytest.approx(alone)


def test_premiums_and_the_ranking():
    eventsim.run(TWO_CLASSES)
    layers = {row["programme"]: row for row in eventsim.show("treaty", "treaty_layers").iter_rows(named=True)}
    assert (layers["quota"]["premium"], layers["quota"]["commission"]) == pytest.approx((5200, 1300))
    ceded = np.array(eventsim.show("treaty", "treaty_years").filter(programme="risk")["ceded"], float)
    income = layers["risk"]["premium"] * (1 + (np.minimum(ceded, 5000) / 5000).mean())
    assert 0.9 * income == pytest.approx(ceded.mean() + 0.06 * (measured(ceded, "var", 0.995) - ceded.mean()))
    assert layers["risk"]["expected_cost"] == pytest.approx(income - ceded.mean())
    wilson = stats.binomtest(int((ceded > 0).sum()), 2050).proportion_ci(method="wilson")
    assert (
        layers["risk"]["attachment_probability_low"],
        layers["risk"]["attachment_probability_high"],
    ) == pytest.approx(tuple(wilson), abs=1e-5)
    costs = eventsim.show("treaty", "programme_costs")
    assert costs["rank"].to_list() == [1, 2, 3] and (costs["expected_cost"] / costs["relief"]).is_sorted()


@pytest.mark.slow
def test_no_tail_is_reported_beyond_the_sample(cli):
    assert "too few for a 1-in-200" in cli("run", "treaty-structures", "--paths", 150).err
    gross = eventsim.show("treaty-structures").row(0, named=True)
    assert gross["var_99"] > 0 and gross["var_995"] is gross["tvar_995"] is gross["capital"] is None
    assert eventsim.show("treaty-structures", "exceedance")["return_period"].max() == 150
    assert (
        "infinite mean"
        in cli("run", "treaty-structures", "--paths", 9, "--set", "classes.property.severity.shape=0.99").err
    )


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (severities.Pareto(minimum=3, shape=1.5), stats.pareto(1.5, scale=3)),
        (severities.Pareto(minimum=3, shape=1), stats.pareto(1, scale=3)),
        (severities.Lomax(scale=5, shape=3), stats.lomax(3, scale=5)),
        *(
            (severities.GeneralisedPareto(threshold=1, scale=4, shape=xi), stats.genpareto(xi, 1, 4))
            for xi in (0.4, 0, -0.5)
        ),
        (severities.Lognormal(mean=6, cv=0.8), stats.lognorm(math.sqrt(math.log(1.64)), scale=6 / math.sqrt(1.64))),
        (severities.Gamma(mean=6, cv=0.5), stats.gamma(4, scale=1.5)),
        (severities.Weibull(shape=0.7, scale=5), stats.weibull_min(0.7, scale=5)),
    ],
)
def test_severities_agree_with_scipy(ours, theirs):
    probabilities = np.linspace(0.001, 0.999, 50)
    np.testing.assert_allclose(ours.quantile(probabilities), theirs.ppf(probabilities), rtol=1e-9)
    for limit in (0.5, 4, 30):
        assert ours.survival(limit) == pytest.approx(theirs.sf(limit))
        assert ours.limited_mean(limit) == pytest.approx(integrate.quad(theirs.sf, 0, limit, points=[1, 3, 9])[0])
    assert ours.limited_mean() == pytest.approx(theirs.mean())


@pytest.mark.parametrize(
    ("copula", "both_above_95"),
    [
        (copulas.GaussianCopula(between=("a", "b"), correlation=0.6), None),
        (copulas.GaussianCopula(between=("a", "c", "b"), matrix=((1, 0.2, -0.5), (0.2, 1, 0.1), (-0.5, 0.1, 1))), None),
        (copulas.StudentCopula(between=("a", "b"), correlation=0.6, degrees_of_freedom=3), None),
        (copulas.GumbelCopula(between=("a", "b"), theta=2), 1 - 1.9 + 0.95 ** math.sqrt(2)),
    ],
)
def test_copulas_keep_their_margins_and_have_their_dependence(copula, both_above_95):
    rows = np.arange(40_000)
    a, b = (
        copula.tied(
            name,
            lambda factor: Draws.of(1, "years").at(rows, factor).uniform(),
            rows,
            Draws.of(1, name).at(rows).uniform(),
        )
        for name in "ab"
    )
    assert min(stats.kstest(each, "uniform").pvalue for each in (a, b)) > 0.001
    rho = getattr(copula, "correlation", None) or -0.5
    assert stats.kendalltau(a, b)[0] == pytest.approx(0.5 if both_above_95 else 2 / math.pi * math.asin(rho), abs=0.012)
    if both_above_95 is None:
        freedom = getattr(copula, "degrees_of_freedom", 1e6)
        both_above_95 = stats.multivariate_t(shape=[[1, rho], [rho, 1]], df=freedom, seed=1).cdf(
            [stats.t.ppf(0.05, freedom)] * 2
        )
    assert ((a > 0.95) & (b > 0.95)).mean() == pytest.approx(both_above_95, abs=4 * math.sqrt(both_above_95 / 40_000))


def test_dependence_reaches_counts_and_sizes():
    tied = {
        "copula": "gaussian",
        "correlation": 0.7,
        "between": ["fire.frequency", "motor.frequency", "motor.severity"],
    }
    for name, dependence in (("free", {}), ("tied", {"cycle": tied})):
        eventsim.run(TWO_CLASSES | {"dependence": dependence}, name=name)
    found = eventsim.sql(
        "SELECT corr(fires, motors), corr(motors, size) FROM (SELECT run, count_if(class_name = 'fire') AS fires, "
        "count_if(class_name = 'motor') AS motors, avg(amount) FILTER (class_name = 'motor') AS size "
        "FROM claim_occurred GROUP BY run, path) GROUP BY run ORDER BY run"
    ).to_numpy()
    assert (abs(found[0]) < 0.1).all() and (found[1] > 0.35).all()


def test_a_listing_counts_empty_years_and_is_trended():
    Path("claims.csv").write_text("year,amount\n" + "2001,1000\n" * 100 + "2003,1000\n")
    listing = {
        "file": "claims.csv",
        "year": "year",
        "inflation": 0.1,
        "exposure_trend": 0.2,
        "last_year": 2004,
        "as_of_year": 2003,
    }
    eventsim.run({"model": "treaty", "classes": {"fire": {"claims": listing}}})
    assert eventsim.show("treaty", "treaty_years")["gross"].to_list() == [144 * 1210, 0, 1000, 0]
    Path("claims.csv").unlink()
    assert eventsim.replay("treaty", redraw=True).matches


def test_event_losses_have_beta_uncertainty_and_share_a_catalogue(caplog):
    Path("a.csv").write_text("id,rate,mean,sdevi,sdevc,exp\n1,2,1000,300,200,5000\n2,1,100,300,500,4000\n3,0,9,0,0,9\n")
    Path("b.csv").write_text("id,rate,loss\n1,2,70\n")
    classes = {name: {"event_losses": {"file": f"{name}.csv", "catalogue": "wind"}} for name in "ab"}
    eventsim.run({"model": "treaty", "paths": 5000, "classes": classes})
    assert "row 3: no beta distribution" in caplog.text
    claims = eventsim.show("treaty", "ClaimOccurred").with_columns(pl.col("amount").cast(float))
    first = claims.filter(class_name="a", event="1")
    assert stats.kstest(first["amount"] / 5000, stats.beta(3, 12).cdf).pvalue > 0.001
    assert abs(len(first) - 10_000) < 400 and set(claims.filter(event="2")["amount"]) == {0, 4000}
    assert first["path", "occurrence_id"].equals(claims.filter(class_name="b")["path", "occurrence_id"])


def file_scenario(key, file, programmes, **options):
    return {"model": "treaty", "classes": {"c": {key: {"file": reference(file), **options}}}, "programmes": programmes}


def test_danish_fire_burning_cost():
    layer = {"type": "per_risk_xl", "attachment": 10_000_000, "limit": 40_000_000}
    programmes = {"a": {"xl": layer}, "b": {"xl": layer | {"reinstatements": [1.0]}}}
    eventsim.run(file_scenario("claims", "claims/danish_fire.csv", programmes, date="Date", amount="Loss", scale=1e6))
    figures = [eventsim.show("treaty")["mean"][0], *eventsim.show("treaty", "treaty_layers")["expected_recovery"]]
    assert figures == pytest.approx([666_862_395.82, 99_562_119.73, 67_644_374.45], abs=0.005)


@pytest.mark.parametrize(("file", "calculation", "mean"), [("splt", 2, 232_122.91), ("mplt", 1, 235_819.23)])
def test_piwind_gives_oasis_own_exceedance_table(file, calculation, mean):
    eventsim.run(file_scenario("period_losses", f"oasis/gul_S1_{file}.csv", {}))
    assert eventsim.show("treaty")["mean"].item() == pytest.approx(mean, rel=1e-7)
    ours = eventsim.show("treaty", "exceedance")
    for kind, period, loss in pl.read_csv(reference("oasis/gul_S1_ept.csv")).filter(EPCalc=calculation)[:, 2:].rows():
        row = ours.filter(basis="occurrence" if kind <= 2 else "aggregate", return_period=period)
        assert row["loss" if kind % 2 else "tail_mean"].item() == pytest.approx(loss, rel=1e-6)


def test_a_table_without_rates_gets_a_message():
    with pytest.raises(eventsim.EventsimError, match=r"row 2, column 'EventRate'.*cannot be sampled"):
        eventsim.run(file_scenario("event_losses", "oasis/gul_S1_melt.csv", {}))


def assert_within_sampling_error(row, name, exact):
    """Twice the 95% interval, which is about four standard errors."""
    assert 2 * row[f"{name}_low"] - row[name] <= exact <= 2 * row[f"{name}_high"] - row[name], (name, row)


@pytest.mark.slow
def test_hurricane_means():
    cover = {"p": {"xl": {"type": "catastrophe_xl", "attachment": 5_000_000, "limit": 10_000_000}}}
    eventsim.run(file_scenario("event_losses", "elt/tailloss_UShurricane.csv", cover), paths=100_000, seed=1)
    assert_within_sampling_error(eventsim.show("treaty").row(0, named=True), "mean", 6_309_377)
    assert_within_sampling_error(
        eventsim.show("treaty", "treaty_layers").row(0, named=True), "expected_recovery", 721_792
    )


@pytest.mark.slow
def test_structures_and_reinstatements_agree_with_exact_values():
    exact = {
        "gross": (1_406_250, 3_555_500, 4_425_500, 7_934_587),
        "per_risk_xl": (1_303_780, 2_517_500, 2_806_000, 5_913_833),
        "quota_share": (1_125_000, 2_844_400, 3_540_400, 6_347_670),
        "aggregate_xl": (1_393_309, 3_500_000, 3_500_000, 5_761_248),
    }
    for paths in (100_000, 1_000_000):
        run = eventsim.run("treaty-structures", paths=paths, set={"record": "summary"})
        for row in eventsim.show(run.name).iter_rows(named=True):
            for name, value in zip(("mean", "var_99", "var_995", "tvar_995"), exact[row["programme"]], strict=True):
                assert_within_sampling_error(row, name, value)
            assert row["tvar_99"] < row["tvar_995"]
    eventsim.run("treaty-reinstatements", set={"record": "summary"})
    first, second = eventsim.show("treaty-reinstatements", "treaty_layers").iter_rows(named=True)
    assert_within_sampling_error(first, "expected_recovery", 689_961)
    assert_within_sampling_error(first, "expected_reinstatement_premium", 293_642)
    assert_within_sampling_error(second, "expected_recovery", 241_212)


FAULTS = {
    "gross_is_ceded_plus_net": "UPDATE programme_year_closed SET net = net + 0.01 WHERE programme = 'risk'",
    "years_match_claims": "DELETE FROM claim_occurred WHERE path = 3",
    "recoveries_follow_claims": "UPDATE recovery_made SET class_name = 'marine' WHERE path = 3",
    "recoveries_follow_terms": "UPDATE treaty_year_closed SET reinstatement_rate = 0",
}


def test_every_audit_check_has_a_fault():
    elsewhere = ("contracts_follow_scopes", "results_follow_terms", "discounts_follow_payments")  # in their own files
    tested = {*FAULTS, *(check for check, _ in test_terms.FAULTS), *elsewhere}
    assert {file.name for file in sql_files.checks(["treaty"], {}) if file.model} == tested


@pytest.mark.parametrize("check", FAULTS)
@pytest.mark.slow
def test_each_audit_check_finds_its_fault(check):
    eventsim.run(TWO_CLASSES, paths=50)
    assert failed_checks("treaty") == []
    tamper(FAULTS[check])
    assert check in failed_checks("treaty")
