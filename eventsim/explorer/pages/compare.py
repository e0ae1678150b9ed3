"""How two runs differ."""

from typing import Any

import polars as pl

from eventsim.explaining.figures import explainable
from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.sections import Leads, sections_of
from eventsim.explorer.pages.tables import table_of
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.pages.what_if import command_that_made
from eventsim.explorer.replies import Reply
from eventsim.log.runs import RunRecord
from eventsim.reports.waterfall import waterfall
from eventsim.stored.difference import ONLY_KEPT_EVENTS, Diff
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
    of_steps = len(waterfall(walked, here["a"], here["b"])) if walked else 0
    kinds = {side.record.record for side in (a, b)}
    visit.warnings += here.every("warning")
    return visit.page(
        "compare",
        run=None,
        a=here["a"],
        b=here["b"],
        report=made,
        inputs=table_of(visit, _with_names(visit, found.parameters)),
        parting=_parting(visit, found.first_difference) if kinds == {"all"} else None,
        parting_in_full=None if kinds == {"all"} else _to_parting(found, a.record, b.record),
        answers=[to("answer", run=side.record.run) for side in (a, b)],
        caveat=ONLY_KEPT_EVENTS * ("summary" in kinds),
        step_sections=sections[:of_steps],
        sections=sections[of_steps:],
        counts=table_of(visit, found.event_counts) if len(kinds) == 1 else None,
        figures=explainable(a),
        fork=command_that_made(visit, a.record, b.record),
        command=visit.command(
            "diff", here["a"], here["b"], steps=request is not None, figure=here.get("figure"), where=where
        ),
    )


def _with_names(visit: Visit, rows: pl.DataFrame) -> pl.DataFrame:
    a, b = visit.address["a"], visit.address["b"]
    return rows.rename({"a": f"in {a}", "b": f"in {b}" + " again" * (a == b)})


def _to_parting(found: Diff, a: RunRecord, b: RunRecord) -> Address | None:
    """On the first path whose kept events differ, if both runs have it, and else on the first that they share."""
    candidates = [*found.first_difference["path"].head(1), max(a.first_path, b.first_path)]
    path = next((each for each in candidates if each in a.path_range and each in b.path_range), None)
    return None if path is None else to("parting", a=a.run, b=b.run, path=path)


def parting_in_full(visit: Visit) -> Reply:
    here, path = visit.address, visit.address.required_number("path")
    first = diff.first_in_full(*report.comparable(visit.workspace, here["a"], here["b"]), path)
    command = "This command compares the events that the log holds", visit.command("diff", here["a"], here["b"])
    return visit.page("parting", parting=_parting(visit, first), path=path, command=command)


def _parting(visit: Visit, first: pl.DataFrame) -> dict[str, Any] | None:
    if first.is_empty():
        return None
    path, seq = first.row(0)[:2]
    present = [visit.address[side] for side in "ab" if first[side].count()]
    fields = first.drop("path", "seq").filter(pl.coalesce("a", "b").is_not_null())
    return {
        "path": path,
        "seq": seq,
        "events": {run: to("event", run=run, path=path, seq=seq) for run in present},
        "table": table_of(visit, _with_names(visit, fields)),
    }
