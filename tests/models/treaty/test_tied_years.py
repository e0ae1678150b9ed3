"""Copulas between sources and between whole classes, and the view that checks them."""

import math

import polars as pl
import pytest

import eventsim
from tests.models.treaty.books import drawn, run, scenario
from tests.models.treaty.test_named_losses import GAMMA, LARGE

CLASSES = {name: {"losses": {"small": {"aggregate": GAMMA}, "large": LARGE}} for name in "ab"}
GROUP = 4096


def tie(*between, correlation=0.6):
    return {"tie": {"copula": "gaussian", "correlation": correlation, "between": list(between)}}


def yearly(name, sources):
    return eventsim.sql(
        f"""SELECT path, coalesce(sum(amount) FILTER (class_name = 'a'), 0)::DOUBLE AS a,
            coalesce(sum(amount) FILTER (class_name = 'b'), 0)::DOUBLE AS b
        FROM year_end LEFT JOIN (FROM claim_occurred WHERE source IN {sources}) USING (run, path)
        WHERE run = '{name}' GROUP BY path ORDER BY path"""
    )


@pytest.mark.parametrize(("member", "sources"), [("small", ["small"]), ("total", ["small", "large"])])
def test_a_tie_is_achieved_and_the_view_says_so(member, sources):
    name = run(CLASSES, dependence=tie(f"a.{member}", f"b.{member}"), paths=GROUP)
    measured = yearly(name, sources).select(pl.corr("a", "b", method="spearman")).item()
    row = eventsim.show(name, "rank_correlations").row(0, named=True)
    assert row["asked"] == pytest.approx(6 / math.pi * math.asin(0.3))
    assert row["achieved"] == pytest.approx(measured, abs=1e-6)
    assert abs(measured - row["asked"]) < 2 * (row["achieved_high"] - row["achieved"]) < 0.06


@pytest.mark.slow
@pytest.mark.parametrize("member", ["large", "total"])
def test_tying_years_moves_them_and_changes_none(member):
    run(CLASSES, paths=GROUP, name="free")
    run(CLASSES, dependence=tie(f"a.{member}", f"b.{member}"), paths=GROUP, name="tied")
    sources = ["large"] if member == "large" else ["small", "large"]
    free, tied = (yearly(name, sources) for name in ("free", "tied"))
    assert not free.equals(tied)
    assert all(free[each].sort().equals(tied[each].sort()) for each in "ab")


@pytest.mark.slow
def test_a_tied_path_is_the_same_in_any_run():
    ties = tie("a.total", "b.total") | {"inside": tie("a.small", "a.large")["tie"]}
    run(CLASSES, dependence=ties, paths=9, name="few")
    eventsim.run(scenario(CLASSES, dependence=ties, paths=GROUP + 500, record="summary"), name="many", workers=2)
    eventsim.expand("many", path=7, name="one")
    sources = ["small", "large"]
    assert yearly("one", sources).equals(yearly("few", sources).filter(path=7))
    rows = eventsim.show("many", "rank_correlations")
    assert len(rows) == 2 and ((rows["achieved"] - rows["asked"]).abs() < 0.05).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    "copula", [{"copula": "gumbel", "theta": 2}, {"copula": "t", "correlation": 0.7, "degrees_of_freedom": 2}]
)
def test_what_other_copulas_ask_for_is_what_they_give(copula):
    dependence = {"tie": copula | {"between": ["a.small", "b.small"]}}
    name = run(
        {name: {"losses": {"small": {"aggregate": GAMMA}}} for name in "ab"},
        dependence=dependence,
        paths=100_000,
        record="summary",
    )
    row = eventsim.show(name, "rank_correlations").row(0, named=True)
    assert abs(row["achieved"] - row["asked"]) < 2 * (row["achieved_high"] - row["achieved"]) < 0.01


def test_counts_that_tie_achieve_less_than_was_asked():
    rare = drawn(0.2, GAMMA)
    name = run({"a": rare, "b": rare}, dependence=tie("a.frequency", "b.frequency"), paths=3000)
    row = eventsim.show(name, "rank_correlations").row(0, named=True)
    assert 0.2 < row["achieved"] < row["achieved_high"] < row["asked"]


def test_a_tie_that_another_would_undo_is_refused():
    ties = tie("a.total", "b.total") | {"across": tie("a.small", "b.small")["tie"]}
    with pytest.raises(eventsim.EventsimError, match="would undo that"):
        eventsim.check(scenario(CLASSES, dependence=ties))
