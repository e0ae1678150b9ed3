"""Exposure rating: a class's losses from its bands of sums insured, for a book without claims."""

import functools
from collections.abc import Collection, Mapping
from typing import Annotated, Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance import exposure_curves
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.scenario import Bounds
from eventsim.kernel.sources import BLANK, Column, TableFile
from eventsim.mentions import Message, column_setting

_RANGES = {
    "loss_ratio": Bounds(at_least=0, at_most=5),
    "c": Bounds(at_least=0, at_most=10),
    "b": Bounds(at_least=1e-12, at_most=1e6),
    "g": Bounds(at_least=1, at_most=1e10),
}
_LOWER = ("lower", "from", "band_from", "lower_bound", "lower_limit", "sum_insured_from", "si_from", "min")
_UPPER = ("upper", "to", "band_to", "upper_bound", "upper_limit", "sum_insured_to", "si_to", "max")


@attrs.frozen(kw_only=True)
class RiskProfile(TableFile):
    """A risk profile: a row for each band, with its `premium` and a typical `sum_insured`.

    The keys `loss_ratio`, `c`, `b` and `g` may also be given as columns.

    loss_ratio: Expected claims over premium.
    c: The parameter of the Swiss Re exposure curve: 1.5, 2, 3 and 4 for Y1 to Y4, and 5 for Lloyd's.
    b: In place of `c`, with `g`: the MBBEFD curve's first parameter.
    g: The MBBEFD curve's second parameter. The probability that a loss is total is 1 / g.
    """

    loss_ratio: Annotated[float, _RANGES["loss_ratio"]] | None = None
    c: Annotated[float, _RANGES["c"]] | None = None
    b: Annotated[float, _RANGES["b"]] | None = None
    g: Annotated[float, _RANGES["g"]] | None = None

    layout = "bands"
    bears_on_result = (
        r"\b(share|line|layer|max|maximum|excess|pml|mpl|eml|retention|curve|sum|insured|si|tsi|tiv|ratio|lr)\b"
    )

    def wanted(self) -> Mapping[str, Column]:
        sized = ("average_sum_insured", "avg_sum_insured", "mean_sum_insured", "average_si", "avg_si", "sum_insured")
        return {
            "premium": Column("money", ("premium", "gross_premium", "total_premium", "gwp"), may_be_unknown=True),
            "sum_insured": Column("money", sized, required=False, adds_up=False),
            "total_sum_insured": Column("money", ("total_sum_insured", "total_si", "tsi"), required=False),
            "risks": Column("whole", ("risks", "number_of_risks", "no_of_risks", "count", "policies"), required=False),
            "lower": Column("money", _LOWER, required=False, adds_up=False),
            "upper": Column("money", _UPPER, required=False, adds_up=False, blanks=True, unlimited=True),
            "loss_ratio": Column("number", ("loss_ratio", "expected_loss_ratio", "elr"), required=False),
            **{name: Column("number", (name,), required=False) for name in "cbg"},
        }

    def could_read(self, name: str, read: Collection[str]) -> bool:
        given = {*read, *(key for key in _RANGES if getattr(self, key) is not None)}
        return name not in given and not (name in ("c", "b", "g") and ("c" in given or {"b", "g"} <= given))

    def check(self) -> None:
        self.refuse_if_empty()
        rows = self.rows
        for name, bounds in _RANGES.items():
            if name in rows and getattr(self, name) is not None:
                raise SettingError(name, f"is also a column of {self.origin}. Keep one")
            if name in rows:
                outside = np.array([not bounds.admit(each) for each in rows[name].tolist()])
                self.refuse(outside, f"{name} is {{{name}:g}}, and must be {bounds}. Correct it")
        if self._given("loss_ratio") is None:
            raise SettingError("loss_ratio", "is missing. Add it, as a key or as a column")
        if [name for name in "cbg" if self._given(name) is not None] not in (["c"], ["b", "g"]):
            raise SettingError("", "needs a curve: either c, or b and g, as keys or as columns")
        if not rows["premium"].any():
            raise SettingError("", f"({self.origin}) has no premium. Check the file")
        written, sums = rows["premium"] > 0, self.sums_insured
        self.refuse(written & (sums <= 0), "the band has no typical sum insured. Give each a sum_insured above 0")
        lower, upper = rows.get("lower", 0), np.where(rows.get("upper", BLANK) == BLANK, sums, rows.get("upper", 0))
        self.refuse(
            written & ((sums < lower) | (sums > upper)),
            "the sum insured lies outside its band. If it is the band's total, add a column of risks, and name it "
            "with ",
            column_setting("total_sum_insured"),
        )

    def _given(self, name: str) -> Any:
        return self.rows.get(name, getattr(self, name))

    @functools.cached_property
    def sums_insured(self) -> Ints:
        """Of each band's typical risk: as given, or its mean, or else the middle of the band."""
        rows = self.rows
        if "sum_insured" in rows:
            return np.asarray(rows["sum_insured"])
        if {"total_sum_insured", "risks"} <= rows.keys():
            return np.where(rows["risks"] > 0, rows["total_sum_insured"] // np.maximum(rows["risks"], 1), 0)
        if {"lower", "upper"} <= rows.keys():
            return np.where(rows["upper"] == BLANK, 0, (rows["lower"] + rows["upper"]) // 2)
        raise SettingError(
            "", f"({self.origin}) needs a column sum_insured, or total_sum_insured and risks, or lower and upper"
        )

    def _by_band(self, name: str) -> Floats:
        return np.broadcast_to(np.asarray(self._given(name), float), len(self.rows["row"]))

    @functools.cached_property
    def curves(self) -> tuple[Floats, Floats]:
        """Each band's `b` and `g`."""
        if self._given("c") is None:
            return self._by_band("b"), self._by_band("g")
        return exposure_curves.swiss_re(self._by_band("c"))

    @functools.cached_property
    def claims_a_year(self) -> Floats:
        mean_claim = np.maximum(self.sums_insured, 1) * exposure_curves.mean_damage(*self.curves)
        return np.asarray(self.rows["premium"] * self._by_band("loss_ratio") / mean_claim)

    @property
    def yearly_count(self) -> float:
        return float(np.cumsum(self.claims_a_year)[-1])

    @property
    def premium(self) -> int:
        return sum(self.rows["premium"].tolist())

    def share_of_premium(self, parts: Floats) -> float:
        """That so much of each band makes."""
        return float(np.cumsum(parts * self.rows["premium"])[-1]) / self.premium

    def bands(self) -> list[dict[str, Any]]:
        columns = {"file_row": self.rows["row"], "sum_insured": self.sums_insured, "premium": self.rows["premium"]}
        columns |= {"b": self.curves[0], "g": self.curves[1], "claims": self.claims_a_year}
        return [
            dict(zip(columns, row, strict=True))
            for row in zip(*(each.tolist() for each in columns.values()), strict=True)
        ]

    def warnings(self, class_premium: int | None) -> list[str]:
        found: list[str] = []
        if {"sum_insured", "risks"} <= self.rows.keys() and not {"upper", "total_sum_insured"} & self.rows.keys():
            found.append(
                Message(
                    f"{self.origin}: the sum insured is taken as that of one risk. If it is the band's total, name it "
                    f"with {column_setting('total_sum_insured')}."
                )
            )
        if "total_sum_insured" in self.rows and not {"risks", "sum_insured"} & self.rows.keys():
            found.append(
                f"{self.origin}: each band is taken at its midpoint. To use a band's total sum insured, add a column "
                "with its number of risks."
            )
        if class_premium and abs(class_premium / self.premium - 1) > 0.01:
            found.append(
                f"{self.origin}: its claims follow its own premium, which is {self.premium / class_premium:.0%} of the "
                "class's. Bring the bands up to date, or leave out the class's premium."
            )
        return found
