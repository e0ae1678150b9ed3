"""From damage to payment."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class FootprintDrawn(MarketEvent):
    """Chance settled where the peril's next catastrophe would fall. Assets lie round a ring, from 0 to 1.

    centre: The middle of the stretch that it strikes.
    width: The length of that stretch.
    """

    peril: str
    centre: float
    width: float

    phase = Phase.LATE
    about = ("day", "peril")


@immutable
class AssetInFootprint(MarketEvent):
    """An asset lay in that footprint.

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

    damage_fraction: The share of value that every asset in its reach lost; with a footprint, was expected to lose.
    """

    peril: str
    territory: str
    damage_fraction: float

    phase = Phase.LATE
    about = ("day", "peril")


@immutable
class AssetStruck(MarketEvent):
    """An attritional peril struck an asset whose value can move. The loss follows from its value on the day.

    damage_fraction: The share of that value that it lost.
    """

    insured_id: int
    asset_id: int
    peril: str
    damage_fraction: float

    phase = Phase.LATE
    about = ("day", "asset_id", "peril")


@immutable
class InsuredLoss(MarketEvent):
    """An asset was damaged, whether or not it had cover. An attritional loss has no cause, unless values move.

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
    """An insured claimed of one insurer on a policy.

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

    whole_loss: The loss to the whole layer, from which it learns.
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
