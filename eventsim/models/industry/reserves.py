"""Attritional claims: they emerge over the years under a shared inflation, and are reserved from what was paid."""

import functools
from collections.abc import Iterator
from typing import Literal, NamedTuple

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.by_path import year_of_batch
from eventsim.insurance.markets import FOLLOWING_PRICES
from eventsim.insurance.money import whole_cents
from eventsim.insurance.payments import Payments, side_by_side
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, caused_by
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import ProperFraction
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Array, Grid, added, quotient
from eventsim.models.industry.scenario import PlainIndustry


@attrs.frozen(kw_only=True)
class IndustryReserving:
    """How insurers set reserves from their payments. Without this table, each insurer books the true expected cost.

    method: Bornhuetter-Ferguson relies on the claims that were priced for, and the chain ladder on the claims paid so
        far. Benktander's method lies between them.
    smoothing: The share of each change in the estimate that is put off to later years.
    """

    method: Literal["bornhuetter_ferguson", "benktander", "chain_ladder"] = "benktander"
    smoothing: ProperFraction = 0.0


class Origins(NamedTuple):
    """In cents, by age, seat, line and path. `booked` is last year's ultimate cost, and at first the planned one."""

    planned: Ints
    paid_to_date: Ints
    share_paid: Floats
    booked: Ints
    true_reserves: Ints


@attrs.frozen(kw_only=True, slots=False)
class WithReserving(PlainIndustry):
    reserving: IndustryReserving | None = None

    @functools.cached_property
    def share_paid(self) -> Floats:
        """By age and line."""
        patterns = [Payments(line.payment_pattern).paid_to_date for line in self.lines.values()]
        return side_by_side(patterns, max(map(len, patterns)))

    def check(self) -> None:
        super().check()
        if self.reserving and len(self.share_paid) == 1:
            raise SettingError("reserving", "needs claims that are paid late. Give a line a payment_pattern")

    def booked_reserves(self, origins: Origins) -> Floats | Ints:
        if self.reserving is None:
            return origins.true_reserves
        planned, paid, share, booked, _ = origins
        method = self.reserving.method
        trusted = share if method == "benktander" else (share > 0) * float(method == "chain_ladder")
        estimate = paid + (1 - share) * (planned + trusted * (quotient(paid, share) - planned))
        return np.asarray(np.maximum(estimate + self.reserving.smoothing * (booked - estimate) - paid, 0))


@immutable
class Claims(State):
    """`ids`, `plan` and `standard` are this year's, by seat and line. The next four are by age as well.

    amounts: The true sizes, at the first year's prices. No rule of an insurer's sees them.
    """

    ids: Ints
    plan: Ints
    standard: Ints
    amounts: Ints
    planned: Ints
    paid: Ints
    reserves: Ints
    prices: Floats
    inflation: Floats


