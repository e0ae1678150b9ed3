"""The normals behind a class's run-off, spread evenly over the paths and tied to other classes.

A run-off takes dozens of independent normals, but its result depends mostly on one blend of them, and so does the
first year's. Those two blends are replaced by normals that come from Sobol points or a copula. The whole set stays
independent and standard normal, so nothing changes in the class's own distribution.
"""

import functools
import math
from collections.abc import Callable, Mapping

import attrs
import numpy as np

from eventsim.insurance.copulas import Copula
from eventsim.insurance.development.bootstraps import Bootstrap, RunOff
from eventsim.insurance.development.re_reserving import ReReserving, total
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws
from eventsim.kernel.sobol import SobolPoints

_NUDGES_AT_ONCE = 256
_NORMALS_AT_ONCE = 2**18
_FEWEST_PATHS_AT_ONCE = 1024


@attrs.frozen(eq=False, slots=False)
class RunOffChance:
    """`member` is the class's name in a copula, and the key to its draws.

    tied: In place of `copulas`, for a model with its own: by number and path, the uniforms of the two blends.
    """

    bootstrap: Bootstrap
    member: str
    seed: int
    copulas: Mapping[str, Copula]
    evenly: bool
    tied: Callable[[int, Ints], Floats] | None = None
    _blocks: dict[range, RunOff] = attrs.field(factory=dict, init=False, repr=False)

    def of_block(self, paths: range, year: int) -> RunOff:
        """It is remembered until its last year has asked for it. Dropping it changes nothing."""
        if (run_off := self._blocks.pop(paths, None)) is None:
            run_off = self.of_paths(np.array(paths))
        if year < self.bootstrap.valuation.years:
            self._blocks[paths] = run_off
        return run_off

    def of_paths(self, paths: Ints) -> RunOff:
        # A few paths at a time stay in the processor's cache.
        at_once = max(_NORMALS_AT_ONCE // len(self.bootstrap.normals), _FEWEST_PATHS_AT_ONCE)
        parts = [self.run_off(paths[first : first + at_once]) for first in range(0, len(paths), at_once)]
        payments, indices = zip(*parts, strict=True)
        return RunOff(np.concatenate(payments, axis=2), None if indices[0] is None else np.hstack(indices))

    def run_off(self, paths: Ints) -> RunOff:
        keys = Draws.of(self.seed, "run-off", self.member)
        purposes, normals = np.array(self.bootstrap.normals), np.empty((len(self.bootstrap.normals), len(paths)))
        at_once = max(2**15 // len(paths), 1)
        for rows in (slice(first, first + at_once) for first in range(0, len(normals), at_once)):
            uniforms = keys.at(*purposes[rows].T[:, :, None], paths).uniform()
            normals[rows] = portable_math.normal_quantile(uniforms.ravel()).reshape(uniforms.shape)
        for number, blend in self._blends.items():
            wanted = portable_math.normal_quantile((self.tied or self._leading)(number, paths))
            normals += blend[:, None] * (wanted - total(blend[:, None] * normals))
        return self.bootstrap.run_off(normals)

    def _leading(self, number: int, paths: Ints) -> Floats:
        """The uniform of the first year's blend, or of the later years'."""
        for name, copula in self.copulas.items():
            if self.member in copula.between:
                factor = functools.partial(self._uniform, ("run-off copula", name, str(number)), paths)
                own = factor(len(copula.between) + 1 + copula.between.index(self.member))
                return copula.tied(self.member, factor, np.arange(len(paths)), own)
        return self._uniform(("leading run-off", self.member), paths, number)

    def _uniform(self, purpose: tuple[str, ...], paths: Ints, dimension: int) -> Floats:
        keys = Draws.of(self.seed, *purpose)
        return SobolPoints(keys, paths).uniform(dimension) if self.evenly else keys.at(paths, dimension).uniform()

    @functools.cached_property
    def _blends(self) -> dict[int, Floats]:
        """Of unit length, and at right angles. One that would move nothing is left out."""
        blends: dict[int, Floats] = {}
        for number, effects in enumerate(self._effects()):
            rest = effects - sum(blend * math.fsum(blend * effects) for blend in blends.values())
            if (size := math.sqrt(math.fsum(rest * rest))) > 1 + 1e-6 * np.abs(effects).max(initial=0):
                blends[number] = rest / size
        return blends

    def _effects(self) -> Floats:
        """What a rise of each normal, from -1 to 1, does to the first year's result and to the whole."""
        valuation, count = self.bootstrap.valuation, len(self.bootstrap.normals)
        effects, re_reserving = np.zeros((2, count)), ReReserving(valuation, valuation.scale)
        for first in range(0, count if valuation.periods else 0, _NUDGES_AT_ONCE):
            nudges = np.eye(count, min(_NUDGES_AT_ONCE, count - first), -first)
            payments = self.bootstrap.run_off(np.hstack([nudges, -nudges])).payments
            first_year = payments[: valuation.experience.steps_a_year]
            first_year_result = total(total(first_year) + re_reserving.reserves(list(first_year)))
            results = np.array([first_year_result, total(total(payments))])
            effects[:, first : first + nudges.shape[1]] = np.subtract(*np.hsplit(results, 2))
        return effects
