from decimal import Decimal
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.errors import EventsimError
from tests.development.test_run_offs import ORDINARY, PREMIUMS
from tests.development.triangles import SMALL, STEADY, scenario_of
from tests.helpers import assert_sound, failed_checks, reference, tamper


def run(*rows, name="r", **keys):
    return eventsim.run(scenario_of(*rows, **keys), name=name)


def column(view, name, run="r", **where):
    rows = eventsim.show(run, view)
    return (rows.filter(**where) if where else rows)[name].cast(float).to_list()


def test_a_steady_triangle_runs_off_exactly_as_reserved():
    run(STEADY, uncertainty="mack", at_the_top={"discount_rate": 0.21})
    assert column("reserve_by_origin", "reserve") == [0, 60, 390, 920]
    assert column("reserve_cash_flows", "expected") == column("run_off", "paid", path=3) == [760, 490, 120]
    assert column("run_off", "reserve", path=0) == [610, 120, 0] and set(column("run_off", "loss")) == {0}
    assert column("run_off_triangles", "cumulative", path=1, origin="2023") == [800, 1200, 1320]
    summary = eventsim.show("r").row(0, named=True)
    assert summary["discounted_reserve"] == pytest.approx(760 / 1.1 + 490 / 1.1**3 + 120 / 1.1**5, abs=0.005)
    assert (summary["as_at"], summary["ultimate"], summary["simulated_error"]) == ("2023", 3300, 0)
    assert_sound("r")


def test_quarters_are_paid_through_the_year_and_reserved_at_its_end():
    document = scenario_of(STEADY, uncertainty="mack", tail={"factor": 1.4, "years": 1})
    for cell in document["classes"]["a"]["triangle"]["inline"]:
        cell["origin"] = f"2023Q{cell['origin'] - 2019}"
    eventsim.run(document, name="r")
    paid = eventsim.sql(
        "SELECT day, amount::INTEGER FROM claims_paid WHERE path = 0 AND origin = '2023Q4' ORDER BY seq"
    )
    assert paid.rows() == [(89, 400), (179, 400), (269, 120), (359, 132), (449, 132), (539, 132), (629, 132)]
    assert column("run_off", "loss", path=0) == [0, 0]
    assert_sound("r")


@pytest.mark.slow
def test_a_fork_stresses_the_payments_or_changes_the_actuary_and_never_both():
    run(STEADY, uncertainty="mack", paths=1)
    eventsim.fork("r", at_year=2, name="inflated", set={"unforeseen_inflation": 0.1})
    assert column("run_off", "paid", "inflated") == [760, 539, 145.2]
    effect = eventsim.explain("inflated", "reserve_paths.paid", by="item").contributions
    assert effect.filter(item="calendar effect").select(pl.selectors.decimal()).row(0)[0] == Decimal("74.2")
    eventsim.fork("inflated", at_year=3, name="calmed", set={"unforeseen_inflation": 0})
    assert column("run_off", "paid", "calmed") == [760, 539, 132]
    eventsim.fork("r", at_year=1, name="prudent", set={"classes.a.factors.3": 1.2})
    assert column("run_off", "paid", "prudent") == [760, 490, 120]
    assert column("run_off", "loss", "prudent")[0] == pytest.approx(2100 * (1.2 - 1.1), abs=0.01)
    assert column("reserve_paths", "ultimate_loss", "prudent") == [0]
    with pytest.raises(EventsimError, match="would change the length of the run-off"):
        eventsim.fork("r", at_year=2, name="longer", set={"classes.a.tail.factor": 1.1})
    for name in ("inflated", "calmed", "prudent"):
        assert_sound(name)


@pytest.mark.slow
def test_an_injected_payment_is_extrapolated_and_explained():
    run(STEADY, uncertainty="mack", paths=1)
    late = [
        {"type": "ClaimsPaid", "year": 1, "day": 10, "class": "a", "origin": origin, "amount": 100}
        for origin in (2020, 2023)
    ]
    eventsim.fork("r", at_year=1, name="f", inject=late)
    assert column("reserve_paths", "one_year_loss", "f") == [100 + 165]
    assert column("reserve_paths", "ultimate_loss", "f") == [200]
    found = eventsim.explain("f", "reserve_paths.one_year_loss", by="origin").contributions
    assert found["origin"].to_list()[:2] == ["2023", "2020"]
    assert_sound("f")


