"""A sweep's inputs and figures, as arrays by point."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.kernel.batches import Floats

CONFIDENCE = 0.95
_ROUNDING = 1e-10


def student(freedom: int) -> float:
    from scipy.special import stdtrit  # slow to import

    return float(stdtrit(freedom, (1 + CONFIDENCE) / 2))


def margin_over_groups(by_group: Floats, whole: Floats | None = None) -> Any:
    """Half the interval of a figure, from its values on groups of the paths, which are its last axis.

    With its value on the `whole` run, the bias of a small group counts too.
    """
    groups = by_group.shape[-1]
    if groups < 2:
        return np.full(by_group.shape[:-1], np.nan)
    centre = by_group.mean(axis=-1) if whole is None else whole
    return student(groups - 1) * np.sqrt(np.square(by_group - centre[..., None]).sum(axis=-1) / (groups - 1) / groups)


@attrs.frozen(eq=False)
class Outcomes:
    """NaN stands for a figure that a point lacks.

    inputs: The varied keys whose values are all numbers, and not all the same.
    other_keys: Those that have other values.
    by_group: Each figure by point and by group of paths. The groups are independent, and the same at every point.
    own_intervals: By run and figure, those that a run gives itself.
    """

    runs: Sequence[str]
    inputs: Mapping[str, Floats]
    other_keys: Sequence[str]
    figures: Mapping[str, Floats]
    by_group: Mapping[str, Floats]
    own_intervals: Mapping[tuple[str, str], tuple[float | None, float | None]] = attrs.field(factory=dict)

    def moving(self) -> list[str]:
        """The figures that differ between points, by more than rounding."""
        known = {name: each[np.isfinite(each)] for name, each in self.figures.items()}
        return [name for name, each in known.items() if len(each) and np.ptp(each) > _ROUNDING * np.abs(each).max()]

    def rows_of_figures(self) -> Iterator[dict[str, Any]]:
        for name, values in self.figures.items():
            margins = margin_over_groups(self.by_group[name], values)
            # Groups that all agree may only have missed something rare.
            margins = np.where(margins > _ROUNDING * np.abs(values), margins, np.nan)
            for run, value, margin in zip(self.runs, values, margins, strict=True):
                low, high = self.own_intervals.get((run, name), (value - margin, value + margin))
                yield {"run": run, "figure": name, "value": value, "value_low": low, "value_high": high}
