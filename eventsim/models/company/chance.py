"""A year's chance for a company. After the plan, only the run-off, the economy and the reinsurers go on."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance import markets
from eventsim.insurance.contracts.counterparties import NOT_FAILED
from eventsim.insurance.development.bootstraps import lognormal_around
from eventsim.insurance.losses.chance import losses_of
from eventsim.insurance.losses.drawing import Year, drawn_alone
from eventsim.insurance.losses.sources import Origin, OwnLosses
from eventsim.insurance.money import split
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Batch, Ints
from eventsim.kernel.days import first_day_of, last_day_of
from eventsim.kernel.events import Event, YearEnd
from eventsim.models.company import events, reinsurers
from eventsim.models.company.scenario import OPERATIONAL, CompanyScenario

CHANCE_EVENTS: tuple[type[Event], ...] = (
    events.TreatiesRenewed,
    events.PlanWritten,
    events.RunOffCoverBought,
    events.ParameterDrawn,
    events.RiskDescribed,
    events.ManyRisksStruck,
    events.ClaimOccurred,
    events.OperationalLossOccurred,
    events.ReservesShocked,
    events.MarketsShocked,
    events.ReservesDeveloped,
    events.ClaimsRevised,
    events.EconomyMoved,
    events.ReinsurerStrained,
    events.UncertaintyMeasured,
    events.MemberMeasured,
    YearEnd,
)


def draw(scenario: CompanyScenario, paths: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    numbers = np.arange(paths.start, paths.stop)
    if year <= scenario.years:
        yield from _plan(scenario, numbers, year)
        yield from losses_of(scenario.book_in(year), paths, year)
        yield from _operational_losses(scenario, numbers, year)
    if year == 1:
        yield from _covers_bought(scenario, numbers)
    yield from _developments(scenario, paths, year)
    yield from _revisions(scenario, numbers, year)
    yield from _strains(scenario, numbers, year, states[reinsurers.NAME])
    yield _economy(scenario, numbers, year, states[markets.NAME])
    yield Batch.of(YearEnd, path=numbers, day=last_day_of(year), year=year)


def _plan(scenario: CompanyScenario, paths: Ints, year: int) -> Iterator[Batch]:
    book, day = scenario.book_in(year), first_day_of(year)
    if year > 1:
        yield Batch.of(events.TreatiesRenewed, path=paths, day=day, year=year)
    for name, business in book.classes.items():
        yield Batch.of(
            events.PlanWritten,
            path=paths,
            day=day,
            class_name=name,
            premium=business.premium or 0,
            expenses=business.yearly_expenses,
            unearned_provision=scenario.classes[name].unearned_provision if year == 1 else 0,
            ceded_premium=book.ceded[name][0],
            commission=book.ceded[name][1],
        )


def _covers_bought(scenario: CompanyScenario, paths: Ints) -> Iterator[Batch]:
    for name, cover in scenario.run_off_covers.items():
        weights = {each: max(own.reserve, 1) for each, own in scenario.run_offs.items() if cover.covers(each)}
        parts = split(cover.premium or 0, list(weights.values()), sum(weights.values()))
        for class_name, part in zip(weights, parts, strict=True) if cover.premium is not None else ():
            yield Batch.of(events.RunOffCoverBought, path=paths, day=0, cover=name, class_name=class_name, premium=part)


def _operational_losses(scenario: CompanyScenario, paths: Ints, year: int) -> Iterator[Batch]:
    if (given := scenario.operational) is not None:
        losses = OwnLosses(frequency=given.frequency, severity=given.severity)
        origin = Origin(OPERATIONAL, OPERATIONAL, OPERATIONAL, OPERATIONAL, losses, {})
        struck = drawn_alone(Year(scenario.book_in(year), year, paths), origin)
        yield Batch.of(events.OperationalLossOccurred, path=struck.path, day=struck.day, amount=struck.amounts)


def _developments(scenario: CompanyScenario, paths: range, year: int) -> Iterator[Batch]:
    for name, run_off in scenario.run_offs.items():
        if year <= len(run_off.expected_payments):
            drawn = run_off.of_block(paths, year)
            paid, reserve = drawn.paid[year - 1], drawn.reserves[year - 1]
            yield Batch.of(
                events.ReservesDeveloped,
                path=np.arange(paths.start, paths.stop),
                day=last_day_of(year),
                class_name=name,
                paid=paid,
                reserve=reserve,
                loss=paid + reserve - (drawn.reserves[year - 2] if year > 1 else run_off.reserve),
            )


def _revisions(scenario: CompanyScenario, paths: Ints, year: int) -> Iterator[Batch]:
    for name, business in scenario.writing.items() if year > 1 else ():
        if business.reserve_volatility and year <= max(scenario.years, len(scenario.paid_to_date[name])):
            normals = portable_math.normal_quantile(scenario.uniforms(f"{name}.reserves", year, paths))
            factors = lognormal_around(np.ones(1), np.full(1, business.reserve_volatility**2), normals)
            yield Batch.of(events.ClaimsRevised, path=paths, day=last_day_of(year), class_name=name, change=factors - 1)


def _strains(scenario: CompanyScenario, paths: Ints, year: int, standing: reinsurers.Standing) -> Iterator[Batch]:
    for name, reinsurer in scenario.reinsurers.items():
        # A copula's high values are bad years for claims, so they are for reinsurers too.
        rarity = 1 - scenario.uniforms(f"{name}.default", year, paths)
        is_alive = standing.failed_in.get(name, NOT_FAILED) == NOT_FAILED
        rows = np.flatnonzero((rarity < reinsurer.greatest_probability) & is_alive)
        is_fatal = rarity[rows] < reinsurer.default_probability
        yield Batch.of(
            events.ReinsurerStrained, path=paths[rows], day=last_day_of(year), reinsurer=name, is_fatal=is_fatal
        )


def _economy(scenario: CompanyScenario, paths: Ints, year: int, rates: markets.Rates) -> Batch:
    economy = scenario.economy if year <= scenario.years else attrs.evolve(scenario.economy, equities=None)
    before = scenario.in_year(year - 1).economy
    return markets.economy_drawn(
        economy, before, rates, paths, year, lambda name: scenario.uniforms(f"economy.{name}", year, paths)
    )
