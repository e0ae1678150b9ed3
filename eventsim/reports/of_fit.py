"""The report of a fit."""

import math

import attrs
import numpy as np
import polars as pl

from eventsim.fitting.book import FittedBook
from eventsim.fitting.outcome import Outcome, as_severity
from eventsim.fitting.sizes import Sample
from eventsim.kernel.batches import Floats, Ints
from eventsim.reports.figures import Figure, Provenance, Report

_POINTS = 100
_FEWEST_BEYOND = 3


def of_fit(book: FittedBook) -> Report:
    figures = [Figure(title, pl.DataFrame(rows), "", "table", {}, {}) for title, rows in book.in_words.items()]
    for name, outcome in book.outcomes.items():
        by_year = [_counts(outcome)] if len(outcome.claims.years) == len(outcome.exposures) else []
        charts = (_mean_excess(outcome), _quantiles(outcome), *by_year)
        figures += [attrs.evolve(each, title=book.label(name) + each.title) for each in charts]
    extent = "By maximum likelihood" + f", in the money of {book.as_of}" * book.has_years + "."
    source = Provenance("The fit", extent, "", "", book.scenario_text, {"claims": book.observed.account})
    return Report("A fit to claims", book.answer, list(book.warnings()), figures, [source]).in_words()


def _thinned(count: int) -> Ints:
    """Places among sorted values, closer together towards the largest."""
    from_the_top = np.concatenate([np.geomspace(1, count, _POINTS), np.linspace(1, count, _POINTS)])
    return np.unique(count - np.rint(from_the_top).astype(np.int64))


def _mean_excess(outcome: Outcome) -> Figure:
    claims, severity = outcome.claims, outcome.severity
    sizes = np.sort(claims.sizes[claims.sizes > 0])
    points = np.unique(sizes[_thinned(len(sizes) - _FEWEST_BEYOND)])
    points = points[points < sizes[-1]]
    beyond = len(sizes) - np.searchsorted(sizes, points, side="right")
    whole = severity.limited_mean(claims.limit or math.inf)
    fitted = [
        (whole - severity.limited_mean(each)) / severity.survival(each)
        if each >= claims.threshold and severity.survival(each) > 1e-9
        else math.nan
        for each in points.tolist()
    ]
    rows = pl.DataFrame(
        {"threshold": points, "mean_excess": np.cumsum(sizes[::-1])[beyond - 1] / beyond - points, "fitted": fitted}
    )
    return Figure(
        f"Mean excess: the claims, and the fitted {outcome.chosen.distribution}. A Pareto tail is straight",
        rows.fill_nan(None),
        "",
        "dots",
        {"x": "threshold", "y": "mean_excess", "line": "fitted"},
        {"threshold": "Threshold (currency)", "mean_excess": "Mean excess over it (currency)"},
    )


def _positions(sample: Sample) -> tuple[Floats, Floats]:
    """Each whole claim's size and its place in the distribution, by Kaplan and Meier's product."""
    sizes, counts = np.unique(sample.sizes[~sample.capped], return_counts=True)
    at_risk = np.searchsorted(np.sort(sample.floors), sizes, side="right") - np.searchsorted(
        np.sort(sample.sizes), sizes
    )
    survival = np.cumprod(1 - counts / np.maximum(at_risk, counts))
    shown = _thinned(len(sizes))
    return sizes[shown], np.minimum(1 - (survival + np.append(1, survival[:-1])) / 2, 1 - 1e-12)[shown]


def _quantiles(outcome: Outcome) -> Figure:
    observed, places = _positions(outcome.claims.sample)
    rows = pl.concat(
        pl.DataFrame({"distribution": each.distribution, "fitted": fitted, "observed": observed, "equal": fitted})
        for each in outcome.severities
        for fitted in [as_severity(each).quantile(places)]
    )
    return Figure(
        "Quantiles: the claims against each curve. Above the line, the curve is too light",
        rows.filter(pl.col("fitted") > 0),
        "",
        "dots",
        {"x": "fitted", "y": "observed", "line": "equal", "panel": "distribution", "log": "x"},
        {"fitted": "Fitted (currency)", "observed": "Observed (currency)"},
    )


def _counts(outcome: Outcome) -> Figure:
    claims, mean = outcome.claims, outcome.frequencies[0].estimate.parameters["mean"]
    rows = pl.DataFrame(
        {"year": claims.years, "claims": claims.counts(claims.large), "fitted": mean * outcome.exposures}
    )
    roles, titles = {"x": "year", "y": "claims", "line": "fitted"}, {"year": "Year", "claims": "Claims fitted"}
    return Figure(
        "Claims a year, and their fitted mean. A trend needs exposure_trend", rows.tail(1000), "", "dots", roles, titles
    )
