"""The statistician: adds each year up. These are the events that a summary keeps."""

import functools
from collections.abc import Callable, Iterator, Mapping

import attrs
import numpy as np

from eventsim.insurance.by_path import year_of_batch
from eventsim.insurance.markets import FOLLOWING_PRICES
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, Rule, on
from eventsim.kernel.batches import Batch, EventType, Floats, caused_by
from eventsim.kernel.events import YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, hazard
from eventsim.models.industry.accounts import LINES, profit_in
from eventsim.models.industry.grid import Array, Axis, Grid, added, quotient
from eventsim.models.industry.register import Register, keeping_a_register
from eventsim.models.industry.scenario import PlainIndustry

Figures = Callable[[Batch], Mapping[str, Array | int]]
_COUNTS = ("insurers", "entrants", "failures", "withdrawals")
_OCCASIONS = ("turned_away", "catastrophes", "active_perils", "trending_perils", "lagging_views", "estimates_revised")


def _fields(*names: str, **renamed: str) -> Figures:
    return lambda batch: {name: batch[field] for name, field in ({each: each for each in names} | renamed).items()}


_TALLIES: list[tuple[EventType, tuple[Axis, ...], Figures]] = [
    (events.InsurerLicensed, ("seat",), lambda new: {"entrants": 1 - np.ma.getmaskarray(new["copied_id"])}),
    (events.EntrantTurnedAway, (), lambda _: {"turned_away": 1}),
    (events.SeasonDrawn, (), lambda drawn: {"active_perils": 1 * drawn["is_active"]}),
    (events.SeasonDrawn, (), lambda drawn: {"trending_perils": 1 * (drawn["growth"] != 1)}),
    (events.PerilModelled, (), lambda view: {"lagging_views": 1 * view["is_behind"]}),
    (events.ExperienceRevised, (), lambda _: {"estimates_revised": 1}),
    (events.SeasonDrawn, ("peril",), _fields("frequency")),
    (events.SegmentCleared, ("segment",), _fields("rate", "standard_cost", "wanted", "capacity")),
    (events.BookWritten, ("segment",), _fields("exposure", "premium", "technical_premium")),
    (events.BookWritten, ("line",), _fields(priced="planned_claims", standard="standard_claims")),
    (events.ExposureMeasured, ("peril",), _fields("exposure", priced="modelled_claims")),
    (events.CapitalAssessed, ("seat",), lambda assessed: {"insurers": 1, "loading": assessed["profit_loading"]}),
    (events.CatastropheStruck, (), lambda _: {"catastrophes": 1}),
    (events.CatastropheClaimed, ("peril",), _fields(actual="amount")),
    (events.ClaimsDeveloped, ("line",), _fields(actual="loss")),
    (events.InsurerFailed, ("seat",), lambda _: {"failures": 1}),
    (events.InsurerLeft, ("seat",), lambda _: {"withdrawals": 1}),
    (events.InsurerAccounted, ("seat",), _fields(*LINES, "capital")),
]
_FRACTIONS = {"frequency", "rate", "standard_cost", "loading"}


@immutable
class Tally(State):
    """`sums` has the year's figures so far, by their axes and their names."""

    register: Register
    sums: Mapping[tuple[Axis, ...], Mapping[str, Array]]
    uplift: Floats
    prices: Floats
    opening_prices: Floats


@attrs.frozen(eq=False)
class Sums:
    """Figures on some axes. Those that nothing was added to are 0."""

    grid: Grid
    axes: tuple[Axis, ...]
    found: Mapping[str, Array]

    def __getitem__(self, name: str) -> Array:
        if name in self.found:
            return self.found[name]
        return self.grid.zeros(*self.axes, dtype=float if name in _FRACTIONS else np.int64)


