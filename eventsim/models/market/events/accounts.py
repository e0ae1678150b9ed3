"""The year end."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class BooksReviewed(MarketEvent):
    """The insurers' books were modelled, just before the year end."""

    phase = Phase.CLOSING


@immutable
class ExposureReported(MarketEvent):
    """An insurer reported its catastrophe exposure in a territory at a year end.

    aggregate: The sum insured in force. A layer counts as the full-value cover that has the same 1-in-200 loss.
    pml_damage_fraction: The insurer's view of the 1-in-200 damage fraction.
    pml: The aggregate times that damage fraction.
    net_pml: The PML less what the insurer's reinsurance would pay.
    pml_limit: The largest net PML that its capital allows; NULL for no limit.
    """

    insurer_id: int
    territory: str
    aggregate: Money
    pml_damage_fraction: float
    pml: Money
    net_pml: Money
    pml_limit: Money | None

    about = ("day", "insurer_id", "territory")


@immutable
class InsurerYearClosed(MarketEvent):
    """An insurer closed its books for a year.

    policies: The number of policies of which it bound a share.
    led: The number of policies that it led.
    sum_insured: Sum insured bound.
    premium: Premium written.
    earned_premium: Premium earned, day by day over each policy's term.
    expenses: Expenses paid.
    claims: Claims incurred.
    claims_paid: Claims paid.
    recoveries: Received from reinsurers.
    capital: Closing capital.
    attritional_elf: Its own estimate of next year's attritional loss, as a fraction of value.
    cat_elf: Its own estimate of next year's catastrophe loss, if experience moves that estimate.
    """

    insurer_id: int
    policies: int
    led: int
    sum_insured: Money
    actuarial_premium: Money
    technical_premium: Money
    premium: Money
    earned_premium: Money
    expenses: Money
    claims: Money
    claims_paid: Money
    recoveries: Money
    capital: Money
    attritional_elf: float
    cat_elf: float | None


@immutable
class MarketYearClosed(MarketEvent):
    """The coordinator published the year's figures and the factor for next year's prices.

    warmup: Whether the year was part of the warm-up.
    ground_up_loss: Damage to all assets.
    cat_events: The number of catastrophes.
    dropped: The number of submissions that the market would not take.
    combined_ratio: Claims incurred over premium, plus expenses over premium written; NULL without premium.
    avt_factor: Next year's actual premium over technical premium.
    """

    warmup: bool
    ground_up_loss: Money
    cat_events: int
    dropped: int
    combined_ratio: float | None
    avt_factor: float
