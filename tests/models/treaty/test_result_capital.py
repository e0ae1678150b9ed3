"""Capital allocated on the underwriting result, and prices that are set before the year."""

import pytest

import eventsim
from tests.helpers import failed_checks, tamper
from tests.models.treaty.books import by, catastrophe, column, drawn, listed, once, per_risk, quota, run, scenario

# In the worst of four years a storm of 1,000 uses the whole layer, and reinstating it costs 100.
STORMY = {"wind": listed([0, 0, 0, 1000], premium=900), "fire": listed([50, 50, 50, 50], premium=100)}
LAYER = {"p": {"xl": catastrophe(800, 200, premium=100, reinstatements=[1.0])}}
ON_RESULT = {"basis": "result", "measure": "tvar", "level": 0.75}
DRAWN = {
    "a": drawn(2, {"distribution": "lognormal", "mean": 3000, "cv": 2}, premium=9000),
    "b": {"premium": 9000, "losses": {"small": {"loss_ratio": {"distribution": "gamma", "mean": 0.5, "cv": 0.2}}}},
}
SLIDE = [[0.4, 0.35], [0.8, 0.15]]
UNPRICED = {
    "p": {
        "xl": per_risk(10_000, 4000, reinstatements=[1.0, 0.5]),
        "quota": quota(0.3, priority=2, premium=5000, sliding_commission=SLIDE),
    }
}


@pytest.mark.slow
@pytest.mark.parametrize(("basis", "capital"), [("claims", 200 - 50), ("result", 300 - 75)])
def test_the_class_that_caused_a_reinstatement_bears_it(basis, capital):
    name = run(STORMY, LAYER, capital=ON_RESULT | {"basis": basis})
    rows = by("class", name, "class_capital", programme="p")
    assert {each: row["capital"] for each, row in rows.items()} == pytest.approx({"wind": capital, "fire": 0})
    assert failed_checks(name) == []
    parts = eventsim.explain(name, "class_capital.capital", where={"programme": "p", "class": "wind"}, by="item")
    assert dict(parts.contributions["item", "contribution"].rows()).get("reinstatement premium", 0) == pytest.approx(
        capital - 150
    )


@pytest.mark.slow
@pytest.mark.parametrize("allocation", ["co_tvar", "var_window", "stand_alone", "percentile_layer"])
def test_allocated_capital_adds_up_to_that_by_which_programmes_are_ranked(allocation):
    name = run(DRAWN, UNPRICED, capital={"basis": "result", "level": 0.98, "allocation": allocation}, paths=1000)
    ranked, of_claims = (
        column(name, view, "capital", programme="p")[0] for view in ("underwriting_result", "treaty_summary")
    )
    assert sum(column(name, "class_capital", "capital", programme="p")) == pytest.approx(ranked, abs=0.05)
    assert ranked > 1.02 * of_claims and failed_checks(name) == []


@pytest.mark.slow
def test_steps_follow_the_capital_of_the_result():
    run(STORMY, LAYER, capital=ON_RESULT, name="before")
    dearer = {"p": {"xl": LAYER["p"]["xl"] | {"reinstatements": [2.0]}}}
    run(STORMY, dearer, capital=ON_RESULT, name="after")
    found = eventsim.diff("before", "after", steps=True)
    assert found.figure.row(0)[:4] == ("underwriting_result.capital", "programme=p", 300 - 75, 400 - 100)


@pytest.mark.slow
def test_pricing_takes_the_capital_of_the_result():
    source = {"run": run(STORMY, LAYER, capital=ON_RESULT), "programme": "p"}
    eventsim.run({"model": "pricing", "target_return_on_capital": 0.1, "capital_from": source})
    assert by("class", "pricing", "class_pricing")["wind"]["capital"] == pytest.approx(300 - 75)


@pytest.mark.parametrize("method", ["pilot", "exact"])
def test_a_price_set_before_the_year_is_its_closed_form(method):
    """The layer pays 100 in a quarter of years. Its capital is 75, which costs 6%, and expenses are 10% of the price."""
    prices = {"priced_from": method} | ({"pilot_years": 40_000} if method == "pilot" else {})
    name = run({"c": once([0, 300], [3, 1])}, {"p": {"xl": per_risk(100, 100)}}, technical_premium=prices, paths=5)
    premium = column(name, "treaty_layers", "premium")[0]
    assert premium == pytest.approx((25 + 0.06 * 75) / 0.9, rel=0.03 if method == "pilot" else 1e-3)
    paid = eventsim.sql("SELECT DISTINCT ceded_premium FROM underwriting_year_closed WHERE programme = 'p'")
    assert float(paid.item()) == premium


@pytest.mark.slow
def test_agents_know_the_result_that_the_views_give_and_a_price_outlasts_the_run():
    prices = {"priced_from": "pilot", "pilot_years": 2000}
    document = scenario(DRAWN, UNPRICED, technical_premium=prices, capital={"basis": "result"}, paths=60)
    eventsim.run(document, name="few")
    eventsim.run(document, name="more", paths=90, set={"record": "summary"})
    eventsim.expand("more", path=70, name="one")
    eventsim.fork("few", at_year=1, name="wider", set={"programmes.p.xl.limit": 20_000})
    premiums = {
        name: column(name, "treaty_layers", "premium", treaty="xl")[0] for name in ("few", "more", "one", "wider")
    }
    assert premiums["few"] == premiums["more"] == premiums["one"] < premiums["wider"]
    gaps = eventsim.sql(
        "SELECT abs(result - underwriting_result) AS gap FROM underwriting_year_closed JOIN treaty_years USING (run, path, programme)"
    )
    assert len(gaps) == 2 * (60 + 90 + 1 + 60) and gaps["gap"].max() <= 0.02
    for name in premiums:
        assert failed_checks(name) == [] and eventsim.replay(name).matches


def test_recorded_years_cannot_be_priced_beforehand():
    with pytest.raises(eventsim.EventsimError, match="needs simulated losses"):
        eventsim.check(scenario(STORMY, LAYER, technical_premium={"priced_from": "pilot"}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    [
        "UPDATE class_charged SET reinstatement_rate = reinstatement_rate / 2",
        "UPDATE underwriting_year_closed SET result = result + 0.01 WHERE path = 3",
        "UPDATE underwriting_year_closed SET commission = commission + 5, result = result + 5 WHERE programme = 'p'",
    ],
)
def test_the_audit_finds_a_wrong_result(fault):
    prices = {"priced_from": "pilot", "pilot_years": 1000}
    name = run(DRAWN, UNPRICED, technical_premium=prices, capital={"basis": "result"}, paths=40)
    assert failed_checks(name) == []
    tamper(fault)
    assert "results_follow_terms" in failed_checks(name)


def test_a_run_is_priced_alike_whatever_the_log_held_before():
    """Its treaties' tables are there already, and have their first rows in the transaction that prices it."""
    book = {"fire": listed([50, 300, 700, 90], premium=1000)}
    programmes = {"p": {"rated": per_risk(200, 100, rate_on_line=0.25), "unpriced": per_risk(400, 300)}}
    run(book, name="bare")
    run(book, programmes, name="r")
    prices = eventsim.sql("SELECT treaty, premium FROM treaty_layers WHERE run = 'r'")
    assert dict(prices.rows()) == pytest.approx({"rated": 50, "unpriced": 100 / (1 - 0.1)})
    assert dict(prices.rows()) == {name: row["premium"] for name, row in by("treaty", "r", "treaty_layers").items()}