@attrs.frozen(eq=False)
class Statistician:
    scenario: PlainIndustry
    grid: Grid

    def _sums(self, tally: Tally, *axes: Axis) -> Sums:
        return Sums(self.grid, axes, tally.sums.get(axes, {}))

    def count(self, axes: tuple[Axis, ...], figures: Figures, tally: Tally, batch: Batch) -> Tally:
        sums = self._sums(tally, *axes)
        changed = self.grid.plus_each(sums, batch, figures(batch), *axes)
        return tally.replace(sums={**tally.sums, axes: {**sums.found, **changed}})

    def publish_segments(self, tally: Tally, ends: Batch) -> Iterator[Batch]:
        sums, names = (
            self._sums(tally, "segment"),
            ("rate", "standard_cost", "wanted", "capacity", "exposure", "premium", "technical_premium"),
        )
        figures = {name: sums[name] for name in names}
        yield self.grid.events(events.SegmentYearClosed, ends, sums["wanted"] > 0, "segment", **figures)

    def publish_claims(self, tally: Tally, ends: Batch) -> Iterator[Batch]:
        lines, perils = self._sums(tally, "line"), self._sums(tally, "peril")
        means = np.array(list(map(hazard.mean_damage, self.scenario.catastrophes.values())))[:, None]
        sources: list[tuple[Axis, str, Sums, Floats]] = [
            ("line", "peril", lines, lines["standard"] * tally.opening_prices),
            ("peril", "line", perils, perils["exposure"] * perils["frequency"] * means),
        ]
        for axis, other, sums, expected in sources:
            figures = {"actual": sums["actual"], "priced": sums["priced"], "expected": whole_cents(expected)}
            is_any = (expected > 0) | (sums["actual"] != 0) | (sums["priced"] > 0)
            yield self.grid.events(events.ClaimsTallied, ends, is_any, axis, **figures, **{other: None})

    def publish_cohorts(self, tally: Tally, ends: Batch) -> Iterator[Batch]:
        sums = self._sums(tally, "seat")
        belongs = tally.register.cohorts == np.arange(len(self.scenario.cohorts))[:, None, None]
        figures = {name: sums[name] for name in (*_COUNTS, "premium", "capital")} | {"profit": profit_in(sums)}
        totals = {name: (belongs * each).sum(axis=1) for name, each in figures.items()}
        yield self.grid.events(events.CohortYearClosed, ends, totals["insurers"] >= 0, "cohort", **totals)

    def publish_industry(self, tally: Tally, ends: Batch) -> Iterator[Batch]:
        whole, seats, segments = self._sums(tally), self._sums(tally, "seat"), self._sums(tally, "segment")
        shares, wanted = quotient(seats["premium"], added(seats["premium"])), segments["wanted"]
        yield caused_by(
            ends,
            slice(None),
            events.IndustryYearClosed,
            warmup=year_of_batch(ends) <= self.scenario.warmup_years,
            **{name: seats[name].sum(axis=0) for name in (*LINES, "capital", *_COUNTS)},
            **{name: whole[name] for name in _OCCASIONS},
            real_rate=added(segments["rate"] * wanted) / added(segments["standard_cost"] * wanted),
            cover_share=added(segments["exposure"]) / added(wanted),
            concentration=added(np.square(shares)),
            mean_loading=quotient(added(seats["loading"]), added(seats["insurers"])),
            written_loading=added(seats["loading"] * shares),
            prices=tally.prices,
            uplift=tally.uplift,
        )

    def rules(self) -> Iterator[Rule]:
        for event, axes, figures in _TALLIES:
            yield on(event, evolve=functools.partial(self.count, axes, figures))
        for publish in (self.publish_segments, self.publish_claims, self.publish_cohorts, self.publish_industry):
            yield on(YearEnd, decide=publish)
        yield on(events.IndustryYearClosed, evolve=lambda tally, _: tally.replace(sums={}, opening_prices=tally.prices))


def statistician(scenario: PlainIndustry, grid: Grid) -> Agent:
    ones = grid.zeros() + 1.0
    return Agent(
        name="statistician",
        initial=Tally(Register.empty(grid), {}, ones, ones, ones),
        emits=(events.SegmentYearClosed, events.ClaimsTallied, events.CohortYearClosed, events.IndustryYearClosed),
        inspect=lambda tally, _: {"prices": tally.prices, "insurers": int(tally.register.is_writing.sum())},
        rules=(
            *keeping_a_register(grid),
            FOLLOWING_PRICES,
            grid.keeping(events.UpliftSet, uplift="uplift"),
            *Statistician(scenario, grid).rules(),
        ),
    )
