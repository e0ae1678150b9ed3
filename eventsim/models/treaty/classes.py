"""A class of the treaty model, with the records against which its layers are rated."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs

from eventsim.insurance.losses.claim_development import Development
from eventsim.insurance.losses.listed_years import Calendar
from eventsim.insurance.losses.recorded_years import ListingAlone
from eventsim.insurance.losses.risk_profile import RiskProfile
from eventsim.insurance.losses.sources import BusinessClass
from eventsim.kernel.batches import Bools


@attrs.frozen(kw_only=True)
class Experience(ListingAlone):
    """A class's past claims, from which its layers' burning costs are worked out.

    They are not simulated, and their years need not be the run's.
    """

    @functools.cached_property
    def calendar(self) -> Calendar:
        return Calendar([self], self.inception, False)

    @property
    def development(self) -> Development:
        return self.calendar.development_of(self)

    def unused(self, scenario: Any) -> Mapping[str, Bools]:
        years = self.calendar.years
        return {f"outside {years[0]} to {years[-1]}": ~self.within(self.calendar.dates_of(self), years)}

    def check(self) -> None:
        super().check()
        self.calendar.check(self)


@attrs.frozen(kw_only=True)
class TreatyClass(BusinessClass):
    """A class of business. Give one source of losses directly in this table, or any number under `losses`.

    experience: Its past claims, which give the burning costs in `layer_rating`.
    exposure: Its risk profile, which gives the exposure-rated costs in `layer_rating`. It is not simulated.
    """

    experience: Experience | None = None
    exposure: RiskProfile | None = None
