"""A class's reserves at the valuation, and the payments that they stand for. Amounts are in cents."""

import functools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.chain_ladder import Development, Selection, quotient
from eventsim.insurance.development.expected_claims import bornhuetter_ferguson, cape_cod_loss_ratio
from eventsim.insurance.development.triangle import Triangle
from eventsim.insurance.development.triangle_table import Experience
from eventsim.insurance.money import CENTS_PER_UNIT, whole_cents
from eventsim.kernel.batches import Floats, Ints


@attrs.frozen(eq=False)
class ExpectedClaims:
    """By origin. Without `loss_ratios` it is the Cape Cod method. Origins before `first` keep the chain ladder."""

    premiums: Floats
    loss_ratios: Floats | None
    first: int


@attrs.frozen(eq=False, slots=False)
class Valuation:
    """`development` includes any tail. Periods are counted from 0 after the valuation, and each is one step long."""

    experience: Experience
    selection: Selection
    development: Development
    expected_claims: ExpectedClaims | None
    booked: int | None

    def __attrs_post_init__(self) -> None:
        if (reserve := self.method_reserves.sum()) < 1 and self.booked is not None:
            raise SettingError(
                "booked",
                f"cannot be the mean of a run-off whose reserve is {reserve / CENTS_PER_UNIT:,.2f}. Leave it out",
            )

    @property
    def triangle(self) -> Triangle:
        return self.experience.triangle

    @property
    def given_factors(self) -> dict[int, float]:
        """By step, those that are not the triangle's own."""
        tail = range(len(self.triangle.cumulative[0]) - 1, len(self.development.factors))
        return {step: float(self.development.factors[step]) for step in (*self.selection.factors, *tail)}

    @functools.cached_property
    def steps_left(self) -> Ints:
        return len(self.development.factors) - self.triangle.latest_age

    @property
    def periods(self) -> int:
        return int(self.steps_left.max())

    @property
    def years(self) -> int:
        return math.ceil(self.periods / self.experience.steps_a_year)

    def periods_of(self, year: int) -> range:
        """Those in a year of the run-off, from 1."""
        steps = self.experience.steps_a_year
        return range(self.periods)[(year - 1) * steps : year * steps]

    def open_in(self, period: int) -> Ints:
        return np.flatnonzero(self.steps_left > period)

    @functools.cached_property
    def loss_ratios(self) -> Floats | None:
        if (expected := self.expected_claims) is None or expected.loss_ratios is not None:
            return None if expected is None else expected.loss_ratios
        ratio = cape_cod_loss_ratio(self.triangle, self.development, expected.premiums)
        return np.full(len(expected.premiums), ratio)

    @functools.cached_property
    def method_reserves(self) -> Floats:
        reserves = self.development.reserves(self.triangle)
        if (expected := self.expected_claims) is not None and self.loss_ratios is not None:
            claims = expected.premiums * self.loss_ratios
            reserves[expected.first :] = bornhuetter_ferguson(self.triangle, self.development, claims)[expected.first :]
        return reserves

    @functools.cached_property
    def scale(self) -> float:
        """What centres the method's figures on the booked reserve."""
        return 1.0 if self.booked is None else self.booked / float(self.method_reserves.sum())

    @functools.cached_property
    def reserves(self) -> Ints:
        """Rounded so that they add up to the rounded total."""
        return np.diff(whole_cents(np.cumsum(self.method_reserves * self.scale)), prepend=0)

    @functools.cached_property
    def developing(self) -> Triangle:
        """The triangle from whose latest amounts the factors give the method's reserves.

        Under Bornhuetter-Ferguson and Cape Cod, those are what each origin was expected to have paid by now.
        """
        if (expected := self.expected_claims) is None or self.loss_ratios is None:
            return self.triangle
        amounts = self.triangle.latest.copy()
        due = quotient(expected.premiums * self.loss_ratios, self.development.to_ultimate[self.triangle.latest_age])
        amounts[expected.first :] = due[expected.first :]
        return self.triangle.with_latest(amounts)

    @functools.cached_property
    def expected_payments(self) -> Floats:
        """By period and origin."""
        projected = self.development.projected(self.developing)
        payments = np.zeros((self.periods, len(projected)))
        for period in range(self.periods):
            origins = self.open_in(period)
            steps = self.triangle.latest_age[origins] + period
            payments[period, origins] = projected[origins, steps + 1] - projected[origins, steps]
        return payments * self.scale

    def doubts(self) -> Iterator[tuple[str, str]]:
        """By key, figures that seem to be in other units than the triangle's."""
        if not 0.5 <= self.scale <= 2:
            yield "booked", f"it is {self.scale:,.3g} times the method's reserve. Check its units."
        if (expected := self.expected_claims) is None or expected.loss_ratios is None:
            return
        claims = (expected.premiums * expected.loss_ratios)[expected.first :].sum()
        ultimate = self.development.projected(self.triangle)[expected.first :, -1].sum()
        if ultimate > 0 and not 0.1 <= claims / ultimate <= 10:
            yield (
                "loss_ratio",
                f"with the premiums, it expects {claims / ultimate:,.3g} times the chain ladder's claims. Check that "
                "it is a fraction, and that the premiums are in full.",
            )
