"""Recoveries, against a plain slow version and worked examples."""

import itertools
from collections import defaultdict
from pathlib import Path

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eventsim
from tests.helpers import assert_sound, one


def burn(claims, programme, **more):
    """Claims as (year, class, event, amount), each on a day of its own."""
    classes = {}
    for name in ("fire", "motor"):
        rows = [
            f"{2000 + c[0]}-{at // 28 + 1}-{at % 28 + 1},{c[2]},{c[3]}" for at, c in enumerate(claims) if c[1] == name
        ]
        Path(f"{name}.csv").write_text("\n".join(["date,event,amount", *rows]))
        listing = {"file": f"{name}.csv", "date": "date", "event": "event", "first_year": 2000, "last_year": 2001}
        classes[name] = {"claims": listing}
    return eventsim.run({"model": "treaty", "classes": classes, "programmes": {"p": programme}, **more}).name


def recoveries(run):
    return eventsim.sql(
        f"SELECT treaty, amount::DOUBLE FROM recovery_made WHERE run = '{run}' ORDER BY path, seq"
    ).rows()


def slowly(claims, programme):
    """Each treaty's recovery and reinstatement rate by year, one claim at a time."""
    paid, rate, seen, eroded, used = (defaultdict(float) for _ in range(5))
    for number, (year, class_name, event, loss) in enumerate(claims):
        for _, tower in itertools.groupby(
            sorted(programme.items(), key=lambda t: t[1]["priority"]), lambda t: t[1]["priority"]
        ):
            subject = loss
            for name, terms in tower:
                if class_name not in terms.get("classes", [class_name]):
                    continue
                unit = {"aggregate_xl": "year", "catastrophe_xl": event or number}.get(terms["type"], number)
                bottom, width = terms.get("attachment", 0), terms.get("limit", 1e18)
                was, now = seen[name, year, unit], seen[name, year, unit] + subject
                seen[name, year, unit] = now
                to_layer = max(min(now, bottom + width) - max(was, bottom), 0)
                kept = min(to_layer, terms.get("aggregate_deductible", 0) - eroded[name, year])
                eroded[name, year] += kept
                prices = terms.get("reinstatements")
                cover = min(terms.get("aggregate_limit", 1e18), 1e18 if prices is None else width * (len(prices) + 1))
                amount = min(to_layer - kept, cover - used[name, year])
                for nth, price in enumerate(prices or []):
                    top = min(used[name, year] + amount, (nth + 1) * width, cover - width)
                    rate[name, year] += price * max(top - max(used[name, year], nth * width), 0) / width
                used[name, year] += amount
                paid[name, year] += amount * terms["share"]
                loss -= amount * terms["share"]
    return paid, rate


AMOUNTS = st.integers(1, 30).map(lambda n: n * 1000)
COMMON = {"share": st.sampled_from([0.25, 0.5, 1.0])}
CLASSES = {"classes": st.sampled_from([["fire"], ["motor"]])}
ANNUAL = {"aggregate_deductible": AMOUNTS, "aggregate_limit": AMOUNTS}
LAYER = {"attachment": AMOUNTS, "limit": AMOUNTS}
TREATIES = st.one_of(
    st.fixed_dictionaries({"type": st.just("quota_share"), **COMMON}, optional=CLASSES | ANNUAL),
    st.fixed_dictionaries({"type": st.just("aggregate_xl"), **COMMON, **LAYER}, optional=CLASSES),
    st.fixed_dictionaries(
        {"type": st.sampled_from(["per_risk_xl", "catastrophe_xl"]), **COMMON, **LAYER},
        optional=CLASSES | ANNUAL | {"reinstatements": st.lists(st.sampled_from([0.0, 0.5, 1.0]), max_size=3)},
    ),
)
CLAIMS = st.tuples(
    st.integers(0, 1), st.sampled_from(["fire", "motor"]), st.sampled_from(["", "gale", "flood"]), AMOUNTS
)


@pytest.mark.long
@pytest.mark.slow
@settings(max_examples=25)
@given(st.lists(CLAIMS, min_size=8, max_size=25), st.lists(TREATIES, min_size=2, max_size=3))
def test_any_programme_agrees_with_the_slow_version_and_passes_the_audit(claims, treaties):
    programme = {f"t{at}": terms | {"priority": at} for at, terms in enumerate(treaties)}
    run = burn(claims, programme)
    paid, rate = slowly(claims, programme)
    closed = eventsim.show(run, "TreatyYearClosed")
    assert {(t, y): float(r) for t, y, r in closed["treaty", "path", "recovery"].rows()} == pytest.approx(
        {key: amount for key, amount in paid.items() if amount}, abs=0.2
    )
    for treaty, year, price in closed["treaty", "path", "reinstatement_rate"].rows():
        assert price == pytest.approx(rate[treaty, year], abs=1e-4)
    assert "failed" not in eventsim.audit(run)["status"]


def test_equal_priorities_form_a_tower_and_a_higher_one_sees_the_net():
    low, high = ({"type": "per_risk_xl", "attachment": bottom, "limit": 100} for bottom in (100, 200))
    run = burn(
        [(0, "fire", "", 250)],
        {"low": low, "high": high, "quota": {"type": "quota_share", "share": 0.3, "priority": 2}},
    )
    assert recoveries(run) == [("low", 100), ("high", 50), ("quota", 30)]


