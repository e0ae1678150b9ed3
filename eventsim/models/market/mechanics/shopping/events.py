"""A contest for the lead."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class ShortlistsDrawn(MarketEvent):
    """The order in which brokers would approach insurers was drawn at random, for each of the year's slips.

    draw: The random number from which all the shortlists are derived.
    """

    draw: int

    phase = Phase.OPENING


@immutable
class RenewalOpened(MarketEvent):
    """The layer that a broker is about to place has a lead, who will be asked first."""

    submission_id: int
    broker_id: int
    incumbent_id: int

    about = ("submission_id",)


@immutable
class RenewalRefused(RenewalOpened):
    """The expiring lead would not quote for the renewal, and its score with the broker fell."""


@immutable
class LeadChosen(MarketEvent):
    """A broker chose among the quotes to lead.

    quotes: The number of quotes.
    premium: The chosen quote.
    lowest_premium: The cheapest quote.
    introduced: Whether the broker's score for the winner is below `shopping.threshold`.
    """

    submission_id: int
    broker_id: int
    insurer_id: int
    incumbent_id: int | None
    quotes: int
    premium: Money
    lowest_premium: Money
    introduced: bool

    about = ("submission_id",)
