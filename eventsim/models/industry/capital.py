"""The capital that a book of business needs, and so how much an insurer can offer."""

from typing import Annotated, NamedTuple

import attrs
import numpy as np

from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Bounds, Fraction
from eventsim.models.industry.grid import added
from eventsim.models.industry.scenario import PlainIndustry

Factor = Annotated[float, Bounds(at_least=0, at_most=20)]


@attrs.frozen(kw_only=True)
class CapitalFormula:
    """The capital required is the square root of the sum of the squared charges.

    There is one charge for attritional claims, one for market risk and one for each peril.

    premium_risk: The charge on the attritional claims that an insurer expects from the year's business.
    reserve_risk: The charge on booked reserves, which is added to the charge for premium risk.
    equity_risk: The charge on the equities that an insurer holds.
    return_period: A peril's charge is the net loss from a single event at this return period, in the insurer's own
        view.
    """

    premium_risk: Factor = 0.4
    reserve_risk: Factor = 0.25
    equity_risk: Fraction = 0.39
    return_period: Annotated[float, Bounds(at_least=2, at_most=10_000)] = 200.0


class Charges(NamedTuple):
    """In cents, by seat and path. `perils` is by peril first."""

    premium: Floats
    reserves: Floats
    market: Floats
    perils: Floats

    def with_business_times(self, scale: Floats) -> "Charges":
        return self._replace(premium=self.premium * scale, perils=self.perils * scale)


@attrs.frozen(kw_only=True, slots=False)
class WithCapital(PlainIndustry):
    capital: CapitalFormula = CapitalFormula()

    def warnings(self) -> list[str]:
        rare = (
            name
            for name, each in self.catastrophes.items()
            if 0 < each.counts.expected * self.capital.return_period <= 1
        )
        return super().warnings() + [
            f"perils.{name} is rarer than capital.return_period, so insurers hold no capital for it." for name in rare
        ]

    def capital_required(self, charges: Charges) -> Floats:
        """Before the regulator's uplift. It must not fall as a charge rises."""
        squares = np.square(charges.premium + charges.reserves) + np.square(charges.market)
        return np.asarray(np.sqrt(squares + added(np.square(charges.perils))))
