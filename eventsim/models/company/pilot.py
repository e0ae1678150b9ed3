"""A pilot of the first year, on other paths, from which the agents know the capital before the run begins."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.batches import Ints
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import NOTHING_RECORDED, BatchModel
from eventsim.kernel.scenario import Scenario
from eventsim.kernel.timeline import Timeline
from eventsim.kernel.worked_tables import Row
from eventsim.models.company import chance
from eventsim.models.company.agents import agents
from eventsim.models.company.events import YearAttributed
from eventsim.models.company.opening import Opening
from eventsim.models.company.proxy import RISKS, CapitalProxy
from eventsim.models.company.scenario import CompanyScenario
from eventsim.models.company.settings import Capital

_PATHS_FOR_THE_MARGIN = 2**14
_FIRST_PATH = 2**30  # beyond any path of a run
_DIGITS = 4  # so that the last bits of a sum, which differ between machines, change no event


def piloted(scenario: CompanyScenario, key: str) -> CapitalProxy:
    """A fork's is that of a company which had its settings from the start."""
    is_recorded = scenario.book_in(1).listings or scenario.book_in(1).period_tables

    def paths(count: int) -> range:
        return range(scenario.path_count) if is_recorded else range(_FIRST_PATH, _FIRST_PATH + count)

    sampling = scenario.sampling if is_recorded else "sobol"
    alone = attrs.evolve(scenario, years=1, record="summary", sampling=sampling, before_fork=None, proxy=CapitalProxy())
    ratio, count = 0.0, scenario.capital.pilot_paths
    if scenario.risk_margin is not None and (reserves := Opening(alone).reserves_at_risk):
        of_reserves = _first_year(alone, paths(_PATHS_FOR_THE_MARGIN))[RISKS.index("reserve")]
        ratio = round(max(_from_the_mean(of_reserves, scenario.capital), 0) / reserves, _DIGITS)
    losses = _first_year(attrs.evolve(alone, proxy=CapitalProxy(reserve_capital_ratio=ratio)), paths(count))
    stand_alone = tuple(_from_the_mean(each, scenario.capital) for each in losses)
    return CapitalProxy(key, _measured(losses.sum(axis=0), scenario.capital), ratio, stand_alone, _correlations(losses))


def _first_year(scenario: CompanyScenario, paths: range) -> Ints:
    """The losses by risk and path."""
    model = BatchModel(
        name="pilot",
        chance_events=chance.CHANCE_EVENTS,
        summary_events=(YearEnd, YearAttributed),
        draw=lambda _, *others: chance.draw(scenario, *others),
        agents=lambda _, some: agents(scenario, some),
    )
    timeline = Timeline.of(Scenario(model="pilot", record="summary"))  # a plain scenario lasts one year
    journals = (model.run(timeline, some, NOTHING_RECORDED).journal for some in model.blocks(scenario, paths))
    batches = (batch for journal in journals for batch, _ in journal.emitted if batch.type is YearAttributed)
    return np.hstack([np.array([batch[risk] for risk in RISKS]) for batch in batches])


def _measured(losses: Ints, capital: Capital) -> int:
    tail = np.sort(losses)[math.ceil(len(losses) * capital.level - 1e-7) - 1 :].tolist()
    excess = (sum(tail) - tail[0] * len(tail)) / len(losses) / (1 - capital.level)
    return int(tail[0] + round(excess) * (capital.measure == "tvar"))


def _from_the_mean(losses: Ints, capital: Capital) -> int:
    return _measured(losses, capital) - int(sum(losses.tolist()) // len(losses))


def _correlations(losses: Ints) -> tuple[tuple[float, ...], ...]:
    surprises = (shifted := (losses - losses[:, :1]).astype(float)) - shifted.mean(axis=1, keepdims=True)
    products = surprises @ surprises.T
    sizes = np.sqrt(np.where(np.diag(products) > 0, np.diag(products), 1))
    return tuple(map(tuple, np.round(products / sizes / sizes[:, None], _DIGITS).tolist()))


def as_rows(proxy: CapitalProxy) -> Iterator[Row]:
    whole = {"scenario_key": proxy.key, "capital": proxy.capital, "reserve_capital_ratio": proxy.reserve_capital_ratio}
    for risk, alone, correlations in zip(RISKS, proxy.stand_alone, proxy.correlations, strict=True):
        yield {"risk": risk, "stand_alone": alone, "correlations": list(correlations), **whole}


def from_rows(rows: Sequence[dict[str, Any]]) -> CapitalProxy:
    first, own = rows[0], rows[: len(RISKS)]
    return CapitalProxy(
        first["scenario_key"],
        round(first["capital"] * CENTS_PER_UNIT),
        first["reserve_capital_ratio"],
        tuple(round(row["stand_alone"] * CENTS_PER_UNIT) for row in own),
        tuple(tuple(row["correlations"]) for row in own),
    )
