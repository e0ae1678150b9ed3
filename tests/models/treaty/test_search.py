"""A search, against the same candidates written out as programmes."""

import itertools
import json
import logging

import numpy as np
import pytest

import eventsim
from tests.helpers import assert_sound, failed_checks, tamper
from tests.models.treaty.books import by, catastrophe, drawn, per_risk, quota, scenario, stop_loss

FIRE = drawn(4, {"distribution": "lomax", "scale": 100_000, "shape": 2.5, "maximum": 5_000_000}, premium=400_000)
LAYER = per_risk(200_000, 100_000)
GRID = {"t.attachment": [50_000, 150_000, 400_000], "t.limit": [200_000, 1_000_000]}


def searching(treaties=None, vary=GRID, paths=2000, capital=None, **search):
    search = {"programme": "p", "vary": vary, "cost_of_capital": 0.15, **search}
    settings = {"paths": paths, "record": "summary", "capital": capital or {"level": 0.98}, "search": search}
    return scenario({"fire": FIRE}, {"p": treaties or {"t": LAYER}}, **settings)


def written_out(document):
    """Each candidate as a programme of its own."""
    vary, programmes = document["search"]["vary"], {}
    for number, values in enumerate(itertools.product(*vary.values()), 1):
        programme = programmes[f"p-{number}"] = json.loads(json.dumps(document["programmes"]["p"]))
        for (treaty, key), value in zip((each.split(".") for each in vary), values, strict=True):
            programme[treaty][key] = value
    capital = document["capital"] | {"cost_of_capital": 0.15}
    return document | {"programmes": programmes, "search": False, "capital": capital}


SWING = {"loading": 1.3, "minimum": 20_000, "maximum": 200_000}
SEARCHES = [
    searching({"t": LAYER | {"reinstatements": [1.0]}}),
    searching({"t": LAYER | {"swing": SWING}}, capital={"level": 0.95, "measure": "tvar"}),
    searching(
        {"t": LAYER | {"rate_on_line": 0.2}, "q": quota(0.3, priority=2, sliding_commission=[[0.5, 0.3], [0.9, 0.1]])},
        {"t.limit": [100_000, 500_000], "q.share": [0.2, 0.6]},
    ),
    searching(
        {"t": catastrophe(500_000, 300_000), "s": stop_loss(attachment=1, priority=2)},
        {"s.attachment": [400_000, 800_000, 90_000_000], "t.share": [0.5, 1]},
    ),
]


@pytest.mark.parametrize("document", [SEARCHES[0], *(pytest.param(s, marks=pytest.mark.slow) for s in SEARCHES[1:])])
def test_a_candidate_costs_what_it_would_as_a_programme(document):
    found = by("programme", eventsim.run(document), "programme_search")
    whole = by("programme", eventsim.run(written_out(document)), "underwriting_result")
    assert found.keys() == whole.keys() and found["gross"]["terms"] == "{}"
    assert json.loads(found["p-1"]["terms"]) == {key: values[0] for key, values in document["search"]["vary"].items()}
    for name, row in found.items():
        for figure in ("expected_cost", "capital", "total_cost", "capital_low", "capital_high"):
            assert row[figure] == pytest.approx(whole[name][figure], abs=0.05), (name, figure)
        points = [(round(each["expected_cost"], 2), round(each["capital"], 2)) for each in (row, *found.values())]
        assert row["on_frontier"] != any(x <= points[0][0] and y <= points[0][1] for x, y in set(points) - {points[0]})
    assert [row["rank"] for row in found.values()] == list(range(1, len(found) + 1))
    assert np.diff([row["total_cost"] for row in found.values()]).min() > -0.01


@pytest.mark.slow
def test_the_saving_is_measured_on_the_years_that_did_not_choose():
    document = searching({"t": LAYER | {"rate_on_line": 0.1}}, {"t.attachment": list(range(350_000, 450_000, 10_000))})
    years = (
        eventsim.run(written_out(document))
        .view("treaty_years")
        .pivot("programme", index="path", values="underwriting_result")
    )
    losses = -years.drop("path").to_numpy()

    def totals(half):
        own = losses[half::2]
        return own.mean(0) + 0.15 * (np.quantile(own, 0.98, axis=0, method="inverted_cdf") - own.mean(0))

    savings = [totals(1 - half)[0] - totals(1 - half)[totals(half).argmin()] for half in (0, 1)]
    best, *others = eventsim.run(document).view("programme_search").to_dicts()
    assert years.columns[1] == "gross" and best["saving"] == pytest.approx(np.mean(savings), abs=0.01)
    assert best["saving_low"] < best["saving"] < best["saving_high"]
    assert [row["tied_with_best"] for row in others] == [row["behind_best_low"] <= 0 for row in others]


