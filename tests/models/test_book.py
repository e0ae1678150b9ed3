"""A plugin builds a model of several years on the book, with no risk measure of its own."""

import numpy as np
import pytest

import eventsim
from eventsim.errors import EventsimError
from eventsim.log.sql_macros import expanded
from tests.helpers import ROOT, failed_checks
from tests.models.treaty.books import drawn, listed, once, per_risk

PLUGIN = ROOT / "tests" / "slow_payer.py"
CLASSES = {
    "fire": drawn(2, {"distribution": "lognormal", "mean": 3000, "cv": 2}),
    "motor": {"losses": {"small": {"aggregate": {"distribution": "gamma", "mean": 9000, "cv": 0.4}}}},
}


def run(classes, treaty, **more):
    document = {"model": "slow_payer", "years": 3, "classes": classes, "programmes": {"p": {"xl": treaty}}}
    return eventsim.run(document | more, plugins=[PLUGIN])


def test_the_plugin_is_short():
    assert len(PLUGIN.read_text().splitlines()) < 100


def test_a_later_payment_waits_for_its_day_and_a_treaty_is_renewed():
    """One claim of 500 a year is paid exactly two years later. The layer has one limit a year."""
    run({"c": once([500], [1])}, per_risk(100, 100, reinstatements=[], premium=120), days_to_pay=720, paths=4)
    assert eventsim.sql("SELECT DISTINCT day, outstanding FROM books_closed ORDER BY day").rows() == [
        (359, 500),
        (719, 1000),
        (1079, 1000),
    ]
    results = "SELECT DISTINCT day, result FROM underwriting_year_closed WHERE programme = 'p' ORDER BY day"
    assert eventsim.sql(results).rows() == [(day, -400 - 120) for day in (359, 719, 1079)]
    assert eventsim.replay("slow_payer", plugins=[PLUGIN], redraw=True).matches
    assert failed_checks("slow_payer", plugins=[PLUGIN]) == []


def test_its_allocated_capital_is_what_numpy_gives():
    prices = {"priced_from": "pilot", "pilot_years": 1000}
    run(CLASSES, per_risk(20_000, 5000, reinstatements=[1.0]), paths=2000, record="summary", technical_premium=prices)
    years = eventsim.sql(
        "SELECT net::DOUBLE FROM class_year_closed WHERE programme = 'p' ORDER BY class_name, path, day"
    )
    by_year = years.to_numpy().reshape(2, 2000, 3)
    assert abs(np.corrcoef(by_year[1, :, 0], by_year[1, :, 1])[0, 1]) < 0.1  # each year has its own chance
    losses = by_year.sum(2)
    whole = losses.sum(0)
    capital = np.sort(whole)[1990 - 1] - whole.mean()
    in_the_tail = losses[:, np.argsort(whole)[-10:]].mean(1) - losses.mean(1)
    rows = eventsim.show("slow_payer", "three_year_capital").filter(programme="p").sort("class")
    assert rows["capital"].to_list() == pytest.approx(capital * in_the_tail / in_the_tail.sum())
    assert ((rows["capital_low"] < rows["capital"]) & (rows["capital"] < rows["capital_high"])).all()


@pytest.mark.slow
def test_a_fork_changes_the_treaty_from_its_year_and_keeps_what_was_owed():
    run({"c": once([500], [1])}, per_risk(100, 100), days_to_pay=720, paths=2)
    eventsim.fork("slow_payer", at_year=2, name="wider", set={"programmes.p.xl.limit": 300}, plugins=[PLUGIN])
    years = (
        "SELECT DISTINCT day, net, ceded_premium FROM underwriting_year_closed WHERE run = 'wider' AND programme = 'p'"
    )
    assert sorted(eventsim.sql(years).cast(float).rows()) == [
        (359, 400, 111.11),
        (719, 200, 333.33),
        (1079, 200, 333.33),
    ]
    assert eventsim.sql("SELECT count(*) FROM claim_paid WHERE run = 'wider'").item() == 2
    assert eventsim.replay("wider", plugins=[PLUGIN]).matches


def test_the_book_alone_is_no_model_and_takes_no_recorded_years():
    with pytest.raises(EventsimError, match="'book' is a base for plugins"):
        eventsim.check({"model": "book"})
    with pytest.raises(EventsimError, match="has recorded years"):
        run({"c": listed([1, 2])}, per_risk(1, 1))


@pytest.mark.parametrize(
    ("sql", "words"),
    [
        ("{{ risk_measure(t) }}", "Did you mean 'risk_measures'"),
        ("{{ risk_measures(t, levle := 0.9) }}", "takes no 'levle'. Did you mean 'level'"),
        ("{{ var_rank(years) }}", "needs 'level'"),
    ],
)
def test_a_wrong_macro_gets_a_message(sql, words):
    with pytest.raises(EventsimError, match=words):
        expanded(sql)


def test_braces_in_a_text_or_a_comment_are_no_macro():
    sql = "SELECT '{{ var_rank(1) }}' -- {{ nothing(2) }}"
    assert expanded(sql) == sql
