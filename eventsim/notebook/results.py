"""What the API gives back that is more than a frame."""

import functools
from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import attrs
import polars as pl

from eventsim.errors import EventsimError
from eventsim.inputs.plugins import Models
from eventsim.log.runs import RunRecord
from eventsim.notebook.speech import in_python, speaking_python
from eventsim.output import html_tables as html
from eventsim.reports import figures
from eventsim.stored.workspace import Workspace, log_path
from eventsim.verbs import audit, summing_up
from eventsim.verbs import show as showing

if TYPE_CHECKING:
    import altair


@attrs.frozen
class Origin:
    """Where a run was committed, and the seal that tells it from a later one of its name."""

    log: Path
    seal: str
    models: Models = attrs.field(factory=Models)

    def __reduce__(self) -> Any:
        return Origin, (self.log, self.seal)  # a plugin's code may not pickle

    def workspace(self, name: str) -> Workspace:
        workspace = Workspace(self.log, self.models)
        if workspace.record(name).seal != self.seal:
            raise EventsimError(
                f"'{name}' has been replaced since this Run was made. Use the newer one, or give each its own name."
            )
        return workspace


@attrs.frozen(slots=False)
class Run:
    """A run that has just been committed. Every verb takes it in place of its name and its log."""

    name: str
    model: str
    paths: int
    events: int
    digest: str
    _origin: ClassVar[Origin | None] = None  # each has its own, which is no field

    def view(self, projection: str | None = None, *, path: int | None = None) -> pl.DataFrame:
        """As `show`, but with money as floats, for arithmetic and for charts."""
        with speaking_python(of_a_dict=False):
            rows = pl.DataFrame(showing.show(workspace_of(self), self.name, projection, path))
        decimals = {name: kind for name, kind in rows.schema.items() if isinstance(kind, pl.Decimal)}
        return rows.cast({name: pl.Float64 if kind.scale else pl.Int64 for name, kind in decimals.items()})

    def _repr_html_(self) -> str:
        parts = [html.words(f"Run '{self.name}': {self.paths:,} paths, {self.events:,} events.", strong=True)]
        try:
            workspace = workspace_of(self)
            headline = summing_up.headline(workspace, workspace.record(self.name), warn=False)
            parts += [html.section(*each) for each in headline.tables] + [html.words(headline.answer, strong=True)]
        except EventsimError as error:
            parts.append(html.words(in_python(error.message, of_a_dict=False)))
        return html.cell(*parts, html.words(f"Digest {self.digest}"))


def committed(workspace: Workspace, record: RunRecord) -> Run:
    run = Run(record.run, record.model, record.paths, record.events, record.digest)
    object.__setattr__(run, "_origin", Origin(workspace.log.absolute(), record.seal, workspace.models))
    return run


def workspace_of(run: Run) -> Workspace:
    return Workspace(log_path(None)) if run._origin is None else run._origin.workspace(run.name)


def is_from(run: Run, workspace: Workspace) -> bool:
    return run._origin is not None and run._origin.log == workspace.log.absolute()


class Audit(pl.DataFrame):
    """An audit's findings, as a frame. A frame that you derive from it is displayed as an ordinary frame."""

    _run: str | None = None

    @staticmethod
    def of(run: str, findings: pl.DataFrame) -> "Audit":
        found = Audit(findings)
        found._run = run
        return found

    def _repr_html_(self, **options: Any) -> str:
        if self._run is None:
            return super()._repr_html_(**options)
        verdict = f"'{self._run}' {'passes' if audit.passed(self) else 'FAILS'} the audit."
        return html.cell(html.words(verdict, strong=True), html.section("Its checks:", self))


class Report:
    """A report that shows itself in a notebook."""

    def __init__(self, made: figures.Report) -> None:
        self._made = made

    @property
    def answer(self) -> str:
        """The report's opening sentences."""
        return self._made.answer

    @functools.cached_property
    def charts(self) -> Mapping[str, "altair.TopLevelMixin"]:
        """The report's charts, by title."""
        from eventsim.reports import charts  # Altair is slow to import

        drawn = [figure for figure in self._made.figures if figure.form != "table"]
        return {figure.title: charts.whole(figure, drawn) for figure in drawn}

    def __repr__(self) -> str:
        return f"{self._made.title}\n{self.answer}"

    def _repr_html_(self) -> str:
        from eventsim.reports.html_report import page

        # In a frame, so that its styles and scripts stay its own.
        style = "width: 100%; height: 900px; border: 0; background: white"
        return html.cell(f'<iframe title="Report" style="{style}" srcdoc="{escape(page(self._made))}"></iframe>')
