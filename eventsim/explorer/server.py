"""Serves a log's pages on this machine, from a thread of its own."""

import asyncio
import atexit
import contextlib
import os
import socket
import threading
import webbrowser
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Self

import uvicorn

from eventsim.errors import EventsimError
from eventsim.explorer.addresses import Address, to
from eventsim.explorer.app import Routes
from eventsim.explorer.guards import HOST, Guard, new_key
from eventsim.explorer.jobs import Jobs
from eventsim.explorer.replies import Setting
from eventsim.inputs.plugins import Models, Plugin
from eventsim.kernel.model import BaseModel
from eventsim.mentions import option
from eventsim.stored.workspace import DEFAULT_LOG, Workspace, log_path
from eventsim.verbs.query import check_known

_MOST_ADDRESS_BYTES = 2**20  # a query is part of its page's address


class Explorer:
    """A running explorer. `address` is its first page. `close` stops it, as does the end of a `with` block."""

    def __init__(self, setting: Setting, first: Address, port: int, browser: bool) -> None:
        listening = _listening(port)
        port, key, ticket = listening.getsockname()[1], new_key(), new_key()
        page = str(first).removeprefix("./")
        self.address = f"http://{HOST}:{port}/{key}/{page}"
        self._jobs = Jobs(setting)
        guarded = Guard(Routes(setting, self._jobs).under(key), port, key, ticket if browser else None)
        self._server = uvicorn.Server(
            uvicorn.Config(
                guarded,
                http="h11",
                ws="none",
                lifespan="off",
                log_config=None,
                access_log=False,
                proxy_headers=False,
                server_header=False,
                timeout_graceful_shutdown=1,
                h11_max_incomplete_event_size=_MOST_ADDRESS_BYTES,
            )
        )
        self._thread = threading.Thread(target=lambda: asyncio.run(self._serve(listening)), daemon=True)
        self._thread.start()
        atexit.register(self.close)
        if browser:  # some browsers return only when they are closed
            threading.Thread(
                target=webbrowser.open, args=(f"http://{HOST}:{port}/{ticket}/{page}",), daemon=True
            ).start()

    async def _serve(self, listening: socket.socket) -> None:
        serving = asyncio.create_task(self._server.serve([listening]))
        tending = asyncio.create_task(self._jobs.tend())
        while not (self._server.should_exit or serving.done()):
            await asyncio.sleep(0.05)
        tending.cancel()  # first, so that requests which wait for a page are answered
        with contextlib.suppress(asyncio.CancelledError):
            await tending
        await serving

    def wait(self) -> None:
        """Until it is closed, or interrupted."""
        while self._thread.is_alive():
            self._thread.join(0.2)

    def close(self) -> None:
        self._server.should_exit = True
        self._thread.join()
        atexit.unregister(self.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"Explorer({self.address!r})"

    def _repr_html_(self) -> str:
        """Not a link, since a click in a notebook is a request from another site."""
        return f"<p>The explorer is at <code>{escape(self.address)}</code></p>"


def explore(
    log: str | os.PathLike[str] | None,
    plugins: Sequence[Plugin],
    workers: int | None,
    run: str | None,
    port: int,
    browser: bool,
) -> Explorer:
    """A log that is not there yet is no error, unless a run is asked for."""
    workspace = Workspace(log_path(log), Models(plugins), workers)
    if run is not None or workspace.log.exists():
        check_known(workspace, run)
    files = [each for each in plugins if not isinstance(each, BaseModel)]
    options = [word for each in files for word in ("--plugin", os.fspath(each))]
    options += ["--log", str(workspace.log)] * (workspace.log.absolute() != Path(DEFAULT_LOG).absolute())
    setting = Setting(Path.cwd(), workspace.log, list(plugins), workers, options)
    return Explorer(setting, to("") if run is None else to("run", run=run), port, browser)


def _listening(port: int) -> socket.socket:
    if not 0 <= port < 2**16:
        raise EventsimError(f"{option('port')} must be from 0 to {2**16 - 1}, not {port}.")
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        reason = (error.strerror or str(error)).partition(" (")[0]
        raise EventsimError(
            f"Port {port} cannot be used ({reason}). Give another with {option('port')}, or 0 for any free one."
        ) from error
