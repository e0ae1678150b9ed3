"""Keyed chance that is spread evenly over the paths: scrambled Sobol points.

Path p is point p // 16 of scrambling p % 16. Each uniform is exactly uniform, and each path's are independent of one
another, so a path by itself is as random as any. The scramblings are independent, and their spread gives the intervals.

Each purpose takes the sequence's first dimensions, which are its best, in an order of its own. So no purpose depends
on which others there are. That shuffle, and Owen's nested scrambling by a hash, follow Burley, "Practical Hash-based
Owen Scrambling". The direction numbers are Joe and Kuo's.
"""

import functools

import attrs
import numpy as np
from numpy.typing import NDArray

from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws

SCRAMBLINGS = 16
"""The SQL macros `scramblings` and `scrambled_margin` have the same number."""
_BITS = 32
_NEIGHBOURS = 16
# From the second dimension: the primitive polynomial's coefficients as bits, and the first direction numbers.
_POLYNOMIALS = (
    (0b11, (1,)),
    (0b111, (1, 3)),
    (0b1011, (1, 3, 1)),
    (0b1101, (1, 1, 1)),
    (0b10011, (1, 1, 3, 3)),
    (0b11001, (1, 3, 5, 13)),
    (0b100101, (1, 1, 5, 5, 17)),
)
DIMENSIONS = 1 + len(_POLYNOMIALS)
_EVEN_MULTIPLIERS = (np.uint64(0xBF58476D1CE4E5B8), np.uint64(0x94D049BB133111EA))
_MIRRORED_BYTES = np.array([int(f"{byte:08b}"[::-1], 2) for byte in range(256)], np.uint8)

Bits = NDArray[np.uint64]
"""A binary fraction or an index, mirrored, so that arithmetic carries from its leading digits to the later ones."""


@attrs.frozen(eq=False)
class SobolPoints:
    """One point for each of some paths. `keys` is a single key, for a purpose and a year."""

    keys: Draws
    paths: Ints

    def uniform(self, dimension: int) -> Floats:
        """Strictly between 0 and 1. Beyond the table, dimensions begin again in another order."""
        group, dimension = divmod(dimension, DIMENSIONS)
        digits = _digits(self._shuffled(group), dimension)
        return Draws(_mirrored(self._scrambled(digits, group, 2 + dimension))).uniform()

    @functools.cached_property
    def _indices(self) -> dict[int, Bits]:
        return {}

    def _shuffled(self, group: int) -> Bits:
        """The first 2^k indices stay one aligned block of the sequence, which is as even as the first."""
        if group not in self._indices:
            # The nested shuffle keeps neighbours together, so alone it would double the noise in a product of purposes.
            batch, place = np.divmod(self.paths // SCRAMBLINGS, _NEIGHBOURS)
            order = self.keys.at(group, 0, batch * SCRAMBLINGS + self._scrambling).below(len(_orders()))
            indices = (batch * _NEIGHBOURS + _orders()[order, place]).astype(np.uint64)
            self._indices[group] = self._scrambled(_mirrored(indices) >> np.uint64(64 - _BITS), group, 1)
        return self._indices[group]

    @functools.cached_property
    def _scrambling(self) -> Ints:
        return self.paths % SCRAMBLINGS

    def _scrambled(self, bits: Bits, group: int, use: int) -> Bits:
        """Each step changes a digit by those before it alone. The first makes every digit random."""
        keys = self.keys.at(group, use, np.arange(4 * SCRAMBLINGS)).keys.reshape(2, 2, SCRAMBLINGS)
        for (shift, factor), multiplier in zip(keys, _EVEN_MULTIPLIERS, strict=True):
            bits = bits + shift[self._scrambling]
            bits ^= bits * multiplier
            bits *= (factor | np.uint64(1))[self._scrambling]
        return bits


@functools.cache
def _orders() -> Ints:
    """Enough ways to order some neighbours that two purposes seldom take the same."""
    return np.argsort(Draws.of(0, "orders").at(np.arange(1024)[:, None], np.arange(_NEIGHBOURS)).keys, axis=1)


def _mirrored(bits: Bits) -> Bits:
    return np.take(_MIRRORED_BYTES, bits.byteswap().view(np.uint8)).view(np.uint64)


def _digits(indices: Bits, dimension: int) -> Bits:
    digits = np.zeros(len(indices), np.uint64)
    for byte, table in enumerate(_tables(dimension)):
        digits ^= np.take(table, (indices >> np.uint64(8 * byte)).astype(np.uint8))
    return digits


@functools.cache
def _tables(dimension: int) -> list[Bits]:
    """For each byte of a mirrored index, what each of its values adds to the point."""
    aligned = [number << (64 - bit) for bit, number in enumerate(_direction_numbers(dimension), 1)]
    directions, tables = _mirrored(np.array(aligned[::-1], np.uint64)), []
    for first in range(0, _BITS, 8):
        table = np.zeros(1, np.uint64)
        for direction in directions[first : first + 8]:
            table = np.concatenate([table, table ^ direction])
        tables.append(table)
    return tables


def _direction_numbers(dimension: int) -> list[int]:
    if dimension == 0:
        return [1] * _BITS
    polynomial, first = _POLYNOMIALS[dimension - 1]
    numbers, degree = list(first), len(first)
    while len(numbers) < _BITS:
        following = numbers[-degree]
        for back in range(1, degree + 1):
            following ^= (polynomial >> (degree - back) & 1) * (numbers[-back] << back)
        numbers.append(following)
    return numbers
