"""An insurer's state, and how each event moves it."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import attrs

from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market import events
from eventsim.models.market.terms import MOST_LAYERS

T = TypeVar("T")


@immutable
class Written(State):
    """The policies bound so far this year. Exposures are for whole layers."""

    policies: int = 0
    led: int = 0
    sum_insured: Money = 0
    actuarial_premium: Money = 0
    technical_premium: Money = 0
    premium: Money = 0
    expenses: Money = 0
    unearned: Money = 0
    attritional_exposure: Money = 0
    cat_exposure: Money = 0


@immutable
class Incurred(State):
    """This year's claims. An insurer learns from the losses to whole layers, whatever its share."""

    claims: Money = 0
    paid: Money = 0
    whole_attritional: Money = 0
    whole_cat: Money = 0


@immutable
class Stance(State):
    """What prices and limits follow. It changes seldom, and `mechanics` holds each one's `Standing` state."""

    first_capital: Money
    opening_capital: Money
    attritional_elf: float
    year: int = 1
    cat_elf: float | None = None
    avt_factor: float = 1.0
    last_year: Written = Written()
    mechanics: Mapping[str, Any] = {}


@immutable
class Insurer(State):
    """`stopped` says why it no longer writes. `owners` is what it has paid them this year.

    `mechanics` holds each one's `Running` state.
    """

    insurer_id: int
    kind: str
    capital: Money
    aggregates: dict[str, Money]
    stance: Stance
    stopped: str | None = None
    written: Written = Written()
    incurred: Incurred = Incurred()
    recoveries: Money = 0
    owners: Money = 0
    mechanics: dict[str, Any] = {}  # noqa: RUF012 - copied, never changed

    @property
    def profit(self) -> Money:
        return self.capital + self.owners - self.stance.opening_capital


@attrs.frozen
class Running(Generic[T]):
    """A mechanic's own state in each insurer, which may change with every policy."""

    name: str
    initial: T

    def of(self, insurer: Insurer) -> T:
        return insurer.mechanics.get(self.name, self.initial)  # type: ignore[no-any-return]

    def put(self, insurer: Insurer, state: T) -> Insurer:
        mechanics = insurer.mechanics.copy()
        mechanics[self.name] = state
        return insurer.replace(mechanics=mechanics)


@attrs.frozen
class Standing(Generic[T]):
    """The same for state that the insurer's `Outlook` follows, which is worked out again whenever it is put."""

    name: str
    initial: T

    def of(self, insurer: Insurer) -> T:
        return insurer.stance.mechanics.get(self.name, self.initial)  # type: ignore[no-any-return]

    def put(self, insurer: Insurer, state: T) -> Insurer:
        return restate(insurer, mechanics={**insurer.stance.mechanics, self.name: state})


def risk_of(submission_id: int) -> int:
    """A slip's number ends in its layer. An asset's layers are placed one after another."""
    return (submission_id - 1) // MOST_LAYERS


def after_year_end(amount: Money, day: int) -> Money:
    """Of what a policy bound on this day spreads over its year, the part that falls in the next calendar year."""
    return amount * (day % DAYS_PER_YEAR) // DAYS_PER_YEAR


def write(insurer: Insurer, policy: events.PolicyBound) -> Insurer:
    so_far, aggregates = insurer.written, insurer.aggregates.copy()
    aggregates[policy.territory] += policy.aggregate
    return insurer.replace(
        capital=insurer.capital + policy.premium - policy.expenses,
        aggregates=aggregates,
        written=Written(
            policies=so_far.policies + 1,
            led=so_far.led + policy.leads,
            sum_insured=so_far.sum_insured + policy.sum_insured,
            actuarial_premium=so_far.actuarial_premium + policy.actuarial_premium,
            technical_premium=so_far.technical_premium + policy.technical_premium,
            premium=so_far.premium + policy.premium,
            expenses=so_far.expenses + policy.expenses,
            unearned=so_far.unearned + after_year_end(policy.premium, policy.day),
            attritional_exposure=so_far.attritional_exposure + policy.attritional_exposure,
            cat_exposure=so_far.cat_exposure + policy.cat_exposure,
        ),
    )


def release(insurer: Insurer, policy: events.PolicyExpired) -> Insurer:
    aggregates = insurer.aggregates.copy()
    aggregates[policy.territory] -= policy.aggregate
    return insurer.replace(aggregates=aggregates)


def stop_on_failure(insurer: Insurer, _: events.InsurerInsolvent) -> Insurer:
    return insurer.replace(stopped="insolvent")


def restate(insurer: Insurer, **changes: object) -> Insurer:
    return insurer.replace(stance=insurer.stance.replace(**changes))


def open_next_year(insurer: Insurer, closed: events.InsurerYearClosed) -> Insurer:
    stance = insurer.stance.replace(
        year=insurer.stance.year + 1,
        opening_capital=closed.capital,
        attritional_elf=closed.attritional_elf,
        cat_elf=closed.cat_elf,
        last_year=insurer.written,
    )
    return insurer.replace(stance=stance, written=Written(), incurred=Incurred(), recoveries=0, owners=0)


def follow_market(insurer: Insurer, closed: events.MarketYearClosed) -> Insurer:
    return restate(insurer, avt_factor=closed.avt_factor)
