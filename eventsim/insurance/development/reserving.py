"""The scenario's keys for reserving a class from a triangle, and the valuation that follows from them."""

import re
from collections.abc import Mapping
from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.development import periods, tails
from eventsim.insurance.development.chain_ladder import Development, Selection, chain_ladder
from eventsim.insurance.development.triangle import Triangle
from eventsim.insurance.development.triangle_table import Experience, TriangleTable
from eventsim.insurance.development.valuation import ExpectedClaims, Valuation
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Amount, Bounds, NonNegative, Positive, PositiveAmount
from eventsim.mentions import key_name, setting

Period = int | str
"""A year, or a label such as `2024Q2`."""
_LONGEST_FITTED_TAIL = 30
_MOST_CELLS = 15_000


@attrs.frozen(kw_only=True)
class Tail:
    """Development after the triangle's last column.

    factor: The development factor from the last column to ultimate. Without it, the tail is fitted to the triangle's
        factors.
    error: The tail factor's standard error. By default it is interpolated from the triangle's factors, by their size.
    sigma: Mack's sigma for the tail. By default it is interpolated as `error` is.
    years: The tail is paid evenly over this many years. By default a given tail is paid in one year, and a fitted tail
        follows its curve.
    """

    factor: Positive | None = None
    error: NonNegative | None = None
    sigma: NonNegative | None = None
    years: Annotated[int, Bounds(at_least=1, at_most=100)] | None = None

    def added_to(self, development: Development, steps_a_year: int) -> Development:
        factor = self.factor or tails.fitted_tail(development.factors)
        if self.factor is None and self.years is None:
            shares = tails.fitted_shares(development.factors, _LONGEST_FITTED_TAIL * steps_a_year)
        else:
            steps = (self.years or 1) * steps_a_year
            shares = [1 / steps] * steps
        error, sigma = tails.continued_errors(development, factor)
        # A sigma goes with the square root of the unit of money, and amounts are held in cents.
        sigma = sigma if self.sigma is None else 10 * self.sigma
        return tails.with_tail(development, factor, error if self.error is None else self.error, sigma, shares)


@attrs.frozen(kw_only=True)
class Calibration:
    """The two parameters of the calibrated reserve range. The defaults were fitted to the outcomes of Schedule P.

    error_multiple: What Mack's standard errors are multiplied by.
    calendar_volatility: The standard deviation of each calendar year's shock, which moves the payments of that year and
        of all later years.
    """

    error_multiple: Annotated[float, Bounds(at_least=0, at_most=10)] = 1.2
    calendar_volatility: Annotated[float, Bounds(at_least=0, at_most=1)] = 0.16


