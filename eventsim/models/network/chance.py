"""The network's firms, contracts and shocks, as given or as drawn."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.contagion import Contracts
from eventsim.insurance.money import whole_cents
from eventsim.kernel.batches import Batch, Floats, Ints, Labels
from eventsim.kernel.days import first_day_of, last_day_of
from eventsim.kernel.draws import Draws
from eventsim.kernel.events import YearEnd
from eventsim.kernel.scenario import Amount, PositiveAmount
from eventsim.models.network import building
from eventsim.models.network.events import ClaimInflated, ContractWritten, DebtIncurred, FirmDeclared, ShockArrived
from eventsim.models.network.scenario import GIVEN, NetworkScenario, Shocks, Structure
from eventsim.models.network.tables import DebtTable, positions


def draw(scenario: NetworkScenario, paths: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    for path in paths:
        for structure in scenario.variants if year == 1 else ():
            yield from _declared(scenario, structure, path)
        shocks = _shocks(scenario, path, year)
        struck = np.flatnonzero(shocks)
        firm = Labels(struck, scenario.names)
        yield Batch.of(
            ShockArrived, path=np.full(len(struck), path), day=first_day_of(year), firm=firm, amount=shocks[struck]
        )
        if scenario.debts is not None:
            yield _debts(scenario, scenario.debts, path, year)
    yield Batch.of(YearEnd, path=np.array(paths), day=last_day_of(year), year=year)


def _declared(scenario: NetworkScenario, structure: Structure, path: int) -> Iterator[Batch]:
    def errors(what: str, count: int) -> Floats:
        """Every size of perturbation errs in the same direction on one path."""
        uniforms = Draws.of(scenario.seed, "perturbation", what).at(path, np.arange(count)).uniform()
        return 1 + structure.perturbation * (2 * uniforms - 1)

    names, firms = scenario.names, len(scenario.names)
    equity = scenario.firms.rows["equity"] if scenario.firms else scenario.finances.equity
    if structure.kind == GIVEN:
        contracts = _rescaled(scenario.given_contracts, errors("terms", firms))
    else:
        cessions = scenario.cessions.scaled(errors("premiums", len(scenario.cessions.premium)))
        if structure.kind == "xl":
            contracts = building.excess_of_loss(cessions, scenario.top_layer)
        else:
            contracts = building.proportional(cessions, scenario.finances.outside_premium * errors("outside", firms))
    yield Batch.of(
        FirmDeclared,
        path=np.full(firms, path),
        day=0,
        structure=structure.name,
        firm=Labels(np.arange(firms), names),
        equity=whole_cents(equity * errors("equity", firms)) if structure.perturbation else equity,
    )
    unlimited = np.isinf(contracts.limit)
    yield Batch.of(
        ContractWritten,
        path=np.full(len(unlimited), path),
        day=0,
        structure=structure.name,
        contract_id=np.arange(1, len(unlimited) + 1),
        cedent=Labels(contracts.cedent, names),
        reinsurer=Labels(contracts.reinsurer, names),
        share=contracts.share,
        attachment=whole_cents(contracts.attachment),
        layer_limit=np.ma.masked_array(whole_cents(np.where(unlimited, 0, contracts.limit)), unlimited),
        collateral=scenario.contracts.amounts("collateral") if scenario.contracts else 0,
    )


def _debts(scenario: NetworkScenario, table: DebtTable, path: int, period: int) -> Batch:
    rows = np.flatnonzero((table.periods == period) & (table.rows["amount"] > 0))
    names = np.array(scenario.names)
    return Batch.of(
        DebtIncurred,
        path=np.full(len(rows), path),
        day=first_day_of(period),
        debt_id=rows + 1,
        **{side: Labels(positions(table.rows[side][rows], names), scenario.names) for side in ("debtor", "creditor")},
        amount=table.rows["amount"][rows],
    )


def _rescaled(contracts: Contracts, by_cedent: Floats) -> Contracts:
    """A cedent's layers move together, so that they neither overlap nor part."""
    factor = by_cedent[contracts.cedent]
    attachment = np.rint(contracts.attachment * factor)
    return attrs.evolve(
        contracts, attachment=attachment, limit=np.rint((contracts.attachment + contracts.limit) * factor) - attachment
    )


def _shocks(scenario: NetworkScenario, path: int, period: int) -> Ints:
    def this_period(whole: Any) -> Any:
        return whole // scenario.periods.count + (whole % scenario.periods.count >= period)

    if (table := scenario.shock_table) is not None:
        rows = (table.paths == path) | ("scenario" not in table.rows)
        amounts = (
            table.rows["shock"] * (table.rows["period"] == period)
            if "period" in table.rows
            else this_period(table.rows["shock"])
        )
        shocks = np.zeros(len(scenario.names), np.int64)
        np.add.at(shocks, positions(table.rows["firm"][rows], np.array(scenario.names)), amounts[rows])
        return shocks
    if scenario.firms is not None and scenario.shocks is None:
        return np.asarray(this_period(scenario.sizes))
    drawn = scenario.shocks or Shocks()
    firms = Draws.of(scenario.seed, "shock").at(
        0 if drawn.same_on_every_path else path, period, np.arange(len(scenario.names))
    )
    weights = np.cumsum(firms.uniform() * scenario.sizes)
    return np.diff(whole_cents(weights / weights[-1] * this_period(drawn.totals[path % len(drawn.totals)])), prepend=0)


@attrs.frozen(kw_only=True)
class InjectedShock:
    """A shock of the user's own, on top of the others.

    firm: The firm that it strikes.
    amount: Its policyholders' claims.
    """

    firm: str
    amount: Amount

    def event(self, scenario: NetworkScenario, day: int) -> ShockArrived:
        _position_of(self.firm, scenario)
        return ShockArrived(day, self.firm, self.amount)


@attrs.frozen(kw_only=True)
class InflatedClaim:
    """A firm claims on its reinsurers for a loss that it did not have.

    firm: The firm.
    amount: What it adds to the subject of its contracts.
    """

    firm: str
    amount: PositiveAmount

    def event(self, scenario: NetworkScenario, day: int) -> ClaimInflated:
        cedents = (scenario.given_contracts if scenario.firms else scenario.cessions).cedent
        if _position_of(self.firm, scenario) not in cedents:
            raise SettingError("firm", f"is '{self.firm}', which has no reinsurer to claim from. Name a cedent")
        return ClaimInflated(day, self.firm, self.amount)


def _position_of(firm: str, scenario: NetworkScenario) -> int:
    if firm not in scenario.names:
        raise SettingError("firm", f"names no firm '{firm}'. {suggest(firm, scenario.names)}")
    return scenario.names.index(firm)
