"""The stresses that a fork can put on a company."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.book.injections import InjectedClaim
from eventsim.insurance.market_changes import MarketsShock
from eventsim.insurance.money import split
from eventsim.kernel.days import last_day_of, year_of
from eventsim.kernel.events import Event
from eventsim.kernel.model import Injectable
from eventsim.kernel.scenario import Amount, Bounds
from eventsim.models.company import events
from eventsim.models.company.plan import INJECTED_CATASTROPHE
from eventsim.models.company.scenario import CompanyScenario


def _year_of_the_plan(scenario: CompanyScenario, day: int) -> int:
    if (year := year_of(day)) > scenario.years:
        raise SettingError("year", f"must be a year of the plan, which has {scenario.years}, and not {year}")
    return year


@attrs.frozen(kw_only=True)
class InjectedLoss(InjectedClaim):
    """A claim of the user's own. The loss of many risks counts as a catastrophe."""

    def event(self, scenario: CompanyScenario, day: int) -> tuple[Event, ...]:  # type: ignore[override]
        if self.class_ in scenario.classes.keys() - scenario.writing.keys():
            raise SettingError("class", f"names '{self.class_}', which is in run-off. Inject a ReservesShocked instead")
        made = super().event(scenario.book_in(_year_of_the_plan(scenario, day)), day)
        if not isinstance(made, tuple):
            return (made,)
        return tuple(attrs.evolve(each, source=INJECTED_CATASTROPHE) for each in made)  # type: ignore[misc]


@attrs.frozen(kw_only=True)
class InjectedCatastrophe:
    """One more event of one of the scenario's catastrophes, which falls on the classes by its shares.

    catastrophe: Its name.
    amount: The gross loss.
    """

    catastrophe: str
    amount: Amount

    def event(self, scenario: CompanyScenario, day: int) -> tuple[Event, ...]:
        book = scenario.book_in(_year_of_the_plan(scenario, day))
        if (name := self.catastrophe) not in book.catastrophes:
            raise SettingError("catastrophe", f"names no catastrophe '{name}'. {suggest(name, book.catastrophes)}")
        origin = book.origins[name]
        weights = [round(share * 10**12) for share in origin.shares.values()]
        made: list[Event] = []
        for class_name, amount in zip(origin.shares, split(self.amount, weights, sum(weights)), strict=True):
            label = f"{name} of {self.amount / 100:,.0f} on day {day}"
            is_many = origin.losses.strikes_many_risks
            claim = InjectedLoss(class_=class_name, amount=amount, event_name=label, many_risks=is_many)
            made += [attrs.evolve(each, source=INJECTED_CATASTROPHE) for each in claim.event(scenario, day)]  # type: ignore[misc]
        return tuple(made)


@attrs.frozen(kw_only=True)
class InjectedMarkets(MarketsShock):
    __doc__ = MarketsShock.__doc__

    def event(self, scenario: CompanyScenario, day: int) -> events.MarketsShocked:
        if self.equities or self.bonds:
            _year_of_the_plan(scenario, day)
        return self.on_assets(scenario.assets, day)


@attrs.frozen(kw_only=True)
class InjectedReserveShock:
    """A change in all that is still to be paid on earlier years' claims, from the start of the year.

    change: As a fraction, such as 0.2 for a rise of 20%.
    class_: The class. By default, every class.
    """

    change: Annotated[float, Bounds(above=-1, at_most=10)]
    class_: str | None = None

    def event(self, scenario: CompanyScenario, day: int) -> tuple[Event, ...]:
        is_late = year_of(day) > 1
        known = [
            *scenario.run_offs,
            *(name for name, each in scenario.paid_to_date.items() if is_late and len(each) > 1),
        ]
        if not known:
            raise SettingError("change", "has no reserves to move. Give a class opening reserves")
        if self.class_ is not None and self.class_ not in known:
            raise SettingError("class", f"names no class with reserves, '{self.class_}'. {suggest(self.class_, known)}")
        classes = [self.class_] if self.class_ else dict.fromkeys(known)
        return tuple(events.ReservesShocked(day, name, self.change) for name in classes)


@attrs.frozen(kw_only=True)
class InjectedDefault:
    """A reinsurer's failure. Whatever its day, it bears on all that falls due in its year, and is logged at the end.

    reinsurer: Its name.
    """

    reinsurer: str

    def event(self, scenario: CompanyScenario, day: int) -> events.ReinsurerStrained:
        if (name := self.reinsurer) not in scenario.reinsurers:
            raise SettingError("reinsurer", f"names no reinsurer '{name}'. {suggest(name, scenario.reinsurers)}")
        return events.ReinsurerStrained(last_day_of(year_of(day)), name, True)


@attrs.frozen(kw_only=True)
class InjectedOperationalLoss:
    """An operational loss.

    amount: Its size.
    """

    amount: Amount

    def event(self, scenario: CompanyScenario, day: int) -> events.OperationalLossOccurred:
        _year_of_the_plan(scenario, day)
        return events.OperationalLossOccurred(day, self.amount)


INJECTABLE: dict[str, type[Injectable]] = {
    "ClaimOccurred": InjectedLoss,
    "CatastropheStruck": InjectedCatastrophe,
    "MarketsShocked": InjectedMarkets,
    "ReservesShocked": InjectedReserveShock,
    "ReinsurerFailed": InjectedDefault,
    "OperationalLossOccurred": InjectedOperationalLoss,
}
