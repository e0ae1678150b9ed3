"""Spreads each catastrophe over the insurers in its reach. Its claims are paid at once."""

import math
from collections.abc import Iterator

import numpy as np

from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, caused_by
from eventsim.kernel.draws import GOLDEN_RATIO
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, hazard
from eventsim.models.industry.grid import Grid
from eventsim.models.industry.scenario import PlainIndustry

_NEARLY_0 = 1e-12


@immutable
class Exposed(State):
    """By seat, peril and path."""

    ids: Ints
    exposure: Ints


def _luck(storms: Batch, rows: Ints, seats: Ints) -> Floats:
    """Uniforms that lie evenly over the insurers, so that between them they bear about the territory's damage."""
    centres = np.where(np.ma.getmaskarray(storms["centre"]), (storms["path"] + 1) * math.sqrt(2), storms["centre"])
    return np.asarray(np.clip((centres[rows] + seats * GOLDEN_RATIO) % 1, _NEARLY_0, 1 - _NEARLY_0))


def loss_adjuster(scenario: PlainIndustry, grid: Grid) -> Agent:
    def spread(exposed: Exposed, storms: Batch) -> Iterator[Batch]:
        perils, slots = grid.at(storms, "peril")
        rows, seats = np.nonzero(exposed.exposure[:, perils, slots].T)
        places = seats, perils[rows], slots[rows]
        overall, luck = storms["damage_fraction"][rows], _luck(storms, rows, seats)
        own = overall.astype(float)
        for at, (peril, risks) in enumerate(zip(scenario.catastrophes.values(), scenario.risks_reached, strict=True)):
            struck = places[1] == at
            own[struck] = hazard.damage_to_book(overall[struck], peril.footprint, risks, luck[struck])
        yield caused_by(
            storms,
            rows,
            events.CatastropheClaimed,
            insurer_id=exposed.ids[places],
            peril=storms["peril"][rows],
            amount=whole_cents(exposed.exposure[places] * own),
            market_share_loss=whole_cents(exposed.exposure[places] * overall),
        )

    nobody = Exposed(grid.zeros("seat", "peril"), grid.zeros("seat", "peril"))
    return Agent(
        name="loss_adjuster",
        initial=nobody,
        emits=(events.CatastropheClaimed,),
        inspect=lambda exposed, _: {"exposed": int(exposed.exposure.any(axis=1).sum())},
        rules=(
            on(events.OffersInvited, evolve=lambda exposed, _: nobody),
            grid.keeping(events.ExposureMeasured, "seat", "peril", ids="insurer_id", exposure="exposure"),
            on(events.CatastropheStruck, decide=spread),
        ),
    )
