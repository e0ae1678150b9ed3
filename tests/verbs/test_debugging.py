from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

import eventsim
from eventsim.stored import workspace
from tests.helpers import SMALL_MARKET, assert_sound, one, process, tamper

STORM = {"type": "LossEvent", "year": 6, "day": 200, "peril": "windstorm", "damage_fraction": 0.4}
TIGHTER = {"insurers.aggressive.pml_damage_fraction": 0.25}


def events(run, where="true"):
    return eventsim.sql(f"SELECT * EXCLUDE (run) FROM events WHERE run = '{run}' AND {where} ORDER BY path, seq")


@pytest.mark.slow
def test_why_reaches_a_storm_from_every_insolvency(market):
    failures = eventsim.sql(query="insolvencies")
    assert failures["reason"].n_unique() == 2
    for failure in failures.iter_rows(named=True):
        why = eventsim.why("m", failure["seq"], path=failure["path"])
        assert why.agent == f"insurer:{failure['insurer']}"
        assert why.causes["cause"].to_list() == [*why.causes["seq"][1:], None]
        top = why.influences.row(0, named=True)
        assert top["type"] == "LossEvent" and top["effect"] < 0


def test_effects_are_the_descendants_that_sql_finds(market):
    storm = one("SELECT max(seq) FROM loss_event WHERE path = 0")
    descendants = eventsim.sql(
        f"WITH RECURSIVE tree AS (SELECT {storm} AS seq, 0 AS depth UNION ALL SELECT events.seq, depth + 1 "
        "FROM events JOIN tree ON cause = tree.seq AND path = 0) FROM tree WHERE depth > 0 ORDER BY seq"
    )
    assert eventsim.why("m", storm, effects=True).effects.sort("seq")["seq", "depth"].rows() == descendants.rows()
    cut = eventsim.why("m", storm, effects=True, limit=5)
    assert (len(cut.effects), cut.effects_left_out) == (5, len(descendants) - 5)


def test_state_agrees_with_the_capital_projection(market):
    for row in eventsim.show("m", "capital", path=1).gather_every(9).iter_rows(named=True):
        folded = eventsim.state("m", f"insurer:{row['insurer']}", path=1, day=row["year"] * 360 - 1)
        assert folded["capital"].item() == row["closing"]


def test_trace_shows_one_entity_even_on_events_for_all(market):
    steps = eventsim.trace("m", "insurer:2")
    decided = steps.filter(step="decision")
    assert decided["details"].str.contains(r"insurer_id=2\b").all()
    assert decided.filter(type="InsurerYearClosed")["year"].to_list() == list(range(1, 11))
    assert len(decided.filter(type="ClaimSettled")) == one(
        "SELECT count(*) FROM claim_settled WHERE path = 0 AND insurer_id = 2"
    )
    assert steps.filter(step="state")["details"].str.contains("^capital: 150,000,000 -> ").sum() == 1


@pytest.mark.slow
def test_break_at_opens_pdb(market):
    seq, amount = eventsim.sql("SELECT seq, amount FROM claim_settled WHERE path = 0 ORDER BY seq DESC LIMIT 1").row(0)
    done = process("replay", "m", "--break-at", seq, input="p event\nquit\ny\n")
    assert "ClaimNotified(" in done.stdout and f"amount={amount * 100:.0f})" in done.stdout
    assert "Traceback" not in done.stderr


def test_a_fork_shares_the_past_and_the_chance(market):
    eventsim.fork("m", at_year=4, name="f", set=TIGHTER)
    assert events("f", "day < 1080").equals(events("m", "day < 1080"))
    assert events("f", "day >= 1080")["type"][0] == "ParameterChanged"
    chance = "type IN ('LossEvent', 'InsuredLoss')"
    assert events("f", chance).drop("seq", "cause").equals(events("m", chance).drop("seq", "cause"))
    views = eventsim.sql(
        "SELECT DISTINCT day > 1080, pml_damage_fraction FROM exposure_reported WHERE run = 'f' AND insurer_id = 3"
    )
    assert sorted(views.rows()) == [(False, 0.06), (True, 0.25)]


