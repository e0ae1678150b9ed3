import logging
from pathlib import Path

import numpy as np
import pytest

import eventsim
from eventsim.insurance.capital import layer_shares
from eventsim.insurance.severities import Empirical, Gamma, Lognormal, Lomax, Weibull
from tests.helpers import assert_sound

LOMAX = {"distribution": "lomax", "scale": 100, "shape": 2}


def run(**settings):
    return eventsim.run("pricing-components", set=settings).name


def by_class(name, view, column):
    return dict(eventsim.show(name, view)["class", column].drop_nulls().rows())


@pytest.mark.parametrize(
    ("settings", "marine", "liability"),
    [
        ({}, 6_300_000, 2_100_000),
        ({"discontinued_capital": "excluded"}, 6_000_000, 2_000_000),
        ({"discontinued_capital": "spread_by_premium"}, 6_323_076.92, 2_076_923.08),
        ({"capital_components": ["new_business"]}, 4_500_000, 1_100_000),
        ({"capital_horizon": "one_year", "discontinued_capital": "excluded"}, 4_200_000, 1_200_000),
    ],
)
@pytest.mark.slow
def test_a_classs_capital_is_the_components_chosen_and_its_part_of_the_run_off(settings, marine, liability):
    name = run(**settings)
    capital = by_class(name, "class_pricing", "capital")
    assert {each: float(amount) for each, amount in capital.items()} == {"marine": marine, "liability": liability}
    included = (
        eventsim.show(name, "capital_components").filter(status="included")["class", "amount"].group_by("class").sum()
    )
    assert dict(included.rows()) == capital
    assert_sound(name)


def test_pricing_classes_share_their_capital_classs_ratio_and_the_plan_is_counted_once():
    name = run()
    assert eventsim.show(name).filter(capital_class="marine").sort("risk")["capital"].to_list() == [
        1_575_000,
        3_375_000,
    ]
    plan = eventsim.show(name, "plan_reconciliation")
    assert (plan["planned_premium"].sum(), plan["planned_capital"].sum()) == (10_400_000, 8_400_000)
    columns = ("premium_difference", "claims_difference", "capital_difference", "capital_from_mix")
    assert plan.filter(**{"class": "hull"})[columns].row(0) == (-1_500_000, 3_000_000 - 3_720_000, -1_125_000, 0)


def test_a_pricing_class_without_a_premium_is_reconciled_in_its_capital_class():
    settings = {"classes.hull.capital_class": "marine", "risks.hull.class": "hull", "capital_basis": "model_premium"}
    name = eventsim.run("pricing-london", set=settings).name
    marine = eventsim.show(name, "plan_reconciliation").filter(capital_class="marine").to_dicts()
    assert [(row["class"], row["capital"], row["capital_from_mix"]) for row in marine] == [
        ("marine", 3_750_000, 375_000)
    ]
    assert float(marine[0]["planned_claims"]) == pytest.approx(8_400_000 * (1 - 1.25 / 4.5 - 0.12 * 0.75))
    assert_sound(name)


@pytest.mark.parametrize(
    "curve",
    [
        Lomax(scale=100, shape=1.5, maximum=5_000),
        Lognormal(mu=4, sigma=1),
        Gamma(shape=0.7, scale=200),
        Weibull(shape=0.8, scale=100, above=20),
        Empirical(values=(10, 90, 400), weights=(3, 2, 1)),
    ],
)
def test_a_layers_shares_are_those_of_a_fine_grid_of_claims(curve):
    claims = curve.quantile((np.arange(600_000) + 0.5) / 600_000)
    for attachment, limit in ((0, 50), (50, 250), (300, np.inf)):
        layer = np.clip(claims - attachment, 0, limit)
        expected = layer.mean() / claims.mean(), (layer * claims).mean() / (claims**2).mean()
        assert layer_shares(curve, attachment, limit) == pytest.approx(expected, rel=1e-2)


