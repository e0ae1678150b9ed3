"""The peril agent: spreads a catastrophe over the assets in its territory."""

from typing import Any

from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.events import InsuredLoss, InsuredRegistered, LossEvent, PerilDeclared


@immutable
class Footprint(State):
    declared: PerilDeclared
    assets: tuple[InsuredRegistered, ...] = ()
    catastrophes: int = 0


def expose(footprint: Footprint, asset: InsuredRegistered) -> Footprint:
    if not footprint.declared.catastrophe or footprint.declared.territory != asset.territory:
        return footprint
    return footprint.replace(assets=(*footprint.assets, asset))


def count(footprint: Footprint, _: LossEvent) -> Footprint:
    return footprint.replace(catastrophes=footprint.catastrophes + 1)


def strike(footprint: Footprint, event: LossEvent) -> list[InsuredLoss]:
    return [
        InsuredLoss(
            event.day,
            asset.insured_id,
            event.peril,
            min(round(event.damage_fraction * asset.sum_insured), asset.sum_insured),
        )
        for asset in footprint.assets
    ]


def inspect(footprint: Footprint, _: str) -> dict[str, Any]:
    return {
        "territory": footprint.declared.territory,
        "assets_in_footprint": len(footprint.assets),
        "catastrophes": footprint.catastrophes,
    }


PERIL = Agent(
    name="peril",
    key="peril",
    emits=(InsuredLoss,),
    inspect=inspect,
    rules=(
        on(PerilDeclared, start=Footprint),
        on(InsuredRegistered, to=EVERY, evolve=expose),
        on(LossEvent, evolve=count, decide=strike),
    ),
)
