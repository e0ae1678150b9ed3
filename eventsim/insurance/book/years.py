"""What a batch model needs to run a book: each year's chance, and the agents that keep its accounts."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eventsim.insurance.book import events
from eventsim.insurance.book.scenario import GROSS, BookScenario
from eventsim.insurance.contracts.accounts import programme_agent
from eventsim.insurance.contracts.results import Results, result_agent
from eventsim.insurance.contracts.schedules import payments_agents
from eventsim.insurance.losses.chance import losses_of
from eventsim.kernel.agents import Agent
from eventsim.kernel.batches import Batch
from eventsim.kernel.days import first_day_of, last_day_of
from eventsim.kernel.events import Event, YearEnd

CHANCE_EVENTS: tuple[type[Event], ...] = (
    events.TreatiesRenewed,
    events.TreatyYearBegan,
    events.ParameterDrawn,
    events.RiskDescribed,
    events.ManyRisksStruck,
    events.ClaimOccurred,
    events.UncertaintyMeasured,
    events.MemberMeasured,
    YearEnd,
)
SUMMARY_EVENTS: tuple[type[Event], ...] = (
    events.UncertaintyMeasured,
    events.MemberMeasured,
    YearEnd,
    events.TreatyYearClosed,
    events.PremiumSettled,
    events.LayerSettled,
    events.CommissionSettled,
    events.ClassYearClosed,
    events.ProgrammeYearClosed,
    events.ClaimsDiscounted,
    events.RecoveriesDiscounted,
    events.ClassCharged,
    events.UnderwritingYearClosed,
)
CHANGEABLE = (
    "programmes",
    *(
        f"classes.{source}.{key}"
        for source in ("*", "*.losses.*")
        for key in ("frequency", "severity", "uncertainty", "aggregate", "loss_ratio")
    ),
    *(f"classes.*.{key}" for key in ("premium", "expenses", "expense_ratio")),
    *(f"classes.*.{key}" for key in ("payment_pattern", "claims_inflation", "includes_inflation")),
    "discount_rate",
    "dependence",
    "capital",
    "technical_premium",
)


def draw(book: BookScenario, paths: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    numbers = np.arange(paths.start, paths.stop)
    if year > 1:
        yield Batch.of(events.TreatiesRenewed, path=numbers, day=first_day_of(year), year=year)
    yield from losses_of(book, paths, year)
    yield Batch.of(YearEnd, path=numbers, day=last_day_of(year), year=year)


def agents(book: BookScenario, paths: range) -> list[Agent]:
    programmes = [book.ceding(name, paths) for name in (GROSS, *book.covers)]
    charges_classes, knows_prices = book.capital.basis == "result", book.prices is not None
    premium = sum(each.premium or 0 for each in book.classes.values())
    expenses = sum(each.yearly_expenses for each in book.classes.values())
    return [
        *map(programme_agent, programmes),
        *(agent for each in programmes for agent in payments_agents(each, book.discount_rate)),
        *(
            result_agent(Results(each, premium, expenses), charges_classes, knows_prices)
            for each in programmes
            if charges_classes or knows_prices
        ),
    ]
