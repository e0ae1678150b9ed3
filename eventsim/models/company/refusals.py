"""What is refused once a company's files have been read, and what a fork of it cannot change."""

from eventsim.errors import SettingError, within
from eventsim.insurance.market_changes import check_bonds, check_change_of_economy
from eventsim.mentions import setting
from eventsim.models.company.scenario import CompanyScenario

_OF_THE_PLAN = ("company", "classes", "catastrophes", "programmes", "technical_premium", "assets", "operational")


def check(scenario: CompanyScenario) -> None:
    if scenario.before_fork is not None:
        _check_fork(scenario, *scenario.before_fork)
    _check_classes(scenario)
    within("economy", scenario.economy.check, scenario.years)
    check_bonds(scenario.economy, scenario.assets)


def _check_classes(scenario: CompanyScenario) -> None:
    book = scenario.book_in(1)
    for origin in book.origins.values() if scenario.years > 1 else ():
        if origin.losses.claims or origin.losses.period_losses:
            remedy = f"Fit a distribution to the claims, or give {setting('years', 1)}"
            raise SettingError(
                origin.key, f"has recorded years, which cannot be used in a run of several years. {remedy}"
            )
    if book.origins:
        book.check()
    _ = scenario.run_offs  # a bootstrap may refuse its triangle
    for name, business in scenario.classes.items():
        if business.claims_inflation and scenario.years == len(scenario.paid_to_date[name]) == 1:
            raise SettingError(
                f"classes.{name}.claims_inflation",
                "needs a payment_pattern, or a plan of more than one year. Add either",
            )
        if business.reserve_volatility and len(scenario.paid_to_date.get(name, ())) < 2:
            raise SettingError(
                f"classes.{name}.reserve_volatility",
                "applies to new claims that are paid over several years. Add a payment_pattern, or leave it out",
            )


def _check_fork(scenario: CompanyScenario, year: int, earlier: CompanyScenario) -> None:
    for key in _OF_THE_PLAN if year > scenario.years else ():
        if getattr(scenario, key) != getattr(earlier, key):
            raise SettingError(
                key, f"would change nothing, since the plan ends with year {scenario.years}. Fork earlier"
            )
    for name in sorted(scenario.writing.keys() ^ earlier.writing.keys()):
        raise SettingError(
            f"classes.{name}", "cannot start or stop writing midway. Change its growth, or make a new run"
        )
    check_change_of_economy(scenario.economy, earlier.economy, scenario.assets)
