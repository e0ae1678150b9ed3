"""The labels that `--by` and `--where` name, and what is said of entries that lack them."""

from collections.abc import Sequence

import polars as pl

from eventsim.errors import EventsimError, suggest
from eventsim.explaining.entries import Demand
from eventsim.explaining.figures import Figure, Where, in_words
from eventsim.explaining.tally import ITEM, SEE, Grouping, Tally
from eventsim.kernel.schemas import schema_of
from eventsim.mentions import option
from eventsim.stored.workspace import StoredRun

_SYNONYMS = {"peril": "loss_type", "class": "line"}


def _root_fields(stored: StoredRun) -> set[str]:
    fields, present = {"type"}, {name for block in stored.blocks for name in block.types}
    is_summary = stored.record.record == "summary"
    for model in stored.workspace.models.of_family(stored.record.families):
        schemas = (schema_of(each) for each in model.chance_events if each.__name__ in present or is_summary)
        fields |= {
            name for each in schemas for name, kind in each.fields.items() if kind == "text" or name.endswith("_id")
        }
    return fields


def grouping(
    stored: StoredRun, figure: Figure, demands: Sequence[Demand], own: pl.Schema, by: Sequence[str], where: Where
) -> Grouping:
    """`own` has the columns of the figure's view, which `where` may name too."""
    labels = {name for each in demands for name in each.labels} - {SEE} | {ITEM}
    taken = {*labels, *own, *(f"{name}_id" for name in labels)}
    of_roots = {f"root_{name}" if name in taken else name: name for name in _root_fields(stored)}
    known = sorted({*labels, *of_roots})

    def resolved(name: str, flag: str, others: Sequence[str] = ()) -> str:
        for meant in (name, _SYNONYMS.get(name, name), name.removesuffix("_id")):
            if meant in known:
                return meant
        raise EventsimError(f"{flag} cannot name '{name}' for {figure}. {suggest(name, [*others, *known])}")

    keys = [name for name in own if name not in figure.view.explained]
    only = {resolved(key, option("where"), keys): value for key, value in where.items() if key not in own}
    by = list(dict.fromkeys(resolved(name, option("by")) for name in by))
    # A field that this run leaves unused, or that repeats a label of the entries, makes no useful groups.
    recorded = {"type", *(name for schema in stored.record.schemas.values() for name in schema.fields)}
    useful = (
        name for name, field in of_roots.items() if field in recorded and field.removesuffix("_name") not in labels
    )
    offered = [*sorted(labels), *sorted(name for name in useful if not name.startswith("root_"))]
    return Grouping(by, only, {name: of_roots[name] for name in (*by, *only) if name in of_roots}, offered)


def check_filter(figure: Figure, asked: Grouping, tallies: Sequence[Tally]) -> None:
    if asked.only and not any(each.matched for each in tallies):
        raise EventsimError(
            f"{figure} has nothing with {in_words(asked.only)} here. See what it has with {option('by')}."
        )
    for part, tally in zip(figure.parts or (), tallies, strict=False):
        if tally.unlabelled is not None:
            raise EventsimError(
                f"{figure} has no ratio where {in_words(asked.only)}, since not all of {part} has that label. "
                f"Explain each part: {' and '.join(map(str, figure.parts or ()))}."
            )


def left_out(tally: Tally) -> str:
    if tally.unlabelled is None or not round(tally.unlabelled, 2):
        return ""
    return f" That leaves out {tally.unlabelled:,.2f} which has no {' or no '.join(tally.grouping.only)}."
