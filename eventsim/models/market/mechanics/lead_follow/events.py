"""Lead and follow: placing one layer in shares, and what brokers learn from it."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class RelationshipFormed(MarketEvent):
    """A broker had a score for an insurer at the start.

    score: From 0 to 1.
    """

    broker_id: int
    insurer_id: int
    line: str
    score: float

    phase = Phase.OPENING
    about = ("day", "broker_id", "insurer_id", "line")


@immutable
class RelationshipReviewed(RelationshipFormed):
    """A broker's score for an insurer decayed at a year end."""


@immutable
class SlipOpened(MarketEvent):
    """A broker took a layer to market, on the day of inception. The cause is the request for cover."""

    submission_id: int
    broker_id: int
    insured_id: int
    asset_id: int
    line: str
    territory: str
    value: Money
    layer: int
    attachment: Money
    layer_limit: Money
    experience: float

    about = ("submission_id",)


@immutable
class SlipShown(MarketEvent):
    """The broker asked an insurer to lead, or to follow.

    relationship: The broker's score for the insurer.
    lead_premium: The lead's price for the whole layer; NULL if this insurer is asked to lead.
    """

    submission_id: int
    broker_id: int
    insurer_id: int
    line: str
    territory: str
    value: Money
    layer: int
    attachment: Money
    layer_limit: Money
    experience: float
    relationship: float
    lead_premium: Money | None


@immutable
class LineOffered(MarketEvent):
    """A follower offered a share on the lead's terms. Amounts are the follower's own figures, for the whole layer.

    share: The share that it wants, in basis points.
    room: The largest share that its limits allow.
    premium: Its own price, after herding.
    expected_loss: The expected loss, in its own view.
    capital: The capital that it would allocate.
    """

    submission_id: int
    broker_id: int
    insurer_id: int
    kind: str
    share: int
    room: int
    actuarial_premium: Money
    technical_premium: Money
    expected_loss: Money
    capital: Money
    premium: Money


@immutable
class LeadQuoted(LineOffered):
    """The lead set the terms, and offered its share.

    premium: The lead's price, which becomes the policy's price.
    """


@immutable
class LineDeclined(MarketEvent):
    """An insurer would not take a share.

    reason: `line_limit`, `cat_aggregate_limit`, `capital_requirement`, `price` or `return_on_capital`.
    premium: Its own price for the whole layer, if it priced the layer before declining.
    """

    submission_id: int
    broker_id: int
    insurer_id: int
    reason: str
    premium: Money | None


@immutable
class LimitReached(MarketEvent):
    """A limit cut an insurer's line or raised its price. This is recorded only with `[shopping]` or `[solvency]`.

    limit_name: `net_line`, `gross_line`, `cat_aggregate`, `capital_requirement` or `minimum_rate_on_line`.
    """

    submission_id: int
    insurer_id: int
    limit_name: str


@immutable
class RiskPlaced(MarketEvent):
    """The slip was signed.

    offered: The shares that insurers wanted, in basis points.
    signed: The share that was placed, which may be less than the whole.
    premium: The premium for the share placed.
    """

    submission_id: int
    broker_id: int
    offered: int
    signed: int
    premium: Money

    about = ("submission_id",)


@immutable
class BrokerYearClosed(MarketEvent):
    """A broker closed its books for a year.

    brokerage: What it earned.
    """

    broker_id: int
    brokerage: Money
