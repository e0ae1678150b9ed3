"""From damage to payment."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class FootprintDrawn(MarketEvent):
    """The place of the peril's next catastrophe was drawn at random. Assets lie on a ring, at positions from 0 to 1.

    centre: The middle of the stretch of the ring that the catastrophe strikes.
    width: The length of that stretch.
    """

    peril: str
    centre: float
    width: float

    phase = Phase.LATE
    about = ("day", "peril")


@immutable
class AssetInFootprint(MarketEvent):
    """An asset lay in the footprint of a catastrophe.

    position: Where it lies on the ring.
    damage_fraction: The share of its value that the catastrophe would destroy.
    """

    peril: str
    asset_id: int
    position: float
    damage_fraction: float

    phase = Phase.LATE
    about = ("day", "asset_id", "peril")


@immutable
class LossEvent(MarketEvent):
    """A catastrophe struck a territory.

    damage_fraction: The share of its value that each exposed asset lost. With a footprint, this is the expected share.
    """

    peril: str
    territory: str
    damage_fraction: float

    phase = Phase.LATE
    about = ("day", "peril")


@immutable
class AssetStruck(MarketEvent):
    """An attritional peril struck an asset whose value can change. The loss depends on the asset's value on that day.

    damage_fraction: The share of its value that the asset lost.
    """

    insured_id: int
    asset_id: int
    peril: str
    damage_fraction: float

    phase = Phase.LATE
    about = ("day", "asset_id", "peril")


@immutable
class InsuredLoss(MarketEvent):
    """An asset was damaged, whether or not it had cover.

    An attritional loss has no `cause`, unless asset values can change.

    ground_up_loss: The damage.
    """

    insured_id: int
    asset_id: int
    peril: str
    ground_up_loss: Money

    phase = Phase.LATE
    about = ("day", "asset_id", "peril")


@immutable
class ClaimNotified(MarketEvent):
    """An insured made a claim on one insurer's share of a policy.

    whole_loss: The loss to the whole layer, up to the cover left.
    amount: This insurer's share.
    """

    policy_id: int
    insured_id: int
    asset_id: int
    insurer_id: int
    line: str
    peril: str
    whole_loss: Money
    amount: Money

    about = ("day", "policy_id", "peril")


@immutable
class ClaimSettled(MarketEvent):
    """An insurer paid what it could of a claim.

    whole_loss: The loss to the whole layer, which the insurer uses to update its estimates.
    amount: The claim as incurred.
    paid: What the insurer paid.
    unpaid: What it could not pay.
    capital_left: Its capital afterwards.
    """

    policy_id: int
    insured_id: int
    insurer_id: int
    peril: str
    whole_loss: Money
    amount: Money
    paid: Money
    unpaid: Money
    capital_left: Money

    about = ("day", "policy_id", "peril")
