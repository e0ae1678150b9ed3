"""Reinsurance and catastrophe bonds. Each is a layer on every peril, whose price answers to its suppliers' capital."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.by_path import year_of_batch
from eventsim.insurance.grouping import Groups
from eventsim.insurance.layers import in_layer
from eventsim.insurance.money import scaled, whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, caused_by
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import Bounds, Fraction, PositiveAmount, PositiveFraction
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid, added, quotient
from eventsim.models.industry.hazard import DamageCurve
from eventsim.models.industry.views import Seasons, WithViews
from eventsim.models.industry.world import Lag

ReturnPeriod = Annotated[float, Bounds(at_least=1, at_most=10_000)]
COVERS = ("reinsurance", "catastrophe_bonds")
_TERMS = ("attachment", "width", "share", "price", "expected_recovery")
_TOTALS = ("limits", "premium", "expected_recoveries", "recoveries", "unpaid")


@attrs.frozen(kw_only=True)
class CatastropheCover:
    """A layer that every insurer buys on each peril, and the pool of capital that supplies it.

    attaches_at: The return period of the event at which the layer begins, in the buyer's view.
    exhausts_at: The return period of the event at which the layer is exhausted.
    trigger: `own_loss` pays on the buyer's claims, and `industry_loss` on the damage to the whole territory.
    free_reinstatements: How many times the limit is restored in a year.
    capital: The suppliers' capital at the start, and in the long run. A fork after year 1 changes only the long-run
        amount.
    leverage: The total limit that the suppliers can sell for each unit of capital. It is 1 for fully collateralised
        cover.
    replenishment: The share of the gap between actual and long-run capital that investors close each year, in either
        direction.
    most_share: The share of the layer that insurers would buy if it were priced at its expected loss.
    highest_multiple: The price, as a multiple of the expected loss, at which insurers would buy nothing and the
        suppliers would offer all their capacity.
    view_lag_years: The suppliers know the true damage, but use the frequency as it was this many years ago.
    """

    attaches_at: ReturnPeriod
    exhausts_at: ReturnPeriod
    trigger: Literal["own_loss", "industry_loss"] = "own_loss"
    free_reinstatements: Annotated[int, Bounds(at_least=0, at_most=100)] = 0
    capital: PositiveAmount
    leverage: Annotated[float, Bounds(above=0, at_most=100)] = 1.0
    replenishment: Fraction = 0.25
    most_share: PositiveFraction = 1.0
    highest_multiple: Annotated[float, Bounds(at_least=1, at_most=100)] = 4.0
    view_lag_years: Lag = 0

    def __attrs_post_init__(self) -> None:
        if self.exhausts_at <= self.attaches_at:
            raise SettingError("exhausts_at", f"must be above attaches_at, which is {self.attaches_at:g}")


@attrs.frozen(kw_only=True, slots=False)
class WithCover(WithViews):
    reinsurance: CatastropheCover | None = None
    catastrophe_bonds: CatastropheCover | None = None

    @property
    def covers(self) -> dict[str, CatastropheCover]:
        return {name: each for name in COVERS if (each := getattr(self, name))}

    def check(self) -> None:
        super().check()
        for name in COVERS:
            self.refuse_a_switch_by_a_fork(name)
        for name in () if self.catastrophes else self.covers:
            raise SettingError(name, "covers catastrophes, and there are none. Add such a peril, or leave it out")
        for name, cover in self.covers.items() if self.before_fork and self.before_fork[0] > 1 else ():
            before = getattr(self.before_fork[1], name)
            if before.capital != cover.capital and not cover.replenishment:
                raise SettingError(
                    f"{name}.capital",
                    "would change nothing in a fork while replenishment is 0. Raise replenishment too",
                )
        if (one := self.reinsurance) and (other := self.catastrophe_bonds):
            overlap = max(one.attaches_at, other.attaches_at) < min(one.exhausts_at, other.exhausts_at)
            if overlap and one.most_share + other.most_share > 1:
                raise SettingError(
                    "catastrophe_bonds",
                    "overlaps the reinsurance, so a loss could be recovered twice. Move a layer, or give each a "
                    "most_share, so that they add up to 1 or less",
                )

    def cleared_cover(self, cover: CatastropheCover, wanted: Floats, capital: Ints) -> tuple[Floats, Floats]:
        """The multiple and the share placed. Demand falls, and supply rises, in a line from 1 to the highest.

        `wanted` is the limit that the whole exposure would need, since cover is priced before anything is written.
        """
        scarcity = quotient(wanted, wanted + cover.leverage * capital, otherwise=1)
        return 1 + (cover.highest_multiple - 1) * scarcity, cover.most_share * (1 - scarcity)


@immutable
class Pool(State):
    """`terms` are by cohort and peril, and the layers by seat and peril."""

    seasons: Seasons
    capital: Ints
    multiple: Floats
    share: Floats
    terms: Mapping[str, Floats]
    attachments: Ints
    limits: Ints
    totals: Mapping[str, Ints]


@immutable
class Position:
    capital: Money
    multiple: float


@attrs.frozen(eq=False)
class Suppliers:
    name: str
    cover: CatastropheCover
    scenario: WithCover
    grid: Grid

    @property
    def _curves(self) -> list[DamageCurve]:
        return self.scenario.book_curves if self.cover.trigger == "own_loss" else self.scenario.territory_curves

    def _damage(self, years: float, frequencies: Floats) -> Floats:
        return np.stack([each.once_in(years, frequencies[..., at, :]) for at, each in enumerate(self._curves)], -2)

    def _expected(self, bottom: Floats, top: Floats, frequencies: Floats) -> Floats:
        """By cohort, peril and path: a year's damage to the layer, within its yearly limit."""
        limits, perils = 1 + self.cover.free_reinstatements, self.scenario.catastrophes.values()
        parts = (
            curve.yearly_in_layer(bottom[:, at], top[:, at], frequencies[..., at, :], peril.counts, limits)
            for at, (curve, peril) in enumerate(zip(self._curves, perils, strict=True))
        )
        return np.stack(list(parts), axis=1)

    def quote(self, pool: Pool, modelled: Batch) -> Iterator[Batch]:
        cover, grid = self.cover, self.grid
        own = pool.seasons.as_seen(self.scenario, year_of_batch(modelled), cover.view_lag_years)
        spans = self._damage(cover.exhausts_at, own) - self._damage(cover.attaches_at, own)
        wanted = cover.most_share * added(spans * grid.by_peril(self.scenario.exposure))
        multiple, share = (rule := self.scenario.cleared_cover)(cover, wanted, pool.capital)
        multiple, share = rules.checked(rule, multiple, wanted.shape), rules.checked(rule, share, wanted.shape, most=1)
        yield grid.events(
            events.CoverPriced, modelled, grid.zeros() == 0, cover=self.name, multiple=multiple, share=share
        )
        seen, factors = (
            grid.put(grid.zeros("cohort", "peril", dtype=float), modelled, modelled[name], "cohort", "peril")
            for name in ("frequency", "damage_factor")
        )
        periods = cover.attaches_at, cover.exhausts_at, self.scenario.capital.return_period
        bottom, top, pml = (self._damage(years, seen) for years in periods)
        expected = share * self._expected(bottom * factors, top * factors, own)
        yield grid.events(
            events.LayerQuoted,
            modelled,
            top > bottom,
            "cohort",
            "peril",
            cover=self.name,
            attachment=bottom * factors,
            width=(top - bottom) * factors,
            share=share,
            price=multiple * expected,
            expected_recovery=expected,
            net_cost=multiple * expected - share * factors * self._expected(bottom, top, seen),
            relief=share * factors * in_layer(pml, bottom, top - bottom),
        )

    def note_terms(self, pool: Pool, quoted: Batch) -> Pool:
        terms = {
            name: self.grid.put(each, quoted, quoted[name], "cohort", "peril") for name, each in pool.terms.items()
        }
        return pool.replace(terms=terms)

    def sell(self, pool: Pool, measured: Batch) -> Iterator[Batch]:
        places, exposure = self.grid.at(measured, "cohort", "peril"), measured["exposure"]
        attachment, width, share, price, expected = (pool.terms[name][places] for name in _TERMS)
        limits = whole_cents(exposure * width * share)
        rows = np.flatnonzero(limits)
        yield caused_by(
            measured,
            rows,
            events.LayerBought,
            insurer_id=measured["insurer_id"][rows],
            cover=self.name,
            peril=measured["peril"][rows],
            attachment=whole_cents(exposure * attachment * share)[rows],
            limit=limits[rows],
            share=share[rows],
            premium=whole_cents(exposure * price)[rows],
            expected_recovery=whole_cents(exposure * expected)[rows],
        )

    def _posted(self, pool: Pool, batch: Batch, gain: Ints, **lines: str) -> Pool:
        totals = {line: self.grid.plus(pool.totals[line], batch, batch[field]) for line, field in lines.items()}
        return pool.replace(capital=self.grid.plus(pool.capital, batch, gain), totals={**pool.totals, **totals})

    def note_sale(self, pool: Pool, bought: Batch) -> Pool:
        lines = {"limits": "limit", "premium": "premium", "expected_recoveries": "expected_recovery"}
        return self._posted(pool, bought, bought["premium"], **lines)

    def pay(self, pool: Pool, claimed: Batch) -> Iterator[Batch]:
        """The batch has a whole year's claims, in the order of their days."""
        seats, perils, slots = places = self.grid.at(claimed, "seat", "peril")
        subject = claimed["amount" if self.cover.trigger == "own_loss" else "market_share_loss"]
        losses = in_layer(whole_cents(subject * pool.share[slots]), pool.attachments[places], pool.limits[places])
        if not len(rows := np.flatnonzero(losses)):
            return
        so_far = Groups.of(slots[rows], seats[rows], perils[rows]).running(losses[rows])
        yearly = pool.limits[places][rows] * (1 + self.cover.free_reinstatements)
        due = np.minimum(so_far, yearly) - np.minimum(so_far - losses[rows], yearly)
        # The event that exhausts the suppliers' capital shares out what is left of it.
        storms = Groups.of(claimed["cause"][rows])
        owed, paths = storms.totals(due), slots[rows][storms.first_rows]
        left = np.maximum(pool.capital[paths] - (Groups.of(paths).running(owed) - owed), 0)
        paid = storms.shared_out(np.minimum(owed, left), due)
        kept = rows[due > 0]
        yield caused_by(
            claimed,
            kept,
            events.LayerRecovered,
            insurer_id=claimed["insurer_id"][kept],
            cover=self.name,
            peril=claimed["peril"][kept],
            amount=paid[due > 0],
            unpaid=(due - paid)[due > 0],
        )

    def note_payment(self, pool: Pool, paid: Batch) -> Pool:
        return self._posted(pool, paid, -paid["amount"], recoveries="amount", unpaid="unpaid")

    def close_year(self, pool: Pool, ends: Batch) -> Iterator[Batch]:
        moved = scaled(self.cover.capital - pool.capital, self.cover.replenishment)
        figures = {"multiple": pool.multiple, "share": pool.share, "capital": pool.capital + moved, **pool.totals}
        yield caused_by(ends, slice(None), events.SupplierYearClosed, cover=self.name, capital_moved=moved, **figures)

    def opening(self, seasons: Seasons, capital: Any) -> Pool:
        grid, nothing = self.grid, self.grid.zeros()
        terms = dict.fromkeys(_TERMS, grid.zeros("cohort", "peril", dtype=float))
        layers, totals = grid.zeros("seat", "peril"), dict.fromkeys(_TOTALS, nothing)
        return Pool(seasons, nothing + capital, nothing + 1.0, nothing + 0.0, terms, layers, layers, totals)