@pytest.mark.slow
def test_each_selection_is_a_step_of_the_difference():
    run(SMALL, name="a")
    run(SMALL, name="b", factors={"1": 3}, tail={"factor": 1.1})
    steps = eventsim.diff("a", "b", steps=True).steps
    assert steps["change"].cast(float).to_list() == pytest.approx([60.9, 0.1 * (941 + 155.2 + 60.9)], abs=0.01)


def test_the_backtest_ranks_what_was_paid_in_the_same_cells():
    run(ORDINARY, paths=200, as_at=2023, tail={"factor": 1.5})
    (row,) = eventsim.show("r", "reserve_backtest").to_dicts()
    assert (row["outcome"], row["cells"]) == ((3770 - 3510) + (3890 - 2990) + (3830 - 1790), 5)
    simulated = eventsim.sql(
        "SELECT sum(amount)::DOUBLE FROM claims_paid WHERE origin > '2020' AND day < if(origin = '2021', 360, 720) "
        "GROUP BY path"
    ).to_series()
    assert row["percentile"] == (simulated < row["outcome"]).mean()
    assert float(row["reserve"]) == pytest.approx(simulated.mean(), rel=0.02)


@pytest.mark.slow
def test_the_risk_margin_is_the_cost_of_each_years_capital():
    margin = {"cost_of_capital": 0.05, "weights": [1, 0.5]}
    document = scenario_of(ORDINARY, 1000, {"risk_margin": margin, "discount_rate": 0.1, "level": 0.9})
    document["classes"]["b"] = scenario_of(SMALL)["classes"]["a"]
    eventsim.run(document | {"record": "summary"}, name="r")
    losses = np.array(column("run_off", "loss")).reshape(1000, 2, 5)

    def by_hand(years):
        capitals = np.sort(years, axis=0)[899] - years.mean(axis=0)
        return 0.05 * (capitals * [1, 0.5, 0.5, 0.5, 0.5] / 1.1 ** np.arange(1, 6)).sum()

    assert column("reserve_summary", "risk_margin") == pytest.approx([by_hand(losses[:, 0]), by_hand(losses[:, 1])])
    together = eventsim.show("r", "reserve_risk_margin").filter(pl.col("class").is_null())
    assert together["cost"].sum() == pytest.approx(by_hand(losses.sum(axis=1)))
    first_year = losses[:, :, 0].sum(axis=1)
    assert column("reserve_total", "capital")[0] == pytest.approx(np.sort(first_year)[899] - first_year.mean())


@pytest.mark.slow
def test_a_class_keeps_its_chance_beside_others_and_in_a_summary():
    run(ORDINARY, name="alone")
    document = scenario_of(ORDINARY, 9, {"record": "summary"})
    document["classes"] = {"longer": scenario_of(ORDINARY, tail={})["classes"]["a"], **document["classes"]}
    eventsim.run(document, name="beside")
    own = column("reserve_paths", "one_year_loss", "beside", **{"class": "a"})
    assert own[:4] == column("reserve_paths", "one_year_loss", "alone")
    worst = eventsim.sql(query="worst_run_offs", params={"run": "alone", "top": 1})
    assert worst["one_year_loss"].cast(float).to_list() == [max(own[:4])]
    assert_sound("beside")


