"""The premiums of treaties that have none, which are set for each year's book before the run begins."""

from collections.abc import Iterator
from typing import Any

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.book import prices
from eventsim.insurance.book.scenario import Prices
from eventsim.kernel.scenario import Recall
from eventsim.kernel.timeline import Timeline
from eventsim.kernel.worked_tables import Row, SealedTable
from eventsim.mentions import setting
from eventsim.models.company.plan import PlanYear
from eventsim.models.company.scenario import CompanyScenario


def priced(scenario: CompanyScenario, recall: Recall) -> dict[str, Prices]:
    """By the volumes of each year that it holds in, and of its own pilot's."""
    first = scenario.before_fork[0] if scenario.before_fork else 1
    years = [
        (attrs.evolve(scenario, before_fork=None), 1),
        *((scenario, each) for each in range(first, scenario.years + 1)),
    ]
    key, sealed = recall(TABLE.name)
    method, found = scenario.technical_premium.priced_from or "pilot", dict[str, Prices]()
    for own, year in years:
        if (volumes := own.volumes_in_words(year)) not in found and _needs_prices(book := own.book_in(year), method):
            known = key, [row for row in sealed if row["volumes"] == volumes]
            found[volumes] = prices.priced(book, method, lambda _, known=known: known).prices  # type: ignore[assignment,misc]
    return found


def _needs_prices(book: PlanYear, method: str) -> bool:
    unpriced = [name for name, cover in book.programme.items() if cover.premium is None and cover.swing is None]
    if unpriced and (book.listings or book.period_tables):
        key = f"programmes.{next(iter(book.programmes))}.{unpriced[0]}.premium"
        raise SettingError(
            key, "is missing. Recorded losses give no other years from which to price the treaty in advance. Add it"
        )
    if unpriced and method == "exact" and book.has_larger_claims:
        remedy = f"Give {setting('priced_from', 'pilot')}"
        raise SettingError("technical_premium.priced_from", f"cannot be exact for claims that grow. {remedy}")
    return bool(unpriced)


def _rows(timeline: Timeline) -> Iterator[Row]:
    scenarios: list[Any] = [era.scenario for era in timeline.eras]
    for scenario in scenarios:
        for volumes, found in scenario.technical_prices.items():
            for (programme, treaty), premium in found.premiums.items():
                named = {"programme": programme, "treaty": treaty, "volumes": volumes, "scenario_key": found.key}
                yield {**named, "premium": premium}


TABLE = SealedTable(
    name="planned_treaty_premiums",
    about="The technical premiums that a company's run set before its first year. A replay reads them from here.",
    columns={
        "programme": ("text", "The treaty's programme."),
        "treaty": ("text", "The treaty."),
        "volumes": ("text", "Each class's writings, exposure, prices and costs, as multiples of its plan's."),
        "premium": ("money", "The treaty's premium in a year with those volumes."),
        "scenario_key": ("text", "A fingerprint of the scenario that was priced."),
    },
    rows=lambda timeline: list(_rows(timeline)) or None,
)
