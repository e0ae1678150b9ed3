"""Outward reinsurance and retrocession."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class TreatyYearOpened(MarketEvent):
    """The year's reinsurance came up for renewal."""

    phase = Phase.OPENING


@immutable
class ReinsurerFounded(MarketEvent):
    """A reinsurer began: at the start, in place of one that had failed, or after a hard year.

    capital: What it started with.
    """

    reinsurer_id: int
    capital: Money

    about = ("reinsurer_id",)


@immutable
class RenewalBegan(MarketEvent):
    """The reinsurers were asked for their capacity."""


@immutable
class CapacityOffered(MarketEvent):
    """A reinsurer said how much it would write this year, and at what price.

    capacity: The largest total limit that it would write.
    price_factor: What its premiums are multiplied by.
    """

    reinsurer_id: int
    capacity: Money
    price_factor: float


@immutable
class TreatyPlaced(MarketEvent):
    """A reinsurer took a part of an insurer's treaty, for the losses that occur this year.

    part: Its part of the treaty, in basis points.
    cover: How much of the reinsurer's capacity this uses, as a limit.
    price_factor: What its premium is multiplied by.
    """

    insurer_id: int
    reinsurer_id: int
    treaty: str
    part: int
    cover: Money
    price_factor: float

    about = ("day", "insurer_id", "treaty")


@immutable
class RetrocessionPlaced(MarketEvent):
    """A reinsurer covered another for each of this year's catastrophes.

    cedent_id: The reinsurer that is covered.
    share: The share of the layer.
    layer_limit: The layer's width; NULL for no limit.
    price_factor: What its premium is multiplied by.
    """

    cedent_id: int
    reinsurer_id: int
    share: float
    attachment: Money
    layer_limit: Money | None
    price_factor: float


@immutable
class OccurrenceCeded(MarketEvent):
    """An occurrence's claims reached one of an insurer's treaties.

    subject: The treaty's subject loss.
    layer_loss: The loss to its layer, before annual terms.
    recovery: What the treaty, if fully placed, pays.
    """

    insurer_id: int
    treaty: str
    subject: Money
    layer_loss: Money
    recovery: Money

    about = ("day", "insurer_id", "treaty")


@immutable
class RecoveryPaid(MarketEvent):
    """A reinsurer paid an insurer what it could for an occurrence.

    owed: What it owed.
    paid: What it paid. The rest falls back on the insurer.
    """

    insurer_id: int
    reinsurer_id: int
    owed: Money
    paid: Money


@immutable
class RetrocessionPaid(MarketEvent):
    """A reinsurer paid another what it could for a catastrophe.

    cedent_id: The reinsurer that was paid.
    owed: What it was owed.
    paid: What it was paid.
    """

    cedent_id: int
    reinsurer_id: int
    owed: Money
    paid: Money


@immutable
class OccurrenceSettled(MarketEvent):
    """An occurrence's recoveries were all dealt with, before any of its claims was paid."""


@immutable
class ReinsurerDefaulted(MarketEvent):
    """A reinsurer could not pay all that it owed, and writes no more.

    unpaid: What it did not pay.
    """

    reinsurer_id: int
    unpaid: Money


@immutable
class TreatyRated(MarketEvent):
    """A treaty's premium was worked out at the year end, on the book that it had covered.

    premium: The premium for the whole treaty, less commission, and before hardening and reinstatements.
    unearned: What next year will be charged for the policies that run into it.
    """

    insurer_id: int
    treaty: str
    premium: Money
    unearned: Money

    about = ("day", "insurer_id", "treaty")


@immutable
class ReinsurancePremiumCharged(MarketEvent):
    """An insurer owed a reinsurer for the year.

    amount: The premium, with reinstatement premium and less commission. It is negative if part of a deposit is
        refunded.
    """

    insurer_id: int
    reinsurer_id: int
    treaty: str
    amount: Money

    about = ("day", "insurer_id", "treaty")


@immutable
class ReinsurancePremiumPaid(ReinsurancePremiumCharged):
    """An insurer paid the reinsurance premium that it was charged, as far as its capital allowed."""


@immutable
class RetrocessionFellDue(MarketEvent):
    """The treaties or their deposits had been paid for, and the year's retrocession fell due."""

    phase = Phase.CLOSING


@immutable
class RetrocessionPremiumPaid(MarketEvent):
    """A reinsurer paid another the year's retrocession premium, as far as its capital allowed.

    cedent_id: The reinsurer that paid.
    amount: The premium paid.
    """

    cedent_id: int
    reinsurer_id: int
    amount: Money


@immutable
class ReinsurerYearClosed(MarketEvent):
    """A reinsurer closed its books for a year.

    premium: Premium received, less what it paid for retrocession.
    claims: Claims paid, less what it received from retrocession.
    distributed: Paid out to its owners.
    capital: Its capital at the year's end.
    """

    reinsurer_id: int
    premium: Money
    claims: Money
    distributed: Money
    capital: Money
