"""Reinsurance, retrocession, pricing on capital and buyers, against the stand-alone models."""

import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eventsim
from eventsim.insurance.capital import co_tvar
from tests.helpers import assert_sound, failed_checks, one
from tests.models.market.worlds import PLAIN_COUPLED, PLAIN_LLOYDS, SMALL_COUPLED, STORMY, compared

PROGRAMME = {
    "share": {"type": "quota_share", "share": 0.15},
    "risk": {
        "type": "per_risk_xl",
        "priority": 2,
        "attachment": 900_000,
        "limit": 1_500_000,
        "reinstatements": [1.0, 0.5],
    },
    "storm": {
        "type": "catastrophe_xl",
        "priority": 3,
        "attachment": 3_000_000,
        "limit": 8_000_000,
        "reinstatements": [1.0],
    },
    "year": {"type": "aggregate_xl", "priority": 4, "attachment": 20_000_000, "limit": 30_000_000},
}


def one_year(reinsurance, insurers=1, **perils):
    return {
        "model": "market",
        "years": 1,
        "insureds": {"all": {"count": 30, "sum_insured": 10_000_000, "size_cv": 0.5, "territory": "here"}},
        "perils": {
            "fire": {
                "kind": "attritional",
                "frequency": {"distribution": "poisson", "mean": perils.get("fires", 0)},
                "damage": {"distribution": "lognormal", "mean": 0.06, "cv": 1.5},
            },
            "storm": {
                "kind": "catastrophe",
                "territory": "here",
                "frequency": {"distribution": "poisson", "mean": perils.get("storms", 0)},
                "damage": {"distribution": "pareto", "minimum": 0.02, "shape": 2},
            },
        },
        "insurers": {
            "one": {
                "count": insurers,
                "capital": 10**9,
                "attritional_elf": 0.05,
                "cat_elf": 0.05,
                "ewma_credibility": 0,
                "target_loss_ratio": 0.7,
                "expense_ratio": 0.2,
                "programme": "outward",
            }
        },
        "calendar": {"weights": [1, 0, 0, 0]},
        "reinsurance": reinsurance,
    }


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_one_syndicate_recovers_what_the_treaty_model_does_on_the_same_claims(seed):
    reinsurance = {"reinsurers": 1, "capital": 10**12, "programmes": {"outward": PROGRAMME}}
    eventsim.run(one_year(reinsurance, fires=1.5, storms=3), name="market", seed=seed)
    claims = eventsim.sql(
        "SELECT DATE '2001-01-01' + claim.day AS date, coalesce(loss.cause, loss.seq) AS event, amount FROM claim_notified AS claim "
        "JOIN insured_loss AS loss ON loss.seq = claim.cause ORDER BY claim.seq"
    )
    claims.write_csv("claims.csv")
    treaty = {
        "model": "treaty",
        "classes": {"property": {"claims": {"file": "claims.csv", "date": "date", "event": "event"}}},
        "programmes": {"outward": PROGRAMME},
    }
    eventsim.run(treaty, name="treaty")
    alone = dict(eventsim.sql("SELECT treaty, sum(recovery) FROM treaty_year_closed GROUP BY 1").rows())
    joined = dict(eventsim.sql("SELECT treaty, sum(recovery) FROM occurrence_ceded GROUP BY 1").rows())
    assert len(joined) >= 3
    assert joined == {name: amount for name, amount in alone.items() if name in joined or amount}
    assert one("SELECT sum(paid) FROM recovery_paid") == sum(alone.values())


