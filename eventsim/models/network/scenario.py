"""The network model's scenario."""

import functools
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance import spirals
from eventsim.insurance.clearing import DefaultCosts
from eventsim.insurance.contagion import NO_CONTRACTS, Contracts
from eventsim.insurance.grouping import Groups
from eventsim.kernel.batches import Bools
from eventsim.kernel.scenario import Amount, Bounds, Scenario
from eventsim.kernel.sources import BLANK
from eventsim.models.network import building
from eventsim.models.network.building import Cessions, Finances, Synthetic
from eventsim.models.network.tables import ContractTable, DebtTable, FirmTable, PremiumTable, ShockTable, positions

GIVEN = "given"
# North America's insured catastrophe loss at 1 in 100 and 1 in 250 years, as the paper takes it from AIR.
_TAIL_SHOCKS = (215_200_000_000_00, 290_600_000_000_00)


@attrs.frozen(kw_only=True)
class Shocks:
    """Shocks drawn at random. A total is split among the firms by weights, each uniform between 0 and the firm's size.

    totals: The total shocks, which the paths take in turn. By default 215.2bn and 290.6bn, as in Klages-Mundt and
        Minca, *Cascading Losses in Reinsurance Networks*.
    same_on_every_path: If true, the weights are drawn once and used on every path.
    """

    totals: tuple[Amount, ...] = _TAIL_SHOCKS
    same_on_every_path: bool = False

    def __attrs_post_init__(self) -> None:
        if not self.totals:
            raise SettingError("totals", "is empty. Give at least one")


@attrs.frozen(kw_only=True)
class Periods:
    """Claims that arrive over several periods, each cleared before the next. A period is logged as a year.

    count: The number of periods. A shock is split equally over them, unless its table has a column `period`.
    terms: Attachments and limits apply afresh in `each_period`, as in Klages-Mundt and Minca, or to the
        `running_total`.
    compare_with_one: For comparison, also settles the whole shock at once, in the last period.
    """

    count: Annotated[int, Bounds(at_least=1, at_most=100)] = 1
    terms: Literal["each_period", "running_total"] = "each_period"
    compare_with_one: bool = False

    def __attrs_post_init__(self) -> None:
        if self.compare_with_one and self.count == 1:
            raise SettingError("compare_with_one", "needs a count above 1")


@attrs.frozen
class Structure:
    """One of the versions of the network that meet the same shocks."""

    kind: str
    perturbation: float = 0.0
    at_once: bool = False

    @property
    def name(self) -> str:
        return self.kind + f"_perturbed_{self.perturbation:g}" * bool(self.perturbation) + "_at_once" * self.at_once


