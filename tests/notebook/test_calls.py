"""The Python API as a notebook uses it."""

import datetime
import pickle
import re

import attrs
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eventsim
from tests.helpers import assert_sound, one
from tests.models.treaty.books import drawn, per_risk, scenario

DATES = [datetime.date(2020, 3, 1), datetime.date(2021, 7, 9), datetime.date(2021, 12, 31)]
COLUMNS = {"date": DATES, "amount": [1000 / 3, 250.0, 90_000.1], "note": ["a", None, "c"]}
PANDAS = pd.DataFrame(COLUMNS).astype({"date": "datetime64[ns]"})
BOOK = scenario(
    {"c": drawn(2, {"distribution": "lognormal", "mean": 500, "cv": 1})}, {"p": {"t": per_risk(9, 1)}}, paths=9
)


def listing(rows, **more):
    return scenario({"c": {"claims": {"inline": rows, "date": "date", **more}}})


@pytest.mark.parametrize(
    "frame",
    [
        COLUMNS,
        {name: np.array(values) for name, values in COLUMNS.items()},
        {**COLUMNS, "date": list(PANDAS["date"])},
        pl.DataFrame(COLUMNS),
        pl.LazyFrame(COLUMNS),
        pa.table(COLUMNS),
        PANDAS,
        PANDAS.set_index("date").assign(note=["a", 1, pd.NA]),
        PANDAS.convert_dtypes().astype({"note": "category"}),
        PANDAS.assign(date=PANDAS["date"].dt.to_period("D")),
        PANDAS.assign(date=PANDAS["date"].dt.tz_localize("Asia/Tokyo")),
    ],
)
def test_any_frame_is_read_inline(frame):
    account = eventsim.check(listing(frame))
    assert float(account.filter(item="total")["total"].item()) == 90_583.43
    assert account.filter(item="span")["detail"].item() == "2020-03-01 to 2021-12-31"


@pytest.mark.slow
def test_a_frame_is_sealed_with_its_run_and_its_faults_are_named():
    run = eventsim.run(listing(PANDAS), workers=2)
    assert_sound(run)
    assert "90000" not in one("SELECT scenario FROM runs")
    assert eventsim.run(listing([]), set={"classes.c.claims.inline": COLUMNS}).digest == run.digest
    for rows, words in (
        (PANDAS.assign(amount=[1, np.inf, 2]), "row 2, column 'amount': 'inf' must be finite"),
        ({"date": DATES, "amount": [1]}, "1 to 3 values"),
    ):
        with pytest.raises(eventsim.EventsimError, match=words):
            eventsim.check(listing(rows))
    with pytest.raises(eventsim.EventsimError, match="reads no files"):
        eventsim.fork(eventsim.run(BOOK, set=SAMPLE), at_year=1, set=SAMPLE)


SAMPLE = {"classes.c.severity": {"distribution": "empirical", "sample": PANDAS}}


def test_numpys_numbers_and_computed_amounts_work_anywhere(cli):
    settings = {"programmes.p.t.limit": 1000 / 3, "programmes.p.t.reinstatements": np.array([0.1], np.float32)}
    run = eventsim.run(BOOK, paths=np.int64(5), seed=np.uint8(3), set=settings | {"exact": np.False_})
    claim = {"type": "ClaimOccurred", "year": np.int32(1), "day": 5, "class": np.str_("c"), "amount": 2000 / 3}
    fork = eventsim.fork(
        run, at_year=np.int64(1), set={"programmes.p.t.attachment": np.float64(10 / 3)}, inject=[claim]
    )
    assert fork.view("treaty_terms")["attachment", "limit"].row(0) == (3.33, 333.33)
    assert 666.67 in fork.view("ClaimOccurred", path=np.int64(2))["amount"] and eventsim.replay(fork).matches
    assert eventsim.sql("SELECT $n + 1", params={"n": np.int16(4)}).item() == 5
    with pytest.raises(eventsim.EventsimError, match="whole cents"):
        eventsim.check(BOOK, set={"programmes.p.t.limit": 0.001})
    cli.refuses("check", "treaty-structures", "--set", "programmes.per_risk_xl.layer.limit=1.255", saying="whole cents")


