"""Makes a stored run's events again."""

import contextlib
from collections.abc import Iterable, Iterator

import attrs

from eventsim.errors import EventsimError
from eventsim.inputs.studies import Study
from eventsim.kernel import blocks
from eventsim.kernel.blocks import Block
from eventsim.kernel.comparison import first_difference
from eventsim.kernel.model import NOTHING_RECORDED, Recorded
from eventsim.kernel.schemas import schema_of
from eventsim.log.runs import RunRecord
from eventsim.log.scope import Scope
from eventsim.mentions import command
from eventsim.stored.workspace import StoredRun


class NotReproducedError(EventsimError):
    """A path came out otherwise than it was recorded."""


def in_full(study: Study) -> Study:
    return attrs.evolve(study, timeline=study.timeline.recording_all())


def regenerated(stored: StoredRun, path: int, count: int = 1) -> Block:
    """Only a vectorised model gives several paths at once."""
    study, paths = in_full(stored.study()), range(path, path + count)
    block = study.model.simulate(study.timeline, paths)
    summary = {each.__name__ for each in study.model.summary_types}
    comparable = {name: table for name, table in block.items() if stored.record.record == "all" or name in summary}
    if (difference := first_difference(stored.read(paths), comparable)) is not None:
        reason = (
            stored.other_rules() or f"{command('replay')} shows how, and {command('audit')} whether it was altered."
        )
        raise NotReproducedError(
            f"Path {difference.path} of '{stored.record.run}' does not regenerate as recorded, "
            f"from seq {difference.seq}. {reason}"
        )
    return block


@contextlib.contextmanager
def scope_in_full(stored: StoredRun, paths: range, again: bool = False) -> Iterator[Scope]:
    """Some paths with every event. Those of a summary are regenerated, as are any that are wanted `again`."""
    block = None
    if again or stored.record.record == "summary":
        block = stored.workspace.regenerating(
            stored.record, paths, lambda: regenerated(stored, paths.start, len(paths))
        )
    with stored.workspace.scope(stored.record, paths) as scope:
        if block is not None:
            study = stored.study()
            scope.as_if(record="all")
            scope.substitute(
                block, {name: schema_of(each) for name, each in study.model.event_types(study.scenario).items()}
            )
        yield scope


def lacks_fields(record: RunRecord, study: Study, among: Iterable[str]) -> bool:
    """Whether any of these types has gained a field since the run was made."""
    stored, today = record.schemas, study.model.schemas(study.timeline)
    return any(
        today[name].fields.keys() - stored[name].fields.keys() for name in stored.keys() & today.keys() & {*among}
    )


def must_redraw(record: RunRecord, study: Study) -> bool:
    """Whether the log holds too little of the run's chance to start from."""
    return record.record == "summary" or lacks_fields(record, study, [e.__name__ for e in study.model.chance_events])


def chance_of(study: Study, block: Block, redraw: bool) -> Recorded:
    return NOTHING_RECORDED if redraw else Recorded(blocks.roots(block), study.scenario.last_day + 1)
