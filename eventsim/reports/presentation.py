"""What a scenario says of how its report is to look."""

from decimal import Decimal
from typing import Any

import attrs

from eventsim.log import sql_files
from eventsim.log.runs import RunRecord
from eventsim.output import numbers

_SIGNS = {"GBP": "£", "EUR": "€", "USD": "$", "JPY": "¥"}


@attrs.frozen
class Presentation:
    """With a `title`, the report is a paper for a board."""

    title: str | None = None
    currency: str | None = None

    @staticmethod
    def of(record: RunRecord) -> "Presentation":
        """Only a model whose report has a first page has these keys. A plugin's may mean something else by them."""
        if not record.may_set("title") and not record.may_set("currency"):
            return Presentation()
        if not any("paper" in file.about.meanings for file in sql_files.report_parts(record.families)):
            return Presentation()
        *_, scenario = record.scenarios()
        return Presentation(scenario.get("title") or None, scenario.get("currency") or None)

    def rounded(self, value: Any) -> Any:
        """A paper gives three figures, since a simulation knows no more."""
        is_rounded = self.title and isinstance(value, float | Decimal) and abs(float(value)) >= 1000
        return float(f"{float(value):.3g}") if is_rounded else value

    def in_a_sentence(self, value: Any, name: str) -> str:
        written = numbers.cell(self.rounded(value), name)
        if self.currency is None or not isinstance(value, float | Decimal) or written.endswith("%"):
            return written
        sign = _SIGNS.get(self.currency.upper(), self.currency + " " * self.currency[-1].isalpha())
        return "-" * written.startswith("-") + sign + written.removeprefix("-")
