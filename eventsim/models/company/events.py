"""The company model's events. Those of its claims and its treaties are the book's."""

from typing import ClassVar

from eventsim.insurance.book.events import *  # noqa: F403 - a plugin finds all of a model's events in one module
from eventsim.insurance.markets import EconomyMoved as EconomyMoved
from eventsim.insurance.markets import MarketsClosed as MarketsClosed
from eventsim.insurance.markets import MarketsShocked as MarketsShocked
from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class PlanWritten(Event):
    """A class wrote its plan for the year, and paid its part of the treaties' premiums.

    class_name: The class.
    premium: What it earns in the year, gross.
    expenses: Its expenses on that.
    unearned_provision: What was held at the start for unearned premium, and is now released. It brings in no cash.
    ceded_premium: Its part of the treaties' premiums, for a year without recoveries.
    commission: Its part of their commissions, for such a year.
    """

    class_name: str
    premium: Money
    expenses: Money
    unearned_provision: Money
    ceded_premium: Money
    commission: Money

    phase = Phase.OPENING
    about = ("day", "class_name")


@immutable
class RunOffCoverBought(Event):
    """A cover on the opening reserves was paid for.

    cover: The cover.
    class_name: A class that it covers.
    premium: That class's part of the premium, pro rata to its reserve.
    """

    cover: str
    class_name: str
    premium: Money

    phase = Phase.OPENING
    about = ("cover", "class_name")


@immutable
class ReservesDeveloped(Event):
    """A class's opening reserves ran off for a year, and were set again. Amounts are before inflation and shocks.

    class_name: The class.
    paid: The year's payments.
    reserve: The reserve at its end.
    loss: The payments plus the change in the reserve; negative for a release.
    """

    class_name: str
    paid: Money
    reserve: Money
    loss: Money

    phase = Phase.LATE
    about = ("day", "class_name")


@immutable
class ClaimsRevised(Event):
    """What a class has still to pay on the plan's earlier years was found to be more, or less.

    class_name: The class.
    change: By how much, as a fraction.
    """

    class_name: str
    change: float

    phase = Phase.LATE
    about = ("day", "class_name")


@immutable
class ReservesShocked(Event):
    """A fork changed all that a class had still to pay on earlier years' claims.

    class_name: The class.
    change: By how much, as a fraction.
    """

    class_name: str
    change: float

    about = ("day", "class_name")


@immutable
class OperationalLossOccurred(Event):
    """The company suffered an operational loss.

    amount: The loss.
    """

    amount: Money


@immutable
class ReinsurerStrained(Event):
    """A reinsurer had a year that it may not survive.

    reinsurer: The reinsurer.
    is_fatal: Whether it fails in any case. If not, it fails only if the year has a large catastrophe.
    """

    reinsurer: str
    is_fatal: bool

    phase = Phase.CLOSING
    about = ("day", "reinsurer")


@immutable
class ReinsurerFailed(Event):
    """A reinsurer failed. Of what falls due in this year or later, it pays only its recovery rate.

    reinsurer: The reinsurer.
    after_catastrophe: Whether it would have survived a year without a large catastrophe.
    """

    reinsurer: str
    after_catastrophe: bool

    phase = Phase.CLOSING
    about = ("day", "reinsurer")


@immutable
class _OfClaims(Event):
    """An event in the accounts of some claims.

    class_name: Their class.
    risk: `premium` or `catastrophe` for those of the plan, and `reserve` for the opening reserves.
    origin_year: The year in which they occurred; 0 for the opening reserves.
    """

    class_name: str
    risk: str
    origin_year: int

    phase: ClassVar[Phase] = Phase.CLOSING
    about: ClassVar[tuple[str, ...]] = ("day", "class_name", "risk", "origin_year")


@immutable
class TreatyAdjusted(_OfClaims):
    """The claim that is its cause made a treaty dearer. The year's claims share that pro rata to their recoveries.

    treaty: The treaty.
    premium: Reinstatement premium, and what a swing adds.
    commission: The change in its commissions.
    """

    treaty: str
    premium: Money
    commission: Money

    about = ("day", "class_name", "treaty")


@immutable
class ClaimsSettled(_OfClaims):
    """The year's payments on some claims, and what the reinsurers paid towards them.

    paid: The payments.
    recovered: What fell due from the reinsurers.
    written_off: The part of that which failed reinsurers did not pay.
    """

    paid: Money
    recovered: Money
    written_off: Money


