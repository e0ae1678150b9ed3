"""A fit, as the API gives it."""

from typing import TYPE_CHECKING, Any

import polars as pl

from eventsim.output import html_tables as html

if TYPE_CHECKING:
    from eventsim.fitting.outcome import Outcome


class Fit:
    """Curves fitted to claims. `eventsim.report` draws them."""

    def __init__(self, outcome: "Outcome") -> None:
        self._outcome = outcome

    @property
    def severity(self) -> pl.DataFrame:
        """A row for each distribution of the sizes, best first."""
        return pl.DataFrame(
            self._outcome.rows["severity"], schema_overrides={"note": pl.String, "tail_p_value": pl.Float64}
        )

    @property
    def frequency(self) -> pl.DataFrame:
        """A row for each distribution of the yearly count, best first."""
        return pl.DataFrame(self._outcome.rows["frequency"], schema_overrides={"note": pl.String})

    @property
    def scenario(self) -> dict[str, Any]:
        """A new copy each time, to add programmes to and to run."""
        return self._outcome.scenario

    def __repr__(self) -> str:
        return self._outcome.answer

    def _repr_html_(self) -> str:
        tables = (
            html.section(f"{name.capitalize()}:", pl.DataFrame(rows)) for name, rows in self._outcome.in_words.items()
        )
        return html.cell(html.words(self._outcome.answer, strong=True), *tables)


def outcome_of(fit: Fit) -> "Outcome":
    return fit._outcome
