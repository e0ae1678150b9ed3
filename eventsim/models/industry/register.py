"""Who sits in each seat. Every agent that acts for the insurers keeps this, under the name `register`."""

from typing import Any

import numpy as np

from eventsim.kernel.agents import Rule, on
from eventsim.kernel.batches import Batch, Bools, Floats, Ints, Labels
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events
from eventsim.models.industry.grid import Array, Grid


@immutable
class Register(State):
    """By seat and path. An empty seat keeps its last insurer's details, and the next has its number plus the seats.

    loadings: An entrant's own. A founder's is NaN, since it has its kind's, which a fork may change.
    """

    ids: Ints
    cohorts: Ints
    loadings: Floats
    is_writing: Bools
    is_open: Bools

    @staticmethod
    def empty(grid: Grid) -> "Register":
        seats, nobody = grid.scenario.seats, grid.zeros("seat", dtype=bool)
        ids = grid.zeros("seat") + np.arange(1 - seats, 1)[:, None]
        return Register(ids, grid.zeros("seat"), grid.zeros("seat", dtype=float), nobody, nobody)

    def of_kinds(self, grid: Grid, key: str) -> Array:
        """By seat and path, a key of each insurer's kind."""
        scenario = grid.scenario
        return np.array([getattr(scenario.insurers[kind], key) for kind, _ in scenario.cohorts])[self.cohorts]

    def of_cohorts(self, by_cohort: Array) -> Array:
        """From cohorts to seats, in an array with one more axis."""
        return np.take_along_axis(by_cohort, self.cohorts[:, None], axis=0)

    def cohort_names(self, grid: Grid, chosen: Bools) -> dict[str, Labels]:
        """The kind and the risk model at each chosen place of an array by seat."""
        seats, *_, slots = np.nonzero(chosen)
        return grid.names["cohort"].labels(self.cohorts[seats, slots])

    def profit_loadings(self, grid: Grid) -> Floats:
        return np.where(np.isnan(self.loadings), self.of_kinds(grid, "profit_loading"), self.loadings)


def keeping_a_register(grid: Grid) -> tuple[Rule, ...]:
    def admit(state: Any, licensed: Batch) -> Any:
        values = {
            "ids": licensed["insurer_id"],
            "cohorts": grid.names["cohort"].positions(licensed),
            "loadings": np.ma.filled(licensed["profit_loading"].astype(float), np.nan),
            "is_writing": True,
            "is_open": True,
        }
        return _with(grid, state, licensed, values)

    def stop(state: Any, stopped: Batch) -> Any:
        return _with(grid, state, stopped, {"is_writing": False})

    return (
        on(events.InsurerLicensed, evolve=admit),
        on(events.InsurerFailed, evolve=stop),
        on(events.InsurerLeft, evolve=stop),
        on(events.InsurerDissolved, evolve=lambda state, gone: _with(grid, state, gone, {"is_open": False})),
    )


def _with(grid: Grid, state: Any, batch: Batch, values: dict[str, Any]) -> Any:
    changes = {name: grid.put(getattr(state.register, name), batch, each, "seat") for name, each in values.items()}
    return state.replace(register=state.register.replace(**changes))


def inherited(grid: Grid, by_seat: Array, licensed: Batch) -> Array:
    """A copy, in which each entrant has what the insurer that it copied has."""
    entrants = licensed.where(~np.ma.getmaskarray(licensed["copied_id"]))
    (seats, slots), changed = grid.at(entrants, "seat"), by_seat.copy()
    changed[seats, ..., slots] = by_seat[grid.seats_of(np.asarray(entrants["copied_id"])), ..., slots]
    return changed