@attrs.frozen(eq=False)
class ReservingActuary:
    scenario: WithReserving
    grid: Grid

    def incur(self, claims: Claims, luck: Batch) -> Iterator[Batch]:
        lines, slots = self.grid.at(luck, "line")
        places = luck["seat_id"] - 1, lines, slots
        rows = np.flatnonzero(claims.standard[places])
        places = places[0][rows], lines[rows], slots[rows]
        yield caused_by(
            luck,
            rows,
            events.ClaimsIncurred,
            insurer_id=claims.ids[places],
            line=luck["line"][rows],
            amount=whole_cents(claims.standard[places] * (luck["shared_factor"] * luck["own_factor"])[rows]),
            planned=claims.plan[places],
        )

    def note_claims(self, claims: Claims, incurred: Batch) -> Claims:
        places, amounts, planned = self.grid.at(incurred, "seat", "line"), claims.amounts.copy(), claims.planned.copy()
        amounts[0][places], planned[0][places] = incurred["amount"], incurred["planned"]
        return claims.replace(amounts=amounts, planned=planned)

    def _still_to_pay(self, claims: Claims, year: int) -> Floats:
        """By age, line and path, for a claim of 1: its later payments, at the prices that are truly expected."""
        economy, shares = self.scenario.economy, np.diff(self.scenario.share_paid, axis=0, prepend=0)[:, :, None]
        planned = self.scenario.in_year(0).economy.expected_inflation(year)
        forecast = (claims.prices * economy.price_forecast(claims.inflation, planned, len(shares)))[:, None]
        return np.array([added(shares[age:] * forecast[: len(shares) - age]) for age in range(1, len(shares) + 1)])

    def develop(self, claims: Claims, due: Batch) -> Iterator[Batch]:
        year, share_paid = year_of_batch(due), self.scenario.share_paid[:, None, :, None]
        shares = np.diff(share_paid, axis=0, prepend=0)
        paid = whole_cents(claims.amounts * (shares * claims.prices))
        is_new = (np.arange(len(shares)) == 0).reshape(-1, 1, 1, 1)
        origins = Origins(
            planned=claims.planned,
            paid_to_date=claims.paid + paid,
            share_paid=share_paid,
            booked=np.where(is_new, claims.planned, claims.paid + claims.reserves),
            true_reserves=whole_cents(claims.amounts * self._still_to_pay(claims, year)[:, None]),
        )
        booked = rules.amounts(self.scenario.booked_reserves, origins, shape=paid.shape)
        is_open = (claims.amounts > 0) & (share_paid < 1)
        # A reserve of at least a cent keeps an insurer in run-off until its last claim is paid.
        reserves = np.maximum(whole_cents(booked), 1) * is_open
        yield self.grid.events(
            events.ClaimsDeveloped,
            due,
            is_open | (claims.reserves > 0) | (paid > 0),
            None,
            "seat",
            "line",
            insurer_id=claims.ids,
            origin_year=year - np.arange(len(shares)).reshape(is_new.shape),
            paid=paid,
            reserve=reserves,
            true_reserve=origins.true_reserves,
            loss=paid + reserves - claims.reserves,
        )

    def note_development(self, claims: Claims, developed: Batch) -> Claims:
        ages, by_line = year_of_batch(developed) - developed["origin_year"], claims.plan
        places = ages * by_line.size + self.grid.flat(developed, ("seat", "line"), by_line.shape)
        paid, reserves = claims.paid.copy(), claims.reserves.copy()
        paid.reshape(-1)[places] += developed["paid"]
        reserves.reshape(-1)[places] = developed["reserve"]
        return claims.replace(paid=paid, reserves=reserves)

    def open_year(self, claims: Claims, _: Batch) -> Claims:
        aged = {name: _a_year_older(getattr(claims, name)) for name in ("amounts", "planned", "paid", "reserves")}
        return claims.replace(plan=0 * claims.plan, standard=0 * claims.plan, **aged)


def _a_year_older(by_age: Array) -> Array:
    return np.concatenate([np.zeros_like(by_age[:1]), by_age[:-1]])


def reserving_actuary(scenario: WithReserving, grid: Grid) -> Agent:
    actuary, by_line = ReservingActuary(scenario, grid), grid.zeros("seat", "line")
    by_age, by_path = np.zeros((len(scenario.share_paid), *by_line.shape), np.int64), grid.zeros(dtype=float)
    return Agent(
        name="reserving_actuary",
        initial=Claims(by_line, by_line, by_line, by_age, by_age, by_age, by_age, by_path + 1, by_path),
        emits=(events.ClaimsIncurred, events.ClaimsDeveloped),
        inspect=lambda claims, _: {"prices": claims.prices, "open_origins": int((claims.reserves > 0).sum())},
        rules=(
            on(events.OffersInvited, evolve=actuary.open_year),
            grid.keeping(events.BookWritten, "seat", "line", ids="insurer_id"),
            grid.adding(events.BookWritten, "seat", "line", plan="planned_claims", standard="standard_claims"),
            FOLLOWING_PRICES,
            grid.keeping(events.MarketsClosed, inflation="inflation"),
            on(events.ClaimsLuckDrawn, decide=actuary.incur),
            on(events.ClaimsIncurred, evolve=actuary.note_claims),
            on(events.AccountsFellDue, decide=actuary.develop),
            on(events.ClaimsDeveloped, evolve=actuary.note_development),
        ),
    )
