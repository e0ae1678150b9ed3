"""What a summary run lacks, so that nobody takes events that were not kept for events that never happened."""

import functools
import logging
from collections.abc import Callable, Collection, Iterable, Sequence

import attrs
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log import layout, sql_files
from eventsim.log.connection import Log, identifier
from eventsim.log.runs import RunRecord
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import Message, command, pair
from eventsim.models import BUILT_IN
from eventsim.stored.workspace import Workspace

_logger = logging.getLogger("eventsim")
_MOST_NAMED = 3
_REMEDY = (
    f"Regenerate a path in full with {command('expand', 'RUN --path N')}, or run the scenario with "
    f"{pair('set', 'record', 'all')}."
)


@attrs.frozen
class Gap:
    """Something that a query reads, and that a summary lacks.

    caveat: If it lacks only a part, which.
    unless: A table of events that makes up for it, in a run that has any.
    """

    run: str
    source: str
    caveat: str = ""
    unless: str | None = None


@attrs.frozen(slots=False)
class Summary:
    """Shipped SQL says in its opening lines what it needs. Other SQL is judged by what it reads."""

    workspace: Workspace
    log: Log
    record: RunRecord

    def gaps_in_source(self, name: str, followed: Collection[str] = ()) -> list[Gap]:
        if name in self._unkept:
            return [Gap(self.record.run, name)]
        if name == "events":
            return [Gap(self.record.run, name, "Only some types of event were kept.")]
        file = self._projections.get(name)
        if file is not None and file.model is not None:
            return self.gaps_in_shipped(file)
        if file is None and name in sql_files.shipped_views():
            return []  # another model's, which has no rows of this run even if they share events
        text = self._stored_views.get(name) if file is None else file.text
        return self.gaps_in_sql(text, {*followed, name}) if text else []

    def gaps_in_sql(self, sql: str, followed: Collection[str] = ()) -> list[Gap]:
        sources = sorted(self.log.sources_of(sql).difference(followed))
        return [gap for name in sources for gap in self.gaps_in_source(name, followed)]

    def gaps_in_shipped(self, file: SqlFile) -> list[Gap]:
        said = file.about.meanings
        if said.get("record") != "all" and "in_summary" not in said:
            return []
        return [Gap(self.record.run, file.name, said.get("in_summary", ""), said.get("unless"))]

    @functools.cached_property
    def _unkept(self) -> set[str]:
        kept = self.workspace.summary_types(self.log, self.record)
        return {schema.table for name, schema in self.record.schemas.items() if name not in kept}

    @functools.cached_property
    def _stored_views(self) -> dict[str, str]:
        return {name.lower(): select for name, select in layout.view_selects(self.log).items()}

    @functools.cached_property
    def _projections(self) -> dict[str, SqlFile]:
        return {file.name.lower(): file for file in self.workspace.projections(self.record)}


def gaps(
    workspace: Workspace, log: Log, records: Iterable[RunRecord], ask: Callable[[Summary], list[Gap]]
) -> list[Gap]:
    """Those of all the summaries among these runs."""
    found: list[Gap] = []
    answers: dict[tuple[str, str], list[Gap]] = {}
    for record in (each for each in records if each.record == "summary"):
        # A sweep may have thousands of runs that are alike.
        kind = record.model, record.event_types if record.model in BUILT_IN else record.run
        if kind not in answers:
            answers[kind] = ask(Summary(workspace, log, record))
        found += [attrs.evolve(gap, run=record.run) for gap in answers[kind]]
    made_up = {
        (table, run)
        for table in {gap.unless for gap in found if gap.unless}
        if table in log.columns()
        for (run,) in log.rows(f"SELECT DISTINCT run FROM log.main.{identifier(table)}")
    }
    return [gap for gap in found if (gap.unless, gap.run) not in made_up]


def gaps_in_view(workspace: Workspace, log: Log, record: RunRecord, view: str) -> list[Gap]:
    return gaps(workspace, log, [record], lambda summary: summary.gaps_in_source(view.lower()))


def owning_up(rows: pa.Table, gaps: Sequence[Gap], about: Collection[str]) -> pa.Table:
    """No rows are no answer where every run that was asked `about` lacks the events."""
    if not len(rows) and lacking(gaps) and lacking(gaps) >= set(about):
        raise refusal(gaps)
    warn_of(gaps)
    return rows


def lacking(gaps: Sequence[Gap]) -> set[str]:
    """The runs that have no answer, as against a part of one."""
    return {gap.run for gap in gaps if not gap.caveat}


def refusal(gaps: Sequence[Gap]) -> EventsimError:
    return EventsimError(f"{_in_words([gap for gap in gaps if not gap.caveat])}, so there is no answer. {_REMEDY}")


def warn_of(gaps: Sequence[Gap]) -> None:
    if whole := [gap for gap in gaps if not gap.caveat]:
        _logger.warning("%s, so this answer leaves them out. %s", _in_words(whole), Message(_REMEDY))
    for source, caveat in dict.fromkeys((gap.source, gap.caveat) for gap in gaps if gap.caveat):
        named = _listed([f"'{gap.run}'" for gap in gaps if gap.source == source])
        _logger.warning("A summary (%s) has only a part of %s. %s", named, source, caveat)


def _in_words(gaps: Sequence[Gap]) -> str:
    runs, sources = _listed([f"'{gap.run}'" for gap in gaps]), _listed([gap.source for gap in gaps])
    return f"A summary ({runs}) did not keep the events behind {sources}"


def _listed(names: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(names))
    more = len(distinct) - _MOST_NAMED
    return ", ".join(distinct[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
