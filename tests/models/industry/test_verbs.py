"""The industry through the log: its verbs, its audit, its plugins and what it refuses."""

import shutil
from decimal import Decimal

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

import eventsim
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.log import sql_files
from eventsim.modelling import built_in
from tests.helpers import assert_sound, failed_checks, tamper
from tests.models.company import companies
from tests.models.company.companies import fork
from tests.models.industry.worlds import BUSY, PLAIN, STORM, events, storm

HURRICANE = {"type": "LossEvent", "peril": "hurricane", "damage_fraction": 0.12, "year": 3, "day": 200}


@pytest.fixture(scope="module")
def busy_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("industry") / "runs.duckdb"
    eventsim.run("industry-cycle", name="calm", set=BUSY, log=log)
    eventsim.fork("calm", at_year=3, name="r", inject=[HURRICANE], set={"capital.premium_risk": 0.5}, log=log)
    return log


@pytest.fixture
def busy(busy_log, tmp_path):
    return shutil.copy(busy_log, tmp_path / "runs.duckdb")


@pytest.mark.slow
def test_a_busy_fork_is_sound_and_every_mechanic_acts(busy):
    assert_sound("r")
    activity = eventsim.show("r", "activity")
    assert len(activity) == 19 and activity.filter(times=0)["name"].to_list() == []
    bridge = eventsim.diff("calm", "r").bridge
    assert bridge["change"][:-1].sum() == bridge["change"][-1] != 0


@pytest.mark.slow
def test_state_why_and_explain_lead_from_a_failure_to_its_storm(busy):
    failed = eventsim.show("r", "insurer_failed").filter(day=3 * 360 - 1).row(0, named=True)
    path, insurer = failed["path"], failed["insurer_id"]
    why = eventsim.why("r", failed["seq"], path=path)
    assert why.agent == f"insurer:{insurer}" and why.influences["type"][0] == "CatastropheStruck"
    state = eventsim.state("r", f"insurer:{insurer}", path=path, seq=failed["seq"]).row(0, named=True)
    assert (state["status"], state["capital"]) == ("in run-off", failed["capital"])
    closed = eventsim.show("r", "industry_cover", path=path).filter(cover="reinsurance")
    assert eventsim.state("r", "reinsurance", path=path)["capital"].item() == closed["capital"][-1]
    for agent in ("investors", "modeller", "pricing_actuary", "underwriter", "market", "loss_adjuster", "markets"):
        assert eventsim.state("r", agent, path=path, day=400).width > 4
    for agent in ("reserving_actuary", "owners:1", "statistician", "regulator", "catastrophe_bonds"):
        assert eventsim.state("r", agent, path=path, day=400).width > 4
    found = eventsim.explain("r", "industry_years.claims", where={"path": path, "year": 3}, limit=1)
    assert found.contributions["type"][0] == "CatastropheStruck"


@pytest.mark.slow
def test_a_summary_has_the_whole_runs_figures_and_expands_to_its_events(busy):
    eventsim.run("industry-cycle", name="short", set=BUSY | {"record": "summary"})
    for view in (
        "industry_years",
        "industry_segments",
        "industry_cohorts",
        "industry_cover",
        "industry_claims",
        "activity",
    ):
        assert_frame_equal(*(eventsim.show(run, view).drop("run") for run in ("calm", "short")))
    assert_frame_equal(*(eventsim.show(run, "industry_insurers", path=1).drop("run") for run in ("calm", "short")))
    assert_sound(eventsim.expand("short", path=2))
    with pytest.raises(eventsim.EventsimError, match="A summary"):
        eventsim.show("short", "industry_exposure")


def test_a_path_is_the_same_alone_as_among_others():
    made = companies.study(BUSY, source="industry-cycle")
    together, alone = (made.model.simulate(made.timeline, paths) for paths in (range(3), range(1, 2)))
    assert len(alone) > 25
    for name, table in alone.items():
        assert table.to_pylist() == [row for row in together[name].to_pylist() if row["path"] == 1], name


