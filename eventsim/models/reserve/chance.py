"""The payments. A block's whole run-off is drawn at once, and handed out year by year."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.development.reserving import Period
from eventsim.insurance.money import whole_cents
from eventsim.kernel.batches import Batch, Labels
from eventsim.kernel.days import DAYS_PER_YEAR, last_day_of
from eventsim.kernel.events import Money, YearEnd
from eventsim.models.reserve.events import ClaimsPaid
from eventsim.models.reserve.scenario import ReserveScenario


def draw(scenario: ReserveScenario, paths: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    numbers, stress = np.arange(paths.start, paths.stop), scenario.unforeseen_index(year)
    yield Batch.of(YearEnd, path=numbers, day=last_day_of(year), year=year)
    opening, days, classes, origins, amounts, effects = scenario.opening, [], [], [], [], []
    for number, (name, valuation) in enumerate(opening.valuations.items()):
        if year > valuation.years:
            continue
        run_off = opening.chances[name].of_block(paths, year)
        if year == 1:  # a path's totals must fit in the log too
            whole_cents(np.abs(run_off.payments).sum(axis=(0, 1)) + np.abs(valuation.triangle.latest).sum())
        for period in valuation.periods_of(year):
            open_origins = valuation.open_in(period)
            drawn = run_off.payments[period, open_origins]
            amounts.append(whole_cents(drawn * stress))
            plain = drawn if run_off.calendar_index is None else drawn / run_off.calendar_index[year - 1]
            effects.append(amounts[-1] - whole_cents(plain))
            days += [(period + 1) * DAYS_PER_YEAR // valuation.experience.steps_a_year - 1] * len(open_origins)
            classes += [number] * len(open_origins)
            origins += [valuation.triangle.origins[each] for each in open_origins]
    if amounts:
        names = tuple(dict.fromkeys(origins))
        codes = {name: code for code, name in enumerate(names)}

        def on_each_path(values: list[int]) -> Any:
            return np.tile(np.array(values, np.int32), len(paths))

        yield Batch.of(
            ClaimsPaid,
            path=np.repeat(numbers, len(days)),
            day=on_each_path(days),
            class_name=Labels(on_each_path(classes), tuple(opening.classes)),
            origin=Labels(on_each_path([codes[each] for each in origins]), names),
            amount=np.concatenate(amounts).T.ravel(),
            calendar_effect=np.concatenate(effects).T.ravel(),
        )


@attrs.frozen(kw_only=True)
class InjectedPayment:
    """A payment of the user's own. The actuary sees it as any other, but it changes no later payment.

    class_: Its class.
    origin: Its origin.
    amount: Its size; negative for a recovery.
    """

    class_: str
    origin: Period
    amount: Money

    def event(self, scenario: ReserveScenario, day: int) -> ClaimsPaid:
        if self.class_ not in scenario.classes:
            raise SettingError("class", f"names no class '{self.class_}'. {suggest(self.class_, scenario.classes)}")
        if (origin := str(self.origin)) not in (origins := scenario.valuations[self.class_].triangle.origins):
            raise SettingError("origin", f"cannot be '{origin}'. {suggest('', origins)}")
        return ClaimsPaid(day, self.class_, origin, self.amount)
