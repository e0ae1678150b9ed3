"""The book, assembled."""

from typing import Self

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.book import events, prices, tables, years
from eventsim.insurance.book.injections import InjectedClaim
from eventsim.insurance.book.scenario import BookScenario
from eventsim.kernel.model import BatchModel
from eventsim.kernel.scenario import Recall, Years


@attrs.frozen(kw_only=True)
class YearsOfABook(BookScenario):
    """A book that is written, and whose treaties are renewed, on the same terms each year.

    paths: How many histories to simulate: 10,000 by default.
    years: How many years each has.
    """

    years: Years = 1

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        for origin in (each for each in self.origins.values() if each.losses.claims or each.losses.period_losses):
            raise SettingError(
                origin.key,
                "has recorded years, which cannot be used in a run of several years. Fit a distribution to the claims "
                "instead",
            )

    @property
    def last_year(self) -> int:
        return self.years

    def events_per_path(self) -> float:
        return super().events_per_path() * self.last_year

    def _prepared(self, recall: Recall) -> Self:
        return prices.priced(self, self.technical_premium.priced_from or "pilot", recall)


MODEL = BatchModel(
    name="book",
    scenario=YearsOfABook,
    events=events,
    agents=years.agents,
    draw=years.draw,
    chance_events=years.CHANCE_EVENTS,
    summary_events=years.SUMMARY_EVENTS,
    injectable={"ClaimOccurred": InjectedClaim},
    changeable=years.CHANGEABLE,
    worked_tables=tables.TABLES,
)
