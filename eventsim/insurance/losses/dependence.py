"""What a book's copulas can tie together, and the rank correlation that each of them asks for."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.copulas import Copula, GumbelCopula, StudentCopula, check_members
from eventsim.insurance.frequencies import Fixed
from eventsim.insurance.losses.sources import Origin
from eventsim.kernel import portable_math

_POINTS = 48


@attrs.frozen(eq=False)
class Member:
    """`source` is one source's year, and `total` that of a whole class or catastrophe."""

    part: Literal["frequency", "severity", "source", "total"]
    origins: tuple[Origin, ...]

    @property
    def reorders_years(self) -> bool:
        """A sum of many draws has no quantile to take, so its years change places instead."""
        return self.part == "total" or (self.part == "source" and not self.origins[0].is_total)

    def holds(self, other: "Member") -> bool:
        if self.part == "total":
            return other.part != "total" and other.origins[0].owner == self.origins[0].owner
        return self.part == "source" and other.part in ("frequency", "severity") and other.origins == self.origins


def tied_members(
    origins: Mapping[str, Origin], copulas: Mapping[str, Copula], others: Sequence[str] = ()
) -> dict[str, Member]:
    """Refuses ties that cannot all be kept. `others` may be tied too, and are no losses of the book."""
    known = dict(_possible_members(origins))
    check_members(copulas, [*known, *others])
    tied = {name: known[name] for copula in copulas.values() for name in copula.between if name in known}
    for (name, copula), (outer, whole) in itertools.product(copulas.items(), tied.items()):
        inside = [each for each in copula.between if whole.reorders_years and each in tied and whole.holds(tied[each])]
        if outside := inside and [each for each in copula.between if each not in inside]:
            raise SettingError(
                f"dependence.{name}.between",
                f"ties '{inside[0]}' to '{outside[0]}', but tying '{outer}' reorders the years of '{inside[0]}', "
                "which would undo that. Keep one of the two ties, or put all the members at one level",
            )
    return tied


def _possible_members(origins: Mapping[str, Origin]) -> Iterator[tuple[str, Member]]:
    drawn = [each for each in origins.values() if each.is_drawn_alone]
    for origin in drawn:
        if origin.losses.frequency or origin.losses.event_losses:
            if not isinstance(origin.losses.frequency, Fixed):
                yield f"{origin.name}.frequency", Member("frequency", (origin,))
            yield f"{origin.name}.severity", Member("severity", (origin,))
        if origin.name != origin.owner:
            yield origin.name, Member("source", (origin,))
    for owner in dict.fromkeys(each.owner for each in drawn):
        yield f"{owner}.total", Member("total", tuple(each for each in drawn if each.owner == owner))


def asked_correlations(copulas: Mapping[str, Copula]) -> Iterator[dict[str, object]]:
    for name, copula in copulas.items():
        for (row, one), (column, other) in itertools.combinations(enumerate(copula.between), 2):
            if isinstance(copula, GumbelCopula):
                parameter, asked = copula.theta, _spearman_of_gumbel(copula.theta)
            else:
                parameter = copula.matrix[row][column] if copula.matrix else copula.correlation or 0.0
                freedom = copula.degrees_of_freedom if isinstance(copula, StudentCopula) else None
                asked = _spearman_of_elliptical(parameter, freedom)
            yield {"dependence": name, "member": one, "other": other, "parameter": parameter, "asked": asked}


def _spearman_of_gumbel(theta: float) -> float:
    """From its Pickands function, as for any extreme-value copula."""
    weights = (np.arange(_POINTS**2) + 0.5) / _POINTS**2
    pickands = (weights**theta + (1 - weights) ** theta) ** (1 / theta)
    return float(12 * np.mean((1 + pickands) ** -2) - 3)


def _spearman_of_elliptical(correlation: float, freedom: float | None) -> float:
    """A t copula's is the mean over three independent draws of its variance (McNeil, Frey and Embrechts)."""
    if freedom is None:
        return 6 / math.pi * math.asin(correlation / 2)
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
    variances = 1 / portable_math.special().gammaincinv(freedom / 2, (nodes + 1) / 2)
    part = np.sqrt(variances[:, None] / (variances[:, None] + variances))
    angles = np.arcsin(correlation * part[:, :, None] * part[:, None, :])
    return float(6 / math.pi * (angles @ weights @ weights @ weights) / 8)
