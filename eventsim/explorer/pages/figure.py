"""One figure, split among the chance events behind it, or by a label."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs
import polars as pl

from eventsim.explaining.explanation import Explanation, row_in_words
from eventsim.explaining.figures import Where
from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.sections import origin_in_words
from eventsim.explorer.pages.view import on_the_nearest_path
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Reply
from eventsim.stored.workspace import StoredRun
from eventsim.verbs import explain


@attrs.frozen
class AsAddresses:
    """In place of the commands that go deeper."""

    run: str

    def why(self, path: int, seq: int) -> str:
        return str(to("event", run=self.run, path=path, seq=seq))

    def explain(self, figure: str, where: Where, by: Sequence[str] = (), limit: int | None = None) -> str:
        return str(to("explain", run=self.run, figure=figure, where=where, by=by, limit=limit))


class Part(NamedTuple):
    title: str
    rows: list[dict[str, Any]]
    download: Address


def explained(visit: Visit) -> Reply:
    here, where = visit.address, visit.assignments("where")
    stored, figure, limit = visit.workspace.stored(here["run"]), here["figure"], here.number("limit")
    if here.get("value") is not None:
        return on_the_nearest_path(visit, stored, figure)
    by, found = [each for each in here.every("by") if each], None
    with visit.showing_any_refusal():
        visit.announce(f"Explaining {figure}", shortcut=_one_path_instead(visit, stored, figure, where))
        most = explain.DEFAULT_ROWS if limit is None else limit
        found = explain.explain(stored, figure, where, by, most, AsAddresses(stored.record.run))
    return visit.page(
        "explain",
        figure=figure,
        found=found,
        parts_of_it=_parts(visit, found) if found else [],
        origin=origin_in_words(visit, stored.record, is_of_rows=False),
        by=by,
        rows=to(
            "view",
            run=stored.record.run,
            view=figure.partition(".")[0],
            where=explain.keys_among(stored, figure, where) if found else {},
        ),
        command=visit.command("explain", stored.record.run, figure, where=where, by=by, limit=limit),
    )


def _one_path_instead(visit: Visit, stored: StoredRun, figure: str, where: Where) -> tuple[str, Address] | None:
    record = stored.record
    if (
        record.record == "all"
        or record.paths == 1
        or "path" in where
        or not explain.keys_among(stored, figure, {"path": ""})
    ):
        return None
    on_one = visit.address.having(where={"path": record.first_path, **where}, how=None, shown=None, of=None)
    return f"Explain it on path {record.first_path} alone, which is much quicker", on_one


def _parts(visit: Visit, found: Explanation) -> list[Part]:
    parts = []
    for title, table in (
        ("The paths behind {}, before any mean is subtracted", found.years),
        ("What makes up {}", found.contributions),
    ):
        for (name,), rows in table.partition_by("figure", as_dict=True).items():
            subject = str(name).partition(".")[2].strip("_").replace("_", " ")
            parts.append(Part(title.format(subject), _with_words(rows), visit.download_of(rows.drop("deeper"))))
    return parts


def _with_words(rows: pl.DataFrame) -> list[dict[str, Any]]:
    is_alike = "item" in rows and rows["item"].drop_nulls().n_unique() == 1 and rows["seq"].count() > 1
    return [
        {"share": None, **row, "words": row_in_words(row | {"item": None} if is_alike else row)}
        for row in rows.to_dicts()
    ]
