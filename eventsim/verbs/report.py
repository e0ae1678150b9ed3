"""Writes a report of a run, of a sweep, or of how two runs differ."""

import contextlib
import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import attrs

from eventsim.errors import EventsimError
from eventsim.inputs import documents
from eventsim.log import sql_files
from eventsim.log.runs import RunRecord
from eventsim.log.sweeps import SweepPoint
from eventsim.mentions import Message, command, switch
from eventsim.output import cells
from eventsim.reports import chart_library, printing, waterfall
from eventsim.reports.figures import Figure, Provenance, Report
from eventsim.reports.files import SUFFIXES, write
from eventsim.reports.of_difference import of_difference
from eventsim.reports.of_run import EFFORT_UNASKED, first_sentence, of_run
from eventsim.reports.of_sweep import of_sweep
from eventsim.reports.presentation import Presentation
from eventsim.stored.difference import Diff, Steps
from eventsim.stored.workspace import StoredRun, Workspace
from eventsim.verbs import audit, diff, steps, sweep_figures
from eventsim.verbs.other_sizes import at_other_sizes
from eventsim.verbs.summing_up import cautions

_EVENTS_AUDITED = 600_000
_MOST_CAUTIONS = 20
_FAILS = "It FAILS the audit"
_MOST_RERUNS = 12


def report(
    workspace: Workspace, name: str, other: str | None, outputs: Sequence[Path], request: steps.Request | None = None
) -> list[Path]:
    """The files that it wrote."""
    for output in outputs:
        workspace.check_output(output, SUFFIXES)
    if ".pdf" in (suffixes := {output.suffix.lower() for output in outputs}):
        printing.browser()
    if suffixes & {".html", ".pdf"}:
        chart_library.start_bundling()
    whole = made(workspace, name, other, request)
    return [path for output in outputs for path in write(whole, output)]


def made(
    workspace: Workspace,
    name: str,
    other: str | None,
    request: steps.Request | None = None,
    effort: float = EFFORT_UNASKED,
) -> Report:
    if request is not None and other is None:
        raise EventsimError(f"{switch('steps')} goes from one run to another. Name both.")
    points = sweep_figures.points(workspace, name)
    presentation = Presentation.of(workspace.record(other or next(iter(points), name)))
    if other is not None:
        a, b = comparable(workspace, name, other)
        names, body = [name, other], on_difference(a, b, diff.diff(a, b), _steps(a, b, request))
    elif points:
        names, body = list(points), _on_sweep(workspace, name, points)
    else:
        names, body = [name], of_run(workspace, name, effort)
        body = attrs.evolve(body, figures=[*body.figures, *_at_other_sizes(workspace, name)])
    sources = [
        _provenance(workspace, workspace.record(each), audited=not (points and at)) for at, each in enumerate(names)
    ]
    title = body.title
    if presentation.title:
        title = presentation.title if len(names) == 1 else f"{presentation.title}: {title}"
    return attrs.evolve(
        body.worth_showing(),
        title=title,
        cautions=[*body.cautions, *_cautions(workspace, names)],
        sources=sources,
        presentation=presentation,
        decision=body.decision or [body.answer],
    ).in_words()


def in_brief(workspace: Workspace, name: str) -> tuple[str, list[str]]:
    """The answer of a run or a sweep in a sentence or two, and its cautions."""
    if points := sweep_figures.points(workspace, name):
        body = _on_sweep(workspace, name, points)
        return body.answer, list(body.cautions)
    return first_sentence(workspace, workspace.record(name)), _cautions(workspace, [name])


def comparable(workspace: Workspace, name: str, other: str) -> tuple[StoredRun, StoredRun]:
    a, b = workspace.stored(name), workspace.stored(other)
    if not set(a.record.families) & set(b.record.families):
        raise EventsimError(f"'{name}' and '{other}' are runs of different models. Report each by itself.")
    return a, b


def on_difference(a: StoredRun, b: StoredRun, found: Diff, walked: Steps | None) -> Report:
    """Without its cautions and its sources."""
    name, other, presentation = a.record.run, b.record.run, Presentation.of(b.record)
    answer, figures = of_difference(a.workspace, name, other, found, walked)
    decision = waterfall.in_words(walked, name, other, presentation) if walked else []
    return Report(f"{other} against {name}", answer, (), figures, (), decision=decision)


