"""A user's file of economic scenarios."""

import functools
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.grouping import Groups, numbered_by_appearance, turns
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.sources import Column, TableFile

_HEADERS = {
    "interest": ("interest", "interest_rate", "rate", "rates", "risk_free_rate", "short_rate"),
    "inflation": ("inflation", "inflation_rate", "claims_inflation", "cpi"),
    "equities": ("equities", "equity", "equity_return", "equity_returns", "return", "returns"),
    "bonds": ("bonds", "bond", "bond_return", "bond_returns"),
}
_RANGES = {"interest": (-0.5, 1), "inflation": (-0.5, 1), "equities": (-1, 10), "bonds": (-1, 10)}


@attrs.frozen(kw_only=True)
class EconomicScenarios(TableFile):
    """Your own economic scenarios, with a row for each `path` and `year`.

    The other columns are fractions, and any may be left out: the `interest` rate at the year's end, the year's
    `inflation`, and the total returns on `equities` and on `bonds`. A year 0 gives the opening interest rate.
    """

    bears_on_result = r"\b(rate|return|returns|yield|spread|index|inflation|equity|bond|property)\b"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "path": Column("text", ("path", "scenario", "simulation", "sim", "trial")),
            "year": Column("whole", ("year", "period", "time", "timestep")),
            **{
                name: Column("number", headers, required=False, blanks=True, negatives=True)
                for name, headers in _HEADERS.items()
            },
        }

    def check(self) -> None:
        self.refuse_if_empty()
        rows, names = self.rows, [name for name in _HEADERS if name in self.rows]
        if not names:
            raise SettingError("", f"({self.origin}) needs a column called {', '.join(_HEADERS)}. Add one")
        is_later = rows["year"] > 0
        if rows["year"][is_later].min(initial=2) != 1:
            raise SettingError("", f"({self.origin}) has no year 1. Count its years from the start of the plan")
        self.refuse(turns(self._places, rows["year"]) > 1, "path {path} has year {year} twice. Correct one")
        years = Groups.of(self._places).totals(is_later.astype(np.int64))
        self.refuse(
            years[self._places] < self.last_year,
            f"path {{path}} lacks some of the years 1 to {self.last_year}. Add them",
        )
        for name in names:
            lowest, highest = _RANGES[name]
            self.refuse(is_later & np.isnan(rows[name]), f"{name} is blank. Fill it in")
            self.refuse(
                (rows[name] < lowest) | (rows[name] > highest),
                f"{name} is {{{name}:g}}, and must be from {lowest} to {highest}. For 3%, write 0.03",
            )
        if len(self._opening_rates) > 1:
            raise SettingError("", f"({self.origin}) has several interest rates in year 0. Give all paths the same")

    def warnings(self) -> list[str]:
        return [
            f"{self.origin} has {name} of {mean:.0%} a year on average. Give each year's return, and not an index."
            for name, values in self.columns_by_year.items()
            if name in ("equities", "bonds") and (mean := values.mean()) > 0.5
        ]

    @functools.cached_property
    def _places(self) -> Ints:
        return numbered_by_appearance(self.rows["path"])

    @property
    def count(self) -> int:
        return int(self._places.max()) + 1

    @property
    def last_year(self) -> int:
        return int(self.rows["year"].max())

    @functools.cached_property
    def _opening_rates(self) -> list[float]:
        rates = self.rows["interest"][self.rows["year"] == 0] if "interest" in self.rows else np.zeros(0)
        return list(np.unique(rates[~np.isnan(rates)]).tolist())

    @property
    def opening_interest(self) -> float | None:
        return next(iter(self._opening_rates), None)

    @functools.cached_property
    def columns_by_year(self) -> dict[str, Floats]:
        """By year from 1, and then by path in the file's order."""
        found = {}
        for name in _HEADERS.keys() & self.rows.keys():
            values = np.zeros((self.last_year + 1, self.count))
            values[self.rows["year"], self._places] = self.rows[name]
            found[name] = values[1:]
        return dict(sorted(found.items()))
