"""The reserve model's events. Each path is one run-off, from the valuation until all is paid."""

from typing import ClassVar

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class _OfOrigin(Event):
    """An event in the run-off of one origin.

    class_name: The class.
    origin: The origin, as the triangle names it.
    """

    class_name: str
    origin: str

    about: ClassVar[tuple[str, ...]] = ("day", "class_name", "origin")


@immutable
class ClaimsPaid(_OfOrigin):
    """An origin's claims were paid, for the period that ends on this day.

    amount: The payment; negative for a recovery.
    calendar_effect: The part of it that is due to the calendar years' shocks and to unforeseen inflation.
    """

    amount: Money
    calendar_effect: Money = 0


@immutable
class ReserveRevised(_OfOrigin):
    """The actuary set an origin's reserve from the triangle at the year's end. Its cause is the origin's last payment.

    reserve: The new reserve.
    change: The new reserve less the previous reserve.
    """

    reserve: Money
    change: Money

    phase = Phase.CLOSING


@immutable
class ReserveYearClosed(Event):
    """A class's year of run-off was closed.

    class_name: The class.
    paid: The year's payments.
    reserve: The reserve at the year's end.
    loss: The payments plus the change in the reserve; negative for a release.
    """

    class_name: str
    paid: Money
    reserve: Money
    loss: Money

    phase = Phase.CLOSING
    about = ("day", "class_name")


@immutable
class OriginRunOff(_OfOrigin):
    """An origin's totals, after the last year.

    paid: All its payments since the valuation.
    first_year_loss: Its payments in the first year, plus the change in its reserve.
    paid_in_backtest: Its payments in the periods for which the table shows what was really paid.
    """

    paid: Money
    first_year_loss: Money
    paid_in_backtest: Money

    phase = Phase.CLOSING
    about = ("class_name", "origin")