def _on_sweep(workspace: Workspace, name: str, points: Mapping[str, SweepPoint]) -> Report:
    found = sweep_figures.findings_of(workspace, name, summary := sweep_figures.summary(workspace, name))
    answer, figures = of_sweep(workspace, points, summary, found, sweep_figures.from_year(workspace, points))
    return Report(f"Sweep: {name}", answer, found.cautions(), figures, ())


def _steps(a: StoredRun, b: StoredRun, request: steps.Request | None) -> Steps | None:
    """Unasked, only if there are several and they are soon run."""
    if request is not None:
        return steps.steps(a, b, request)
    with contextlib.suppress(EventsimError):
        reruns = len(steps.inputs_that_differ(a, b)[1]) - 1
        effort = max(side.record.paths * side.study().effort for side in (a, b))
        if 1 <= reruns <= _MOST_RERUNS and reruns * effort <= EFFORT_UNASKED:
            return steps.steps(a, b, steps.Request())
    return None


def _at_other_sizes(workspace: Workspace, name: str) -> Iterator[Figure]:
    record = workspace.record(name)
    for file in sql_files.report_parts(record.families):
        if "scaled" in file.about.meanings and not workspace.other_rules(record):
            with contextlib.suppress(EventsimError):  # its plugin was not given
                yield from filter(None, [at_other_sizes(workspace.stored(name), file)])


def _cautions(workspace: Workspace, names: Sequence[str]) -> list[str]:
    """The warnings that `run` gave, which whoever is sent the report has not seen, and any correction since."""
    found: list[str] = []
    for name in names:
        found += filter(None, [workspace.other_rules(workspace.record(name))])
        found += [f"{name}: " * (len(names) > 1) + each for each in cautions(workspace, workspace.record(name))]
        found += [each for account in workspace.accounts(name).values() for each in account.warnings]
        with contextlib.suppress(EventsimError):  # its plugin was not given, or the audit will say what is wrong
            found += workspace.stored(name).study().doubts()
    found = list(dict.fromkeys(found))
    more = len(found) - _MOST_CAUTIONS
    return found[:_MOST_CAUTIONS] + [Message(f"There are {more} more, which {command('check')} lists.")] * (more > 0)


def _provenance(workspace: Workspace, record: RunRecord, audited: bool) -> Provenance:
    lines = [
        f"{documents.dotted(key)} = {documents.as_toml(value)}"
        for key, value in documents.leaves(json.loads(record.scenario))
        if value is not None
    ]
    for change in json.loads(record.amendments):
        lines += [
            f"# From year {change['year']}: {key} = {documents.as_toml(value)}"
            for key, value in change["settings"].items()
        ]
        lines += [f"# Injected: {cells.plain(event)}" for event in change["injected"]]
    verdict = _verdict(workspace, record) if audited else "Not audited for this report."
    extent = f"The {record.model} model, on {record.paths:,} path{'s' * (record.paths != 1)}."
    accounts, fails = workspace.accounts(record.run), verdict.startswith(_FAILS)
    return Provenance(record.run, extent, record.digest, verdict, "\n".join(lines), accounts, fails)


def _verdict(workspace: Workspace, record: RunRecord) -> str:
    """A large run is audited on its first paths, so that its report stays quick."""
    try:
        paths = sum(len(block.paths) for block in next(workspace.stored(record.run).chunks(_EVENTS_AUDITED), []))
    except EventsimError:
        paths = record.paths
    findings = audit.audit(workspace, record.run, None, first_paths=paths)
    if failed := findings.filter(status="failed")["check"].to_list():
        return f"{_FAILS}: {', '.join(failed)}."
    passed, skipped = (len(findings.filter(status=status)) for status in ("passed", "skipped"))
    checks = f"{passed} checks" + f", and {skipped} more that do not apply to it" * bool(skipped)
    if paths == record.paths:
        return f"It passes the audit ({checks})."
    return (
        f"Its first {paths:,} of {record.paths:,} paths pass the audit ({checks}). The command audit checks them all."
    )
