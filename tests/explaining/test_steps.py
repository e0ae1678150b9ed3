import itertools
from decimal import Decimal
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import scipy.stats

import eventsim
from eventsim.explaining.figures import Figure
from eventsim.explaining.measurement import Measurement, margin, measure
from eventsim.stored.workspace import Workspace
from tests.explaining.worlds import world
from tests.models.network.test_runs import network
from tests.models.treaty.test_statistics import TWO_CLASSES

CHANGES = {
    "market": {"insurers.established.profit_loading": 0.2, "perils.windstorm.frequency.mean": 0.5, "paths": 3},
    "treaty": {"classes.fire.frequency.mean": 4, "programmes.stop.loss.attachment": 12_000, "paths": 500},
    "pricing": {"risks.tanker.actual_premium": 4e6, "risks.grain.brokerage_rate": 0.1, "capital_horizon": "one_year"},
    "buyer": {"company.operating_margin": 0.12, "insurance.target_loss_ratio": 0.6, "company.capital": 4e6},
    "network": {"shocks.totals": [5e9], "default_costs.on_receipts": 0.5, "synthetic.premium_ceded": 8e8},
}
HULL = {"risks.hull.actual_premium": 5_000_000, "classes.marine.capital": 8_400_000, "risks.hull.expenses": 600_000}


def hull(name, **settings):
    return eventsim.run("pricing-london", name=name, set=settings)


def changes(found):
    return [(key, float(change)) for key, change in found.steps["key", "change"].rows()]


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(("seed", "which"), list(enumerate(CHANGES)))
def test_the_steps_add_up_on_every_model_and_each_is_what_a_run_of_its_own_gives(which, seed):
    settings = CHANGES[which] | {"seed": seed + 10}
    order = list(np.random.default_rng(seed).permutation(list(settings)))
    a, b = world(which, "a", seed=seed), world(which, "b", **settings)
    found = eventsim.diff(a, b, steps=True, order=order)
    name, where, first, last, change, _ = found.figure.row(0)
    assert found.steps["key"].to_list() == order and found.steps["change"].sum() == change == last - first != 0
    assert found.steps["chance"].to_list() == [key in ("seed", "paths") for key in order]
    view, column = name.split(".")
    tests = "".join(f" AND {each.replace('=', '::VARCHAR = ' + chr(39))}'" for each in where.split(", ") if each)
    midway = world(which, "midway", **{"seed": seed} | {key: settings[key] for key in order[:2]})
    for run, level in ((a, first), (midway, found.steps["after"][1]), (b, last)):
        values = eventsim.sql(f"SELECT {column}::DOUBLE FROM {view} WHERE run = '{run.name}'{tests}").to_series()
        assert float(level) == pytest.approx(values.sum() if which == "pricing" else values.mean(), rel=1e-9)


@pytest.mark.slow
def test_order_matters_and_the_average_over_all_orders_is_that_of_the_formula():
    a, b = hull("a"), hull("b", **HULL)
    old = dict(zip(HULL, (4_500_000, 6_300_000, 750_000), strict=True))

    def return_on_capital(changed):
        premium, capital, expenses = ((HULL if key in changed else old)[key] for key in HULL)
        return (premium - 3_500_000 - expenses) / (premium * capital / 8_400_000)

    def effects(order):
        return {key: return_on_capital(order[: at + 1]) - return_on_capital(order[:at]) for at, key in enumerate(order)}

    figure, every = "risk_pricing.return_on_capital", [effects(order) for order in itertools.permutations(HULL)]
    assert dict(changes(eventsim.diff(a, b, figure=figure, order=list(HULL)))) == pytest.approx(every[0])
    averaged = eventsim.diff(a, b, figure=figure, all_orders=True)
    assert dict(changes(averaged)) == pytest.approx({key: np.mean([each[key] for each in every]) for key in HULL})
    assert averaged.steps["change"].sum() == averaged.figure["change"].item()
    grouped = changes(eventsim.diff(a, b, figure=figure, group=["risks"]))
    assert [key for key, _ in grouped] == ["classes.marine.capital", "risks.hull.actual_premium, risks.hull.expenses"]


