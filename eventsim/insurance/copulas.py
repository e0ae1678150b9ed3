"""Copulas that tie quantities of one year together, each of which keeps its own distribution.

A member, such as a class's claim sizes, may have many draws in a year. They are independent given
that year's common factors, so any two draws of different members have exactly the stated copula.
"""

import abc
import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Literal

import attrs
import numpy as np
from numpy.typing import ArrayLike

from eventsim.errors import SettingError, suggest
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws
from eventsim.kernel.scenario import Bounds

Correlation = Annotated[float, Bounds(at_least=-1, at_most=1)]
Factors = Callable[[int], Floats]
"""By its number, the uniform of a common factor in each year."""
_EDGE = 2.0**-53
_NORMALS_AT_ONCE = 2**14


@attrs.frozen(kw_only=True)
class _Copula(abc.ABC):
    """What all have.

    between: The variables that depend on each other, called members, such as
        `["property.frequency", "motor.frequency"]`.
    """

    between: tuple[str, ...]

    def __attrs_post_init__(self) -> None:
        if len(set(self.between)) < max(len(self.between), 2):
            raise SettingError("between", "must name two or more members, each once")

    def tied(self, member: str, common: Factors, year_of_row: Ints, own: Floats) -> Floats:
        """Uniforms for a member, from the years' common factors and the rows' own independent uniforms."""
        return np.clip(self._tied(self.between.index(member), common, year_of_row, own), _EDGE, 1 - _EDGE)

    @abc.abstractmethod
    def _tied(self, position: int, common: Factors, year_of_row: Ints, own: Floats) -> Floats: ...


@attrs.frozen(kw_only=True)
class _Elliptical(_Copula):
    """Give `correlation` or `matrix`.

    correlation: One correlation, for every pair of members.
    matrix: The correlations, in the order of `between`.
    """

    correlation: Correlation | None = None
    matrix: tuple[tuple[Correlation, ...], ...] | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if (self.correlation is None) == (self.matrix is None):
            raise SettingError("", "needs either a correlation or a matrix")
        size = len(self.between)
        if self.matrix is not None and [len(row) for row in self.matrix] != [size] * size:
            raise SettingError("matrix", f"must have {size} rows of {size}, one for each member")
        full = self._full()
        if (full != full.T).any() or (np.diag(full) != 1).any():
            raise SettingError("matrix", "must be symmetric, with 1 on its diagonal")
        if np.linalg.eigvalsh(full)[0] < -1e-9:
            raise SettingError("", "has correlations that cannot all hold at once. Move them towards 0")

    def _full(self) -> Floats:
        if self.matrix is not None:
            return np.array(self.matrix)
        return np.where(np.eye(len(self.between)), 1.0, self.correlation or 0.0)

    @functools.cached_property
    def _loadings(self) -> tuple[list[list[float]], float]:
        """The matrix as common factors plus as much variance of each draw's own as it allows."""
        full = self._full().tolist()
        own = max(round(float(np.linalg.eigvalsh(full)[0]), 9) - 1e-9, 0.0)
        lower = [[0.0] * len(full) for _ in full]
        for row in range(len(full)):
            for column in range(row + 1):
                rest = full[row][column] - math.fsum(a * b for a, b in zip(lower[row], lower[column], strict=True))
                if row == column:
                    lower[row][row] = math.sqrt(max(rest - own, 0.0))
                elif lower[column][column] > 1e-7:
                    lower[row][column] = rest / lower[column][column]
        return lower, math.sqrt(own)

    def _normals(self, position: int, common: Factors, year_of_row: Ints, own: Floats) -> Floats:
        lower, own_loading = self._loadings
        loadings = zip(lower[position], _normal_factors(common, position + 1), strict=False)
        shared: Floats = functools.reduce(np.add, (loading * normals for loading, normals in loadings))
        return shared[year_of_row] + own_loading * portable_math.normal_quantile(own)


def _normal_factors(common: Factors, count: int) -> Iterator[Floats]:
    """Several at a time, since a large copula on a small block would be mostly the cost of the calls."""
    waiting = []
    for number in range(1, count + 1):
        waiting.append(common(number))
        if number == count or len(waiting) * len(waiting[0]) >= _NORMALS_AT_ONCE:
            yield from np.split(portable_math.normal_quantile(np.concatenate(waiting)), len(waiting))
            waiting = []


@attrs.frozen(kw_only=True)
class GaussianCopula(_Elliptical):
    """A Gaussian copula, whose dependence fades in the tails."""

    copula: Literal["gaussian"] = "gaussian"

    def _tied(self, position: int, common: Factors, year_of_row: Ints, own: Floats) -> Floats:
        tied: Floats = portable_math.special().ndtr(self._normals(position, common, year_of_row, own))
        return tied


@attrs.frozen(kw_only=True)
class StudentCopula(_Elliptical):
    """A Student t copula, whose dependence persists in both tails.

    degrees_of_freedom: With fewer degrees of freedom, extremes come together more often.
    """

    copula: Literal["t"] = "t"
    degrees_of_freedom: Annotated[float, Bounds(at_least=1, at_most=1000)]

    def _tied(self, position: int, common: Factors, year_of_row: Ints, own: Floats) -> Floats:
        special, freedom = portable_math.special(), self.degrees_of_freedom
        spread = np.sqrt(2 * special.gammaincinv(freedom / 2, common(0)) / freedom)
        tied: Floats = special.stdtr(freedom, self._normals(position, common, year_of_row, own) / spread[year_of_row])
        return tied


@attrs.frozen(kw_only=True)
class GumbelCopula(_Copula):
    """A Gumbel copula, whose dependence is strongest among large values.

    theta: 1 is independence; Kendall's tau is 1 - 1 / theta.
    """

    copula: Literal["gumbel"] = "gumbel"
    theta: Annotated[float, Bounds(at_least=1, at_most=50)]

    def _tied(self, position: int, common: Factors, year_of_row: Ints, own: Floats) -> Floats:
        if self.theta == 1:
            return own
        # Marshall and Olkin's construction, with Kanter's formula for the stable frailty, in logarithms.
        log, sine, alpha = portable_math.log, portable_math.special().sindg, 1 / self.theta
        angle, wait = 180 * common(0), -log(common(1))
        frailty = (
            alpha * log(sine(alpha * angle)) - log(sine(angle)) + (1 - alpha) * log(sine((1 - alpha) * angle) / wait)
        )
        return portable_math.exp(-portable_math.exp(alpha * log(-log(own)) - frailty[year_of_row]))


Copula = GaussianCopula | StudentCopula | GumbelCopula


def check_members(copulas: Mapping[str, Copula], members: Sequence[str]) -> None:
    free = list(members)
    for name, copula in copulas.items():
        for member in copula.between:
            if member not in free:
                rule = "A member must be simulated, and can belong to only one copula."
                raise SettingError(
                    f"dependence.{name}.between", f"cannot take '{member}'. {rule} {suggest(member, free)}"
                )
            free.remove(member)


def tied(
    copulas: Mapping[str, Copula], member: str, seed: int, years: Sequence[ArrayLike], year_of_row: Ints, own: Floats
) -> Floats:
    """A member's uniforms: its own, unless a copula ties it. `years` are the coordinates of the years' keys."""
    for name, copula in copulas.items():
        if member in copula.between:
            return copula.tied(member, functools.partial(_factor, seed, name, years), year_of_row, own)
    return own


def _factor(seed: int, copula: str, years: Sequence[ArrayLike], number: int) -> Floats:
    return Draws.of(seed, "copula", copula).at(*years, number).uniform()
