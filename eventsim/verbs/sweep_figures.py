"""The figures of a sweep's points, and what they say about its inputs."""

import contextlib
import itertools
import json
from collections import Counter, defaultdict
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence

import numpy as np
import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.experiments import effects, findings
from eventsim.experiments.findings import Findings
from eventsim.experiments.outcomes import Outcomes
from eventsim.experiments.targets import Target
from eventsim.kernel.batches import Floats
from eventsim.log import runs, sql_files, sweeps
from eventsim.log.opening import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.log.sweeps import SweepPoint
from eventsim.mentions import option, switch
from eventsim.stored.workspace import Workspace

_GROUPS, _SECTIONS = 16, 4
"""Both divide the scramblings of a Sobol run, so that they stay independent."""
_FEWEST_IN_A_TAIL = 5
_FEWEST_FOR_SECTIONS = 80


def points(workspace: Workspace, name: str) -> dict[str, SweepPoint]:
    with open_log(workspace.log) as log:
        return sweeps.points(log, name)


def from_year(workspace: Workspace, swept: Iterable[str]) -> int:
    """The first year that a sweep's figures count: for a market's forks, the one in which they leave their parent."""
    for record in map(workspace.record, itertools.islice(swept, 1)):
        if record.parent is not None and sql_files.counts_from_a_year(record.families):
            own, inherited = json.loads(record.amendments), []
            with contextlib.suppress(EventsimError):  # the parent has been removed
                inherited = json.loads(workspace.record(record.parent).amendments)
            years = Counter(each["year"] for each in own) - Counter(each["year"] for each in inherited)
            return int(max(years, default=1))
    return 1


def summary(workspace: Workspace, name: str, is_new: bool = False) -> pl.DataFrame:
    """A row for each point: its values, and the means over its paths of what `diff` compares."""
    rows, swept = [], points(workspace, name)
    since = from_year(workspace, swept)
    with open_log(workspace.log) as log:
        found = {record.run: record for record in runs.find_all(log, swept)}
    records = [found[run] for run in swept]
    queries = [
        "SELECT measure, avg(value ORDER BY path) AS value "
        f"FROM (SELECT *, row_number() OVER () AS place FROM ({file.text}\n)) "
        "WHERE year IS NULL GROUP BY measure ORDER BY min(place)"
        for file in sql_files.comparisons(records[0].families, "measures", since)
    ]
    queries += [file.text for file in sql_files.comparisons(records[0].families, "overall")]
    scopes = workspace.scopes_of_new(records, queries) if is_new else _scopes(workspace, records)
    with contextlib.closing(scopes):
        for scope, (run, point) in zip(scopes, swept.items(), strict=True):
            figures = dict(pair for sql in queries for pair in zip(*scope.query(sql).to_pydict().values(), strict=True))
            named = {_named(key, point): value for key, value in figures.items()}
            rows.append({"run": run, **point.values, **named})
    return pl.DataFrame(rows, infer_schema_length=None)


def _scopes(workspace: Workspace, records: Iterable[RunRecord]) -> Generator[Scope, None, None]:
    for record in records:
        with workspace.scope(record) as scope:
            scope.sums_up = True
            yield scope


def _named(figure: str, point: SweepPoint) -> str:
    """A varied key such as `capital` may also be the name of a figure."""
    return f"mean {figure}" if figure in point.values else figure


def _on_groups(scope: Scope, since: int, groups: int) -> Iterator[tuple[str, int, float]]:
    """Each mean over the paths, on each group of them."""
    for file in sql_files.comparisons(scope.record.families, "measures", since):
        means = f"SELECT measure, path % {groups:d}, avg(value) FROM ({file.text}\n) WHERE year IS NULL GROUP BY ALL"
        yield from pl.DataFrame(scope.query(means)).rows()


def _own_intervals(scope: Scope) -> Iterator[tuple[str, float | None, float | None]]:
    for file in sql_files.comparisons(scope.record.families, "intervals"):
        yield from pl.DataFrame(scope.query(file.text)).rows()


