"""How often a company's intervals hold the exact figures, and how near its proxy comes to the later years' own tail."""

import math

import numpy as np
import polars as pl
import pytest
from scipy import stats

import eventsim
from tests.models.company.companies import BUSY, document, events
from tests.validation.witnesses import digest

DEVIATIONS = {"a": 30, "b": 20, "c": 5}
NORMAL = {
    f"classes.{name}": {"premium": 1000, "aggregate": {"distribution": "normal", "mean": 1000, "sd": deviation}}
    for name, deviation in DEVIATIONS.items()
}
STEADY = {
    "years": 6,
    "paths": 2**17,
    "record": "summary",
    "sampling": "sobol",
    "capital.pilot_paths": 2**16,
    "company.own_funds": 10_000,
    "classes.a": {
        "premium": 1000,
        "expense_ratio": 0.3,
        "loss_ratio": {"distribution": "lognormal", "mean": 0.65, "cv": 0.15},
        "payment_pattern": [0.2, 0.4, 0.4],
        "reserves": {"amount": 780, "cv": 0.158, "payment_pattern": [2 / 3, 1 / 3]},
        "reserve_volatility": 0.15,
    },
}


def witnesses():
    return {"a busy company's first paths": digest("company-specialty", BUSY, 20)}


def test_the_intervals_of_capital_and_of_its_allocation_hold_those_of_normal_classes():
    whole = math.hypot(*DEVIATIONS.values())
    exact = {name: stats.norm.ppf(0.995) * each**2 / whole for name, each in DEVIATIONS.items()}
    of_capital, of_parts = [], []
    for seed in range(60):
        run = eventsim.run(
            document(NORMAL | {"paths": 20_000, "record": "summary", "seed": seed}), log=f"{seed}.duckdb"
        )
        capital = run.view("company_capital").row(0, named=True)
        of_capital.append(capital["capital_low"] < sum(exact.values()) < capital["capital_high"])
        parts = (
            run.view("class_risk_capital").filter(horizon="one_year").select("class", "allocated_low", "allocated_high")
        )
        of_parts += [low < exact[name] < high for name, low, high in parts.rows()]
    print(f"Capital: {sum(of_capital)} of 60. Its parts: {sum(of_parts)} of {len(of_parts)}.")
    assert sum(of_capital) >= 53 and len(of_parts) == 180 and sum(of_parts) >= 162


@pytest.mark.parametrize("growth", [0, 0.2])
def test_the_proxy_is_near_the_tail_of_each_later_year(growth):
    closed = events(STEADY | {"classes.a.growth": growth})["AccountsClosed"]
    falls = closed.with_columns(fall=pl.col("opening_own_funds") - pl.col("closing_own_funds"))
    by_year = falls.group_by("year").agg(pl.mean("capital"), pl.quantile("fall", 0.995)).sort("year")
    ratios = by_year["capital"].to_numpy()[:-1] / by_year["fall"].to_numpy()[1:]
    print(f"With growth of {growth}, the proxy over the next year's tail: {np.round(ratios, 3)}")
    assert ratios == pytest.approx(1, abs=0.1)
