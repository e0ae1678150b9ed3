"""One request for a page: what it asks, and all that the page gathers on the way."""

import contextlib
import functools
import time
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.explaining.commands import shell_command
from eventsim.explorer.addresses import Address
from eventsim.explorer.rendering import rendered
from eventsim.explorer.replies import Page, Progress, Setting
from eventsim.inputs import documents
from eventsim.stored.workspace import Workspace

_SECONDS_BETWEEN_COUNTS = 0.1
_SHORT_SEAL = 8


@attrs.define
class Visit:
    address: Address
    setting: Setting
    _send: Callable[[Progress], None]
    workspace: Workspace = attrs.field(init=False)
    warnings: list[str] = attrs.field(factory=list)
    problem: str | None = None
    _tables: list[pa.Table] = attrs.field(factory=list)
    _progress: Progress = Progress()
    _counted_at: float = 0.0

    @functools.cached_property
    def seal(self) -> str | None:
        """Of the run that the address names, or the two. A link carries it, since a run may be replaced meanwhile."""
        names = filter(None, map(self.address.get, ("run", "a", "b")))
        with contextlib.suppress(EventsimError):  # it names a sweep
            return "".join(self.workspace.record(name).seal[:_SHORT_SEAL] for name in names) or None
        return None

    def announce(self, doing: str, **more: Any) -> None:
        self._progress = attrs.evolve(self._progress, doing=doing, **more)
        self._send(self._progress)

    def count(self, done: int, total: int) -> None:
        self._progress = attrs.evolve(self._progress, done=done, total=total)
        if done == total or time.monotonic() - self._counted_at > _SECONDS_BETWEEN_COUNTS:
            self._counted_at = time.monotonic()
            self._send(self._progress)

    def assignments(self, name: str) -> dict[str, str]:
        """Of a parameter that is repeated as KEY=VALUE."""
        if any(each.strip() and "=" not in each for each in self.address.every(name)):
            raise EventsimError("A condition is written as key=value, such as year=4. For any other, use the SQL page.")
        return documents.split_assignments(filter(str.strip, self.address.every(name)), name)

    def command(self, verb: str, *arguments: object, takes_plugins: bool = True, **flags: object) -> str:
        """Flags take values as an address's parameters do, and True is a switch."""
        words = []
        for name, value in Address("").having(**{key: each for key, each in flags.items() if each is not False}).pairs:
            words += [f"--{name.replace('_', '-')}"] + [value] * (flags[name] is not True)
        for option, value in zip(self.setting.options[::2], self.setting.options[1::2], strict=True):
            words += [option, value] * (takes_plugins or option.endswith("log"))
        return shell_command(verb, [str(each) for each in arguments if each is not None], words)

    def download_of(self, rows: pl.DataFrame | pa.Table) -> Address:
        self._tables.append(rows if isinstance(rows, pa.Table) else rows.to_arrow())
        return self.address.having(download=len(self._tables), version=self.seal)

    @contextlib.contextmanager
    def showing_any_refusal(self) -> Iterator[None]:
        """For a page with a form, which must keep what was typed into it."""
        try:
            yield
        except EventsimError as error:
            self.problem = str(error)

    def page(self, template: str, **values: Any) -> Page:
        return Page(
            self._rendered(template, values),
            400 if self.problem else 200,
            self._tables,
            self.seal if self._tables else None,
        )

    def refusal(self, problem: str, status: int = 400) -> Page:
        self.problem = problem
        return Page(self._rendered("message", {"title": "That did not work"}), status)

    def _rendered(self, template: str, values: Mapping[str, Any]) -> str:
        own = {"here": self.address, "run": self.address.get("run"), "warnings": self.warnings, "problem": self.problem}
        return rendered(template, **own | dict(values))
