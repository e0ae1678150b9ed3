"""The book of business: its classes and catastrophes, each with a source of losses."""

import math
from collections.abc import Mapping

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.event_tables import EventLosses
from eventsim.insurance.frequencies import Frequency
from eventsim.insurance.severities import Severity
from eventsim.kernel.scenario import Amount, Fraction, PositiveAmount, ProperFraction
from eventsim.models.treaty.recorded_years import ClaimsListing, PeriodLosses
from eventsim.models.treaty.risk_profile import RiskProfile
from eventsim.models.treaty.uncertainty import Uncertainty

_UNREAD_PREMIUM = 10**16
SOURCES = "frequency with severity, claims, period_losses, event_losses or risk_profile"


@attrs.frozen(kw_only=True)
class EventTable(EventLosses):
    """An event loss table. With standard deviations and exposures, as in the RMS layout, losses are beta distributed.

    many_risks: As for its class or catastrophe.
    """

    many_risks: bool | None = None


@attrs.frozen(kw_only=True)
class Losses:
    """One source of losses.

    frequency: How many there are in a year. Goes with `severity`.
    severity: The size of each.
    event_losses: An event loss table, from which years are sampled.
    many_risks: Whether each loss is that of many risks, as a storm's is, so that no term for one risk applies.
    """

    frequency: Frequency | None = None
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
            raise SettingError("many_risks", "is not what its table says. Keep one")

    @property
    def _said_of_many_risks(self) -> set[bool]:
        return {said for each in (self, *self.sources) if (said := getattr(each, "many_risks", None)) is not None}

    @property
    def strikes_many_risks(self) -> bool | None:
        """None if that is not stated."""
        return next(iter(self._said_of_many_risks), None)

    @property
    def sources(self) -> list[object]:
        names = ("frequency", "event_losses", "claims", "period_losses", "risk_profile")
        return [each for name in names if (each := getattr(self, name, None)) is not None]

    @property
    def yearly_count(self) -> float:
        if self.event_losses is not None:
            return float(self.event_losses.events["rate"].sum())
        return self.frequency.expected if self.frequency else 0.0


@attrs.frozen(kw_only=True)
class BusinessClass(Losses):
    """A class of business, with one source of losses. It needs none if it has a share of a catastrophe.

    premium: Its gross premium for a year. By default, that of its risk profile.
    expenses: Its expenses for a year, which come off the underwriting result.
    expense_ratio: Further expenses, as a share of its premium.
    claims: A listing of recorded claims.
    period_losses: A period loss table.
    """

    premium: PositiveAmount | None = None
    claims: ClaimsListing | None = None
    period_losses: PeriodLosses | None = None
    expenses: Amount | None = None
    expense_ratio: ProperFraction | None = None
    risk_profile: RiskProfile | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.premium is None and self.risk_profile is not None and self.risk_profile.rows:
            object.__setattr__(self, "premium", self.risk_profile.premium)
        if self.many_risks is not None and not self.sources:
            raise SettingError("many_risks", "applies only to a class's own losses. Give it to the catastrophe")
        if self.many_risks and self.has_sums_insured:
            raise SettingError("many_risks", "cannot be true of claims that each have a sum insured. Leave it out")
        if self.expense_ratio is not None and self.gross_premium is None:
            raise SettingError("expense_ratio", "needs the class's premium. Add it, or give `expenses` as an amount")

    @property
    def gross_premium(self) -> int | None:
        """Until a profile has been read, any premium serves to check the treaties."""
        return self.premium or (_UNREAD_PREMIUM if self.risk_profile else None)

    @property
    def yearly_count(self) -> float:
        return self.risk_profile.yearly_count if self.risk_profile else super().yearly_count

    @property
    def has_sums_insured(self) -> bool:
        return self.risk_profile is not None or (self.claims is not None and self.claims.has_sums_insured)


@attrs.frozen(kw_only=True)
class Catastrophe(Losses):
    """Events that strike several classes at once.

    shares: The part of each event's loss that falls on each class. They add up to 1.
    """

    shares: Mapping[str, Fraction]

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if not self.sources:
            raise SettingError("", "needs frequency with severity, or event_losses")
        if not math.isclose(sum(self.shares.values()), 1):
            raise SettingError("shares", f"must add up to 1, not {sum(self.shares.values()):g}")
