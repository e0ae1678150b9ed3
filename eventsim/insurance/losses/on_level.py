"""Brings a listing's years to the prices and the volume of one year."""

from collections.abc import Mapping

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.losses.recorded_years import INDEXES, ClaimsListing
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints

_LIKE_A_RATE = 0.5


def _as_of(listing: ClaimsListing, years: range) -> int:
    return years[-1] if listing.as_of_year is None else listing.as_of_year


def _growth(listing: ClaimsListing, years: range, index: Mapping[str, float] | None, rate: float = 0.0) -> Floats:
    as_of = _as_of(listing, years)
    if index is None:
        ages: Ints = as_of - np.arange(years.start, years.stop)
        return portable_math.power(1 + rate, ages) if rate else np.ones(len(years))
    return np.array([index[str(as_of)] / index[str(year)] for year in years])


def price_factors(listing: ClaimsListing, years: range) -> Floats:
    """For each year, what its amounts are multiplied by."""
    return _growth(listing, years, listing.inflation_index, listing.inflation)


def volume_factors(listing: ClaimsListing, years: range) -> Floats:
    """For each year, what its number of claims is multiplied by. Dearer cover is no more of it."""
    if listing.premium_history is None:
        return _growth(listing, years, listing.exposure_index, listing.exposure_trend)
    rates = _growth(listing, years, listing.rate_index) if listing.rate_index else price_factors(listing, years)
    return _growth(listing, years, listing.premium_history) / rates


def check(listing: ClaimsListing, years: range) -> None:
    for key in INDEXES:
        if (index := getattr(listing, key)) is None:
            continue
        needed = sorted({*years, _as_of(listing, years)})
        if lacking := [year for year in needed if str(year) not in index]:
            raise SettingError(
                key, f"has no value for {lacking[0]}. It needs one for each year of the claims, and for as_of_year"
            )
        if key in ("inflation_index", "rate_index") and max(index.values()) < _LIKE_A_RATE:
            raise SettingError(key, "seems to hold yearly rates. Give the level of prices, such as 100 and 104")
