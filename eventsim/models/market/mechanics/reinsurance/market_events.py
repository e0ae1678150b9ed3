"""The trade in reinsurance: quotes, choices, and each treaty's account."""

from eventsim.kernel.events import Money
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class ReinsurerReplaced(MarketEvent):
    """A new reinsurer took the place of one that had failed, and prices as if it had itself lost all its capital.

    failed_id: The one that failed.
    """

    reinsurer_id: int
    failed_id: int

    about = ("failed_id",)


@immutable
class CoverSought(MarketEvent):
    """An insurer's turn came to renew its reinsurance.

    expected_claims: A year's expected claims on the policies in force, as the insurer priced them.
    """

    insurer_id: int
    expected_claims: Money

    about = ("day", "insurer_id")


@immutable
class TreatyDeclined(MarketEvent):
    """A reinsurer would not write all that it was shown of a treaty.

    reason: `price`, if the terms do not pay for the capital; `capital`, if its tail risk would exceed its capital; or
        `leverage`.
    """

    insurer_id: int
    reinsurer_id: int
    programme: str
    treaty: str
    reason: str

    about = ("day", "insurer_id", "programme", "treaty")


@immutable
class TreatyQuoted(MarketEvent):
    """Reinsurers offered an insurer a treaty, valued on its policies in force. Amounts are for the part on offer.

    part: What they would write, in basis points.
    premium: The premium due at inception, less commission.
    expected_recovery: The expected recovery in a year.
    cost: The premium and the expected price of reinstatements, less the expected recovery.
    capital: The treaty's part of the capital that reinsurers need.
    relief: The fraction by which the whole treaty lowers the standard deviation of the insurer's attritional claims.
    """

    insurer_id: int
    programme: str
    treaty: str
    part: int
    premium: Money
    expected_recovery: Money
    cost: Money
    capital: Money
    relief: float

    about = ("day", "insurer_id", "programme", "treaty")


@immutable
class ProgrammeChosen(MarketEvent):
    """An insurer chose its reinsurance for the year.

    programme: Its name; NULL for none.
    cost: What it expects the cover to cost.
    cost_rate: The cost over the insurer's expected claims. The insurer adds this to its prices.
    capital_needed: The capital that it would want to hold for its book, with this cover.
    capital_without: The capital that it would want to hold without any cover.
    """

    insurer_id: int
    programme: str | None
    cost: Money
    cost_rate: float
    capital_needed: Money
    capital_without: Money

    about = ("day", "insurer_id")


@immutable
class CoverRenewed(MarketEvent):
    """An insurer's chosen programme was placed, and the next insurer's turn began."""

    insurer_id: int

    about = ("day", "insurer_id")


@immutable
class CoverEroded(MarketEvent):
    """A treaty had too little of its yearly cover left to pay a full loss to its layer.

    cover_left: The cover left, for 100% of the layer.
    """

    insurer_id: int
    treaty: str
    cover_left: Money

    about = ("day", "insurer_id", "treaty")


@immutable
class TreatyAccounted(MarketEvent):
    """A treaty was valued again at the year end, on the policies that it had covered. Amounts are for the part placed.

    part: The part placed, in basis points.
    premium: The premium for the year, with reinstatements and less commission. The difference from the deposit is then
        charged.
    expected_recovery: The expected recovery on those policies, each for the days that it was covered.
    recovery: What reinsurers owed.
    occurrences: The number of occurrences for which reinsurers owed anything.
    """

    insurer_id: int
    programme: str
    treaty: str
    part: int
    premium: Money
    expected_recovery: Money
    recovery: Money
    occurrences: int

    about = ("day", "insurer_id", "treaty")


@immutable
class RefundsFellDue(MarketEvent):
    """Insurers had paid any premium due above their deposits, and reinsurers' refunds of excess deposits fell due."""


@immutable
class ReinsurerTailModelled(MarketEvent):
    """A reinsurer added up its treaties over the modelled years: after the renewal, and again at the year end.

    requirement: Its mean loss in the worst years, net of premium and before retrocession.
    """

    reinsurer_id: int
    requirement: Money

    about = ("day", "reinsurer_id")
