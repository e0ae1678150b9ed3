"""Reinsurance treaties, and the checks on a programme of them."""

import functools
import math
from collections.abc import Collection, Mapping
from typing import Any, ClassVar, Literal, Protocol, TypeVar

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.layers import Layer, ReinstatementRate
from eventsim.kernel.scenario import Amount, PositiveAmount, PositiveFraction, ProperFraction

Basis = Literal["claim", "event", "year"]


@attrs.frozen(kw_only=True)
class BaseTreaty:
    """What all have.

    share: The part of the cover that is placed.
    classes: The classes that it covers. All by default.
    priority: The inuring order. Treaties of equal priority apply to the same loss, and a treaty with a higher number
        applies to the loss net of those with lower numbers.
    premium: The premium for the placed share. By default, a technical premium.
    """

    share: PositiveFraction = 1.0
    classes: tuple[str, ...] | None = None
    priority: int = 1
    premium: Amount | None = None

    basis: ClassVar[Basis] = "claim"
    """What the attachment and the limit apply to."""

    def __attrs_post_init__(self) -> None:
        self.layer  # noqa: B018 - building it checks the terms

    @functools.cached_property
    def layer(self) -> Layer:
        terms: dict[str, Any] = {name: getattr(self, name) for name in attrs.fields_dict(Layer) if hasattr(self, name)}
        terms["limit"] = self.width
        return Layer(attachment=terms.pop("attachment", 0), **terms)

    @property
    def width(self) -> int | None:
        """Its limit in money, however that is written."""
        return getattr(self, "limit", None)

    def covers(self, class_name: str) -> bool:
        return self.classes is None or class_name in self.classes


@attrs.frozen(kw_only=True)
class QuotaShare(BaseTreaty):
    """A share of every claim.

    share: The share ceded.
    ceding_commission: The part of the premium that the reinsurer gives back.
    aggregate_deductible: How much of the year's subject loss the cedent keeps before the treaty shares in it.
    aggregate_limit: The most of the year's subject loss that the treaty shares in.
    """

    type: Literal["quota_share"] = "quota_share"
    share: PositiveFraction
    ceding_commission: ProperFraction = 0.0
    aggregate_deductible: Amount = 0
    aggregate_limit: PositiveAmount | None = None


@attrs.frozen(kw_only=True)
class _Excess(BaseTreaty):
    __doc__ = Layer.__doc__

    attachment: Amount
    limit: PositiveAmount | None = None
    aggregate_deductible: Amount = 0
    aggregate_limit: PositiveAmount | None = None
    reinstatements: tuple[ReinstatementRate, ...] | None = None


@attrs.frozen(kw_only=True)
class PerRiskXL(_Excess):
    """A per-risk excess of loss treaty: a layer of each claim."""

    type: Literal["per_risk_xl"] = "per_risk_xl"


@attrs.frozen(kw_only=True)
class CatastropheXL(_Excess):
    """A catastrophe excess of loss treaty: a layer of each event.

    An event is the claims of one occurrence together, or a claim that stands alone.
    """

    type: Literal["catastrophe_xl"] = "catastrophe_xl"
    basis: ClassVar[Basis] = "event"


@attrs.frozen(kw_only=True)
class AggregateXL(BaseTreaty):
    """An aggregate excess of loss treaty: a layer of the year's total.

    attachment: The part of the year's total below the layer.
    limit: The most that is paid in a year. No limit if absent.
    """

    type: Literal["aggregate_xl"] = "aggregate_xl"
    attachment: Amount
    limit: PositiveAmount | None = None
    basis: ClassVar[Basis] = "year"


Treaty = QuotaShare | PerRiskXL | CatastropheXL | AggregateXL
Programme = Mapping[str, Treaty]

OVER_CEDED = "Lower a share, move a layer, or give one a higher priority so that it sees the net of the other"


class Ranked(Protocol):
    @property
    def priority(self) -> int: ...


class Applied(Ranked, Protocol):
    @property
    def basis(self) -> Basis: ...


R = TypeVar("R", bound=Ranked)


def towers(programme: Mapping[str, R]) -> list[Mapping[str, R]]:
    """Its treaties by priority, lowest first."""
    priorities = sorted({treaty.priority for treaty in programme.values()})
    return [{name: each for name, each in programme.items() if each.priority == priority} for priority in priorities]


def check_classes(key: str, programme: Mapping[str, BaseTreaty], classes: Collection[str]) -> None:
    for name, treaty in programme.items():
        if treaty.classes == ():
            raise SettingError(f"{key}.{name}.classes", "is empty. Name some, or leave it out to cover all")
        for unknown in sorted(set(treaty.classes or ()) - set(classes)):
            raise SettingError(f"{key}.{name}.classes", f"names no class '{unknown}'. {suggest(unknown, classes)}")


def check_programme(key: str, programme: Programme, classes: Collection[str]) -> None:
    check_classes(key, programme, classes)
    for tower in towers(programme):
        for class_name in classes:
            # An aggregate deductible may keep two treaties from ever paying at once, which only the claims can show.
            sure = {n: t for n, t in tower.items() if t.covers(class_name) and not t.layer.aggregate_deductible}
            for basis in ("claim", "event", "year"):
                alike = {n: t for n, t in sure.items() if t.basis == basis or isinstance(t, QuotaShare)}
                if _cedes_too_much(list(alike.values())):
                    raise SettingError(
                        key, f"would cede more than the loss, through {' and '.join(alike)}. {OVER_CEDED}"
                    )


def _cedes_too_much(treaties: list[Treaty]) -> bool:
    spans = [(t.layer.attachment, t.layer.attachment + (t.layer.limit or math.inf), t) for t in treaties]
    slack = 1 + 1e-9
    if sum(treaty.share for _, top, treaty in spans if top == math.inf) > slack:
        return True
    for point in {int(edge) for bottom, top, _ in spans for edge in (bottom, top) if edge < math.inf}:
        overlapping = [t.share for bottom, top, t in spans if bottom <= point < top and not isinstance(t, QuotaShare)]
        if sum(overlapping) > slack or sum(t.share * t.layer.loss(point) for t in treaties) > point * slack:
            return True
    return False
