"""Claims that are paid over years, and the terms that go with them."""

import itertools
import random

import pytest
from pytest import approx

import eventsim
from tests.helpers import assert_sound, failed_checks, one, tamper
from tests.models.treaty.books import by, catastrophe, drawn, listed, per_risk, quota, run, scenario, stop_loss

LONG = {"payment_pattern": [0.2, 0.3, 0.5], "claims_inflation": 0.1}
CLAUSES = {
    "none": (635_000.00, 588_202.66),
    "full": (567_500.00, 524_685.65),
    "franchise": (584_029.13, 541_077.22),
    "severe": (621_425.34, 575_652.13),
}
PARETO = {"distribution": "pareto", "minimum": 100_000, "shape": 1.5, "maximum": 5_000_000}
ONE_CLAIM = drawn({"distribution": "fixed", "count": 1}, {"distribution": "empirical", "values": [1_000_000]})


def clause(kind, margin=0.15):
    return {} if kind == "none" else {"index_clause": {"type": kind, "margin": margin}}


def test_each_index_clause_gives_its_worked_recovery(caplog):
    """The worked figures have fractions of a cent in their payments, which moves a present value by less than one."""
    programmes = {kind: {"layer": per_risk(1_000_000, 500_000, **clause(kind))} for kind in CLAUSES}
    name = run({"a": listed([1_000_000]) | LONG}, programmes, discount_rate=0.04)
    layers, years = by("programme", name, "treaty_layers"), by("programme", name, "treaty_years")
    for kind, figures in CLAUSES.items():
        assert (layers[kind]["expected_recovery"], layers[kind]["discounted_recovery"]) == approx(figures, abs=0.01)
        assert layers[kind]["premium"] == approx(figures[1] / 0.9)
        assert layers[kind]["expected_cost"] == approx(figures[1] / 9)
        assert years[kind]["gross"] == 1_135_000
    assert float(years["gross"]["underwriting_result"]) == approx(
        -200_000 - 330_000 / 1.04 - 605_000 / 1.04**2, abs=0.01
    )
    due = eventsim.sql("SELECT years_later, amount FROM recovery_scheduled WHERE programme = 'none' ORDER BY 1")
    assert due.rows() == [(1, 30_000), (2, 605_000)]
    assert "ignores its margin" in caplog.text
    assert_sound(name)
    for change in ("recovery_scheduled SET years_later = 0", "claims_discounted SET discount = 1"):
        tamper(f"UPDATE {change}")
        assert "discounts_follow_payments" in failed_checks(name)


@pytest.mark.slow
@pytest.mark.parametrize("kind", CLAUSES)
def test_a_company_recovers_and_prices_the_same(kind):
    programmes = {"p": {"layer": per_risk(1_000_000, 500_000, **clause(kind))}}
    company = scenario({"a": ONE_CLAIM | LONG}, programmes, model="company", discount_rate=0.04, paths=2)
    company |= {"company": {"own_funds": 1e7}, "technical_premium": {"priced_from": "pilot", "pilot_years": 200}}
    name = eventsim.run(company).name
    recovery, discounted = CLAUSES[kind]
    paid = eventsim.sql("SELECT sum(paid), sum(recovered) AS r FROM claims_settled WHERE path = 0").row(0)
    assert list(map(float, paid)) == [1_135_000, recovery]
    assert float(one("SELECT discounted_recoverable FROM provisions_set WHERE path = 0")) == approx(
        discounted, abs=0.011
    )
    assert float(one("SELECT ceded_premium FROM plan_written WHERE path = 0")) == approx(discounted / 0.9, abs=0.02)
    assert_sound(name)


@pytest.mark.slow
def test_a_company_s_index_follows_unforeseen_inflation_and_its_later_claims_inflate(caplog):
    layer = {"p": {"layer": per_risk(1_000_000, 500_000, premium=1, **clause("full", 0))}}
    book = scenario({"a": ONE_CLAIM | LONG | {"premium": 2e6}}, layer, model="company", paths=1, years=2)
    book |= {"company": {"own_funds": 1e8}, "capital": {"pilot_paths": 200}}
    eventsim.run(book, name="r")
    assert "rate_change" in caplog.text
    assert eventsim.sql("SELECT amount FROM claim_occurred ORDER BY day")["amount"].to_list() == [1_135_000, 1_248_500]
    eventsim.fork("r", at_year=2, inject=[{"type": "MarketsShocked", "year": 2, "day": 0, "inflation": 0.2}], name="f")
    paid, recovered = eventsim.sql(
        "SELECT sum(paid), sum(recovered) AS r FROM claims_settled WHERE run = 'f' AND origin_year = 1"
    ).row(0)
    assert paid == 200_000 + (330_000 + 605_000) * 12 // 10
    assert recovered == paid / 2  # a full clause keeps the reinsurer's share as it was in the first year's money
    eventsim.run(book, set={"classes.a.rate_change": 0.1}, name="priced")
    premiums = eventsim.sql("SELECT premium FROM plan_written WHERE run = 'priced' ORDER BY day")["premium"]
    assert premiums.to_list() == [2_000_000, 2_200_000]


