"""The treaty model's events. Each path is one year."""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class ClaimOccurred(Event):
    """A class suffered a loss.

    class_name: The class.
    amount: The gross loss.
    occurrence_id: The same for the claims of one event in a year; NULL for a claim that stands alone.
    event: The event's name or id in its source, if it has one.
    """

    class_name: str
    amount: Money
    occurrence_id: int | None
    event: str | None

    about = ("day", "class_name", "event")


@immutable
class RecoveryMade(Event):
    """A treaty paid towards the claim that is its cause.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The claim's class.
    amount: What it paid.
    """

    programme: str
    treaty: str
    class_name: str
    amount: Money

    about = ("day", "programme", "treaty", "class_name")


@immutable
class CoverReinstated(Event):
    """Cover that a claim had used was restored.

    programme: The treaty's programme.
    treaty: The treaty.
    cover: How much, for 100% of the layer.
    rate: Its price, as a multiple of the treaty's premium.
    premium: That price; NULL if the treaty's premium is technical, and so known only from all the years.
    """

    programme: str
    treaty: str
    cover: Money
    rate: float
    premium: Money | None

    about = ("day", "programme", "treaty")


@immutable
class CoverExhausted(Event):
    """A claim used the last of a treaty's cover for the year or, if that is unlimited, its whole layer.

    programme: The treaty's programme.
    treaty: The treaty.
    """

    programme: str
    treaty: str

    about = ("day", "programme", "treaty")


@immutable
class WorstEventFound(Event):
    """The year's costliest event, net of a programme. Its cause is that event's first claim.

    programme: The programme.
    net: The event's net loss.
    """

    programme: str
    net: Money

    about = ("programme",)


@immutable
class TreatyYearClosed(Event):
    """A treaty's account for a year in which it paid.

    programme: The treaty's programme.
    treaty: The treaty.
    recovery: What it paid.
    reinstatement_rate: The price of its reinstatements, as a multiple of its premium.
    exhausted: Whether its cover was exhausted.
    """

    programme: str
    treaty: str
    recovery: Money
    reinstatement_rate: float
    exhausted: bool

    phase = Phase.CLOSING
    about = ("programme", "treaty")


@immutable
class ClassYearClosed(Event):
    """A class's net loss for the year. A book of one class has none, since the programme's says it all.

    programme: The programme.
    class_name: The class.
    net: Its claims less recoveries.
    """

    programme: str
    class_name: str
    net: Money

    phase = Phase.CLOSING
    about = ("programme", "class_name")


@immutable
class ProgrammeYearClosed(Event):
    """The year under one programme. Gross = ceded + net.

    programme: The programme; `gross` for none.
    ceded: Recoveries.
    net: Claims less recoveries.
    worst_event: The largest net loss from one event.
    """

    programme: str
    ceded: Money
    net: Money
    worst_event: Money

    phase = Phase.CLOSING
    about = ("programme",)