@pytest.mark.slow
def test_constraints_the_answer_and_the_edge(cli, caplog):
    free = eventsim.run(searching(), name="free")
    rows = free.view("programme_search")
    best = rows.row(0, named=True)
    assert f"Buy {best['programme']}: 1m xs " in eventsim.report(free).answer
    assert "on the edge of what was tried: it has the" in caplog.text and "t.limit" in caplog.text
    for key, column in (("max_capital", "capital"), ("budget", "expected_cost"), ("max_premium", "premium")):
        bound = round(best[column] - 1)
        limited = eventsim.fork(free, at_year=1, set={f"search.{key}": bound}).view("programme_search")
        allowed = rows.filter(rows[column] <= bound)["programme"].to_list()
        assert limited.drop_nulls("rank")["programme"].to_list() == allowed
    assert "No candidate meets" in eventsim.report(eventsim.run(searching(max_capital=1))).answer
    assert "Buy nothing" in eventsim.run(searching(cost_of_capital=0))._repr_html_()
    eventsim.run(searching(paths=20))
    assert "too few years to measure capital" in caplog.text


@pytest.mark.slow
def test_a_search_replays_is_explained_and_its_audit_can_fail():
    run = eventsim.run(SEARCHES[2], paths=60, set={"record": "all"})
    assert_sound(run)
    paid = run.view("TreatyYearClosed").filter(programme="p-3").row(0, named=True)
    assert eventsim.why(run, paid["seq"], path=paid["path"]).agent == "programme:p-3"
    tamper("UPDATE treaty_year_closed SET recovery = recovery + 1 WHERE programme = 'p-3'")
    assert "recoveries_follow_terms" in failed_checks(run)


@pytest.mark.parametrize(
    ("search", "words"),
    [
        ({"programme": "q"}, "names no programme 'q'"),
        ({"vary": {}}, "is empty"),
        ({"vary": {"t.limit": 5}}, "a list of values"),
        ({"vary": {"t.limit": [5, 5]}}, "a value twice"),
        ({"vary": {"t.limt": [5]}}, "Did you mean 'limit'"),
        ({"vary": {"t.limit": [5, -5]}}, "t.limit -5: t.limit must be above 0"),
        ({"vary": {"u.limit": [5]}}, "u.type is missing"),
        ({"vary": {"t": [False]}}, "no treaty left"),
        ({"vary": {"t.limit": list(range(1, 41)), "t.attachment": list(range(40))}}, "1,600 candidates"),
    ],
)
def test_a_search_that_makes_no_sense_is_refused(search, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(searching(**search))


def test_layers_that_would_overlap_are_left_out_with_a_warning(caplog):
    tower = {"t": LAYER, "u": per_risk(500_000, 300_000)}
    eventsim.check(searching(tower, {"t": {"limit": [200_000, 400_000]}, "u": {"attachment": [300_000, 500_000]}}))
    assert "leaves out 1 of its 4 combinations, such as t.limit 400,000 and u.attachment 300,000" in caplog.text
    eventsim.check(searching(tower, {"t.limit": [200_000, 400_000]}))
    assert "leaves out 1 of its 2" in caplog.text


def test_a_price_that_does_not_follow_its_cover_is_warned_of(caplog):
    eventsim.check(searching({"t": LAYER | {"rate_on_line": 0.1}}, {"t.limit": [5000, 9000]}))
    assert "stays the same" not in caplog.text
    eventsim.check(searching({"t": LAYER | {"premium": 9000}}))
    assert "t.premium stays the same while t.attachment varies" in caplog.text


@pytest.mark.parametrize(("loss_ratio", "best", "warned"), [(0.7, 500_000, True), (2, 0, False)])
def test_a_buyer_is_warned_of_the_edge_too(loss_ratio, best, warned, caplog):
    logging.getLogger("eventsim.cautions").setLevel(logging.NOTSET)
    run = eventsim.run("buyer-deductibles", paths=400, set={"years": 10, "insurance.target_loss_ratio": loss_ratio})
    assert run.view("buyer_recommendation")["option"].item() == f"deductible_{best}"
    assert ("is on the edge" in caplog.text) == warned
