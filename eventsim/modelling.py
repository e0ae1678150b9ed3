"""What you need to write your own events, agents and models."""

from eventsim.inputs.plugins import built_in
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.batches import Batch, Labels
from eventsim.kernel.draws import Draws
from eventsim.kernel.events import Event, Money, Phase, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.model import BatchModel, Model
from eventsim.kernel.scenario import Bounds, Scenario

__all__ = [
    "EVERY",
    "Agent",
    "Batch",
    "BatchModel",
    "Bounds",
    "Draws",
    "Event",
    "Labels",
    "Model",
    "Money",
    "Phase",
    "Scenario",
    "State",
    "YearEnd",
    "built_in",
    "immutable",
    "on",
]
