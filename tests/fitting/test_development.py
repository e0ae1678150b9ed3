"""Valuations, development and indexes, in a run, a fit and the rating of a layer."""

from pathlib import Path

import pytest
from pytest import approx

import eventsim
from tests.fitting.bordereaux import FREQUENCY, LISTING, MINIMUM, YEARS, bordereau, layer_cost
from tests.helpers import assert_sound, one
from tests.models.treaty.books import by, catastrophe, column, drawn, per_risk, quota, run, scenario

# Of the claims of 2021, one is known after a year and two after two. An open claim doubles, and then stands still.
SMALL = """Claim no,Loss date,Valued,Paid,Outstanding,Status,Notified
A,2021-03-01,31/12/2021,0,100,Open,2021-04-01
A,2021-03-01,31/12/2022,200,,Closed,2021-04-01
B,2021-09-01,31/12/2022,300,0,Closed,2022-02-01
A,2021-03-01,31/12/2023,200,0,Closed,2021-04-01
C,2022-05-01,31/12/2022,10,40,Re-opened,2022-06-01
C,2022-05-01,31/12/2023,100,0,Settled,2022-06-01
D,2022-07-01,31/12/2023,400,0,Closed,2023-03-01
E,2023-02-01,31/12/2023,50,200,Open,2023-12-31
"""
KEYS = {
    "file": "c.csv",
    "date": "Loss date",
    "amount": ["Paid", "Outstanding"],
    "claim": "Claim no",
    "valued": "Valued",
}
ANY = drawn(2, {"distribution": "empirical", "values": [100, 500]})


@pytest.fixture(autouse=True)
def _small():
    Path("c.csv").write_text(SMALL)


def gross(**keys):
    eventsim.run(scenario({"a": {"claims": KEYS | keys}}), name="r", replace=True)
    return column("r", "treaty_years", "gross")


def test_valued_takes_each_claims_latest_position_and_warns_that_it_is_undeveloped(caplog):
    assert gross() == [500, 500, 250]
    assert "17% of these years' claims are yet to be reported" in caplog.text
    caplog.clear()
    assert gross(develop=False) == [500, 500, 250] and "not developed" not in caplog.text


@pytest.mark.parametrize("valued", [("31/12/", ""), ("31/12/202", ""), ("31/12/", "Q4 ")])
def test_valuations_may_be_years_periods_or_quarters(valued):
    Path("c.csv").write_text(SMALL.replace(*valued))
    assert gross() == [500, 500, 250]


@pytest.mark.parametrize(
    "keys",
    [
        {"develop": True},
        {"develop": True, "status": "Status", "reported": "Notified"},
        {"size_factors": {2023: 2}, "count_factors": {2023: 2}},
    ],
)
def test_an_open_claim_doubles_and_so_does_its_years_count(keys):
    assert gross(**keys) == [500, 500, 1000]


@pytest.mark.slow
def test_a_developed_run_replays_and_serves_a_company():
    claims = KEYS | {"develop": True, "inflation_index": {2021: 100, 2022: 125, 2023: 200}}
    assert_sound(run({"a": {"claims": claims}}, name="r"))
    assert column("r", "treaty_years", "gross") == [1000, 800, 1000]
    eventsim.run({"model": "company", "classes": {"a": {"claims": claims}}}, name="c")
    assert one("SELECT sum(amount) FROM claim_occurred WHERE run = 'c'") == 2800


