"""The actuary of a class: sees each year's payments, and reserves again by the same method."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.development.re_reserving import ReReserving
from eventsim.insurance.development.valuation import Valuation
from eventsim.insurance.grouping import totals
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Ints, Labels, caused_by
from eventsim.kernel.days import DAYS_PER_YEAR, year_of
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.reserve.events import ClaimsPaid, OriginRunOff, ReserveRevised, ReserveYearClosed

_NO_PAYMENT = -1


@immutable
class RunOffSoFar(State):
    """Arrays by origin and path. `payments` has one for each period so far.

    last_payments: The id of each origin's last payment since it was reserved, which is the cause of its next reserve.
    """

    payments: tuple[Ints, ...]
    last_payments: Ints
    reserves: Ints
    first_reserves: Ints
    """Those at the end of the first year."""


@immutable
class Position:
    """One path, as `state` shows it. `paid` is since the valuation, and `loss` is how far the ultimate has risen."""

    paid: Money
    reserve: Money
    loss: Money


@attrs.frozen(eq=False)
class Actuary:
    """`opening` is the valuation that the run began with, and `method` is how the actuary now reserves."""

    class_name: str
    opening: Valuation
    method: ReReserving
    paths: range
    last_year: int

    def at_the_valuation(self) -> RunOffSoFar:
        reserves = np.broadcast_to(self.opening.reserves[:, None], (len(self.opening.reserves), len(self.paths)))
        return RunOffSoFar((), np.broadcast_to(np.int64(_NO_PAYMENT), reserves.shape), reserves, reserves)

    def _cells_of(self, batch: Batch) -> Ints:
        origins = batch["origin"].positions_in(self.opening.triangle.origins).astype(np.int64)
        return np.asarray(origins * len(self.paths) + (batch["path"] - self.paths.start))

    def _payments(self, so_far: RunOffSoFar, periods: int) -> list[Ints]:
        nothing = np.broadcast_to(np.int64(0), so_far.reserves.shape)
        return [*so_far.payments, *[nothing] * (periods - len(so_far.payments))]

    def note_payments(self, so_far: RunOffSoFar, paid: Batch) -> RunOffSoFar:
        periods = paid["day"] // (DAYS_PER_YEAR // self.opening.experience.steps_a_year)
        first, last, cells = int(periods.min()), int(periods.max()), self._cells_of(paid)
        size, payments = so_far.reserves.size, self._payments(so_far, last + 1)
        added = totals((periods - first) * np.int64(size) + cells, paid["amount"], (last + 1 - first) * size)
        for period, amounts in enumerate(added.reshape(-1, *so_far.reserves.shape), first):
            payments[period] = payments[period] + amounts
        last_payments = so_far.last_payments.copy()
        np.maximum.at(last_payments.reshape(-1), cells, paid.ids)
        return so_far.replace(payments=tuple(payments), last_payments=last_payments)

    def note_reserves(self, so_far: RunOffSoFar, revised: Batch) -> RunOffSoFar:
        reserves, cells = so_far.reserves.copy(), self._cells_of(revised)
        reserves.reshape(-1)[cells] = revised["reserve"]
        return so_far.replace(
            reserves=reserves,
            first_reserves=reserves if revised["day"][0] < DAYS_PER_YEAR else so_far.first_reserves,
        )

    def open_next_year(self, so_far: RunOffSoFar, _: Batch) -> RunOffSoFar:
        return so_far.replace(last_payments=np.broadcast_to(np.int64(_NO_PAYMENT), so_far.reserves.shape))

    def reserve_again(self, so_far: RunOffSoFar, ends: Batch) -> Iterator[Batch]:
        year, steps = int(ends["year"][0]), self.opening.experience.steps_a_year
        payments = self._payments(so_far, year * steps)
        reserves = whole_cents(self.method.reserves(payments))
        change, paid = reserves - so_far.reserves, np.sum(payments[-steps:], axis=(0, 1))
        slots, origins = np.nonzero((so_far.last_payments != _NO_PAYMENT).T)
        yield Batch.of(
            ReserveRevised,
            path=slots + self.paths.start,
            day=ends["day"][0],
            cause=so_far.last_payments[origins, slots],
            class_name=self.class_name,
            origin=Labels(origins, self.opening.triangle.origins),
            reserve=reserves[origins, slots],
            change=change[origins, slots],
        )
        accounts = {"paid": paid, "reserve": reserves.sum(axis=0), "loss": paid + change.sum(axis=0)}
        yield caused_by(ends, slice(None), ReserveYearClosed, class_name=self.class_name, **accounts)

    def sum_up(self, so_far: RunOffSoFar, closed: Batch) -> Iterator[Batch]:
        if year_of(int(closed["day"][0])) < self.last_year:
            return
        steps, names = self.opening.experience.steps_a_year, self.opening.triangle.origins
        payments = np.array(self._payments(so_far, steps))
        is_tested = np.arange(len(payments))[:, None] < self.opening.experience.periods_known_later
        figures = {
            "paid": payments.sum(axis=0),
            "first_year_loss": payments[:steps].sum(axis=0) + so_far.first_reserves - self.opening.reserves[:, None],
            "paid_in_backtest": payments.sum(axis=0, where=is_tested[:, :, None]),
        }
        yield caused_by(
            closed,
            np.repeat(np.arange(len(closed)), len(names)),
            OriginRunOff,
            class_name=self.class_name,
            origin=Labels(np.tile(np.arange(len(names), dtype=np.int32), len(closed)), names),
            **{name: each.T.ravel() for name, each in figures.items()},
        )

    def inspect(self, so_far: RunOffSoFar, _: Any) -> Position:
        paid, reserve = sum(int(each[:, 0].sum()) for each in so_far.payments), int(so_far.reserves[:, 0].sum())
        return Position(paid, reserve, paid + reserve - int(self.opening.reserves.sum()))


def actuary_agent(actuary: Actuary) -> Agent:
    return Agent(
        name=f"actuary:{actuary.class_name}",
        only=("class_name", actuary.class_name),
        initial=actuary.at_the_valuation(),
        emits=(ReserveRevised, ReserveYearClosed, OriginRunOff),
        gauge="reserve",
        inspect=actuary.inspect,
        rules=(
            on(ClaimsPaid, evolve=actuary.note_payments),
            on(YearEnd, decide=actuary.reserve_again),
            on(ReserveRevised, evolve=actuary.note_reserves),
            on(ReserveYearClosed, evolve=actuary.open_next_year, decide=actuary.sum_up),
        ),
    )
