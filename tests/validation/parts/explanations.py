"""Every figure that can be explained, on every model: it adds up, and its groups are right."""

from decimal import Decimal

import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.log import sql_files
from tests.explaining.test_groupings import parts
from tests.explaining.worlds import WORLDS, world
from tests.helpers import ROOT
from tests.validation.records import files, short_hash

CODE = files("eventsim/explaining/*.py", "eventsim/verbs/explain.py")


def witnesses():
    """A view's hash is that of its own SELECT, which leaves out how it is explained."""
    views = (sql_files.SqlFile.parse(path, (ROOT / path).read_text()) for path in files("projections/*/*.sql"))
    return {
        view.name: short_hash(repr([each.text for each in view.explanations])) for view in views if view.explanations
    }


KEYS = (
    *("path", "year", "insurer", "reinsurer", "programme", "treaty", "class", "basis", "return_period"),
    *("risk", "option", "structure", "period", "firm", "contract", "horizon"),
)


def drawn_figures(run, seed):
    """Each figure that the run's views declare, on a row drawn from those where it is not 0."""
    random = np.random.default_rng(seed)
    for view in sql_files.projections([run.model], {}):
        rows = eventsim.show(run, view.name) if view.explained else None
        for column in view.explained:
            if len(some := rows.filter(pl.col(column) != 0)):
                row = some.row(int(random.integers(len(some))), named=True)
                yield view, column, {key: row[key] for key in KEYS if key in row}, row[column]


@pytest.mark.parametrize(("which", "seed"), [*((which, 1) for which in WORLDS), ("treaty", 2)])
def test_every_declared_figure_adds_up_to_the_cent_on_every_model(which, seed):
    more = {"capital.measure": "tvar", "capital.allocation": "var_window"} if (which, seed) == ("treaty", 2) else {}
    run, count = world(which, seed=seed, **more), 0
    for view, column, where, value in drawn_figures(run, seed):
        by = [[], ["item"], ["type"]][(count := count + 1) % 3]
        found = eventsim.explain(run, f"{view.name}.{column}", where=where, by=by, limit=3)
        parts = found.contributions.group_by("figure", maintain_order=True).agg(pl.sum("contribution"))["contribution"]
        if column in view.ratios:
            assert float(parts[0] / parts[1]) == pytest.approx(value, rel=1e-4), (view.name, column)
        else:
            assert parts.sum() == round(Decimal(str(value)), 2), (view.name, column)
        if not by and found.contributions["seq"].count() and column not in view.ratios:
            assert set(found.contributions["type"].drop_nulls()) <= chance_types(run), (view.name, column)
    assert count >= 10


def chance_types(run):
    return set(
        eventsim.sql("SELECT DISTINCT type FROM events WHERE cause IS NULL AND run = $run", params={"run": run})["type"]
    )


@pytest.mark.parametrize("which", WORLDS)
def test_grouping_by_a_views_own_key_gives_its_rows(which):
    run, count = world(which), 0
    for view in (each for each in sql_files.projections([run.model], {}) if each.explained):
        rows = eventsim.show(run, view.name)
        fixed = {key for each in (view, *view.explanations) for key in each.listed("one")} | {"basis", "return_period"}
        free = [key for key in KEYS if key in rows and key not in fixed and rows[key].n_unique() > 1]
        for at, column in enumerate(each for each in view.explained if free and each not in view.ratios):
            if not len(some := rows.filter(pl.col(column) != 0)):
                continue
            key, where = free[-1 - at % len(free)], {key: some[key][-1] for key in fixed if key in rows}
            sums = (rows.filter(**where) if where else rows).group_by(key).agg(pl.sum(column))
            expected = {label: float(amount) for label, amount in sums.rows() if abs(amount) > 0.05}
            found = parts(run, f"{view.name}.{column}", key, **where)
            assert found == pytest.approx(expected, abs=1), (view.name, column, key)
            count += 1
    assert count >= 5
