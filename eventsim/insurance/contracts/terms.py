"""Treaties as a scenario of this model writes them: the plain ones, with their further terms."""

from collections.abc import Mapping
from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.adjustments import LossCorridor, LossRatio, ProfitCommission, SlidingScale, Swing, check_scale
from eventsim.insurance.contracts.counterparties import Panel
from eventsim.insurance.contracts.index_clause import IndexClause
from eventsim.insurance.treaties import AggregateXL, BaseTreaty, CatastropheXL, PerRiskXL, QuotaShare
from eventsim.kernel.scenario import Amount, Bounds, PositiveAmount, PositiveFraction, ProperFraction

WAYS_TO_PAY = ("premium", "premium_rate", "rate_on_line", "swing")
OF_THE_PREMIUM = ("sliding_commission", "profit_commission", "loss_corridor")


@attrs.frozen(kw_only=True, slots=False)
class _Adjustable:
    """What any may have.

    brokerage: The broker's share of the premium. It raises a technical premium, and is deducted from any other premium.
    sliding_commission: A sliding scale, as points of `[loss ratio, commission]`. The commission is linear between the
        points, and flat beyond them.
    reinsurers: In the company model, each reinsurer's share of what is placed. A treaty without reinsurers is
        collateralised.
    """

    brokerage: ProperFraction | None = None
    sliding_commission: SlidingScale | None = None
    profit_commission: ProfitCommission | None = None
    loss_corridor: LossCorridor | None = None
    reinsurers: Panel | None = None

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key, None) is not None]

    def __attrs_post_init__(self) -> None:
        if len(ways := self.given(*WAYS_TO_PAY)) > 1:
            raise SettingError("", f"has both {ways[0]} and {ways[1]}, which each state its premium. Keep one")
        if self.sliding_commission is not None:
            check_scale("sliding_commission", self.sliding_commission)
            if getattr(self, "ceding_commission", 0):
                raise SettingError("sliding_commission", "takes the place of ceding_commission. Keep one")
        if self.given("swing"):
            for key in self.given("sliding_commission", "loss_corridor"):
                raise SettingError(key, "needs a loss ratio, but a swing premium follows the losses. Keep one")
            if any(getattr(self, "reinstatements", None) or ()):
                raise SettingError("reinstatements", "cannot be priced from a swing premium. Make them free, with 0")
        if self.given("rate_on_line") and not self.given("limit", "limit_ratio", "top"):
            raise SettingError("rate_on_line", "needs a limit. Add one, or give a premium")


@attrs.frozen(kw_only=True, slots=False)
class _Rated(_Adjustable):
    """What an XL may have.

    premium_rate: The premium for 100% of the layer, as a share of the subject premium.
    rate_on_line: The premium for 100% of the layer, as a share of the limit.
    top: In place of `limit`: the loss at which the layer ends.
    """

    premium_rate: PositiveFraction | None = None
    rate_on_line: Annotated[float, Bounds(above=0, at_most=10)] | None = None
    swing: Swing | None = None
    top: PositiveAmount | None = None
    index_clause: IndexClause | None = None

    def __attrs_post_init__(self) -> None:
        if self.top is not None:
            for key in self.given("limit", "limit_ratio"):
                raise SettingError("", f"has both top and {key}, which each say where it ends. Keep one")
            if (attachment := getattr(self, "attachment", None)) is None:
                raise SettingError("top", "needs an attachment in money. Add one, or give limit_ratio")
            if self.top <= attachment:
                raise SettingError("top", "must be above the attachment. For the layer's width, use `limit`")
        if getattr(self, "pro_rata_time", None) and not any(getattr(self, "reinstatements", None) or ()):
            raise SettingError(
                "pro_rata_time", "applies to reinstatements that are paid for. Add some, or leave it out"
            )
        super().__attrs_post_init__()

    @property
    def width(self) -> int | None:
        return getattr(self, "limit", None) if self.top is None else self.top - getattr(self, "attachment", 0)


@attrs.frozen(kw_only=True)
class QuotaShareTreaty(_Adjustable, QuotaShare):
    """A share of every claim.

    event_limit: The most of one event's subject loss that the treaty shares in.
    """

    event_limit: PositiveAmount | None = None


