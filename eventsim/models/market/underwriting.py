"""An insurer's limits and prices, under the scenario's terms."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from eventsim.insurance.money import rounded
from eventsim.insurance.net_curves import NetCurve
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import blank
from eventsim.models.market.books import Insurer, Stance
from eventsim.models.market.events import PolicyBound
from eventsim.models.market.hazard import Exposure, Hazard, View
from eventsim.models.market.insurer_kinds import InsurerKind
from eventsim.models.market.scenario import PlainScenario

BLANK_POLICY = blank(PolicyBound)


@attrs.frozen(kw_only=True)
class CostRates:
    """Shares of premium. `total` is that of all four."""

    management: float
    brokerage: float
    subscription: float
    levy: float
    total: float

    def of(self, premium: int) -> tuple[int, int, int, int]:
        """All expenses; and among them the brokerage, the subscription and the levy."""
        brokerage, subscription = rounded(premium * self.brokerage), rounded(premium * self.subscription)
        levy = rounded(premium * self.levy)
        return rounded(premium * self.management) + brokerage + subscription + levy, brokerage, subscription, levy


def _no_limit(_: float) -> float:
    return math.inf


def _share_of_cat_elf(cat_elf: float, view: View, layer: Exposure) -> float:
    return cat_elf * layer.cat * view.cat_factors.get((layer.territory, layer.line), 1.0)


@attrs.define(kw_only=True)
class Outlook:
    """All that follows from an insurer's kind and its `stance`, and so holds until that changes.

    The defaults are the plain market's. Each mechanic's `outlook` then sets what it has a say in, and nothing
    changes it after that. So mechanics meet here without knowing of each other.

    cat_cost: A layer's expected loss from catastrophes, as a fraction of the asset's value.
    cycle_factor: Its answer to the published factor.
    price_factor, line_factor: What its technical premiums and its usual lines are multiplied by.
    largest_gross_line: From its funds.
    unearned_charge: The part of unearned premium that counts against its capital. None if all is its own at once.
    requirement: The capital that its whole account needs, if a rule says.
    uplift: That is this multiple of the account's 1-in-200 loss.
    cost_of_capital: What its owners want a year, if they say.
    wanted_solvency: The capital that it aims to hold, over what its book needs.
    kept: What reinsurance leaves of the deviation of its attritional claims.
    claim_curve, event_curve: What reinsurance leaves of one claim and of one event. None without any.
    risk_curves: These take the place of the first, line by line.
    peak_curve: As `event_curve`, but also of a programme of which nothing is placed.
    premium_kept: The part of its premium for which it needs capital.
    prepaid: Its deposits with reinsurers that have not failed.
    cover_rate: What its reinsurance adds to a price, over the expected loss.
    capital_share: The part of the gross capital that its prices must still pay for.
    """

    stance: Stance
    terms: InsurerKind
    costs: CostRates
    attritional_elf: float
    line_elfs: Mapping[str, float]
    cat_elf: float
    view: View
    cat_cost: Callable[[Exposure], float]
    pml_damage: Mapping[str, float]
    loss_ratio: float
    markup: float
    cycle_factor: float
    price_factor: float
    line_factor: float = 1.0
    largest_gross_line: Callable[[float], float] = _no_limit
    unearned_charge: float | None = None
    requirement: "Callable[[Insurer, Outlook], float] | None" = None
    uplift: float = 1.0
    cost_of_capital: float | None = None
    wanted_solvency: float = 1.0
    kept: float = 1.0
    claim_curve: NetCurve | None = None
    event_curve: NetCurve | None = None
    risk_curves: Mapping[str, NetCurve] = attrs.field(factory=dict)
    peak_curve: NetCurve | None = None
    premium_kept: float = 1.0
    prepaid: Money = 0
    cover_rate: float = 0.0
    capital_share: float = 1.0

    def largest_line(self, capital: float, business: str = "", held: Money = 0) -> float:
        """In this line of business, on a risk of which it holds so much already."""
        capacity = self.terms.net_line_capacity
        line = math.inf if capacity is None else capacity * capital
        if (curve := self.risk_curves.get(business, self.claim_curve)) is not None:
            line = curve.gross_for(line)
        line -= held
        gross = self.largest_gross_line(capital)
        return gross if gross < line else line

    def net_of_event(self, gross: float) -> float:
        return gross if self.event_curve is None else self.event_curve.net_of(gross)

    def largest_pml(self, capital: float) -> float:
        """Gross of reinsurance."""
        fraction = self.terms.solvency_capital_fraction
        pml = math.inf if fraction is None else fraction * capital
        return pml if self.event_curve is None else self.event_curve.gross_for(pml)


Shaper = Callable[[Outlook, Insurer], None]
QuotingStep = tuple[int, Callable[[Any], str | None]]
"""Its place among the steps, and what it does to a quote. It may give a reason to decline."""


@attrs.frozen
class Underwriting:
    """The mechanics that are on add to `shapers` and `steps`. What it remembers only saves working it out again."""

    scenario: PlainScenario
    hazard: Hazard
    costs: Mapping[str, CostRates] = attrs.field(init=False)
    shapers: list[Shaper] = attrs.field(factory=list, init=False)
    steps: list[QuotingStep] = attrs.field(factory=list, init=False)
    _outlooks: dict[int, Outlook] = attrs.field(factory=dict, init=False)

    @costs.default
    def _costs_by_kind(self) -> dict[str, CostRates]:
        scenario = self.scenario
        return {
            name: CostRates(
                management=kind.expense_ratio,
                brokerage=scenario.brokerage_rate,
                subscription=scenario.subscription_rate,
                levy=scenario.levy_rate,
                total=kind.expense_ratio + scenario.market_costs,
            )
            for name, kind in scenario.insurers.items()
        }

    def outlook(self, insurer: Insurer) -> Outlook:
        known = self._outlooks.get(insurer.insurer_id)
        if known is None or known.stance is not insurer.stance:
            known = self._outlooks[insurer.insurer_id] = self._worked_out(insurer)
        return known

    def _worked_out(self, insurer: Insurer) -> Outlook:
        scenario, stance = self.scenario, insurer.stance
        terms, costs = scenario.insurers[insurer.kind], self.costs[insurer.kind]
        learned_cat_elf = None if scenario.pricing.anchored_cat else stance.cat_elf
        cycle_factor = stance.avt_factor + (terms.cycle_sensitivity - 1) * (stance.avt_factor - 1)
        view = self.hazard.seen_by(insurer.kind, insurer.insurer_id, stance.year)
        cat_elf = self.hazard.first_cat_elf(terms) if learned_cat_elf is None else learned_cat_elf
        outlook = Outlook(
            stance=stance,
            terms=terms,
            costs=costs,
            attritional_elf=stance.attritional_elf,
            line_elfs=dict.fromkeys(scenario.lines, stance.attritional_elf),
            cat_elf=cat_elf,
            view=view,
            cat_cost=functools.partial(_share_of_cat_elf, cat_elf, view),
            pml_damage={where: self._pml_damage(terms, view, where) for where in scenario.territories},
            loss_ratio=terms.target_loss_ratio or 1 - costs.total - (terms.profit_margin or 0),
            markup=1.0 + terms.profit_loading,
            cycle_factor=cycle_factor,
            price_factor=cycle_factor,
        )
        for shape in self.shapers:
            shape(outlook, insurer)
        return outlook

    def _pml_damage(self, terms: InsurerKind, view: View, territory: str) -> float:
        """A kind's own figure is for the standard hazard, and moves as its view departs from that."""
        seen, true = view.pml_damage[territory], Hazard.of(view.hazard.scenario).standard.pml_damage[territory]
        if terms.pml_damage_fraction is None:
            return seen
        return min(terms.pml_damage_fraction * (seen / true if true else 1.0), 1.0)

    def liability(self, insurer: Insurer, unearned: Money) -> Money:
        """What unearned premium takes from its capital, the expenses of which are already paid."""
        return rounded(unearned * (self.outlook(insurer).unearned_charge or 0.0))

    def closing_capital(self, insurer: Insurer) -> Money:
        """Its own funds at a year end."""
        return insurer.capital - self.liability(insurer, insurer.written.unearned)

    def earned_profit(self, insurer: Insurer) -> Money:
        opening = self.liability(insurer, insurer.stance.last_year.unearned)
        return insurer.profit + opening - self.liability(insurer, insurer.written.unearned)

    def loading(self, territory: str, layer: int) -> float:
        """What an expected loss is multiplied by, before expenses and profit."""
        scenario = self.scenario
        return 1.0 + scenario.layer_loading(layer) + scenario.pricing.territory_loadings.get(territory, 0)
