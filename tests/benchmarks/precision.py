"""How long the gross capital of treaty-search's book takes to reach a standard error of 0.2%, here and in PAL."""

import tomllib
from pathlib import Path

import attrs
import numpy as np

from eventsim.inputs.scenario_files import bundled
from tests.benchmarks.measure import fresh, peer, report
from tests.models.treaty.test_sampling import book, claims

ERROR, SEEDS, BLOCK = 0.002, 40, 2**13
SIZES = (2**18, 2**19, 3 * 2**18, 2**20, 3 * 2**19)


def gross_years(of):
    parts = (claims(of, range(first, first + BLOCK)) for first in range(0, SIZES[-1], BLOCK))
    return np.concatenate([np.bincount(path % BLOCK, cents / 100, BLOCK) for path, cents in parts])


def capital(years):
    return np.quantile(years, 0.995) - years.mean()


def years_needed_at_random(years):
    """By the variance of a year's influence on the VaR, less that on the mean."""
    low, var, high = np.quantile(years, [0.9945, 0.995, 0.9955])
    return round(((years > var) * (high - low) / 0.001 - years).var() / (ERROR * capital(years)) ** 2, -5)


def main():
    text = bundled()["treaty-search"].read_text().partition("[programmes")[0]
    Path("gross.toml").write_text(text)
    sobol, capitals = book(tomllib.loads(text)), []
    for seed in range(SEEDS):
        years = gross_years(attrs.evolve(sobol, seed=seed))
        capitals.append([capital(years[:size]) for size in SIZES])
    errors = np.std(capitals, axis=0, ddof=1) / np.mean(capitals)
    paths, error = next(each for each in zip(SIZES, errors, strict=True) if each[1] <= ERROR)
    ours, at_random = fresh("run", "gross.toml", "--paths", paths, repeats=3), int(years_needed_at_random(years))
    report(f"Gross capital to {error:.2%} over {SEEDS} seeds, from {paths:,} Sobol years", ours.seconds, "s")
    if theirs := peer("proteusllp-actuarial-library", "pal_gross_capital", at_random):
        assert abs(float(theirs.output) / np.mean(capitals) - 1) < 4 * ERROR
        what = f"that over proteusllp-actuarial-library's {theirs.seconds:.3g} s for {at_random:,} years"
        report(what, ours.seconds / theirs.seconds, "times", at_most=0.25)