@pytest.mark.parametrize(
    ("retrocession", "damage"),
    [
        ({"type": "xl", "attachment": 0.2, "limit": 2.0}, 0.1),
        ({"type": "xl", "attachment": 0.2, "limit": 2.0, "partners": 1}, 0.31),
        ({"type": "proportional", "share": 0.6}, 0.31),
    ],
)
@pytest.mark.slow
def test_a_catastrophe_settles_as_the_network_model_does(retrocession, damage):
    cover = {"storm": {"type": "catastrophe_xl", "attachment": 5_000_000, "limit": 40_000_000}}
    reinsurance = {
        "reinsurers": 4,
        "capital": 20_000_000,
        "panel": 1,
        "leverage": 9,
        "retrocession": retrocession,
        "programmes": {"outward": cover},
    }
    eventsim.run(one_year(reinsurance, insurers=3), name="calm")
    eventsim.fork(
        "calm",
        at_year=1,
        name="market",
        inject=[{"type": "LossEvent", "peril": "storm", "damage_fraction": damage, "year": 1, "day": 99}],
    )
    tables = {
        "firms": "SELECT 'R' || reinsurer_id AS firm, capital AS equity, 0 AS shock FROM reinsurer_founded WHERE run = 'market' "
        "UNION ALL SELECT 'I' || insurer_id, 1e9::DECIMAL(18, 2), sum(amount) FROM claim_notified WHERE run = 'market' GROUP BY 1",
        "contracts": "SELECT 'R' || cedent_id AS cedent, 'R' || reinsurer_id AS reinsurer, share, attachment, layer_limit AS \"limit\" FROM retrocession_placed WHERE run = 'market' "
        "UNION ALL SELECT 'I' || insurer_id, 'R' || reinsurer_id, part / 1e4, 5000000, 40000000 FROM treaty_placed WHERE run = 'market'",
    }
    for name, query in tables.items():
        eventsim.sql(query).write_csv(f"{name}.csv")
    eventsim.run({"model": "network"} | {name: {"file": f"{name}.csv"} for name in tables}, name="network")
    alone = eventsim.show("network", "network_contracts").filter(pl.col("liability") > 0)
    joined = eventsim.sql(
        "SELECT 'I' || insurer_id, 'R' || reinsurer_id, owed, paid FROM recovery_paid "
        "UNION ALL SELECT 'R' || cedent_id, 'R' || reinsurer_id, owed, paid FROM retrocession_paid"
    )
    assert len(joined) > 4 and sorted(joined.rows()) == sorted(
        alone.select("cedent", "reinsurer", "liability", "paid").rows()
    )
    defaults = eventsim.show("network", "network_firms")["defaulted"].sum()
    assert one("SELECT count(*) FROM reinsurer_defaulted") == defaults and (defaults > 0) == (damage > 0.3)
    assert failed_checks("market") == []


@pytest.mark.slow
def test_the_stormy_world_has_every_kind_of_failure_and_accounts_for_every_cent(coupled):
    for table in (
        "reinsurer_defaulted",
        "retrocession_paid",
        "central_fund_paid WHERE unpaid > 0",
        "recovery_paid WHERE paid < owed",
    ):
        assert one(f"SELECT count(*) FROM {table}") > 0, table
    assert_sound("c")
    books = eventsim.show("c", "gross_and_net").select(pl.exclude("run").sum()).row(0, named=True)
    assert books["gross_claims"] - books["net_claims"] == one("SELECT sum(paid) FROM recovery_paid")
    assert books["gross_earned"] - books["net_earned"] == one("SELECT sum(amount) FROM reinsurance_premium_paid")


@pytest.mark.slow
def test_a_summary_of_it_gives_the_same_figures(coupled):
    eventsim.run(PLAIN_COUPLED, name="s", paths=3, set=SMALL_COUPLED | STORMY | {"record": "summary"})
    for view in ("year_stats", "capital", "capital_flows", "gross_and_net", "exposure", "central_fund"):
        full, summary = (eventsim.show(run, view).drop("run") for run in "cs")
        assert full.equals(summary), view


def test_reinsurance_prices_harden_after_losses(coupled):
    years = (
        eventsim.show("c", "reinsurers")
        .sort("year")
        .with_columns(pl.col("claims").shift().over("path", "reinsurer").alias("last"))
    )
    second = years.filter(pl.col("price_factor").is_not_null(), pl.col("last").is_not_null(), year=2)
    assert second["price_factor"].to_list() == pytest.approx([1 + max(float(paid), 0) / 6e6 for paid in second["last"]])
    assert years["price_factor"].max() > 1.2


def test_limits_apply_net_so_reinsurance_lets_an_insurer_write_more(coupled):
    exposure = eventsim.show("c", "exposure")
    assert not exposure.filter(pl.col("pml") > pl.col("pml_limit"), pl.col("net_pml") <= pl.col("pml_limit")).is_empty()


def test_prices_on_capital_meet_their_target_and_poor_terms_are_declined():
    eventsim.run(PLAIN_COUPLED, name="c", set=SMALL_COUPLED | {"insurers.composite.minimum_return_on_capital": 0.09})
    returns = eventsim.show("c", "returns_by_line").filter(pl.col("insurer") <= 4, pl.col("allocated_capital") > 10_000)
    assert returns["target_return"].to_list() == pytest.approx([0.10] * len(returns), abs=1e-4)
    assert returns["planned_return"].min() > 0.0899 and returns["achieved_return"].std() > 0
    assert one("SELECT count(*) FROM line_declined WHERE reason = 'return_on_capital'") > 0


def test_allocation_is_each_parts_mean_in_the_worst_cases():
    losses = np.array([[1.0, 10, 4, 0], [1, 0, 8, 30]])
    assert co_tvar(losses, np.array([0.9, 0.06, 0.03, 0.01]), 0.05).tolist() == pytest.approx(
        [(10 + 12) / 5, (24 + 30) / 5]
    )


