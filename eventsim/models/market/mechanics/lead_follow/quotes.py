"""An insurer's answer to a slip while it is being worked out, and the stages that it goes through."""

from enum import IntEnum, auto

import attrs

from eventsim.kernel.events import Money
from eventsim.models.market.books import Insurer
from eventsim.models.market.hazard import Exposure
from eventsim.models.market.mechanics.lead_follow.events import SlipShown
from eventsim.models.market.underwriting import Outlook


class Stage(IntEnum):
    """In order. `subscribing.py` has a step at some of them, and a mechanic may add one at any."""

    FUNDS = auto()
    LIMITS = auto()
    WHOLE_ACCOUNT = auto()
    EXPECTED_LOSS = auto()
    CHARGE_FOR_CAPITAL = auto()
    TARGET_RETURN = auto()
    PRICE = auto()
    TERMS = auto()
    TOLERANCE = auto()
    RETURN_ON_TERMS = auto()
    ROOM_FOR_PREMIUM = auto()


@attrs.define(eq=False)
class Quote:
    """It lasts for one decision. Shares are in basis points, and amounts are for the whole layer.

    wanted: The share that the insurer would take, had it room.
    funds: The capital that its limits count.
    held: What it already has of the risk, in other layers.
    room, limit: The largest share that it may take, and the limit that sets that.
    capital: What the technical premium pays for.
    lowest, highest: The premiums between which it may be paid.
    reached: The limits that have bound.
    """

    insurer: Insurer
    outlook: Outlook
    slip: SlipShown
    exposure: Exposure
    wanted: int
    funds: float
    reached: list[str]
    held: Money = 0
    room: int = 0
    limit: str = ""
    expected_loss: float = 0.0
    actuarial_premium: Money = 0
    technical_premium: Money = 0
    capital: Money = 0
    is_priced: bool = False
    price: Money = 0
    lowest: Money = 0
    highest: Money = 0
