"""The making of each page, by one of a few worker processes, with its progress. Recent pages are kept."""

import asyncio
import contextlib
import itertools
import os
import pickle
import sys
import time

import attrs

from eventsim.explorer.addresses import Address
from eventsim.explorer.rendering import rendered
from eventsim.explorer.replies import LENGTH_BYTES, Page, Progress, Reply, Setting, framed
from eventsim.explorer.worker import SECONDS_TO_TIDY_UP

_MOST_READING, _MOST_WRITING = 4, 2
_KEPT_READY = 2
_MOST_JOBS_KEPT = 24
_SECONDS_UNWATCHED = 4.0
_DIED = "The process that was making this page died, perhaps for lack of memory. Reload the page to try again."


class Workers:
    def __init__(self, setting: Setting) -> None:
        self._folder, self._setting = setting.folder, framed(setting)
        self._idle: list[asyncio.subprocess.Process] = []
        self._reading, self._writing = asyncio.Semaphore(_MOST_READING), asyncio.Semaphore(_MOST_WRITING)

    async def get_ready(self) -> None:
        for _ in range(_KEPT_READY - len(self._idle)):
            self._idle.insert(0, await self._started())

    async def _started(self) -> asyncio.subprocess.Process:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", "eventsim.explorer.worker"),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            cwd=self._folder,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is the server's to handle
        )
        assert process.stdin is not None
        process.stdin.write(self._setting)
        return process

    async def carry_out(self, job: "Job") -> Reply:
        async with self._writing if job.writes else self._reading:
            job.progress = Progress()
            self._idle[:] = [each for each in self._idle if each.returncode is None]
            # The one that was used last may still hold the path that it regenerated.
            process = self._idle.pop() if self._idle else await self._started()
            try:
                reply = await _asked(process, job)
            except (asyncio.IncompleteReadError, ConnectionError):
                await _stop(process)
                return Page(rendered("message", title="That did not work", problem=_DIED), 500)
            except asyncio.CancelledError:
                await _stop(process)
                raise
            self._idle.append(process)
            return reply

    async def close(self) -> None:
        await asyncio.gather(*map(_stop, self._idle))


async def _asked(process: asyncio.subprocess.Process, job: "Job") -> Reply:
    assert process.stdin is not None and process.stdout is not None
    process.stdin.write(framed(job.address))
    await process.stdin.drain()
    while True:
        length = int.from_bytes(await process.stdout.readexactly(LENGTH_BYTES))
        message: Progress | Reply = pickle.loads(await process.stdout.readexactly(length))
        if not isinstance(message, Progress):
            return message
        job.progress = message


async def _stop(process: asyncio.subprocess.Process) -> None:
    assert process.stdin is not None
    process.stdin.close()
    try:
        await asyncio.wait_for(process.communicate(), SECONDS_TO_TIDY_UP + 1)
    except TimeoutError:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await process.wait()


@attrs.define(eq=False)
class Job:
    """`log_version` is that of the log as the job began. One that `writes` goes on when nobody watches it."""

    number: int
    address: Address
    writes: bool
    log_version: str
    task: "asyncio.Task[Reply]" = attrs.field(init=False)
    progress: Progress = Progress("Waiting for other work to end")
    started: float = attrs.field(factory=time.monotonic)
    watched: float = attrs.field(factory=time.monotonic)
    is_delivered: bool = False

    async def ends_within(self, seconds: float) -> bool:
        self.watched = time.monotonic()
        await asyncio.wait([self.task], timeout=seconds)
        self.watched = time.monotonic()
        return self.task.done()

    async def cancel(self) -> None:
        if not self.task.cancelling():
            self.task.cancel()
        await asyncio.wait([self.task])

    @property
    def is_forsaken(self) -> bool:
        return not self.writes and time.monotonic() - self.watched > _SECONDS_UNWATCHED

    def still_serves(self, log_version: str) -> bool:
        """Whoever waited for a page gets it even if the log has changed since, or a busy log would never give one."""
        if self.task.cancelling():
            return False
        if not self.task.done() or not (self.is_delivered or self.is_forsaken):
            return True
        return log_version == self.log_version and getattr(self.task.result(), "status", 200) == 200


class Jobs:
    def __init__(self, setting: Setting) -> None:
        self._setting, self._workers = setting, Workers(setting)
        self._numbers = itertools.count(1)
        self._jobs: dict[int, Job] = {}

    def numbered(self, number: int | None) -> Job | None:
        return self._jobs.get(number or 0)

    def under_way(self) -> list[Job]:
        return [job for job in self._jobs.values() if job.writes and not job.task.done()]

    def reading(self, address: Address) -> Job:
        version = self._setting.log_version()
        known = (job for job in reversed(self._jobs.values()) if job.address == address and not job.writes)
        return next((job for job in known if job.still_serves(version)), None) or self._begin(address, writes=False)

    def writing(self, address: Address) -> Job:
        """A second click on the button joins the first."""
        return next((job for job in self.under_way() if job.address == address), None) or self._begin(address, True)

    def _begin(self, address: Address, writes: bool) -> Job:
        job = Job(next(self._numbers), address, writes, self._setting.log_version())
        job.task = asyncio.create_task(self._workers.carry_out(job))
        self._jobs[job.number] = job
        ended = [each for each in self._jobs.values() if each.task.done() and not each.writes]
        for old in sorted(ended, key=lambda each: each.watched)[:-_MOST_JOBS_KEPT]:
            del self._jobs[old.number]
        return job

    async def tend(self) -> None:
        """Until it is cancelled, it stops the work on pages that were left. Then it stops all work."""
        try:
            await self._workers.get_ready()
            while True:
                await asyncio.sleep(1)
                await self._cancel([job for job in self._jobs.values() if job.is_forsaken])
                if all(job.task.done() for job in self._jobs.values()):
                    await self._workers.get_ready()
        finally:
            await self._cancel(list(self._jobs.values()))
            await self._workers.close()

    @staticmethod
    async def _cancel(jobs: list[Job]) -> None:
        await asyncio.gather(*(job.cancel() for job in jobs if not job.task.done()))
