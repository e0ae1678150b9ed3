"""What `--by` gives, where the answer is obvious or can be had without `explain`."""

import pytest

import eventsim
from tests.models.treaty.books import drawn, once, per_risk, quota, scenario

# Only the class `wild`, its treaty `xl` and the storm vary. The class `calm` has one claim of 50,000 every year.
BOOK = scenario(
    {"calm": once([50_000], [1]) | {"premium": 70_000, "expenses": 5_000}, "wild": {"premium": 9_000}},
    {
        "p": {
            "flat": quota(0.5, classes=["calm"], ceding_commission=0.2),
            "xl": per_risk(3_000, 2_000, classes=["wild"], premium=900, reinstatements=[1, 1]),
        }
    },
    catastrophes={"storm": drawn(3, {"distribution": "gamma", "mean": 2_000, "cv": 1}, shares={"wild": 1})},
    paths=400,
)
OF_RISK = (
    *("treaty_summary.sd", "treaty_summary.capital", "treaty_summary.relief", "class_capital.capital"),
    *("underwriting_result.capital", "underwriting_result.relief"),
)


def parts(run, figure, by, **where):
    found = eventsim.explain(run, figure, where=where, by=by, limit=1_000).contributions
    return {row[by]: float(row["contribution"]) for row in found.to_dicts() if abs(row["contribution"]) > 0.05}


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    "figure",
    [each if each.endswith("result.capital") else pytest.param(each, marks=pytest.mark.slow) for each in OF_RISK],
)
def test_what_never_varies_bears_none_of_the_risk(figure):
    run = eventsim.run(BOOK)
    view, column = figure.split(".")
    whole = eventsim.show(run, view).filter(programme="p")[column].sum()
    assert parts(run, figure, "class", programme="p") == pytest.approx({"wild": whole}, abs=0.05)
    assert "flat" not in parts(run, figure, "treaty", programme="p")
    assert parts(run, figure, "item", programme="p").keys() <= {"claims", "recoveries", "reinstatement premium"}
    assert parts(run, figure, "event", programme="p") == pytest.approx({"storm": whole}, abs=0.05)
    assert parts(run, figure, "type", programme="p") == pytest.approx({"ClaimOccurred": whole}, abs=0.05)


@pytest.mark.slow
def test_what_never_varies_bears_just_its_own_amount_of_every_other_figure():
    run = eventsim.run(BOOK)
    result = 70_000 - 5_000 - 25_000 - 35_000 + 7_000
    cost = 35_000 - 7_000 - 25_000
    expected = {
        **{f"treaty_summary.{each}": 25_000 for each in ("mean", "var_99", "tvar_99", "var_995", "tvar_995")},
        "underwriting_result.mean": result,
        "class_capital.mean": 25_000,
        "treaty_layers.premium": 35_000,
        "underwriting_result.expected_cost": cost,
        "underwriting_result.total_cost": cost,
        "treaty_layers.expected_cost": cost,
        "treaty_layers.expected_recovery": 25_000,
    }
    for figure, amount in expected.items():
        found = parts(run, figure, "class", programme="p")
        assert found.keys() == {"calm", "wild"} and found["calm"] == pytest.approx(amount, abs=0.05), figure
    assert parts(run, "treaty_years.underwriting_result", "class", programme="p", path=7)["calm"] == result
    for figure in ("exceedance.loss", "exceedance.tail_mean"):
        found = parts(run, figure, "class", programme="p", basis="aggregate", return_period=100)
        assert found["calm"] == pytest.approx(25_000, abs=0.05)
    filtered = eventsim.explain(run, "underwriting_result.capital", where={"programme": "p", "class": "calm"})
    assert filtered.figure["value"].item() == pytest.approx(0, abs=0.05)


@pytest.mark.slow
def test_a_var_is_explained_by_the_years_round_it_and_so_agrees_with_the_allocation():
    sizes = {"distribution": "lognormal", "cv": 0.5}
    classes = {name: {"aggregate": sizes | {"mean": mean}} for name, mean in (("a", 1e6), ("b", 8e5), ("c", 3e5))}
    settings = {"model": "treaty", "paths": 20_000, "classes": classes, "capital": {"allocation": "var_window"}}
    run = eventsim.run(settings)
    allocated = dict(run.view("class_capital").select("class", "capital").rows())
    found = parts(run, "treaty_summary.capital", "class", programme="gross")
    assert found == pytest.approx(allocated, abs=0.01 * sum(allocated.values()))
    years = eventsim.explain(run, "treaty_summary.var_995", where={"programme": "gross"}, limit=100).years
    assert len(years) == 51 and years["weight"].sum() == pytest.approx(1) and years["weight"].max() < 2 / 51
