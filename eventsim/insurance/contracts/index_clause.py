"""The index clause, which shares the inflation of late payments between the cedent and the reinsurer."""

from typing import Annotated, Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.payments import Payments
from eventsim.kernel.batches import Floats
from eventsim.kernel.scenario import Bounds

_ROUNDING = 1 + 1e-12  # so that an index of 1.1 * 1.1 does not pass a margin of 21%


@attrs.frozen(kw_only=True)
class IndexClause:
    """An index clause multiplies the attachment and the limit by the ratio of actual to deflated payments to date.

    type: `full` deflates each payment by the index. `franchise` does so once the index has passed the margin.
        `severe` deflates only by the part of the index beyond the margin.
    margin: The rise in the index that a franchise or severe clause ignores, such as 0.1.
    """

    type: Literal["full", "franchise", "severe"]
    margin: Annotated[float, Bounds(at_least=0, at_most=5)] | None = None

    def __attrs_post_init__(self) -> None:
        if self.margin is None and self.type != "full":
            raise SettingError("margin", f"is missing, and a {self.type} clause needs one. For 10%, give 0.1")

    def _deflators(self, index: Floats) -> Floats:
        threshold = 1 + (self.margin or 0)
        if self.type == "franchise":
            return np.where(index > threshold * _ROUNDING, index, 1.0)
        return index if self.type == "full" else np.maximum(index / threshold, 1)

    def factors(self, paid_to_date: Floats, index: Floats) -> Floats:
        """All three arrays begin with the years. The factor is 1 until something has been paid."""
        payments = np.diff(paid_to_date, axis=0, prepend=0)
        paid, deflated = (np.cumsum(each, axis=0) for each in (payments, payments / self._deflators(index)))
        return np.asarray(np.divide(paid, deflated, out=np.ones_like(deflated), where=deflated > 0))

    def factor_after(self, years: int | None, payments: Payments) -> float:
        """So many years after a claim, or else when it is settled."""
        factors = self.factors(payments.paid_to_date, payments.price_index)
        return float(factors[-1 if years is None else min(years, len(factors) - 1)])
