"""What a company's scenario or fork may not say, and what it is warned of."""

import pytest

from eventsim import EventsimError
from tests.models.company.companies import certain, fork, one_claim, study
from tests.models.company.test_accounts import BOOK, LAYER, RESERVES, SOUND
from tests.models.company.test_capital import TRIANGLE

SHARE = {"type": "quota_share", "share": 0.5}
MOVING = {"rate": 0.03, "volatility": 0.01}


def scenarios(*rows, **economy):
    return {"economy": {"scenarios": {"inline": [{"path": 1, "year": 1} | each for each in rows]}, **economy}}


@pytest.mark.parametrize(
    ("settings", "saying"),
    [
        ({"classes.a": {}}, "has no premium, losses or reserves"),
        (BOOK | {"classes.a.payment_pattern": [0.5, 0.4]}, "payment_pattern must add up to 1, not 0.9"),
        (BOOK | {"classes.a.segment": "fire"}, "Did you mean|fire_property"),
        (BOOK | {"classes.a.reserve_volatility": 0.1}, "paid over several years"),
        (
            {"classes.a": one_claim(9, growth=0.1), "years": 2, "programmes.p.t": SHARE}
            | {"technical_premium.priced_from": "exact"},
            "cannot be exact for claims that grow",
        ),
        ({"classes.a": one_claim(1, unearned_premium=5)}, "unearned_premium needs the class to have a premium"),
        (RESERVES | {"classes.old.growth": 0.1}, "nothing to grow"),
        ({"classes.a.reserves": {"amount": 1, "triangle": TRIANGLE}}, "either a triangle or an amount"),
        ({"classes.a.reserves": {"cv": 0.1, "triangle": TRIANGLE}}, "cv applies only to reserves given as an amount"),
        ({"classes.a.reserves": {"amount": 1, "last": 3}}, "last applies only to a triangle"),
        ({"classes.a.reserves": {"triangle": TRIANGLE, "exclude": {"1900": [12]}}}, r"classes.a.reserves.exclude"),
        (BOOK | {"programmes": {"p": {"t": SHARE}, "q": {"t": SHARE}}}, "company.programme is missing"),
        (BOOK | {"company.programme": "p"}, "names no programme 'p'"),
        (BOOK | RESERVES | {"programmes.p.t": SHARE | {"classes": ["old"]}}, "use run_off_covers"),
        (BOOK | {"programmes.p.t": LAYER | {"reinsurers": {"x": 1}}}, "names no reinsurer 'x'"),
        (BOOK | {"programmes.p.t": LAYER | {"reinsurers": {"x": 0.6}}, "reinsurers.x": SOUND}, "add up to 1, not 0.6"),
        (
            {"reinsurers.x": {"default_probability": 0.1, "after_catastrophe": {"above": 1, "default_probability": 0}}},
            "is below",
        ),
        (BOOK | {"run_off_covers.c.share": 1}, "covers no class with reserves"),
        (RESERVES | {"run_off_covers": {"c": {"limit": 9}, "d": {"attachment": 8}}}, "could recover more than 'old'"),
        ({"assets": {"cash": 0.5, "bonds": 0.4}}, "add up to 1, not 0.9"),
        ({"assets.bonds": 1, "economy.interest": MOVING}, "bond_duration is missing"),
        ({"economy.interest.rate": 3}, "at most 1"),
        ({"company.dividends": {}}, "needs above_solvency_ratio or share_of_profit"),
        (
            BOOK | {"dependence.d": {"copula": "gaussian", "correlation": 0.1, "between": ["a.total", "a.reserves"]}},
            "cannot take",
        ),
        (scenarios({"inflation": 2.5}), "For 3%, write 0.03"),
        (scenarios({"interest": 0.02}), "needs the interest rate at the start"),
        (scenarios({"interest": 0.02}, interest=MOVING), "volatility cannot go with"),
        (scenarios({"equities": 0.1}, {"equities": 0.2}), "has year 1 twice"),
        (scenarios({"equities": 0.1}, {"equities": 0.2, "path": 2, "year": 2}), "lacks some of the years"),
        (scenarios({"equities": 0.1, "year": 2027}), "has no year 1"),
        (scenarios({"equities": 0.1}) | {"years": 2}, "ends with year 1"),
    ],
)
def test_a_scenario_is_refused(settings, saying):
    with pytest.raises(EventsimError, match=saying):
        study(settings)


