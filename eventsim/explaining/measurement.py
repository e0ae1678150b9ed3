"""A figure's value in one run, with what is needed for the interval of a change in it."""

import math
from collections.abc import Sequence
from decimal import Decimal

import attrs
import numpy as np
import polars as pl

from eventsim.errors import EventsimError, suggest
from eventsim.explaining import figures
from eventsim.explaining.figures import Figure, NoFigureError, Where
from eventsim.mentions import command
from eventsim.stored.paired import ALIKE
from eventsim.stored.workspace import StoredRun

_SECTIONS = (10, 5, 2)
_SECTIONS_OF_SCRAMBLINGS = (8, 4, 2)
_FEWEST_IN_A_TAIL = 5
_MOST_SINGLE_PATHS = 20  # a listing's few years are each a section
_CONFIDENCE = 0.95


@attrs.frozen(eq=False)
class Measurement:
    """`samples` has the figure on each path. For one of the whole run, such as a VaR, on each section of the paths."""

    value: Decimal
    samples: pl.DataFrame
    paths: int
    of_whole_run: bool
    in_words: str
    gaps: str = ""
    scramblings: int = 1


Terms = Sequence[tuple[float, Measurement]]


def measure(stored: StoredRun, figure: Figure, where: Where, with_samples: bool = True) -> Measurement:
    with figures.scope_for(stored, figure, where) as scope:
        columns = figures.columns_of(scope, figure.view.name)
        for name in (figure.column, *where):
            if name not in columns:
                raise EventsimError(f"{figure.view.name} has no column '{name}'. {suggest(name, columns)}")
        rows = figures.picked(scope, figure, where)
    kind = columns[figure.column]
    if not kind.is_numeric() and kind != pl.Boolean:
        raise EventsimError(f"{figure} is not a number. Name a column that is.")
    figure.refuse_unlike(rows)
    adds_up = kind.is_decimal() or kind.is_integer() or bool(figure.explanations)
    samples = _by_path(rows, figure.column, adds_up)
    if samples.is_empty():
        raise NoFigureError(f"{figure} has no value in '{stored.record.run}'. {command('show')} has its rows.")
    several = f"{'summed' if adds_up else 'averaged'} over its rows" * (len(rows) > len(samples))
    if "path" not in columns:
        sections = _by_section(stored, figure, where, adds_up) if with_samples else samples.clear()
        value = Decimal(str(samples["value"][0]))
        return Measurement(value, sections, stored.record.paths, True, several, scramblings=stored.record.scramblings)
    paths = rows["path"].unique() if "path" in where else pl.Series(stored.record.path_range)
    # An insurer that has failed, for one, has no row of premium. Leaving its path out would flatter the mean.
    nothing = paths.filter(~paths.is_in(rows["path"].implode())) if adds_up else paths.clear()
    counted = len(samples) + len(nothing)
    value = Decimal(str(samples["value"].sum())) / counted
    gaps = f"{len(nothing):,} of its {len(paths):,} paths have no such row, and count as 0" * bool(len(nothing))
    if counted < len(paths):
        gaps = f"only {counted:,} of its {len(paths):,} paths have the figure, and the mean is over those"
    words = ", ".join(filter(None, [several, "as a mean over the paths" * (len(paths) > 1)]))
    zeros = pl.DataFrame({"sample": nothing}, {"sample": pl.Int64}).with_columns(value=0.0)
    samples = _on_every_path(pl.concat([samples.cast({"value": pl.Float64}), zeros]), paths)
    scramblings = 1 if "path" in where else stored.record.scramblings
    return Measurement(value, samples, len(paths), False, words, gaps, scramblings)


def _on_every_path(samples: pl.DataFrame, paths: pl.Series) -> pl.DataFrame:
    """Values with the same mean, and the same error of it, so that runs with different gaps can be paired."""
    if len(samples) < 2:
        return samples.clear()
    value = pl.col("value")
    every = pl.DataFrame({"sample": paths}, {"sample": pl.Int64}).join(samples, on="sample", how="left")
    return every.with_columns(value=value.mean() + ((value - value.mean()) * len(paths) / len(samples)).fill_null(0))


