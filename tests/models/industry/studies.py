"""What the studies of the industry share. A figure is an array of its values on 16 independent groups of the paths."""

import copy
import tempfile
from pathlib import Path

import numpy as np
import polars as pl

import eventsim
from eventsim.experiments import designs, effects
from eventsim.experiments.outcomes import Outcomes, margin_over_groups
from eventsim.inputs import documents
from tests.validation.witnesses import digest, keys_of

SEED, PATHS, GROUPS = 2028, 10_000, 16
POINTS, PATHS_AT_A_POINT = 24, 256
STORM_YEAR = 8


def bundled(settings=(), without=()):
    document = copy.deepcopy(eventsim.scenarios("industry-cycle"))
    return documents.with_settings({key: each for key, each in document.items() if key not in without}, dict(settings))


def hurricane(damage, year=STORM_YEAR):
    return {"type": "LossEvent", "peril": "hurricane", "damage_fraction": damage, "year": year, "day": 250}


def run(document, paths=PATHS):
    """Each in a log of its own, which stays small."""
    log = Path(tempfile.mkdtemp(dir=".")) / "runs.duckdb"
    return eventsim.run(document, name="r", seed=SEED, paths=paths, log=log)


def by_group(rows, figure, *conditions):
    rows = rows.with_columns(pl.col(pl.Decimal).cast(float)).filter(True, *conditions)
    return rows.group_by(group=pl.col("path") % GROUPS).agg(value=figure).sort("group")["value"].to_numpy()


def said(name, figure, form="+.2%"):
    """Prints it, and gives the ends of its 95% interval."""
    mean, margin = figure.mean(), margin_over_groups(figure)
    print(f"{name}: {mean:{form}} ({mean - margin:{form}} to {mean + margin:{form}})")
    return mean - margin, mean + margin


def most_sensitive(name, finding, ranges):
    """`finding(settings, paths)` gives figures by name. Prints the inputs by rank, and gives each figure's first."""
    points = designs.sample(
        ranges,
        POINTS,
        lambda point: 0 if any(each % 1 for key, each in point.items() if key.endswith("_years")) else None,
    )
    found = [finding(each, PATHS_AT_A_POINT) for each in points]
    groups = {figure: np.array([each[figure] for each in found]) for figure in found[0]}
    inputs = {key: np.array([each[key] for each in points], float) for key in ranges}
    rows = effects.effects(
        Outcomes([""] * POINTS, inputs, [], {key: each.mean(axis=1) for key, each in groups.items()}, groups)
    )
    for figure, each in groups.items():
        print(f"{name}, {figure}: from {each.mean(axis=1).min():.4g} to {each.mean(axis=1).max():.4g} over the points")
    for row in rows:
        ends = f"{row['effect']:+.4g} ({row['effect_low']:+.4g} to {row['effect_high']:+.4g})"
        print(f"  {row['figure']}, {row['key']}: {ends}, explains {row['share_explained']:.0%}")
    return {row["figure"]: row for row in rows if row["rank"] == 1}


def witnesses():
    return keys_of("industry-cycle") | {"a stormy industry's first paths": digest("industry-cycle", _STORMY, paths=8)}


_STORMY = {
    "years": 6,
    "perils.hurricane.damage.shape": 1.2,
    "perils.hurricane.trend": 0.1,
    "lines.energy.one_price": True,
}