@attrs.frozen(kw_only=True)
class Reserving:
    """A class's triangle, and how it is reserved. Origins and developments are named as in the triangle.

    triangle: The claims triangle.
    as_at: The valuation date: the end of a year, or of a period such as `2024Q2`. Later cells are used only for the
        backtest.
    exclude: Link ratios to leave out: for an origin, the developments at which they start.
    last: How many of the latest link ratios are used for each development factor.
    factors: Your own development factors, each under the development at which it starts.
    tail: Development after the last column. An empty table asks for a fitted tail.
    method: The reserving method.
    chain_ladder_until: With another method, the last origin that is still reserved by the chain ladder.
    loss_ratio: For Bornhuetter-Ferguson, the expected loss ratio.
    loss_ratios: Expected loss ratios by origin, which take the place of `loss_ratio`.
    premiums: Premiums by origin, if the triangle has no column of premiums.
    booked: The booked reserve. The payments and their errors are scaled so that their mean is this amount.
    uncertainty: How the uncertainty of the payments is simulated.
    calibration: The parameters for `uncertainty = "calibrated"`.
    """

    triangle: TriangleTable
    as_at: Period | None = None
    exclude: Mapping[str, tuple[int, ...]] = attrs.field(factory=dict)
    last: Annotated[int, Bounds(at_least=2)] | None = None
    factors: Mapping[str, Positive] = attrs.field(factory=dict)
    tail: Tail | None = None
    method: Literal["chain_ladder", "bornhuetter_ferguson", "cape_cod"] = "chain_ladder"
    chain_ladder_until: Period | None = None
    loss_ratio: NonNegative | None = None
    loss_ratios: Mapping[str, NonNegative] = attrs.field(factory=dict)
    premiums: Mapping[str, Amount] = attrs.field(factory=dict)
    booked: PositiveAmount | None = None
    uncertainty: Literal["calibrated", "mack", "odp"] = "calibrated"
    calibration: Calibration = Calibration()

    def __attrs_post_init__(self) -> None:
        for key, is_given, methods in (
            ("loss_ratio", self.loss_ratio is not None, ("bornhuetter_ferguson",)),
            ("loss_ratios", self.loss_ratios, ("bornhuetter_ferguson",)),
            ("premiums", self.premiums, ("bornhuetter_ferguson", "cape_cod")),
            ("chain_ladder_until", self.chain_ladder_until is not None, ("bornhuetter_ferguson", "cape_cod")),
        ):
            if is_given and self.method not in methods:
                raise SettingError(
                    key, f"is not used by {self.method}. Add {setting('method', methods[0])}, or leave it out"
                )
        if self.uncertainty == "odp" and self.tail is not None and self.tail.sigma is not None:
            raise SettingError(
                "tail.sigma",
                "is not used by odp, which has one scale parameter for the whole triangle. Leave out one of the two",
            )
        if self.calibration != Calibration() and self.uncertainty != "calibrated":
            raise SettingError("calibration", f"is not used by {self.uncertainty}. Leave out one of the two")

    def valued(self, as_at: Period | None = None) -> Valuation:
        """`as_at` serves if it has none of its own."""
        as_at = as_at if self.as_at is None else self.as_at
        experience = self.triangle.experience(None if as_at is None else _end_of(as_at))
        triangle = experience.triangle
        if triangle.cumulative.size > _MOST_CELLS:
            raise SettingError("triangle", f"has more than {_MOST_CELLS:,} cells. Add it up by quarter or by year")
        try:
            return self._valued(experience)
        except SettingError as error:
            if as_at is None or error.key not in ("exclude", "factors", "chain_ladder_until"):
                raise
            cut = f"{error.problem.marked().rstrip('.')}. The triangle ends at {key_name('as_at')}, which is {as_at}"
            raise SettingError(error.key, cut) from None

    def _valued(self, experience: Experience) -> Valuation:
        triangle = experience.triangle
        selection = Selection(
            excluded=[
                (_origin_in(triangle, origin, "exclude"), _step_in(triangle, age, f"exclude.{origin}"))
                for origin, ages in self.exclude.items()
                for age in ages
            ],
            last=self.last,
            factors={_step_in(triangle, age, "factors"): factor for age, factor in self.factors.items()},
        )
        development = chain_ladder(triangle, selection)
        if self.tail is not None:
            development = self.tail.added_to(development, experience.steps_a_year)
        return Valuation(experience, selection, development, self._expected_claims(experience), self.booked)

    def _expected_claims(self, experience: Experience) -> ExpectedClaims | None:
        if self.method == "chain_ladder":
            return None
        triangle, until = experience.triangle, self.chain_ladder_until
        first = 0 if until is None else _origin_in(triangle, str(until), "chain_ladder_until") + 1
        premiums = self._by_origin(triangle, experience.premiums, self.premiums, "premiums")
        # Cape Cod takes its loss ratio from every origin.
        for origin in np.flatnonzero(~(premiums >= 0)):
            if origin >= first or self.method == "cape_cod":
                raise SettingError(
                    "method",
                    f"needs a premium of 0 or more for {triangle.origins[origin]}. Give the triangle a column "
                    f"'premium', or give it in {key_name('premiums')}",
                )
        if self.method == "cape_cod":
            return ExpectedClaims(premiums, None, first)
        usual = np.full(len(premiums), np.nan if self.loss_ratio is None else self.loss_ratio)
        ratios = self._by_origin(triangle, usual, self.loss_ratios, "loss_ratios")
        for origin in np.flatnonzero(np.isnan(ratios[first:])):
            raise SettingError("loss_ratio", f"is missing, and {triangle.origins[first + origin]} needs one. Add it")
        return ExpectedClaims(np.nan_to_num(premiums), np.nan_to_num(ratios), first)

    def _by_origin(self, triangle: Triangle, usual: Floats, own: Mapping[str, float], key: str) -> Floats:
        """Origins that began after `as_at` are passed over."""
        values, later = usual.copy(), set(self.triangle.rows["origin"].tolist()) - set(triangle.origins)
        for origin in own.keys() - later:
            values[_origin_in(triangle, origin, key)] = own[origin]
        return values


def _end_of(as_at: Period) -> int:
    if date := re.fullmatch(r"(\d{4}-\d\d)-(?:28|29|30|31)", text := str(as_at)):
        text = date[1]
    if (span := periods.span_of(text)) is None:
        raise SettingError(
            "as_at", f"cannot be '{text}'. Give a year, a quarter such as \"2024Q2\", or a month's last day"
        )
    return span.end


def _origin_in(triangle: Triangle, origin: str, key: str) -> int:
    if origin not in triangle.origins:
        span = f"{triangle.origins[0]} to {triangle.origins[-1]}"
        raise SettingError(
            key,
            f"names the origin '{origin}', which the triangle lacks. Choose from {span}, or add it with an amount of 0",
        )
    return triangle.origins.index(origin)


def _step_in(triangle: Triangle, age: int | str, key: str) -> int:
    starts = [str(each) for each in triangle.ages[:-1]]
    if str(age) not in starts:
        beyond = f" After {triangle.ages[-1]}, use {key_name('tail')}." * (str(age) == str(triangle.ages[-1]))
        raise SettingError(
            key, f"names the development '{age}', from which no step starts. {suggest('', starts)}{beyond}"
        )
    return starts.index(str(age))
