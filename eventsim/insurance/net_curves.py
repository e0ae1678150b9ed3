"""One loss net of a programme, as a function of its gross size, and back again."""

import math
from collections.abc import Mapping

import attrs

from eventsim.insurance.treaties import Programme, QuotaShare, towers

_FAR = 1e20


@attrs.frozen
class NetCurve:
    """Straight between its (gross, net) points."""

    points: tuple[tuple[float, float], ...] = ((0.0, 0.0), (_FAR, _FAR))

    @staticmethod
    def of(programme: Programme, placed: Mapping[str, float], basis: str) -> "NetCurve":
        """From the treaties on that basis and the quota shares, as far as they are placed.

        One that covers only some classes, or waits on an aggregate deductible, may not pay, and gets no credit.
        """
        curve = NetCurve()
        for tower in towers(programme):
            counted = [
                (
                    treaty.share * placed.get(name, 0),
                    treaty.layer.attachment,
                    min(treaty.layer.limit or _FAR, treaty.layer.aggregate_limit or _FAR),
                )
                for name, treaty in tower.items()
                if (treaty.basis == basis or isinstance(treaty, QuotaShare))
                and treaty.classes is None
                and not treaty.layer.aggregate_deductible
            ]
            corners = {curve.gross_for(edge) for _, bottom, width in counted for edge in (bottom, bottom + width)}
            seen = [
                (gross, curve.net_of(gross))
                for gross in sorted({gross for gross, _ in curve.points} | corners)
                if gross <= _FAR
            ]
            curve = NetCurve(
                tuple(
                    (gross, net - sum(share * min(max(net - bottom, 0), width) for share, bottom, width in counted))
                    for gross, net in seen
                )
            )
        return curve

    def net_of(self, gross: float) -> float:
        for (left, low), (right, high) in zip(self.points, self.points[1:], strict=False):
            if gross <= right:
                return low + (gross - left) * ((high - low) / (right - left))
        return self.points[-1][1]

    def gross_for(self, net: float) -> float:
        """The largest gross loss that leaves no more than this."""
        for (left, low), (right, high) in zip(self.points, self.points[1:], strict=False):
            if net < high:
                return left + (net - low) * ((right - left) / (high - low))
        return math.inf
