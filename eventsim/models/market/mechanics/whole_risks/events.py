"""Asking insurers to quote for a whole risk."""

from eventsim.kernel.events import Money
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class SubmissionOpened(MarketEvent):
    """The broker took a whole risk to market, to place with one insurer.

    first_insurer_id: Whose turn it is to be asked first.
    insurers: How many insurers there are to ask.
    """

    submission_id: int
    insured_id: int
    asset_id: int
    line: str
    territory: str
    value: Money
    inception_day: int
    incumbent_id: int | None
    first_insurer_id: int
    insurers: int

    about = ("submission_id",)


@immutable
class LeadQuoteRequested(MarketEvent):
    """The broker asked an insurer to quote for a whole risk.

    renewal: Whether this insurer now holds the policy being renewed.
    """

    submission_id: int
    insurer_id: int
    territory: str
    value: Money
    renewal: bool


@immutable
class LeadQuoteIssued(MarketEvent):
    """An insurer quoted for a whole risk.

    premium: The technical premium times the AvT factor.
    """

    submission_id: int
    insurer_id: int
    actuarial_premium: Money
    technical_premium: Money
    premium: Money


@immutable
class LeadQuoteDeclined(MarketEvent):
    """An insurer would not quote.

    reason: `insolvent`, `withdrawn`, `line_limit` or `cat_aggregate_limit`.
    """

    submission_id: int
    insurer_id: int
    reason: str


@immutable
class BindingDeclined(LeadQuoteDeclined):
    """An insurer that had quoted for a risk could no longer bind it within its limits."""
