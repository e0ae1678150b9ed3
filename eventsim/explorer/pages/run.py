"""The report of a run or a sweep."""

import math
import tempfile
from pathlib import Path
from typing import Any

from eventsim.errors import EventsimError
from eventsim.explaining.figures import explainable
from eventsim.explorer.pages import view
from eventsim.explorer.pages.sections import Leads, answer_with_links, sections_of
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import File, Reply
from eventsim.log import sql_files
from eventsim.reports.of_run import EFFORT_UNASKED
from eventsim.verbs import query, show
from eventsim.verbs import report as reporting

_ROWS_OF_A_PLUGINS_VIEW = 20
_FORMATS = ("html", "xlsx")


def report(visit: Visit) -> Reply:
    name, effort = visit.address["run"], math.inf if visit.address.get("regenerate") else EFFORT_UNASKED
    visit.announce(f"Working out the report of {name}")
    made = reporting.made(visit.workspace, name, None, effort=effort)
    runs = query.lineage(visit.workspace).to_pylist()
    points = [each for each in runs if each["sweep"] == name]
    leads = Leads() if points else Leads(name, visit.seal or "", explainable(visit.workspace.stored(name)))
    return visit.page(
        "run",
        report=made,
        answer=answer_with_links(made, leads),
        sections=sections_of(visit, made, leads),
        points=points,
        command=visit.command("report", name, output="report.html"),
        **{} if points else _ways_on(visit, name, runs),
    )


def _ways_on(visit: Visit, name: str, runs: list[dict[str, Any]]) -> dict[str, Any]:
    stored = visit.workspace.stored(name)
    record, views = stored.record, visit.workspace.projections(stored.record)
    own = []
    for file in (each for each in views if each.name not in sql_files.shipped_views()):
        try:
            rows = show.show(visit.workspace, name, file.name, None, show.Excerpt(most=_ROWS_OF_A_PLUGINS_VIEW))
            own.append((file, view.table_of_view(visit, stored, file.name, rows)))
        except EventsimError as error:
            visit.warnings.append(str(error))
    if visit.workspace.models.find(record.model) is None:
        visit.warnings.append(f"The plugin of the model '{record.model}' was not given, so its own views are missing.")
    return {
        "record": record,
        "parent": next(each["parent"] for each in runs if each["name"] == name),
        "others": comparable_with(name, runs),
        "views": sorted(views, key=lambda file: file.name),
        "own_views": own,
    }


def comparable_with(name: str, runs: list[dict[str, Any]]) -> list[str]:
    families = {each["name"]: {each["model"], *each["bases"]} for each in runs}
    return [other for other in reversed(families) if other != name and families[other] & families.get(name, set())]


def as_file(visit: Visit) -> Reply:
    name, other, kind = visit.address["run"], visit.address.get("other"), visit.address["format"]
    if kind not in _FORMATS:
        raise EventsimError(f"A report cannot be downloaded as '{kind}'. Choose from: {', '.join(_FORMATS)}.")
    with tempfile.TemporaryDirectory(prefix="eventsim-") as folder:
        (written,) = reporting.report(visit.workspace, name, other, [Path(folder, f"report.{kind}")])
        return File(f"{other or name}.{kind}", written.read_bytes())