def plainly(claims, classes, terms, years_later):
    """One year's recovery to date, and its reinstatements' price."""

    def to_date(claim):
        own, kind = classes[claim["class"]], terms.get("index_clause", {}).get("type")
        paid = deflated = 0
        for k, share in enumerate(own["payment_pattern"][: years_later + 1]):
            index, passed = (1 + own["claims_inflation"]) ** k, 1.15
            deflator = {None: 1, "full": index, "franchise": index if index > passed else 1}.get(kind)
            paid += claim["amount"] * share * index
            deflated += claim["amount"] * share * index / (deflator or max(index / passed, 1))
        return paid, deflated

    key = {"per_risk_xl": id, "catastrophe_xl": lambda claim: claim["event"], "aggregate_xl": bool}[terms["type"]]
    losses = real = 0
    for _, group in itertools.groupby(sorted(claims, key=key), key):
        paid, deflated = map(sum, zip(*map(to_date, group), strict=True))
        factor = paid / deflated if deflated else 1
        loss = min(max(paid - terms["attachment"] * factor, 0), terms["limit"] * factor)
        losses, real = losses + loss, real + loss / factor
    limit = terms["limit"] * (losses / real if real else 1)
    recovery = min(
        max(losses - terms.get("aggregate_deductible", 0), 0), 2 * limit if "reinstatements" in terms else 1e99
    )
    return terms["share"] * recovery, min(recovery / limit, 1) * ("reinstatements" in terms)


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2))])
def test_indexed_layers_on_classes_with_their_own_patterns_match_a_plain_version(seed):
    chance = random.Random(seed)
    classes = {
        "a": {"payment_pattern": [0, 0.5, 0.1, 0.4], "claims_inflation": 0.12},
        "b": {"payment_pattern": [0.6, 0.4], "claims_inflation": -0.1 * seed},
    }
    claims = [
        {"class": name, "year": year, "event": f"{year}{chance.choice('xyz')}", "amount": chance.randrange(1, 900_000)}
        for year, name, _ in itertools.product(range(2000, 2006), classes, range(3))
    ]
    annual = {"reinstatements": [1.0], "aggregate_deductible": 70_000}
    layers = [per_risk(200_000, 400_000, **annual), catastrophe(500_000, 600_000, **annual), per_risk(9e5, 1e5)]
    layers.append(stop_loss(attachment=2_000_000, limit=1_000_000))
    treaties = [each | clause(kind) | {"share": 0.8, "premium": 1000} for each in layers for kind in CLAUSES]
    book = {
        name: listed(
            [{key: each[key] for key in ("year", "event", "amount")} for each in claims if each["class"] == name]
        )
        | own
        for name, own in classes.items()
    }
    name = run(book, {f"p{at}": {"t": each} for at, each in enumerate(treaties)}, discount_rate=0.05)
    found, years = by("programme", name, "treaty_layers"), [claims[at : at + 6] for at in range(0, 36, 6)]
    for at, terms in enumerate(treaties):
        to_date = [0, *(sum(plainly(each, classes, terms, k)[0] for each in years) / 6 for k in range(4))]
        present = sum((now - before) / 1.05**k for k, (before, now) in enumerate(itertools.pairwise(to_date)))
        rate = sum(plainly(each, classes, terms, 3)[1] for each in years) / 6
        figures = [
            found[f"p{at}"][key]
            for key in ("expected_recovery", "discounted_recovery", "expected_reinstatement_premium")
        ]
        assert figures == approx([to_date[-1], present, 1000 * rate], abs=0.05), terms
    assert_sound(name)


@pytest.mark.slow
def test_long_tails_meet_other_terms_and_every_way_of_pricing():
    classes = {"a": drawn(3, PARETO, premium=4e6) | LONG, "b": drawn(2, PARETO, premium=2e6)}
    indexed = per_risk(1_000_000, 500_000, classes=["a"], reinstatements=[1.0], **clause("severe"))
    programmes = {
        "p": {"layer": indexed},
        "q": {"share": quota(0.5), "layer": per_risk(None, 2e5, priority=2, event_limit=1e6, **clause("full", 0))},
    }
    more = {"paths": 20_000, "discount_rate": 0.05, "capital": {"basis": "result"}, "exact": True}
    own = run(classes, programmes, "own", **more, search={"programme": "p", "vary": {"layer.attachment": [5e5, 1e6]}})
    pilot = run(classes, programmes, "pilot", **more, technical_premium={"priced_from": "pilot", "pilot_years": 40_000})
    layer, exact = (by("treaty", own, view, programme="p")["layer"] for view in ("treaty_layers", "exact_layers"))
    assert abs(layer["expected_recovery"] - exact["expected_recovery"]) < 2 * (
        layer["expected_recovery_high"] - layer["expected_recovery"]
    )
    assert exact["premium"] is None and layer["discounted_recovery"] < 0.95 * layer["expected_recovery"]
    assert by("treaty", pilot, "treaty_layers", programme="p")["layer"]["premium"] == approx(layer["premium"], rel=0.04)
    result, searched = by("programme", own, "underwriting_result")["p"], by("programme", own, "programme_search")["p-1"]
    assert (searched["total_cost"], searched["capital"]) == approx((result["total_cost"], result["capital"]), abs=0.05)
    assert sum(eventsim.show(own, "class_capital").filter(programme="p")["capital"]) == approx(
        result["capital"], abs=0.05
    )
    for figure in ("underwriting_result.relief", "underwriting_result.total_cost", "treaty_layers.discounted_recovery"):
        for grouping in ({}, {"by": "class"}):
            assert eventsim.explain(own, figure, where={"programme": "p"}, **grouping).answer
    assert_sound(own)
    assert_sound(pilot)


