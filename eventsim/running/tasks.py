"""What a worker does with one block. Kept apart, so that a worker imports no database."""

import functools
import pickle
from typing import Any

import attrs

from eventsim.errors import EventsimError
from eventsim.kernel import blocks
from eventsim.kernel.digests import BlockDigest
from eventsim.kernel.model import NOTHING_RECORDED, BaseModel, Recorded
from eventsim.kernel.schemas import Schemas
from eventsim.kernel.timeline import Timeline
from eventsim.log.staging import pack
from eventsim.mentions import command


@attrs.define(slots=False)
class Simulator:
    """It is pickled once and unpickled once in each worker, where a scenario then keeps what it has worked out."""

    model: BaseModel
    timeline: Timeline

    def packed_block(self, paths: range) -> bytes:
        return pack(self.model.simulate(self.timeline, paths, NOTHING_RECORDED), paths)

    def forked_block(
        self, paths: range, recorded: Recorded, fork_day: int, shared_past: BlockDigest, stored: Schemas
    ) -> bytes:
        block = self.model.simulate(self.timeline, paths, recorded)
        if BlockDigest.of(blocks.as_stored(blocks.before(block, fork_day), stored), paths) != shared_past:
            raise EventsimError(
                "The parent's history before the fork gives different events when it is simulated again (from path "
                f"{paths.start}). Use {command('replay')} on the parent to see where."
            )
        return pack(block, paths)

    @functools.cached_property
    def _pickled(self) -> bytes:
        import cloudpickle

        return bytes(cloudpickle.dumps((self.model, self.timeline)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self._pickled,)


@functools.lru_cache(maxsize=1)
def _unpickled(pickled: bytes) -> Simulator:
    return Simulator(*pickle.loads(pickled))


def block_digest(
    model: BaseModel, timeline: Timeline, paths: range, recorded: Recorded, stored: Schemas
) -> BlockDigest | str:
    """Or why there is none: altered chance events can make a model fail in any way."""
    try:
        return BlockDigest.of(blocks.as_stored(model.simulate(timeline, paths, recorded), stored), paths)
    except Exception as error:
        return str(error) if isinstance(error, EventsimError) else f"{error!r}."
