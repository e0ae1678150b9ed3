"""Footprints, seasons, trends and prices that follow the perils, alone and with each mechanic that they meet."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import eventsim
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.insurance.footprints import Footprint
from eventsim.kernel.draws import Draws
from eventsim.models.market import events, storms
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanics.reinsurance.modelled_years import ModelledYears
from tests.helpers import assert_sound, failed_checks, one
from tests.models.market.test_audit_checks import violations

VALUE = 10_000_000
FOOTPRINT = {"share": 0.2, "damage_cv": 1.5}
TOWER = {"bands": [{"from_value": 0, "tops": [0.1, 0.4, 1.0]}]}
HALVES = {"bands": [{"from_value": 0, "tops": [0.5, 1.0]}]}
FIVE_A_YEAR = {"distribution": "fixed", "count": 5}


def catastrophe(territory, often):
    return {
        "kind": "catastrophe",
        "territory": territory,
        "frequency": {"distribution": "poisson", "mean": often},
        "damage": {"distribution": "pareto", "minimum": 0.02, "shape": 3},
    }


def fires(territory):
    damage = {"distribution": "empirical", "values": [0.05]}
    return catastrophe(territory, 0.4) | {"kind": "attritional", "damage": damage}


# An average catastrophe destroys 3%. One rich insurer writes everything on day 0, and never learns or follows a cycle.
WORLD = {
    "model": "market",
    "years": 4,
    "insureds": {where: {"count": 10, "sum_insured": VALUE, "territory": where} for where in ("east", "west")},
    "perils": {"storm": catastrophe("east", 1.0), "quake": catastrophe("west", 0.5), "fire": fires("east")},
    "insurers": {
        "one": {
            "count": 1,
            "capital": 10**10,
            "ewma_credibility": 0,
            "target_loss_ratio": 0.5,
            "expense_ratio": 0.2,
            "cycle_sensitivity": 0,
        }
    },
    "placement": {"routing": "lead_follow", "lead_share": 1},
    "calendar": {"weights": [1, 0, 0, 0]},
    "pricing": {"from_perils": True},
}
FIXED = {"pricing": {}, "insurers.one.cat_elf": 0.0225, "insurers.one.attritional_elf": 0.01}


def scenario(settings):
    return studies.from_source(WORLD, settings, Models()).scenario


def priced(run, territory):
    """By year, the expected loss as a fraction of value."""
    return eventsim.sql(
        f"SELECT sum(expected_loss)::DOUBLE / {10 * VALUE} AS cost FROM policy_bound "
        "WHERE run = $run AND territory = $territory AND path = 0 GROUP BY day ORDER BY day",
        params={"run": run, "territory": territory},
    )["cost"].to_list()


def pml_damage(run):
    found = f"SELECT pml_damage_fraction FROM exposure_reported WHERE run = '{run}' AND territory = 'east' ORDER BY day"
    return eventsim.sql(found).to_series().to_list()


def at_200(often):
    return 0.02 * (200 * often) ** (1 / 3)


@pytest.mark.parametrize("cv", [0, 0.5, 3])
@pytest.mark.parametrize("damage", [0, 0.001, 0.05, 0.6, 1])
def test_a_footprint_keeps_the_territorys_mean_damage_however_great_the_event(damage, cv):
    footprint, draws = Footprint(share=0.1, damage_cv=cv), Draws.of(1, "test")
    count, positions = 1_000, draws.at(0, np.arange(400)).uniform()
    each = draws.at(1, np.arange(count))
    fractions = footprint.damage_to(np.full(count, damage), each.uniform(), each.at(0), positions)
    by_event = fractions.mean(axis=1)
    assert fractions.max() <= 1 and (fractions > 0).mean() == pytest.approx((0.1 + 0.9 * damage) * (damage > 0), 0.02)
    assert by_event.mean() == pytest.approx(damage, abs=4 * by_event.std() / math.sqrt(count) + 1e-4 * damage)


@pytest.mark.slow
def test_a_layers_cost_under_a_footprint_is_the_plain_double_integral():
    sigma = math.sqrt(math.log(1 + 1.5**2))

    def limited(mean, limit):
        score = math.log(limit / mean) / sigma
        return mean * stats.norm.cdf(score - sigma / 2) + limit * stats.norm.sf(score + sigma / 2)

    def in_layer(damage):
        width = 0.2 + 0.8 * damage
        mean = optimize.brentq(lambda mean: limited(mean, 1) - damage / width, 1e-9, 1e9)
        return width * (limited(mean, 0.4) - limited(mean, 0.1)) * stats.pareto.pdf(damage, 3, scale=0.02)

    hazard = Hazard.of(scenario({"perils.storm.footprint": FOOTPRINT}))
    plain = integrate.quad(in_layer, 0.02, 0.999, epsrel=1e-5)[0] + 0.3 * 0.02**3
    assert hazard.cost("storm", 0.1, 0.4) == pytest.approx(plain, rel=0.002)
    assert hazard.cost("storm") == pytest.approx(0.03 - 0.02**3 / 2)
    damage, rates = hazard.bands["storm"]
    assert np.clip(damage - 0.1, 0, 0.3) @ rates == pytest.approx(plain, rel=0.02)


def drawn(settings, path=0, kind=events.LossEvent):
    return [each for each in storms.catastrophes(scenario(settings), path, "storm") if type(each) is kind]


def test_storms_keep_to_their_season_and_a_footprint_or_a_season_leaves_their_sizes_alone():
    long = {"years": 1000, "perils.storm.frequency.mean": 3}
    season = {"perils.storm.season": [0, 0, 0, 0, 0, 0, 0, 1, 3, 0, 0, 0]}
    months = np.bincount([each.day % 360 // 30 for each in drawn(long | season)], minlength=12)
    assert months[7] + months[8] == months.sum() and stats.binomtest(int(months[7]), months.sum(), 0.25).pvalue > 0.001
    variants = ({}, season, {"perils.storm.footprint": FOOTPRINT})
    assert len({tuple(each.damage_fraction for each in drawn({"years": 20} | more)) for more in variants}) == 1


@pytest.mark.parametrize("trend", [0.1, -0.1])
def test_a_trend_compounds_and_only_adds_or_removes_storms(trend):
    settings = {"years": 12, "perils.storm.frequency.mean": 400}
    level, trended = drawn(settings), drawn(settings | {"perils.storm.trend": trend})
    counts, expected = np.bincount([each.day // 360 for each in trended]), 400 * (1 + trend) ** np.arange(12)
    assert stats.chi2.sf(((counts - expected) ** 2 / expected).sum(), 12) > 0.001
    fewer, more = sorted((level, trended), key=len)
    assert set(fewer) < set(more)


def test_adding_a_group_leaves_the_other_assets_damage_alone():
    def damage(settings):
        found = drawn({"perils.storm.footprint": FOOTPRINT} | settings, kind=events.AssetInFootprint)
        return [each for each in found if each.asset_id <= 10]

    assert damage({}) == damage({"insureds.more": WORLD["insureds"]["east"]}) != []


@pytest.mark.slow
@pytest.mark.parametrize(
    "more", [pytest.param({}, marks=pytest.mark.slow), {"towers": HALVES, "perils.storm.footprint": FOOTPRINT}]
)
def test_a_change_to_one_peril_moves_only_the_risks_that_it_strikes(more, caplog):
    eventsim.run(WORLD, name="r", set=more | {"experience_rating": {"lowest": 1, "highest": 1}})
    eventsim.fork("r", at_year=3, name="storms", set={"perils.storm.frequency.mean": 2})
    eventsim.fork("r", at_year=3, name="fires", set={"perils.fire.frequency.mean": 0.8})
    eventsim.run(WORLD, name="anew", set=more | {"perils.storm.frequency.mean": 2})
    assert priced("storms", "east") == pytest.approx([0.05, 0.05, 0.08, 0.08], 0.001)
    assert priced("fires", "east") == pytest.approx([0.05, 0.05, 0.07, 0.07], 0.001)
    assert priced("anew", "east") == pytest.approx([0.08] * 4, 0.001)
    for run in ("r", "storms", "fires", "anew"):
        assert priced(run, "west") == pytest.approx([0.015] * 4, 0.001)
    assert "cat_elf" not in caplog.text
    assert_sound("storms")


def test_experience_rating_does_not_charge_again_for_a_change_that_prices_have_followed():
    rating = {"experience_rating": {"credibility": 1, "highest": 9}, "perils.fire.frequency": FIVE_A_YEAR}
    eventsim.run(WORLD, name="r", set=rating | {"insureds.west.count": 0})
    eventsim.fork("r", at_year=2, name="f", set={"perils.fire.frequency.count": 10})
    assert eventsim.sql("SELECT DISTINCT experience FROM experience_rated").rows() == [(1.0,)]


@pytest.mark.slow
def test_a_lagging_view_follows_a_trend_and_a_fork_late_in_prices_and_limits_alike():
    settings = {"years": 6, "perils.storm.trend": 0.1, "insurers.one.view_lag_years": 2}
    eventsim.run(WORLD, name="r", set=settings)
    eventsim.fork("r", at_year=3, name="f", set={"perils.storm.frequency.mean": 2, "perils.storm.trend": 0.5})
    for run, seen in (("r", [1, 1, 1, 1.1, 1.21, 1.331]), ("f", [1, 1, 1, 1.1, 2 * 1.65, 2 * 2.475])):
        assert priced(run, "east") == pytest.approx([0.02 + 0.03 * often for often in seen], 0.001)
        assert pml_damage(run) == pytest.approx([at_200(often) for often in seen])
        assert failed_checks(run) == []


def test_an_estimate_that_learns_does_not_count_a_trend_again():
    steady = {
        "frequency": {"distribution": "fixed", "count": 40},
        "damage": {"distribution": "empirical", "values": [0.001]},
    }
    storm = catastrophe("east", 0) | steady | {"trend": 0.3}
    learning = {"pricing.anchored_cat": False, "insurers.one.ewma_credibility": 1}
    eventsim.run(WORLD, name="r", set=learning | {"perils": {"storm": storm}, "insureds.east.count": 2})
    assert eventsim.show("r", "actual_vs_expected").filter(subject="peril")["ratio"].item() == pytest.approx(1, 0.1)


@pytest.mark.slow
def test_a_kinds_own_pml_moves_with_a_fork_as_with_a_trend():
    eventsim.run(WORLD, name="r", set={"years": 2, "insurers.one.pml_damage_fraction": 0.1})
    for name, change in (("often", {"perils.storm.frequency.mean": 1.5}), ("trend", {"perils.storm.trend": 0.5})):
        eventsim.fork("r", at_year=2, name=name, set=change)
        assert pml_damage(name) == pytest.approx([0.1, 0.1 * 1.5 ** (1 / 3)])
    assert violations("exposure_reports", "often") == 0


def test_a_risk_model_scales_the_damage_so_that_a_high_layer_moves_by_more():
    model = {"risk_models.low.perils.quake": 0.5, "insurers.one.risk_models": ["low"]}
    eventsim.run(WORLD, name="r", set=model | {"years": 1, "towers": TOWER})
    second = one("SELECT any_value(expected_loss)::DOUBLE FROM policy_bound WHERE territory = 'west' AND layer = 2")
    assert second / VALUE == pytest.approx(0.5 * 0.01**3 / 2 * (0.1**-2 - 0.4**-2), 1e-4)


def test_an_estimate_of_its_own_scales_an_insurers_view_of_every_peril():
    eventsim.run(WORLD, name="r", set={"insurers.one.cat_elf": 0.0225 * 0.8})
    eventsim.fork("r", at_year=3, name="f", set={"perils.storm.frequency.mean": 2})
    assert priced("f", "west") == pytest.approx([0.012] * 4, 0.001)
    by_peril = eventsim.show("f", "peril_claims").filter(year=4)
    assert by_peril["expected"].cast(float).to_list() == pytest.approx([2e6, 1.2e6, 4.8e6], 0.001)


@pytest.mark.slow
def test_each_peril_and_layer_costs_what_it_was_priced_at_on_a_summary():
    busy = {"perils.storm.footprint": FOOTPRINT, "perils.storm.trend": 0.01, "perils.fire.frequency.mean": 0.1}
    wide = {"towers": HALVES, "solvency": {}, "record": "summary"}
    eventsim.run(WORLD, name="r", paths=20, set=busy | wide | {"years": 40})
    found = eventsim.show("r", "actual_vs_expected")
    perils, lines = found.filter(subject="peril"), found.filter(subject="line")
    assert perils["name"].to_list() == ["fire", "quake", "storm"]
    assert perils["expected", "actual"].sum().rows() == lines["expected", "actual"].rows()
    for ratio, low, high in found["ratio", "ratio_low", "ratio_high"].rows():
        assert abs(ratio - 1) < high - low < 0.7


@pytest.mark.slow
def test_an_injected_storm_has_a_footprint_where_it_is_told_to():
    calm = {"perils.storm.footprint": FOOTPRINT, "perils.storm.frequency.mean": 0, "insureds.east.count": 200}
    eventsim.run(WORLD, name="r", paths=2, set=calm | {"years": 1, "perils.fire.frequency.mean": 0})
    storm = {"type": "LossEvent", "peril": "storm", "year": 1, "day": 100}
    eventsim.fork("r", at_year=1, name="part", inject=[storm | {"damage_fraction": 0.05, "centre": 0.5}])
    eventsim.fork("r", at_year=1, name="all", inject=[storm | {"damage_fraction": 1}])
    low, high = eventsim.sql("SELECT min(position), max(position) FROM asset_in_footprint WHERE run = 'part'").row(0)
    assert 0.38 <= low < 0.42 and 0.58 < high <= 0.62
    assert one("SELECT sum(ground_up_loss) FROM insured_loss WHERE run = 'all' AND peril = 'storm'") == 400 * VALUE
    assert one("SELECT count(DISTINCT centre) FROM footprint_drawn WHERE run = 'all'") == 2
    assert_sound("part")


PROGRAMME = {
    "per_risk": {"type": "per_risk_xl", "attachment": 2_000_000, "limit": 8_000_000},
    "catastrophe": {"type": "catastrophe_xl", "priority": 2, "attachment": 3_000_000, "limit": 50_000_000},
}


@pytest.mark.parametrize("traded", [{}, {"market": {"insurers_choose": False, "modelled_years": 4000}}])
@pytest.mark.slow
def test_a_treaty_is_priced_for_footprints_and_for_the_years_trend(traded):
    """Only a storm in a footprint can reach the per-risk layer, so its cost is that of the layer from 20% up."""
    reinsurance = {"reinsurers": 1, "capital": 10**11, "loading": 0, "programmes": {"outward": PROGRAMME}} | traded
    storm = {"perils.storm.footprint": FOOTPRINT, "perils.storm.trend": 0.3, "perils.storm.frequency.mean": 0.3}
    settings = storm | {"reinsurance": reinsurance, "insurers.one.programme": "outward", "solvency": {}}
    settings |= {"perils.fire.frequency.mean": 0, "insureds.west.count": 0, "insureds.east.count": 100}
    eventsim.run(WORLD, name="r", set=settings)
    cost = 100 * VALUE * Hazard.of(scenario(settings)).cost("storm", 0.2, 1)
    rated = "expected FROM outward_treaties" if traded else "premium FROM treaty_rated"
    found = eventsim.sql(f"SELECT {rated} WHERE treaty = 'per_risk' ORDER BY {'year' if traded else 'day'}")
    assert found.to_series().cast(float).to_list() == pytest.approx([cost * 1.3**year for year in range(4)], 0.12)
    assert failed_checks("r") == []


def test_the_modelled_years_keep_to_the_season():
    years = ModelledYears.of(scenario({"perils.storm.season": [1] + [0] * 11}), 200, 1)
    assert (years.day[years.peril == 0] % 360).max() < 30 < (years.day[years.peril == 1] % 360).max()


BUYERS = {"equity_ratio": 0.5, "asset_turnover": 2, "operating_margin": 0.1, "retentions": [0.3]}


@pytest.mark.parametrize("concern", [{}, {"going_concern": {}}])
@pytest.mark.slow
def test_a_buyer_pays_for_what_a_footprint_leaves_above_its_retention(concern):
    settings = {"perils.storm.footprint": FOOTPRINT, "perils.storm.trend": 0.5, "buyers": BUYERS | concern, "years": 2}
    eventsim.run(WORLD, name="r", set=settings)
    above = Hazard.of(scenario(settings)).cost("storm", 0.3, 1)
    found = eventsim.sql(
        "SELECT avg(premium / value) FROM policy_bound WHERE territory = 'east' GROUP BY day ORDER BY day"
    )
    assert found.to_series().to_list() == pytest.approx([2 * above, 3 * above], 1e-4)
    assert failed_checks("r") == []


@pytest.mark.parametrize(
    ("settings", "fork", "saying"),
    [
        (FIXED | {"perils.storm.frequency.mean": 2}, None, "cat_elf averages 0.0225, but the catastrophe perils"),
        (
            {"insurers.one.cat_elf": 0.005},
            None,
            "insurers.one.cat_elf fixes these insurers' catastrophe cost in year 1 at 0.005",
        ),
        (
            FIXED | {"perils.storm.trend": 0.02},
            None,
            "perils.storm has a trend, which insurers' exposure limits follow, but their prices do not",
        ),
        (
            FIXED,
            {"perils.storm.frequency.mean": 1.1},
            "perils.storm changes in year 2, but the loss that the market prices for",
        ),
        (FIXED, {"perils.fire.frequency.mean": 1}, "prices of risks that it does not strike move the other way"),
        (FIXED | {"placement": {}}, {"perils.quake.largest_damage": 0.03}, "placement.routing"),
    ],
)
def test_it_warns_where_prices_will_not_follow_the_perils(settings, fork, saying, caplog):
    eventsim.run(WORLD, name="r", set=settings | {"years": 2})
    if fork:
        assert "from_perils" not in caplog.text
        eventsim.fork("r", at_year=2, set=fork)
    assert saying in caplog.text


def test_it_warns_of_a_fork_in_year_1_and_of_deviations_that_prices_leave_out(caplog):
    eventsim.run(WORLD, name="r", set=FIXED | {"years": 1})
    eventsim.fork("r", at_year=1, set={"perils.storm.frequency.mean": 1.1})
    assert "perils.storm changes in year 1" in caplog.text
    Path("elt.csv").write_text("EventID,Rate,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n1,2,2000,3000,3000,100000\n")
    table = {"kind": "catastrophe", "territory": "east", "event_losses": {"file": "elt.csv"}, "exposure": 100_000}
    for towers, warned in (({"towers": TOWER}, True), ({}, False)):
        assert ("has standard deviations" in "".join(scenario({"perils.storm": table} | towers).warnings())) == warned


@pytest.mark.parametrize(
    ("settings", "saying"),
    [
        ({"pricing": {}}, "insurers.one.attritional_elf is missing. Add it, or pricing.from_perils = true"),
        ({"placement": {}}, 'pricing.from_perils needs placement.routing = "lead_follow"'),
        ({"perils.fire.trend": 0.01}, "perils.fire.trend is only for a catastrophe"),
        ({"perils.storm.season": [1, 2]}, "perils.storm.season must be twelve weights"),
        ({"perils.storm.trend": 0.5, "years": 40}, "Lower it: 2% a year is 0.02"),
        ({"perils.storm.footprint.share": 20}, "perils.storm.footprint.share"),
    ],
)
def test_it_refuses(settings, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        scenario(settings)
