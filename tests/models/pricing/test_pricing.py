from pathlib import Path

import pytest

import eventsim
from eventsim.log import sql_files
from tests.helpers import assert_sound, failed_checks, tamper
from tests.models.treaty.test_statistics import TWO_CLASSES


def hull(**settings):
    return eventsim.show(eventsim.run("pricing-london", set=settings).name).row(0, named=True)


def test_the_papers_example():
    risk = hull()
    assert (risk["capital"], risk["expected_return"], risk["avt"], risk["within_appetite"]) == (
        3_375_000,
        250_000,
        0.9,
        False,
    )
    assert (round(risk["return_on_capital"], 3), round(risk["expected_loss_ratio"], 3)) == (0.074, 0.667)
    marine = eventsim.show("pricing-london", "class_pricing")
    assert marine["target_loss_ratio"].drop_nulls().item() == pytest.approx(1 - 1.25 / 4.5 - 0.12 * 0.75)
    assert eventsim.why("pricing-london", risk["seq"]).causes["type"].to_list() == ["RiskPriced", "RiskSubmitted"]
    assert_sound("pricing-london")


@pytest.mark.parametrize("basis", ["actual_premium", "model_premium"])
@pytest.mark.parametrize(("reinsurance", "cost"), [("gross", 0), ("net", 235_000)])
def test_the_premium_for_target_earns_the_target(basis, reinsurance, cost):
    settings = {
        "capital_basis": basis,
        "reinsurance_basis": reinsurance,
        "classes.marine.reinsurance_cost_ratio": 0.05,
        "risks.hull.reinsurance_cost": 10_000,
        "risks.hull.brokerage": 0,
        "risks.hull.brokerage_rate": 0.1,
    }
    risk = hull(**settings)
    assert (risk["expected_return"], risk["capital"]) == (
        250_000 - cost,
        0.75 * (4.5e6 if basis == "actual_premium" else 5e6),
    )
    repriced = hull(**settings, **{"risks.hull.actual_premium": risk["premium_for_target"]})
    assert repriced["return_on_capital"] == pytest.approx(0.12, abs=1e-8) and repriced["within_appetite"]


def test_factors_come_from_the_loss_curve():
    curve = {
        "severity": {"distribution": "lomax", "scale": 100, "shape": 2},
        "limits": [100, 300],
        "deductibles": [100],
    }
    hull(**{f"classes.marine.{key}": value for key, value in curve.items()})
    # E[min(X, u)] = 100 u / (100 + u): 50, 66.7 and 75 at 100, 200 and 300.
    assert eventsim.show("pricing-london", "rating_factors")["factor"].to_list() == pytest.approx([1, 1.5, 1 / 3])


@pytest.mark.slow
def test_capital_and_curves_come_from_a_treaty_run_and_risks_from_a_table():
    source = eventsim.run(TWO_CLASSES)
    Path("risks.csv").write_text(
        "Risk;Class;Model premium;Actual premium;Target loss ratio\nmill;fire;1.000,00;900,00;60%\n"
    )
    eventsim.run(
        {
            "model": "pricing",
            "target_return_on_capital": 0.1,
            "capital_from": {"run": "treaty", "programme": "risk"},
            "classes": {"motor": {"limits": [500, 1500]}},
            "risk_table": {"file": "risks.csv"},
        }
    )
    ratio = eventsim.show("treaty", "class_capital").filter(programme="risk")["capital_to_premium"][0]
    assert float(eventsim.show("pricing")["capital"].item()) == pytest.approx(900 * ratio, abs=0.01)
    assert set(eventsim.show("pricing", "class_pricing")["source_digest"]) == {source.digest}
    mean = eventsim.sql("SELECT avg(amount) FROM claim_occurred WHERE class_name = 'motor'").item()
    assert eventsim.show("pricing", "rating_factors")["factor"][1] == pytest.approx(mean / 500)
    eventsim.remove("treaty")
    Path("risks.csv").unlink()
    assert_sound("pricing")
    eventsim.fork("pricing", at_year=1, name="keener", set={"target_return_on_capital": 0.05})
    assert not eventsim.diff("pricing", "keener").identical


FAULTS = {
    "risks_priced": "UPDATE risk_priced SET capital = capital + 1",
    "class_targets": "UPDATE class_target_set SET target_combined_ratio = 0.9",
    "capital_is_what_was_chosen": "UPDATE capital_spread SET amount = amount + 0.01",
    "higher_layers_need_more_capital": "UPDATE layer_rated SET capital_factor = 1 / capital_factor",
}


@pytest.mark.parametrize("check", [file.name for file in sql_files.checks(["pricing"], {}) if file.model])
def test_each_audit_check_finds_its_fault(check):
    eventsim.run("pricing-components")
    tamper(FAULTS[check])
    assert check in failed_checks("pricing-components")


def test_a_target_return_below_minus_one_is_refused(cli):
    cli.refuses("run", "pricing-london", "--set", "target_return_on_capital=-2", saying="at least -1 ")
