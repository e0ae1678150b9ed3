"""A triangle as a table of the user's, and the part of it that was known at some date."""

from collections.abc import Mapping
from typing import ClassVar, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development import periods
from eventsim.insurance.development.triangle import Triangle
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.kernel.sources import BLANK, Column, TableFile
from eventsim.mentions import column_setting, key_name, setting

_ORIGIN = (
    "origin", "accident_year", "origin_year", "underwriting_year", "origin_period", "accident_period",
    "accident_quarter", "origin_quarter", "underwriting_quarter", "accident_month", "policy_year", "report_year",
    "loss_year", "year_of_account", "AY", "UY", "UWY", "YOA", "accident_date", "loss_date", "date_of_loss",
    "origin_date", "year",
)  # fmt: skip
_DEVELOPMENT = (
    "development", "development_lag", "development_year", "development_period", "development_quarter",
    "development_month", "development_months", "dev", "dev_year", "dev_period", "DY", "lag", "age", "age_months",
    "maturity", "calendar_year", "calendar_period", "valuation", "valuation_date", "valuation_year",
    "evaluation_date", "payment_year",
)  # fmt: skip
_AMOUNT = (
    "amount", "paid", "cumulative_paid", "incremental_paid", "paid_claims", "paid_loss", "paid_amount", "amount_paid",
    "paid_to_date", "payment", "payments", "cumulative", "incremental", "value", "values", "loss", "incurred",
    "reported",
)  # fmt: skip
_WIDE_OR_LONG = (
    f"Name it with {column_setting('development')}. Or if the triangle is wide, keep one to a sheet, and head its "
    "columns with ages or dates, such as 12, 24 and 36"
)
_PREMIUM = ("premium", "earned_premium", "premiums", "net_earned_premium", "premium_net", "net_premium")


@attrs.frozen(eq=False)
class Experience:
    """What was known at the valuation, in cents, and what the table shows of later on.

    valued: The month after the valuation. `first_valued` has that of each origin's first column.
    months: The length of a step.
    later: As the triangle's `cumulative`, with the cells that came after it too.
    premiums: By origin, with NaN where the table has none.
    """

    triangle: Triangle
    valued: int
    first_valued: Ints
    months: int
    later: Floats
    premiums: Floats
    doubts: list[str]

    @property
    def steps_a_year(self) -> int:
        return periods.MONTHS_PER_YEAR // self.months

    @property
    def is_dated(self) -> bool:
        """Not if its origins are only numbered."""
        return self.valued > periods.FIRST_YEAR * periods.MONTHS_PER_YEAR

    @property
    def periods_known_later(self) -> Ints:
        """For each origin, how many steps on from the valuation the table goes."""
        return Triangle(self.triangle.origins, self.later).latest_age - self.triangle.latest_age