def test_buyers_keep_more_when_prices_are_high():
    for name, margin in (("on", 0.3), ("off", -0.3)):
        prices = {f"insurers.{kind}.profit_loading": margin for kind in ("composite", "aggressive", "excess")}
        scenario = tomllib.loads(PLAIN_LLOYDS.read_text())
        scenario["buyers"] = tomllib.loads(PLAIN_COUPLED.read_text())["buyers"] | {
            "retentions": [0.0, 0.02, 0.05, 0.1, 0.2, 0.4]
        }
        small = {key: value for key, value in SMALL_COUPLED.items() if not key.startswith("reinsurance")}
        eventsim.run(scenario, name=name, set=small | prices | {"years": 1})
    changes = eventsim.sql(
        "SELECT hard.retention - soft.retention AS more FROM retention_chosen AS hard JOIN retention_chosen AS soft USING (submission_id) "
        "WHERE hard.run = 'on' AND soft.run = 'off' AND hard.day < 360"
    )["more"]
    assert changes.min() >= 0 and (changes > 0).sum() > 10


@pytest.mark.slow
def test_buyers_who_adapt_grow_faster_than_those_who_insure_from_the_ground():
    settings = SMALL_COUPLED | {"record": "summary"}
    eventsim.run(PLAIN_COUPLED, name="on", paths=12, set=settings)
    eventsim.run(PLAIN_COUPLED, name="off", paths=12, set=settings | {"buyers.retentions": [0.0]})
    assert compared("buyer_growth_compared")["buyer_growth"]["difference_low"] > 0


@pytest.mark.parametrize(
    ("agent", "field", "day", "from_the_log"),
    [
        ("insurer:1", "capital", 359, "SELECT closing FROM capital WHERE insurer = 1 AND year = 1"),
        ("insured:1", "experience", 719, "SELECT experience FROM experience WHERE insured = 1 AND year = 2"),
        ("buyer:1", "equity", 359, "SELECT equity FROM buyer_year_closed WHERE insured_id = 1 AND day = 359"),
        ("broker:1", "scores.energy.7", 719, "SELECT score FROM relationships WHERE (broker, insurer, line, year) = (1, 7, 'energy', 2)"),
        ("reinsurer:7", "capital", 1079, "SELECT closing FROM reinsurers WHERE reinsurer = 7 AND year = 3"),
        ("experience:1", "experience", 719, "SELECT experience FROM experience WHERE insured = 1 AND year = 2"),
        ("portfolio:1", "policies", 100, "SELECT count(*) FROM policy_bound WHERE insurer_id = 1 AND day <= 100"),
        ("exchange", "failed", 719, "SELECT string_agg(reinsurer_id, ', ' ORDER BY seq) FROM reinsurer_defaulted WHERE day <= 719"),
        ("fund", "capital", 359, "SELECT closing FROM central_fund WHERE year = 1"),
        ("statistician", "lines.energy.premium", 100, "SELECT sum(premium) FROM policy_bound WHERE line = 'energy' AND day <= 100"),
    ],
    ids=lambda each: each if isinstance(each, str) and " " not in each else "",
)  # fmt: skip
@pytest.mark.slow
def test_every_agents_state_is_what_the_log_says(coupled, agent, field, day, from_the_log):
    expected = one(f"{from_the_log} AND path = 0")
    assert expected and eventsim.state("c", agent, path=0, day=day)[field].item() == expected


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


@pytest.mark.slow
@pytest.mark.long
@settings(max_examples=10)
@given(WORLDS)
def test_any_world_passes_the_audit_and_equals_its_unchanged_fork(world):
    Path("runs.duckdb").unlink(missing_ok=True)
    run = eventsim.run(PLAIN_COUPLED, set=SMALL_COUPLED | world)
    assert eventsim.audit(run.name).filter(status="failed").to_dicts() == []
    assert eventsim.fork(run.name, at_year=2).digest == run.digest


def test_an_insurer_in_run_off_keeps_its_cover_and_pays_for_what_is_left_of_its_policies():
    eventsim.run(
        PLAIN_COUPLED,
        name="c",
        set=SMALL_COUPLED | {"years": 2, "exit.poor_years": 1, "exit.poor_return": 5, "entry.avt_threshold": 9},
    )
    years = eventsim.show("c", "gross_and_net").filter(insurer=5)
    ceded = (years["gross_earned"] - years["net_earned"]).to_list()
    assert years["gross_written"][1] == 0 and ceded[1] > 0 == ceded[2]
    quota_share = one(
        "SELECT sum(amount) FROM reinsurance_premium_paid WHERE insurer_id = 5 AND treaty = 'quota_share'"
    )
    assert float(quota_share) == pytest.approx(0.2 * 0.65 * float(years["gross_written"][0]), abs=0.05)
