"""The market's inputs and chance. Nothing here depends on what any agent decides."""

import itertools
from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.money import whole_cents
from eventsim.insurance.perils import Peril
from eventsim.insurance.strikes import Strikes, strikes
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import last_day_of
from eventsim.kernel.draws import Draws, occurrences, weighted_choice
from eventsim.kernel.events import Event, YearEnd
from eventsim.kernel.scenario import Amount, Fraction
from eventsim.models.market import events, storms
from eventsim.models.market.scenario import DAYS_TO_BIND, PlainScenario


def draw(scenario: PlainScenario, path: int, opening: Iterable[Event], later: Iterable[Event]) -> Iterator[Event]:
    """`opening` events come before the assets are registered, and `later` ones before each year's end."""
    for name, peril in scenario.perils.items():
        yield events.PerilDeclared(
            day=0, peril=name, catastrophe=peril.kind == "catastrophe", territory=peril.territory
        )
    yield from opening
    assets = registered_assets(scenario)
    yield from assets
    yield from _first_requests(scenario, assets)
    for name, peril in scenario.perils.items():
        if peril.kind == "catastrophe":
            yield from storms.catastrophes(scenario, path, name)
        else:
            yield from _attritional_losses(scenario, path, name, assets)
    yield from _entrants(scenario, path)
    yield from later
    yield from (YearEnd(last_day_of(year), year) for year in range(1, scenario.last_year + 1))


def founders(scenario: PlainScenario, path: int) -> Iterator[events.InsurerFounded]:
    kinds = [name for name, kind in scenario.insurers.items() for _ in range(kind.count)]
    for insurer_id, kind in enumerate(kinds, 1):
        yield events.InsurerFounded(day=0, insurer_id=insurer_id, kind=kind, capital=scenario.insurers[kind].capital)


def registered_assets(scenario: PlainScenario) -> list[events.AssetRegistered]:
    owners = dict.fromkeys((group, holding.owner) for group, holding in scenario.holdings)
    insured_ids = {owner: number for number, owner in enumerate(owners, 1)}
    inceptions = scenario.first_inceptions(len(owners))
    return [
        events.AssetRegistered(
            day=0,
            asset_id=asset_id,
            insured_id=insured_id,
            insured_group=group,
            line=held.line,
            territory=held.territory,
            value=held.value,
            first_inception_day=inceptions[insured_id - 1],
        )
        for asset_id, (group, held) in enumerate(scenario.holdings, 1)
        for insured_id in [insured_ids[group, held.owner]]
    ]


def _first_requests(
    scenario: PlainScenario, assets: list[events.AssetRegistered]
) -> Iterator[events.CoverageRequested]:
    """Given, not decided, so that on day 0 too each layer is placed before the next is asked for."""
    for asset in assets:
        day = max(asset.first_inception_day - DAYS_TO_BIND, 0)
        broker_id = (asset.insured_id - 1) % scenario.broker_count + 1
        for layer, (attachment, limit) in enumerate(scenario.layers(asset.value), 1):
            yield events.CoverageRequested(
                day=day,
                insured_id=asset.insured_id,
                asset_id=asset.asset_id,
                broker_id=broker_id,
                line=asset.line,
                territory=asset.territory,
                value=asset.value,
                layer=layer,
                attachment=attachment,
                layer_limit=limit,
                inception_day=asset.first_inception_day,
                incumbent_id=None,
                experience=1.0,
            )


def prone_strikes(peril: Peril, assets: Draws, years: int, proneness: Floats, scales: str | None) -> Strikes:
    if scales != "frequency":
        drawn = strikes(peril, assets, years)
        return drawn._replace(damage=drawn.damage * proneness[drawn.target])
    # Whole copies of the asset's losses, thinned: this scales the mean of any count distribution.
    copies = np.ceil(proneness).astype(np.int64)
    asset, copy = occurrences(copies)
    drawn = strikes(peril, assets[asset].at(copy), years, (proneness / copies)[asset, None])
    return drawn._replace(target=asset[drawn.target])