def test_it_meets_the_storms_that_the_slip_level_market_does():
    shared = {
        "years": 6,
        "paths": 2,
        "perils.storm": STORM | {"frequency": {"distribution": "poisson", "mean": 1}, "trend": 0.2},
    }
    market = {
        "model": "market",
        "insureds": {"one": {"count": 1, "sum_insured": 1000, "territory": "north"}},
        "insurers": {
            "one": {"count": 1, "capital": 1e6, "ewma_credibility": 0, "profit_margin": 0, "expense_ratio": 0}
        },
        "placement": {"routing": "lead_follow"},
        "pricing": {"from_perils": True},
    }
    columns = ("path", "day", "damage_fraction")
    ours, theirs = events(shared)["CatastropheStruck"], events(shared, source=market)["LossEvent"]
    assert len(ours) > 15 and sorted(ours[columns].rows()) == sorted(theirs[columns].rows())


TAMPERING = {
    "industry_capital_rolls_forward": "industry_year_closed SET dividends = dividends + 0.01",
    "industry_parts_add_up": "claims_tallied SET actual = actual + 0.01",
    "suppliers_capital_rolls_forward": "supplier_year_closed SET capital_moved = capital_moved - 1",
    "insurers_accounts_match_their_events": "returns_earned SET amount = amount + 0.01",
    "insurers_add_up_to_the_industry": "insurer_accounted SET premium = premium + 1",
    "segments_clear": "segment_cleared SET demand = demand * 1.01",
    "business_fits_capital": "insurer_accounted SET required_capital = required_capital * 3",
    "stopped_insurers_write_nothing": "insurer_failed SET day = day - 360",
    "claims_follow_the_exposure": "catastrophe_struck SET damage_fraction = damage_fraction * 1.001",
    "recoveries_follow_the_layers": "layer_recovered SET amount = amount + 1",
    "origins_roll_forward": "claims_developed SET paid = paid + 0.01",
}


@pytest.mark.slow
def test_each_check_fails_on_a_log_that_breaks_its_rule(busy):
    assert TAMPERING.keys() == {file.name for file in sql_files.checks(["industry"], {}) if file.model}
    for check, change in TAMPERING.items():
        shutil.copy(busy, log := f"{check}.duckdb")
        tamper(f"UPDATE {change} WHERE run = 'r'", log)
        assert check in failed_checks("r", log=log)


RULES = {
    "viewed_frequencies": lambda usual, *_: usual * 2,
    "capital_required": lambda usual, *_: usual * 1.2,
    "revised_levels": lambda usual, *_: usual * 1.1,
    "asking_rates": lambda usual, *_: usual * 1.1,
    "offered_capacity": lambda usual, *_: usual / 2,
    "share_demanded": lambda usual, *_: usual / 2,
    "share_supplied": lambda usual, *_: usual**2,
    "cleared_cover": lambda usual, *_: (usual[0] * 2, usual[1]),
    "booked_reserves": lambda usual, *_: usual * 1.1,
    "dividends_paid": lambda usual, results: np.maximum(results["profit"], 0) * 0.5,
    "capital_raised": lambda usual, *_: usual + 1000,
    "withdraws": lambda usual, results, *_: results["insurer_id"] == 1,
    "enters": lambda usual, *_: ~usual,
    "weights_of_models": lambda usual, *_: 1 / usual,
    "entrants_loadings": lambda usual, *_: usual - 0.1,
    "is_closed_down": lambda usual, results: results["insurer_id"] == 2,
    "next_uplift": lambda usual, year: np.where(year["catastrophes"] > 0, 1.5, 1),
}


