"""The fit of the calibrated reserve range, and how often such ranges held what Schedule P companies really paid."""

import functools
import itertools

import numpy as np
import polars as pl

import eventsim
from eventsim.insurance.development.bootstraps import Calibrated
from eventsim.insurance.development.prediction_errors import to_ultimate
from eventsim.insurance.development.re_reserving import ReReserving
from eventsim.insurance.development.reserving import Calibration
from tests.development.triangles import valuation_of
from tests.helpers import reference
from tests.validation.witnesses import digest, keys_of

CODE = ("eventsim/insurance/development/bootstraps.py", "eventsim/insurance/development/re_reserving.py")
FILE = "triangles/schedule_p_1988_1997.csv"
GRID = list(itertools.product((1.0, 1.1, 1.2, 1.3, 1.4, 1.5), (0, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2)))
PATHS, FOLDS = 2000, 10
IS_KNOWN = np.add.outer(np.arange(10), np.arange(10)) < 10


def witnesses():
    return keys_of("reserve-liability") | {"the first paths": digest("reserve-liability", {}, 200)}


@functools.cache
def squares():
    """Those whose known cells are all positive, by line and company."""
    cells = pl.read_csv(reference(FILE)).sort("line", "group", "origin", "development")
    every = {key: rows["paid"].to_numpy().reshape(10, 10) for key, rows in cells.group_by("line", "group")}
    return {key: every[key] for key in sorted(every) if (every[key][IS_KNOWN] > 0).all()}


@functools.cache
def valuations():
    return [valuation_of(np.where(IS_KNOWN, 100.0 * square, np.nan)) for square in squares().values()]


def percentiles(error_multiple, calendar_volatility):
    """For each triangle: of all that was paid, and of the first year's loss when it was reserved again."""
    found, random = [], np.random.default_rng(0)
    for valuation, square in zip(valuations(), squares().values(), strict=True):
        bootstrap, again = Calibrated(valuation, error_multiple, calendar_volatility), ReReserving(valuation, 1.0)
        payments = bootstrap.run_off(random.standard_normal((len(bootstrap.normals), PATHS))).payments
        paid = 100.0 * square[:, -1].sum() - valuation.triangle.latest.sum()
        diagonal = np.array([[0.0], *([100.0 * (square[at, 10 - at] - square[at, 9 - at])] for at in range(1, 10))])
        real, simulated = ((first + again.reserves([first])).sum(axis=0) for first in (diagonal, payments[0]))
        found.append([rank(paid, payments.sum(axis=(0, 1))), rank(real, simulated)])
    return np.array(found)


def rank(outcome, simulated):
    return ((simulated < outcome - 0.5).mean() + (simulated <= outcome + 0.5).mean()) / 2


@functools.cache
def by_parameters():
    return np.array([percentiles(*point) for point in GRID])


def distance_from_level(ranks):
    """Anderson and Darling's, on how far out each outcome lies. So it fits the width, and not that decade's bias."""
    out = np.sort(np.clip(np.abs(2 * ranks - 1), 1 / PATHS, 1 - 1 / PATHS))
    return -len(out) - ((2 * np.arange(len(out)) + 1) * (np.log(out) + np.log(1 - out[::-1]))).mean()


def fitted(among):
    """Steady, middling and erratic triangles must each fit, which tells the two parameters apart."""
    noise = [
        to_ultimate(each.triangle, each.development).total ** 0.5 / max(abs(each.method_reserves.sum()), 1)
        for each in valuations()
    ]
    thirds = np.array_split([at for at in np.argsort(noise, kind="stable") if among[at]], 3)
    return int(np.argmin([sum(distance_from_level(ranks[third, 0]) for third in thirds) for ranks in by_parameters()]))


def coverage(ranks):
    return (np.abs(ranks - 0.5) <= 0.45).mean(), (np.abs(ranks - 0.5) <= 0.25).mean(), (ranks > 0.995).mean()


def assert_holds(name, ranks):
    ninety, fifty, beyond = coverage(ranks)
    print(f"{name}: {ninety:.3f} in the 90% range, {fifty:.3f} in the 50%, {beyond:.4f} above the 99.5% point")
    assert 0.86 <= ninety <= 0.94 and 0.42 <= fifty <= 0.58 and beyond <= 0.015


def test_the_defaults_are_the_fit():
    best, usual = GRID[fitted(np.ones(len(squares()), bool))], Calibration()
    print(f"{len(squares())} triangles give {best}")
    assert best == (usual.error_multiple, usual.calendar_volatility)


def test_ranges_hold_the_outcomes_of_companies_that_they_were_not_fitted_on():
    companies = sorted({company for _, company in squares()})
    folds = np.array([companies.index(company) % FOLDS for _, company in squares()])
    ranks, fits = np.empty((len(folds), 2)), [fitted(folds != fold) for fold in range(FOLDS)]
    for fold, fit in enumerate(fits):
        ranks[folds == fold] = by_parameters()[fit, folds == fold]
    print(
        "The folds' fits:", sorted({GRID[fit] for fit in fits}), "Below the 0.5% point:", (ranks < 0.005).mean(axis=0)
    )
    print("The first year's loss, which is not fitted:", coverage(ranks[:, 1]))
    for line in sorted({line for line, _ in squares()}):
        own = np.array([each == line for each, _ in squares()])
        print(line, own.sum(), coverage(ranks[own, 0]))
    assert_holds("Cross-validated", ranks[:, 0])


def test_macks_own_range_is_too_narrow():
    ranks = by_parameters()[GRID.index((1.0, 0))]
    print("Mack:", coverage(ranks[:, 0]), "and for the first year:", coverage(ranks[:, 1]))
    assert coverage(ranks[:, 0])[0] < 0.8


def test_one_run_backtests_them_all():
    table = {"file": str(reference(FILE)), "columns": {"amount": "paid"}}
    classes = {
        f"{line} {company}": {"triangle": table | {"where": {"line": line, "group": company}}}
        for line, company in squares()
    }
    eventsim.run(
        {"model": "reserve", "paths": 1000, "record": "summary", "as_at": 1997, "classes": classes}, name="all"
    )
    found = eventsim.show("all", "reserve_backtest")
    assert dict(found.select("class", "outcome").rows()) == {
        name: int(square[:, -1].sum() - np.fliplr(square).trace())
        for name, square in zip(classes, squares().values(), strict=True)
    }
    assert_holds("One run", found["percentile"].to_numpy())
