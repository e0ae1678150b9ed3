"""How often the intervals of relief, of allocated capital and of a search's saving hold the truth."""

import numpy as np
import pytest

import eventsim
from tests.models.treaty.books import by, column, per_risk, run, scenario
from tests.models.treaty.test_principles import BOOK
from tests.models.treaty.test_search import searching, written_out
from tests.validation.records import files
from tests.validation.witnesses import digest

CODE = files(
    "eventsim/insurance/book/exact/*.py",
    "eventsim/insurance/contracts/pricing.py",
    "eventsim/insurance/contracts/own_years.py",
)


def witnesses():
    book = scenario(BOOK, {"p": {"t": per_risk(300_000, 100_000)}})
    return {"the book's first years": digest(book, {}, 2000), "the search's first years": digest(searching(), {}, 2000)}


@pytest.mark.parametrize("measure", ["var", "tvar"])
def test_the_intervals_of_relief_and_of_allocated_capital_cover(measure):
    """Relief is known exactly. An allocation is taken from a run that is a hundred times as long."""
    programmes = {"p": {"t": per_risk(300_000, 100_000)}}
    settings = {"capital": {"measure": measure, "level": 0.99}, "record": "summary"}
    long = run(BOOK, programmes, paths=500_000, seed=1000, exact=True, **settings)
    relief = column(long, "exact_summary", "relief", programme="p")[0]
    capital = column(long, "class_capital", "capital", programme="gross")[0]
    for seed in range(60):
        eventsim.run(scenario(BOOK, programmes, paths=5000, seed=seed, **settings), log="many.duckdb")
    for view, figure, truth, where in (
        ("treaty_summary", "relief", relief, "programme = 'p'"),
        ("underwriting_result", "relief", relief, "programme = 'p'"),
        ("class_capital", "capital", capital, "programme = 'gross' AND class = 'fire'"),
    ):
        covered, width = eventsim.sql(
            f"SELECT count_if({truth} BETWEEN {figure}_low AND {figure}_high), avg({figure}_high - {figure}_low) / stddev({figure}) FROM {view} WHERE {where}",
            log="many.duckdb",
        ).row(0)
        print(f"{view}.{figure}: {covered} of 60 intervals contain the truth.")
        # A true 95% gives fewer than 51 of 60 once in a thousand, and is 3.92 deviations wide.
        assert covered >= 51 and width < 1.5 * 3.92, view


def test_the_saving_does_not_flatter_and_the_true_best_is_seldom_told_apart():
    vary = {"t.attachment": [100_000, 150_000, 200_000, 300_000], "t.limit": [400_000, 600_000, 900_000, 1_400_000]}
    document = searching(vary=vary)
    exact = eventsim.run(written_out(document), paths=1, set={"exact": True})
    costs = {
        name: premium - mean
        for name, mean, premium in exact.view("exact_layers")["programme", "expected_recovery", "premium"].rows()
    }
    truth = {
        name: costs.get(name, 0) + 0.15 * capital
        for name, capital in exact.view("exact_summary")["programme", "capital"].rows()
    }
    errors, held, kept = [], 0, 0
    for seed in range(40):
        found = by("programme", eventsim.run(document, seed=seed, log=f"{seed}.duckdb"), "programme_search")
        best, ideal = next(iter(found.values())), found[min(truth, key=truth.get)]
        saved = truth["gross"] - truth[best["programme"]]
        errors.append([best["saving"] - saved, found["gross"]["behind_best"] - saved, saved])
        held += best["saving_low"] <= saved <= best["saving_high"]
        kept += ideal is best or ideal["tied_with_best"]
    print(np.mean(errors, 0), np.std(errors, 0) / 40**0.5, held, kept)
    assert np.mean(errors, 0)[0] < 2 * np.std(errors, 0)[0] / 40**0.5 and held >= 34 and kept >= 34
