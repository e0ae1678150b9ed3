"""Each term against a case worked by hand, a plain slow version, and the audit."""

import itertools
import random
import re
from collections import defaultdict

import numpy as np
import pytest

import eventsim
from tests.helpers import assert_sound, failed_checks, tamper
from tests.models.treaty.books import by, catastrophe, column, drawn, listed, per_risk, quota, run, scenario, stop_loss

STORM = [
    {"date": f"2001-0{month}-0{day}", "event": event, "amount": amount, "sum_insured": insured}
    for month, day, event, amount, insured in (
        (2, 1, "gale", 900, 1000),
        (2, 1, "gale", 400, 4000),
        (2, 2, "gale", 700, 10_000),
        (7, 1, "", 1000, 2000),
    )
]
SCALE = [[0.35, 0.40], [0.55, 0.25], [0.65, 0.20]]
EVERY_TERM = {
    "capped": {"t": per_risk(500, 300, event_limit=800, rate_on_line=0.2, reinstatements=[1.0] * 3, share=0.5)},
    "shared": {"t": quota(0.5, event_limit=1200, sliding_commission=SCALE)},
    "cat": {"t": catastrophe(5000, 1000, risk_limit=600, premium_rate=0.1, brokerage=0.1)},
    "surplus": {"t": {"type": "surplus", "retention": 1000, "lines": 4}},
    "stop": {"q": quota(0.5), "t": stop_loss(attachment_ratio=0.5, limit_ratio=0.2, priority=2)},
    "swing": {"t": per_risk(500, 300, swing={"loading": 1.25, "minimum": 1000, "maximum": 1800})},
    "profit": {"t": quota(1, ceding_commission=0.1, profit_commission={"share": 0.5, "expenses": 0.05})},
    "corridor": {"t": quota(1, loss_corridor={"from": 0.5, "to": 0.7, "share": 0.5})},
}


def with_every_term():
    return run({"fire": listed(STORM, 4000, first_year=2001, last_year=2002)}, EVERY_TERM, inception="01-15")


def test_every_term_worked_by_hand():
    name = with_every_term()
    layers = by("programme", name, "treaty_layers", treaty="t")
    # The second year is free of claims, so each mean is half of the first year's amount.
    recovered = {
        "capped": 650,
        "shared": 1100,
        "cat": 600,
        "surplus": 1080,
        "stop": 400,
        "swing": 1500,
        "corridor": 2600,
    }
    assert {key: 2 * layers[key]["expected_recovery"] for key in recovered} == pytest.approx(recovered)
    premiums = {"capped": 50, "shared": 2000, "cat": 400, "swing": (1800 + 1000) / 2}
    assert {key: layers[key]["premium"] for key in premiums} == pytest.approx(premiums)
    assert (layers["cat"]["brokerage"], layers["stop"]["subject_premium"]) == (40, 2000)
    assert layers["shared"]["commission"] == pytest.approx(2000 * (0.25 + 0.40) / 2)
    assert layers["profit"]["commission"] == pytest.approx(400 + (0.5 * 400 + 0.5 * 3400) / 2)
    first = by("programme", name, "treaty_years", path=0)
    assert first["capped"]["reinstatement_premium"] == 130
    results = {"gross": 1000, "capped": 1470, "shared": 600, "swing": 700, "profit": 600}
    assert {key: first[key]["underwriting_result"] for key in results} == results


@pytest.mark.slow
def test_every_term_replays_and_is_explained():
    name = with_every_term()
    assert_sound(name)
    seq = eventsim.show(name, "CommissionSettled")["seq"][0]
    assert eventsim.why(name, seq, path=0).agent == "programme:shared"
    assert eventsim.state(name, "programme:surplus", path=0)["ceded"].item() == 1080
    assert_sound(eventsim.fork(name, at_year=1, set={"programmes.surplus.t.lines": 2}).name)
    with pytest.raises(eventsim.EventsimError, match="needs to know each claim's risk"):
        eventsim.fork(
            name, at_year=1, inject=[{"type": "ClaimOccurred", "year": 1, "day": 1, "class": "fire", "amount": 5}]
        )


