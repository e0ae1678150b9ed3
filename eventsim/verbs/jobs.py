"""Carries out new runs block by block, and commits each. Blocks that an interrupted one finished are not done again."""

import contextlib
import itertools
import logging
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from eventsim.errors import EventsimError
from eventsim.log import runs, staging, sweeps, writer
from eventsim.log.connection import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.staging import Staging, Ticket
from eventsim.log.writer import NewRun
from eventsim.output import numbers
from eventsim.verbs import pool
from eventsim.verbs.workspace import Workspace

_logger = logging.getLogger("eventsim")
_LEAST_BYTES_PER_EVENT = 8


@attrs.frozen
class Job:
    """`events` is an estimate of what it will record. Only a `resumable` job keeps its blocks when interrupted."""

    new: NewRun
    work: Iterable[Callable[[], bytes]]
    blocks: int
    events: float
    vectorised: bool
    resumable: bool = False

    @property
    def ticket(self) -> Ticket | None:
        return _ticket(self.new) if self.resumable else None


def _ticket(new: NewRun) -> Ticket:
    return Ticket(new.record.run, _essence(new.record, new))


def _essence(record: RunRecord, new: NewRun) -> str:
    return attrs.evolve(record, events=0, digest="").computed_seal(new.inputs)


def carry_out(workspace: Workspace, jobs: Sequence[Job], resume: bool = False) -> list[RunRecord]:
    """All the jobs share one pool."""
    records = _already_done(workspace, jobs) if resume else []
    left = [job for job in jobs if job.new.record.run not in {record.run for record in records}]
    if not left:
        return records
    _check_disk(workspace, left)
    total = sum(job.new.record.paths for job in jobs)
    done = total - sum(job.new.record.paths for job in left)
    with contextlib.ExitStack() as stack:
        first = stack.enter_context(contextlib.ExitStack())
        staged = first.enter_context(staging.beside(workspace.log, left[0].ticket, resume))

        @stack.push
        def say_what_is_kept(kind: type[BaseException] | None, *_: object) -> None:
            if kind is KeyboardInterrupt and (records or staged.resumable):
                _logger.warning("What was finished is kept. To go on, add --resume to the same command.")

        # The last block that was kept is done again, in case a plugin's code has changed meanwhile.
        skipped, recheck = max(len(staged.digests) - 1, 0), bool(staged.digests)
        if resume and not recheck and not records:
            _logger.warning("There is nothing to resume, so this starts from the beginning.")
        work = itertools.islice(itertools.chain.from_iterable(job.work for job in left), skipped, None)
        count = sum(job.blocks for job in left) - skipped
        results = pool.in_order(work, count, workspace.workers, left[0].vectorised, workspace.scheduler)
        stack.enter_context(contextlib.closing(results))
        if recheck and staging.digest_of(next(results)) != staged.digests[-1]:
            raise EventsimError("The interrupted run's blocks do not come out the same again. Leave out --resume.")
        for job in left:
            with first if job is left[0] else contextlib.ExitStack() as own:
                if job is not left[0]:
                    staged = own.enter_context(staging.beside(workspace.log, job.ticket))
                commit = own.enter_context(writer.committing(workspace.log, job.new, staged))
                _stage(workspace, job, staged, results, done, total)
                if job is left[-1]:
                    next(results, None)  # lets the workers go, and their memory, before the commit
                records.append(commit())
            # Another scenario that was interrupted under a default name can still be resumed.
            staging.discard(workspace.log, job.new.record.run, _ticket(job.new) if job.new.numbered_if_taken else None)
            done += job.new.record.paths
    return records


def _stage(workspace: Workspace, job: Job, staged: Staging, results: Iterator[bytes], done: int, total: int) -> None:
    for packed in itertools.islice(results, job.blocks - len(staged.digests)):
        workspace.progress(done + staged.add(packed).last_path + 1 - job.new.record.first_path, total)


def _already_done(workspace: Workspace, jobs: Sequence[Job]) -> list[RunRecord]:
    if not workspace.log.exists():
        return []
    found = []
    with open_log(workspace.log) as log:
        taken = set(runs.names(log))
        for new in (job.new for job in jobs if job.new.record.run in taken and not job.new.numbered_if_taken):
            record = runs.find(log, new.record.run)
            point = new.sweep_point and sweeps.points(log, new.sweep_point.sweep).get(record.run)
            same = _essence(record, new) == _essence(new.record, new) and runs.inputs(log, record.run) == new.inputs
            if not same or point != new.sweep_point:
                raise EventsimError(
                    f"The log's '{record.run}' was made from another scenario or by another version, so this cannot "
                    "resume it. Give the same arguments as before, or another --name."
                )
            found.append(record)
    return found


def _check_disk(workspace: Workspace, jobs: Sequence[Job]) -> None:
    events = sum(job.events for job in jobs)
    with contextlib.suppress(OSError):  # a folder that is not there is reported when it is written to
        free = shutil.disk_usage(workspace.log.resolve().parent).free
        if events * _LEAST_BYTES_PER_EVENT > free:
            raise EventsimError(
                f"This would record about {numbers.short(events)} events, and need at least "
                f"{events * _LEAST_BYTES_PER_EVENT / 1e9:,.1f} GB. The log's disk has {free / 1e9:,.1f} GB free. "
                "Use fewer paths, --set record=summary, or a --log on a larger disk."
            )