def test_a_step_that_makes_no_scenario_is_joined_to_the_next_but_not_to_chance(cli):
    new = {"classes.cargo": {"capital": 1, "premium": 2}, "risks.hull.class": "cargo", "seed": 5}
    hull("a"), hull("b", **new)
    asked = ("diff", "a", "b", "--steps", "--figure", "risk_pricing.capital", "--order", "risks,seed")
    rows = [row for row in cli(*asked, "--format", "json", code=1).json if row["section"] == "steps"]
    assert [(row["key"], row["change"]) for row in rows] == [
        ("seed", 0),
        ("risks.hull.class, classes.cargo", -1_125_000),
    ]
    assert "goes from 3.38m to 2.25m" in cli(*asked, code=1).out


def test_an_unrelated_input_is_not_swallowed_by_a_join():
    new = {"classes.cargo": {"capital": 1, "premium": 2}, "risks.hull.class": "cargo", "risks.hull.actual_premium": 5e6}
    found = eventsim.diff(
        hull("a", **new), hull("b"), figure="risk_pricing.capital", order=["classes", "risks.hull.actual_premium"]
    )
    assert changes(found) == [("risks.hull.actual_premium", -250_000), ("classes.cargo, risks.hull.class", 1_125_000)]
    assert "names no class 'cargo'" in found.steps["note"][1]


@pytest.mark.slow
@pytest.mark.parametrize("years", [(2020, 2021, 2022), (2021, 2022), (2020,)])
def test_listings_that_gain_or_lose_a_year_are_one_step(years):
    def listed(years):
        claims = {"inline": [{"year": year, "amount": 1000 * (year - 2019)} for year in years], "year": "year"}
        return eventsim.run({"model": "treaty", "classes": {name: {"claims": claims} for name in ("fire", "motor")}})

    found = eventsim.diff(listed((2020, 2021)), listed(years), figure="class_years.net", where={"class": "motor"})
    assert changes(found) == [("classes.fire.claims, classes.motor.claims", 1000 * (np.mean(years) - 2020.5))]


@pytest.mark.slow
def test_a_window_of_years_that_rolls_on_is_one_step_and_a_mean_has_the_interval_of_its_years(caplog):
    def listed(fire, motor, share):
        classes = {
            name: {
                "claims": {"inline": [{"year": year, "amount": (year % 100) ** 3} for year in years], "year": "year"}
            }
            for name, years in (("fire", fire), ("motor", motor))
        }
        cover = {"quota": {"treaty": {"type": "quota_share", "share": share}}}
        return eventsim.run({"model": "treaty", "classes": classes, "programmes": cover})

    old, new = range(2016, 2021), range(2017, 2022)
    a, b = listed(old, old, 0.3), listed(new, new, 0.4)
    whole, by_year = (
        eventsim.diff(a, b, figure=figure, where={"programme": "quota"}).steps
        for figure in ("treaty_summary.mean", "treaty_years.net")
    )
    assert whole["key"][0] == "classes.fire.claims, classes.motor.claims" and "has no claim" not in caplog.text
    assert whole["change_low"].to_list() == pytest.approx(by_year["change_low"].to_list())
    listed(old, new, 0.3)
    assert "has no claim after 2020" in caplog.text and "has no claim before 2017" in caplog.text


@pytest.mark.slow
def test_a_table_and_an_injection_and_a_forks_key_are_each_a_step():
    def run(name, share):
        Path("contracts.csv").write_text(f"cedent,reinsurer,share\nP,R,{share}\n")
        return eventsim.run(
            network([("P", 0, 100), ("R", 70)], []) | {"contracts": {"file": "contracts.csv"}}, name=name
        )

    a, parent = run("a", 0.5), run("parent", 0.6)
    Path("contracts.csv").unlink()
    shock = {"type": "ShockArrived", "year": 1, "day": 3, "firm": "P", "amount": 50}
    b = eventsim.fork(parent, at_year=1, set={"default_costs.on_equity": 0.1}, inject=[shock])
    asked = {"figure": "network_firms.received", "where": {"firm": "P"}}
    forwards = [("contracts", 10), ("default_costs.on_equity", 0), ("injected ShockArrived", 3)]
    assert changes(eventsim.diff(a, b, **asked)) == forwards
    assert changes(eventsim.diff(b, a, **asked)) == [
        ("contracts", 0),
        ("default_costs.on_equity", 7),
        ("injected ShockArrived", -20),
    ]
    assert eventsim.runs()["name"].to_list() == ["a", "parent", b.name]