def _attritional_losses(
    scenario: PlainScenario, path: int, name: str, assets: list[events.AssetRegistered]
) -> Iterator[Event]:
    peril = scenario.perils[name]
    # Keyed by group and place in it, so that resizing one group leaves the others' losses alone.
    for group, grouped in itertools.groupby(assets, key=lambda asset: asset.insured_group):
        reached = [(at, asset) for at, asset in enumerate(grouped) if peril.reaches(asset.territory, asset.line)]
        if not reached:
            continue
        place, insured_ids, asset_ids, values = np.array(
            [(at, a.insured_id, a.asset_id, a.value) for at, a in reached]
        ).T
        proneness = np.array([scenario.holdings[asset.asset_id - 1][1].proneness for _, asset in reached])
        draws, scales = Draws.of(scenario.seed, "peril", name, group), scenario.insureds[group].proneness_scales
        struck, days, damage, _ = prone_strikes(peril, draws.at(path, place), scenario.last_year, proneness, scales)
        damage = np.minimum(damage, peril.cap)
        where = (days.tolist(), insured_ids[struck].tolist(), asset_ids[struck].tolist(), itertools.repeat(name))
        if scenario.values_move:
            yield from map(events.AssetStruck, *where, np.round(damage, 9).tolist())
        else:
            losses = np.minimum(whole_cents(damage * values[struck]), values[struck])
            yield from map(events.InsuredLoss, *where, losses.tolist())


def _entrants(scenario: PlainScenario, path: int) -> Iterator[events.EntrantDrawn]:
    if scenario.entry is None:
        return
    kinds = sorted(scenario.entry.mix)
    weights = [scenario.entry.mix[kind] for kind in kinds]
    years = np.arange(scenario.warmup_years + 1, scenario.last_year + 1)
    picks = weighted_choice(weights, Draws.of(scenario.seed, "entrant").at(path, years).uniform())
    for year, pick in zip(years.tolist(), picks.tolist(), strict=True):
        yield events.EntrantDrawn(last_day_of(year), kinds[pick])


def _peril_named(scenario: PlainScenario, name: str, kind: str) -> Peril:
    known = [each for each, peril in scenario.perils.items() if peril.kind == kind]
    if name not in known:
        raise SettingError("peril", f"names no {kind} peril '{name}'. {suggest(name, known)}")
    return scenario.perils[name]


@attrs.frozen(kw_only=True)
class InjectedCatastrophe:
    """A catastrophe of the user's own.

    peril: One of the scenario's catastrophe perils.
    damage_fraction: The share of value that every asset in its reach loses; with a footprint, is expected to lose.
    territory: The peril's, if given.
    centre: Where its footprint falls, from 0 to 1. By default each path draws its own.
    """

    peril: str
    damage_fraction: Fraction
    territory: str | None = None
    centre: Fraction | None = None

    def event(self, scenario: PlainScenario, day: int) -> events.LossEvent:
        peril = _peril_named(scenario, self.peril, "catastrophe")
        territory = peril.territory or ""
        if self.territory not in (None, territory):
            raise SettingError("territory", f"must be the peril's own, '{territory}', or be left out")
        if self.centre is not None and peril.footprint is None:
            raise SettingError("centre", f"needs perils.{self.peril}.footprint. Leave it out")
        return events.LossEvent(day=day, peril=self.peril, territory=territory, damage_fraction=self.damage_fraction)

    def prelude(self, scenario: PlainScenario, day: int, path: int) -> Iterator[Event]:
        draws = Draws.of(scenario.seed, "injected", self.peril).at(path, day)
        centre = draws.at(0).uniform().item() if self.centre is None else self.centre
        return storms.footprint_of(self.event(scenario, day), scenario, centre, draws.at(1))


@attrs.frozen(kw_only=True)
class InjectedLoss:
    """An attritional loss of the user's own.

    asset_id: The asset that is damaged.
    peril: One of the scenario's attritional perils.
    ground_up_loss: The damage, at most the asset's value.
    """

    asset_id: int
    peril: str
    ground_up_loss: Amount

    def event(self, scenario: PlainScenario, day: int) -> events.InsuredLoss:
        _peril_named(scenario, self.peril, "attritional")
        if not 1 <= self.asset_id <= len(scenario.holdings):
            raise SettingError("asset_id", f"must be from 1 to {len(scenario.holdings)}")
        asset = registered_assets(scenario)[self.asset_id - 1]
        if self.ground_up_loss > asset.value:
            raise SettingError("ground_up_loss", "must be at most the asset's value")
        return events.InsuredLoss(
            day=day,
            insured_id=asset.insured_id,
            asset_id=asset.asset_id,
            peril=self.peril,
            ground_up_loss=self.ground_up_loss,
        )
