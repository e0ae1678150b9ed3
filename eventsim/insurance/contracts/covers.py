"""A treaty as it binds: one form for every type, with its ratios and rates turned into money."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance import adjustments
from eventsim.insurance.adjustments import LossCorridor, ProfitCommission, SlidingScale, Swing
from eventsim.insurance.contracts.index_clause import IndexClause
from eventsim.insurance.contracts.premiums import Premiums, premiums_of
from eventsim.insurance.contracts.terms import (
    OF_THE_PREMIUM,
    AggregateTreaty,
    SurplusTreaty,
    WrittenProgramme,
    WrittenTreaty,
)
from eventsim.insurance.layers import Layer
from eventsim.insurance.money import whole_cents
from eventsim.insurance.recoveries import Recoveries, reinstatements
from eventsim.insurance.treaties import Basis, check_classes, check_programme
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR

_RATIOS = ("attachment_ratio", "limit_ratio")
_SETTLED_YEARLY = ("premium_rate", "rate_on_line", "brokerage", "swing", *OF_THE_PREMIUM, *_RATIOS)


@attrs.frozen(kw_only=True)
class Contract:
    """What only an OED contract has. The cover's `layer` then holds its terms for the year.

    number: Its key in the scope table.
    ceded: The part of each loss that enters; None to take the scope row's.
    """

    number: int
    ceded: float | None
    risk_level: str
    per_risk: Layer
    per_event: Layer


@attrs.frozen(kw_only=True)
class Cover:
    """Premiums are None unless they are known before the year begins.

    in_ratios: Whether its layer was given in loss ratios.
    settled_yearly: Whether its programme has a term that makes each year's premiums events.
    """

    type: str = "contract"
    basis: Basis
    layer: Layer
    share: float
    priority: int
    classes: tuple[str, ...] | None = None
    premium: int | None = None
    subject_premium: int | None = None
    premium_rate: float | None = None
    retention: int | None = None
    lines: float | None = None
    risk_limit: int | None = None
    event_limit: int | None = None
    ceding_commission: float = 0.0
    brokerage: float | None = None
    swing: Swing | None = None
    sliding_commission: SlidingScale | None = None
    profit_commission: ProfitCommission | None = None
    loss_corridor: LossCorridor | None = None
    index_clause: IndexClause | None = None
    two_risk_warranty: bool | None = None
    pro_rata_time: bool | None = None
    reinsurers: Mapping[str, float] | None = None
    contract: Contract | None = None
    in_ratios: bool = False
    settled_yearly: bool = False

    @property
    def is_per_risk(self) -> bool:
        return self.type in ("per_risk_xl", "surplus")

    @property
    def sees_totals(self) -> bool:
        """A year's total of small claims is neither one risk nor one event."""
        return self.type in ("quota_share", "surplus", "aggregate_xl")

    @property
    def costs(self) -> float:
        return self.ceding_commission + (self.brokerage or 0)

    @property
    def placed_limit(self) -> float:
        return self.share * (self.layer.limit or 0)

    def covers(self, class_name: str) -> bool:
        return self.classes is None or class_name in self.classes

    def reinstatements(self, made: Recoveries, days: Ints) -> tuple[Ints, Floats, Ints | None]:
        """For each recovery, on its day: the cover restored, and its price as a multiple and in cents."""
        restored, rates, cents = reinstatements(self.layer, self.premium, made)
        if not self.pro_rata_time:
            return restored, rates, cents
        rates = rates * (1 - days % DAYS_PER_YEAR / DAYS_PER_YEAR)
        return restored, rates, None if self.premium is None else whole_cents(rates * self.premium)

    def premiums(self, recoveries: Any) -> Floats | None:
        """For years with these recoveries."""
        if self.swing is not None:
            return self.swing.premium(recoveries)
        return None if self.premium is None else np.full(len(recoveries), self.premium)

    def commissions(self, recoveries: Any) -> dict[str, Floats]:
        """By term, those that vary with the year's recoveries."""
        found, premiums = {}, self.premiums(recoveries)
        if self.sliding_commission is not None and self.premium:
            found["sliding_commission"] = adjustments.sliding_commission(
                self.sliding_commission, self.premium, recoveries
            )
        if self.profit_commission is not None and premiums is not None:
            other = found.get("sliding_commission", self.ceding_commission * premiums)
            found["profit_commission"] = self.profit_commission.commission(premiums, other, recoveries)
        return found


Covers = Mapping[str, Cover]


def covers_of(key: str, programme: WrittenProgramme, gross: Mapping[str, int | None]) -> dict[str, Cover]:
    """Refuses a programme that cannot be applied. `gross` has each class's premium."""
    check_classes(key, programme, gross)
    premiums = premiums_of(programme, gross, {})
    in_money: dict[str, WrittenTreaty] = {}
    for name, treaty in programme.items():
        _check_premiums(f"{key}.{name}", treaty, premiums[name], gross)
        is_in_ratios = isinstance(treaty, AggregateTreaty) and treaty.given(*_RATIOS)
        in_money[name] = treaty.in_money(round(premiums[name].subject or 0)) if is_in_ratios else treaty  # type: ignore[union-attr]
    # What a surplus cedes depends on the sums insured, so only the claims can show that it is too much.
    check_programme(key, {n: t for n, t in in_money.items() if not isinstance(t, SurplusTreaty)}, gross)
    settled_yearly = any(treaty.given(*_SETTLED_YEARLY) for treaty in programme.values())
    covers = {}
    for name, treaty in in_money.items():
        terms = {field: getattr(treaty, field) for field in attrs.fields_dict(Cover) if hasattr(treaty, field)}
        terms |= {"premium": _cents(premiums[name].own), "subject_premium": _cents(premiums[name].subject)}
        covers[name] = Cover(**terms, in_ratios=treaty is not programme[name], settled_yearly=settled_yearly)
    return covers


def _cents(amount: float | None) -> int | None:
    return None if amount is None else round(amount)


def _check_premiums(key: str, treaty: WrittenTreaty, known: Premiums, gross: Mapping[str, int | None]) -> None:
    lacking = [name for name, premium in gross.items() if premium is None and treaty.covers(name)]
    for term in treaty.given("premium_rate", *_RATIOS):
        if known.subject is None:
            remedy = (
                f"Give classes.{lacking[0]} a premium"
                if lacking
                else "Give every treaty of a lower priority a fixed premium, and every class that they cover a premium"
            )
            raise SettingError(
                f"{key}.{term}", f"needs the subject premium to be known before the year begins. {remedy}"
            )
        if not round(known.subject):
            raise SettingError(
                f"{key}.{term}", "has no subject premium left, after the lower priorities. Check their premiums"
            )
    for term in treaty.given(*OF_THE_PREMIUM):
        if not _cents(known.own) and not treaty.given("swing"):
            remedy = "Give it a premium above 0"
            if treaty.type == "quota_share" and known.subject is None:
                remedy += f", or give one to {f'classes.{lacking[0]}' if lacking else 'each lower treaty'}"
            raise SettingError(
                f"{key}.{term}", f"needs the treaty's premium to be known before the year begins. {remedy}"
            )
