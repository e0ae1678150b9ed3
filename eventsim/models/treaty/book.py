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

SOURCES = "frequency with severity, claims, period_losses or event_losses"


@attrs.frozen(kw_only=True)
class Losses:
    """One source of losses.

    frequency: How many there are in a year. Goes with `severity`.
    severity: The size of each.
    event_losses: An event loss table, from which years are sampled.
    """

    frequency: Frequency | None = None
    severity: Severity | None = None
    event_losses: EventLosses | None = None

    def __attrs_post_init__(self) -> None:
        if (self.frequency is None) != (self.severity is None):
            raise SettingError(
                "severity" if self.frequency else "frequency", "is missing. Give both frequency and severity"
            )
        if len(self.sources) > 1:
            raise SettingError("", f"has several sources of loss. Keep one of: {SOURCES}")

    @property
    def sources(self) -> list[object]:
        given = (getattr(self, name, None) for name in ("frequency", "event_losses", "claims", "period_losses"))
        return [each for each in given if each is not None]

    @property
    def yearly_count(self) -> float:
        if self.event_losses is not None:
            return float(self.event_losses.events["rate"].sum())
        return self.frequency.expected if self.frequency else 0.0


@attrs.frozen(kw_only=True)
class BusinessClass(Losses):
    """A class of business, with one source of losses. It needs none if it has a share of a catastrophe.

    premium: Its gross premium for a year.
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

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.expense_ratio is not None and self.premium is None:
            raise SettingError("expense_ratio", "needs the class's premium. Add it, or give `expenses` as an amount")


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