def test_layers_that_make_up_the_curve_make_up_the_classs_capital_and_the_higher_needs_more():
    def limited_mean(limit):
        return 1 - (1 + limit / 100_000) ** -0.5

    primary = round(2_000_000 * limited_mean(500_000) / limited_mean(5_000_000), 2)
    premiums = {"primary": primary, "excess": round(2_000_000 - primary, 2)}
    risks = eventsim.show(run(**{f"risks.{risk}.actual_premium": each for risk, each in premiums.items()}))
    tower = risks.filter(capital_class="liability").sort("capital_factor")
    assert float(tower["capital"].sum()) == pytest.approx(2_100_000, rel=1e-6)
    assert (
        tower["risk"].to_list() == ["primary", "excess"] and tower["capital_factor"][0] < 1 < tower["capital_factor"][1]
    )
    repriced = eventsim.show(run(**{"risks.excess.actual_premium": tower["premium_for_target"][1]}))
    assert repriced.filter(risk="excess")["return_on_capital"].item() == pytest.approx(0.12, abs=1e-7)


def test_a_table_gives_layers_only_when_asked_and_says_where_they_do_nothing(caplog):
    Path("risks.csv").write_text(
        "Risk,Class,Model premium,Actual premium,Target loss ratio,Expenses,Excess,Limit\n"
        "high,liability,100,100,60%,0,500000,unlimited\nwhole,liability,100,100,60%,0,,\nship,hull,100,100,60%,0,0,5000\n"
    )

    def factors(**table):
        risks = eventsim.show(run(risk_table={"file": "risks.csv", **table}))
        return dict(risks["risk", "capital_factor"].rows())

    with caplog.at_level(logging.WARNING):
        assert factors()["high"] == 1 and caplog.text.count('add "layers": True') == 2
        found = factors(layers=True)
    assert (found["high"], found["whole"], found["ship"]) == (found["excess"], 1, 1)
    assert "A risk's layer does not affect its capital in hull" in caplog.text


@pytest.mark.slow
def test_factors_need_no_capital_premium_or_target():
    eventsim.run({"model": "pricing", "classes": {"fire": {"severity": LOMAX, "limits": [100, 300]}}})
    assert eventsim.show("pricing", "rating_factors")["factor"].to_list() == pytest.approx([1, 1.5])
    assert eventsim.show("pricing", "class_pricing").is_empty()
    eventsim.report("pricing", output="page.html")
    assert "give 2 limit and deductible factors" in Path("page.html").read_text()
    assert_sound("pricing")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"classes.marine.capital": 1}, "only one of capital"),
        ({"classes.marine.premium": 8_000_000}, "less than the total premium of its pricing classes"),
        ({"classes.hull.capital_class": "cargo"}, "holds no capital for new business"),
        ({"classes.hull.capital_class": "marin"}, "Did you mean 'marine'"),
        ({"classes.asbestos.premium": 1}, "no meaning in a class that is discontinued"),
        ({"classes.new": {"premium": 1, "one_year_capital": {"reserve": 1}}}, r"new\.ultimate_capital is missing"),
        ({"risks.grain.class": "asbestos"}, "is discontinued, but 'grain' is in it"),
        ({"risks.grain.limit": 5}, "The layer of 'grain' needs a loss curve"),
        ({"risks.excess.attachment": 5_000_000}, "does not reach the layer of 'excess'"),
        ({"classes.cargo.severity": LOMAX, "risks.grain.limit": 5}, "no finite variance"),
        ({"classes.new": {"severity": LOMAX, "limits": [1]}, "risks.grain.class": "new"}, r"new\.capital is missing"),
        ({"classes.new": {"capital_class": "marine", "planned_loss_ratio": 0.5}}, "Give the class a premium"),
        ({"capital_components": []}, "Name at least one"),
    ],
)
def test_a_choice_without_meaning_is_refused(settings, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        run(**settings)


@pytest.mark.parametrize(
    "setting",
    [{"capital_horizon": "ultimate"}, {"capital_components": ["reserve"]}, {"discontinued_capital": "excluded"}],
)
def test_a_choice_with_nothing_to_choose_from_is_refused(setting):
    with pytest.raises(eventsim.EventsimError, match=f"{next(iter(setting))} has no"):
        eventsim.run("pricing-london", set=setting)
