"""A book's classes and catastrophes, and their sources of losses."""

import math
from collections.abc import Mapping

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.event_tables import EventLosses
from eventsim.insurance.frequencies import EmpiricalCount, Frequency
from eventsim.insurance.losses.period_losses import PeriodLosses
from eventsim.insurance.losses.recorded_years import ClaimsListing
from eventsim.insurance.losses.risk_profile import RiskProfile
from eventsim.insurance.losses.totals import YearlyTotal
from eventsim.insurance.losses.uncertainty import Uncertainty
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.payments import Pattern, Rate, check_pattern
from eventsim.insurance.severities import Empirical, Severity
from eventsim.kernel.scenario import Amount, Fraction, PositiveAmount, ProperFraction

_UNREAD_PREMIUM = 10**16
SOURCES = "frequency with severity, claims, period_losses, event_losses, risk_profile, aggregate or loss_ratio"
_NOT_NAMES = ("total", "frequency", "severity")


@attrs.frozen(kw_only=True)
class EventTable(EventLosses):
    """An event loss table. With standard deviations and exposures, as in the RMS layout, losses are beta distributed.

    many_risks: Whether each loss comes from many risks, as with the `many_risks` of its class or catastrophe.
    """

    many_risks: bool | None = None


@attrs.frozen(kw_only=True)
class Losses:
    """One source of losses.

    frequency: The distribution of the number of losses in a year. Goes with `severity`.
    severity: The distribution of the size of each loss.
    event_losses: An event loss table, from which years are sampled.
    many_risks: Whether each loss comes from many risks, as a storm's does, so that per-risk terms do not apply to it.
    """

    frequency: Frequency | EmpiricalCount | None = None
    severity: Severity | None = None
    event_losses: EventTable | None = None
    uncertainty: Uncertainty | None = None
    many_risks: bool | None = None

    def __attrs_post_init__(self) -> None:
        if (self.frequency is None) != (self.severity is None):
            raise SettingError(
                "severity" if self.frequency else "frequency", "is missing. Give both frequency and severity"
            )
        if len(self.sources) > 1:
            raise SettingError("", f"has several sources of loss. Keep one of: {SOURCES}")
        if self.uncertainty is not None:
            if self.frequency is None or self.severity is None:
                raise SettingError("uncertainty", "applies only to a frequency with a severity. Leave it out")
            self.uncertainty.check(self.frequency, self.severity)
        if len(self._said_of_many_risks) > 1:
            raise SettingError("many_risks", "disagrees with the many_risks of its loss table. Keep one")

    @property
    def _said_of_many_risks(self) -> set[bool]:
        return {said for each in (self, *self.sources) if (said := getattr(each, "many_risks", None)) is not None}

    @property
    def strikes_many_risks(self) -> bool | None:
        """None if that is not stated."""
        return next(iter(self._said_of_many_risks), None)

    @property
    def sources(self) -> list[object]:
        names = ("frequency", "event_losses", "claims", "period_losses", "risk_profile", "aggregate", "loss_ratio")
        return [each for name in names if (each := getattr(self, name, None)) is not None]

    @property
    def yearly_count(self) -> float:
        if self.event_losses is not None:
            return float(self.event_losses.events["rate"].sum())
        return self.frequency.expected if self.frequency else 0.0


@attrs.frozen(kw_only=True)
class OwnLosses(Losses):
    """One source of a class's own losses.

    claims: A listing of recorded claims.
    period_losses: A period loss table.
    aggregate: The distribution of the year's total of small claims. Only proportional and aggregate treaties cover it.
    loss_ratio: As `aggregate`, but as a share of the class's premium.
    """

    claims: ClaimsListing | None = None
    period_losses: PeriodLosses | None = None
    risk_profile: RiskProfile | None = None
    aggregate: YearlyTotal | None = None
    loss_ratio: YearlyTotal | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.many_risks is not None and not self.sources:
            raise SettingError(
                "many_risks", "applies only to a source of losses. Give it to the source, or to the catastrophe"
            )
        if self.many_risks and self.has_sums_insured:
            raise SettingError("many_risks", "cannot be true of claims that each have a sum insured. Leave it out")
        if self.many_risks is not None and self.total is not None:
            raise SettingError("many_risks", "does not apply to a year's total, which is not an event. Leave it out")
        if isinstance(self.loss_ratio, Empirical) and self.loss_ratio.sample is not None:
            raise SettingError("loss_ratio.sample", "would be read as money, to the cent. Give the ratios as `values`")

    @property
    def total(self) -> YearlyTotal | None:
        return self.aggregate or self.loss_ratio

    @property
    def yearly_count(self) -> float:
        if self.total is not None:
            return 1.0
        return self.risk_profile.yearly_count if self.risk_profile else super().yearly_count

    @property
    def has_sums_insured(self) -> bool:
        return self.risk_profile is not None or (self.claims is not None and self.claims.has_sums_insured)


