"""An insurer's state, and how each event moves it."""

from collections.abc import Mapping

from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.events import (
    ClaimSettled,
    InsurerInsolvent,
    InsurerYearClosed,
    MarketYearClosed,
    PolicyBound,
    PolicyExpired,
)


@immutable
class Written(State):
    """The policies bound so far this year."""

    policies: int = 0
    sum_insured: Money = 0
    actuarial_premium: Money = 0
    technical_premium: Money = 0
    premium: Money = 0
    expenses: Money = 0


@immutable
class Insurer(State):
    insurer_id: int
    kind: str
    capital: Money
    attritional_elf: float
    aggregates: Mapping[str, Money]
    insolvent: bool = False
    avt_factor: float = 1.0
    written: Written = Written()
    claims: Money = 0
    attritional_claims: Money = 0
    claims_paid: Money = 0


def write(insurer: Insurer, policy: PolicyBound) -> Insurer:
    so_far = insurer.written
    return insurer.replace(
        capital=insurer.capital + policy.premium - policy.expenses,
        aggregates=_moved(insurer.aggregates, policy.territory, policy.sum_insured),
        written=Written(
            so_far.policies + 1,
            so_far.sum_insured + policy.sum_insured,
            so_far.actuarial_premium + policy.actuarial_premium,
            so_far.technical_premium + policy.technical_premium,
            so_far.premium + policy.premium,
            so_far.expenses + policy.expenses,
        ),
    )


def release(insurer: Insurer, policy: PolicyExpired) -> Insurer:
    return insurer.replace(aggregates=_moved(insurer.aggregates, policy.territory, -policy.sum_insured))


def _moved(aggregates: Mapping[str, Money], territory: str, change: Money) -> Mapping[str, Money]:
    return {**aggregates, territory: aggregates[territory] + change}


def pay(insurer: Insurer, claim: ClaimSettled, attritional: bool) -> Insurer:
    return insurer.replace(
        capital=insurer.capital - claim.paid,
        claims=insurer.claims + claim.amount,
        attritional_claims=insurer.attritional_claims + (claim.amount if attritional else 0),
        claims_paid=insurer.claims_paid + claim.paid,
    )


def stop_writing(insurer: Insurer, _: InsurerInsolvent) -> Insurer:
    return insurer.replace(insolvent=True)


def open_next_year(insurer: Insurer, closed: InsurerYearClosed) -> Insurer:
    return insurer.replace(
        attritional_elf=closed.attritional_elf, written=Written(), claims=0, attritional_claims=0, claims_paid=0
    )


def follow_market(insurer: Insurer, closed: MarketYearClosed) -> Insurer:
    return insurer.replace(avt_factor=closed.avt_factor)
