"""One event: its causes, its effects, and the state of an agent on either side of it."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from eventsim.explorer.addresses import to
from eventsim.explorer.pages.tables import Cell, Table, days_of_year, moment
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Reply
from eventsim.log.layout import meaning
from eventsim.output import cells, numbers, wording
from eventsim.verbs import state as folding
from eventsim.verbs import why

_EFFECTS_SHOWN = 50
_DEEPEST_INDENT = 8


def causes_and_effects(visit: Visit) -> Reply:
    here, run = visit.address, visit.address["run"]
    seq, limit = here.required_number("seq"), here.number("limit") or _EFFECTS_SHOWN
    found = why.why(visit.workspace, run, seq, here.number("path"), True, limit)
    event = found.causes.row(0, named=True)
    about = visit.workspace.layout(visit.workspace.record(run)).descriptions.get(event["type"])
    fields = [(name, _as_text(value), about and meaning(name, about)) for name, value in found.fields.items()]
    path = event["path"]
    return visit.page(
        "event",
        event=event,
        when=moment(event),
        about=about and about.summary,
        found=found,
        fields=[each for each in fields if each[1]],
        causes=_events(visit, found.causes.slice(1)),
        influences=_events(visit, found.influences),
        effects=_events(visit, found.effects),
        more_effects=here.having(limit=10 * limit),
        state=to("state", run=run, path=path, seq=seq, agent=found.agent),
        timeline=to("path", run=run, path=path, **days_of_year(event["year"])),
        command=visit.command("why", run, seq, path=path, effects=True, limit=here.number("limit")),
    )


def _events(visit: Visit, rows: pl.DataFrame) -> Table:
    has_effects = "effect" in rows and bool(rows["effect"].count())

    def line(row: Mapping[str, Any]) -> list[Cell]:
        link = to("event", run=visit.address["run"], path=row["path"], seq=row["seq"])
        depth = min(row.get("depth", 1) - 1, _DEEPEST_INDENT)
        effect = [Cell("+" * (row["effect"] > 0) + numbers.short(row["effect"]), True)] if has_effects else []
        return [*effect, Cell(row["type"], link=link, depth=depth), Cell(moment(row)), Cell(row["details"])]

    headers = [*[Cell("effect", True)] * has_effects, Cell("event"), Cell("when"), Cell("details")]
    return Table(headers, list(map(line, rows.to_dicts())), visit.download_of(rows))


def _as_text(value: Any) -> str:
    return "" if value is None else wording.readable(value)


def state(visit: Visit) -> Reply:
    here, run = visit.address, visit.address["run"]
    stored, seq = visit.workspace.stored(run), here.required_number("seq")
    path = stored.check_path(here.number("path"))
    found = folding.transition(stored, seq, path, here.get("agent"))
    names = dict.fromkeys([*found.after, *found.before])
    changed = [name for name in names if found.before.get(name) != found.after.get(name)]

    def on_both_sides(fields: list[str], written: Any) -> list[tuple[str, Any, Any]]:
        return [(name, written(found.before.get(name)), written(found.after.get(name))) for name in fields]

    whole = pl.DataFrame(
        on_both_sides(list(names), cells.plain), dict.fromkeys(("field", "before", "after"), pl.String), orient="row"
    )
    return visit.page(
        "state",
        found=found,
        event=to("event", run=run, path=path, seq=seq),
        changed=on_both_sides(changed, _as_text),
        unchanged=on_both_sides([name for name in names if name not in changed], _as_text),
        download=visit.download_of(whole),
        command=found.agent and visit.command("state", run, found.agent, path=path, seq=seq),
    )
