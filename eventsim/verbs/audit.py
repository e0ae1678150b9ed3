"""Checks a run from the log alone: its digests, and SQL that shares no code with the agents."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.kernel.blocks import Block, as_stored, within
from eventsim.kernel.comparison import first_difference
from eventsim.kernel.digests import BlockDigest, chain
from eventsim.log import runs, sql_files
from eventsim.log.connection import Log, SqlError
from eventsim.log.opening import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.log.sql_files import SqlFile
from eventsim.mentions import Message, command, option
from eventsim.stored.summaries import Summary, lacking
from eventsim.stored.workspace import StoredRun, Workspace, chunked, span
from eventsim.version import __version__

_logger = logging.getLogger("eventsim")
_EVENTS_PER_CHECK = 5_000_000
_READ_OFTEN = {"eras", "insurers", "insurer_terms", "underwriting", "capital_flows", "capital_ledger", "capital"}
_COLUMNS = {
    "check": pl.String,
    "status": pl.String,
    "violations": pl.Int64,
    "path": pl.Int64,
    "seq": pl.Int64,
    "detail": pl.String,
}


@attrs.define
class _Finding:
    """One check's tally, with the place and the words of its first violation."""

    check: str
    status: str = "passed"
    violations: int = 0
    path: int | None = None
    seq: int | None = None
    detail: str | None = None

    def fail(self, detail: str, path: int | None = None, seq: int | None = None, violations: int = 1) -> None:
        if not self.violations:
            self.status, self.path, self.seq, self.detail = "failed", path, seq, detail
        self.violations += violations


def audit(workspace: Workspace, name: str, expected_digest: str | None, first_paths: int | None = None) -> pl.DataFrame:
    """A row for each check, whose `status` is passed, failed or skipped. `first_paths` stops it early."""
    seal, digests = _Finding("stored_scenario"), _Finding("digests")
    findings = [seal, digests]
    with open_log(workspace.log) as log:
        log.limit_memory()
        record, inputs = runs.find(log, name), runs.inputs(log, name)
        if record.computed_seal(inputs) != record.seal:
            seal.fail("The stored scenario, inputs or details of the run (tables runs and inputs) were changed.")
        try:
            links = runs.block_digests(log, name)
            scope = Scope(log, record, workspace.layout(record))
        except EventsimError as error:
            digests.fail(str(error))
            return _frame(findings)
        _check_chain(record, links, digests)
        for event_type, (path, seq) in scope.strays().items():
            digests.fail(f"A {event_type} was inserted outside the run's paths or event types.", path, seq)
        _warn_of_altered_views(scope)
        blocks = [each for each, _ in links if first_paths is None or each.first_path < record.first_path + first_paths]
        stored = StoredRun(workspace, record, blocks, inputs, workspace.summary_types(log, record))
        checks = list(_sql_checks(stored, log))
    if expected_digest is not None:
        findings.append(_against_kept_digest(record, expected_digest, intact=not seal.violations))
    for chunk in stored.chunks(_EVENTS_PER_CHECK):
        _check_chunk(stored, chunk, checks, digests)
        workspace.progress(chunk[-1].last_path + 1 - record.first_path, record.paths)
    return _frame([*findings, *(finding for _, finding in checks)])


def _check_chunk(
    stored: StoredRun, chunk: Sequence[BlockDigest], checks: Sequence[tuple[SqlFile, _Finding]], digests: _Finding
) -> None:
    """On two connections, since a query on so few rows keeps only one core busy."""
    held = {name for block in chunk for name in block.types}
    waiting = deque(
        (file, finding)
        for file, finding in checks
        if finding.status != "skipped"
        and (not (needs := file.about.meanings.get("needs")) or held & set(needs.split()))
    )

    def run_checks(own: Scope, take: Callable[[], tuple[SqlFile, _Finding]]) -> None:
        own.computed_once = _READ_OFTEN
        while True:
            try:
                file, finding = take()
            except IndexError:
                return
            _run_check(own, file, finding)

    with (
        stored.workspace.scope(stored.record, span(chunk)) as scope,
        scope.log.second_connection() as second,
        ThreadPoolExecutor(1) as thread,
    ):
        scope.log.limit_memory()
        beside = thread.submit(run_checks, scope.on(second, span(chunk)), waiting.popleft)
        try:
            for part in chunked(chunk):
                scope.narrow(span(part))
                _check_blocks(stored, part, scope.block(), digests)
            scope.narrow(span(chunk))
            run_checks(scope, waiting.pop)
        finally:
            waiting.clear()
        beside.result()


def _check_blocks(stored: StoredRun, blocks: Sequence[BlockDigest], events: Block, finding: _Finding) -> None:
    for sealed in blocks:
        _check_block(stored, sealed, within(events, sealed.paths), finding)


def passed(findings: pl.DataFrame) -> bool:
    return "failed" not in findings["status"]


def _frame(findings: Sequence[_Finding]) -> pl.DataFrame:
    return pl.DataFrame([attrs.astuple(finding) for finding in findings], schema=_COLUMNS, orient="row")