@attrs.frozen(kw_only=True)
class SurplusTreaty(_Adjustable, BaseTreaty):
    """A surplus treaty cedes each claim in the proportion in which the risk's sum insured lies above a retention.

    retention: The sum insured that the cedent keeps, which is one line.
    lines: The most that is ceded, as a multiple of the retention.
    ceding_commission: The part of the premium that the reinsurer gives back.
    premium_rate: The premium for 100% of the treaty, as a share of the subject premium.
    event_limit: The most that is ceded for one event.
    aggregate_deductible: How much of the year's ceded losses is not recovered.
    aggregate_limit: The most that is recovered in a year.
    """

    type: Literal["surplus"] = "surplus"
    retention: PositiveAmount
    lines: Annotated[float, Bounds(above=0, at_most=1_000_000)]
    ceding_commission: ProperFraction = 0.0
    premium_rate: PositiveFraction | None = None
    event_limit: PositiveAmount | None = None
    aggregate_deductible: Amount = 0
    aggregate_limit: PositiveAmount | None = None


@attrs.frozen(kw_only=True)
class PerRiskTreaty(_Rated, PerRiskXL):
    """A per-risk excess of loss treaty: a layer of each claim.

    event_limit: The most that is recovered for all the claims of one event.
    pro_rata_time: Makes each reinstatement premium pro rata to the time left in the year, as well as to amount.
    """

    event_limit: PositiveAmount | None = None
    pro_rata_time: bool | None = None

    def __attrs_post_init__(self) -> None:
        _Rated.__attrs_post_init__(self)
        PerRiskXL.__attrs_post_init__(self)


@attrs.frozen(kw_only=True)
class CatastropheTreaty(_Rated, CatastropheXL):
    """A catastrophe excess of loss treaty: a layer of each event.

    An event is the claims of one occurrence together, or a claim that stands alone.

    risk_limit: The most of one claim that counts towards its event.
    two_risk_warranty: If true, the treaty pays only for an event that strikes at least two risks of its classes.
    pro_rata_time: Makes each reinstatement premium pro rata to the time left in the year, as well as to amount.
    """

    risk_limit: PositiveAmount | None = None
    two_risk_warranty: bool | None = None
    pro_rata_time: bool | None = None

    def __attrs_post_init__(self) -> None:
        _Rated.__attrs_post_init__(self)
        CatastropheXL.__attrs_post_init__(self)


@attrs.frozen(kw_only=True)
class AggregateTreaty(_Rated, AggregateXL):
    """An aggregate excess of loss or stop loss treaty: a layer of the year's total, in money or in loss ratios.

    attachment_ratio: In place of `attachment`: the attachment as a loss ratio on the subject premium.
    limit_ratio: In place of `limit`: the layer's width as a loss ratio on the subject premium.
    """

    attachment: Amount | None = None  # type: ignore[assignment]
    limit: PositiveAmount | None = None
    attachment_ratio: LossRatio | None = None
    limit_ratio: Annotated[float, Bounds(above=0, at_most=10)] | None = None

    def __attrs_post_init__(self) -> None:
        _Rated.__attrs_post_init__(self)
        for key in ("attachment", "limit"):
            if len(self.given(key, f"{key}_ratio")) > 1:
                raise SettingError("", f"has both {key} and {key}_ratio. Keep one")
        if not self.given("attachment", "attachment_ratio"):
            raise SettingError("attachment", "is missing. Add it, or attachment_ratio")

    def in_money(self, subject_premium: int) -> "AggregateTreaty":
        return attrs.evolve(
            self,
            attachment=self.attachment
            if self.attachment_ratio is None
            else round(self.attachment_ratio * subject_premium),
            limit=self.limit if self.limit_ratio is None else max(round(self.limit_ratio * subject_premium), 1),
            attachment_ratio=None,
            limit_ratio=None,
        )


WrittenTreaty = QuotaShareTreaty | SurplusTreaty | PerRiskTreaty | CatastropheTreaty | AggregateTreaty
WrittenProgramme = Mapping[str, WrittenTreaty]
