"""What some claims pay this year and are expected to pay later, and the provisions that follow from that."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.insurance.contracts.counterparties import Panel
from eventsim.insurance.development.provisions import discounted
from eventsim.insurance.money import scaled
from eventsim.kernel.batches import Floats, Ints

Margin = Callable[[Ints, Floats], Ints]
"""From net payments by year, and the interest rate."""


@attrs.frozen(eq=False)
class Conditions:
    """What is known at the end of a `year`. Arrays end with the paths.

    inflation: For each year so far, the factor by which prices outran the plan.
    shocks: By year and class, the factor that a fork put on earlier years' unpaid claims.
    revisions: Likewise, that which chance put on those of the plan's years.
    forecast: By year ahead, how far prices are expected to outrun the plan from now. After the plan it has no years.
    unpaid: From a panel and the year of its contract, the share that failed reinsurers leave unpaid, if any.
    """

    year: int
    inflation: Sequence[Floats]
    shocks: Mapping[tuple[int, str], Floats]
    revisions: Mapping[tuple[int, str], Floats]
    forecast: Floats
    unpaid: Callable[[Panel | None, int], Floats | None]

    def price_index(self, origin_year: int) -> Floats:
        """By year from that one, and path: how far prices have outrun the plan since it began. No claim moves it."""
        past = np.cumprod(self.inflation[origin_year - 1 : self.year], axis=0)
        return np.concatenate([past, past[-1] * self.forecast])

    def prices(self, origin_year: int, classes: Sequence[str]) -> Floats:
        """By year from their first payment, class and path: what the claims of that year cost, over their plan."""
        level, found = np.ones((len(classes), self.forecast.shape[1])), []
        for year in range(max(origin_year, 1), self.year + 1):
            level = level * self.inflation[year - 1]
            for at, name in enumerate(classes if year > origin_year else ()):
                level[at] *= self.shocks.get((year, name), 1.0)
                level[at] *= self.revisions.get((year, name), 1.0) if origin_year else 1.0
            found.append(level)
        return np.array([*found, *(level * ahead for ahead in self.forecast)])


class CashFlows(NamedTuple):
    """By year from this one, kind of claim and path. `lost` is the part of `ceded` that is not paid."""

    gross: Ints
    ceded: Ints
    lost: Ints


class Provisions(NamedTuple):
    """By kind of claim and path."""

    reserve: Ints
    recoverable: Ints
    discounted_reserve: Ints
    discounted_recoverable: Ints
    bad_debt_provision: Ints
    risk_margin: Ints

    @staticmethod
    def of(flows: CashFlows, interest: Floats, margin: Margin) -> "Provisions":
        gross, ceded, lost = (each[1:] for each in flows)
        values = (discounted(each, interest) for each in (gross, ceded, lost))
        return Provisions(gross.sum(axis=0), ceded.sum(axis=0), *values, margin(gross - ceded, interest))  # type: ignore[call-arg]

    @property
    def net(self) -> Ints:
        return self.discounted_reserve - self.discounted_recoverable

    @property
    def discount(self) -> Ints:
        return self.reserve - self.recoverable - self.net


def movements(
    flows: CashFlows, opening: Provisions, rates: tuple[Floats, Floats], margin: Margin
) -> tuple[Provisions, dict[str, Ints]]:
    """The closing provisions, and the year's `incurred`, `ceded` and what `ProvisionsSet` has after those."""
    closing = Provisions.of(flows, rates[1], margin)
    at_opening_rate = closing if (rates[0] == rates[1]).all() else Provisions.of(flows, rates[0], margin)
    unwinding = scaled(opening.net, rates[0])
    change_of_rate = closing.net + closing.risk_margin - at_opening_rate.net - at_opening_rate.risk_margin
    return closing, {
        "incurred": flows.gross[0] + closing.reserve - opening.reserve,
        "ceded": flows.ceded[0] + closing.recoverable - opening.recoverable,
        "bad_debts": flows.lost[0] + closing.bad_debt_provision - opening.bad_debt_provision,
        "discounting": at_opening_rate.discount - opening.discount + unwinding,
        "margin_change": at_opening_rate.risk_margin - opening.risk_margin,
        "revaluation": unwinding + change_of_rate,
    }


def multiples_paid(paid_to_date: Floats, prices: Floats) -> Floats:
    """By year, kind and path: what has been paid by then, as a multiple of the claims at the plan's prices.

    It is written so that the last is exactly 1 where prices have kept to the plan.
    """
    shares = np.diff(paid_to_date, axis=0, prepend=0)[:, :, None]
    return np.asarray(paid_to_date[:, :, None] + np.cumsum(shares * (prices - 1), axis=0))
