"""From a request for cover to a policy."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class CoverageRequested(MarketEvent):
    """An insured asked its broker for a year's cover of one layer of an asset."""

    insured_id: int
    asset_id: int
    broker_id: int
    line: str
    territory: str
    value: Money
    layer: int
    attachment: Money
    layer_limit: Money
    inception_day: int
    incumbent_id: int | None
    experience: float

    about = ("day", "asset_id", "layer")


@immutable
class QuotePresented(MarketEvent):
    """The broker showed the insured the best quote, or the lead's, for the whole layer.

    premium: As quoted.
    """

    submission_id: int
    insured_id: int
    asset_id: int
    broker_id: int
    insurer_id: int
    line: str
    territory: str
    layer: int
    layer_limit: Money
    inception_day: int
    actuarial_premium: Money
    technical_premium: Money
    premium: Money

    about = ("submission_id",)


@immutable
class QuoteAccepted(QuotePresented):
    """The insured accepted the quote."""


@immutable
class QuoteRejected(MarketEvent):
    """The quote was above the most that the insured will pay.

    premium: As quoted.
    """

    submission_id: int
    insured_id: int
    premium: Money


@immutable
class SubmissionDropped(MarketEvent):
    """The market would not take the risk."""

    submission_id: int
    insured_id: int


@immutable
class PolicyBound(MarketEvent):
    """An insurer's share of a policy began, and its premium was paid.

    share: In basis points.
    leads: Whether this insurer set the terms.
    sum_insured: Its share of the limit, which is the most that it pays over the term.
    expiry_day: The first day that is not covered.
    aggregate: What it adds to the insurer's catastrophe aggregate: the full-value cover that has the same 1-in-200
        loss.
    attritional_exposure: The value of an average asset that has the same expected attritional loss as the whole layer.
    cat_exposure: The value of an average asset that has the same expected catastrophe loss as the whole layer.
    premium: What the insured paid for this share.
    expenses: All expenses on the premium: management expenses, brokerage, subscription and levy.
    brokerage: The broker's part of the premium.
    subscription: The market's part of the premium.
    levy: The Central Fund's part of the premium.
    expected_loss: The expected loss, in the insurer's own view.
    capital: The capital that it allocated, if it prices on capital.
    """

    policy_id: int
    insured_id: int
    asset_id: int
    broker_id: int
    insurer_id: int
    line: str
    territory: str
    value: Money
    layer: int
    attachment: Money
    layer_limit: Money
    share: int
    leads: bool
    sum_insured: Money
    expiry_day: int
    aggregate: Money
    attritional_exposure: Money
    cat_exposure: Money
    actuarial_premium: Money
    technical_premium: Money
    expected_loss: Money
    capital: Money
    premium: Money
    expenses: Money
    brokerage: Money
    subscription: Money
    levy: Money

    about = ("policy_id", "leads")


@immutable
class PolicyExpired(MarketEvent):
    """An insurer's share of a policy ended.

    aggregate: The fall in the insurer's catastrophe aggregate.
    """

    policy_id: int
    insured_id: int
    insurer_id: int
    territory: str
    aggregate: Money

    phase = Phase.EARLY
    about = ("policy_id",)
