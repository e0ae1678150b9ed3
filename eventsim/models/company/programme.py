"""The book's programme agent, renewed each year of the plan on that year's terms."""

import functools
from typing import Any, NamedTuple

from eventsim.insurance.by_path import year_of_batch
from eventsim.insurance.contracts.accounts import Account, Ceding, programme_agent
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch
from eventsim.models.company.events import RiskDescribed
from eventsim.models.company.scenario import CompanyScenario


class YearsAccount(NamedTuple):
    ceding: Ceding
    account: Account


def ceding_in(scenario: CompanyScenario, year: int, paths: range) -> Ceding:
    return scenario.book_in(year).ceding(scenario.in_year(year).programme_name, paths)


def renewed_programme_agent(scenario: CompanyScenario, paths: range) -> Agent:
    """It has one name and one set of rules, so that a fork can buy another programme."""

    @functools.cache
    def in_year(year: int) -> tuple[Ceding, Agent]:
        ceding = ceding_in(scenario, year, paths)
        return ceding, programme_agent(ceding)

    def evolve(kept: YearsAccount, batch: Batch) -> YearsAccount:
        if (year := year_of_batch(batch)) > scenario.years:
            return kept
        ceding, agent = in_year(year)
        return YearsAccount(ceding, agent.evolve(kept.account, batch))

    def decide(kept: YearsAccount, batch: Batch) -> list[Batch]:
        return in_year(year)[1].decide(kept.account, batch) if (year := year_of_batch(batch)) <= scenario.years else []

    opening, first = in_year(1)
    deciding = {rule.event for rule in first.rules if rule.decide}
    heard: dict[Any, None] = dict.fromkeys([RiskDescribed, *(rule.event for rule in first.rules)])
    return Agent(
        name="programme",
        initial=YearsAccount(opening, first.initial),
        emits=first.emits,
        gauge=first.gauge,
        inspect=lambda kept, _: kept.ceding.inspect(kept.account, None),
        rules=tuple(on(each, evolve=evolve, decide=decide if each in deciding else None) for each in heard),
    )
