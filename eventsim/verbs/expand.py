"""Regenerates one path in full, and checks it against what was recorded of it."""

import attrs

from eventsim.errors import EventsimError
from eventsim.inputs.studies import Study
from eventsim.kernel.blocks import Block
from eventsim.kernel.comparison import first_difference
from eventsim.kernel.timeline import Timeline
from eventsim.log import staging
from eventsim.log.runs import RunRecord
from eventsim.verbs.run import carry_out, new_run
from eventsim.verbs.workspace import StoredRun, Workspace


class NotReproducedError(EventsimError):
    """A path came out otherwise than it was recorded."""


def expand(workspace: Workspace, parent_name: str, path: int, name: str | None) -> RunRecord:
    parent = workspace.stored(parent_name)
    paths = range(parent.check_path(path), path + 1)
    study = in_full(parent.study())
    lineage = {"origin": "expand", "parent": parent_name, "parent_digest": parent.record.digest}
    new = new_run(workspace, study, name, f"{parent_name}-path-{path}", paths, **lineage)
    return carry_out(workspace, new, [lambda: staging.pack(regenerated(parent, path), paths)], 1)


def in_full(study: Study) -> Study:
    eras = [attrs.evolve(era, scenario=era.scenario.recording_all()) for era in study.timeline.eras]
    return attrs.evolve(study, timeline=Timeline(tuple(eras), study.timeline.injections))


def regenerated(stored: StoredRun, path: int) -> Block:
    study, paths = in_full(stored.study()), range(path, path + 1)
    block = study.model.simulate(study.timeline, paths)
    summary = {each.__name__ for each in study.model.summary_events}
    comparable = {name: table for name, table in block.items() if stored.record.record == "all" or name in summary}
    if (difference := first_difference(stored.read(paths), comparable)) is not None:
        reason = stored.other_rules() or "`eventsim replay` shows how, and `eventsim audit` whether it was altered."
        raise NotReproducedError(
            f"Path {path} of '{stored.record.run}' does not come out as recorded, from seq {difference.seq}. {reason}"
        )
    return block