@attrs.frozen(kw_only=True)
class NetworkScenario(Scenario):
    """A reinsurance network. Give `firms` with `contracts` or `debts`, or `premiums_ceded`, or `synthetic`.

    paths: How many shocks to simulate.
    structures: For a network built from premiums: `xl` (the default), `proportional` or both.
    perturbations: Each value adds a version of the network whose terms and equity are changed at random by up to this
        share. The changes are drawn again on each path.
    shocks: Random shocks. A firm's size is its primary premium or, if it is given in `firms`, its shock there.
    shock_table: Given shocks, in place of those in `firms`.
    near_cycle_share: A cycle that passes on this share of a loss counts as nearly 100%.
    debts: Fixed obligations, cleared with the liabilities. No contract covers them.
    fixed_point: Which solution to take if the liabilities have several: the `least` (the default), or the `greatest`.
    compare_fixed_points: Reports the firms whose outcome differs between the least and the greatest fixed point. By
        default this is done only with `fixed_point = "greatest"`.
    """

    firms: FirmTable | None = None
    contracts: ContractTable | None = None
    premiums_ceded: PremiumTable | None = None
    synthetic: Synthetic | None = None
    structures: tuple[Literal["xl", "proportional"], ...] | None = None
    perturbations: tuple[Annotated[float, Bounds(above=0, at_most=0.5)], ...] = ()
    shocks: Shocks | None = None
    shock_table: ShockTable | None = None
    periods: Periods = Periods()
    default_costs: DefaultCosts = DefaultCosts()
    near_cycle_share: Annotated[float, Bounds(at_least=0.5, below=1)] = 0.95
    debts: DebtTable | None = None
    fixed_point: Literal["least", "greatest"] | None = None
    compare_fixed_points: bool | None = None

    def __attrs_post_init__(self) -> None:
        sources = sum(each is not None for each in (self.firms, self.premiums_ceded, self.synthetic))
        linked = self.contracts is None if self.firms is None else (self.contracts or self.debts) is not None
        if sources != 1 or not linked:
            raise SettingError("", "needs exactly one of: firms with contracts or debts, premiums_ceded, or synthetic")
        if self.structures is not None and (self.firms is not None or not self.structures):
            raise SettingError("structures", "needs one or more, and applies only to a network built from premiums")
        if self.shocks is not None and self.shock_table is not None:
            raise SettingError("shocks", "and shock_table cannot both be given. Keep one")
        if len({each.name for each in self.variants}) < len(self.variants):
            raise SettingError("", "lists a structure or a perturbation twice. Keep one")

    @property
    def variants(self) -> list[Structure]:
        kinds = (GIVEN,) if self.firms else self.structures or ("xl",)
        at_once = [Structure(kind, at_once=True) for kind in kinds if self.periods.compare_with_one]
        return [Structure(kind, size) for kind in kinds for size in (0.0, *self.perturbations)] + at_once

    @property
    def settles_at_greatest(self) -> bool:
        return self.fixed_point == "greatest"

    @property
    def compares_fixed_points(self) -> bool:
        return self.settles_at_greatest if self.compare_fixed_points is None else self.compare_fixed_points

    @property
    def last_year(self) -> int:
        return self.periods.count

    @property
    def path_count(self) -> int:
        several = self.shock_table is not None and "scenario" in self.shock_table.rows
        return int(self.shock_table.paths.max()) + 1 if self.shock_table and several else self.paths or 1

    @functools.cached_property
    def cessions(self) -> Cessions:
        if self.synthetic is not None:
            return self.synthetic.cessions(self.seed)
        assert self.premiums_ceded is not None
        rows = self.premiums_ceded.rows
        names, firm = np.unique(np.concatenate([rows["cedent"], rows["reinsurer"]]), return_inverse=True)
        return Cessions.of(tuple(names.tolist()), firm[: len(rows["row"])], firm[len(rows["row"]) :], rows["premium"])

    @functools.cached_property
    def finances(self) -> Finances:
        return building.finances(self.cessions, self.seed)

    @functools.cached_property
    def top_layer(self) -> Bools:
        return building.top_layer(self.cessions)

    @functools.cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.firms.rows["firm"].tolist()) if self.firms else self.cessions.names

    @functools.cached_property
    def given_contracts(self) -> Contracts:
        if self.contracts is None:
            return NO_CONTRACTS
        rows = self.contracts.rows
        cedent, reinsurer = (positions(rows[side], np.array(self.names)) for side in ("cedent", "reinsurer"))
        limit = rows.get("limit", np.full(len(cedent), BLANK))
        attachment = self.contracts.amounts("attachment").astype(np.float64)
        return Contracts(cedent, reinsurer, rows["share"], attachment, np.where(limit == BLANK, np.inf, limit))

    def check(self) -> None:
        if self.synthetic is not None:
            self.refuse_if_too_large()  # before it is built
        for key, check in (("contracts", self._check_contracts), ("debts", self._check_debts)):
            try:
                check()
            except SettingError as error:
                raise SettingError(key, error.problem) from None
        if (table := self.shock_table) is not None:
            table.refuse(
                positions(table.rows["firm"], np.array(self.names)) < 0, "there is no firm '{firm}'. Correct it"
            )
            period = table.rows.get("period", np.ones(1))
            table.refuse((period < 1) | (period > self.periods.count), "period {period} is not from 1 to periods.count")
            if self.paths not in (None, self.path_count):
                raise SettingError(
                    "paths", f"cannot be {self.paths}, because shock_table has {self.path_count} scenarios"
                )
        elif (self.shocks is not None or self.firms is None) and not self.sizes.any():
            raise SettingError("shocks", "has no firm to fall on. It needs a firm with a shock, or one that only cedes")

    def _check_contracts(self) -> None:
        if self.firms is None or (table := self.contracts) is None:
            return
        contracts = self.given_contracts
        for side in ("cedent", "reinsurer"):
            table.refuse(
                getattr(contracts, side) < 0, f"there is no firm '{{{side}}}'. Add it to the firms, or correct it"
            )
        too_much = (spirals.cover_at_attachment(contracts) > 1 + spirals.SHARE_SLACK) & (contracts.limit > 0)
        table.refuse(too_much, "with this contract, more than 100% of a layer of '{cedent}' is covered. Lower a share")
        posted = Groups.of(contracts.reinsurer).running(table.amounts("collateral"))
        beyond = posted > self.firms.rows["equity"][contracts.reinsurer]
        table.refuse(
            beyond,
            "'{reinsurer}' has now posted more collateral than its equity, but collateral is part of equity. Lower "
            "the collateral",
        )

    def _check_debts(self) -> None:
        if (table := self.debts) is None:
            return
        for side in ("debtor", "creditor"):
            unknown = positions(table.rows[side], np.array(self.names)) < 0
            nearest = suggest(str(table.rows[side][unknown.argmax()]), self.names).replace("{", "{{").replace("}", "}}")
            table.refuse(unknown, f"there is no firm '{{{side}}}'. {nearest}")
        outside = (table.periods < 1) | (table.periods > self.periods.count)
        table.refuse(outside, "period {period} is not from 1 to periods.count")

    @property
    def sizes(self) -> np.ndarray:
        """How much of a random shock each firm can draw."""
        return self.firms.amounts("shock") if self.firms else self.finances.outside_premium * self.finances.is_primary

    def events_per_path(self) -> float:
        if self.synthetic is not None:
            firms = self.synthetic.primary_insurers + self.synthetic.reinsurers
            contracts = firms * self.synthetic.reinsurers_per_cedent
        else:
            firms, contracts = len(self.names), len((self.given_contracts if self.firms else self.cessions).cedent)
        debts = len(self.debts.periods) if self.debts else 0
        return len(self.variants) * (firms + contracts + debts) * (1 + 2 * self.periods.count)

    def warnings(self) -> list[str]:
        fixed = self.shocks is None and (self.firms or self.shock_table) and not self.perturbations
        if fixed and self.path_count > 1 and not (self.shock_table and "scenario" in self.shock_table.rows):
            return ["Nothing here is random, so every path is the same. Add [shocks] to vary them."]
        owing_anyway = self.debts or self.settles_at_greatest or self.compares_fixed_points
        if self.firms and not self.shock_table and not self.sizes.any() and not owing_anyway:
            return ["No firm has a shock, so nothing is owed."]
        return []
