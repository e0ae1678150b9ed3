"""The network's input tables."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.grouping import numbered_by_appearance
from eventsim.kernel.batches import Ints
from eventsim.kernel.sources import BLANK, Column, TableFile

_ZERO_LIMIT = "a limit of 0 gives no cover. If it means no limit, leave it blank or write unlimited."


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
        self.refuse(self.rows["cedent"] == self.rows["reinsurer"], "'{cedent}' reinsures itself. Correct the name")


def _firm(*headers: str) -> Column:
    return Column("text", headers, names="firm")


def _optional_amount(*headers: str, **options: Any) -> Column:
    return Column("money", headers, required=False, blanks=True, **options)


@attrs.frozen(kw_only=True)
class FirmTable(_NetworkTable):
    """Columns `firm`, `equity` and, optionally, `shock`."""

    def wanted(self) -> Mapping[str, Column]:
        return {
            "firm": _firm("firm"),
            "equity": Column("money", ("equity",)),
            "shock": _optional_amount("shock", warn_if_absent=True),
        }

    def check(self) -> None:
        self.refuse_if_empty()
        self.refuse_repeats("firm", "the firm '{firm}' is listed twice. Add up its rows, or give two firms two names")


@attrs.frozen(kw_only=True)
class ContractTable(_NetworkTable):
    """Columns `cedent`, `reinsurer`, `share` and, optionally, `attachment`, `limit` and `collateral`."""

    bears_on_result = r"reinstat|aggregate|\b(aad|aal|retention|excess|xs|priority|placed|signed|order|franchise|cap)\b"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "cedent": _firm("cedent", "cedant"),
            "reinsurer": _firm("reinsurer"),
            "share": Column("number", ("share",)),
            "attachment": _optional_amount("attachment", "deductible", warn_if_absent=True, adds_up=False),
            "limit": _optional_amount("limit", unlimited=True, warn_if_absent=True, adds_up=False, if_zero=_ZERO_LIMIT),
            "collateral": _optional_amount("collateral", adds_up=False),
        }

    def check(self) -> None:
        self._refuse_self_reinsurance()
        self.refuse(
            self.rows["share"] > 1, "a share of {share:g} covers more than 100%. Give a fraction, or end it in %"
        )


@attrs.frozen(kw_only=True)
class DebtTable(_NetworkTable):
    """Fixed obligations.

    The columns are `debtor`, `creditor`, `amount` and, optionally, the `period` in which each falls due (1 by default).
    """

    bears_on_result = r"\b(collateral|secured|seniority|rank|priority|interest|rate|maturity|year)\b"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "debtor": _firm("debtor"),
            "creditor": _firm("creditor"),
            "amount": Column("money", ("amount",), if_negative="Swap its debtor and creditor"),
            "period": Column("whole", ("period",), required=False),
        }

    def check(self) -> None:
        self.refuse_if_empty()
        self.refuse(self.rows["debtor"] == self.rows["creditor"], "'{debtor}' owes itself. Correct the name")

    @property
    def periods(self) -> Ints:
        return np.asarray(self.rows.get("period", np.ones(len(self.rows["row"]), np.int64)))


@attrs.frozen(kw_only=True)
class PremiumTable(_NetworkTable):
    """Premiums ceded, as in Schedule F: columns `cedent`, `reinsurer` and `premium`. Rows for one pair add up."""

    layout = "premiums"
    bears_on_result = r"\b(share|year|commission|return)\b"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "cedent": _firm("cedent", "cedant"),
            "reinsurer": _firm("reinsurer"),
            "premium": Column("money", ("premium", "premium_ceded", "premiums_ceded"), negatives=True),
        }

    def check(self) -> None:
        self.refuse_if_empty()
        self._refuse_self_reinsurance()


@attrs.frozen(kw_only=True)
class ShockTable(_NetworkTable):
    """Columns `firm`, `shock` and, optionally, `period` (from 1) and `scenario`. Each scenario is one path."""

    def wanted(self) -> Mapping[str, Column]:
        return {
            "firm": _firm("firm"),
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
