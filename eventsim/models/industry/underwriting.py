"""The underwriters: each prices every segment by its own lights, and offers what its capital can carry."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, rules
from eventsim.models.industry.capital import Charges, WithCapital
from eventsim.models.industry.grid import Grid, added, crossing, quotient
from eventsim.models.industry.register import Register, inherited, keeping_a_register

_BISECTIONS = 14
_MOST_MARKETS = 16.0
"""An insurer offers at most this many times the whole market."""


class Prospects(NamedTuple):
    """By seat, segment and path, or so that they broadcast. `most` is the exposure that the capital can carry."""

    technical_rates: Floats
    profit_loadings: Floats
    most: Floats
    capital: Ints


@attrs.frozen(kw_only=True, slots=False)
class WithUnderwriting(WithCapital):
    def asking_rates(self, prospects: Prospects) -> Floats:
        return prospects.technical_rates * (1 + prospects.profit_loadings)

    def offered_capacity(self, prospects: Prospects) -> Floats:
        return prospects.most


@immutable
class Desk(State):
    """`expected`, `pml`, `cover_cost` and `relief` are by cohort and peril, and `written` by seat and segment."""

    register: Register
    capital: Ints
    reserves: Ints
    levels: Floats
    expected: Floats
    pml: Floats
    cover_cost: Floats
    relief: Floats
    uplift: Floats
    written: Ints


@attrs.frozen(eq=False)
class Underwriters:
    scenario: WithUnderwriting
    grid: Grid

    @functools.cached_property
    def _budgets(self) -> Floats:
        """By segment: the capital that a unit of exposure needs, gross, in a true view at the start."""
        scenario, opening = self.scenario, self.scenario.in_year(0)
        perils = zip(opening.catastrophes.values(), opening.book_curves, strict=True)
        pmls = [
            curve.once_in(scenario.capital.return_period, np.array([each.counts.expected])) for each, curve in perils
        ]
        charges = scenario.capital.premium_risk * scenario.attritional_damage
        return np.asarray(charges + self.grid.by_segment(np.array(pmls).reshape(-1, 1)))

    @functools.cached_property
    def _appetites(self) -> Floats:
        """By cohort and segment, the exposure of the lines that it writes."""
        scenario = self.scenario
        lines = (scenario.insurers[kind].lines or scenario.lines for kind, _ in scenario.cohorts)
        return np.where([[[line in each] for line, _ in scenario.segments] for each in lines], scenario.exposure, 0)

    def _planned_rates(self, desk: Desk) -> Floats:
        return np.asarray(desk.levels[:, self.grid.line_of_segment] * self.scenario.attritional_damage)

    def _net_pmls(self, desk: Desk) -> Floats:
        return desk.register.of_cohorts(np.maximum(desk.pml - desk.relief, 0))

    def _charges(self, desk: Desk, exposure: Floats | Ints) -> Charges:
        formula, assets = self.scenario.capital, self.scenario.assets
        return Charges(
            premium=formula.premium_risk * added((self._planned_rates(desk) * exposure).swapaxes(0, 1)),
            reserves=formula.reserve_risk * desk.reserves.astype(float),
            market=formula.equity_risk * (assets.equities if assets else 0.0) * (desk.capital + desk.reserves),
            perils=(self._net_pmls(desk) * self.grid.by_peril(exposure)).swapaxes(0, 1),
        )

    def _most(self, desk: Desk, charge_rates: Floats) -> Floats:
        """Its capital is split in fixed shares, so it takes more exposure where it sees less risk."""
        tilt = np.where(self._budgets > 0, quotient(self._budgets, charge_rates, otherwise=1), 1)
        mix = desk.register.of_cohorts(self._appetites) * np.minimum(tilt, _MOST_MARKETS)
        charges, rule = self._charges(desk, mix), self.scenario.capital_required
        room = desk.capital / (desk.uplift * desk.register.of_kinds(self.grid, "least_solvency_ratio"))
        rules.amounts(rule, charges, shape=room.shape)
        scale = crossing(
            lambda scale: rule(charges.with_business_times(scale)) - room,
            np.full(room.shape, _MOST_MARKETS),
            _BISECTIONS,
        )
        return np.asarray(mix * (scale * desk.register.is_writing)[:, None])

    def make_offers(self, desk: Desk, invited: Batch) -> Iterator[Batch]:
        scenario, grid, register = self.scenario, self.grid, desk.register
        planned = self._planned_rates(desk)
        charge_rates = scenario.capital.premium_risk * planned + grid.by_segment(self._net_pmls(desk))
        catastrophes = grid.by_segment(register.of_cohorts(desk.expected + desk.cover_cost))
        expense_ratios = register.of_kinds(grid, "expense_ratio")[:, None]
        costs = planned + catastrophes + scenario.pricing.cost_of_capital * desk.uplift * charge_rates
        prospects = Prospects(
            technical_rates=np.maximum(costs, 0) / (1 - expense_ratios),
            profit_loadings=register.profit_loadings(grid)[:, None],
            most=self._most(desk, charge_rates),
            capital=desk.capital[:, None],
        )
        offered, asked = (
            rules.amounts(rule, prospects, shape=planned.shape)
            for rule in (scenario.offered_capacity, scenario.asking_rates)
        )
        capacity = whole_cents(np.floor(offered * register.is_writing[:, None]))
        # A line with one price is judged as a whole.
        asked = quotient(grid.pooled(asked * capacity), grid.pooled(capacity))
        yield grid.events(
            events.OfferMade,
            invited,
            capacity > 0,
            "seat",
            "segment",
            insurer_id=register.ids[:, None],
            capacity=capacity,
            asking_rate=asked,
            technical_rate=prospects.technical_rates,
            planned_rate=planned,
            expense_ratio=expense_ratios,
        )

    def measure_books(self, desk: Desk, ended: Batch) -> Iterator[Batch]:
        grid, register = self.grid, desk.register
        exposure = grid.by_peril(desk.written)
        required = rules.amounts(
            self.scenario.capital_required, self._charges(desk, desk.written), shape=desk.capital.shape
        )
        yield grid.events(
            events.ExposureMeasured,
            ended,
            exposure > 0,
            "seat",
            "peril",
            insurer_id=register.ids[:, None],
            **register.cohort_names(grid, exposure > 0),
            exposure=exposure,
            modelled_claims=whole_cents(exposure * register.of_cohorts(desk.expected)),
            gross_pml=whole_cents(exposure * register.of_cohorts(desk.pml)),
            net_pml=whole_cents(exposure * self._net_pmls(desk)),
        )
        yield grid.events(
            events.CapitalAssessed,
            ended,
            register.is_writing,
            "seat",
            insurer_id=register.ids,
            required=whole_cents(desk.uplift * required),
            profit_loading=register.profit_loadings(grid),
        )

    def open_year(self, desk: Desk, _: Batch) -> Desk:
        return desk.replace(cover_cost=0 * desk.pml, relief=0 * desk.pml, written=0 * desk.written)


def underwriter(scenario: WithUnderwriting, grid: Grid) -> Agent:
    underwriters, views = Underwriters(scenario, grid), grid.zeros("cohort", "peril", dtype=float)
    money, levels, written = grid.zeros("seat"), grid.zeros("seat", "line") + 1.0, grid.zeros("seat", "segment")
    return Agent(
        name="underwriter",
        initial=Desk(
            Register.empty(grid), money, money, levels, views, views, views, views, grid.zeros() + 1.0, written
        ),
        emits=(events.OfferMade, events.ExposureMeasured, events.CapitalAssessed),
        inspect=lambda desk, _: {"uplift": desk.uplift, "writing": int(desk.register.is_writing.sum())},
        rules=(
            *keeping_a_register(grid),
            on(events.InsurerLicensed, evolve=lambda desk, new: desk.replace(levels=inherited(grid, desk.levels, new))),
            grid.keeping(events.InsurerLicensed, "seat", capital="capital"),
            grid.keeping(events.InsurerAccounted, "seat", capital="capital", reserves="reserves"),
            grid.keeping(events.ExperienceRevised, "seat", "line", levels="level"),
            grid.keeping(events.PerilModelled, "cohort", "peril", expected="expected_damage", pml="pml"),
            grid.adding(events.LayerQuoted, "cohort", "peril", cover_cost="net_cost", relief="relief"),
            grid.keeping(events.UpliftSet, uplift="uplift"),
            grid.keeping(events.BookWritten, "seat", "segment", written="exposure"),
            on(events.OffersInvited, decide=underwriters.make_offers),
            on(events.RenewalEnded, decide=underwriters.measure_books),
            on(events.AccountsFellDue, evolve=underwriters.open_year),
        ),
    )
