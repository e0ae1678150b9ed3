"""Markets with generated settings replay, pass the audit and equal their unchanged forks."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eventsim
from tests.helpers import assert_sound
from tests.models.market.worlds import PLAIN_COUPLED, SMALL_COUPLED, STORMY
from tests.validation.records import files

CODE = files("eventsim/models/market/**/*.py", "eventsim/kernel/loop.py", "eventsim/verbs/fork.py")

MARKETS = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 2**40),
        "years": st.integers(2, 5),
        "warmup_years": st.integers(0, 2),
        "placement.routing": st.sampled_from(["round_robin", "cheapest"]),
        "insureds.property.count": st.integers(1, 200),
        "insureds.property.max_rate_on_line": st.floats(0.05, 0.3),
        "insureds.inland": st.fixed_dictionaries(
            {"count": st.integers(0, 20), "sum_insured": st.integers(1, 10**8), "territory": st.just("inland")}
        ),
        "insurers.established.count": st.integers(1, 3),
        "insurers.established.capital": st.integers(10**7, 10**9),
        "insurers.aggressive.net_line_capacity": st.floats(0.1, 5),
        "insurers.aggressive.solvency_capital_fraction": st.floats(0.1, 5),
        "perils.windstorm.frequency.mean": st.floats(0, 4),
        "perils.windstorm.damage.minimum": st.floats(0.01, 0.9),
        "entry.cooldown_years": st.integers(0, 3),
    }
)
WORLDS = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 2**40),
        "years": st.integers(1, 3),
        "placement.lead_share": st.floats(0.05, 1),
        "placement.follow_share": st.floats(0.05, 1),
        "placement.rounds": st.integers(1, 4),
        "placement.minimum_order": st.floats(0.01, 1),
        "towers.deductible": st.floats(0, 0.019),
        "exposure.enforce_tail": st.booleans(),
        "insurers.composite.capital": st.integers(10**6, 10**8),
        "reinsurance.capital": st.integers(10**5, 10**8),
        "reinsurance.panel": st.integers(1, 4),
        "reinsurance.retrocession.type": st.sampled_from(["xl", "proportional"]),
        "perils.hurricane.frequency.mean": st.floats(0, 3),
        "perils.hurricane.damage.minimum": st.floats(0.005, 0.5),
    }
)


@settings(max_examples=10)
@given(MARKETS, st.integers(1, 2))
def test_any_market_replays_passes_the_audit_and_equals_its_unchanged_fork(market_settings, year):
    run = eventsim.run("market-mixed", set=market_settings)
    assert_sound(run.name)
    assert eventsim.fork(run.name, at_year=year).digest == run.digest


@settings(max_examples=10)
@given(WORLDS)
def test_any_world_passes_the_audit_and_equals_its_unchanged_fork(world):
    Path("runs.duckdb").unlink(missing_ok=True)
    run = eventsim.run(PLAIN_COUPLED, set=SMALL_COUPLED | world)
    assert eventsim.audit(run.name).filter(status="failed").to_dicts() == []
    assert eventsim.fork(run.name, at_year=2).digest == run.digest


@pytest.mark.parametrize("retrocession", ["xl", "proportional"])
def test_traded_reinsurance_replays_equals_its_unchanged_fork_and_its_paths_run_alone(retrocession):
    settings = SMALL_COUPLED | STORMY | {"reinsurance.retrocession.type": retrocession}
    run = eventsim.run("market-coupled", name="r", paths=2, set=settings, workers=1)
    assert_sound("r")
    assert eventsim.fork("r", at_year=3).digest == run.digest
    assert eventsim.run("market-coupled", name="apart", paths=2, set=settings, workers=2).digest == run.digest
    days = eventsim.sql("SELECT DISTINCT day % 360 FROM retrocession_premium_paid").to_series().to_list()
    assert days == [0 if retrocession == "xl" else 359]