@attrs.frozen(kw_only=True)
class BusinessClass(OwnLosses):
    """A class of business. Give one source of losses directly in this table, or any number under `losses`.

    premium: Its gross premium for a year. By default, the premium of its risk profiles.
    expenses: Its expenses for a year, which come off the underwriting result.
    expense_ratio: Further expenses, as a share of its premium.
    losses: Its sources of losses by name, such as `attritional` and `large`.
    payment_pattern: The shares of a claim that are paid in its own year, and in each later one, in the first year's
        money. Without it a claim is paid at once.
    claims_inflation: The yearly inflation of each payment until it is made. An index clause follows this rate.
    includes_inflation: Whether the losses already include inflation up to their payment, as developed claims do.
        Inflation then affects the payments' timing and the index, but does not add to the losses.
    """

    premium: PositiveAmount | None = None
    expenses: Amount | None = None
    expense_ratio: ProperFraction | None = None
    losses: Mapping[str, OwnLosses] | None = None
    payment_pattern: Pattern | None = None
    claims_inflation: Rate | None = None
    includes_inflation: bool | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.payment_pattern is not None:
            check_pattern(self.payment_pattern)
        for name, source in (self.losses or {}).items():
            if name in _NOT_NAMES:
                raise SettingError(f"losses.{name}", "has a name that a copula uses for something else. Rename it")
            if not source.sources:
                raise SettingError(f"losses.{name}", f"has no losses. Give it {SOURCES}")
        if self.premium is None and self.profiles and all(each.rows for each in self.profiles):
            object.__setattr__(self, "premium", sum(each.premium for each in self.profiles))
        if self.expense_ratio is not None and self.gross_premium is None:
            raise SettingError("expense_ratio", "needs the class's premium. Add it, or give `expenses` as an amount")
        if self.gross_premium is None and any(each.loss_ratio for each in self.own_losses):
            raise SettingError("premium", "is missing, and a loss_ratio needs it. Add it, or give an `aggregate`")

    @property
    def own_losses(self) -> list[OwnLosses]:
        return [*[self] * bool(self.sources), *(self.losses or {}).values()]

    @property
    def profiles(self) -> list[RiskProfile]:
        return [each.risk_profile for each in self.own_losses if each.risk_profile is not None]

    @property
    def gross_premium(self) -> int | None:
        """Until a profile has been read, any premium serves to check the treaties."""
        return self.premium or (_UNREAD_PREMIUM if self.profiles else None)

    @property
    def yearly_expenses(self) -> int:
        return (self.expenses or 0) + round((self.premium or 0) * (self.expense_ratio or 0))


@attrs.frozen(kw_only=True)
class Catastrophe(Losses):
    """Events that strike several classes at once.

    shares: The share of each event's loss that falls on each class. The shares add up to 1.
    """

    shares: Mapping[str, Fraction]

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not self.sources:
            raise SettingError("", "needs frequency with severity, or event_losses")
        if not math.isclose(sum(self.shares.values()), 1):
            raise SettingError("shares", f"must add up to 1, not {sum(self.shares.values()):g}")


@attrs.frozen(eq=False)
class Origin:
    """A source of losses in its place in a book.

    name: The class, CLASS.SOURCE or the catastrophe. It keys the source's draws.
    owner: The class or the catastrophe.
    label: Its own name, or else its owner's.
    key: Its table in the scenario.
    shares: The part of its losses that falls on each class.
    premium: That of its class.
    """

    name: str
    owner: str
    label: str
    key: str
    losses: OwnLosses
    shares: Mapping[str, float]
    premium: int | None = None

    @property
    def is_catastrophe(self) -> bool:
        return self.key.startswith("catastrophes.")

    @property
    def is_by_event(self) -> bool:
        """Whether its losses are those of whole events, which may strike one risk or many."""
        return self.is_catastrophe or bool(self.losses.event_losses or self.losses.period_losses)

    @property
    def is_total(self) -> bool:
        return self.losses.total is not None

    @property
    def cents_per_size(self) -> float:
        """What turns the sizes that its distribution gives into money."""
        return float(self.premium or 0) if self.losses.loss_ratio else CENTS_PER_UNIT

    @property
    def is_drawn_alone(self) -> bool:
        """Recorded years are not drawn, and tables with one catalogue are drawn together."""
        table = self.losses.event_losses
        return not (self.losses.claims or self.losses.period_losses or (table and table.catalogue is not None))


def origins_of(classes: Mapping[str, BusinessClass], catastrophes: Mapping[str, Catastrophe]) -> dict[str, Origin]:
    found = []
    for name, business in classes.items():
        common = {name: 1.0}, business.gross_premium
        found += [Origin(name, name, name, f"classes.{name}", business, *common)] * bool(business.sources)
        for label, losses in (business.losses or {}).items():
            found.append(Origin(f"{name}.{label}", name, label, f"classes.{name}.losses.{label}", losses, *common))
    for name, catastrophe in catastrophes.items():
        losses = OwnLosses(**{key: getattr(catastrophe, key) for key in attrs.fields_dict(Losses)})
        shares = {class_name: share for class_name, share in catastrophe.shares.items() if share}
        found.append(Origin(name, name, name, f"catastrophes.{name}", losses, shares))
    by_name: dict[str, Origin] = {}
    for origin in found:
        if by_name.setdefault(origin.name, origin) is not origin:
            raise SettingError(origin.key, f"and {by_name[origin.name].key} are both '{origin.name}'. Rename one")
    return by_name
