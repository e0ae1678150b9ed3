"""Joins the plain market and its mechanics into one model."""

import functools
from collections.abc import Iterator, Sequence
from types import SimpleNamespace
from typing import Any

import attrs

from eventsim.kernel.agents import Agent, Part
from eventsim.kernel.days import last_day_of
from eventsim.kernel.events import Event, YearEnd
from eventsim.kernel.model import Model
from eventsim.models.market import chance, events
from eventsim.models.market.coordinator import coordinator_agent
from eventsim.models.market.damage import peril_agent
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.insured import insured_agent
from eventsim.models.market.insurer import insurer_agent
from eventsim.models.market.mechanic import Mechanic, Turn, events_in
from eventsim.models.market.portfolio import portfolio_agent
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Underwriting

Mechanics = Sequence[Mechanic[Any]]

_PLAIN = Mechanic(
    scenario=PlainScenario,
    events=events_in(events),
    chance_events=(
        events.PerilDeclared,
        events.InsurerFounded,
        events.AssetRegistered,
        events.CoverageRequested,
        events.BooksReviewed,
        events.FootprintDrawn,
        events.AssetInFootprint,
        events.LossEvent,
        events.AssetStruck,
        events.InsuredLoss,
        events.EntrantDrawn,
        YearEnd,
    ),
    summary_events=(
        YearEnd,
        events.InsurerFounded,
        events.InsurerEntered,
        events.InsurerInsolvent,
        events.ExposureReported,
        events.InsurerYearClosed,
        events.MarketYearClosed,
    ),
    opening=chance.founders,
    turn=Turn.INSURERS,
    changeable=(
        "insureds.*.max_rate_on_line",
        *(f"perils.*.{key}" for key in ("frequency", "damage", "largest_damage", "footprint", "season", "trend")),
        *(f"insurers.*.{key}" for key in ("cat_elf", "ewma_credibility", "target_loss_ratio", "profit_margin")),
        *(f"insurers.*.{key}" for key in ("profit_loading", "expense_ratio", "cycle_sensitivity", "view_lag_years")),
        *(f"insurers.*.{key}" for key in ("net_line_capacity", "solvency_capital_fraction", "pml_damage_fraction")),
        *("placement", "entry", "pricing"),
    ),
)


def scenario_bases(mechanics: Mechanics) -> list[type[PlainScenario]]:
    """Reversed, since attrs puts the fields of the last base first."""
    return [each.scenario for each in reversed(mechanics) if each.scenario is not PlainScenario]


def market_model(scenario: type[PlainScenario], mechanics: Mechanics) -> Model:
    whole = (_PLAIN, *mechanics)
    declared = [event for each in whole for event in (*each.events, *each.chance_events, *each.summary_events)]
    return Model(
        name="market",
        scenario=scenario,
        events=SimpleNamespace(**{event.__name__: event for event in declared}),
        agents=functools.partial(_agents, whole),
        draw=functools.partial(_draw, whole),
        chance_events=tuple(event for each in whole for event in each.chance_events),
        summary_events=tuple(event for each in whole for event in each.summary_events),
        injectable={"LossEvent": chance.InjectedCatastrophe, "InsuredLoss": chance.InjectedLoss},
        changeable=tuple(pattern for each in whole for pattern in each.changeable),
    )


def _agents(mechanics: Mechanics, scenario: PlainScenario) -> list[Agent]:
    active = [each for each in mechanics if each.is_on(scenario)]
    underwriting = Underwriting(scenario, Hazard.of(scenario))
    underwriting.shapers.extend(each.outlook(scenario, underwriting) for each in active if each.outlook)
    underwriting.steps.extend(step for each in active for step in each.quoting(scenario, underwriting))
    turns = [
        (Turn.PERILS, peril_agent(scenario)),
        (Turn.INSUREDS, insured_agent(scenario)),
        (Turn.INSURERS, insurer_agent(underwriting)),
        (Turn.COORDINATOR, coordinator_agent(scenario)),
        *((each.turn, agent) for each in active for agent in each.agents(scenario, underwriting)),
    ]
    if reviews := [functools.partial(each.review, scenario) for each in active if each.review]:
        turns.append((Turn.PORTFOLIOS, portfolio_agent(underwriting.hazard, reviews)))
    agents = []
    for _, agent in sorted(turns, key=lambda each: each[0]):
        parts = [each.parts[agent.name](scenario, underwriting) for each in active if agent.name in each.parts]
        joined = Part.joined([*parts, Part(rules=agent.rules, emits=agent.emits)])
        agents.append(attrs.evolve(agent, rules=joined.rules, emits=joined.emits))
    return agents


def _draw(mechanics: Mechanics, scenario: PlainScenario, path: int) -> Iterator[Event]:
    active = [each for each in mechanics if each.is_on(scenario)]
    opening = [event for each in sorted(active, key=lambda each: each.turn) for event in each.opening(scenario, path)]
    reviewed_years = range(1, scenario.last_year + 1) if any(each.review for each in active) else ()
    later = [
        *(events.BooksReviewed(last_day_of(year)) for year in reviewed_years),
        *(event for each in active for event in each.chance(scenario, path)),
    ]
    return chance.draw(scenario, path, opening, later)