def test_dated_movements_are_accumulated_and_never_taken_for_positions():
    rows = [("A", 2021, 2021, 100), ("A", 2021, 2022, 100), ("B", 2022, 2022, 50)]
    Path("m.csv").write_text("id,year,on,Movement\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    keys = {"file": "m.csv", "date": False, "year": "year", "amount": "Movement", "claim": "id", "valued": "on"}
    with pytest.raises(eventsim.EventsimError, match="to list movements"):
        gross(**keys)
    assert gross(**keys, movements=True, develop=True) == [200, 100]


def regular(years, valuations, late=0, size=1000):
    """Ten claims a year that never change, of which so many are reported a year late."""
    return [
        {"id": f"{size}-{year}-{n}", "year": year, "on": date, "amount": size + 37 * n**2}
        for year in years
        for n in range(10)
        for date in valuations
        if int(date[:4]) >= year + (n < late)
    ]


DECEMBERS = [f"{year}-12-31" for year in range(2018, 2026)]
DEVELOPED = {"year": "year", "claim": "id", "valued": "on", "develop": True}


@pytest.mark.slow
def test_each_class_of_a_fit_has_its_own_valuations_and_the_body_its_own_lags():
    early = [each | {"class": "a"} for each in regular(range(2018, 2026), DECEMBERS, late=5)]
    recent = [each | {"class": "b"} for each in regular(range(2018, 2026), DECEMBERS[-3:], late=2, size=2000)]
    fit = eventsim.fit(early + recent, by="class", set=DEVELOPED)
    assert fit.frequency.filter(distribution="poisson")["mean"].to_list() == approx([10, 10])
    both = regular(range(2018, 2026), DECEMBERS, late=5, size=100_000) + regular(range(2018, 2026), DECEMBERS)
    classes = eventsim.fit(both, threshold=50_000, body=True, set=DEVELOPED).scenario["classes"]
    assert [each["frequency"]["mean"] for each in classes.values()] == approx([10, 10])


@pytest.mark.parametrize(
    ("more", "saying"),
    [
        (regular([2018], ["2026-12-31"])[:1], "a year after nearly all others"),
        (
            regular(range(2018, 2027), ["2026-09-30"]) + regular([2018], ["2025-09-30", "2024-09-30"])[:2],
            "a year apart",
        ),
        ([{"id": "1000-2018-0", "year": 2019, "on": "2025-12-31", "amount": 5}], "in two years at one valuation"),
    ],
)
def test_stray_valuations_and_ids_are_refused(more, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        eventsim.fit(regular(range(2018, 2026), DECEMBERS) + more, set=DEVELOPED)


@pytest.mark.parametrize(
    ("years", "valuations", "saying"),
    [
        (range(2018, 2021), DECEMBERS, "reach to the end of 2025"),
        ([2024, 2025], ["2025-06-30"], "before the end of 2025"),
    ],
)
def test_years_that_disagree_with_the_valuation_are_warned_of(years, valuations, saying, caplog):
    experience = DEVELOPED | {"inline": regular(years, valuations), "develop": False}
    eventsim.check(scenario({"a": ANY | {"experience": experience}}))
    assert saying in caplog.text


def test_check_advises_the_latest_position_and_not_the_sum(caplog):
    keys = {key: KEYS[key] for key in ("file", "date", "amount")}
    for listing in (keys, keys | {"claim": "Claim no"}):
        caplog.clear()
        eventsim.check({"model": "treaty", "classes": {"a": {"claims": listing}}})
        assert '"valued": "Valued"' in caplog.text and "adds them up" not in caplog.text


def test_the_rating_of_a_layer_by_hand():
    Path("p.csv").write_text("sum_insured,premium\n1000,2000\n")
    experience = KEYS | {
        "develop": True,
        "inflation_index": {2021: 100, 2022: 100, 2023: 100, 2024: 200},
        "as_of_year": 2024,
    }
    experience["premium_history"] = {2021: 50, 2022: 100, 2023: 100, 2024: 200}  # so only 2021 had less business
    own = ANY | {"experience": experience, "exposure": {"file": "p.csv", "loss_ratio": 0.5, "b": 1, "g": 1}}
    programmes = {
        "p": {"layer": per_risk(500, 300)},
        "q": {"share": quota(0.5), "layer": per_risk(500, 150, priority=2, share=0.5, aggregate_limit=300)},
        "r": {"layer": catastrophe(None, 1000)},
    }
    name = run({"a": own}, programmes, paths=2000)
    found = by("year", name, "layer_rating", programme="p")
    rate = (100 + 300 + 500 + 500) / (0.5 + 1 + 0.5)
    for key, figures in {
        "as_listed": [0, 100, 0],
        "on_level": [800, 500, 200],
        "burning_cost": [800, 500, 500 + rate / 2],
    }.items():
        assert [found[year][key] for year in (2021, 2022, 2023)] == approx(figures)
    whole = found[None]
    assert (whole["burning_cost"], whole["exposure_cost"]) == approx((rate, 500), rel=1e-3)  # one total loss a year
    weight = 150**2 / (150**2 + 200**2 * 1 / 2 * 500 / 200)
    assert whole["credibility"] == approx(weight, rel=0.1)
    assert whole["blended_cost"] == approx(500 + whole["credibility"] * (rate - 500), rel=1e-3)
    assert by("year", name, "layer_rating", programme="q")[2021]["on_level"] == 150
    assert by("year", name, "layer_rating", programme="r")[2021]["on_level"] == 200


@pytest.mark.slow
@pytest.mark.parametrize("spread", [0, 0.3])
def test_a_large_bordereau_gives_its_true_frequency_and_layer_cost(spread, caplog):
    """The part `development` of `make validate` tests for bias, on many small ones."""
    volume = {year: 1.1 ** (year - YEARS[-1]) for year in YEARS}
    bordereau(1, spread, 0.05, volume.get, 40 * FREQUENCY).write_csv("big.csv")
    keys = LISTING | {"inflation_index": {year: 1.05**year / 1e40 for year in YEARS}, "exposure_index": volume}
    truth = 40 * layer_cost(500_000, 1_000_000, spread)
    settings = {"threshold": 2 * MINIMUM, "distribution": "generalised_pareto"}
    undeveloped = eventsim.fit("big.csv", set=keys, **settings)
    assert "the claims are not developed" in caplog.text
    fitted = eventsim.fit("big.csv", set=keys | {"develop": True}, **settings)
    if not spread:
        assert fitted.frequency["mean"][0] == approx(10 * FREQUENCY, rel=0.1) != undeveloped.frequency["mean"][0]
    own = fitted.scenario["classes"]["fitted"] | {"experience": keys | {"file": "big.csv", "develop": True}}
    found = by("year", run({"a": own}, {"p": {"t": per_risk(1_000_000, 500_000)}}, paths=2000), "layer_rating")[None]
    assert (found["burning_cost"], found["fitted_cost"]) == approx((truth, truth), rel=0.15)
    assert found["on_level"] < 0.8 * truth


def test_a_snapshot_with_thin_late_years_is_warned_of(caplog):
    counts = [16, 17, 15, 16, 16, 15, 12, 10, 8, 5]
    rows = [
        {"year": 2016 + at, "amount": 1000 + 37 * n**2 + at} for at, count in enumerate(counts) for n in range(count)
    ]
    eventsim.fit(rows, year="year")
    assert "far fewer claims than the other years" in caplog.text


@pytest.mark.parametrize(
    ("keys", "saying"),
    [
        ({"claim": False}, "needs the column of the claims' ids"),
        ({"amount": ["Paid", "paid"]}, "none twice"),
        ({"status": "Claim no"}, "not a known status"),
        ({"inflation_index": {2021: 100, 2023: 110}}, "no value for 2022"),
        ({"inflation_index": {2021: 0.03, 2022: 0.04, 2023: 0.02}}, "yearly rates"),
        ({"inflation": 0.1, "inflation_index": {2021: 1}}, "takes the place of inflation"),
        ({"count_factors": {2022: 2}}, "no factor for 2023"),
        ({"develop": True, "where": {"Valued": "31/12/2023"}}, "dated a year apart"),
        ({"develop": True, "last_year": 2024}, "cannot complete 2024"),
    ],
)
def test_what_cannot_be_developed_or_indexed_is_refused(keys, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        gross(**keys)
