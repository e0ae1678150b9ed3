"""The market's inputs and chance. Nothing here depends on what any agent decides."""

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.money import whole_cents
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR, last_day_of
from eventsim.kernel.draws import Draws, occurrences
from eventsim.kernel.events import Event, YearEnd
from eventsim.kernel.scenario import Amount, Fraction
from eventsim.models.market.events import (
    EntrantDrawn,
    InsuredLoss,
    InsuredRegistered,
    InsurerFounded,
    LossEvent,
    PerilDeclared,
)
from eventsim.models.market.scenario import MarketScenario, Peril

FIRST_REQUEST_WINDOW = 180


def draw(scenario: MarketScenario, path: int) -> Iterator[Event]:
    for name, peril in scenario.perils.items():
        yield PerilDeclared(0, name, peril.kind == "catastrophe", peril.territory)
    kinds = [name for name, kind in scenario.insurers.items() for _ in range(kind.count)]
    for insurer_id, kind in enumerate(kinds, 1):
        yield InsurerFounded(0, insurer_id, kind, scenario.insurers[kind].capital)
    insureds = _insureds(scenario)
    yield from insureds
    for name, peril in scenario.perils.items():
        if peril.kind == "catastrophe":
            yield from _catastrophes(scenario, path, name)
        else:
            yield from _attritional_losses(scenario, path, name, insureds)
    yield from _entrants(scenario, path)
    for year in range(1, scenario.last_year + 1):
        yield YearEnd(last_day_of(year), year)


def _insureds(scenario: MarketScenario) -> list[InsuredRegistered]:
    members = [(name, group) for name, group in scenario.insureds.items() for _ in range(group.count)]
    return [
        InsuredRegistered(
            0, at + 1, name, group.territory, group.sum_insured, at * FIRST_REQUEST_WINDOW // len(members)
        )
        for at, (name, group) in enumerate(members)
    ]


def _strikes(peril: Peril, targets: Draws, years: int) -> tuple[Ints, Ints, Floats]:
    """Each occurrence's target (a position in `targets`), day and damage fraction."""
    target, year = np.divmod(np.arange(len(targets.keys) * years), years)
    yearly = targets[target].at(year)
    owner, number = occurrences(peril.frequency.quantile(yearly.at(0).uniform()))
    each = yearly[owner].at(number + 1)
    days = year[owner] * DAYS_PER_YEAR + each.at(0).below(DAYS_PER_YEAR)
    return target[owner], days, np.minimum(peril.damage.quantile(each.at(1).uniform()), 1.0)


def _catastrophes(scenario: MarketScenario, path: int, name: str) -> Iterator[LossEvent]:
    peril = scenario.perils[name]
    _, days, damage = _strikes(peril, Draws.of(scenario.seed, "peril", name).at(path), scenario.last_year)
    for day, fraction in zip(days.tolist(), damage.tolist(), strict=True):
        yield LossEvent(day, name, peril.territory or "", round(fraction, 9))


def _attritional_losses(
    scenario: MarketScenario, path: int, name: str, insureds: list[InsuredRegistered]
) -> Iterator[InsuredLoss]:
    peril = scenario.perils[name]
    # Keyed by group and place in it, so that resizing one group leaves the others' losses alone.
    for group, grouped in itertools.groupby(insureds, key=lambda insured: insured.insured_group):
        members = [insured for insured in grouped if peril.reaches(insured.territory)]
        assets = Draws.of(scenario.seed, "peril", name, group).at(path, np.arange(len(members)))
        struck, days, damage = _strikes(peril, assets, scenario.last_year)
        ids = np.array([insured.insured_id for insured in members], np.int64)
        values = np.array([insured.sum_insured for insured in members], np.int64)[struck]
        losses = np.minimum(whole_cents(damage * values), values)
        yield from map(InsuredLoss, days.tolist(), ids[struck].tolist(), itertools.repeat(name), losses.tolist())


def _entrants(scenario: MarketScenario, path: int) -> Iterator[EntrantDrawn]:
    if scenario.entry is None:
        return
    kinds = sorted(scenario.entry.mix)
    weights = np.cumsum([scenario.entry.mix[kind] for kind in kinds])
    years = np.arange(scenario.warmup_years + 1, scenario.last_year + 1)
    picks = np.searchsorted(weights, Draws.of(scenario.seed, "entrant").at(path, years).uniform() * weights[-1])
    for year, pick in zip(years.tolist(), picks.tolist(), strict=True):
        yield EntrantDrawn(last_day_of(year), kinds[pick])


@attrs.frozen(kw_only=True)
class InjectedCatastrophe:
    """A catastrophe of the user's own.

    peril: One of the scenario's catastrophe perils.
    damage_fraction: The share of value that every asset in the territory loses.
    territory: By default, the peril's.
    """

    peril: str
    damage_fraction: Fraction
    territory: str | None = None

    def event(self, scenario: MarketScenario, day: int) -> LossEvent:
        known = [name for name, peril in scenario.perils.items() if peril.kind == "catastrophe"]
        if self.peril not in known:
            raise SettingError("peril", f"names no catastrophe '{self.peril}'. {suggest(self.peril, known)}")
        territory = scenario.perils[self.peril].territory or ""
        if self.territory not in (None, territory):
            raise SettingError("territory", f"must be the peril's own, '{territory}', or be left out")
        return LossEvent(day, self.peril, territory, self.damage_fraction)


@attrs.frozen(kw_only=True)
class InjectedLoss:
    """An attritional loss of the user's own.

    insured_id: Whose asset is damaged.
    peril: One of the scenario's attritional perils.
    ground_up_loss: The damage, at most the sum insured.
    """

    insured_id: int
    peril: str
    ground_up_loss: Amount

    def event(self, scenario: MarketScenario, day: int) -> InsuredLoss:
        known = [name for name, peril in scenario.perils.items() if peril.kind == "attritional"]
        if self.peril not in known:
            raise SettingError("peril", f"names no attritional peril '{self.peril}'. {suggest(self.peril, known)}")
        if not 1 <= self.insured_id <= scenario.insured_count:
            raise SettingError("insured_id", f"must be from 1 to {scenario.insured_count}")
        if self.ground_up_loss > _insureds(scenario)[self.insured_id - 1].sum_insured:
            raise SettingError("ground_up_loss", "must be at most the sum insured")
        return InsuredLoss(day, self.insured_id, self.peril, self.ground_up_loss)
