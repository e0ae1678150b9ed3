"""Interest, inflation and equities: a small economy of our own, or the user's file of scenarios."""

import functools
import math
from collections.abc import Mapping
from typing import Annotated

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.economic_scenarios import EconomicScenarios
from eventsim.insurance.payments import LOWEST_RATE, Rate
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Bounds, Fraction
from eventsim.mentions import key_name


@attrs.frozen(kw_only=True)
class RevertingRate:
    """A yearly rate that moves at random, and can revert to its starting value.

    rate: Its value at the start, and in the long run.
    volatility: The standard deviation of a year's change.
    reversion: The share of the gap to `rate` that closes in a year. The default is 0, or 1 for inflation from a file.
    """

    rate: Rate
    volatility: Annotated[float, Bounds(at_least=0, at_most=0.2)] = 0.0
    reversion: Fraction | None = None

    def after(self, earlier: Floats, normals: Floats) -> Floats:
        drift = (self.reversion or 0) * (self.rate - earlier)
        return np.maximum(earlier + drift + self.volatility * normals, LOWEST_RATE)


@attrs.frozen(kw_only=True)
class Equities:
    """A lognormal total return, which is independent from year to year.

    excess_return: The mean return, less the interest rate.
    volatility: The standard deviation of the log return.
    """

    excess_return: Rate = 0.0
    volatility: Fraction = 0.0

    def returns(self, interest: Floats, normals: Floats) -> Floats:
        surprise = portable_math.exp(self.volatility * (normals - self.volatility / 2))
        return (1 + interest + self.excess_return) * surprise - 1


@attrs.frozen(kw_only=True)
class Economy:
    """Interest, inflation and equity returns. Any that you leave out is not modelled.

    interest: One interest rate for all terms. Cash earns it, and the reserves are discounted at it.
    inflation: Claims inflation. The plan and the reserves already allow for its `rate`, so only departures from that
        rate move them.
    scenarios: Your own economic scenarios. Each of their columns takes the place of that variable's volatility.
    """

    interest: RevertingRate | None = None
    inflation: RevertingRate | None = None
    equities: Equities | None = None
    scenarios: EconomicScenarios | None = None

    @property
    def given(self) -> Mapping[str, Floats]:
        """The file's columns, by year and scenario."""
        return self.scenarios.columns_by_year if self.scenarios else {}

    def process(self, name: str) -> RevertingRate | None:
        """That of `interest` or of `inflation`."""
        own: RevertingRate | None = getattr(self, name)
        is_from_a_file = name == "inflation" and name in self.given
        return attrs.evolve(own, reversion=1.0) if own and is_from_a_file and own.reversion is None else own

    def check(self, years: int) -> None:
        if (table := self.scenarios) is None:
            return
        if table.last_year < years:
            raise SettingError("scenarios", f"ends with year {table.last_year}, and the plan has {years}. Add the rest")
        for name in ("interest", "inflation"):
            if name in self.given and (own := getattr(self, name)) and own.volatility:
                raise SettingError(
                    f"{name}.volatility", f"cannot go with the column for the same variable in {table.origin}. Keep one"
                )
        if "equities" in self.given and self.equities:
            raise SettingError(
                "equities", f"cannot go with the column for the same variable in {table.origin}. Keep one"
            )
        if "interest" in self.given and self.interest and self.interest.reversion:
            raise SettingError(
                "interest.reversion", f"cannot go with the column for the same variable in {table.origin}. Keep one"
            )
        if "interest" in self.given and self.interest is None and table.opening_interest is None:
            raise SettingError(
                "scenarios",
                f"needs the interest rate at the start. Give it in a year 0, or as {key_name('economy.interest.rate')}",
            )
        if self.interest and table.opening_interest not in (None, self.interest.rate):
            raise SettingError("interest.rate", f"differs from the rate for year 0 in {table.origin}. Keep one")

    @property
    def opening_interest(self) -> float:
        if self.interest is not None:
            return self.interest.rate
        return (self.scenarios and self.scenarios.opening_interest) or 0.0

    @functools.cached_property
    def _mean_inflation(self) -> list[float]:
        return [math.fsum(year) / len(year) for year in self.given.get("inflation", [[0.0]])]

    def expected_inflation(self, year: int) -> float:
        """Without a `rate`, the mean of the user's scenarios."""
        return self.inflation.rate if self.inflation else self._mean_inflation[:year][-1]

    def price_forecast(self, inflation: Floats, planned: float, years: int) -> Floats:
        """By year ahead and path: how far prices are expected to outrun what was planned, from this year's rate."""
        index, found = np.ones(len(inflation)), np.ones((years, len(inflation)))
        if (process := self.process("inflation")) is None:
            return found
        for ahead in range(years):
            inflation = process.after(inflation, np.zeros(1))
            found[ahead] = index = index * ((1 + inflation) / (1 + planned))
        return found


def bond_returns(opening: Floats, closing: Floats, duration: float) -> Floats:
    """The year's interest, and the change in value of a payment that is `duration` years away."""
    return (1 + opening) * portable_math.power((1 + opening) / (1 + closing), duration) - 1
