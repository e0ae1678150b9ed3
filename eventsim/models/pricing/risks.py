"""The risks to price, as typed or from a table."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from eventsim.insurance.capital import layer_shares
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.severities import Severity
from eventsim.kernel.scenario import Amount, PositiveAmount, ProperFraction
from eventsim.kernel.sources import BLANK, Column, TableFile
from eventsim.mentions import setting
from eventsim.models.pricing.classes import MOST_LOSS_RATIO, LossRatio


@attrs.frozen(kw_only=True)
class Risk:
    """One risk.

    class_: Its class.
    model_premium: The premium that the pricing model gives.
    actual_premium: The premium at which the risk is written.
    target_loss_ratio: Expected claims over the model premium.
    expenses: Its expenses, as an amount.
    brokerage: Its brokerage, as an amount.
    brokerage_rate: Brokerage as a share of premium, on top of `brokerage`.
    other_costs: Its other costs, as an amount.
    reinsurance_cost: Its own reinsurance premium less expected recoveries, on top of its class's ratio.
    attachment: Where its layer begins on its class's loss curve. With this or `limit`, the risk's capital depends on
        its layer.
    limit: Its layer's width.
    """

    class_: str
    model_premium: PositiveAmount
    actual_premium: PositiveAmount
    target_loss_ratio: LossRatio
    expenses: Amount = 0
    brokerage: Amount = 0
    brokerage_rate: ProperFraction = 0.0
    other_costs: Amount = 0
    reinsurance_cost: Amount = 0
    attachment: Amount | None = None
    limit: PositiveAmount | None = None

    @property
    def is_layer(self) -> bool:
        return self.attachment is not None or self.limit is not None

    def shares_of(self, curve: Severity) -> tuple[float, float]:
        """Its layer's part of the curve's mean, and of its second moment."""
        return layer_shares(curve, (self.attachment or 0) / CENTS_PER_UNIT, (self.limit or math.inf) / CENTS_PER_UNIT)


@attrs.frozen(kw_only=True)
class RiskTable(TableFile):
    """Risks, one a row: a column `risk` for the name, and one for each key of a risk.

    layers: Reads the columns `attachment` and `limit` too.
    """

    layers: bool | None = None

    bears_on_result = r"commission|cost|expense|\b(fees?|tax|levy|share|line|signed|discount|acquisition)\b"

    def names_in(self, scenario: Any) -> Mapping[str, Iterable[str]]:
        return {"class": scenario.classes}

    def advice_on_unread(self, words: str) -> str | None:
        of_a_layer = not self.layers and re.search(r"\b(attachment|excess|deductible|limit)\b", words)
        return f"For a risk's capital to depend on its layer, add {setting('layers', True)}" if of_a_layer else None

    def wanted(self) -> Mapping[str, Column]:
        costs = ("expenses", "brokerage", "other_costs", "reinsurance_cost")
        layer = {
            "attachment": Column(
                "money",
                ("attachment", "excess", "deductible"),
                blanks=True,
                adds_up=False,
                required=False,
                warn_if_absent=True,
            ),
            "limit": Column("money", ("limit",), blanks=True, unlimited=True, adds_up=False),
        }
        rate = "Give an amount, or call the column brokerage_rate"
        return {
            "risk": Column("text", ("risk", "name", "risk_id", "id"), names="risk"),
            "class_": Column("text", ("class",), names="class"),
            **{name: Column("money", (name,)) for name in ("model_premium", "actual_premium")},
            "target_loss_ratio": Column("number", ("target_loss_ratio",)),
            "brokerage_rate": Column("number", ("brokerage_rate",), required=False, blanks=True),
            **{
                name: Column(
                    "money",
                    (name,),
                    required=False,
                    blanks=True,
                    warn_if_absent=name == "expenses",
                    if_percentage=rate if name == "brokerage" else None,
                )
                for name in costs
            },
            **(layer if self.layers else {}),
        }

    def check(self) -> None:
        rows = self.rows
        self.refuse_if_empty()
        self.refuse_repeats("risk", "the risk '{risk}' is listed twice. Rename one")
        self.refuse((rows["model_premium"] == 0) | (rows["actual_premium"] == 0), "a premium is 0. Correct it")
        self.refuse(
            rows["target_loss_ratio"] > MOST_LOSS_RATIO,
            "the loss ratio {target_loss_ratio} must be a fraction, or end in %",
        )
        if "limit" in rows:
            self.refuse(rows["limit"] == 0, "a limit of 0 gives no cover. If it means no limit, leave it blank")
        if "brokerage_rate" in rows:
            self.refuse(
                rows["brokerage_rate"] >= 1, "the brokerage rate {brokerage_rate} must be a fraction, or end in %"
            )

    def risks(self) -> dict[str, Risk]:
        columns = {name: column.tolist() for name, column in self.rows.items() if name != "row"}
        names = columns.pop("risk")
        given = (
            {key: values[at] for key, values in columns.items() if _is_given(values[at])} for at in range(len(names))
        )
        return {name: Risk(**fields) for name, fields in zip(names, given, strict=True)}


def _is_given(value: Any) -> bool:
    return value != BLANK and not (isinstance(value, float) and math.isnan(value))
