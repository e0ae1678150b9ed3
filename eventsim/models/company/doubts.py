"""Warnings about a company that can be run, but may not be what the user meant."""

from collections.abc import Iterator

import numpy as np

from eventsim.insurance import severities
from eventsim.insurance.development.periods import period_ending
from eventsim.mentions import key_name, setting
from eventsim.models.company.opening import Opening
from eventsim.models.company.scenario import CompanyScenario


def about(scenario: CompanyScenario) -> Iterator[str]:
    yield from scenario.book_in(1).warnings()
    if scenario.operational is not None:
        yield from severities.cautions("operational.severity", scenario.operational.severity)
    for check in (_classes, _reserves, _reinsurance, _economy, _balance_sheet):
        yield from check(scenario)


def _classes(scenario: CompanyScenario) -> Iterator[str]:
    for name, business in scenario.writing.items():
        if not scenario.book_in(1).striking(name):
            yield f"{key_name(f'classes.{name}')} has no losses, so all its premium after expenses is profit."
        elif business.premium is None:
            yield f"{key_name(f'classes.{name}')} has claims and no premium, so they all count against own funds."
        if business.claims_inflation and business.rate_change is None and business.premium and scenario.years > 1:
            yield (
                f"The claims of {name} cost {business.claims_inflation:.1%} more in each year of the plan, but its "
                f"premium rates do not rise. Give it a {key_name('rate_change')}, which may be 0."
            )
    lacking = [name for name, each in scenario.classes.items() if each.segment is None]
    if lacking and len(lacking) < len(scenario.classes):
        yield f"There is no standard formula, since {' and '.join(lacking)} has no {key_name('segment')}."


def _reserves(scenario: CompanyScenario) -> Iterator[str]:
    for name, valuation in scenario.valuations.items():
        key = f"classes.{name}.reserves"
        yield from (f"{key_name(f'{key}.triangle')}: {doubt}" for doubt in valuation.experience.doubts)
        yield from (f"{key_name(f'{key}.{own}')}: {doubt}" for own, doubt in valuation.doubts())
        if not valuation.periods:
            yield f"Every origin of {name} has reached the last column, so its reserve is 0. Add {setting('as_at')}."
    dates = {each.experience.valued: name for name, each in scenario.valuations.items() if each.experience.is_dated}
    if len(dates) > 1:
        early, late = min(dates), max(dates)
        yield (
            f"{dates[early]} is valued at {period_ending(early)} and {dates[late]} at {period_ending(late)}, but both "
            f"stand in the opening balance sheet. Give each {setting('as_at', period_ending(early))}."
        )


def _reinsurance(scenario: CompanyScenario) -> Iterator[str]:
    treaties = (terms for programme in scenario.programmes.values() for terms in programme.values())
    named = {name for each in (*treaties, *scenario.run_off_covers.values()) for name in each.reinsurers or ()}
    for name in (name for name in scenario.reinsurers if name not in named):
        yield f"No treaty names {name} among its {key_name('reinsurers')}, so its failure costs nothing."


def _economy(scenario: CompanyScenario) -> Iterator[str]:
    economy, held = scenario.economy, scenario.assets.equities if scenario.assets else 0
    if bool(held) != (has_returns := bool(economy.equities or "equities" in economy.given)):
        yield (
            f"The economy has equities, and the company holds none. Add {key_name('assets.equities')}."
            if has_returns
            else f"Equities earn only what cash does, and have no risk. Add {key_name('economy.equities')}."
        )
    is_certain = economy.inflation and not economy.inflation.volatility and "inflation" not in economy.given
    if is_certain and economy.inflation == scenario.in_year(0).economy.inflation:
        yield (
            f"The plan and the reserves are taken to allow for {key_name('economy.inflation.rate')} already, so "
            "inflation has no effect without a volatility. To stress it, change it in a fork."
        )
    if (table := economy.scenarios) is not None:
        yield from table.warnings()
        if (
            economy.inflation is None
            and "inflation" in economy.given
            and not np.ptp(economy.given["inflation"], 1).any()
        ):
            yield (
                f"Every scenario of {table.origin} has the same inflation, and the plan is taken to allow for it. To "
                "treat it as unforeseen, give the inflation that the plan expects as "
                f"{key_name('economy.inflation.rate')}."
            )
        if 1 < table.count < scenario.path_count:
            yield (
                f"{table.origin} has {table.count:,} scenarios for {scenario.path_count:,} paths, so they are used "
                "again in turn. The confidence intervals leave out the sampling error from having so few scenarios."
            )
        elif table.count > scenario.path_count:
            yield f"Only the first {scenario.path_count:,} of the {table.count:,} scenarios in {table.origin} are used."
        if table.last_year < scenario.last_year and "inflation" in economy.given:
            yield (
                f"{table.origin} ends with year {table.last_year}, and the run-off with year {scenario.last_year}. The "
                "ultimate capital has no inflation risk for the years in between."
            )


def _balance_sheet(scenario: CompanyScenario) -> Iterator[str]:
    if not scenario.company.own_funds:
        yield f"The company has no own funds, so any loss ruins it. Add {key_name('company.own_funds')}."
    if Opening(scenario).invested < 0:
        yield "The covers on the run-off cost more than all the investments. Check their premiums."
    if scenario.risk_margin is not None and not scenario.proxy.reserve_capital_ratio:
        yield "The risk margin is 0, since it is the cost of the risk in the opening reserves, and they carry no risk."
    dividends = scenario.company.dividends
    if dividends and dividends.above_solvency_ratio is not None and scenario.proxy.capital <= 0:
        yield "The company needs no capital, so all its own funds are above the solvency ratio, and may be paid out."
