"""Premium principles, allocations and the underwriting result, against published figures and NumPy."""

import itertools

import numpy as np
import pytest
from scipy import stats

import eventsim
from tests.models.treaty.books import by, column, drawn, listed, per_risk, quota, run
from tests.models.treaty.test_statistics import measured

FREE = {"expense_ratio": 0}


def in_turn(outcomes, repeats):
    """Classes whose listed years are every combination of the outcomes."""
    years = list(itertools.product(*outcomes.values())) * repeats
    span = {"first_year": 1, "last_year": len(years)}
    return {
        name: listed([{"year": at, "amount": year[place]} for at, year in enumerate(years, 1) if year[place]], **span)
        for place, name in enumerate(outcomes)
    }


def test_bodoffs_percentile_layers():
    classes = in_turn({"quake": [100] + [0] * 19, "wind": [99, 0, 0, 0, 0]}, 1)
    name = run(classes, capital={"level": 0.99, "allocation": "percentile_layer"})
    parts = by("class", name, "class_capital")
    assert {key: row["capital"] + row["mean"] for key, row in parts.items()} == pytest.approx(
        {"wind": 80.5266, "quake": 19.4734}, abs=5e-5
    )


def test_percentile_layers_share_the_excess_of_a_tvar_too():
    """A VaR of 10 is shared by 99 years of motor alone and one with the quake, which has all the excess."""
    classes = in_turn({"quake": [990] + [0] * 99, "motor": [10]}, 1)
    name = run(classes, capital={"level": 0.98, "measure": "tvar", "allocation": "percentile_layer"})
    quake = (10 / 100 + 990 / 2) * 0.99
    assert column(name, "class_capital", "capital") == pytest.approx([505 - quake - 10, quake - 9.9])


@pytest.mark.slow
def test_what_cannot_be_priced_is_said(caplog):
    classes = in_turn({"quake": [1000] + [0] * 99, "quiet": [0, 1]}, 1) | {"quiet": drawn(0, BOOK["fire"]["severity"])}
    pricing, capital = {"principle": "wang", "target_return": 0.1}, {"level": 0.9, "allocation": "natural"}
    name = run(classes, {"p": {"t": per_risk(500, 100)}}, technical_premium=pricing, capital=capital)
    assert eventsim.show(name, "premium_principle")["parameter"].to_list() == [None]
    assert "target return cannot be met" in caplog.text
    assert column(name, "class_capital", "capital", programme="gross") == [-10, 0]
    eventsim.expand(name, path=0)
    assert "A single year is not enough to price p.t" in caplog.text


def test_mildenhall_and_majors_natural_allocation():
    pricing = FREE | {"principle": "wang", "target_return": 0.1}
    classes, capital = in_turn({"x1": [0, 0, 8, 10], "x2": [0, 0, 1, 90]}, 2), {"level": 0.95, "allocation": "natural"}
    name = run(classes, {"all": {"t": quota(1)}}, technical_premium=pricing, capital=capital)
    solved = eventsim.show(name, "premium_principle").row(0, named=True)
    assert (solved["assets"], solved["parameter"]) == pytest.approx((100, 0.201383), abs=5e-7)
    assert column(name, "treaty_layers", "premium") == pytest.approx([33.8636], abs=5e-5)
    parts = eventsim.show(name, "class_capital").filter(programme="gross")
    assert parts["natural_premium"].to_list() == pytest.approx([4.9954, 28.8682], abs=5e-5)
    assert parts["capital"].sum() == pytest.approx(100 - 27.25)


DISTORTIONS = {
    "wang": lambda s, p: stats.norm.cdf(stats.norm.ppf(s) + p),
    "proportional_hazard": lambda s, p: s**p,
    "dual": lambda s, p: 1 - (1 - s) ** p,
    "tvar": lambda s, p: np.minimum(s / (1 - p), 1),
}
BOOK = {
    "fire": drawn(2, {"distribution": "lognormal", "mean": 50_000, "cv": 2}, premium=160_000, expense_ratio=0.1),
    "motor": drawn(5, {"distribution": "gamma", "mean": 20_000, "cv": 1}, premium=130_000, expenses=9000),
}


def test_every_layer_that_pays_bears_a_charge_and_a_higher_one_costs_less():
    losses = [{"year": year, "amount": 1000 * year} for year in range(1, 41)]
    layers = {f"{bottom:02}": {"t": per_risk(10_000, 1000 * bottom)} for bottom in range(10, 40)}
    layers["floor"] = {"t": per_risk(1_000_000, 50_000, share=0.5)}
    pricing = FREE | {"minimum_rate_on_line": 0.0001}
    name = run({"fire": listed(losses, first_year=1, last_year=1000)}, layers, technical_premium=pricing)
    *tower, floor = eventsim.show(name, "treaty_layers").iter_rows(named=True)
    assert tower[-3]["attachment_probability"] == 0.003
    assert all(each["premium"] > 3 * each["expected_recovery"] for each in tower[10:])
    assert (np.diff([each["premium"] for each in tower]) < 1e-9)[10:].all()
    assert (floor["premium"], floor["premium_basis"]) == (50, "minimum_rate_on_line")


@pytest.mark.parametrize("measure", ["var", pytest.param("tvar", marks=pytest.mark.slow)])
def test_the_underwriting_result_counts_every_flow(measure):
    programmes = {
        "xl": {"t": per_risk(300_000, 60_000, premium=50_000, reinstatements=[1.0, 1.0])},
        "quota": {"t": quota(0.4, ceding_commission=0.25)},
    }
    name = run(BOOK, programmes, paths=2000, capital={"measure": measure, "cost_of_capital": 0.2})
    years = eventsim.show(name, "programme_year_closed")
    gross, ceded = (
        np.array(years.filter(programme=p)[figure], float) for p, figure in (("gross", "net"), ("xl", "ceded"))
    )
    results = {"gross": 265_000 - gross, "quota": 265_000 - 116_000 * 0.75 - 0.6 * gross}
    results["xl"] = results["gross"] + ceded - 50_000 * (1 + np.minimum(ceded, 600_000) / 300_000)
    capital = {key: measured(-each, measure, 0.995) + each.mean() for key, each in results.items()}
    found = by("programme", name, "underwriting_result")
    for key, each in results.items():
        due = {"mean": each.mean(), "capital": capital[key], "relief": capital["gross"] - capital[key]}
        due |= {
            "loss_probability": (each < 0).mean(),
            "total_cost": (results["gross"] - each).mean() + 0.2 * capital[key],
        }
        assert {figure: found[key][figure] for figure in due} == pytest.approx(due, rel=1e-6)
    assert [row["total_cost"] for row in found.values()] == sorted(row["total_cost"] for row in found.values())
    assert found["xl"]["relief"] < 0.9 * column(name, "treaty_summary", "relief", programme="xl")[0]


@pytest.mark.slow
def test_one_path_of_the_years_has_the_whole_runs_premium():
    name = run(BOOK, {"p": {"t": per_risk(300_000, 60_000)}}, paths=500)
    assert eventsim.show(name, "treaty_years", path=7).equals(eventsim.show(name, "treaty_years").filter(path=7))
