"""A summary run gives the answer that the whole run gives, or says that it cannot."""

import shutil
from pathlib import Path

import pytest

import eventsim
from eventsim.modelling import YearEnd
from tests import piggy_bank
from tests.helpers import ROOT, assert_sound, tamper
from tests.promises import record

REGULATOR = ROOT / "tests/fixtures/release-0.2.0/regulator.py"
SETTINGS = record.REGULATED | {"record": "summary"}


@pytest.fixture(scope="module")
def regulated_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("regulated") / "runs.duckdb"
    eventsim.run("market-mixed", name="s", set=SETTINGS, plugins=[REGULATOR], log=log)
    return log


@pytest.fixture
def regulated(regulated_log):
    """The default log, holding the summary `s` of a plugin that does not say what it keeps."""
    shutil.copy(regulated_log, "runs.duckdb")


def keeping_breaches():
    Path("keeping.py").write_text(
        REGULATOR.read_text().replace("    changeable=", "    summary_events=[FloorBreached],\n    changeable=")
    )
    return {"plugins": ["keeping.py"]}


@pytest.mark.slow
def test_events_that_were_not_kept_are_never_an_empty_answer(cli, regulated):
    for arguments in (
        ("show", "s", "breaches"),
        ("show", "s", "breaches", "--plugin", REGULATOR),
        ("show", "s", "FloorBreached"),
        ("show", "s", "capital_ledger"),
        ("sql", "FROM breaches"),
        ("sql", "PIVOT main.floor_breached ON insurer_id"),
        ("sql", "PIVOT (SELECT year, insurer_id FROM year_stats AS y, floor_breached f) ON insurer_id"),
        ("sql", "WITH renewals AS (FROM renewals WHERE year > 1) FROM renewals"),
        ("sql", "FROM query_table('floor_breached')"),
        ("sql", "--query", "decline_reasons"),
        ("sql", "--query", "decline_reasons", "--param", "run=s"),
    ):
        cli.refuses(*arguments, saying=["A summary ('s') did not keep", "expand"])
    cli.refuses("explain", "s", "breaches.shortfall", "--plugin", REGULATOR, saying="did not keep")
    assert "did not keep the events behind floor_breached" in cli("sql", "SELECT count(*) FROM breaches").err
    assert "only a part of events" in cli("show", "s", "events").err
    for whole in (
        "WITH policy_bound AS (SELECT expenses FROM year_stats) FROM policy_bound",
        "PIVOT (SELECT path, expenses FROM year_stats) ON path USING sum(expenses)",
        "DESCRIBE breaches",
    ):
        assert cli("sql", whole).err == ""


@pytest.mark.slow
def test_an_answer_over_several_runs_names_those_that_it_leaves_out(cli, regulated):
    eventsim.expand("s", path=0, name="whole", plugins=[REGULATOR])
    for arguments in (("FROM breaches",), ("--query", "decline_reasons"), ("FROM breaches WHERE NOT run = 'whole'",)):
        assert "A summary ('s') did not keep" in cli("sql", *arguments).err
    assert cli("sql", "FROM breaches WHERE run = 'whole'").err == ""
    assert cli("sql", "--query", "decline_reasons", "--param", "run=whole").err == ""
    cli.refuses("sql", "FROM breaches WHERE run = $r", "--param", "r=s", saying="did not keep")
    tamper("CREATE VIEW mine AS SELECT run, sum(shortfall) AS total FROM breaches GROUP BY run")
    cli.refuses("show", "s", "mine", saying="floor_breached")
    for view in ("breaches", "capital_ledger", "FloorBreached"):
        regenerated, whole = (eventsim.show(run, view, path=0, plugins=[REGULATOR]) for run in ("s", "whole"))
        assert len(whole) and regenerated.drop("run").equals(whole.drop("run"))


@pytest.mark.slow
def test_a_plugin_says_what_its_summary_keeps(cli, regulated, caplog):
    options = keeping_breaches()
    eventsim.run("market-mixed", name="whole", set=record.REGULATED, **options)
    eventsim.run("market-mixed", name="kept", set=SETTINGS, **options)
    assert "summary" not in caplog.text
    breaches = eventsim.show("kept", "breaches").drop("run")
    assert len(breaches) and breaches.equals(eventsim.show("whole", "breaches").drop("run"))
    assert cli("show", "kept", "breaches").err == ""
    # Each run goes on keeping what it kept, whichever plugin is at hand.
    for run, plugins in (("s", options), ("kept", {"plugins": [REGULATOR]})):
        assert eventsim.replay(run, **plugins).matches
        assert eventsim.fork(run, at_year=2, **plugins).digest == eventsim.runs().filter(name=run)["digest"].item()
    eventsim.check("market-mixed", set=SETTINGS, plugins=[REGULATOR])
    assert "does not keep FloorBreached" in caplog.text


def test_a_plugins_check_of_events_that_were_not_kept_is_skipped():
    checks = {"no_bonus": "SELECT path, seq, 'Paid.' AS detail FROM bonus_paid"}
    model = piggy_bank.BY_EVENT.extend("counted", checks=checks, summary_events=[piggy_bank.BankCounted])
    for kept, status in (("all", "failed"), ("summary", "skipped")):
        run = eventsim.run({"model": "counted", "record": kept}, plugins=[model])
        found = dict(eventsim.audit(run.name, plugins=[model])["check", "status"].rows())
        assert (found["no_bonus"], found["solvent"]) == (status, "passed")


@pytest.mark.parametrize("base", [piggy_bank.BY_EVENT, piggy_bank.BY_BATCH], ids=["by event", "by batch"])
def test_a_summary_may_keep_events_from_the_middle_of_a_year(base):
    options = {"plugins": [base.extend("bonuses", summary_events=[YearEnd, piggy_bank.BonusPaid])]}
    for kept in ("all", "summary"):
        eventsim.run({"model": "bonuses", "record": kept, "paths": 5}, name=kept, **options)
    whole, summary = (eventsim.show(run, "BonusPaid").drop("run") for run in ("all", "summary"))
    assert len(whole) and whole.equals(summary)
    assert_sound("summary", **options)
    assert eventsim.expand("summary", path=3, **options).events > len(whole) / 5


def test_summary_events_must_be_event_classes():
    with pytest.raises(eventsim.EventsimError, match="must be event classes, and 'BonusPaid'"):
        piggy_bank.BY_EVENT.extend("named", summary_events=["BonusPaid"])


def test_diff_does_not_list_what_a_summary_left_out_as_removed(cli):
    for name in ("all", "summary"):
        eventsim.run("market-baseline", name=name, set={"years": 1, "record": name})
    printed = cli("diff", "all", "summary", code=1).out
    assert "only their inputs and figures" in printed and "closing_capital" in printed and "removed" not in printed
