"""From a request to a job, and from a job's reply to a response."""

import asyncio
import io
import re
import time
from pathlib import Path
from urllib.parse import parse_qsl, quote

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, RedirectResponse, Response
from starlette.routing import Mount, Route

from eventsim import background
from eventsim.errors import EventsimError
from eventsim.explorer.addresses import Address, to
from eventsim.explorer.jobs import Job, Jobs
from eventsim.explorer.rendering import rendered
from eventsim.explorer.replies import File, Page, Redirect, Setting
from eventsim.reports import chart_library

_STATIC = Path(__file__).parent / "static"
_WRITING_PAGE = "fork"
_SECONDS_BEFORE_PROGRESS = 1.5
_SECONDS_BETWEEN_REPORTS = 0.4
_MOST_FORM_BYTES = 2**20
_KEEP = {"Cache-Control": "private, max-age=86400"}
_KEEP_FOR_GOING_BACK = {"Cache-Control": "private, no-cache"}
_DO_NOT_KEEP = {"Cache-Control": "no-store"}


class Routes:
    def __init__(self, setting: Setting, jobs: Jobs) -> None:
        self._setting, self._jobs = setting, jobs
        self._chart_library = background.begun(chart_library.javascript)

    def under(self, key: str) -> Starlette:
        routes = [
            Route("/charts.js", self.charts),
            *(Route(f"/{file.name}", self.static) for file in _STATIC.iterdir()),
            Route("/changes", self.changes),
            Route("/progress", self.progress),
            Route("/work", self.work),
            Route("/cancel", self.cancel, methods=["POST"]),
            Route(f"/{_WRITING_PAGE}", self.write, methods=["POST"]),
            Route("/{page:path}", self.read),
        ]
        return Starlette(routes=[Mount(f"/{key}", routes=routes)], exception_handlers={EventsimError: _refused})

    async def charts(self, _: Request) -> Response:
        return Response(await asyncio.wrap_future(self._chart_library), media_type="text/javascript", headers=_KEEP)

    async def static(self, request: Request) -> Response:
        name = request.url.path.rpartition("/")[2]
        kind = "text/css" if name.endswith(".css") else "text/javascript"  # Windows' registry may say otherwise
        return FileResponse(_STATIC / name, media_type=kind, headers=_KEEP)

    async def changes(self, _: Request) -> Response:
        """What the list of runs watches."""
        forks = [{"run": job.address.get("run"), "address": str(_work(job))} for job in self._jobs.under_way()]
        return JSONResponse({"version": self._setting.log_version(), "forks": forks}, headers=_DO_NOT_KEEP)

    async def read(self, request: Request) -> Response:
        asked = _address(request)
        if asked.page == _WRITING_PAGE:  # so that nothing but the form's button ever writes
            return RedirectResponse(str(Address("what-if", asked.pairs)), 303)
        job = self._jobs.reading(asked.having(download=None, version=None))
        is_for_a_person = request.headers.get("sec-fetch-mode") == "navigate" and asked.get("download") is None
        if is_for_a_person and asked.page != "file":
            await job.ends_within(_SECONDS_BEFORE_PROGRESS)
        else:
            while not await job.ends_within(1) and not await request.is_disconnected():
                pass
        return _response(job, asked)

    async def write(self, request: Request) -> Response:
        return RedirectResponse(str(_work(self._jobs.writing(await _form(request)))), 303)

    async def work(self, request: Request) -> Response:
        job = self._job(_address(request))
        await job.ends_within(_SECONDS_BETWEEN_REPORTS)
        return _response(job, _work(job))

    async def progress(self, request: Request) -> Response:
        job = self._jobs.numbered(_address(request).number("job"))
        if job is None or await job.ends_within(_SECONDS_BETWEEN_REPORTS):
            is_cancelled = job is not None and job.task.cancelled()
            return JSONResponse({"ended": True, "cancelled": is_cancelled}, headers=_DO_NOT_KEEP)
        return JSONResponse({"ended": False, "html": rendered("progress", **_progress(job))}, headers=_DO_NOT_KEEP)

    async def cancel(self, request: Request) -> Response:
        job = self._job(await _form(request))
        await job.cancel()
        return RedirectResponse(str(_work(job) if job.task.cancelled() or job.writes else job.address), 303)

    def _job(self, address: Address) -> Job:
        if (job := self._jobs.numbered(address.number("job"))) is None:
            raise EventsimError("The explorer no longer knows of that work. Start again from the runs.")
        return job


def _address(request: Request) -> Address:
    return Address(request.path_params.get("page", ""), tuple(request.query_params.multi_items()))


async def _form(request: Request) -> Address:
    body = b""
    async for part in request.stream():
        if len(body := body + part) > _MOST_FORM_BYTES:
            raise EventsimError(f"The form is larger than {_MOST_FORM_BYTES // 2**20} MB. Use the command line.")
    return Address(_WRITING_PAGE, tuple(parse_qsl(body.decode(errors="replace"), keep_blank_values=True)))


def _work(job: Job) -> Address:
    return to("work", job=job.number)


def _progress(job: Job) -> dict[str, object]:
    return {"job": job.number, "progress": job.progress, "seconds": round(time.monotonic() - job.started)}


def _response(job: Job, asked: Address) -> Response:
    run = job.address.get("run") or job.address.get("a")
    if not job.task.done():
        return HTMLResponse(rendered("waiting", run=run, **_progress(job)), 202, _DO_NOT_KEEP)
    if job.task.cancelled():
        again = Address("what-if", job.address.pairs) if job.writes else job.address
        return HTMLResponse(rendered("cancelled", run=run, again=again, writes=job.writes), headers=_DO_NOT_KEEP)
    job.is_delivered = True
    match reply := job.task.result():
        case Redirect():
            return RedirectResponse(str(reply.target), 303, _DO_NOT_KEEP)
        case File():
            return _attachment(reply)
        case Page() if (number := asked.number("download")) is not None and reply.status == 200:
            if asked.get("version") not in (None, reply.seal):
                raise EventsimError("A run was replaced after that page was made. Go back, and reload the page.")
            return _attachment(_as_csv(reply, number, f"{run or 'eventsim'}-{asked.page or 'runs'}"))
    # An address with a run's seal in it always gives the same page.
    is_lasting = asked.get("seal") and reply.status == 200
    return HTMLResponse(reply.html, reply.status, _KEEP if is_lasting else _KEEP_FOR_GOING_BACK)


def _as_csv(page: Page, number: int, name: str) -> File:
    from eventsim.output.data_files import write_csv  # Arrow is slow to import

    if not 1 <= number <= len(page.tables):
        raise EventsimError(f"This page has no table {number}. Open the page, and choose one of its tables.")
    write_csv(page.tables[number - 1], text := io.StringIO())
    return File(f"{name}-{number}.csv", text.getvalue().encode("utf-8-sig"))  # the mark tells Excel that it is UTF-8


def _attachment(file: File) -> Response:
    name = quote(re.sub(r"[^\w.-]+", "-", file.name))
    kind = "text/csv" if name.endswith(".csv") else "application/octet-stream"
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}", **_DO_NOT_KEEP}
    return Response(file.content, media_type=kind, headers=headers)


async def _refused(_: Request, error: Exception) -> Response:
    return HTMLResponse(rendered("message", title="That did not work", problem=str(error)), 400, _DO_NOT_KEEP)