def _against_kept_digest(record: RunRecord, expected: str, intact: bool) -> _Finding:
    expected, finding = expected.strip().lower(), _Finding("kept_digest")
    if len(expected) != 64 or expected.strip("0123456789abcdef"):
        raise EventsimError(
            f"{option('digest')} needs all 64 characters of a digest or seal, as {command('runs', '--format csv')} "
            "gives."
        )
    if expected != record.digest and not (intact and expected == record.seal):
        finding.fail(f"The run's digest is {record.digest}, and neither that nor its seal is the one given.")
    return finding


def _check_chain(record: RunRecord, links: Sequence[tuple[BlockDigest, str]], finding: _Finding) -> None:
    next_path, link = record.first_path, ""
    for (block, stored_link), (_, link) in zip(links, chain(block for block, _ in links), strict=True):
        if link != stored_link or block.first_path != next_path:
            finding.fail("The chain in the table digests is broken here.", block.first_path)
            return
        next_path = block.last_path + 1
    if link != record.digest or next_path != record.path_range.stop:
        finding.fail("The chain in the table digests does not end in the run's digest.")


def _check_block(stored: StoredRun, sealed: BlockDigest, events: Block, finding: _Finding) -> None:
    actual = BlockDigest.of(events, sealed.paths)
    if actual == sealed:
        return
    changes = []
    for name in sorted({*sealed.types, *actual.types}):
        was, now = sealed.types.get(name, (0, "")), actual.types.get(name, (0, ""))
        if was != now:
            changes.append(
                f"{name} events were changed" if was[0] == now[0] else f"{was[0]:,} {name} events are now {now[0]:,}"
            )
    where = (
        f"path {sealed.first_path}" if len(sealed.paths) == 1 else f"paths {sealed.first_path} to {sealed.last_path}"
    )
    path, seq, how = (sealed.first_path, None, "") if finding.violations else _pinpoint(stored, sealed, events)
    finding.fail(f"On {where}, {'; '.join(changes)}.{how}", path, seq)


def _pinpoint(stored: StoredRun, sealed: BlockDigest, events: Block) -> tuple[int, int | None, str]:
    """If the model gives back the very events that were sealed, they show which one was altered."""
    try:
        study = stored.study()
        original = as_stored(study.model.simulate(study.timeline, sealed.paths), stored.record.schemas)
    except EventsimError:
        return sealed.first_path, None, ""
    difference = first_difference(original, events) if BlockDigest.of(original, sealed.paths) == sealed else None
    if difference is None:
        return sealed.first_path, None, ""
    if difference.a is None or difference.b is None:
        how = "an event is missing" if difference.b is None else "an event was added"
    else:
        how = next(f"{name} was {was} and is now {now}" for name, was, now in difference.fields() if was != now)
    return difference.path, difference.seq, f" At seq {difference.seq}, {how}."


def _sql_checks(stored: StoredRun, log: Log) -> Iterator[tuple[SqlFile, _Finding]]:
    record = stored.record
    model = stored.workspace.models.find(record.model)
    if model is None:
        _logger.warning(Message(f"Any checks that the model '%s' adds need its {option('plugin')}."), record.model)
    other_rules = stored.other_rules()
    for file in sql_files.checks(record.families, model.checks if model else {}):
        finding = _Finding(file.name)
        if record.record == "summary" and _needs_every_event(file, Summary(stored.workspace, log, record)):
            finding.status, finding.detail = "skipped", "Needs every event: expand a path, and audit that."
        elif file.model is not None and other_rules:
            finding.status, finding.detail = "skipped", other_rules
        yield file, finding


def _needs_every_event(check: SqlFile, summary: Summary) -> bool:
    if check.about.meanings.get("record") == "all":
        return True
    is_a_plugins = check not in sql_files.checks(summary.record.families, {})
    return is_a_plugins and bool(lacking(summary.gaps_in_sql(check.text)))


def _run_check(scope: Scope, file: SqlFile, finding: _Finding) -> None:
    try:
        scope.prepare(file.text)
        found = scope.log.rows(
            f"SELECT path, seq, detail::VARCHAR AS detail, count(*) OVER () AS violations FROM ({file.text}\n) "
            "ORDER BY path, seq, detail LIMIT 1"
        )
    except SqlError as error:
        finding.fail(f"The check cannot be evaluated on these events: {error}")
        return
    for path, seq, detail, violations in found:
        finding.fail(detail or file.about.summary, path, seq, violations)


def _warn_of_altered_views(scope: Scope) -> None:
    try:
        altered = scope.altered_views()
    except SqlError:
        return  # the tables themselves were altered, which the digests report
    if altered and runs.families_of_other_versions(scope.log, __version__) & set(scope.record.families):
        _logger.warning(
            "The file's view %s may be another version's. eventsim uses its own, but other clients use the file's "
            "until the model's next run into this log.",
            ", ".join(altered),
        )
    elif altered:
        _logger.warning(
            "The file's view %s is not as this eventsim defines it. `audit`, `show` and `diff` never use it, "
            "but `sql` and other clients do. Drop it, and the model's next run into this log restores it.",
            ", ".join(altered),
        )
