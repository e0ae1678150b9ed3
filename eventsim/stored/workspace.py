"""What every verb works with: a log file, the models that it knows, and where work runs."""

import contextlib
import itertools
import os
from collections.abc import Callable, Collection, Generator, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.inputs import sources, studies
from eventsim.inputs.plugins import Models, built_in
from eventsim.inputs.studies import Study
from eventsim.kernel.accounts import Account
from eventsim.kernel.blocks import Block, within
from eventsim.kernel.digests import BlockDigest
from eventsim.kernel.events import Event, ParameterChanged, YearEnd
from eventsim.kernel.schemas import EventSchema, description_of, schema_of
from eventsim.kernel.sources import EarlierRun, Rows
from eventsim.kernel.worked_tables import WorkedTable
from eventsim.log import runs, sql_files
from eventsim.log.connection import Log
from eventsim.log.inputs import accounts_in, reader_of
from eventsim.log.layout import Layout
from eventsim.log.opening import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import option
from eventsim.models import BUILT_IN, corrections
from eventsim.models.corrections import Correction
from eventsim.output import data_files

LOG_VARIABLE = "EVENTSIM_LOG"
DEFAULT_LOG = "runs.duckdb"
EVENTS_PER_READ = 1_000_000
_MOST_RUNS_AT_ONCE = 50
_SHORT_BUT_SLOW = (
    "treaty_settings",
    "treaty_terms",
    "premium_principle",
    "distortion",
    "treaty_recoveries",
    "treaty_layers",
    "programme_search",
    "buyer_growth",
    "buyer_ranking",
    "reserve_summary",
    "reserve_total",
    "reserve_risk_margin",
    "company_capital",
    "capital_paths",
    "risk_capital",
    "class_risk_capital",
    "company_stories",
    "solvency_outlook",
    "standard_formula",
)

Progress = Callable[[int, int], None]
"""Told how many paths are done, and of how many."""
Regenerating = Callable[[RunRecord, range, Callable[[], Block]], Block]
"""Gives some paths' events, which the function makes. Whoever comes back to a path can keep them."""


def log_path(given: str | os.PathLike[str] | None) -> Path:
    return Path(os.path.expanduser(given or os.environ.get(LOG_VARIABLE) or DEFAULT_LOG))  # noqa: PTH111 - never raises


@attrs.frozen
class Workspace:
    log: Path
    models: Models = attrs.field(factory=Models)
    workers: int | None = attrs.field(default=None)
    progress: Progress = lambda done, total: None
    scheduler: str | None = None
    replace: bool = False
    """Whether a new run takes the place of one that has its name."""
    regenerating: Regenerating = lambda record, paths, make: make()

    @workers.validator
    def _check_workers(self, _: object, workers: int | None) -> None:
        if workers is not None and not 1 <= workers <= 256:
            raise EventsimError(f"{option('workers')} must be from 1 to 256, not {workers}.")
        if workers is not None and self.scheduler is not None:
            raise EventsimError(
                f"{option('workers')} is for this machine, and {option('scheduler')} for a cluster. Keep one."
            )

    def record(self, name: str) -> RunRecord:
        with open_log(self.log) as log:
            return runs.find(log, name)

    def stored(self, name: str) -> "StoredRun":
        with open_log(self.log) as log:
            record = runs.find(log, name)
            blocks = [block for block, _ in runs.block_digests(log, name)]
            return StoredRun(self, record, blocks, runs.inputs(log, name), self.summary_types(log, record))

    def summary_types(self, log: Log, record: RunRecord) -> set[str]:
        """The names of the event types that a summary run kept. Empty for a run that kept everything."""
        if record.record == "all":
            return set()
        if record.model not in BUILT_IN and record.schemas and (marked := record.marked_as_kept):
            return marked
        declared = {
            each.__name__ for base in self.models.of_family(record.families)[:1] for each in base.summary_events
        }
        return declared if record.model in BUILT_IN else declared | runs.types_present(log, record.run)

    def accounts(self, name: str) -> dict[str, Account]:
        with open_log(self.log) as log:
            return accounts_in(runs.inputs(log, name))

    def check_output(self, path: Path, suffixes: Collection[str]) -> None:
        data_files.check_output(path, self.log, suffixes)
        if os.path.exists(path) and self.log.exists():  # noqa: PTH110 - never raises
            with open_log(self.log) as log:
                if (run := reader_of(log, path)) is not None:
                    raise EventsimError(
                        f"{path}: is an input of the run '{run}', so it is kept. Name another {option('output')}."
                    )

    def other_rules(self, record: RunRecord) -> str:
        """One sentence, if today's rules would not give this run's events."""
        model = self.models.find(record.model)
        if model is not None and model.rules_version != record.rules_version:
            return (
                f"The run was made under version {record.rules_version} of the {record.model} model's rules "
                f"(eventsim {record.eventsim_version}), and these are version {model.rules_version}."
            )
        if not (lacked := corrections_lacked(record)):
            return ""
        since = ", and ".join(f"{each.since} corrected {each.what}" for each in lacked)
        return f"'{record.run}' was made by eventsim {record.eventsim_version}, before {since}."

    def read_run(self, source: EarlierRun, log: Path | None) -> Rows:
        """The figures that a scenario takes from an earlier run."""
        holder = attrs.evolve(self, log=log or self.log)
        record = holder.record(source.run)
        query = next((each for model, each in source.queries.items() if model in record.families), None)
        if query is None:
            wanted = " or the ".join(source.queries)
            raise EventsimError(f"'{source.run}' is a run of the {record.model} model. Name one of the {wanted} model.")
        with holder.scope(record) as scope:
            rows = sources.rows_of(scope.query(sql_files.input_query(query).text))
        return {**rows, "digest": np.full(len(next(iter(rows.values()))), record.digest)}

    def layout(self, record: RunRecord, event_types: Iterable[type[Event]] = ()) -> Layout:
        """The run's own event types, and those that today's SQL for its model reads."""
        classes = [*(each for name in record.families for each in built_in_events(name)), *event_types]
        schemas: dict[str, EventSchema] = {each.__name__: schema_of(each) for each in classes}
        for name, stored in record.schemas.items():
            later = schemas[name].fields if name in schemas else {}
            schemas[name] = attrs.evolve(stored, fields={**later, **stored.fields})
        descriptions = {each.__name__: description_of(each) for each in classes}
        return Layout(schemas, descriptions, self.projections(record), self.worked_tables(record))

    def worked_tables(self, record: RunRecord) -> list[WorkedTable]:
        models = self.models.of_family(record.families)
        return list({table.name: table for model in models for table in model.worked_tables}.values())

    def projections(self, record: RunRecord) -> list[SqlFile]:
        model = None if record.model in BUILT_IN else self.models.find(record.model)
        return sql_files.projections(record.families, model.projections if model else {})

    @contextlib.contextmanager
    def scope(self, record: RunRecord, paths: range | None = None) -> Iterator[Scope]:
        with open_log(self.log) as log:
            scope = Scope(log, record, self.layout(record), paths)
            if paths is None:
                log.limit_memory()
                scope.computed_once = _SHORT_BUT_SLOW
            yield scope

    def scopes_of_new(self, records: Iterable[RunRecord], queries: Sequence[str]) -> Generator[Scope, None, None]:
        """One for each run that has just been written, in turn. Short runs share the work of these queries."""
        from eventsim.log.several_runs import SeveralRuns  # slow to import

        for _, alike in itertools.groupby(records, lambda each: (each.families, each.event_types)):
            for some in chunked(alike, most=_MOST_RUNS_AT_ONCE):
                with self.scope(some[0]) as scope:
                    several = scope if len(some) == 1 else SeveralRuns(scope.log, some, scope.layout)
                    several.computed_once, several.sums_up, several.is_just_written = _SHORT_BUT_SLOW, True, True
                    yield from several.each(queries) if isinstance(several, SeveralRuns) else [scope]