@pytest.mark.slow
def test_forks_of_forks_keep_their_parents_changes_and_outlive_them(market):
    first = eventsim.fork("m", at_year=5, name="f", set=TIGHTER, inject=[STORM])
    for year in (2, 6, 9):
        assert eventsim.fork("f", at_year=year).digest == first.digest
    assert eventsim.fork("f", at_year=7, set=TIGHTER).digest == first.digest
    eventsim.fork(
        "f", at_year=3, name="g", set={"placement.routing": "round_robin", "perils.windstorm.frequency.mean": 2}
    )
    eventsim.remove("m")
    eventsim.remove("f")
    assert one("SELECT count(*) FROM loss_event WHERE run = 'g' AND day = 2000 AND damage_fraction = 0.4") == 2
    assert eventsim.runs().filter(name="g")["parent"].item() == "f"
    assert_sound("g")


@pytest.mark.parametrize(
    "setting", ["seed=1", "years=30", "insurers.established.count=9", "insureds.property.sum_insured=5"]
)
def test_a_fixed_parameter_is_refused_by_name(market, cli, setting):
    cli.refuses(
        "fork", "m", "--at-year", 3, "--set", setting, saying=f"{setting.partition('=')[0]} cannot change midway"
    )


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"year": 2}, "year must be from 5"),
        ({"day": 360}, "day must be"),
        ({"peril": "windstrom"}, "'windstorm'"),
        ({"damage_fraction": 40}, "at most 1"),
        ({"type": "PolicyBound"}, "type cannot be"),
        ({"path": 2}, "path must be below 2"),
        ({"damage": 1}, "not a known key"),
    ],
)
def test_a_bad_injection_is_refused(market, cli, fault, words):
    Path("storm.toml").write_text("[[events]]\n" + "\n".join(f"{k} = {v!r}" for k, v in (STORM | fault).items()))
    cli.refuses("fork", "m", "--at-year", 5, "--inject", "storm.toml", saying=["storm.toml", words])


def test_one_inserted_event_is_one_difference(market, cli):
    scratch = {
        "type": "InsuredLoss",
        "year": 1,
        "day": 0,
        "path": 0,
        "asset_id": 9,
        "peril": "attritional",
        "ground_up_loss": 0,
    }
    eventsim.fork("m", at_year=1, name="f", inject=[scratch])
    rows = cli("diff", "m", "f", "--format", "json", code=1).json
    counts = [
        (row["type"], row["added"], row["removed"], row["changed"]) for row in rows if row["section"] == "event_counts"
    ]
    assert counts == [("InsuredLoss", 1, 0, 0)]


@pytest.mark.slow
def test_diff_explains_capital_exactly_with_paired_intervals_across_files(monkeypatch):
    monkeypatch.setattr(workspace.StoredRun.chunks, "__defaults__", (10_000,))
    eventsim.run("market-mixed", name="a", paths=6, set=SMALL_MARKET)
    eventsim.run("market-mixed", name="b", paths=7, set=SMALL_MARKET | TIGHTER, log="other.duckdb")
    found = eventsim.diff("a", "b", other_log="other.duckdb")
    assert found.parameters["key"].to_list() == ["paths", *TIGHTER]
    closing = [
        eventsim.show(run, log=log).filter(pl.col("path") < 6, year=10)["capital"]
        for run, log in (("a", None), ("b", "other.duckdb"))
    ]
    assert found.bridge["change"][:-1].sum() == found.bridge["change"][-1] == closing[1].sum() - closing[0].sum()
    interval = stats.ttest_rel(*(np.array(side, float) for side in reversed(closing))).confidence_interval()
    assert found.outcomes.filter(measure="capital")["change_low", "change_high"].row(0) == pytest.approx(
        tuple(interval)
    )


@pytest.mark.slow
def test_diff_and_replay_show_the_field_that_was_altered(market, cli):
    eventsim.fork("m", at_year=1, name="copy")
    assert "identical" in cli("diff", "m", "copy").out
    seq = one("SELECT max(seq) FROM policy_bound WHERE run = 'copy' AND path = 1")
    tamper(f"UPDATE policy_bound SET territory = 'mars' WHERE run = 'copy' AND path = 1 AND seq = {seq}")
    for difference in (eventsim.diff("m", "copy").first_difference, eventsim.replay("copy").difference):
        assert difference.filter("differs")["path", "seq", "field"].rows() == [(1, seq, "territory")]
    assert "mars" in cli("replay", "copy", code=1).out
    assert "mars" in cli("diff", "m", "copy", code=1).out


def test_only_redraw_notices_chance_that_the_seed_did_not_give(market):
    tamper("UPDATE runs SET scenario = replace(scenario, '\"seed\": 42', '\"seed\": 43')")
    assert eventsim.replay("m").matches and not eventsim.replay("m", redraw=True).matches
