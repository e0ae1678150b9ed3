"""The scenario's insureds and their assets."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, Literal, NamedTuple

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.frequencies import Poisson
from eventsim.insurance.grouping import numbered_by_appearance
from eventsim.insurance.money import whole_cents
from eventsim.insurance.severities import Lognormal
from eventsim.kernel.draws import Draws, occurrences, weighted_choice
from eventsim.kernel.scenario import Bounds, Fraction, NonNegative, PositiveAmount
from eventsim.kernel.sources import BLANK, Column, TableFile

MOST_ASSETS = 200_000
Spread = Annotated[float, Bounds(at_least=0, at_most=10)]
_OED_VALUES = ("BuildingTIV", "OtherTIV", "ContentsTIV", "BITIV")


class Holding(NamedTuple):
    """An asset of a group. `owner` counts that group's insureds from 0."""

    owner: int
    line: str
    territory: str
    value: int
    proneness: float


@attrs.frozen(kw_only=True)
class AssetTable(TableFile):
    """Assets, one a row: `insured`, `territory`, `sum_insured` and, optionally, `line`; or an OED location file.

    territory_column: The column of territories, if not `territory` or OED's `CountryCode`.
    """

    territory_column: str | None = None

    layout = "locations"
    bears_on_result = r"\b(deductible|excess|limit|attachment|share|participation|tiv|value|count)\b"

    def names_in(self, scenario: Any) -> Mapping[str, Iterable[str]]:
        perils, groups = scenario.perils.values(), [each for each in scenario.insureds.values() if each.table is None]
        places = [
            *(each.territory for each in (*perils, *groups)),
            *(name for each in groups for name in each.territories or ()),
        ]
        lines = [name for each in (*perils, *scenario.insurers.values()) for name in each.lines or ()]
        return {
            "territory": [*filter(None, places), *scenario.pricing.territory_loadings],
            "line": [*lines, *(each.line for each in groups)],
        }

    def wanted(self) -> Mapping[str, Column]:
        territory = (self.territory_column,) if self.territory_column else ("territory", "CountryCode")
        return {
            "insured": Column("text", ("insured", "AccNumber"), names="insured"),
            "territory": Column("text", territory, names="territory"),
            "line": Column("text", ("line",), required=False, names="line"),
            **{name: Column("money", (name,), required=False, blanks=True) for name in ("sum_insured", *_OED_VALUES)},
        }

    def values(self) -> np.ndarray:
        names = ["sum_insured"] if "sum_insured" in self.rows else [name for name in _OED_VALUES if name in self.rows]
        return sum((np.where(self.rows[name] == BLANK, 0, self.rows[name]) for name in names), 0 * self.rows["row"])

    def check(self) -> None:
        self.refuse_if_empty()
        self.refuse(self.values() == 0, "the asset has no value. Give it a sum_insured, or OED's TIV columns")


@attrs.frozen(kw_only=True)
class InsuredGroup:
    """Insureds that are alike. Give `count`, `sum_insured` and `territory` or `territories`; or else `table`.

    count: The number of insureds.
    sum_insured: The value of each asset, or the mean value if `size_cv` is given.
    territory: Where the assets are.
    territories: In place of `territory`: the relative probability of each territory.
    table: A file of assets, in place of their count, size and territory.
    line: Their line of business.
    max_rate_on_line: The most that an insured will pay, as a fraction of the limit.
    assets: The mean number of assets that an insured owns, at least one. Each asset is insured separately.
    size_cv: The coefficient of variation of the assets' lognormal values.
    proneness_cv: The coefficient of variation of an insured's proneness: a factor on its attritional damage, which
        insurers cannot see.
    proneness_scales: `frequency` applies the proneness to the number of an insured's losses, in place of their size.
    """

    count: Annotated[int, Bounds(at_least=0, at_most=MOST_ASSETS)] | None = None
    sum_insured: PositiveAmount | None = None
    territory: str | None = None
    territories: Mapping[str, NonNegative] | None = None
    table: AssetTable | None = None
    line: str = "property"
    max_rate_on_line: Fraction = 1.0
    assets: Annotated[float, Bounds(at_least=1, at_most=100)] = 1.0
    size_cv: Spread = 0.0
    proneness_cv: Spread = 0.0
    proneness_scales: Literal["damage", "frequency"] | None = None

    def __attrs_post_init__(self) -> None:
        place = self.territory if self.territories is None else self.territories
        given = {"count": self.count, "sum_insured": self.sum_insured, "territory": place}
        for key, value in given.items():
            if self.table is None and value is None:
                raise SettingError(key, "is missing. Add it")
        if self.table is not None and (
            any(each is not None for each in given.values()) or self.size_cv or self.assets > 1
        ):
            raise SettingError("table", "gives the assets, so leave out their count, size and territory")
        if self.territories is not None and (self.territory is not None or not any(self.territories.values())):
            raise SettingError("territories", "needs a weight above 0, and cannot go with territory")

    def holdings(self, seed: int, name: str) -> Iterator[Holding]:
        """They are drawn once for a run, so every path has the same world."""
        draws = Draws.of(seed, "insureds", name)
        if self.table is not None:
            rows = self.table.rows
            owner, values = numbered_by_appearance(rows["insured"]), self.table.values()
            lines, places = rows.get("line", np.full(len(owner), self.line)), rows["territory"]
        else:
            owners = draws.at(np.arange(self.count or 0))
            owner, number = occurrences(1 + Poisson(mean=self.assets - 1).quantile(owners.at(0).uniform()))
            each = owners[owner].at(1 + number)
            values = np.full(len(owner), self.sum_insured)
            if self.size_cv:
                values = np.maximum(
                    whole_cents(values * Lognormal(mean=1, cv=self.size_cv).quantile(each.at(0).uniform())), 1
                )
            chances = self.territories or {self.territory or "": 1.0}
            lines = np.full(len(owner), self.line)
            places = np.array(list(chances))[weighted_choice(list(chances.values()), each.at(1).uniform())]
        proneness = Lognormal(mean=1, cv=self.proneness_cv).quantile(draws.at(owner).uniform())
        return map(Holding, *(column.tolist() for column in (owner, lines, places, values, proneness)))