def test_the_treaty_model_refuses_reinsurers_that_it_cannot_apply():
    with pytest.raises(EventsimError, match="only in the company model"):
        study({"programmes.current.risk.reinsurers": {"x": 1}}, source="treaty-book")


@pytest.mark.parametrize(
    ("amendment", "saying"),
    [
        (fork(2, inject=[{"type": "ClaimOccurred", "class": "a", "amount": 1}]), "a year of the plan"),
        (fork(1, inject=[{"type": "ClaimOccurred", "class": "old", "amount": 1}]), "is in run-off"),
        (fork(1, inject=[{"type": "MarketsShocked", "equities": -0.4}]), "holds none"),
        (fork(1, inject=[{"type": "MarketsShocked"}]), "moves nothing"),
        (fork(1, inject=[{"type": "ReservesShocked", "change": 0.1, "class": "a"}]), "no class with reserves"),
        (fork(1, inject=[{"type": "ReinsurerFailed", "reinsurer": "x"}]), "names no reinsurer"),
        (fork(1, inject=[{"type": "CatastropheStruck", "catastrophe": "x", "amount": 1}]), "names no catastrophe"),
        (fork(1, inject=[{"type": "MarketsShocked", "interest": 0.01}]), "would not affect the bonds"),
        (fork(1, {"economy.interest.rate": 0.01}), "bond_duration is missing"),
        (fork(1, {"economy.inflation.rate": 0.01}), "since a file gives it"),
        (fork(2, {"classes.a.premium": 5}), "the plan ends with year 1"),
        (fork(1, {"classes.old.premium": 5}), "cannot start or stop writing"),
        (fork(1, {"company.own_funds": 1}), "cannot change midway"),
    ],
)
def test_a_fork_is_refused(amendment, saying):
    with pytest.raises(EventsimError, match=saying):
        study(BOOK | RESERVES | {"assets.bonds": 1} | scenarios({"inflation": 0.02}), amendment)


@pytest.mark.parametrize(
    ("settings", "saying"),
    [
        ({"classes.b.premium": 1}, "has no losses"),
        ({"classes.b": one_claim(1)}, "claims and no premium"),
        ({"classes.a.segment": 1} | RESERVES, "no standard formula, since old"),
        ({"reinsurers.x": SOUND}, "No treaty names x"),
        ({"assets.equities": 1}, "earn only what cash does"),
        ({"economy.equities.volatility": 0.2}, "holds none"),
        ({"economy.inflation.rate": 0.03}, "has no effect without a volatility"),
        ({"company.own_funds": 0}, "no own funds"),
        ({"risk_margin": {}}, "risk margin is 0"),
        ({"company.dividends.above_solvency_ratio": 2}, "needs no capital"),
        (RESERVES | {"run_off_covers.c.premium": 1e6}, "cost more than all the investments"),
        (scenarios({"inflation": 0.15}), "has the same inflation"),
        (scenarios({"bonds": 0.1}, {"bonds": 0.2, "path": 2}), "2 scenarios for 2,000 paths"),
    ],
)
def test_a_doubtful_scenario_is_warned_of_and_a_plain_one_is_not(settings, saying):
    plain = BOOK | {"paths": 2000, "classes.a.loss_ratio": certain(0.6)}
    assert study(plain).warnings() == []
    assert saying in " ".join(study(plain | settings).warnings())


def test_a_fork_cannot_take_the_interest_rate_away():
    with pytest.raises(EventsimError, match="cannot be taken away"):
        study(BOOK | {"economy.interest.rate": 0.03}, fork(1, {"economy.interest": False}))
