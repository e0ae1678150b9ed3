"""Trading conditions and losses, drawn once for all options.

Each type of loss is a Poisson process along an axis of revenue, and an option meets the losses below its
own revenue. The axis is cut into cells with their own keys, so a loss is the same however far it is drawn.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError, SettingError, suggest
from eventsim.insurance.copulas import tied
from eventsim.insurance.frequencies import Poisson
from eventsim.insurance.money import CENTS_PER_UNIT, whole_cents
from eventsim.insurance.severities import Lognormal
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Batch, Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR, first_day_of, last_day_of
from eventsim.kernel.draws import Draws, occurrences
from eventsim.kernel.events import YearEnd
from eventsim.kernel.scenario import Amount
from eventsim.models.buyer.books import Books
from eventsim.models.buyer.events import HistoryEnded, LossArose, YearOpened
from eventsim.models.buyer.scenario import BuyerScenario

_LOSSES_PER_CELL = Poisson(mean=2)
_MOST_LOSSES_AT_ONCE = 30_000_000


def draw(scenario: BuyerScenario, paths: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    company, numbers = scenario.company, np.arange(paths.start, paths.stop)
    trading = Draws.of(scenario.seed, "trading").at(numbers, year)
    factor, margin = np.ones(len(paths)), np.full(len(paths), company.operating_margin)
    if company.revenue_volatility:
        factor = Lognormal(mean=1, cv=company.revenue_volatility).quantile(trading.at(0).uniform())
    if company.margin_volatility:
        margin += company.margin_volatility * portable_math.normal_quantile(trading.at(1).uniform())
    conditions = {
        "revenue_factor": factor,
        "operating_margin": margin,
        "premium_factor": _cycle(scenario, numbers, year),
    }
    yield Batch.of(YearOpened, path=numbers, day=first_day_of(year), **conditions)
    reach = np.max(
        [books.revenue_under(company, factor) for books in states.values() if isinstance(books, Books)], axis=0
    )
    for name in scenario.losses:
        if scenario.losses[name].frequency.mean:
            yield _losses(scenario, name, numbers, year, reach)
    yield Batch.of(YearEnd, path=numbers, day=last_day_of(year), year=year)
    if year == scenario.years:
        yield Batch.of(HistoryEnded, path=numbers, day=last_day_of(year))


def _cycle(scenario: BuyerScenario, paths: Ints, year: int) -> Floats | float:
    if (market := scenario.insurance.premium_cycle_from) is not None:
        by_path = market.rows["avt"].reshape(len(np.unique(market.rows["path"])), -1)
        return np.asarray(by_path[paths % len(by_path), (year - 1) % by_path.shape[1]])
    cycle = scenario.insurance.premium_cycle or (1.0,)
    return cycle[(year - 1) % len(cycle)]


def _losses(scenario: BuyerScenario, name: str, paths: Ints, year: int, reach: Ints) -> Batch:
    loss = scenario.losses[name].per_cent
    years = Draws.of(scenario.seed, "losses", name).at(paths, year)

    def dependent(part: str, slots: Ints, own: Floats) -> Floats:
        return tied(scenario.dependence, f"{name}.{part}", scenario.seed, (paths, year), slots, own)

    cell_width = np.full(len(paths), _LOSSES_PER_CELL.mean / loss.count)
    if loss.contagion:  # a negative binomial count is a Poisson one whose rate is gamma distributed
        rate = portable_math.special().gammaincinv(1 / loss.contagion, years.at(0).uniform()) * loss.contagion
        cell_width /= np.maximum(rate, 1e-30)
    cells = np.ceil(reach / cell_width)
    if cells.sum() * _LOSSES_PER_CELL.mean > _MOST_LOSSES_AT_ONCE:
        raise EventsimError(
            f"By year {year} the company has grown to over {cells.max() * _LOSSES_PER_CELL.mean:,.0f} losses a year, "
            "which is too many to follow one by one. Lower its growth, its volatility or the years."
        )
    slot, cell = occurrences(cells.astype(np.int64))
    cell_keys = years[slot].at(cell + 1)
    holder, number = occurrences(_LOSSES_PER_CELL.quantile(dependent("frequency", slot, cell_keys.uniform())))
    keys, slot = cell_keys[holder].at(number), slot[holder]
    point = (cell[holder] + keys.uniform()) * cell_width[slot]
    met = np.flatnonzero(point < reach[slot])
    keys, slot = keys[met], slot[met]
    sizes = loss.severity.quantile(dependent("severity", slot, keys.at(0).uniform()))
    return Batch.of(
        LossArose,
        path=slot + paths[0],
        day=first_day_of(year) + keys.at(1).below(DAYS_PER_YEAR),
        loss_type=name,
        amount=whole_cents(sizes * (CENTS_PER_UNIT * scenario.price_level(year))),
        revenue_point=point[met].astype(np.int64),
    )


@attrs.frozen(kw_only=True)
class InjectedLoss:
    """A loss of the user's own, which the company meets under every option.

    loss_type: One of the scenario's types of loss.
    amount: Its size.
    """

    loss_type: str
    amount: Amount

    def event(self, scenario: BuyerScenario, day: int) -> LossArose:
        if self.loss_type not in scenario.losses:
            raise SettingError(
                "loss_type", f"names no loss '{self.loss_type}'. {suggest(self.loss_type, scenario.losses)}"
            )
        return LossArose(day, self.loss_type, self.amount, 0)
