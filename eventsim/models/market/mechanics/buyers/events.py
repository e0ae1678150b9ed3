"""Buyers' choices and accounts."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class RetentionChosen(MarketEvent):
    """A buyer chose how much of its first layer to retain, given the quoted price for each unit of expected loss.

    retention: The retention, as a fraction of the first layer.
    price_share: The share of the quoted premium that is still payable.
    """

    submission_id: int
    broker_id: int
    insured_id: int
    retention: float
    attachment: Money
    layer_limit: Money
    price_share: float

    about = ("submission_id",)


@immutable
class BuyerYearClosed(MarketEvent):
    """An insured with a balance sheet closed a year's books. At or below 0 equity, the company is ruined.

    opening_equity: Equity at the start of the year.
    operating_profit: Revenue times the margin.
    premium: Premium paid.
    retained: Damage less what insurers and the Central Fund paid.
    tax: Tax; negative for a credit.
    dividends: Paid to shareholders; negative if they paid money in.
    equity: Equity at the end of the year.
    """

    insured_id: int
    opening_equity: Money
    operating_profit: Money
    premium: Money
    retained: Money
    tax: Money
    dividends: Money
    equity: Money


@immutable
class BuyerFounded(MarketEvent):
    """A buyer that is modelled as a going concern was there at the start.

    equity: What it started with.
    extra_margin: Its operating margin less the scenario's.
    """

    insured_id: int
    equity: Money
    extra_margin: float

    phase = Phase.OPENING
    about = ("day", "insured_id")


@immutable
class BuyerReplaced(BuyerFounded):
    """A new company, with fresh equity, took over a ruined one's assets, policies, margin and number."""
