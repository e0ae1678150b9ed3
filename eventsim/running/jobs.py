"""Carries out new runs block by block, and commits each. Blocks that an interrupted one finished are not done again."""

import contextlib
import functools
import itertools
import logging
import shutil
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs

from eventsim import core
from eventsim.errors import EventsimError
from eventsim.log import runs, staging, sweeps, writer
from eventsim.log.opening import open_log
from eventsim.log.runs import RunRecord
from eventsim.log.staging import Staging, Ticket, TicketOf
from eventsim.log.writer import NewRun
from eventsim.mentions import Message, option, pair, switch
from eventsim.output import numbers
from eventsim.running import pool
from eventsim.running.precision import Precision, with_paths
from eventsim.stored.workspace import Workspace

_logger = logging.getLogger("eventsim")
_EVENTS_OF_A_LONG_RUN = 3_000_000
_LEAST_BYTES_PER_EVENT = 8
_STAGED_BYTES_PER_EVENT = 30


@attrs.frozen
class Job:
    """`events` is an estimate of what it will record, and `simulated` of what it will work out."""

    new: NewRun
    work: Iterable[Callable[[], bytes]]
    blocks: int
    events: float
    vectorised: bool
    simulated: float = 0
    precision: Precision | None = None
    """With one, the work may end early, and the other figures are the most that it may come to."""
    rows_held: int = 0

    @property
    def ticket(self) -> TicketOf | None:
        """Only `run` and `sweep` can resume."""
        return functools.partial(_ticket, self.new) if self.blocks > 1 and self.new.record.origin == "run" else None


def _ticket(new: NewRun) -> Ticket:
    return Ticket(new.record.run, _essence(new.record, new), new.sweep_point.sweep if new.sweep_point else None)


def _essence(record: RunRecord, new: NewRun) -> str:
    return attrs.evolve(record, events=0, digest="").computed_seal(new.inputs)


def carry_out(workspace: Workspace, jobs: Sequence[Job], resume: bool = False) -> list[RunRecord]:
    """The jobs share one pool, but for those that may end early."""
    records = _already_done(workspace, jobs) if resume else []
    left = [job for job in jobs if job.new.record.run not in {record.run for record in records}]
    if not left:
        return records
    check_disk(workspace, [0 if job.precision else job.events for job in left])
    total = sum(job.new.record.paths for job in jobs)
    done = total - sum(job.new.record.paths for job in left)
    staged = results = None
    try:
        with contextlib.ExitStack() as working:
            for at, job in enumerate(left):
                # Jobs are committed in order, so only the first can have been cut short.
                with (
                    staging.beside(workspace.log, job.ticket, resume and not at) as staged,
                    writer.committing(workspace.log, job.new, staged) as commit,
                ):
                    if resume and not (at or staged.count or records):
                        _logger.warning("There is nothing to resume, so this starts from the beginning.")
                    if results is None:
                        results = working.enter_context(_results(workspace, _sharing_a_pool(left[at:]), staged))
                    new = _stage(workspace, job, staged, results, done, total)
                    if job.precision or job is left[-1]:
                        if not job.precision:
                            next(results, None)  # lets the workers go, and their memory, before the commit
                        working.close()
                        results = None
                    follows = bool(at) and left[at - 1].new.layout == new.layout
                    records.append(commit(attrs.evolve(new, follows_its_like=follows)))
                # Another scenario that was interrupted under a default name can still be resumed.
                only = functools.partial(_ticket, job.new) if job.new.numbered_if_taken else None
                staging.discard(workspace.log, job.new.record.run, only)
                done += job.new.record.paths
    except KeyboardInterrupt:
        if records or (staged and staged.resumable):
            _logger.warning(
                Message(f"What was finished is kept. To go on, add {switch('resume')} to the same command.")
            )
        raise
    return records


def _sharing_a_pool(jobs: Sequence[Job]) -> Sequence[Job]:
    return jobs[: next((at for at, job in enumerate(jobs, 1) if job.precision), len(jobs))]


