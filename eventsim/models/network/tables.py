"""The network's input tables."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.grouping import numbered_by_appearance
from eventsim.kernel.batches import Ints
from eventsim.kernel.sources import BLANK, Column, TableFile


def positions(names: np.ndarray, among: np.ndarray) -> Ints:
    """Each name's position, or -1."""
    order = np.argsort(among)
    found = order[np.minimum(np.searchsorted(among[order], names), len(among) - 1)]
    return np.where(among[found] == names, found, -1)


@attrs.frozen(kw_only=True)
class _NetworkTable(TableFile):
    def amounts(self, name: str) -> Ints:
        """An optional column, with 0 for what is left out."""
        column = self.rows.get(name, np.zeros(len(self.rows["row"]), np.int64))
        return np.where(column == BLANK, 0, column)

    def _refuse_self_reinsurance(self) -> None:
        self.refuse(
            self.rows["cedent"] == self.rows["reinsurer"], "'{cedent}' reinsures itself. Correct or delete the row"
        )


def _optional_amount(*headers: str, **options: Any) -> Column:
    return Column("money", headers, required=False, blanks=True, **options)


@attrs.frozen(kw_only=True)
class FirmTable(_NetworkTable):
    """Columns `firm`, `equity` and, optionally, `shock`."""

    def columns(self) -> Mapping[str, Column]:
        return {
            "firm": Column("text", ("firm",)),
            "equity": Column("money", ("equity",)),
            "shock": _optional_amount("shock"),
        }

    def check(self) -> None:
        self.refuse_if_empty()
        self.refuse_repeats("firm", "the firm '{firm}' is listed twice. Keep one row")


@attrs.frozen(kw_only=True)
class ContractTable(_NetworkTable):
    """Columns `cedent`, `reinsurer`, `share` and, optionally, `attachment`, `limit` and `collateral`."""

    def columns(self) -> Mapping[str, Column]:
        return {
            "cedent": Column("text", ("cedent", "cedant")),
            "reinsurer": Column("text", ("reinsurer",)),
            "share": Column("number", ("share",)),
            "attachment": _optional_amount("attachment", "deductible", warn_if_absent=True),
            "limit": _optional_amount("limit", unlimited=True, warn_if_absent=True),
            "collateral": _optional_amount("collateral"),
        }

    def check(self) -> None:
        self._refuse_self_reinsurance()
        self.refuse(
            self.rows["share"] > 1, "a share of {share:g} covers more than 100%. Give a fraction, or end it in %"
        )


@attrs.frozen(kw_only=True)
class PremiumTable(_NetworkTable):
    """Premiums ceded, as in Schedule F: columns `cedent`, `reinsurer` and `premium`. Rows for one pair add up."""

    def columns(self) -> Mapping[str, Column]:
        return {
            "cedent": Column("text", ("cedent", "cedant")),
            "reinsurer": Column("text", ("reinsurer",)),
            "premium": Column("money", ("premium", "premium_ceded", "premiums_ceded")),
        }

    def check(self) -> None:
        self.refuse_if_empty()
        self._refuse_self_reinsurance()


@attrs.frozen(kw_only=True)
class ShockTable(_NetworkTable):
    """Columns `firm`, `shock` and, optionally, `period` (from 1) and `scenario`. Each scenario is one path."""

    def columns(self) -> Mapping[str, Column]:
        return {
            "firm": Column("text", ("firm",)),
            "shock": Column("money", ("shock",)),
            "period": Column("whole", ("period",), required=False),
            "scenario": Column("text", ("scenario", "path"), required=False),
        }

    def check(self) -> None:
        self.refuse_if_empty()

    @functools.cached_property
    def paths(self) -> Ints:
        """Scenarios are numbered as they first appear."""
        return numbered_by_appearance(self.rows.get("scenario", np.zeros(len(self.rows["row"]))))
