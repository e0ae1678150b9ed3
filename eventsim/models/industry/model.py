"""The industry model, assembled.

Each mechanic is a module with its scenario table, its rules, its state and its agent. The rules are methods of the
scenario, so that a plugin can replace any of them. Agents decide in the order of the list below.
"""

import attrs

from eventsim.insurance.markets import Markets, markets_agent
from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.models.industry import chance, events
from eventsim.models.industry.accounts import insurer
from eventsim.models.industry.catastrophes import loss_adjuster
from eventsim.models.industry.clearing import WithClearing, market
from eventsim.models.industry.cover import COVERS, CatastropheCover, Suppliers, WithCover, suppliers_agent
from eventsim.models.industry.entry import WithEntry, investors
from eventsim.models.industry.experience import WithExperience, pricing_actuary
from eventsim.models.industry.grid import Grid
from eventsim.models.industry.owners import WithOwners, owners
from eventsim.models.industry.regulator import WithRegulator, regulator
from eventsim.models.industry.reserves import WithReserving, reserving_actuary
from eventsim.models.industry.scenario import PlainIndustry
from eventsim.models.industry.statistics import statistician
from eventsim.models.industry.underwriting import WithUnderwriting, underwriter
from eventsim.models.industry.views import modeller


@attrs.frozen(kw_only=True, slots=False)
class IndustryScenario(
    WithRegulator, WithEntry, WithOwners, WithCover, WithReserving, WithClearing, WithUnderwriting, WithExperience
):
    __doc__ = PlainIndustry.__doc__


def agents(scenario: IndustryScenario, paths: range) -> list[Agent]:
    grid = Grid(scenario, paths)
    return [
        *([investors(scenario, scenario.entry, grid)] if scenario.entry else []),
        modeller(scenario, grid),
        *(suppliers_agent(Suppliers(name, cover, scenario, grid)) for name, cover in scenario.covers.items()),
        pricing_actuary(scenario, grid),
        underwriter(scenario, grid),
        market(scenario, grid),
        loss_adjuster(scenario, grid),
        markets_agent(Markets(scenario.in_year(0).economy, scenario.assets, paths)),
        reserving_actuary(scenario, grid),
        insurer(scenario, grid),
        owners(scenario, grid),
        statistician(scenario, grid),
        regulator(scenario, grid),
    ]


def _keys(table: str, keys: str) -> list[str]:
    return [f"{table}.{key}" for key in keys.split()]


MODEL = BatchModel(
    name="industry",
    scenario=IndustryScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=chance.CHANCE_EVENTS,
    summary_events=(
        YearEnd,
        events.SupplierYearClosed,
        events.SegmentYearClosed,
        events.ClaimsTallied,
        events.CohortYearClosed,
        events.IndustryYearClosed,
    ),
    injectable={
        "CatastropheStruck": chance.InjectedCatastrophe,
        "LossEvent": chance.InjectedCatastrophe,  # the slip-level market's name, so that one file serves both
        "MarketsShocked": chance.InjectedMarkets,
    },
    changeable=(
        *_keys("lines.*", "usual_loss_ratio elasticity volatility one_price"),
        *_keys("perils.*", "trend season clustering"),
        *_keys("insurers.*", "expense_ratio profit_loading least_solvency_ratio view_lag_years"),
        *_keys("entry", "avt_threshold avt_range applicants selection record_weight variation"),
        *_keys("economy", "interest inflation equities"),
        *(f"{cover}.{key}" for cover in COVERS for key in attrs.fields_dict(CatastropheCover)),
        *("risk_models", "pricing", "capital", "reserving", "assets"),
        *("dividends", "recapitalisation", "withdrawal", "regulator"),
    ),
)
