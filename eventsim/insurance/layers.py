"""Layer arithmetic, in cents, on single amounts or on arrays. Every model's contracts use it."""

from typing import Annotated, Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.kernel.scenario import Amount, Bounds, PositiveAmount

ReinstatementRate = Annotated[float, Bounds(at_least=0, at_most=100)]


def in_layer(loss: Any, attachment: Any, limit: Any) -> Any:
    """min(max(loss - attachment, 0), limit). A limit of None is no limit."""
    if type(loss) is int:
        excess = loss - attachment
        return 0 if excess <= 0 else excess if limit is None or excess < limit else limit
    return np.clip(loss - attachment, 0, limit)


def _least(amount: Any, other: int) -> Any:
    return min(amount, other) if type(amount) is int else np.minimum(amount, other)


@attrs.frozen(kw_only=True)
class Layer:
    """A layer of each loss, with optional annual terms. Amounts are for 100% of the layer.

    attachment: The part of each loss below the layer.
    limit: The most that is paid for each loss. No limit if absent.
    aggregate_deductible: How much of the year's losses to the layer is not recovered.
    aggregate_limit: The most that is paid in a year.
    reinstatements: The price of each reinstatement, as a share of the premium. Absent means unlimited and free; `[]`
        means none.
    """

    attachment: Amount
    limit: PositiveAmount | None = None
    aggregate_deductible: Amount = 0
    aggregate_limit: PositiveAmount | None = None
    reinstatements: tuple[ReinstatementRate, ...] | None = None

    def __attrs_post_init__(self) -> None:
        if self.reinstatements is not None and self.limit is None:
            raise SettingError("reinstatements", "needs a limit to reinstate. Add one, or leave it out")

    @property
    def annual_cover(self) -> int | None:
        if self.reinstatements is None or self.limit is None:
            return self.aggregate_limit
        cover: int = _least(self.limit * (len(self.reinstatements) + 1), self.aggregate_limit or 2**62)
        return cover

    @property
    def has_annual_terms(self) -> bool:
        return bool(self.aggregate_deductible) or self.annual_cover is not None

    def loss(self, subject: Any) -> Any:
        return in_layer(subject, self.attachment, self.limit)

    def recovered(self, losses_so_far: Any) -> Any:
        """Of the year's losses to the layer, what the annual terms let through."""
        return in_layer(losses_so_far, self.aggregate_deductible, self.annual_cover)

    def reinstated(self, recovered_so_far: Any) -> Any:
        """How much cover has been restored. What could never be used again is not."""
        cover, limit = (0 if each is None else each for each in (self.annual_cover, self.limit))
        return in_layer(recovered_so_far, 0, in_layer(cover, limit, None))

    def reinstatement_rate(self, recovered_so_far: Any) -> Any:
        """What that has cost, as a multiple of the premium: pro rata to amount."""
        restored, limit = self.reinstated(recovered_so_far), 1 if self.limit is None else self.limit
        rates = enumerate(self.reinstatements or ())
        return sum(
            (rate * in_layer(restored, _least(at * limit, 2**62), limit) / limit for at, rate in rates), 0.0 * restored
        )