def corrections_lacked(record: RunRecord) -> list[Correction]:
    try:
        return corrections.touching(record.families, record.eventsim_version, record.scenarios())
    except (AttributeError, LookupError, TypeError, ValueError):
        return []  # the stored scenario is damaged, which the audit reports


def built_in_events(model: str) -> list[type[Event]]:
    if model not in BUILT_IN:
        return []
    members = [YearEnd, ParameterChanged, *vars(built_in(model).events).values()]
    classes = dict.fromkeys(each for each in members if isinstance(each, type) and issubclass(each, Event))
    return [each for each in classes if each is not Event and not each.__name__.startswith("_")]


@attrs.frozen
class StoredRun:
    workspace: Workspace
    record: RunRecord
    blocks: Sequence[BlockDigest]
    inputs: dict[str, bytes]
    summary_types: Collection[str]

    def study(self) -> Study:
        record = self.record
        model = self.workspace.models.get(record.model)
        try:
            study = studies.from_stored(
                model, record.scenario, record.amendments, self.inputs, f"The run '{record.run}'"
            )
        except EventsimError as error:
            raise EventsimError(error.message + f" {self.other_rules()}".rstrip()) from None
        if record.record == "all" or record.model in BUILT_IN:
            return study
        kept = [each for name, each in model.event_types(study.scenario).items() if name in self.summary_types]
        return attrs.evolve(study, model=model.summarising(kept))

    @property
    def tables_read(self) -> dict[str, bytes]:
        """Its inputs, without what it worked out from them."""
        worked = {table.name for table in self.workspace.worked_tables(self.record)}
        return {key: rows for key, rows in self.inputs.items() if key not in worked}

    def other_rules(self) -> str:
        return self.workspace.other_rules(self.record)

    def check_path(self, path: int | None) -> int:
        paths = self.record.path_range
        if path is not None and path not in paths:
            raise EventsimError(f"'{self.record.run}' has no path {path}. Its paths are {paths[0]} to {paths[-1]}.")
        return paths[0] if path is None else path

    def chunks(self, events: int = EVENTS_PER_READ) -> Iterator[list[BlockDigest]]:
        """Consecutive blocks that are read together. Memory is bounded, and the log is free in between."""
        return chunked(self.blocks, events)

    def read(self, paths: range, where: str = "true") -> Block:
        with self.workspace.scope(self.record, paths) as scope:
            return scope.block(where)

    def each_block(self, where: str = "true") -> Iterator[tuple[range, Block]]:
        for chunk in self.chunks():
            events = self.read(span(chunk), where)
            for block in chunk:
                yield block.paths, within(events, block.paths)


Sized = TypeVar("Sized", BlockDigest, RunRecord)


def chunked(items: Iterable[Sized], events: int = EVENTS_PER_READ, most: int | None = None) -> Iterator[list[Sized]]:
    chunk: list[Sized] = []
    held = 0
    for item in items:
        if chunk and (held + item.events > events or len(chunk) == most):
            yield chunk
            chunk, held = [], 0
        chunk.append(item)
        held += item.events
    if chunk:
        yield chunk


def span(chunk: Sequence[BlockDigest]) -> range:
    return range(chunk[0].first_path, chunk[-1].last_path + 1)