FAULTS = [
    ("recoveries_follow_terms", "UPDATE limit_applied SET amount = amount + 1 WHERE term = 'event_limit'"),
    ("recoveries_follow_terms", "DELETE FROM limit_applied WHERE term = 'risk_limit'"),
    ("recoveries_follow_terms", "UPDATE risk_described SET sum_insured = 3000"),
    ("recoveries_follow_terms", "DELETE FROM corridor_applied"),
    ("premiums_follow_terms", "UPDATE premium_settled SET premium = premium + 1 WHERE programme = 'swing'"),
    ("premiums_follow_terms", "UPDATE premium_settled SET premium = premium + 1 WHERE programme = 'capped'"),
    ("premiums_follow_terms", "UPDATE premium_settled SET brokerage = 0"),
    ("premiums_follow_terms", "UPDATE premium_settled SET subject_premium = 4000"),
    ("premiums_follow_terms", "UPDATE layer_settled SET attachment = 2000"),
    ("premiums_follow_terms", "DELETE FROM premium_settled WHERE path = 1"),
    ("commissions_follow_terms", "UPDATE commission_settled SET amount = amount + 1 WHERE term = 'profit_commission'"),
    ("commissions_follow_terms", "DELETE FROM commission_settled WHERE term = 'sliding_commission'"),
    ("years_begin_at_inception", "UPDATE treaty_year_began SET date = '2001-01-15'"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("check", "fault"), FAULTS)
def test_the_audit_finds_each_term_misapplied(check, fault):
    name = with_every_term()
    tamper(fault)
    assert check in failed_checks(name)
    assert "cannot be evaluated" not in " ".join(eventsim.audit(name)["detail"].drop_nulls())


def slowly(claims, programme):
    """Each treaty's recovery in one year. Every claim has a day of its own."""
    paid, seen, eroded = (defaultdict(float) for _ in range(3))
    for number, claim in enumerate(claims):
        left = claim["amount"]
        for name, terms in programme.items():
            loss, event = left, (name, claim["event"] or number)
            if terms["type"] == "surplus":
                above = max(claim["sum_insured"] - terms["retention"], 0)
                loss *= min(above, terms["lines"] * terms["retention"]) / claim["sum_insured"]
            bottom, width = terms.get("attachment", 0), terms.get("limit", 1e18)
            if terms["type"] == "catastrophe_xl":
                loss = min(loss, terms.get("risk_limit", 1e18))
            else:
                loss, bottom, width = np.clip(loss - bottom, 0, width), 0, terms.get("event_limit", 1e18)
            was, seen[event] = seen[event], seen[event] + loss
            eroded[name] += np.clip(seen[event] - bottom, 0, width) - np.clip(was - bottom, 0, width)
            due = terms["share"] * np.clip(eroded[name] - terms["aggregate_deductible"], 0, terms["aggregate_limit"])
            if corridor := terms.get("loss_corridor"):
                ratio = np.clip(due / terms["premium"], corridor["from"], corridor["to"]) - corridor["from"]
                due -= corridor["share"] * ratio * terms["premium"]
            left, paid[name] = left - (due - paid[name]), due
    return paid


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_any_terms_agree_with_the_slow_version_and_pass_the_audit(seed):
    chance = random.Random(seed)

    def amount(most):
        return chance.randint(1, most) * 1000

    def treaty(priority):
        own = chance.choice(
            [
                quota(1, event_limit=amount(60)),
                {"type": "surplus", "retention": amount(20), "lines": 2.5, "event_limit": amount(40)},
                per_risk(amount(15), amount(8), event_limit=amount(30)),
                catastrophe(amount(40), amount(20), risk_limit=amount(15)),
            ]
        )
        corridor = {"premium": amount(60), "loss_corridor": {"from": 0.3, "to": 0.9, "share": 0.75}}
        annual = {"aggregate_deductible": amount(5), "aggregate_limit": amount(200)}
        return own | annual | {"priority": priority, "share": chance.choice([0.3, 1])} | chance.choice([{}, corridor])

    claims = [
        {
            "date": f"2001-01-{day:02}",
            "event": chance.choice(["", "a", "b"]),
            "amount": amount(30),
            "sum_insured": 30_000 + amount(50),
        }
        for day in range(1, 25)
    ]
    programmes = {f"p{at}": {f"t{n}": treaty(n) for n in range(3)} for at in range(8)}
    name = run({"fire": listed(claims)}, programmes)
    found = {(p, t): amount for p, t, amount in eventsim.show(name, "treaty_layers")[:, 1:4].rows()}
    due = {(p, t): amount for p, programme in programmes.items() for t, amount in slowly(claims, programme).items()}
    assert found == pytest.approx(due, abs=0.3)
    assert failed_checks(name) == []


def test_clarks_corridor():
    corridor = quota(1, loss_corridor={"from": 0.8, "to": 0.9, "share": 0.75})
    name = run({"all": listed([1_000_000, 850_000, 700_000], 1_000_000)}, {"p": {"t": corridor}})
    assert column(name, "treaty_years", "ceded", programme="p") == [925_000, 812_500, 700_000]


def test_a_quota_share_takes_its_share_of_what_premium_is_left():
    thirds = {
        name: quota(0.75, aggregate_deductible=bottom, **top)
        for name, bottom, top in (
            ("a", 0, {"aggregate_limit": 300}),
            ("b", 300, {"aggregate_limit": 200}),
            ("c", 500, {}),
        )
    }
    programmes = {
        "twice": {"a": quota(0.5), "b": quota(0.5, priority=2, ceding_commission=0.3)},
        "after_xl": {"xl": per_risk(100, 100, premium=200), "q": quota(0.5, priority=2, classes=["fire"])},
        "after_technical": {"xl": per_risk(100, 100), "q": quota(0.5, priority=2)},
        "after_dear": {"xl": per_risk(100, 100, premium=5000), "q": quota(0.5, priority=2)},
        "uneven": {
            "a": quota(0.5, classes=["fire"]),
            "b": quota(1, priority=2),
            "c": quota(1, priority=3, classes=["motor"]),
        },
        "slices": thirds,
    }
    name = run({"fire": listed([500, 100], 750), "motor": listed([100, 300], 250)}, programmes, exact=True)
    found = {
        (p, t): premium
        for p, t, premium in eventsim.show(name, "treaty_layers")["programme", "treaty", "premium"].rows()
    }
    due = {("twice", "a"): 500, ("twice", "b"): 250, ("after_xl", "q"): 0.5 * (750 - 150), ("after_dear", "q"): 0}
    due |= {("after_technical", "q"): (1000 - 100 / 0.9) / 2, ("uneven", "b"): 625, ("uneven", "c"): 0}
    due |= {("slices", "a"): 750 * 0.6, ("slices", "b"): 750 * 0.3, ("slices", "c"): 750 * 0.1}
    assert {key: found[key] for key in due} == pytest.approx(due)
    assert eventsim.show(name, "exact_layers")["note"].str.contains("has recorded years").all()


NEW_YEAR = [
    {"date": date, "event": event, "amount": 100}
    for date, event in (
        ("2001-03-31", ""),
        ("2001-12-30", "gale"),
        ("2002-01-02", "gale"),
        ("2002-04-01", ""),
        ("2003-02-01", "gale"),
    )
]


@pytest.mark.parametrize(
    ("settings", "gross", "ceded", "warned"),
    [
        ({}, [200, 200, 100], [0, 0, 0], True),
        ({"keep_events_whole": True}, [300, 100, 100], [50, 0, 0], False),
        ({"inception": "04-01"}, [100, 200, 200], [0, 50, 0], False),
    ],
)
def test_treaty_years_and_events_that_span_them(settings, gross, ceded, warned, caplog):
    name = run({"fire": listed(NEW_YEAR)}, {"p": {"t": catastrophe(500, 150)}}, **settings)
    years = eventsim.show(name, "treaty_years").filter(programme="p")
    assert (years["gross"].to_list(), years["ceded"].to_list()) == (gross, ceded)
    assert ("'gale' spans the new treaty year" in caplog.text) == warned


def test_an_event_that_is_kept_whole_leaves_no_empty_year():
    assert eventsim.run(scenario({"fire": listed(NEW_YEAR[:3])}, keep_events_whole=True)).paths == 1


LOSSES = drawn(3, {"distribution": "lognormal", "mean": 50_000, "cv": 1})
BOOK = {"fire": LOSSES | {"premium": 300_000}, "motor": LOSSES}
XL, SWING = per_risk(100_000, 50_000), {"loading": 1.2}


@pytest.mark.parametrize(
    ("treaty", "words"),
    [
        (
            stop_loss(attachment=0.75, limit=0.5),
            '"attachment": 0.75 and "limit": 0.5, taken as money.*attachment_ratio',
        ),
        (stop_loss(attachment=75, limit=50), '"attachment": 75 and "limit": 50'),
        (per_risk(5, 5), "in millions"),
        (XL | {"swing": {"loading": 1.3, "minimum": 0.03, "maximum": 0.1}}, '"swing.minimum": 0.03'),
        (quota(0.5, ceding_commission=0.3), "grows to pay for its commission"),
        (quota(0.5, aggregate_deductible=90_000, classes=["fire"]), "full share of the premium"),
        (XL, "^$"),
    ],
)
def test_doubtful_terms_are_warned_of(treaty, words, caplog):
    eventsim.check(scenario(BOOK, {"p": {"t": treaty}}))
    assert re.search(words, caplog.text)


@pytest.mark.parametrize(
    ("treaty", "words"),
    [
        (catastrophe(1, 1, event_limit=5), "event_limit is not a known key"),
        (XL | {"risk_limit": 5}, "risk_limit is not a known key"),
        (XL | {"attachment_ratio": 0.5}, "attachment_ratio is not a known key"),
        (quota(0.5, rate_on_line=0.1), "rate_on_line is not a known key"),
        (quota(0.5, swing=SWING), "swing is not a known key"),
        (per_risk(None, 1, rate_on_line=0.1), "needs a limit"),
        *(
            (XL | dict(both), "Keep one")
            for both in itertools.combinations(
                {"premium": 9, "premium_rate": 0.1, "rate_on_line": 0.1, "swing": SWING}.items(), 2
            )
        ),
        (XL | {"premium_rate": 0.1}, "Give classes.motor a premium"),
        (stop_loss(attachment_ratio=0.7), "Give classes.motor a premium"),
        (stop_loss(attachment_ratio=0.7, attachment=5), "both attachment and attachment_ratio"),
        (stop_loss(limit=5), "attachment is missing"),
        (XL | {"profit_commission": {"share": 0.2}}, "needs the treaty's premium"),
        (quota(1, loss_corridor={"from": 0.9, "to": 0.8}), "must be above `from`"),
        (quota(1, sliding_commission=[[0.5, 0.3]]), "two or more points"),
        (quota(1, sliding_commission=[[0.3, 0.2], [0.5, 0.3]]), "rises with the loss ratio"),
        (quota(1, sliding_commission=SCALE, ceding_commission=0.3), "Keep one"),
        (XL | {"swing": SWING, "reinstatements": [1]}, "swing premium"),
        (XL | {"swing": SWING | {"minimum": 9, "maximum": 8}}, "below the minimum"),
        (XL | {"brokerage": 0.95}, "less than 1"),
        (quota(1, premium=9, brokerage=0.5, sliding_commission=[[0.3, 0.9], [0.5, 0.1]]), "less than 1"),
        ({"type": "surplus", "retention": 5, "lines": 2}, "needs the sum insured of every claim of 'fire'"),
    ],
)
def test_a_term_is_refused_where_it_has_no_meaning(treaty, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(scenario(BOOK, {"p": {"t": treaty}}))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"inception": "04-01"}, "needs a listing"),
        ({"inception": "31-04"}, "a month and a day"),
        ({"keep_events_whole": True}, "only to a listing"),
        ({"capital": {"allocation": "natural"}}, "without a distortion"),
        ({"technical_premium": {"principle": "wang"}}, "either a parameter or a target_return"),
        ({"technical_premium": {"parameter": 0.2}}, "only with a `principle`"),
        ({"technical_premium": {"principle": "proportional_hazard", "parameter": 2}}, "at most 1"),
        (
            {"programmes": {"p": {"xl": XL, "t": stop_loss(attachment_ratio=1, priority=2, classes=["fire"])}}},
            "lower priority",
        ),
    ],
)
def test_a_setting_is_refused_where_it_has_no_meaning(settings, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(scenario(BOOK) | settings)
