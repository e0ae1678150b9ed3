"""How two runs differ."""

from typing import Any

import polars as pl

from eventsim.explaining.figures import explainable
from eventsim.explorer.addresses import to
from eventsim.explorer.pages.sections import Leads, sections_of
from eventsim.explorer.pages.tables import table_of
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.pages.what_if import command_that_made
from eventsim.explorer.replies import Reply
from eventsim.stored.difference import Diff
from eventsim.verbs import diff, report, steps


def difference(visit: Visit) -> Reply:
    here, where = visit.address, visit.assignments("where")
    a, b = report.comparable(visit.workspace, here["a"], here["b"])
    visit.announce(f"Comparing {here['a']} with {here['b']}")
    found, walked = diff.diff(a, b), None
    request = steps.Request.of(here.get("steps") is not None, here.get("figure"), where, (), (), False)
    if request is not None:
        visit.announce("Running again, one changed input at a time", done=0, total=0)
        with visit.showing_any_refusal():
            walked = steps.steps(a, b, request)
    made = report.on_difference(a, b, found, walked).worth_showing().in_words()
    sections = sections_of(visit, made, Leads())
    of_steps = 2 * (walked is not None and len(walked.steps) > 0)
    named = {"a": f"in {here['a']}", "b": f"in {here['b']}" + " too" * (here["a"] == here["b"])}
    return visit.page(
        "compare",
        run=None,
        a=here["a"],
        b=here["b"],
        report=made,
        inputs=table_of(visit, found.parameters.rename(named)),
        parting=_parting(visit, found, named),
        step_sections=sections[:of_steps],
        sections=sections[of_steps:],
        counts=table_of(visit, found.event_counts),
        figures=explainable(a),
        fork=command_that_made(visit, a.record, b.record),
        command=visit.command(
            "diff", here["a"], here["b"], steps=request is not None, figure=here.get("figure"), where=where
        ),
    )


def _parting(visit: Visit, found: Diff, named: dict[str, str]) -> dict[str, Any] | None:
    if found.identical:
        return None
    first = found.first_difference
    path, seq = first.row(0)[:2]
    present = [visit.address[side] for side in "ab" if first[side].count()]
    return {
        "path": path,
        "seq": seq,
        "events": {run: to("event", run=run, path=path, seq=seq) for run in present},
        "table": table_of(visit, first.drop("path", "seq").filter(pl.coalesce("a", "b").is_not_null()).rename(named)),
    }
