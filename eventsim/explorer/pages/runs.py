"""Every run and sweep, with its forks under it."""

import hashlib
from collections.abc import Sequence
from typing import Any

import attrs

from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Reply
from eventsim.verbs import query, report

_SHORT_SEAL = 16


@attrs.define
class Entry:
    """A run, or a sweep with its `points`. `row` is the run's, or the first point's, in `query.lineage`."""

    name: str
    row: dict[str, Any]
    points: "list[Entry]" = attrs.field(factory=list)
    forks: "list[Entry]" = attrs.field(factory=list)

    @property
    def answer(self) -> Address:
        """Answers take long, so the browser asks for each by itself, and keeps it for as long as the seal holds."""
        seals = "".join(each.row["seal"] for each in self.points or [self])
        return to("answer", run=self.name, seal=hashlib.sha256(seals.encode()).hexdigest()[:_SHORT_SEAL])


def listing(visit: Visit) -> Reply:
    log = {"log": visit.workspace.log, "version": visit.setting.log_version()}
    if not visit.workspace.log.exists() or not len(rows := query.lineage(visit.workspace)):
        first = visit.command("run", "market-mixed")
        listing = "This command lists the other bundled scenarios", visit.command("scenarios")
        return visit.page("no_runs", **log, first=first, command=listing)
    return visit.page(
        "runs",
        **log,
        entries=_as_a_tree(rows.to_pylist()),
        download=visit.download_of(rows.drop_columns("bases")),
        command=visit.command("runs", takes_plugins=False),
    )


def _as_a_tree(rows: Sequence[dict[str, Any]]) -> list[Entry]:
    """The newest first."""
    roots: list[Entry] = []
    runs: dict[str, Entry] = {}
    sweeps: dict[str, Entry] = {}
    for row in rows:
        entry = runs[row["name"]] = Entry(row["name"], row)
        siblings = runs[row["parent"]].forks if row["parent"] in runs else roots
        if row["sweep"] is None:
            siblings.insert(0, entry)
            continue
        if row["sweep"] not in sweeps:
            siblings.insert(0, sweeps.setdefault(row["sweep"], Entry(row["sweep"], row)))
        sweeps[row["sweep"]].points.append(entry)
    return roots


def answer(visit: Visit) -> Reply:
    words, cautions = report.in_brief(visit.workspace, name := visit.address["run"])
    return visit.page(
        "answer", answer=words, cautions=cautions, command=visit.command("report", name, output="report.html")
    )
