"""The company model, assembled."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, Self

import attrs

from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.events import YearEnd
from eventsim.kernel.model import BatchModel
from eventsim.kernel.scenario import Recall
from eventsim.mentions import Message
from eventsim.models.company import chance, doubts, events, injections, pilot, refusals, tables, technical_prices
from eventsim.models.company.agents import agents
from eventsim.models.company.scenario import CompanyScenario

_OF_THE_FIRST_YEAR = ("company_capital", "risk_capital", "class_risk_capital", "standard_formula")


@attrs.frozen(kw_only=True)
class PilotedCompany(CompanyScenario):
    __doc__ = CompanyScenario.__doc__

    def check(self) -> None:
        refusals.check(self)

    def _prepared(self, recall: Recall) -> Self:
        priced = attrs.evolve(self, technical_prices=technical_prices.priced(self, recall))
        key, sealed = recall(tables.PROXY)
        return attrs.evolve(priced, proxy=pilot.from_rows(sealed) if sealed else pilot.piloted(priced, key))

    def _for_sensitivities(self, view: str) -> tuple[Mapping[str, Any], Sequence[str]]:
        """A triangle's reserve becomes an input, by being booked. The first year's capital needs no later years."""
        reserves = {name: self.run_offs[name].reserve for name, each in self.valuations.items() if each.booked is None}
        settings: dict[str, Any] = {
            f"classes.{json.dumps(name)}.reserves.booked": reserve / CENTS_PER_UNIT
            for name, reserve in reserves.items()
            if reserve > 0
        }
        passed_over = ["capital", *["technical_premium"] * (not self.technical_prices)]
        for name, business in self.classes.items():
            if business.reserves and (business.reserves.amount or business.reserves.uncertainty != "calibrated"):
                passed_over.append(f"classes.{name}.reserves.calibration")
        if view in _OF_THE_FIRST_YEAR:
            settings |= {"years": 1, "capital.pilot_paths": max(math.ceil(1 / (1 - self.capital.level)), 200)}
            passed_over += ["classes.*.growth", "classes.*.rate_change", "company.dividends", "company.tax_rate"]
        return settings, passed_over

    def warnings(self) -> list[str]:
        return [each if isinstance(each, Message) else Message(each) for each in doubts.about(self)]


MODEL = BatchModel(
    name="company",
    scenario=PilotedCompany,
    events=events,
    agents=agents,
    draw=chance.draw,
    chance_events=chance.CHANCE_EVENTS,
    summary_events=(
        events.ReinsurerStrained,
        events.ReinsurerFailed,
        YearEnd,
        events.TreatyYearClosed,
        events.ProgrammeYearClosed,
        events.AccountsClosed,
        events.OwnFundsExhausted,
        events.YearAttributed,
        events.ClassRunOff,
    ),
    injectable=injections.INJECTABLE,
    changeable=(
        *(f"company.{key}" for key in ("programme", "tax_rate", "dividends")),
        *(
            f"classes.{source}.{key}"
            for source in ("*", "*.losses.*")
            for key in ("frequency", "severity", "uncertainty", "aggregate", "loss_ratio")
        ),
        *(
            f"classes.*.{key}"
            for key in ("premium", "growth", "rate_change", "reserve_volatility", "expenses", "expense_ratio")
        ),
        *(f"catastrophes.*.{key}" for key in ("frequency", "severity")),
        *(f"reinsurers.*.{key}" for key in ("default_probability", "after_catastrophe")),
        *(f"economy.{key}" for key in ("interest", "inflation", "equities")),
        "programmes",
        "technical_premium",
        "assets",
        "operational",
        "dependence",
        "title",
        "currency",
    ),
    worked_tables=tables.TABLES,
)
