"""Reserves that rest on the premium for the part that has not yet developed: Bornhuetter-Ferguson and Cape Cod."""

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development.chain_ladder import Development
from eventsim.insurance.development.triangle import Triangle
from eventsim.kernel.batches import Floats


def bornhuetter_ferguson(triangle: Triangle, development: Development, expected_claims: Floats) -> Floats:
    """Each origin's reserve."""
    return expected_claims * (1 - _developed(triangle, development))


def cape_cod_loss_ratio(triangle: Triangle, development: Development, premiums: Floats) -> float:
    """The claims to date over the premium that they have used up. Bornhuetter-Ferguson on it is the Cape Cod method."""
    used_up = (premiums * _developed(triangle, development)).sum()
    if used_up <= 0:
        raise SettingError("premium", "adds up to 0 or less, so Cape Cod finds no loss ratio. Correct it")
    return float(triangle.latest.sum() / used_up)


def _developed(triangle: Triangle, development: Development) -> Floats:
    to_ultimate = development.to_ultimate[triangle.latest_age]
    if len(wrong := np.flatnonzero(to_ultimate <= 0)):
        raise SettingError(
            "triangle",
            f"has factors that take {triangle.origins[wrong[0]]} to 0 or change its sign, so they do not say what part "
            "of it has developed. Give other factors, or use the chain ladder",
        )
    return 1 / to_ultimate
