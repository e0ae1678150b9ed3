"""A year's chance, and the events that a fork can inject."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError, need_known
from eventsim.insurance import markets
from eventsim.insurance.market_changes import MarketsShock
from eventsim.insurance.strikes import strikes
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Batch, Bools, Floats, Ints
from eventsim.kernel.days import first_day_of, last_day_of
from eventsim.kernel.draws import Draws, occurrences
from eventsim.kernel.events import Event, YearEnd
from eventsim.kernel.scenario import Fraction
from eventsim.models.industry import events, hazard, views
from eventsim.models.industry.entry import WithEntry
from eventsim.models.industry.scenario import PlainIndustry
from eventsim.models.industry.world import Clustering

CHANCE_EVENTS: tuple[type[Event], ...] = (
    events.InsurerLicensed,
    events.EntrantApplied,
    events.SeasonDrawn,
    events.OffersInvited,
    events.RenewalEnded,
    events.CatastropheStruck,
    events.MarketsShocked,
    events.EconomyMoved,
    events.ClaimsLuckDrawn,
    events.AccountsFellDue,
    YearEnd,
)


def draw(scenario: WithEntry, block: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    paths, first, last = np.arange(block.start, block.stop), first_day_of(year), last_day_of(year)
    if year == 1:
        yield _founders(scenario, paths)
    elif scenario.entry is not None:
        yield _applicants(scenario.seed, scenario.entry.applicants, paths, year)
    for at, name in enumerate(scenario.catastrophes):
        yield from _season(scenario, name, paths, year, states[views.NAME].is_active[at])
    yield markets.economy_drawn(
        scenario.economy,
        scenario.in_year(year - 1).economy,
        states[markets.NAME],
        paths,
        year,
        lambda name: Draws.of(scenario.seed, "economy", name).at(paths, year).uniform(),
    )
    yield from _luck_of_claims(scenario, paths, year)
    yield from (Batch.of(each, path=paths, day=first) for each in (events.OffersInvited, events.RenewalEnded))
    yield Batch.of(events.AccountsFellDue, path=paths, day=last)
    yield Batch.of(YearEnd, path=paths, day=last, year=year)


def _on_each(paths: Ints, count: int) -> tuple[Ints, Ints]:
    """So many rows for each path: their paths, and their numbers from 0."""
    return np.repeat(paths, count), np.tile(np.arange(count), len(paths))


def _founders(scenario: PlainIndustry, paths: Ints) -> Batch:
    path, seat = _on_each(paths, len(scenario.founders))
    kinds, models = zip(*scenario.founders, strict=True)
    return Batch.of(
        events.InsurerLicensed,
        path=path,
        day=0,
        insurer_id=seat + 1,
        kind=np.array(kinds)[seat],
        risk_model=np.array(models)[seat],
        capital=np.array([scenario.insurers[kind].capital for kind in kinds])[seat],
        profit_loading=None,
        copied_id=None,
    )


def _applicants(seed: int, count: int, paths: Ints, year: int) -> Batch:
    path, number = _on_each(paths, count)
    draws = Draws.of(seed, "applicant").at(path, year, number)
    return Batch.of(
        events.EntrantApplied,
        path=path,
        day=first_day_of(year),
        applicant_id=number + 1,
        reluctance=draws.at(0).uniform(),
        choice=draws.at(1).uniform(),
        variation=portable_math.normal_quantile(draws.at(2).uniform()),
    )


def _spell(clustering: Clustering | None, draws: Draws, is_first: bool, was_active: Bools) -> tuple[Bools, Floats]:
    if clustering is None:
        return np.zeros(len(was_active), bool), np.ones(len(was_active))
    is_new = (draws.at(0).uniform() * clustering.years < 1) | is_first
    is_active = np.where(is_new, draws.at(1).uniform() < clustering.active_share, was_active)
    return is_active, np.where(is_active, clustering.active_factor, clustering.quiet_factor)


def _season(scenario: PlainIndustry, name: str, paths: Ints, year: int, was_active: Bools) -> Iterator[Batch]:
    """A higher frequency adds thinned copies of the peril, so it leaves the other storms alone.

    They are keyed as the slip-level market's are, so both grains meet the same storms under one seed.
    """
    peril = scenario.perils[name]
    is_first = year == 1 or scenario.in_year(year - 1).perils[name].clustering is None
    draws = Draws.of(scenario.seed, "spell", name).at(paths, year)
    is_active, spell = _spell(peril.clustering, draws, is_first, was_active)
    factors = spell * scenario.growth[name][year]
    frequency = factors * peril.counts.expected
    yield Batch.of(
        events.SeasonDrawn,
        path=paths,
        day=first_day_of(year),
        peril=name,
        frequency=frequency,
        growth=scenario.growth[name][year],
        is_active=is_active,
    )
    slot, copy = occurrences(np.ceil(factors).astype(np.int64))
    first, more = (Draws.of(scenario.seed, purpose, name).at(paths[slot]) for purpose in ("peril", "trend"))
    targets = Draws(np.where(copy == 0, first.keys, more.at(copy).keys))
    drawn = strikes(peril, targets, 1, (factors[slot] - copy)[:, None], years_before=year - 1)
    yield Batch.of(
        events.CatastropheStruck,
        path=paths[slot][drawn.target],
        day=drawn.day,
        peril=name,
        damage_fraction=np.minimum(drawn.damage, peril.cap).round(9),
        centre=drawn.centres(),
    )


def _luck_of_claims(scenario: PlainIndustry, paths: Ints, year: int) -> Iterator[Batch]:
    path, seat = _on_each(paths, scenario.seats)
    for name, line in scenario.lines.items():
        if (variance := scenario.own_variances.get(name)) is not None:
            shared = Draws.of(scenario.seed, "line", name).at(paths, year).uniform()
            own = Draws.of(scenario.seed, "book", name).at(paths, year)[path - paths[0]].at(seat).uniform()
            yield Batch.of(
                events.ClaimsLuckDrawn,
                path=path,
                day=last_day_of(year),
                seat_id=seat + 1,
                line=name,
                shared_factor=np.repeat(
                    hazard.lognormal_factors(line.volatility * line.volatility, shared), scenario.seats
                ),
                own_factor=hazard.lognormal_factors(variance, own),
            )


@attrs.frozen(kw_only=True)
class InjectedCatastrophe:
    """A catastrophe of the user's own.

    peril: One of the scenario's catastrophe perils.
    damage_fraction: The share of its territory's value that it destroys.
    centre: With a footprint, it decides who is hit hardest. By default that differs from path to path.
    """

    peril: str
    damage_fraction: Fraction
    centre: Fraction | None = None

    def event(self, scenario: PlainIndustry, day: int) -> events.CatastropheStruck:
        need_known("peril", [self.peril], "catastrophe peril", scenario.catastrophes)
        if self.centre is not None and scenario.perils[self.peril].footprint is None:
            raise SettingError("centre", f"needs perils.{self.peril}.footprint. Leave it out")
        return events.CatastropheStruck(day, self.peril, self.damage_fraction, self.centre)


@attrs.frozen(kw_only=True)
class InjectedMarkets(MarketsShock):
    __doc__ = MarketsShock.__doc__

    def event(self, scenario: PlainIndustry, day: int) -> events.MarketsShocked:
        return self.on_assets(scenario.assets, day)