@contextlib.contextmanager
def _results(workspace: Workspace, jobs: Sequence[Job], kept: Staging) -> Iterator[Iterator[bytes]]:
    """The blocks after those `kept`. The last of these is done again, in case a plugin's code has changed."""
    skipped = max(kept.count - 1, 0)
    work = itertools.islice(itertools.chain.from_iterable(job.work for job in jobs), skipped, None)
    count = sum(job.blocks for job in jobs) - skipped
    workers = workspace.workers
    if not jobs[0].vectorised and sum(job.simulated for job in jobs) > _EVENTS_OF_A_LONG_RUN:
        workers = workers or pool.cores()  # there is no need to time a path first
        if core.native is None:
            _logger.warning("This runs on the %s. The native core is about three times as fast.", core.in_words())
    made = pool.in_order(work, count, workers, jobs[0].vectorised, workspace.scheduler, jobs[0].rows_held)
    with contextlib.closing(made) as results:
        if kept.last and staging.digest_of(next(results)) != kept.last:
            raise EventsimError(
                "The interrupted run's blocks give different events when they are simulated again. Leave out "
                f"{switch('resume')}."
            )
        yield results


def _stage(workspace: Workspace, job: Job, staged: Staging, results: Iterator[bytes], done: int, total: int) -> NewRun:
    """Gives the run that the blocks make."""

    def up_to(blocks: int) -> None:
        for packed in itertools.islice(results, max(blocks - staged.count, 0)):
            workspace.progress(done + staged.add(packed).last_path + 1 - job.new.record.first_path, total)

    if job.precision is None:
        up_to(job.blocks)
        return job.new
    for blocks in job.precision.blocks_to_stage(workspace, job.new, staged):
        check_disk(workspace, [job.events * blocks / job.blocks])
        up_to(blocks)
    workspace.progress(done + job.new.record.paths, total)
    return with_paths(job.new, min(staged.count * job.precision.block_size, job.new.record.paths))


def _already_done(workspace: Workspace, jobs: Sequence[Job]) -> list[RunRecord]:
    if not workspace.log.exists():
        return []
    found = []
    with open_log(workspace.log) as log:
        taken = set(runs.names(log))
        for job in (job for job in jobs if job.new.record.run in taken and not job.new.numbered_if_taken):
            record = runs.find(log, job.new.record.run)
            new = with_paths(job.new, min(record.paths, job.new.record.paths)) if job.precision else job.new
            point = new.sweep_point and sweeps.points(log, new.sweep_point.sweep).get(record.run)
            same = _essence(record, new) == _essence(new.record, new) and runs.inputs(log, record.run) == new.inputs
            if new.replaces and not same:
                continue
            if not same or point != new.sweep_point:
                raise EventsimError(
                    f"The log's '{record.run}' was made from another scenario or by another version, so this cannot "
                    f"resume it. Give the same arguments as before, or another {option('name')}."
                )
            found.append(record)
    return found


def check_disk(workspace: Workspace, events_of_each_run: Sequence[float]) -> None:
    events = sum(events_of_each_run)
    with contextlib.suppress(OSError):  # a folder that is not there is reported when it is written to
        free = shutil.disk_usage(workspace.log.resolve().parent).free
        if events * _LEAST_BYTES_PER_EVENT > free:
            raise EventsimError(
                f"This would record about {numbers.short(events)} events, and need at least "
                f"{events * _LEAST_BYTES_PER_EVENT / 1e9:,.1f} GB. The log's disk has {free / 1e9:,.1f} GB free. "
                f"Use fewer paths, {pair('set', 'record', 'summary')}, or a {option('log')} on a larger disk."
            )
        if (peak := events * _LEAST_BYTES_PER_EVENT + max(events_of_each_run) * _STAGED_BYTES_PER_EVENT) > free:
            _logger.warning(
                "This may need %s GB until it is committed, and the log's disk has %s GB free.",
                *(f"{size / 1e9:,.1f}" for size in (peak, free)),
            )
