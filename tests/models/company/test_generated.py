"""Companies with generated settings: whatever features meet, the money is conserved."""

import random

import pytest

import eventsim
from tests.helpers import assert_sound
from tests.models.company.companies import document, events, fork

PANEL = {"reinsurers": {"x": 0.7, "y": 0.3}}
TREATIES = {
    "share": {"type": "quota_share", "share": 0.3, "sliding_commission": [[0.4, 0.4], [0.8, 0.2]], "event_limit": 900},
    "risk": {"type": "per_risk_xl", "attachment": 60, "limit": 100, "aggregate_deductible": 30, "premium_rate": 0.05},
    "swung": {"type": "per_risk_xl", "attachment": 30, "limit": 20, "swing": {"loading": 1.2, "minimum": 5}},
    "cat": {"type": "catastrophe_xl", "attachment": 150, "limit": 300, "reinstatements": [1, 0.5], "rate_on_line": 0.1},
    "stop": {"type": "aggregate_xl", "attachment": 900, "limit": 400, "premium": 20, "share": 0.9},
}
STRESSES = [
    {"type": "CatastropheStruck", "catastrophe": "wind", "amount": 777.77},
    {"type": "MarketsShocked", "interest": -0.02, "inflation": 0.2},
    {"type": "ReservesShocked", "change": -0.3},
    {"type": "ReinsurerFailed", "reinsurer": "y"},
]


def generated(seed):
    draw = random.Random(seed)

    def some(options):
        return {key: each for key, each in options.items() if draw.random() < 0.6}

    def pattern():
        weights = [draw.choice([0, 1, 3]) for _ in range(draw.randint(1, 4))] + [1]
        return [each / sum(weights) for each in weights]

    def losses(count, size):
        return {
            "frequency": {"distribution": "poisson", "mean": count},
            "severity": {"distribution": "lognormal", "mean": size, "cv": 1},
        }

    def business():
        small = {"loss_ratio": {"distribution": "lognormal", "mean": 0.5, "cv": 0.3}}
        plan = {"premium": 1000.01, "expense_ratio": 0.3, "payment_pattern": pattern()}
        more = {"growth": draw.uniform(-0.3, 0.3), "unearned_premium": 333.33, "reserve_volatility": 0.3}
        return plan | {"losses": {"small": small, "large": losses(2, 50)}} | some(more)

    def reserves():
        return {"amount": 987.65, "cv": 0.4, "payment_pattern": pattern()}

    ordered = enumerate(some(TREATIES).items(), 1)
    programme = {name: terms | {"priority": at} | some(PANEL) for at, (name, terms) in ordered}
    settings = {
        "seed": seed,
        "paths": 40,
        "years": draw.randint(2, 4),
        "company.own_funds": draw.choice([300, 3000]),
        "classes": {"a": business() | {"reserves": reserves()}, "b": business(), "old": {"reserves": reserves()}},
        "catastrophes.wind": losses(1, 200) | {"shares": {"a": 0.7, "b": 0.3}},
        "reinsurers.x": {"default_probability": 0.15, "recovery_rate": 0.3, "replaced": draw.random() < 0.5},
        "reinsurers.y": {"default_probability": 0, "after_catastrophe": {"above": 300, "default_probability": 0.5}},
    }
    optional = {
        "run_off_covers.transfer": {"share": 0.4, "classes": ["old"]} | some(PANEL | {"premium": 400}),
        "run_off_covers.adverse": {"share": 0.6, "attachment": 1800, "limit": 500} | some(PANEL | {"premium": 99}),
        "economy.interest": {"rate": 0.04, "volatility": 0.02},
        "economy.inflation": {"rate": 0.03, "volatility": 0.05, "reversion": 0.5},
        "economy.equities": {"volatility": 0.3},
        "assets": {"cash": 0.2, "bonds": 0.5, "equities": 0.3, "bond_duration": 4},
        "operational": losses(0.5, 40),
        "company.tax_rate": 0.3,
        "company.dividends": {"above_solvency_ratio": 1.5} | some({"share_of_profit": 0.5}),
        "risk_margin": {},
        "sampling": "sobol",
    }
    return settings | some(optional | ({"programmes.p": programme} if programme else {})), draw.sample(STRESSES, 2)


@pytest.mark.parametrize("seed", range(10))
def test_every_balance_sheet_balances_and_the_first_years_claims_are_all_paid(seed):
    settings, stresses = generated(seed)
    found = events(settings | {"risk_margin": False}, fork(2, inject=stresses))
    closed = found["AccountsClosed"]
    assets = closed["investments"] + closed["recoverables"]
    assert (assets - closed["reserves"] - closed["risk_margin"] - closed["closing_own_funds"]).abs().max() < 0.005
    certain = {key: each for key, each in settings.items() if not key.startswith("economy.inflation")}
    found = events(certain | {f"classes.{name}.reserve_volatility": False for name in "ab"})
    paid, occurred = found["ClaimsSettled"].filter(origin_year=1), found["ClaimOccurred"].filter(year=1)
    assert paid["paid"].sum() == pytest.approx(occurred["amount"].sum(), abs=0.005)
    assert paid["recovered"].sum() == pytest.approx(
        found["ProgrammeYearClosed"].filter(year=1)["ceded"].sum(), abs=0.005
    )


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize("seed", range(10, 18))
def test_a_stressed_fork_passes_the_audit_and_replays(seed):
    settings, stresses = generated(seed)
    eventsim.run(document(settings), name="r")
    eventsim.fork("r", at_year=2, name="f", inject=[each | {"year": 2, "day": 359} for each in stresses])
    assert_sound("f")
