"""A triangle of cumulative amounts."""

import functools

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel.batches import Bools, Floats, Ints


@attrs.frozen(eq=False, slots=False)
class Triangle:
    """`cumulative` has a row for each origin, oldest first, and a column for each age. NaN is a cell that is not known.

    Step k leads from column k to the next. `ages` are the columns' numbers as the user counts them, by default from 1.
    """

    origins: tuple[str, ...]
    cumulative: Floats
    ages: range = range(1, 2**31)

    def __attrs_post_init__(self) -> None:
        if len(empty := np.flatnonzero(~self.is_known.any(axis=1))):
            raise SettingError("triangle", f"has no amount for the origin {self.origins[empty[0]]}. Give one, or 0")

    @functools.cached_property
    def is_known(self) -> Bools:
        return ~np.isnan(self.cumulative)

    @property
    def has_ratio(self) -> Bools:
        """By origin and step, whether both its ends are known."""
        return self.is_known[:, :-1] & self.is_known[:, 1:]

    @functools.cached_property
    def latest_age(self) -> Ints:
        """Each origin's last known column."""
        return np.asarray(self.is_known.shape[1] - 1 - self.is_known[:, ::-1].argmax(axis=1))

    @property
    def latest(self) -> Floats:
        return self.cumulative[np.arange(len(self.origins)), self.latest_age]

    def label_of(self, age: int) -> int:
        """It goes on counting beyond the last column."""
        return self.ages.start + age * self.ages.step

    def step_in_words(self, step: int) -> str:
        return f"from development {self.label_of(step)} to {self.label_of(step + 1)}"

    def with_latest(self, amounts: Floats) -> "Triangle":
        cumulative = self.cumulative.copy()
        cumulative[np.arange(len(amounts)), self.latest_age] = amounts
        return attrs.evolve(self, cumulative=cumulative)
