"""A company's agents. At a year's end they decide in this order, and each sees what those before it decided."""

from eventsim.insurance.markets import Markets, markets_agent
from eventsim.kernel.agents import Agent
from eventsim.models.company.accountant import Accountant, accountant_agent
from eventsim.models.company.actuary import Actuary, actuary_agent
from eventsim.models.company.opening import Opening
from eventsim.models.company.programme import renewed_programme_agent
from eventsim.models.company.reinsurers import Reinsurers, reinsurers_agent
from eventsim.models.company.risk_manager import RiskManager, risk_manager_agent
from eventsim.models.company.scenario import CompanyScenario


def agents(scenario: CompanyScenario, paths: range) -> list[Agent]:
    opening = Opening(scenario)
    return [
        markets_agent(Markets(scenario.in_year(0).economy, scenario.assets, paths)),
        reinsurers_agent(Reinsurers(scenario, paths)),
        *[renewed_programme_agent(scenario, paths)] * bool(scenario.writing),
        actuary_agent(Actuary(scenario, opening, paths)),
        accountant_agent(Accountant(scenario, opening, paths)),
        risk_manager_agent(RiskManager(scenario, paths)),
    ]
