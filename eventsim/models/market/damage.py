"""The peril agent: spreads a catastrophe over the assets in its reach."""

from typing import Any

from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.immutable import Pile, State, immutable
from eventsim.models.market.events import (
    AssetInFootprint,
    AssetRegistered,
    AssetRevalued,
    FootprintDrawn,
    InsuredLoss,
    LossEvent,
    PerilDeclared,
)
from eventsim.models.market.scenario import PlainScenario


@immutable
class Reach(State):
    """`coming` is the footprint of the next catastrophe, and `footprint` that of the last. Either may have none."""

    declared: PerilDeclared
    assets: Pile[AssetRegistered] = Pile()
    catastrophes: int = 0
    revalued: Pile[AssetRevalued] = Pile()
    coming: Pile[AssetInFootprint] | None = None
    footprint: Pile[AssetInFootprint] | None = None


def begin_footprint(reach: Reach, _: FootprintDrawn) -> Reach:
    return reach.replace(coming=Pile())


def add_to_footprint(reach: Reach, asset: AssetInFootprint) -> Reach:
    return reach.replace(coming=(reach.coming or Pile()).plus(asset))


def arrive(reach: Reach, _: LossEvent) -> Reach:
    return reach.replace(catastrophes=reach.catastrophes + 1, footprint=reach.coming, coming=None)


def strike(reach: Reach, event: LossEvent) -> list[InsuredLoss]:
    values = {asset.asset_id: asset.value for asset in reach.revalued.items()}
    if reach.footprint is None:
        fractions = {asset.asset_id: event.damage_fraction for asset in reach.assets.items()}
    else:
        fractions = {asset.asset_id: asset.damage_fraction for asset in reach.footprint.items()}
    return [
        InsuredLoss(
            day=event.day,
            insured_id=asset.insured_id,
            asset_id=asset.asset_id,
            peril=event.peril,
            ground_up_loss=min(round(fractions[asset.asset_id] * value), value),
        )
        for asset in reach.assets.items()
        if asset.asset_id in fractions
        for value in [values.get(asset.asset_id, asset.value)]
    ]


def inspect(reach: Reach, _: str) -> dict[str, Any]:
    return {
        "territory": reach.declared.territory,
        "assets_in_reach": reach.assets.size,
        "catastrophes": reach.catastrophes,
    }


def peril_agent(scenario: PlainScenario) -> Agent:
    def reaches(reach: Reach, asset: AssetRegistered | AssetRevalued) -> bool:
        declared = reach.declared
        return declared.catastrophe and scenario.perils[declared.peril].reaches(asset.territory, asset.line)

    def expose(reach: Reach, asset: AssetRegistered) -> Reach:
        return reach.replace(assets=reach.assets.plus(asset)) if reaches(reach, asset) else reach

    def revalue(reach: Reach, asset: AssetRevalued) -> Reach:
        return reach.replace(revalued=reach.revalued.plus(asset)) if reaches(reach, asset) else reach

    return Agent(
        name="peril",
        key="peril",
        emits=(InsuredLoss,),
        inspect=inspect,
        rules=(
            on(PerilDeclared, start=Reach),
            on(AssetRegistered, to=EVERY, evolve=expose),
            on(AssetRevalued, to=EVERY, evolve=revalue),
            on(FootprintDrawn, evolve=begin_footprint),
            on(AssetInFootprint, evolve=add_to_footprint),
            on(LossEvent, evolve=arrive, decide=strike),
        ),
    )
