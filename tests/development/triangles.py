"""Small triangles, and ways to value them without a file."""

import numpy as np

from eventsim.insurance.development.chain_ladder import Selection, chain_ladder
from eventsim.insurance.development.triangle import Triangle
from eventsim.insurance.development.triangle_table import Experience
from eventsim.insurance.development.valuation import Valuation

SMALL = ([100, 200, 220, 231], [100, 300, 360], [200, 300], [50])
"""Its factors are 2, 1.16 and 1.05, and its reserves 0, 18, 65.4 and 71.8."""
STEADY = ([100, 200, 300, 330], [200, 400, 600], [300, 600], [400])
"""Every ratio is its factor, so nothing is uncertain. It pays 60 + 300 + 400, then 90 + 400, then 120."""


def padded(rows):
    width = max(map(len, rows))
    return np.array([[*row, *[None] * (width - len(row))] for row in rows], float)


def of_rows(*rows):
    return Triangle(tuple(str(2020 + at) for at in range(len(rows))), padded(rows))


def valuation_of(rows, selection=None):
    triangle, selection, years = of_rows(*rows), selection or Selection(), 2021 + np.arange(len(rows))
    experience = Experience(triangle, 12 * years[-1], 12 * years, 12, triangle.cumulative, years * np.nan, [])
    return Valuation(experience, selection, chain_ladder(triangle, selection), None, None)


def inline(rows):
    cells = (
        {"origin": 2020 + origin, "development": age, "amount": amount}
        for origin, row in enumerate(rows)
        for age, amount in enumerate(row, 1)
        if amount is not None
    )
    return {"inline": list(cells), "cumulative": True}


def scenario_of(rows=SMALL, paths=4, at_the_top=None, **keys):
    """With one class, `a`."""
    return {
        "model": "reserve",
        "paths": paths,
        "classes": {"a": {"triangle": inline(rows), **keys}},
        **(at_the_top or {}),
    }
