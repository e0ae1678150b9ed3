"""The buyer model's events. Each path is one history, lived once under each option."""

from typing import ClassVar

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class YearOpened(Event):
    """The year's trading conditions were settled.

    revenue_factor: What revenue is multiplied by.
    operating_margin: The year's margin.
    premium_factor: What premiums are multiplied by.
    """

    revenue_factor: float
    operating_margin: float
    premium_factor: float

    phase = Phase.OPENING


@immutable
class LossArose(Event):
    """A loss arose. The company suffers it under each option in which its revenue is above `revenue_point`.

    loss_type: The name of its table under `losses`.
    amount: Its size.
    revenue_point: The revenue above which the company suffers this loss. It makes the number of losses scale with
        revenue.
    """

    loss_type: str
    amount: Money
    revenue_point: Money

    about = ("day", "loss_type", "revenue_point")


@immutable
class HistoryEnded(Event):
    """The last year was over."""

    phase = Phase.CLOSING


@immutable
class _UnderOption(Event):
    """An event in the history under one option.

    option: The insurance option.
    revenue: The year's revenue.
    operating_profit: Revenue times the margin.
    premium: Premium paid.
    claims_paid: Retained claims paid.
    collateral_cost: The charge on retained claims that are still to be paid.
    tax: Tax; negative for a credit.
    dividends: Paid to shareholders; negative if they paid money in.
    equity: Equity afterwards.
    """

    option: str

    about: ClassVar[tuple[str, ...]] = ("day", "option")


@immutable
class CoverBought(_UnderOption):
    """The company planned its year, and bought the option's cover, if any.

    deductible: Where the cover begins; NULL if uninsured.
    """

    revenue: Money
    operating_profit: Money
    deductible: Money | None
    premium: Money

    phase = Phase.OPENING


@immutable
class LossShared(_UnderOption):
    """A loss was split between the company and its insurers. The cause is the loss.

    retained: What the company keeps, and pays over the years.
    recovered: What its insurers pay.
    """

    retained: Money
    recovered: Money


@immutable
class ReinstatementBought(_UnderOption):
    """The company paid to reinstate cover that a loss had used. The cause is the loss."""

    premium: Money


@immutable
class CompanyYearClosed(_UnderOption):
    """The year's accounts. Assets = equity + outstanding.

    retained: The year's losses that the company keeps.
    outstanding: Retained claims still to be paid.
    """

    revenue: Money
    operating_profit: Money
    premium: Money
    retained: Money
    claims_paid: Money
    collateral_cost: Money
    tax: Money
    dividends: Money
    outstanding: Money
    equity: Money

    phase = Phase.CLOSING


@immutable
class CompanyRuined(_UnderOption):
    """The company's equity ran out. Ruin is permanent."""

    equity: Money

    phase = Phase.CLOSING
    about = ("option",)


@immutable
class HistoryClosed(_UnderOption):
    """The whole history's totals, up to the end or to ruin.

    deductible: The deductible in the first year; NULL if uninsured.
    first_premium: The premium at the start of the first year.
    ruin_year: The year of ruin, if there was one.
    """

    deductible: Money | None
    first_premium: Money
    ruin_year: int | None
    operating_profit: Money
    premium: Money
    claims_paid: Money
    collateral_cost: Money
    tax: Money
    dividends: Money
    equity: Money

    phase = Phase.CLOSING