@pytest.mark.parametrize(
    ("keys", "saying"),
    [
        ({"loss_ratio": 0.7}, "classes.a.loss_ratio is not used by chain_ladder"),
        ({"method": "cape_cod"}, "needs a premium of 0 or more for 2020"),
        ({"method": "bornhuetter_ferguson", "premiums": PREMIUMS}, "loss_ratio is missing, and 2020 needs one"),
        ({"exclude": {"1999": [1]}}, "names the origin '1999'"),
        ({"exclude": {"2025": [1]}}, "names the ratio of 2025 from development 1 to 2"),
        ({"factors": {"6": 1.1}}, "After 6, use tail"),
        ({"uncertainty": "odp", "calibration": {"error_multiple": 2}}, "calibration is not used by odp"),
        ({"uncertainty": "odp", "tail": {"sigma": 1}}, "tail.sigma is not used by odp"),
        ({"as_at": 2023, "factors": {"4": 1.1}}, "The triangle ends at as_at, which is 2023"),
        ({"booked": 5, "factors": {"1": 0.01}}, "booked cannot be the mean"),
        ({"at_the_top": {"dependence": {"d": {"copula": "gumbel", "theta": 2, "between": ["a", "b"]}}}}, "a.reserves"),
    ],
)
def test_a_setting_is_applied_or_refused(keys, saying):
    with pytest.raises(EventsimError, match=saying):
        run(ORDINARY, **keys)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sql", "check"),
    [
        ("UPDATE claims_paid SET amount = amount + 1 WHERE day > 400", "years_match_their_events"),
        ("UPDATE reserve_revised SET reserve = reserve + 1 WHERE day > 400", "revisions_follow_on"),
        ("UPDATE reserve_year_closed SET reserve = reserve + 1", "reserves_run_off"),
        ("UPDATE origin_run_off SET first_year_loss = 0", "origins_add_up"),
        ("UPDATE reserve_revised SET reserve = reserve + 0.05 WHERE day < 400", "first_revision_is_the_chain_ladder"),
    ],
)
def test_each_audit_check_can_fail(sql, check):
    run(ORDINARY, paths=2, exclude={"2021": [2]})
    assert failed_checks("r") == []
    tamper(sql)
    assert check in failed_checks("r")


def developed(ratio):
    """Twelve origins, whose ratio at each step is given."""
    return [np.cumprod([1000, *(ratio(at, age) for age in range(11 - at))]).round(2).tolist() for at in range(12)]


@pytest.mark.slow
def test_a_calendar_trend_and_an_outlier_are_warned_of_and_noise_is_not(cli):
    noise = np.random.default_rng(0).normal(0, 0.03, (12, 12))
    worlds = {
        "quiet": lambda at, age: 1 + (1 + noise[at, age]) / (1 + age),
        "trend": lambda at, age: 1 + (1 + noise[at, age] + 0.02 * (at + age)) / (1 + age),
        "outlier": lambda at, age: 1 + (1 + noise[at, age] + ((at, age) == (4, 1))) / (1 + age),
    }
    said = {}
    for name, ratio in worlds.items():
        cells = scenario_of(developed(ratio))["classes"]["a"]["triangle"]["inline"]
        pl.DataFrame(cells).write_csv(f"{name}.csv")
        Path(f"{name}.toml").write_text(f"model = 'reserve'\npaths = 2\nclasses.a.triangle.file = '{name}.csv'")
        said[name] = " ".join(cli("run", f"{name}.toml").err.split())
    assert "Warning" not in said["quiet"]
    assert "have risen over the calendar years" in said["trend"] and "lie far" not in said["trend"]
    assert "2024 at 3 in a (" in said["outlier"] and "calendar" not in said["outlier"]


@pytest.mark.slow
def test_the_report_draws_the_residuals_the_curves_and_the_fan():
    run(ORDINARY, paths=300)
    eventsim.report("r", output="r.html")
    page = Path("r.html").read_text()
    assert all(title in page for title in ("Cumulative payments in the run", "Development curves", "residuals. Orange"))
    residuals = eventsim.show("r", "reserve_triangle").filter(development=2)["residual"]
    assert (residuals**2).sum() == pytest.approx(4)


@pytest.mark.slow
def test_the_published_figures_come_through_the_views():
    files = {name: str(reference(f"triangles/{name}.csv")) for name in ("raa", "taylor_ashe", "mortgage")}
    classes = {name: {"triangle": {"file": file}} for name, file in files.items()}
    classes["mortgage"]["tail"] = {"factor": 1.05, "error": 0.02, "sigma": 71}
    eventsim.run({"model": "reserve", "paths": 2, "classes": classes}, name="r")
    assert column("reserve_summary", "reserve") == [16_875_554.55, 52_135.23, 18_680_855.61]
    errors = column("reserve_summary", "standard_error")
    assert errors == pytest.approx([4_053_667.67, 26_909.01, 2_447_094.86], abs=0.005)
    assert column("reserve_summary", "one_year_error")[1:] == pytest.approx([25_181.95, 1_778_967.66], abs=0.005)
    assert column("reserve_summary", "odp_scale")[2] == pytest.approx(52_601.36, abs=0.005)
    yearly = [column("reserve_cash_flows", "one_year_error", **{"class": name}) for name in sorted(files)]
    assert [np.hypot.reduce(each) for each in yearly] == pytest.approx(errors)
