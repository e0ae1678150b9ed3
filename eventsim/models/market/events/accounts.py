"""The year end."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import _MarketEvent


@immutable
class BooksReviewed(_MarketEvent):
    """The insurers' books were modelled, just before the year end."""

    phase = Phase.CLOSING


@immutable
class InvestmentIncomeEarned(_MarketEvent):
    """An insurer earned on its capital.

    amount: How much.
    """

    insurer_id: int
    amount: Money


@immutable
class ProfitDistributed(InvestmentIncomeEarned):
    """An insurer paid out profit that took it above its target solvency."""


@immutable
class RunOffCompleted(InvestmentIncomeEarned):
    """An insurer that had stopped writing saw its last policy expire, and returned its capital."""


@immutable
class ExposureReported(_MarketEvent):
    """An insurer reported its catastrophe exposure in a territory at a year end.

    aggregate: Sum insured in force; for a layer, the full value with the same 1-in-200 loss.
    pml_damage_fraction: Its view of the 1-in-200 damage.
    pml: The aggregate times that.
    net_pml: That less what its reinsurance would pay.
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
class TailTested(_MarketEvent):
    """An insurer's 1-in-500 loss in a territory was set against its 1-in-200 loss.

    loss_200: The 1-in-200 loss.
    loss_500: The 1-in-500 loss.
    passed: Whether their ratio is within the limit.
    """

    insurer_id: int
    territory: str
    loss_200: Money
    loss_500: Money
    passed: bool

    about = ("day", "insurer_id", "territory")


@immutable
class CapitalRateSet(_MarketEvent):
    """An insurer allocated capital to a part of its book, to price next year's risks by.

    capital: The capital allocated.
    rate: That over the part's expected loss.
    """

    insurer_id: int
    line: str
    layer: int
    capital: Money
    rate: float

    about = ("day", "insurer_id", "line", "layer")


@immutable
class InsurerYearClosed(_MarketEvent):
    """An insurer closed its books for a year.

    policies: Policies of which it bound a share.
    led: Those that it led.
    sum_insured: Sum insured bound.
    premium: Premium written.
    earned_premium: Premium earned, day by day over each policy's term.
    expenses: Expenses paid.
    claims: Claims incurred.
    claims_paid: Claims paid.
    recoveries: Received from reinsurers.
    capital: Closing capital.
    attritional_elf: Its own estimate of attritional loss for next year.
    cat_elf: The same for catastrophes, if experience moves it.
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
class MarketYearClosed(_MarketEvent):
    """The coordinator published the year's figures and the factor for next year's prices.

    warmup: Whether the year was part of the warm-up.
    ground_up_loss: Damage to all assets.
    cat_events: Catastrophes.
    dropped: Submissions that the market would not take.
    combined_ratio: Claims incurred over premium, plus expenses over premium written; NULL without premium.
    avt_factor: Next year's actual premium over technical premium.
    """

    warmup: bool
    ground_up_loss: Money
    cat_events: int
    dropped: int
    combined_ratio: float | None
    avt_factor: float


@immutable
class StatisticsPublished(_MarketEvent):
    """The year's statistics for a line were published, for insurers to price next year by.

    line: The line of business; NULL for the whole market.
    policies: Policies bound.
    claim_count: Claims on them, each counted once however many insurers share it.
    premium: Premium written.
    sum_insured: Sum insured bound.
    claims: Claims incurred.
    burning_cost: Attritional losses to whole layers, over their exposure; NULL without any.
    active_insurers: Insurers still writing.
    capacity: Their capital.
    """

    line: str | None
    policies: int
    claim_count: int
    premium: Money
    sum_insured: Money
    claims: Money
    burning_cost: float | None
    active_insurers: int
    capacity: Money

    about = ("day", "line")


@immutable
class BrokerYearClosed(_MarketEvent):
    """A broker closed its books for a year.

    brokerage: What it earned.
    """

    broker_id: int
    brokerage: Money


@immutable
class FundYearClosed(_MarketEvent):
    """The Central Fund closed its books for a year.

    levies: What it received.
    paid: What it paid.
    unpaid: What it could not pay.
    capital: What it had at the end.
    """

    levies: Money
    paid: Money
    unpaid: Money
    capital: Money


@immutable
class BuyerYearClosed(_MarketEvent):
    """An insured with a balance sheet closed its books for a year. At or below 0 equity, it is its last.

    opening_equity: At the start of the year.
    operating_profit: Revenue times the margin.
    premium: Premium paid.
    retained: Damage less what insurers and the fund paid.
    tax: Tax; negative for a credit.
    dividends: Paid to shareholders; negative for money from them.
    equity: At the end.
    """

    insured_id: int
    opening_equity: Money
    operating_profit: Money
    premium: Money
    retained: Money
    tax: Money
    dividends: Money
    equity: Money