def suppliers_agent(suppliers: Suppliers) -> Agent:
    grid, opening = suppliers.grid, suppliers.opening
    at_first = getattr(grid.scenario.in_year(1), suppliers.name)
    return Agent(
        name=suppliers.name,
        only=("cover", suppliers.name),
        initial=opening(Seasons.at_first(grid), at_first.capital),
        emits=(
            events.CoverPriced,
            events.LayerQuoted,
            events.LayerBought,
            events.LayerRecovered,
            events.SupplierYearClosed,
        ),
        gauge="capital",
        inspect=lambda pool, _: Position(int(pool.capital[0]), float(pool.multiple[0])),
        rules=(
            on(
                events.SeasonDrawn,
                evolve=lambda pool, drawn: pool.replace(seasons=pool.seasons.with_drawn(grid, drawn)),
            ),
            on(events.PerilModelled, decide=suppliers.quote),
            grid.keeping(events.CoverPriced, multiple="multiple", share="share"),
            on(events.LayerQuoted, evolve=suppliers.note_terms),
            on(events.ExposureMeasured, decide=suppliers.sell),
            grid.keeping(events.LayerBought, "seat", "peril", attachments="attachment", limits="limit"),
            on(events.LayerBought, evolve=suppliers.note_sale),
            on(events.CatastropheClaimed, decide=suppliers.pay),
            on(events.LayerRecovered, evolve=suppliers.note_payment),
            on(YearEnd, decide=suppliers.close_year),
            on(
                events.SupplierYearClosed,
                evolve=lambda pool, closed: opening(pool.seasons, closed["capital"]),
            ),
        ),
    )