@immutable
class ProvisionsSet(_OfClaims):
    """The actuary valued what is still to be paid on some claims, and accounted for the year's movement.

    reserve: The best estimate, gross and undiscounted.
    recoverable: What the reinsurers will owe on that.
    discounted_reserve: The reserve at the year's closing interest rate.
    discounted_recoverable: Likewise.
    bad_debt_provision: The part of that which failed reinsurers will not pay.
    risk_margin: The risk margin.
    claims: The claims that occurred in the year, or the loss on the opening reserves, at the plan's prices.
    revision: What the year's revision added to the claims of an earlier year of the plan, gross.
    inflation: What unforeseen inflation added, gross.
    shock: What a fork's shock to the reserves added, gross.
    recoveries: What the treaties recover on the claims that occurred in the year, at the plan's prices.
    further_recoveries: Any other change in what is recovered in all, as under a cover on the run-off.
    bad_debts: What was written off, and the change in the provision for it.
    discounting: The gain from discounting these movements, at the year's opening rate.
    margin_change: The change in the risk margin, at that rate.
    revaluation: The loss from a year's interest on the provisions, and from the change of rate.
    """

    reserve: Money
    recoverable: Money
    discounted_reserve: Money
    discounted_recoverable: Money
    bad_debt_provision: Money
    risk_margin: Money
    claims: Money
    revision: Money
    inflation: Money
    shock: Money
    recoveries: Money
    further_recoveries: Money
    bad_debts: Money
    discounting: Money
    margin_change: Money
    revaluation: Money


@immutable
class InvestmentsValued(Event):
    """What the investments that were held at the year's start have earned, with their change in value.

    cash: On cash.
    bonds: On bonds.
    equities: On equities.
    """

    cash: Money
    bonds: Money
    equities: Money

    phase = Phase.CLOSING


@immutable
class AccountsClosed(Event):
    """The year's accounts, and the balance sheet at its end. After the year of its ruin, a company's stand still.

    opening_own_funds: Own funds at the start.
    premium: Gross premium earned.
    reinsurance_premium: What treaties, their reinstatements and covers on the run-off cost.
    commission: The reinsurers' commissions.
    expenses: The classes' expenses.
    claims: Gross claims paid, and the change in the undiscounted reserves.
    recoveries: The reinsurers' part of that.
    bad_debts: What failed reinsurers will not pay.
    discounting: The gain from discounting the year's net claims.
    margin_change: The rise in the risk margin.
    revaluation: The loss from interest on the provisions, and from the change of rate.
    investment_income: Interest, and the change in the investments' value.
    operational_losses: Operational losses.
    tax: Tax.
    dividends: Dividends.
    closing_own_funds: Own funds at the end.
    investments: Cash, bonds and equities at the end.
    recoverables: What reinsurers will pay, discounted and net of bad debts.
    reserves: The best estimate, gross and discounted.
    risk_margin: The risk margin.
    capital: What the next year needs, by the proxy.
    interest: The interest rate at the end.
    is_ruined: Whether own funds have been below 0 at this year's end, or an earlier one's.
    """

    opening_own_funds: Money
    premium: Money
    reinsurance_premium: Money
    commission: Money
    expenses: Money
    claims: Money
    recoveries: Money
    bad_debts: Money
    discounting: Money
    margin_change: Money
    revaluation: Money
    investment_income: Money
    operational_losses: Money
    tax: Money
    dividends: Money
    closing_own_funds: Money
    investments: Money
    recoverables: Money
    reserves: Money
    risk_margin: Money
    capital: Money
    interest: float
    is_ruined: bool

    phase = Phase.CLOSING


@immutable
class OwnFundsExhausted(Event):
    """The company was ruined.

    shortfall: How far its liabilities exceed its assets.
    """

    shortfall: Money

    phase = Phase.CLOSING


@immutable
class YearAttributed(Event):
    """The year's loss before tax, by risk. A profit is negative. A company that was already ruined has none.

    premium: On the plan: its claims other than catastrophes, its expenses and its treaties, less its premium.
    catastrophe: On the year's catastrophes, net of the treaties.
    reserve: On earlier years' claims.
    credit: From failed reinsurers.
    market: On the investments, and from interest on the provisions.
    operational: Operational losses.
    gross_catastrophes: The year's catastrophes before the treaties, which is no part of the sum.
    """

    premium: Money
    catastrophe: Money
    reserve: Money
    credit: Money
    market: Money
    operational: Money
    gross_catastrophes: Money

    phase = Phase.CLOSING


@immutable
class ClassRunOff(Event):
    """A class's loss by risk in year 1, and what the rest of the run-off added, discounted to the end of that year.

    class_name: The class.
    premium: In year 1.
    catastrophe: In year 1.
    reserve: In year 1.
    credit: In year 1.
    later_premium: Later, on the claims of year 1.
    later_catastrophe: Later, on its catastrophes.
    later_reserve: Later, on the opening reserves.
    later_credit: Later, on the recoveries of all three.
    """

    class_name: str
    premium: Money
    catastrophe: Money
    reserve: Money
    credit: Money
    later_premium: Money
    later_catastrophe: Money
    later_reserve: Money
    later_credit: Money

    phase = Phase.CLOSING
    about = ("class_name",)