@attrs.frozen(kw_only=True)
class TriangleTable(TableFile):
    """A triangle of claims by `origin` and `development`.

    It is either long, with a column `amount`, or wide, with a column for each development. With `payment_date` in place
    of `development`, it is a listing of payments. It may have a column `premium`.

    cumulative: Whether the amounts are cumulative. Give this if the table does not show it.
    period: The length of a development period. Give this if the table does not show it. A listing is grouped by year by
        default.
    """

    cumulative: bool | None = None
    period: Literal["year", "half year", "quarter", "month"] | None = None

    layout: ClassVar[str] = "triangle"
    derived: ClassVar[tuple[str, ...]] = (
        "age",
        "valued",
        "months",
        "label",
        "label_step",
        "to_date",
        "is_incomplete",
        "is_carried",
    )

    def wanted(self) -> Mapping[str, Column]:
        return {
            "origin": Column("text", _ORIGIN, if_blank="Give each row its origin"),
            "development": Column("text", _DEVELOPMENT, across=True, if_absent=_WIDE_OR_LONG),
            "payment_date": Column(
                "date", ("payment_date", "paid_date", "date_paid", "transaction_date", "paid_on"), required=False
            ),
            "amount": Column("money", _AMOUNT, blanks=True, negatives=True, across=True),
            "premium": Column("money", _PREMIUM, required=False, blanks=True, negatives=True, adds_up=False),
        }

    def experience(self, until: int | None) -> Experience:
        """`until` is the month after the last that counts as known."""
        rows, doubts = self.rows, list[str]()
        is_known = self._not_padding(doubts) if until is None else rows["valued"] <= until
        if not is_known.any():
            first = periods.period_ending(int(rows["valued"].min()))
            raise SettingError("as_at", f"is before the triangle's first amount, which is at {first}. Correct it")
        # The reader gives the cells in order of origin, and then of age.
        origins = tuple(dict.fromkeys(rows["origin"][is_known].tolist()))
        place = {origin: at for at, origin in enumerate(origins)}
        row_of = np.array([place.get(origin, -1) for origin in rows["origin"].tolist()])
        width, months = int(rows["age"][is_known].max()) + 1, int(rows["months"][0])

        def laid_out(cells: Bools) -> Floats:
            amounts = np.full((len(origins), width), np.nan)
            amounts[row_of[cells], rows["age"][cells]] = rows["to_date"][cells]
            return amounts

        first_valued, premiums = np.zeros(len(origins), np.int64), np.full(len(origins), np.nan)
        first_valued[row_of[is_known]] = (rows["valued"] - rows["age"] * months)[is_known]
        if "premium" in rows:
            given = is_known & (rows["premium"] != BLANK)
            premiums[row_of[given]] = rows["premium"][given]
        label_step = int(rows["label_step"][0])
        first_label = int(rows["label"][0] - rows["age"][0] * label_step)
        triangle = Triangle(
            origins, laid_out(is_known), range(first_label, first_label + width * label_step, label_step)
        )
        later = (
            triangle.cumulative
            if until is None
            else laid_out((row_of >= 0) & (rows["age"] < width) & (is_known | ~rows["is_incomplete"]))
        )
        valued = int(rows["valued"][is_known].max())
        doubts += _gaps(triangle, first_valued + triangle.latest_age * months < valued - months + 1)
        doubts += _zeros(triangle)
        if until not in (None, valued):
            doubts.append(f"it is valued at {periods.period_ending(valued)}, its last date up to {key_name('as_at')}.")
        if rows["is_incomplete"][is_known].any():
            remedy = setting("as_at", periods.period_ending(valued - months))
            doubts.append(
                f"all of {periods.Span(valued - months, months).label} counts as known, though its last month has no "
                f"payment. If it is incomplete, the reserve is too low: add {remedy}."
            )
        if until is not None and (carried := rows["is_carried"].sum()):
            doubts.append(
                f"nothing moves in its last {carried:,} cells. If they are only placeholders for future periods, leave "
                "them blank."
            )
        return Experience(triangle, valued, first_valued, months, later, premiums, doubts)

    def _not_padding(self, doubts: list[str]) -> Bools:
        """The reader finds plain padding. All after the last origin begins is padding too, if none of it moves."""
        valued, amounts = self.rows["valued"], self.rows["to_date"]
        is_first = np.append(True, self.rows["origin"][1:] != self.rows["origin"][:-1])
        has_moved = (amounts != 0) & (is_first | (np.diff(amounts, prepend=0) != 0))
        last_start = valued[is_first].max()
        last_news = max(valued[has_moved].max(initial=0), last_start)
        is_known: Bools = valued <= last_news
        if is_known.all() or (last_news >= last_start + periods.MONTHS_PER_YEAR and not self.rows["is_carried"].any()):
            return np.ones(len(valued), bool)
        doubts.append(
            f"nothing moves after {periods.period_ending(int(last_news))}, so the {(~is_known).sum():,} later cells "
            f"are taken as not yet known. {key_name('as_at')} sets the date of the valuation."
        )
        return is_known


def _gaps(triangle: Triangle, is_behind: Bools) -> list[str]:
    doubts, ages = [], np.arange(triangle.cumulative.shape[1])
    is_inside = np.maximum.accumulate(triangle.is_known, axis=1) & (ages < triangle.latest_age[:, None])
    if len(holes := np.argwhere(is_inside & ~triangle.is_known)):
        origin, age = holes[0]
        doubts.append(
            f"{triangle.origins[origin]} has no amount at development {triangle.label_of(age)}"
            f"{f', nor have {len(holes) - 1:,} more cells' * (len(holes) > 1)}. The ratios on either side are left out."
        )
    if len(behind := np.flatnonzero(is_behind & (triangle.latest_age < ages[-1]))):
        names = ", ".join(triangle.origins[origin] for origin in behind[:5]) + ", ..." * (len(behind) > 5)
        doubts.append(
            f"the latest amount of {names} is older than the valuation. What has been paid since counts as still to "
            "be paid."
        )
    return doubts


def _zeros(triangle: Triangle) -> list[str]:
    """A zero or a dash is often typed for an amount that is not known."""
    starts, ends = triangle.cumulative[:, :-1], triangle.cumulative[:, 1:]
    sizes = np.where(triangle.has_ratio, np.abs(ends), 0)
    vanishes = (np.abs(starts) > 0) & (ends == 0)
    leaps = (starts == 0) & (sizes > 0.1 * sizes.sum(axis=0))
    for origin, age in [*(np.argwhere(vanishes) + np.array([0, 1])), *np.argwhere(leaps)][:1]:
        return [
            f"{triangle.origins[origin]} has 0 to date at development {triangle.label_of(age)}, which moves the "
            "factors. If that amount is not known, leave its cell blank."
        ]
    return []