def _by_path(rows: pl.DataFrame, column: str, adds_up: bool) -> pl.DataFrame:
    value = pl.col(column)
    rows = rows.filter(value.cast(float).is_finite()).select(value, sample=pl.col("path") if "path" in rows else 0)
    return (
        rows.group_by("sample")
        .agg(value=value.sum() if adds_up else value.mean())
        .cast({"sample": pl.Int64})
        .sort("sample")
    )


def _by_section(stored: StoredRun, figure: Figure, where: Where, adds_up: bool) -> pl.DataFrame:
    """Sections that barely reach a tail would give too narrow an interval, so a small run has fewer, or none."""
    every, is_sobol = stored.record.path_range, stored.record.scramblings > 1

    def on(paths: range) -> float | None:
        with stored.workspace.scope(stored.record) as scope:
            if paths.step > 1:
                scope.thin(paths.start, paths.step)
            else:
                scope.narrow(paths)
                scope.as_if(first_path=paths.start, paths=len(paths))
            try:
                return float(_by_path(figures.picked(scope, figure, where), figure.column, adds_up)["value"][0])
            except (NoFigureError, IndexError):
                return None

    samples = pl.DataFrame(schema={"sample": pl.Int64, "value": pl.Float64})
    counts = _SECTIONS if len(every) > _MOST_SINGLE_PATHS else (len(every), *_SECTIONS)
    for count in _SECTIONS_OF_SCRAMBLINGS if is_sobol else counts:
        size = len(every) // count
        if size and count > 1 and on(every[: max(size // _FEWEST_IN_A_TAIL, min(size, 2))]) is not None:
            sections = (every[at::count] if is_sobol else every[at * size : (at + 1) * size] for at in range(count))
            # Numbered so that only sections of the same paths are paired.
            rows = [(size * _MOST_SINGLE_PATHS + at, on(paths)) for at, paths in enumerate(sections)]
            if all(value is not None for _, value in rows):
                return pl.DataFrame(rows, schema=samples.schema, orient="row")
    return samples


def margin(terms: Terms, only_adds_paths: bool = False) -> float | None:
    """Half the 95% interval of a weighted sum of measurements, such as one less another."""
    designs = sorted({(each.paths, each.scramblings) for _, each in terms})
    by_length = [[term for term in terms if (term[1].paths, term[1].scramblings) == design] for design in designs]
    paired, alone = _paired(terms), [each for each in map(_paired, by_length) if each is not None]
    if len(by_length) == 1:
        return paired
    if (only_adds_paths or paired is not None) and all(scramblings == 1 for _, scramblings in designs):
        # One run's paths are the first of the other's, so the added ones bring an error of their own.
        added, growth = _paired(by_length[-1]), by_length[-1][0][1].paths / by_length[0][0][1].paths - 1
        return None if added is None else math.hypot(paired or 0, added * math.sqrt(growth))
    return math.hypot(*alone) if len(alone) == len(by_length) else None


def _paired(terms: Terms) -> float | None:
    from scipy.special import stdtrit  # slow to import

    shared = terms[0][1].samples.select("sample", value=0.0)
    for weight, each in terms:
        shared = shared.join(each.samples, on="sample").select(
            "sample", value=pl.col("value") + weight * pl.col("value_right")
        )
    if len(values := shared["value"].to_numpy()) < 2:
        return None
    if (scramblings := terms[0][1].scramblings) > 1 and not terms[0][1].of_whole_run:
        means = shared.group_by(pl.col("sample") % scramblings).mean()["value"].to_numpy()
        values = means if np.ptp(means) > ALIKE * abs(means.mean()) else values  # they may all agree by luck
    centre = values.mean()
    if terms[0][1].of_whole_run and len({each.paths for _, each in terms}) == 1:
        centre = sum(weight * float(each.value) for weight, each in terms)  # so that the bias of a small section counts
    error = math.sqrt(np.square(values - centre).sum() / (len(values) - 1) / len(values))
    return float(stdtrit(len(values) - 1, (1 + _CONFIDENCE) / 2) * error)
