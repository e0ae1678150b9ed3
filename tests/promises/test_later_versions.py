"""A stored run under a later version: one with a correction, a field added to an event, or a changed view."""

from pathlib import Path

import pytest

import eventsim
from eventsim.models import corrections
from eventsim.models.corrections import Correction
from tests.helpers import ROOT, assert_sound, one, tamper

ENTRY = Correction(
    model="market",
    since="99.0",
    what="the entry of insurers into a very hard market",
    touches=lambda scenario: scenario.get("entry", {}).get("avt_threshold", 0) > 1.3,
)
SENTENCE = f"'late' was made by eventsim {eventsim.__version__}, before 99.0 corrected {ENTRY.what}."


@pytest.mark.slow
def test_a_correction_spares_the_runs_that_it_does_not_touch(market, cli, monkeypatch):
    eventsim.fork("m", at_year=9, name="late", set={"entry.avt_threshold": 1.35})
    monkeypatch.setattr(corrections, "CORRECTIONS", (ENTRY,))
    assert set(eventsim.audit("m")["status"]) == {"passed"} and cli("show", "m").err == ""
    assert eventsim.fork("m", at_year=3).digest == eventsim.runs()["digest"][0]

    assert set(eventsim.audit("late").filter(status="skipped")["detail"]) == {SENTENCE}
    cli.refuses("fork", "late", "--at-year", 2, saying=SENTENCE)
    assert SENTENCE in cli("show", "late").err
    assert eventsim.diff("m", "late").parameters["key"].str.contains(ENTRY.what).any()


@pytest.mark.parametrize(
    ("models", "made_by", "touched"),
    [
        (["market", "mine"], "98.10.1", True),
        (["market"], "99.0", False),
        (["market"], "100.0", False),
        (["treaty"], "1", False),
    ],
)
def test_a_correction_touches_only_earlier_runs_of_its_model(monkeypatch, models, made_by, touched):
    monkeypatch.setattr(corrections, "CORRECTIONS", (ENTRY,))
    assert corrections.touching(models, made_by, [{"entry": {"avt_threshold": 2}}]) == [ENTRY] * touched


def test_the_manual_lists_the_corrections_in_force():
    page = (ROOT / "docs/compatibility.md").read_text()
    assert ("No correction changes the events" in page) == (not corrections.CORRECTIONS)
    for each in corrections.CORRECTIONS:
        assert each.what in page and not corrections.is_earlier(eventsim.__version__, each.since)


def bank_with_more_fields():
    """A chance event and a decision each gain a field, before their others, and the bank's books depend on it."""
    text = (ROOT / "tests/piggy_bank.py").read_text()
    for old, new in (
        ("class CoinFell(Event):", "class CoinFell(Event):\n    count: int"),
        ("CoinFell, path=path,", "CoinFell, count=1, path=path,"),
        ('map(CoinFell, coins["day"].tolist(),', 'map(CoinFell, coins["day"].tolist(), [1] * 4,'),
        ("class BonusPaid(Event):", "class BonusPaid(Event):\n    count: int"),
        ("BonusPaid(coin.day,", "BonusPaid(coin.day, 1,"),
        ("BonusPaid, path=", "BonusPaid, count=1, path="),
        ("state.balance + event.amount", "state.balance + event.amount * event.count"),
        ('batch["amount"], len(paths)', 'batch["amount"] * batch["count"], len(paths)'),
    ):
        assert old in text
        text = text.replace(old, new)
    Path("later.py").write_text(text)
    return {"plugins": ["later.py"]}


@pytest.mark.parametrize("model", ["bank", "batch_bank"])
@pytest.mark.slow
def test_a_field_added_to_an_event_leaves_an_older_run_alive(model):
    earlier = {"plugins": [ROOT / "tests/piggy_bank.py"]}
    eventsim.run({"model": model, "paths": 2}, name="old", **earlier)
    state = eventsim.state("old", "bank", **earlier)
    later = bank_with_more_fields()
    assert_sound("old", **later)
    assert eventsim.state("old", "bank", **later).equals(state)
    assert eventsim.trace("old", "bank", **later).height == eventsim.trace("old", "bank", **earlier).height
    eventsim.fork("old", at_year=3, name="new", **later)
    assert eventsim.diff("old", "new").identical
    assert eventsim.sql("SELECT DISTINCT run, count FROM coin_fell ORDER BY run").rows() == [("new", 1), ("old", None)]
    assert eventsim.expand("old", path=1, **later).paths == 1

    tamper("UPDATE bonus_paid SET amount = amount + 1 WHERE run = 'old'")
    assert eventsim.replay("old", **later).difference.filter("differs")["field"].to_list() == ["amount"]
    assert "amount was" in eventsim.audit("old", **later).filter(status="failed")["detail"][0]


@pytest.mark.slow
def test_sql_on_an_older_log_sees_todays_views_tables_and_columns(market, cli):
    expected = eventsim.sql("FROM year_stats ORDER BY ALL")
    tamper("CREATE OR REPLACE VIEW year_stats AS SELECT run FROM runs; UPDATE runs SET eventsim_version = '0.0.1'")
    tamper("COMMENT ON COLUMN year_stats.run IS 'As every version comments its views.'")
    assert "may be another version's" in cli("audit", "m", code=1).err
    tamper("DROP TABLE fund_year_closed; ALTER TABLE policy_bound DROP COLUMN levy")
    assert eventsim.sql("FROM year_stats ORDER BY ALL").equals(expected)
    assert one("SELECT count(levy) FROM policy_bound") == one("SELECT count(*) FROM fund_year_closed") == 0