@pytest.mark.parametrize("of_tail", [np.min, np.mean], ids=["VaR", "TVaR"])
def test_the_interval_of_an_inputs_step_in_a_tail_holds_the_true_change(of_tail):
    """An independent normal loss is added, so the change is known."""
    random, held, quantile = np.random.default_rng(1), 0, scipy.stats.norm.ppf(0.99)
    true = (np.sqrt(1.25) - 1) * (quantile if of_tail is np.min else scipy.stats.norm.pdf(quantile) / 0.01)

    def measured(years):
        whole, *tenths = (of_tail(np.sort(each)[-len(each) // 100 :]) for each in (years, *np.split(years, 10)))
        return Measurement(Decimal(whole), pl.DataFrame({"sample": range(10), "value": tenths}), len(years), True, "")

    for _ in range(200):
        before = random.normal(size=5000)
        a, b = measured(before), measured(before + random.normal(0, 0.5, 5000))
        held += abs(float(b.value - a.value) - true) < margin([(-1, a), (1, b)])
    assert 182 <= held <= 198  # 95% intervals fall outside this about once in 150


@pytest.mark.slow
@pytest.mark.parametrize(("paths", "sections"), [(900, 0), (1000, 2), (2500, 5)])
def test_each_section_has_five_years_of_the_tail(paths, sections):
    run = eventsim.run(TWO_CLASSES | {"programmes": {}, "record": "summary"}, paths=paths)
    stored = Workspace(Path("runs.duckdb")).stored(run.name)
    found = measure(stored, Figure.named(stored, "treaty_summary.tvar_99"), {})
    assert len(found.samples) == sections and (margin([(-1, found), (1, found)]) is None) == (not sections)


@pytest.mark.slow
def test_an_inputs_interval_is_students_on_the_paired_paths(market):
    a, b = "m", eventsim.fork("m", at_year=3, set={"insurers.established.profit_loading": 0.2})
    step = eventsim.diff(a, b, figure="year_stats.premium", where={"year": 5}).steps.row(0, named=True)
    before, after = (eventsim.show(run).filter(year=5)["premium"].cast(float) for run in (a, b))
    assert (step["change_low"], step["change_high"]) == pytest.approx(
        scipy.stats.ttest_rel(after, before).confidence_interval()
    )
    assert (step["from_year"], step["b"]) == (3, "0.2")


@pytest.mark.slow
def test_a_path_without_the_row_counts_as_nothing_and_one_without_a_value_is_left_out(cli):
    a = world("buyer", "a", **{"losses.catastrophic.frequency.mean": 0})
    ruinous = [
        {"type": "LossArose", "year": 1, "day": 0, "path": at, "loss_type": "large", "amount": 1e9} for at in (1, 4)
    ]
    b = eventsim.fork(a, at_year=1, inject=ruinous, name="b")
    found = eventsim.diff(a, b, figure="balance_sheets.revenue", where={"year": 3, "option": "uninsured"})
    revenue = eventsim.show(a, "balance_sheets").filter(year=3, option="uninsured")["revenue"].cast(float)
    assert [change for _, change in changes(found)] == pytest.approx([-revenue[1] / 6, -revenue[4] / 6])
    assert found.figure["note"][0] == "in b, 2 of its 6 paths have no such row, and count as 0"
    printed = " ".join(
        cli("diff", "b", "b", "--figure", "buyer_histories.ruin_year", "--where", "option=uninsured").out.split()
    )
    assert "stays at 1." in printed and "only 2 of its 6 paths have the figure" in printed


@pytest.mark.slow
def test_the_order_of_a_tables_keys_is_an_input_too():
    classes = TWO_CLASSES["classes"]
    a, b = (
        eventsim.run(TWO_CLASSES | {"paths": 5, "classes": dict(each)})
        for each in (classes.items(), reversed(classes.items()))
    )
    assert changes(eventsim.diff(a, b, figure="treaty_years.gross", where={"programme": "gross"})) == [
        ("order of classes", 0)
    ]


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (("--order", "capital_basis"), "in which the runs do not differ"),
        (("--group", "risks", "--group", "risks.hull.expenses"), "in two groups"),
        (("--group", "risks,seed"), "noise would pass for its effect"),
        (("--order", "risks", "--all-orders"), "disagree"),
        (("--where", "risk=hull"), "Name it with --figure"),
        (("--figure", "risk_pricing.class"), "is not a number"),
        (("--figure", "risk_pricing.capitl"), "Did you mean 'capital'"),
    ],
)
def test_a_bad_request_is_refused(cli, arguments, saying):
    hull("a"), hull("b", **HULL, seed=3)
    cli.refuses("diff", "a", "b", "--steps", *arguments, saying=saying)