def test_reinstatements_are_paid_pro_rata_in_date_order():
    layer = {"type": "per_risk_xl", "attachment": 0, "limit": 100, "premium": 40, "reinstatements": [1.0, 0.5]}
    run = burn([(0, "fire", "", amount) for amount in (50, 100, 100, 100, 100)], {"xl": layer})
    assert [amount for _, amount in recoveries(run)] == [50, 100, 100, 50]
    assert eventsim.show(run, "CoverReinstated")["premium"].to_list() == [20, 30, 10]
    figures = eventsim.show(run, "treaty_layers").row(0, named=True)
    assert (figures["expected_reinstatement_premium"], figures["exhaustion_probability"]) == (30, 0.5)
    assert recoveries(burn([(0, "fire", "", 80)] * 3, {"xl": layer | {"reinstatements": []}})) == [
        ("xl", 80),
        ("xl", 20),
    ]


def test_shares_that_each_round_up_never_cede_more_than_the_claim():
    halves = {name: {"type": "quota_share", "share": 0.5} for name in "ab"}
    run = burn([(0, "fire", "", 0.03)], halves)
    assert eventsim.show(run, "treaty_years").filter(programme="p")["net"].to_list() == [0, 0]


def test_a_shared_catastrophe_is_one_event_and_its_recovery_is_shared_pro_rata():
    storm = {
        "frequency": {"distribution": "fixed", "count": 2},
        "severity": {"distribution": "empirical", "values": [1000]},
        "shares": {"fire": 0.75, "motor": 0.25},
    }
    cover = {"type": "catastrophe_xl", "attachment": 800, "limit": 500}
    scenario = {
        "classes": {"fire": {}, "motor": {}},
        "catastrophes": {"storm": storm},
        "programmes": {"p": {"cat": cover}},
    }
    eventsim.run({"model": "treaty", "paths": 50, **scenario})
    assert eventsim.sql("SELECT DISTINCT class_name, amount FROM recovery_made ORDER BY 1").rows() == [
        ("fire", 150),
        ("motor", 50),
    ]
    assert eventsim.show("treaty", "treaty_years")["programme", "worst_event"].unique().sort("programme").rows() == [
        ("gross", 1000),
        ("p", 800),
    ]
    assert_sound("treaty")


XL = {"type": "per_risk_xl", "attachment": 100, "limit": 1000}


@pytest.mark.parametrize(
    ("programme", "words"),
    [
        ({"a": XL, "b": XL | {"attachment": 900}}, "more than the loss"),
        ({"a": XL, "b": {"type": "quota_share", "share": 0.2}}, "more than the loss"),
        ({n: {"type": "quota_share", "share": 0.6} for n in "ab"}, "more than the loss"),
        ({"a": XL, "b": XL | {"type": "catastrophe_xl"}}, "more than a loss of 1,000.00"),
        ({"a": XL | {"ceding_commission": 0.2}}, "ceding_commission is not a known key"),
        ({"a": XL | {"type": "aggregate_xl", "reinstatements": [1]}}, "reinstatements is not a known key"),
        ({"a": {"type": "per_risk_xl", "attachment": 1, "reinstatements": [1]}}, "needs a limit"),
        ({"a": XL | {"classes": ["moter"]}}, "'motor'"),
        ({"a": XL | {"share": 1.5}}, "at most 1"),
    ],
)
def test_a_programme_that_cannot_be_applied_is_refused(programme, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        burn([(0, "fire", "", 1000)], programme)
    assert not Path("runs.duckdb").exists()


@pytest.mark.parametrize("record", ["all", "summary"])
@pytest.mark.slow
def test_the_verbs_work_and_why_leads_from_a_bad_year_to_its_claims(record):
    full = eventsim.run("treaty-structures", name="full", paths=300)
    run = eventsim.run("treaty-structures", name="t", paths=300, set={"record": record})
    assert_sound("t")
    path, seq, gross = eventsim.sql(query="worst_treaty_years", params={"run": "t"})["path", "seq", "gross"].row(0)
    largest = one(f"SELECT arg_max(seq, amount) FROM claim_occurred WHERE run = 'full' AND path = {path}")
    assert eventsim.why("t", seq, path=path).influences["seq"][0] == largest
    assert eventsim.state("t", "programme:quota_share", path=path)["gross"].item() == gross
    assert eventsim.expand("t", path=path).digest == eventsim.expand(full.name, path=path).digest
    assert eventsim.fork("t", at_year=1).digest == run.digest
    eventsim.fork(
        "t",
        at_year=1,
        name="f",
        set={"programmes.quota_share.treaty.share": 0.5},
        inject=[{"type": "ClaimOccurred", "year": 1, "day": 9, "class": "property", "amount": 1000}],
    )
    assert_sound("f")
    bridge = eventsim.diff("t", "f").bridge
    assert bridge.filter(pl.col("part") == "gross claims")["change"].item() == 300_000
