"""A whole fit: each class's outcome, and the one scenario that they make."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import tomli_w

from eventsim.errors import EventsimError
from eventsim.fitting.claims import Claims, Observed
from eventsim.fitting.outcome import Outcome
from eventsim.mentions import Message, option, pair, switch

_USUAL_NAME = "fitted"
Sections = dict[str, list[dict[str, Any]]]


@attrs.frozen(eq=False)
class FittedBook:
    observed: Observed
    outcomes: Mapping[str, Outcome]

    @staticmethod
    def of(
        observed: Observed, name: str | None, distribution: str | None, body: bool, uncertainty: bool
    ) -> "FittedBook":
        outcomes = {}
        for group, claims in observed.groups.items():
            try:
                outcomes[group or name or _USUAL_NAME] = Outcome.of(claims, distribution, body, uncertainty)
            except EventsimError as error:
                raise EventsimError(f"{group}: " * (group is not None) + error.message) from None
        for each in (each for each in outcomes if body and _body_of(each) in outcomes):
            raise EventsimError(
                f"{switch('body')} would make a second class called '{_body_of(each)}'. Rename that in the file."
            )
        return FittedBook(observed, outcomes)

    @property
    def is_grouped(self) -> bool:
        return None not in self.observed.groups

    @property
    def _any_claims(self) -> Claims:
        return next(iter(self.observed.groups.values()))

    @property
    def as_of(self) -> int | None:
        return self._any_claims.as_of

    @property
    def has_years(self) -> bool:
        return bool(self._any_claims.years)

    @property
    def titles(self) -> dict[str, str]:
        cost = "The cost a year" if self.has_years else "The cost of one claim"
        return {
            "severity": "The sizes, best first. A small tail p-value is evidence against a curve",
            "frequency": "The number a year",
            "experience": f"{cost}, as observed (the burning cost) and as the scenario has it",
        }

    def label(self, name: str) -> str:
        """What opens a sentence about that class."""
        return f"{name}: " * self.is_grouped

    def _sections(self, form: str) -> Sections:
        found: Sections = {section: [] for section in self.titles}
        for name, outcome in self.outcomes.items():
            for section, rows in getattr(outcome, form).items():
                found[section] += [({"class": name} if self.is_grouped else {}) | row for row in rows]
        return found

    @property
    def rows(self) -> Sections:
        return self._sections("rows")

    @property
    def in_words(self) -> Sections:
        """By title, those that have rows, short enough to read."""
        return {self.titles[section]: rows for section, rows in self._sections("in_words").items() if rows}

    @property
    def answer(self) -> str:
        each = "\n".join(self.label(name) + outcome.answer for name, outcome in self.outcomes.items())
        return f"{each} The figure after ± is a standard error."

    @property
    def scenario(self) -> dict[str, Any]:
        parts = (outcome.classes(name, _body_of(name)) for name, outcome in self.outcomes.items())
        return {"model": "treaty", "classes": {name: table for part in parts for name, table in part.items()}}

    @property
    def scenario_text(self) -> str:
        count, years = sum(each.claims.sample.count for each in self.outcomes.values()), self._any_claims.years
        about = f"of {years[0]} to {years[-1]}, as of {self.as_of}" if years else "without dates. Add a frequency"
        return f"# Fitted to {count:,} claims {about}. Add programmes, or a search.\n{tomli_w.dumps(self.scenario)}"

    def warnings(self) -> Iterator[str]:
        yield from self.observed.warnings
        if not self.has_years:
            yield Message(
                "The claims have no dates, so only their sizes are fitted, and the scenario has no frequency. To fit a "
                f"frequency, name a column with {option('date')} or {option('year')}, or give "
                f"{pair('set', 'first_year', 'YEAR')} {pair('set', 'last_year', 'YEAR')}."
            )
        for name, outcome in self.outcomes.items():
            yield from (Message(self.label(name), each) for each in outcome.warnings())


def _body_of(name: str) -> str:
    return "observed" if name == _USUAL_NAME else f"{name}_body"
