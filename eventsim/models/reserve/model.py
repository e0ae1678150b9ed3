"""The reserve model, assembled."""

from eventsim.insurance.development.re_reserving import ReReserving
from eventsim.insurance.development.valuation import Valuation
from eventsim.kernel.agents import Agent
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.models.reserve import chance, events, tables
from eventsim.models.reserve.actuary import Actuary, actuary_agent
from eventsim.models.reserve.scenario import ReserveScenario

_OF_THE_FACTORS = ("exclude", "last", "factors", "tail")
_OF_THE_METHOD = ("method", "chain_ladder_until", "loss_ratio", "loss_ratios", "premiums")


def agents(scenario: ReserveScenario, paths: range) -> list[Agent]:
    def actuary(name: str, opening: Valuation) -> Actuary:
        method = ReReserving(scenario.valuations[name], opening.scale, scenario.factors_chosen_after(name))
        return Actuary(name, opening, method, paths, scenario.last_year)

    return [actuary_agent(actuary(*each)) for each in scenario.opening.valuations.items()]


MODEL = BatchModel(
    name="reserve",
    scenario=ReserveScenario,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=(events.ClaimsPaid, YearEnd),
    summary_events=(YearEnd, events.ReserveYearClosed, events.OriginRunOff),
    injectable={"ClaimsPaid": chance.InjectedPayment},
    changeable=(
        "title",
        "currency",
        "unforeseen_inflation",
        *(f"classes.*.{key}" for key in (*_OF_THE_FACTORS, *_OF_THE_METHOD)),
    ),
    worked_tables=tables.TABLES,
)
