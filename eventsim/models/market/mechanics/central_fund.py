"""The Central Fund: collects levies, and pays what insolvent insurers cannot until it runs dry."""

from collections.abc import Iterator

import attrs

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.events import Event, Money, Phase, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import Amount, ProperFraction
from eventsim.models.market.events import ClaimSettled, InsurerInsolvent, PolicyBound
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic, Turn, given
from eventsim.models.market.scenario import PlainScenario


@attrs.frozen(kw_only=True)
class CentralFund:
    """The Central Fund pays the claims that insolvent insurers cannot pay, until its own money runs out.

    capital: What it starts with.
    levy: Its share of premium.
    """

    capital: Amount = 0
    levy: ProperFraction = 0.0035


@attrs.frozen(kw_only=True, slots=False)
class WithCentralFund(PlainScenario):
    central_fund: CentralFund | None = None

    @property
    def levy_rate(self) -> float:
        return self.central_fund.levy if self.central_fund else super().levy_rate


@immutable
class FundEstablished(MarketEvent):
    """The Central Fund was there at the start.

    capital: What it started with.
    """

    capital: Money

    phase = Phase.OPENING


@immutable
class FundTookOver(MarketEvent):
    """The Central Fund took on an insolvent insurer's unpaid claims."""

    insurer_id: int

    about = ("insurer_id",)


@immutable
class CentralFundPaid(MarketEvent):
    """The Central Fund paid what it could of a claim that an insurer had left unpaid.

    paid: What the fund paid.
    unpaid: What the insured had to bear, because the fund had run out.
    """

    policy_id: int
    insured_id: int
    insurer_id: int
    paid: Money
    unpaid: Money


@immutable
class FundYearClosed(MarketEvent):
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
class Fund(State):
    capital: Money
    levies: Money = 0
    paid: Money = 0
    unpaid: Money = 0
    taken_over: tuple[int, ...] = ()
    waiting: tuple[ClaimSettled, ...] = ()


def collect(fund: Fund, policy: PolicyBound) -> Fund:
    return fund.replace(capital=fund.capital + policy.levy, levies=fund.levies + policy.levy)


def hear(fund: Fund, claim: ClaimSettled) -> Fund:
    return fund.replace(waiting=(*fund.waiting, claim)) if claim.unpaid else fund


def _payments(fund: Fund, insurer_id: int, day: int) -> Iterator[CentralFundPaid]:
    left = fund.capital
    for claim in fund.waiting:
        if claim.insurer_id == insurer_id:
            paid = min(claim.unpaid, left)
            left -= paid
            yield CentralFundPaid(
                day=day,
                policy_id=claim.policy_id,
                insured_id=claim.insured_id,
                insurer_id=insurer_id,
                paid=paid,
                unpaid=claim.unpaid - paid,
            )


def take_over(fund: Fund, failed: InsurerInsolvent) -> list[Event]:
    return [FundTookOver(failed.day, failed.insurer_id), *_payments(fund, failed.insurer_id, failed.day)]


def pay_in_run_off(fund: Fund, claim: ClaimSettled) -> list[CentralFundPaid]:
    return (
        list(_payments(fund, claim.insurer_id, claim.day))
        if claim.unpaid and claim.insurer_id in fund.taken_over
        else []
    )


def pay(fund: Fund, made: CentralFundPaid) -> Fund:
    at = next(at for at, claim in enumerate(fund.waiting) if claim.insurer_id == made.insurer_id)
    waiting = fund.waiting[:at] + fund.waiting[at + 1 :]
    return fund.replace(
        capital=fund.capital - made.paid, paid=fund.paid + made.paid, unpaid=fund.unpaid + made.unpaid, waiting=waiting
    )


def close_year(fund: Fund, end: YearEnd) -> list[FundYearClosed]:
    return [FundYearClosed(day=end.day, levies=fund.levies, paid=fund.paid, unpaid=fund.unpaid, capital=fund.capital)]


CENTRAL_FUND = Agent(
    name="fund",
    initial=Fund(0),
    emits=(FundTookOver, CentralFundPaid, FundYearClosed),
    gauge="capital",
    rules=(
        on(FundEstablished, evolve=lambda _, established: Fund(established.capital)),
        on(PolicyBound, evolve=collect),
        on(ClaimSettled, evolve=hear, decide=pay_in_run_off),
        on(InsurerInsolvent, decide=take_over),
        on(FundTookOver, evolve=lambda fund, taken: fund.replace(taken_over=(*fund.taken_over, taken.insurer_id))),
        on(CentralFundPaid, evolve=pay),
        on(YearEnd, decide=close_year),
        on(FundYearClosed, evolve=lambda fund, _: fund.replace(levies=0, paid=0, unpaid=0)),
    ),
)


MECHANIC = Mechanic(
    scenario=WithCentralFund,
    is_on=lambda scenario: scenario.central_fund,
    events=(FundTookOver, CentralFundPaid),
    chance_events=(FundEstablished,),
    summary_events=(FundYearClosed,),
    opening=lambda scenario, path: [FundEstablished(0, given(scenario.central_fund).capital)],
    agents=lambda scenario, underwriting: [CENTRAL_FUND],
    turn=Turn.AFTER_INSURERS,
    changeable=("central_fund.levy",),
)
