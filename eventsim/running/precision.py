"""When a run that asks for a precision has enough paths.

It looks only at a power of two paths, where Sobol points are most even, and it skips the sizes that cannot be enough.
Looking seldom also keeps it from stopping at an interval that is narrow by luck.
"""

import json
import math
from collections.abc import Collection, Iterator

import attrs

from eventsim.log import writer
from eventsim.log.staging import Staging
from eventsim.log.writer import NewRun
from eventsim.stored.workspace import Workspace

_FIRST_LOOK = 2**13
_FASTEST_NARROWING = 0.75
"""An interval of capital narrows no faster than this power of the paths."""
_MOST_DOUBLINGS = 4


def with_paths(new: NewRun, paths: int) -> NewRun:
    """It is stored as if it had asked for so many, so that every verb can take it as any other run."""
    scenario = json.dumps(json.loads(new.record.scenario) | {"paths": paths}, ensure_ascii=False)
    return attrs.evolve(new, record=attrs.evolve(new.record, paths=paths, scenario=scenario))


@attrs.frozen
class Precision:
    """The model's view `precision_reached` measures it, from the event types of a summary."""

    wanted: float
    fewest_paths: float
    block_size: int
    event_types: Collection[str]

    def blocks_to_stage(self, workspace: Workspace, new: NewRun, staged: Staging) -> Iterator[int]:
        """Rising counts, each of which must be staged before the next is asked for. The last is the run's."""
        paths = 1 << math.ceil(math.log2(max(_FIRST_LOOK, self.block_size, self.fewest_paths)))
        while paths < new.record.paths:
            yield (blocks := paths // self.block_size)
            reached = self._reached(workspace, with_paths(new, paths), staged.first(blocks))
            if reached is not None and reached <= self.wanted:
                return
            doublings = 1 if reached is None else math.log2(min(reached / self.wanted, 1e6)) / _FASTEST_NARROWING
            paths <<= min(max(int(doublings), 1), _MOST_DOUBLINGS)
        yield math.ceil(new.record.paths / self.block_size)

    def _reached(self, workspace: Workspace, new: NewRun, staged: Staging) -> float | None:
        with (
            writer.previewed(new, staged, self.event_types) as (log, record),
            attrs.evolve(workspace, log=log).scope(record) as scope,
        ):
            scope.is_just_written = True
            each = scope.query("SELECT reached FROM precision_reached")["reached"].to_pylist()
        return None if None in each else float(max(each))
