"""Cover on the run-off of past years: against adverse development, or as a transfer of the portfolio."""

import itertools
import math
from collections.abc import Collection, Mapping

import attrs
import numpy as np

from eventsim.errors import SettingError, suggest
from eventsim.insurance.contracts.counterparties import Panel
from eventsim.insurance.layers import in_layer
from eventsim.insurance.money import scaled
from eventsim.kernel.batches import Ints
from eventsim.kernel.scenario import Amount, PositiveAmount, PositiveFraction


@attrs.frozen(kw_only=True)
class RunOffCover:
    """A cover on the run-off: a layer of the cumulative payments on the opening reserves.

    classes: The classes that it covers together. By default, all that have reserves.
    attachment: The payments that the company bears before the cover pays. With 0, the cover is a portfolio transfer.
    limit: The most that is covered above the attachment. No limit if absent.
    share: The part of the layer that is placed.
    premium: The premium, paid at the start of year 1. A cover without a premium is already in force, and counts in own
        funds.
    reinsurers: Each reinsurer's share. A cover without reinsurers is collateralised.
    """

    classes: tuple[str, ...] | None = None
    attachment: Amount = 0
    limit: PositiveAmount | None = None
    share: PositiveFraction = 1.0
    premium: Amount | None = None
    reinsurers: Panel | None = None

    def covers(self, class_name: str) -> bool:
        return self.classes is None or class_name in self.classes

    def recovered(self, paid: Ints) -> Ints:
        """By class and path, on what its classes have paid to date. They share it pro rata to that."""
        whole = scaled(in_layer(paid.sum(axis=0), self.attachment, self.limit), self.share)
        upto = np.cumsum(np.maximum(paid, 0), axis=0)
        return np.diff(scaled(whole, upto / np.maximum(upto[-1], 1)), axis=0, prepend=0)


def check_covers(key: str, covers: Mapping[str, RunOffCover], classes: Collection[str]) -> None:
    """`classes` are those with reserves."""
    for name, cover in covers.items():
        for unknown in sorted(set(cover.classes or ()) - set(classes)):
            raise SettingError(
                f"{key}.{name}.classes", f"names no class with reserves, '{unknown}'. {suggest(unknown, classes)}"
            )
        if not any(map(cover.covers, classes)):
            raise SettingError(
                f"{key}.{name}", "covers no class with reserves. Give a class opening reserves, or leave the cover out"
            )
    for class_name in classes:
        own = {name: each for name, each in covers.items() if each.covers(class_name)}
        is_one_tower = len({frozenset(filter(each.covers, classes)) for each in own.values()}) == 1
        for point in (each.attachment for each in own.values()):
            paying = {
                name: each.share
                for name, each in own.items()
                if not is_one_tower or 0 <= point - each.attachment < (each.limit or math.inf)
            }
            if math.fsum(paying.values()) > 1 + 1e-9:
                names = " and ".join(itertools.islice(paying, 3))
                raise SettingError(
                    key,
                    f"could recover more than '{class_name}' pays, through {names}. Lower a share, or make them "
                    "layers of the same classes that do not overlap",
                )
