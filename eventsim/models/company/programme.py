"""The book's programme agent, renewed each year of the plan on that year's terms."""

import functools
from typing import Any

from eventsim.insurance.contracts.accounts import Ceding, programme_agent
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch
from eventsim.models.company.by_path import year_of_batch
from eventsim.models.company.events import RiskDescribed
from eventsim.models.company.scenario import CompanyScenario


def ceding_in(scenario: CompanyScenario, year: int, paths: range) -> Ceding:
    book = scenario.book_in(year)
    return Ceding(scenario.in_year(year).programme_name, book.programme, tuple(book.classes), paths, None)


def renewed_programme_agent(scenario: CompanyScenario, paths: range) -> Agent:
    """It has one name and one set of rules, so that a fork can buy another programme."""

    @functools.cache
    def in_year(year: int) -> Agent:
        return programme_agent(ceding_in(scenario, year, paths))

    def evolve(account: Any, batch: Batch) -> Any:
        return in_year(year).evolve(account, batch) if (year := year_of_batch(batch)) <= scenario.years else account

    def decide(account: Any, batch: Batch) -> list[Batch]:
        return in_year(year).decide(account, batch) if (year := year_of_batch(batch)) <= scenario.years else []

    first, latest = in_year(1), in_year(scenario.years)
    deciding = {rule.event for rule in first.rules if rule.decide}
    heard: dict[Any, None] = dict.fromkeys([RiskDescribed, *(rule.event for rule in first.rules)])
    return Agent(
        name="programme",
        initial=first.initial,
        emits=first.emits,
        gauge=first.gauge,
        inspect=latest.inspect,
        rules=tuple(on(each, evolve=evolve, decide=decide if each in deciding else None) for each in heard),
    )
