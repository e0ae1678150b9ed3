"""Each page is a function from a visit to a reply. It calls the verbs, and holds no arithmetic of its own."""

import contextlib
import functools
import logging
import traceback
from collections.abc import Callable, Iterator

from eventsim.errors import EventsimError
from eventsim.explorer.addresses import Address
from eventsim.explorer.pages import compare, event, figure, path, run, runs, sql, view, what_if
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Progress, Reply, Setting
from eventsim.inputs.plugins import Models
from eventsim.kernel.blocks import Block
from eventsim.log.runs import RunRecord
from eventsim.stored.workspace import Workspace

_PAGES: dict[str, Callable[[Visit], Reply]] = {
    "": runs.listing,
    "answer": runs.answer,
    "run": run.report,
    "file": run.as_file,
    "explain": figure.explained,
    "view": view.rows,
    "event": event.causes_and_effects,
    "state": event.state,
    "path": path.timeline,
    "compare": compare.difference,
    "parting": compare.parting_in_full,
    "what-if": what_if.form,
    "fork": what_if.fork,
    "sql": sql.query,
    "views": sql.catalogue,
}
_MOST_PATHS_KEPT = 2
_MOST_WARNINGS = 20


class Site:
    def __init__(self, setting: Setting, send: Callable[[Progress], None]) -> None:
        self._setting, self._send = setting, send
        self._regenerated: dict[tuple[str, int], Block] = {}

    @functools.cached_property
    def _models(self) -> Models:
        return Models(self._setting.plugins)

    def reply_to(self, address: Address) -> Reply:
        visit = Visit(address, self._setting, self._send)
        try:
            visit.workspace = Workspace(
                self._setting.log,
                self._models,
                self._setting.workers,
                visit.count,
                regenerating=functools.partial(self._regenerating, visit),
            )
            if address.page not in _PAGES:
                return visit.refusal("There is no such page. Start again from the runs.", 404)
            with _warnings_into(visit.warnings):
                return _PAGES[address.page](visit)
        except EventsimError as error:
            return visit.refusal(str(error))
        except Exception as error:
            traceback.print_exc()
            return visit.refusal(f"This page failed with {error!r}. The terminal has the details.", 500)

    def _regenerating(self, visit: Visit, record: RunRecord, paths: range, make: Callable[[], Block]) -> Block:
        """The way down from a figure comes back to one path again and again."""
        if (key := (record.seal, paths.start)) in self._regenerated and len(paths) == 1:
            return self._regenerated[key]
        which = f"path {paths.start}" if len(paths) == 1 else f"paths {paths[0]} to {paths[-1]}"
        visit.announce(f"Regenerating {which} of {record.run}")
        block = make()
        if len(paths) == 1:
            self._regenerated = dict([*self._regenerated.items(), (key, block)][-_MOST_PATHS_KEPT:])
        return block


@contextlib.contextmanager
def _warnings_into(found: list[str]) -> Iterator[None]:
    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.getMessage() not in found and len(found) < _MOST_WARNINGS:
                found.append(record.getMessage())

    logging.getLogger("eventsim").addHandler(handler := Collector())
    try:
        yield
    finally:
        logging.getLogger("eventsim").removeHandler(handler)