def with_rule(name, rules=RULES):
    industry = built_in("industry")

    def rule(self, *given):
        return rules[name](getattr(industry.scenario, name)(self, *given), *given)

    rule.__name__ = name
    return industry.extend(
        "own", scenario=attrs.frozen(kw_only=True, slots=False)(type("Own", (industry.scenario,), {name: rule}))
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", RULES)
def test_a_plugin_replaces_a_rule_and_the_books_still_balance(name, busy):
    plugins = [with_rule(name)]
    run = eventsim.run("industry-cycle", name="own", set=BUSY | {"model": "own"}, plugins=plugins)
    assert run.view("industry_years")["capital"].to_list() != eventsim.show("calm")["capital"].to_list()
    assert failed_checks("own", plugins=plugins) == []


@pytest.mark.parametrize("name", RULES)
@pytest.mark.parametrize("answer", [np.nan, np.ones((7, 11, 13))], ids=["nan", "shape"])
def test_a_rule_that_gives_nonsense_is_named(name, answer):
    model = with_rule(name, {name: lambda *_: (answer, answer) if name == "cleared_cover" else answer})
    made = studies.from_source("industry-cycle", BUSY | {"model": "own", "years": 1}, Models([model]))
    with pytest.raises(eventsim.EventsimError, match=f"The rule {name} "):
        model.simulate(made.timeline, range(3))


@pytest.mark.slow
@settings(max_examples=12)
@given(
    st.fixed_dictionaries(
        {"seed": st.integers(0, 1000)},
        optional={
            "insurers.composite.capital": st.sampled_from([1, 2e7, 5e9]),
            "insurers.*.least_solvency_ratio": st.floats(0.1, 3),
            "lines.*.elasticity": st.floats(0.01, 5),
            "lines.property.one_price": st.booleans(),
            "lines.*.risks": st.sampled_from([1, 20]),
            "pricing.flexibility": st.floats(0.01, 0.99),
            "pricing.own_credibility": st.floats(0, 0.99),
            "capital.premium_risk": st.sampled_from([0, 2]),
            "reserving.method": st.sampled_from(["chain_ladder", "bornhuetter_ferguson"]),
            "lines.casualty.payment_pattern": st.just([0, 0, 0.5, 0, 0.5]),
            "reinsurance.leverage": st.floats(0.1, 50),
            "reinsurance.capital": st.sampled_from([1, 1e7]),
            "regulator.reaction": st.floats(-5, 5),
            "economy.inflation.volatility": st.floats(0, 0.2),
        },
    )
)
def test_any_industry_passes_its_audit(changes):
    run = eventsim.run("industry-cycle", set=BUSY | changes, name="any", replace=True)
    assert eventsim.audit(run).filter(status="failed").to_dicts() == []
    assert run.view("industry_years")["capital"].min() >= Decimal(0)


@pytest.mark.slow
def test_a_log_with_a_market_and_a_company_answers_each_by_its_own_model(busy):
    eventsim.run("market-baseline", name="market", set={"years": 6})
    eventsim.run("company-specialty", name="company", set=companies.SMALL_SPECIALTY | {"paths": 20})
    assert set(eventsim.sql("SELECT DISTINCT run FROM activity")["run"]) == {"calm", "r", "market", "company"}
    assert set(eventsim.sql("SELECT DISTINCT run FROM company_years")["run"]) == {"company"}
    for run in ("market", "r"):
        assert eventsim.sql(query="cycle_period", params={"run": run})["p_value"].item() is not None
    assert failed_checks("r") == failed_checks("company") == []


@pytest.mark.slow
def test_the_cycle_test_finds_the_period_of_a_delayed_correction_and_none_without_it():
    """With x(t + 1) = x(t) - 0.5 x(t - 2) + noise, as the calendar year's strengthening gives, prices swing."""
    noisy = {"paths": 60, "years": 30, "warmup_years": 10, "record": "summary", "lines.fire.volatility": 0.05}
    noisy |= {"lines.fire.payment_pattern": [0, 0, 1], "pricing.ewma_credibility": 0.5, "insurers.alike.capital": 1e10}
    for name, more in (("wrong", {"reserving.method": "bornhuetter_ferguson"}), ("right", {})):
        eventsim.run(PLAIN, name=name, set=noisy | more)
    wrong, right = (
        eventsim.sql(query="cycle_period", params={"run": run}).row(0, named=True) for run in ("wrong", "right")
    )
    root = max(np.roots([1, -1, 0, 0.5]), key=np.imag)
    assert wrong["period_years"] == pytest.approx(2 * np.pi / np.angle(root), abs=0.5)
    assert right["period_years"] is None


COVER = {"attaches_at": 10, "exhausts_at": 50, "capital": 1000}


@pytest.mark.parametrize(
    ("changes", "saying"),
    [
        ({"perils.fire.lines": ["fier"]}, "Did you mean 'fire'"),
        ({"perils.storm": STORM | {"territory": "nort"}}, "Did you mean 'north'"),
        ({"perils.fire.territory": "north", "lines.fire.exposure.south": 1}, "no peril does it any damage"),
        ({"perils.fire.clustering": {"active_share": 0.5, "active_factor": 2, "years": 3}}, "only for a catastrophe"),
        (
            {"perils.storm": STORM | {"clustering": {"active_share": 0.5, "active_factor": 3, "years": 3}}},
            "to 2 or less",
        ),
        ({"perils.storm": STORM | {"trend": 0.5}, "years": 20}, "times as frequent"),
        ({"perils.fire": STORM, "lines.fire.payment_pattern": [0.5, 0.5]}, "the line has none"),
        ({"lines.fire.payment_pattern": [0.5, 0.4]}, "must add up to 1"),
        ({"reserving.smoothing": 0.5}, "needs claims that are paid late"),
        ({"reinsurance": COVER}, "there are none"),
        ({"perils.storm": STORM, "reinsurance": COVER, "catastrophe_bonds": COVER}, "recovered twice"),
        ({"perils.storm": STORM, "reinsurance": COVER | {"exhausts_at": 5}}, "must be above attaches_at"),
        ({"insurers.alike.risk_models": ["none"]}, "names no risk model"),
        ({"perils.storm": STORM, "risk_models.true.perils.storm": 2}, "Rename it"),
        ({"entry": {"avt_threshold": 1, "most_insurers": 3}}, "at least 4"),
        ({"dividends.above_solvency_ratio": 1.2, "recapitalisation.below_solvency_ratio": 1.5}, "pay out again"),
        ({"assets.bonds": 1, "economy.interest": {"rate": 0.01, "volatility": 0.01}}, "bond_duration"),
    ],
)
def test_what_cannot_be_applied_is_refused(changes, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        companies.study(changes, source=PLAIN)


@pytest.mark.parametrize(
    ("amendment", "saying"),
    [
        (fork(2, {"insurers.alike.capital": 5}), "cannot change midway"),
        (fork(2, {"lines.fire.payment_pattern": [0.5, 0.5]}), "cannot change midway"),
        (fork(2, {"reinsurance": COVER}), "cannot be added"),
        (fork(1, {"entry.avt_threshold": 1}), "cannot be added"),
        (fork(2, inject=[storm(0.1) | {"peril": "fire"}]), "names no catastrophe peril"),
        (fork(2, inject=[storm(0.1, centre=0.5)]), "needs perils.storm.footprint"),
        (fork(2, inject=[{"type": "MarketsShocked", "equities": -0.3}]), "holds none"),
    ],
)
def test_so_is_a_fork_that_cannot_be(amendment, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        companies.study({"years": 3, "perils.storm": STORM}, amendment, source=PLAIN)


@pytest.mark.slow
def test_a_crowded_or_collapsed_industry_is_warned_of(caplog):
    poor = {"insurers.alike.capital": 10_000, "years": 3, "dividends.share_of_profit": 1, "entry.avt_threshold": 1}
    eventsim.run(PLAIN, set=poor)
    assert "were turned away" in caplog.text and "under a tenth of the exposure" in caplog.text
