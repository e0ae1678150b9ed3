"""Synthetic bordereaux whose frequency, sizes, reporting lags and development are known."""

import numpy as np
import polars as pl

YEARS = range(2016, 2026)
FREQUENCY, MINIMUM, SHAPE = 16, 250_000, 2.0
REPORTED = (0.35, 0.25, 0.15, 0.12, 0.08, 0.05)
GROWTH = (1.3, 1.2, 1.1, 1.05)
"""Of an open claim, in each year of its age."""


def bordereau(seed, spread=0.0, inflation=0.0, volume=lambda year: 1.0, frequency=FREQUENCY):
    """Each claim at each year's end. Its final cost is Pareto, times a lognormal of mean 1 for each year it was open."""
    chance, rows = np.random.default_rng(seed), []
    for year in YEARS:
        for number in range(chance.poisson(frequency * volume(year))):
            lag, size = chance.choice(len(REPORTED), p=REPORTED), MINIMUM * (1 + chance.pareto(SHAPE))
            settled = max(lag, len(GROWTH))
            amount = size / np.prod(GROWTH[lag:]) / (1 + inflation) ** (YEARS[-1] - year)
            for age in range(lag, YEARS[-1] - year + 1):
                paid = round(amount if age >= settled else amount * 0.2, 2)
                rows.append((f"{year}-{number}", year, f"{year + age}-12-31", paid, round(amount - paid, 2)))
                if age < settled:
                    amount *= GROWTH[age] * chance.lognormal(-(spread**2) / 2, spread)
    return pl.DataFrame(rows, schema=["claim", "year", "as at", "paid", "outstanding"], orient="row")


def layer_cost(attachment, limit, spread=0.0):
    """A year's, by a large plain sample of the same claims."""
    chance = np.random.default_rng(0)
    sizes = MINIMUM * ((np.arange(2_000_000) + 0.5) / 2_000_000) ** (-1 / SHAPE)
    variance = spread**2 * np.maximum(len(GROWTH) - chance.choice(len(REPORTED), len(sizes), p=REPORTED), 0)
    final = sizes * chance.lognormal(-variance / 2, np.sqrt(variance))
    return FREQUENCY * np.clip(final - attachment, 0, limit).mean()


LISTING = {"amount": ["paid", "outstanding"], "year": "year", "claim": "claim", "valued": "as at"}
LISTING |= {"first_year": YEARS[0], "last_year": YEARS[-1]}
