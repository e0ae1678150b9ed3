"""A run that adds paths until its capital is precise enough."""

import json

import pytest

import eventsim
from eventsim.log import staging
from eventsim.running.precision import Precision
from tests.helpers import assert_sound
from tests.models.treaty.books import by, drawn, listed, per_risk, run, scenario

BOOK = scenario(
    {"fire": drawn(1, {"distribution": "lognormal", "mean": 10_000, "cv": 1})},
    {"p": {"t": per_risk(30_000, 20_000)}},
    record="summary",
    sampling="sobol",
)


def stored_paths(name):
    paths, stored = eventsim.sql(f"SELECT paths, scenario FROM runs WHERE run = '{name}'").row(0)
    assert json.loads(stored)["paths"] == paths
    return paths


@pytest.mark.slow
def test_it_stops_once_every_capital_is_that_precise_and_is_then_like_any_run():
    precise = eventsim.run(BOOK, name="r", set={"precision": 0.03})
    assert 8192 < (paths := stored_paths("r")) < 1_000_000
    for row in by("programme", "r", "treaty_summary").values():
        assert 0.97 * row["capital"] <= row["capital_low"] < row["capital_high"] <= 1.03 * row["capital"]
    assert eventsim.run(BOOK, paths=paths).digest == precise.digest


@pytest.mark.slow
@pytest.mark.parametrize(("basis", "view"), [("claims", "treaty_summary"), ("result", "underwriting_result")])
def test_it_says_that_it_was_reached_and_replays(cli, basis, view):
    said = cli("run", "treaty-book", "--set", "precision=0.12", "--set", f"capital.basis={basis}")
    assert f"The precision of 12% was reached with {stored_paths('treaty-book'):,} paths" in " ".join(said.out.split())
    assert stored_paths("treaty-book") < 100_000 and "not reached" not in said.err
    row = by("programme", "treaty-book", view)["gross"]
    reach = max(row["capital_high"] / row["capital"] - 1, 1 - row["capital_low"] / row["capital"])
    assert by("programme", "treaty-book", "precision_reached")["gross"]["reached"] == pytest.approx(reach)
    assert_sound("treaty-book")
    assert "precision" not in cli("expand", "treaty-book", "--path", "3").err


@pytest.mark.slow
@pytest.mark.parametrize(("paths", "why"), [(100, "give no interval"), (20_001, "is known to within")])
def test_it_says_when_the_paths_ran_out_first(caplog, paths, why):
    eventsim.run(BOOK, name="r", paths=paths, set={"precision": 0.0001})
    assert stored_paths("r") == paths
    assert f"has used all its {paths:,} paths, and has not reached the precision of 0.01%" in caplog.text
    assert why in caplog.text


@pytest.mark.slow
def test_each_point_of_a_sweep_stops_by_itself_and_an_interrupted_one_goes_on(monkeypatch, caplog):
    vary = {"precision": [0.5, 0.02, 0.0001]}
    eventsim.sweep(BOOK, vary=vary, name="whole", paths=300_000)
    assert [stored_paths(f"whole-{point}") < 300_000 for point in (1, 2, 3)] == [True, True, False]
    assert "whole-3" in caplog.text and "whole-2" not in caplog.text
    reached = Precision._reached

    def interrupted(self, workspace, new, staged):
        if new.record.run == "cut-2" and staged.count > 1:
            raise KeyboardInterrupt
        return reached(self, workspace, new, staged)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(staging, "SECONDS_WORTH_KEEPING", 0)
        patch.setattr(Precision, "_reached", interrupted)
        eventsim.sweep(BOOK, vary=vary, name="cut", paths=300_000)
    eventsim.sweep(BOOK, vary=vary, name="cut", paths=300_000, resume=True)
    digests = dict(eventsim.sql("SELECT run, digest FROM runs").rows())
    assert all(digests[f"cut-{point}"] == digests[f"whole-{point}"] for point in (1, 2, 3))


def test_it_is_refused_where_a_file_fixes_the_years():
    with pytest.raises(eventsim.EventsimError, match="works by simulating more years"):
        run({"fire": listed([1, 2, 3])}, precision=0.1)


@pytest.mark.slow
def test_it_does_not_stop_before_it_has_met_a_rare_peril(caplog):
    steady = {"aggregate": {"distribution": "gamma", "mean": 1e7, "cv": 0.1}}
    rare = {"steady": steady, "quake": drawn(0.0005, {"distribution": "lognormal", "mean": 5e7, "cv": 0.5})}
    assert stored_paths(run(rare, precision=0.9, record="summary")) == 65_536 and "expects only" not in caplog.text
    run(rare, precision=0.9, paths=1000)
    assert "classes.quake expects only 0.5 losses in 1,000 years" in caplog.text and "to 40,000" in caplog.text


def test_a_var_that_many_years_tie_with_is_no_more_precise_than_the_mean():
    name = run(
        {"quake": drawn(0.002, {"distribution": "lognormal", "mean": 5e7, "cv": 0.5})}, precision=0.01, paths=5000
    )
    assert by("programme", name, "precision_reached")["gross"]["reached"] > 0.2