def _on_sections(workspace: Workspace, record: RunRecord, known: int) -> Iterator[tuple[str, int, float]]:
    """Each figure of the whole run, such as a VaR, worked out again on each section of the paths.

    Sections that barely reach a tail would give far too narrow an interval, even for a cost that only rests on it.
    So there are none if a small part of a section lacks most of the `known` figures.
    """

    def on(file: SqlFile, section: int, sections: int) -> dict[str, float]:
        with workspace.scope(record) as scope:
            scope.show_section(section, sections)
            return dict(pl.DataFrame(scope.query(file.text)).drop_nulls().rows())

    for file in sql_files.comparisons(record.families, "overall") if record.paths >= _FEWEST_FOR_SECTIONS else ():
        reached = on(file, 0, _SECTIONS * _FEWEST_IN_A_TAIL)
        for at in range(_SECTIONS) if 2 * len(reached) > known else ():
            yield from ((name, at, value) for name, value in on(file, at, _SECTIONS).items() if name in reached)


def _outcomes(workspace: Workspace, swept: Mapping[str, SweepPoint], table: pl.DataFrame) -> Outcomes:
    keys, since = list(next(iter(swept.values())).values), from_year(workspace, swept)
    numbers = {
        key: table[key].str.replace_all("_", "").cast(float, strict=False) for key in keys if table[key].n_unique() > 1
    }
    figures = {each.name: each.to_numpy() for each in table.drop("run", *keys).cast(pl.Float64).get_columns()}
    inputs = {key: each.to_numpy() for key, each in numbers.items() if not each.has_nulls()}
    by_group: dict[str, Floats] = defaultdict(lambda: np.empty((len(swept), 0)))
    intervals: dict[tuple[str, str], tuple[float | None, float | None]] = {}
    outcomes = Outcomes(
        list(swept), inputs, [key for key in numbers if key not in inputs], figures, by_group, intervals
    )
    records = list(map(workspace.record, swept))
    groups = min(_GROUPS, *(each.paths for each in records))
    for at, (record, point) in enumerate(zip(records, swept.values(), strict=True)):
        with workspace.scope(record) as scope:
            means = list(_on_groups(scope, since, groups))
            intervals |= {(record.run, _named(name, point)): (low, high) for name, low, high in _own_intervals(scope)}
        known = {name for name, each in figures.items() if np.isfinite(each[at])}
        of_the_whole = known - {_named(name, point) for name, _, _ in means}
        # Sections take long, and serve the effects.
        sections = () if effects.why_there_are_none(outcomes) else _on_sections(workspace, record, len(of_the_whole))
        for count, found in ((groups, means), (_SECTIONS, sections)):
            for figure, group, value in found:
                if not by_group[name := _named(figure, point)].shape[1]:
                    by_group[name] = np.full((len(swept), count), np.nan)
                by_group[name][at, group] = np.nan if value is None else value
    return outcomes


def findings_of(
    workspace: Workspace, name: str, table: pl.DataFrame, targets: Sequence[Target] | None = None
) -> Findings:
    """From the sweep's `summary`. By default, against the targets that it was last given."""
    if targets is None:
        with open_log(workspace.log) as log:
            targets = [Target(*row) for row in sweeps.targets(log, name)]
    return Findings.of(name, _outcomes(workspace, points(workspace, name), table), targets)


def keep(workspace: Workspace, name: str, found: Findings) -> None:
    """A copy in the log, for SQL."""
    with open_log(workspace.log, write=True) as log, log.transaction():
        sweeps.keep_findings(log, name, [(each, found[each].to_arrow()) for each in findings.TABLES.values()])


def show(workspace: Workspace, name: str, view: str | None, path: int | None) -> pa.Table:
    """It is worked out afresh from the points' events."""
    if view is not None and view not in findings.TABLES:
        raise EventsimError(
            f"'{name}' is a sweep, and has no view '{view}'. {suggest(view, findings.TABLES)} For another, name one "
            f"of its runs, such as '{next(iter(points(workspace, name)))}'."
        )
    if path is not None:
        raise EventsimError(
            f"'{name}' is a sweep, whose views sum up all paths, so {option('path')} does not apply. Leave it out."
        )
    found = findings_of(workspace, name, summary(workspace, name))
    why = effects.why_there_are_none(found.outcomes)
    view = view or (findings.FIGURES if why else findings.EFFECTS).name
    if view == findings.EFFECTS.name and why:
        raise EventsimError(f"The inputs of '{name}' cannot be ranked, since {why}. See its view sweep_figures.")
    if view not in (findings.EFFECTS.name, findings.FIGURES.name) and found[findings.TARGETS].is_empty():
        raise EventsimError(
            f"'{name}' has no targets. Repeat its sweep with {switch('resume')} and {option('target')}."
        )
    return found.tables[view].to_arrow()
