"""A company's class of business: its plan, how its claims are paid, and its opening reserves."""

from typing import Annotated

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance import standard_formula
from eventsim.insurance.development.reserving import Reserving
from eventsim.insurance.development.triangle_table import TriangleTable
from eventsim.insurance.losses.sources import BusinessClass
from eventsim.insurance.payments import Pattern, Rate, check_pattern
from eventsim.kernel.scenario import Bounds, Fraction, PositiveAmount


@attrs.frozen(kw_only=True)
class OpeningReserves(Reserving):
    """What is still to be paid on past years' claims, gross and undiscounted. Give a `triangle`, or an `amount`.

    amount: The best estimate.
    cv: With `amount`: the coefficient of variation of the total payments, which are lognormal. By default it is 0.
    payment_pattern: With `amount`: the shares that are paid in year 1, 2 and so on. By default, the class's pattern.
    """

    triangle: TriangleTable | None = None  # type: ignore[assignment]
    amount: PositiveAmount | None = None
    cv: Annotated[float, Bounds(at_least=0, at_most=3)] | None = None
    payment_pattern: Pattern | None = None

    def __attrs_post_init__(self) -> None:
        if (self.triangle is None) == (self.amount is None):
            raise SettingError("", "needs either a triangle or an amount. To scale a triangle's reserve, use `booked`")
        if self.triangle is not None:
            for key in (key for key in ("cv", "payment_pattern") if getattr(self, key) is not None):
                raise SettingError(
                    key, "applies only to reserves given as an amount, since a triangle provides its own. Leave it out"
                )
            super().__attrs_post_init__()
            return
        for field in attrs.fields(Reserving)[1:]:
            if getattr(self, field.name) not in (field.default, {}):
                raise SettingError(field.name, "applies only to a triangle. Leave it out")
        if self.payment_pattern is not None:
            check_pattern(self.payment_pattern)


@attrs.frozen(kw_only=True)
class CompanyClass(BusinessClass):
    """A class of business. A class that has reserves, but no premium or losses, is in run-off.

    premium: Its gross premium in year 1. By default, the premium of its risk profiles.
    growth: The yearly growth of its premium, its expenses and its expected claims.
    rate_change: The yearly change in its premium rates, which moves its premium but not its claims.
    claims_inflation: The yearly inflation of each payment until it is made, and of each later year's new claims. An
        index clause follows this rate, plus any unforeseen inflation.
    unearned_premium: Premium that was written before the start, and is earned in year 1 on top of `premium`.
    payment_pattern: The shares of a claim that are paid in its own year, and in each later one. By default the pattern
        comes from the class's triangle. With no triangle either, claims are paid at once.
    reserve_volatility: The coefficient of variation of each year's revision to the unpaid claims of the plan's earlier
        years. Without it, the ultimate cost of those claims is known at once, apart from inflation.
    segment: Its segment in Solvency II's standard formula, by name or by number.
    """

    growth: Annotated[float, Bounds(above=-1, at_most=5)] | None = None
    rate_change: Rate | None = None
    unearned_premium: PositiveAmount | None = None
    reserve_volatility: Fraction | None = None
    reserves: OpeningReserves | None = None
    segment: int | str | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.segment is not None and self.segment not in standard_formula.NAMES:
            hint = suggest(str(self.segment), standard_formula.SEGMENTS)
            raise SettingError("segment", f"cannot be '{self.segment}'. {hint}")
        if self.unearned_premium is not None and self.gross_premium is None:
            raise SettingError(
                "unearned_premium",
                "needs the class to have a premium, to which its losses relate. If no more business is written, give "
                "this amount as `premium` instead",
            )

    @property
    def segment_name(self) -> str | None:
        return None if self.segment is None else standard_formula.NAMES[self.segment]

    @property
    def first_year_exposure(self) -> float:
        """As a multiple of its plan's."""
        return 1 + (self.unearned_premium or 0) / (self.premium or 1)

    @property
    def unearned_provision(self) -> int:
        """What is held at the start: the unearned premium, less the expenses that it has already borne."""
        unearned = self.unearned_premium or 0
        return unearned - round(unearned * (self.expense_ratio or 0))
