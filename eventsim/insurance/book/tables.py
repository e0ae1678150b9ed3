"""What a run of a book works out from its scenario, for SQL to read."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from eventsim.insurance.book import prices
from eventsim.insurance.losses.dependence import asked_correlations
from eventsim.insurance.oed_tables import FIELDS
from eventsim.kernel.timeline import Timeline
from eventsim.kernel.worked_tables import Row, SealedTable


def of_last_era(rows: Callable[[Any], Iterable[Row]]) -> Callable[[Timeline], list[Row] | None]:
    return lambda timeline: list(rows(timeline.eras[-1].scenario)) or None


def _contracts(book: Any) -> Iterator[Row]:
    return ({**terms, "treaty": name} for name, terms in (book.oed.contracts if book.oed else {}).items())


def _bands(book: Any) -> Iterator[Row]:
    for name, business in book.classes.items():
        yield from ({**band, "class": name} for profile in business.profiles for band in profile.bands())


def _prices(timeline: Timeline) -> list[Row] | None:
    first_days = {id(scenario): days.start for days, scenario in timeline.spans()}
    books: list[Any] = [era.scenario for era in timeline.eras]
    return [
        {
            "first_day": first_days.get(id(book)),
            "programme": programme,
            "treaty": treaty,
            "premium": premium,
            "priced_from": book.technical_premium.priced_from or "pilot",
            "scenario_key": book.prices.key,
        }
        for book in books
        for (programme, treaty), premium in (book.prices.premiums if book.prices else {}).items()
    ] or None


OED_CONTRACTS = SealedTable(
    name="oed_contracts",
    about="The contracts of a run's OED programme, as they were understood.",
    columns={
        "treaty": ("text", "Its name in the programme."),
        "number": ("int", "ReinsNumber."),
        "name": ("text", "ReinsName."),
        "type": ("text", "Its type."),
        "priority": ("int", "InuringPriority."),
        "risk_level": ("text", "RiskLevel."),
        "ceded": ("float", "CededPercent; NULL for a surplus share, which has it in its scope."),
        "risk_attachment": ("money", "RiskAttachment."),
        "risk_limit": ("money", "RiskLimit; NULL for none."),
        "event_attachment": ("money", "OccAttachment."),
        "event_limit": ("money", "OccLimit; NULL for none."),
        "aggregate_deductible": ("money", "AggAttachment."),
        "aggregate_limit": ("money", "AggLimit; NULL for none."),
        "limit": ("money", "The main limit for its type of contract, which reinstatements restore."),
        "reinstatements": ("floats", "The price of each; NULL for unlimited and free."),
        "placed": ("float", "PlacedPercent."),
        "premium": ("money", "ReinsPremium."),
    },
    rows=of_last_era(_contracts),
)
OED_SCOPES = SealedTable(
    name="oed_scopes",
    about="What each contract of a run's OED programme covers.",
    columns={
        "number": ("int", "ReinsNumber."),
        **dict.fromkeys(FIELDS, ("text", "As in risk_described; NULL for any.")),
        "ceded": ("float", "CededPercent."),
    },
    rows=of_last_era(lambda book: book.oed.scope.records if book.oed else ()),
)
RISK_BANDS = SealedTable(
    name="risk_bands",
    about="The bands of a run's risk profiles, as they were understood.",
    columns={
        "class": ("text", "The class."),
        "file_row": ("int", "The band's row in its table."),
        "sum_insured": ("money", "That of its typical risk."),
        "premium": ("money", "Its premium."),
        "b": ("float", "Its MBBEFD curve's first parameter."),
        "g": ("float", "The curve's second parameter. The probability of a total loss is 1 / g."),
        "claims": ("float", "Its expected number of claims a year."),
    },
    rows=of_last_era(_bands),
)
ASKED_CORRELATIONS = SealedTable(
    name="asked_correlations",
    about="The rank correlation that a run's copulas give each two of their members. See the view rank_correlations.",
    columns={
        "dependence": ("text", "The copula."),
        "member": ("text", "One member."),
        "other": ("text", "The other."),
        "parameter": ("float", "The copula's correlation for them, or its theta."),
        "asked": ("float", "Spearman's rank correlation, as that implies it."),
    },
    rows=of_last_era(lambda book: asked_correlations(book.dependence)),
)
TECHNICAL_PRICES = SealedTable(
    name=prices.TABLE,
    about="The premiums that a run set before its first year, and again for each fork. A replay reads them from here.",
    columns={
        "first_day": ("int", "The day from which it holds; NULL if a fork replaced it at once."),
        "programme": ("text", "The treaty's programme."),
        "treaty": ("text", "The treaty."),
        "premium": ("money", "Its premium for a year."),
        "priced_from": ("text", "`pilot` or `exact`."),
        "scenario_key": ("text", "A fingerprint of the scenario that was priced."),
    },
    rows=_prices,
)
TABLES = (OED_CONTRACTS, OED_SCOPES, RISK_BANDS, ASKED_CORRELATIONS, TECHNICAL_PRICES)
