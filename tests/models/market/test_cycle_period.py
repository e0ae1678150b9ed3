"""The test for a cycle, on series whose truth is known."""

import duckdb
import numpy as np
import polars as pl
import pytest

from eventsim.log import sql_files

YEARS, BURN_IN = 20, 30


def verdict(rates, window=None):
    paths, years = np.indices(rates.shape)
    year_stats = pl.DataFrame(
        {"run": "r", "path": paths.ravel(), "year": years.ravel(), "warmup": False, "rate_on_line": rates.ravel()}
    )
    with duckdb.connect(config={"threads": 1}) as connection:
        connection.register("year_stats", year_stats)
        connection.execute(
            "CREATE TABLE eras AS SELECT 'r' AS run, {cycle: {window_years: ?}}::JSON AS scenario", [window]
        )
        found = connection.execute(sql_files.named_queries()["cycle_period"].text, {"run": "r"})
        return dict(zip([column[0] for column in found.description], found.fetchone(), strict=True))


def factor(noise, feedback=0.0, window=3):
    """The published factor, where a year's combined ratio is noise, less `feedback` times the factor's excess."""
    ratios, factors = np.ones(noise.shape), np.ones(noise.shape)
    for year in range(window, noise.shape[1]):
        factors[:, year] = np.clip(ratios[:, year - window : year].mean(axis=1), 0.9, 1.4)
        ratios[:, year] = 1 + noise[:, year] - feedback * (factors[:, year] - 1)
    return factors[:, BURN_IN:]


def persistent(noise, *coefficients):
    series = noise.copy()
    for year in range(2, noise.shape[1]):
        series[:, year] += sum(each * series[:, year - back] for back, each in enumerate(coefficients, 1))
    return 1 + series[:, BURN_IN:]


def normal(rng, paths):
    return rng.normal(-0.03, 0.11, (paths, BURN_IN + YEARS))


SERIES = {
    "clamped average": lambda rng, paths: factor(normal(rng, paths)),
    "skewed average": lambda rng, paths: factor(rng.gamma(1.0, 0.11, (paths, BURN_IN + YEARS)) - 0.14),
    "drifting average": lambda rng, paths: factor(normal(rng, paths)) + 0.3 * 0.7 ** np.arange(YEARS),
    "AR(1)": lambda rng, paths: persistent(normal(rng, paths), 0.7),
    "feedback": lambda rng, paths: factor(normal(rng, paths) + 0.06, feedback=1.0),
    "AR(2)": lambda rng, paths: persistent(normal(rng, paths), 0.9, -0.55),
}


def test_smoothed_noise_looks_cyclic_to_an_ar2_and_is_not_called_a_cycle():
    found = verdict(SERIES["clamped average"](np.random.default_rng(0), 30))
    assert found["ar2"] < -0.15 and found["paths_that_look_cyclic"] > 0.6
    assert found["p_value"] > 0.05 and found["period_years"] is None


@pytest.mark.parametrize("period", [5, 7, 10])
def test_a_true_cycle_is_found_with_its_period(period):
    noise = normal(np.random.default_rng(0), 30)
    found = verdict(persistent(noise, 2 * 0.9 * np.cos(2 * np.pi / period), -0.81))
    assert found["p_value"] == 0.005 and found["period_years"] == pytest.approx(period, rel=0.1)


def test_the_null_takes_the_scenarios_window():
    for window in (1, 3, 6):
        found = verdict(factor(normal(np.random.default_rng(0), 40) / 9, window=window), window=window)
        assert found["ar2"] == pytest.approx(found["ar2_of_noise"], abs=0.08)


def test_a_rate_that_never_moves_gets_no_verdict():
    assert verdict(np.full((2, YEARS), 0.04))["p_value"] is None
