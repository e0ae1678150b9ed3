"""Writes a report of a run, of a sweep, or of how two runs differ."""

import contextlib
import json
from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.inputs import documents
from eventsim.log.runs import RunRecord
from eventsim.output import chart_library, data_files
from eventsim.output.figures import Provenance, Report
from eventsim.verbs import audit, report_figures, sweep, wording
from eventsim.verbs.workspace import Workspace

_EVENTS_AUDITED = 600_000
_MOST_CAUTIONS = 10


def report(workspace: Workspace, name: str, other: str | None, output: Path) -> None:
    writers: dict[str, Callable[[Report, Path], None]] = {".html": _write_page, ".xlsx": _write_workbook}
    data_files.check_output(output, workspace.log, writers)
    points = sweep.points(workspace, name)
    if output.suffix.lower() == ".html":
        chart_library.start_bundling()
    if other is not None:
        names, title = [name, other], f"{other} against {name}"
        answer, figures = report_figures.of_difference(workspace, name, other)
    elif points:
        names, title = list(points), f"Sweep: {name}"
        answer, figures = report_figures.of_sweep(workspace, name, points)
    else:
        names, title = [name], f"Run: {name}"
        answer, figures = report_figures.of_run(workspace, name)
    sources = [
        _provenance(workspace, workspace.record(each), audited=not (points and at)) for at, each in enumerate(names)
    ]
    with data_files.replacing(output) as draft:
        writers[output.suffix.lower()](Report(title, answer, _cautions(workspace, names), figures, sources), draft)


def _cautions(workspace: Workspace, names: Sequence[str]) -> list[str]:
    """The warnings that `run` gave, which whoever is sent the report has not seen."""
    found = []
    for name in names:
        with contextlib.suppress(EventsimError):  # its plugin was not given, or the audit will say what is wrong
            found += workspace.stored(name).study().scenario.warnings()
    return list(dict.fromkeys(found))[:_MOST_CAUTIONS]


def _provenance(workspace: Workspace, record: RunRecord, audited: bool) -> Provenance:
    lines = [
        f"{documents.dotted(key)} = {_toml(value)}"
        for key, value in documents.leaves(json.loads(record.scenario))
        if value is not None
    ]
    for change in json.loads(record.amendments):
        lines += [f"# From year {change['year']}: {key} = {_toml(value)}" for key, value in change["settings"].items()]
        lines += [f"# Injected: {wording.plain(event)}" for event in change["injected"]]
    verdict = _verdict(workspace, record) if audited else "Not audited for this report."
    extent = f"The {record.model} model, on {record.paths:,} path{'s' * (record.paths != 1)}."
    return Provenance(record.run, extent, record.digest, verdict, "\n".join(lines))


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _verdict(workspace: Workspace, record: RunRecord) -> str:
    """A large run is audited on its first paths, so that its report stays quick."""
    try:
        paths = sum(len(block.paths) for block in next(workspace.stored(record.run).chunks(_EVENTS_AUDITED), []))
    except EventsimError:
        paths = record.paths
    findings = audit.audit(workspace, record.run, None, first_paths=paths)
    if failed := findings.filter(status="failed")["check"].to_list():
        return f"It FAILS the audit: {', '.join(failed)}."
    passed, skipped = (len(findings.filter(status=status)) for status in ("passed", "skipped"))
    checks = f"{passed} checks" + f"; {skipped} do not apply to it" * bool(skipped)
    if paths == record.paths:
        return f"It passes the audit ({checks})."
    return (
        f"Its first {paths:,} of {record.paths:,} paths pass the audit ({checks}). The command audit checks them all."
    )


def _write_page(made: Report, path: Path) -> None:
    from eventsim.output.html_report import page  # Altair is slow to import

    path.write_text(page(made), encoding="utf-8")


def _write_workbook(made: Report, path: Path) -> None:
    from eventsim.output.workbook import write_workbook

    tables = {f"{number} {figure.title}": figure for number, figure in enumerate(made.figures, 1)}
    contents = [("Report", made.title), ("Answer", made.answer), *(("Caution", each) for each in made.cautions)]
    contents += [
        (f"Sheet {title.partition(' ')[0]}", f"{figure.title}\n{figure.sql}") for title, figure in tables.items()
    ]
    sources = [
        (source.run, about, line)
        for source in made.sources
        for about in ("extent", "digest", "audit", "scenario")
        for line in getattr(source, about).split("\n")
    ]
    write_workbook(
        {
            "Summary": _text_table(contents, "item", "text"),
            **{title: figure.rows.to_arrow() for title, figure in tables.items()},
            "Sources": _text_table(sources, "run", "item", "text"),
        },
        path,
    )


def _text_table(rows: Sequence[tuple[str, ...]], *names: str) -> pa.Table:
    return pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String), orient="row").to_arrow()