def test_losses_that_include_inflation_keep_their_size_and_an_injected_claim_inflates(caplog):
    layer = {"p": {"layer": per_risk(None, 500_000, **clause("full", 0))}}
    run({"a": listed([1_135_000], inflation=0.03) | LONG}, layer, "twice")
    assert "includes_inflation" in caplog.text
    name = run({"a": listed([1_135_000]) | LONG | {"includes_inflation": True}}, layer)
    assert by("programme", name, "treaty_layers")["p"]["expected_recovery"] == 567_500
    eventsim.fork(
        "twice",
        at_year=1,
        inject=[{"type": "ClaimOccurred", "year": 1, "day": 0, "class": "a", "amount": 2_000_000}],
        name="f",
    )
    assert one("SELECT max(amount) FROM claim_occurred WHERE run = 'f'") == 2_270_000


def test_top_warranty_time_and_minimum_plus_on_obvious_claims():
    rows = [
        {"date": "2020-04-01", "event": "", "amount": 900},
        {"date": "2020-07-01", "event": "fire", "amount": 300},
        {"date": "2020-07-01", "event": "fire", "amount": 400},
    ]
    paid_for = {"premium": 100, "reinstatements": [1.0, 1.0]}
    programmes = {
        "top": {"t": per_risk(None, 200, top=600, rate_on_line=0.1, reinstatements=[])},
        "warranty": {"t": catastrophe(None, 500, two_risk_warranty=True, risk_limit=800)},
        "time": {"t": catastrophe(400, 500, pro_rata_time=True, **paid_for)},
        "swing": {
            "t": per_risk(None, 800, swing={"loading": 1.1, "minimum": 50, "maximum": 500, "minimum_plus": True})
        },
    }
    name = run({"a": listed(rows)}, programmes)
    found = by("programme", name, "treaty_layers")
    assert (found["top"]["expected_recovery"], found["top"]["premium"]) == (400, 40)
    assert found["warranty"]["expected_recovery"] == 200
    assert found["time"]["expected_reinstatement_premium"] == approx(100 * 0.75 + 50 * 0.5)
    assert found["swing"]["premium"] == 160
    assert_sound(name)
    company = scenario({"a": listed(rows)}, programmes, model="company", company={"programme": "time"})
    company["programmes"] = {"time": programmes["time"]}
    eventsim.run(company, name="company")
    assert one("SELECT sum(premium) FROM treaty_adjusted") == 100


def test_a_tower_with_one_layer_indexed_overlaps_or_parts(caplog):
    low, high, full = per_risk(300_000, 100_000), per_risk(600_000, 400_000), clause("full", 0)
    with pytest.raises(eventsim.EventsimError, match="would recover 54,000 twice"):
        run({"a": ONE_CLAIM | LONG}, {"p": {"low": low | full, "high": high}})
    name = run({"a": ONE_CLAIM | LONG}, {"p": {"low": low, "high": high | full}}, paths=1)
    assert "a gap of 54,000 between low and high" in caplog.text
    assert by("programme", name, "programme_names")["p"]["gap"] == "what indexation opens at 400,000"


def test_a_storm_of_many_risks_meets_the_warranty():
    warranty = {"p": {"t": catastrophe(None, 400_000, two_risk_warranty=True)}}
    storm = {"storm": ONE_CLAIM | {"shares": {"a": 1}}}
    with pytest.raises(eventsim.EventsimError, match="strikes many risks"):
        run({"a": ONE_CLAIM}, warranty, catastrophes=storm)
    name = run({"a": ONE_CLAIM}, warranty, catastrophes={"storm": storm["storm"] | {"many_risks": True}}, paths=2)
    assert by("programme", name, "treaty_layers")["p"]["expected_recovery"] == 600_000
    assert failed_checks(name) == []


@pytest.mark.parametrize(
    ("own", "layer", "saying"),
    [
        ({"payment_pattern": [0.5, 0.4]}, {}, "must add up to 1"),
        ({"claims_inflation": 0.05}, {}, "needs a payment_pattern"),
        ({}, {"top": 500}, "must be above the attachment"),
        ({}, {"top": 900, "limit": 100}, "both top and limit"),
        ({}, {"index_clause": {"type": "severe"}}, "margin is missing"),
        ({}, {"limit": 100, "pro_rata_time": True}, "reinstatements that are paid for"),
    ],
)
def test_terms_that_cannot_apply_are_refused(own, layer, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        run({"a": ONE_CLAIM | own}, {"p": {"t": per_risk(None, 500) | layer}})
