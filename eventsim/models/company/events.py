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
    premium: The gross premium earned in the year.
    expenses: The expenses on that premium.
    unearned_provision: The opening provision for unearned premium, which is now released. It brings in no cash.
    ceded_premium: The class's part of the treaties' premiums, for a year without recoveries.
    commission: The class's part of the treaties' commissions, for a year without recoveries.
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
    """A class's opening reserves ran off for a year, and were re-estimated. Amounts are before inflation and shocks.

    class_name: The class.
    paid: The year's payments.
    reserve: The reserve at the year's end.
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
    """A class's unpaid claims from the plan's earlier years were revised up or down.

    class_name: The class.
    change: The revision, as a fraction.
    """

    class_name: str
    change: float

    phase = Phase.LATE
    about = ("day", "class_name")


@immutable
class ReservesShocked(Event):
    """A fork shocked all of a class's unpaid claims from earlier years.

    class_name: The class.
    change: The shock, as a fraction.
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
    """A reinsurer had a bad year, in which it may fail.

    reinsurer: The reinsurer.
    is_fatal: Whether it fails in any case. If not, it fails only if the year has a large catastrophe.
    """

    reinsurer: str
    is_fatal: bool

    phase = Phase.CLOSING
    about = ("day", "reinsurer")


@immutable
class ReinsurerFailed(Event):
    """A reinsurer failed. From this year on, it pays only its recovery rate of what it owes.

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

    class_name: The claims' class.
    risk: `premium` or `catastrophe` for the plan's new claims, and `reserve` for the opening reserves.
    origin_year: The year in which the claims occurred; 0 for the opening reserves.
    """

    class_name: str
    risk: str
    origin_year: int

    phase: ClassVar[Phase] = Phase.CLOSING
    about: ClassVar[tuple[str, ...]] = ("day", "class_name", "risk", "origin_year")


@immutable
class TreatyAdjusted(_OfClaims):
    """A claim raised the cost of a treaty.

    The year's extra cost is shared among its claims pro rata to their recoveries. The cause is the claim.

    treaty: The treaty.
    premium: Reinstatement premium, plus any extra swing premium.
    commission: The change in the treaty's commissions.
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
    written_off: The part of `recovered` that failed reinsurers did not pay.
    """

    paid: Money
    recovered: Money
    written_off: Money


@immutable
class ProvisionsSet(_OfClaims):
    """The actuary valued what is still to be paid on some claims, and accounted for the year's movement.

    reserve: The best estimate, gross and undiscounted.
    recoverable: What the reinsurers will owe on the reserve.
    discounted_reserve: The reserve, discounted at the year's closing interest rate.
    discounted_recoverable: The recoverable, discounted at the same rate.
    bad_debt_provision: The part of the discounted recoverable that failed reinsurers will not pay.
    risk_margin: The risk margin.
    claims: The claims that occurred in the year, or the loss on the opening reserves, at the plan's prices.
    revision: What the year's revision added to the claims of an earlier year of the plan, gross.
    inflation: What unforeseen inflation added, gross.
    shock: What a fork's shock to the reserves added, gross.
    recoveries: What the treaties recover on the claims that occurred in the year, at the plan's prices.
    further_recoveries: Any other change in the total recoveries, such as under a cover on the run-off.
    bad_debts: What was written off, plus the change in the bad debt provision.
    discounting: The gain from discounting these movements, at the year's opening rate.
    margin_change: The change in the risk margin, at the year's opening rate.
    revaluation: The loss from unwinding a year's discount on the provisions, and from the change in the interest rate.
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
    """The year's return on the investments that were held at its start, including their change in value.

    cash: The return on cash.
    bonds: The return on bonds.
    equities: The return on equities.
    """

    cash: Money
    bonds: Money
    equities: Money

    phase = Phase.CLOSING


@immutable
class AccountsClosed(Event):
    """The year's accounts, and the balance sheet at its end. After the year of a company's ruin, they no longer change.

    opening_own_funds: Own funds at the start.
    premium: Gross premium earned.
    reinsurance_premium: What treaties, their reinstatements and covers on the run-off cost.
    commission: The reinsurers' commissions.
    expenses: The classes' expenses.
    claims: Gross claims paid, and the change in the undiscounted reserves.
    recoveries: The reinsurers' share of those claims.
    bad_debts: What failed reinsurers will not pay.
    discounting: The gain from discounting the year's net claims.
    margin_change: The rise in the risk margin.
    revaluation: The loss from unwinding the discount on the provisions, and from the change in the interest rate.
    investment_income: Interest, and the change in the investments' value.
    operational_losses: Operational losses.
    tax: Tax.
    dividends: Dividends.
    closing_own_funds: Own funds at the end.
    investments: Cash, bonds and equities at the end.
    recoverables: What reinsurers will pay, discounted and net of bad debts.
    reserves: The best estimate, gross and discounted.
    risk_margin: The risk margin.
    capital: The capital required for the next year, as the proxy model estimates it.
    interest: The interest rate at the end.
    is_ruined: Whether own funds were below 0 at the end of this year or of an earlier year.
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
    """The year's loss before tax, by risk.

    A profit is negative. It is not recorded for a company that is already ruined.

    premium: Premium risk: the plan's claims other than catastrophes, plus its expenses and the cost of its treaties,
        less its premium.
    catastrophe: Catastrophe risk: the year's catastrophes, net of the treaties.
    reserve: Reserve risk: the loss on earlier years' claims.
    credit: Credit risk: the loss from failed reinsurers.
    market: Market risk: the loss on the investments, and from interest on the provisions.
    operational: Operational losses.
    gross_catastrophes: The year's catastrophes, gross of the treaties. This is not part of the total.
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
    premium: The loss from premium risk in year 1.
    catastrophe: The loss from catastrophe risk in year 1.
    reserve: The loss from reserve risk in year 1.
    credit: The loss from credit risk in year 1.
    later_premium: The later loss on the claims of year 1.
    later_catastrophe: The later loss on the catastrophes of year 1.
    later_reserve: The later loss on the opening reserves.
    later_credit: The later credit loss on the recoveries for all these claims.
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
