"""`make bench ONLY=steps`: how often the interval of a step in a tail figure holds the true change."""

from decimal import Decimal

import numpy as np
import polars as pl

from eventsim.explaining.measurement import Measurement, margin
from tests.benchmarks.measure import report

TRIALS, YEARS = 400, 8_000_000
SECTIONS = {2_000: 2, 20_000: 10}


def yearly_losses(random, mean_count, severity):
    counts = random.poisson(mean_count, YEARS)
    return np.bincount(np.repeat(np.arange(YEARS), counts), severity(counts.sum()), YEARS)


def measured(years, of_tail, sections):
    parts = (years, *np.split(years, sections))
    whole, *values = (of_tail(np.sort(each)[-len(each) // 200 :]) for each in parts)
    return Measurement(Decimal(whole), pl.DataFrame({"sample": range(sections), "value": values}), len(years), True, "")


def main():
    random = np.random.default_rng(2026)
    severities = {"lognormal": lambda n: random.lognormal(0, 1.27, n), "Pareto": lambda n: 1 + random.pareto(1.8, n)}
    for name, severity in severities.items():
        before = yearly_losses(random, 5, severity)
        after = before + yearly_losses(random, 1, severity)
        for figure, of_tail in (("VaR", np.min), ("TVaR", np.mean)):
            true = measured(after, of_tail, 2).value - measured(before, of_tail, 2).value
            for paths, sections in SECTIONS.items():
                held = 0
                for start in range(0, TRIALS * paths, paths):
                    a, b = (measured(each[start : start + paths], of_tail, sections) for each in (before, after))
                    held += abs(b.value - a.value - true) < margin([(-1, a), (1, b)])
                report(
                    f"{name} claims, {figure} at 99.5%, {paths:,} years: intervals that hold", 100 * held / TRIALS, "%"
                )
