"""What a company's run works out from its scenario, for SQL to read."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from eventsim.insurance import standard_formula
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.timeline import Timeline
from eventsim.kernel.worked_tables import Row, SealedTable
from eventsim.models.company import pilot, technical_prices
from eventsim.models.company.opening import Opening
from eventsim.models.company.scenario import CompanyScenario

PROXY = "capital_proxy"


def _at_the_start(rows: Callable[[Any], Iterable[Row]]) -> Callable[[Timeline], list[Row] | None]:
    return lambda timeline: list(rows(timeline.scenario_on(0))) or None


def _balance_sheet(scenario: CompanyScenario) -> Iterator[Row]:
    opening = Opening(scenario)
    amounts = {name: int(each[0]) for name, each in opening.balance_sheet._asdict().items()}
    yield {**amounts, "unearned_provision": opening.unearned_provision, "interest": opening.interest}


def _classes(scenario: CompanyScenario) -> Iterator[Row]:
    opening, book = Opening(scenario), scenario.book_in(1)
    for name, business in scenario.classes.items():
        own = [at for at, each in enumerate(scenario.run_offs) if each == name]
        premium = (book.classes[name].premium or 0) if name in book.classes else 0
        yield {
            "class": name,
            "segment": business.segment_name,
            "premium": business.premium,
            "unearned_premium": business.unearned_premium or 0,
            "net_premium": premium - book.ceded.get(name, (0, 0))[0],
            "reserve": int(opening.provisions.reserve[own].sum()),
            "net_reserve": int(opening.with_covers_bought.net[own].sum()),
            "recoverable": int(opening.provisions.recoverable[own].sum()),
            "paid_to_date": scenario.paid_to_date[name].tolist() if name in book.classes else None,
        }


def _standard_formula(scenario: CompanyScenario) -> Iterator[Row]:
    classes = list(_classes(scenario))
    if not all(each["segment"] for each in classes):
        return
    volumes = {
        segment: [max(sum(each[key] for each in own), 0) for key in ("net_premium", "net_reserve")]
        for segment in standard_formula.SEGMENTS
        if (own := [each for each in classes if each["segment"] == segment])
    }
    deviations = {name: standard_formula.SEGMENTS[name].deviation(*each) for name, each in volumes.items()}
    for name, (premium, reserve) in volumes.items():
        yield {
            "segment": name,
            "premium": premium,
            "reserve": reserve,
            "stand_alone": standard_formula.DEVIATIONS * deviations[name] / CENTS_PER_UNIT,
            "module_capital": round(standard_formula.premium_and_reserve(deviations)),
        }


def _of_each_era(timeline: Timeline) -> list[Any]:
    return [era.scenario for era in timeline.eras]


def _proxies(timeline: Timeline) -> list[Row]:
    first_days = {id(scenario): days.start for days, scenario in timeline.spans()}
    return [
        {"first_day": first_days.get(id(each)), **row}
        for each in _of_each_era(timeline)
        for row in pilot.as_rows(each.proxy)
    ]


def _catastrophe_sources(timeline: Timeline) -> list[Row] | None:
    sources = {pair for _, each in timeline.spans() for pair in each.book_in(1).catastrophe_sources}  # type: ignore[attr-defined]
    return [{"class": name, "source": source} for name, source in sorted(sources)] or None


def _switched_on(scenario: CompanyScenario) -> dict[tuple[str, str], Any]:
    book, economy = scenario.book_in(1), scenario.economy
    sources = {(name, origin.label) for origin in book.origins.values() for name in origin.shares}
    return {
        ("risk", "premium"): sources - book.catastrophe_sources,
        ("risk", "catastrophe"): sources & book.catastrophe_sources,
        ("risk", "reserve"): scenario.run_offs,
        ("risk", "credit"): scenario.reinsurers,
        ("risk", "market"): economy.interest or economy.equities or economy.given.keys() - {"inflation"},
        ("risk", "operational"): scenario.operational,
        **{("treaty", name): True for name in book.programme},
        **{("reinsurer", name): True for name in scenario.reinsurers},
        ("mechanic", "tax"): scenario.company.tax_rate,
        ("mechanic", "dividends"): scenario.company.dividends,
        ("mechanic", "risk_margin"): scenario.risk_margin,
        ("mechanic", "ruin"): True,
    }


def _features(timeline: Timeline) -> list[Row]:
    found = (key for each in _of_each_era(timeline) for key, is_on in _switched_on(each).items() if is_on)
    return [{"subject": subject, "name": name} for subject, name in dict.fromkeys(found)]


TABLES = (
    SealedTable(
        name="opening_balance_sheet",
        about="A company's balance sheet at the start.",
        columns={
            "investments": ("money", "Cash, bonds and equities, set so that the balance sheet balances."),
            "recoverables": ("money", "What the covers that are already in force will recover, discounted."),
            "reserves": ("money", "The best estimate, gross and discounted."),
            "unearned_provision": ("money", "Unearned premium, less the expenses that it has borne."),
            "risk_margin": ("money", "The risk margin."),
            "own_funds": ("money", "As the scenario gives them."),
            "interest": ("float", "The interest rate."),
        },
        rows=_at_the_start(_balance_sheet),
    ),
    SealedTable(
        name="company_classes",
        about="A company's classes at the start.",
        columns={
            "class": ("text", "The class."),
            "segment": ("text", "Its segment in the standard formula, if given."),
            "premium": ("money", "What it writes in year 1; NULL if nothing."),
            "unearned_premium": ("money", "What it earns in year 1 on top of that."),
            "net_premium": ("money", "Its written and unearned premium, less its part of the treaties' premiums."),
            "reserve": ("money", "Its opening reserve, gross and undiscounted."),
            "net_reserve": ("money", "Its reserve, discounted and net of all the covers on the run-off."),
            "recoverable": ("money", "What the covers that are already in force will recover, undiscounted."),
            "paid_to_date": ("floats", "The share of a new claim that is paid by the end of each year."),
        },
        rows=_at_the_start(_classes),
    ),
    SealedTable(
        name="standard_formula_segments",
        about="The volumes of the standard formula, if every class has a segment. See the view standard_formula.",
        columns={
            "segment": ("text", "The segment."),
            "premium": ("money", "Its net premium in year 1."),
            "reserve": ("money", "Its net reserves at the start, discounted."),
            "stand_alone": ("float", "Three times its standard deviation."),
            "module_capital": ("money", "The charge for all the segments together."),
        },
        rows=_at_the_start(_standard_formula),
    ),
    SealedTable(
        name=PROXY,
        about="What a pilot of the first year found, for the capital of later years. A replay reads it from here.",
        columns={
            "first_day": ("int", "The day from which it holds; NULL if a fork replaced it at once."),
            "risk": ("text", "The risk."),
            "stand_alone": ("money", "Its capital by itself, from its mean."),
            "correlations": ("floats", "The correlations of its loss with the loss from each risk."),
            "capital": ("money", "The capital of the whole company."),
            "reserve_capital_ratio": ("float", "For the risk margin: the reserve risk alone, over the net reserves."),
            "scenario_key": ("text", "A fingerprint of the scenario that was piloted."),
        },
        rows=_proxies,
    ),
    SealedTable(
        name="catastrophe_sources",
        about="The sources whose claims count as a company's catastrophe risk. All others are premium risk.",
        columns={"class": ("text", "The class."), "source": ("text", "As in claim_occurred.")},
        rows=_catastrophe_sources,
    ),
    SealedTable(
        name="company_features",
        about="What a company's scenario has switched on. The view activity counts what each did.",
        columns={"subject": ("text", "As in activity."), "name": ("text", "Likewise.")},
        rows=_features,
    ),
    technical_prices.TABLE,
)