@pytest.mark.slow
def test_a_run_stands_for_its_name_and_its_log_and_shows_itself():
    run = eventsim.run(BOOK, name="<b>$a$", log="own.duckdb")
    other = eventsim.run(BOOK, seed=1)
    years = run.view("treaty_years")
    assert years["net"].dtype == pl.Float64 and years.to_pandas()["net"].dtype == float
    assert eventsim.show(run, "treaty_years")["net"].cast(float).equals(years["net"])
    assert eventsim.show(run, "treaty_years")["net"].dtype == pl.Decimal
    assert eventsim.sql("SELECT paths FROM runs WHERE run = $run", params={"run": run}).item() == 9
    assert pickle.loads(pickle.dumps(run)).view().height == 2 and len(attrs.asdict(run)) == 5
    shown = {
        "Run &#x27;&lt;b&gt;$a$&#x27;": run,
        "The runs differ": eventsim.diff(run, other),
        "passes the audit": eventsim.audit(run),
        "programme:p decided it": eventsim.why(run, years["seq"][-1], path=8),
        "match": eventsim.replay(run),
    }
    for words, each in shown.items():
        assert words in each._repr_html_() and "<b>" not in each._repr_html_()
    assert "the audit" not in eventsim.audit(run).head(1)._repr_html_()
    with pytest.raises(eventsim.EventsimError, match="in another log"):
        eventsim.report(run, other)


@pytest.mark.slow
def test_replace_keeps_the_old_run_unless_the_new_one_is_whole(cli):
    old = eventsim.run(BOOK, name="a", replace=True)
    huge = {"classes.c.severity": {"distribution": "pareto", "minimum": 1e9, "shape": 0.01}}
    with pytest.raises(eventsim.EventsimError, match="An amount passed"):
        eventsim.run(BOOK, name="a", set=huge, replace=True)
    assert old.view().height == 2
    with pytest.raises(eventsim.EventsimError, match="add replace=True"):
        eventsim.run(BOOK, name="a")
    new = eventsim.run(listing(COLUMNS), name="a", replace=True)
    assert eventsim.runs()["digest"].to_list() == [new.digest] and one("SELECT count(*) FROM recovery_made") == 0
    assert_sound(new)
    with pytest.raises(eventsim.EventsimError, match="has been replaced"):
        eventsim.diff(old, new)
    cli.refuses("fork", "a", "--at-year", 1, "--name", "a", "--replace", saying="cannot replace")
    for _ in range(2):
        cli("expand", "a", "--path", 0, "--replace", "--format", "json")
    assert eventsim.runs()["name"].to_list() == ["a", "a-path-0"]


@pytest.mark.slow
def test_a_sweep_is_replaced_whole_or_not_at_all():
    pareto, key = (
        {"classes.c.severity": {"distribution": "pareto", "minimum": 1e9, "shape": 3}},
        "classes.c.severity.shape",
    )
    eventsim.sweep(BOOK, name="s", set=pareto, vary={key: np.array([3, 4, 5])}, replace=True)
    before = eventsim.runs()
    with pytest.raises(eventsim.EventsimError, match="An amount passed"):
        eventsim.sweep(BOOK, name="s", set=pareto, vary={key: [6, 0.01]}, replace=True)
    with pytest.raises(eventsim.EventsimError, match="in a sweep"):
        eventsim.run(BOOK, name="s-1", replace=True)
    assert eventsim.runs().equals(before)
    points = eventsim.sweep(BOOK, name="s", set=pareto, vary={key: range(6, 8)}, replace=True)
    assert points["run", key].rows() == [("s-1", "6"), ("s-2", "7")] and len(eventsim.runs()) == 2
    assert_sound("s-2")


def test_a_bundled_scenario_can_be_changed_and_run():
    document = eventsim.scenarios("network-small")
    assert document["model"] == "network" and len(eventsim.check(document))
    with pytest.raises(eventsim.EventsimError, match="Did you mean 'treaty-search'"):
        eventsim.scenarios("treaty-serch")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: eventsim.show("a"), "Make one with eventsim.run(), or name another with `log`."),
        (lambda: eventsim.run({}), 'Add "model": "market".'),
        (lambda: eventsim.check(BOOK | {"exact": "yes"}), "must be True or False"),
        (lambda: eventsim.check(BOOK | {"capital": 5}), "must be a dict"),
        (lambda: eventsim.check(listing({"date": DATES, "loss": [1, 2, 3]})), '"columns": {"amount": "..."}.'),
        (lambda: eventsim.run(BOOK, workers=0), "`workers` must be"),
        (lambda: eventsim.scenarios("a --name b = true"), "'a --name b = true'"),
    ],
)
def test_errors_speak_python(call, words):
    with pytest.raises(eventsim.EventsimError, match=re.escape(words)):
        call()
