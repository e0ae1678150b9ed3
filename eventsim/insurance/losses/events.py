"""A book's chance."""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class ClaimOccurred(Event):
    """A class suffered a loss.

    class_name: The class.
    amount: The gross loss.
    occurrence_id: The same for the claims of one event in a year; NULL for a claim that stands alone.
    event: The event's name or id in its source, if it has one.
    source: In a book with named sources of loss or yearly totals: the name of the claim's source, or else of its class
        or its catastrophe.
    is_total: In a book with named sources of loss or yearly totals: whether this is a year's total of small claims.
    """

    class_name: str
    amount: Money
    occurrence_id: int | None
    event: str | None
    source: str | None = None
    is_total: bool | None = None

    about = ("day", "class_name", "event")


@immutable
class RiskDescribed(Event):
    """Details of the risk behind a claim of the same day, from a listing or a risk profile.

    class_name: The claim's class.
    turn: The claim's position among the claims of its class and day, from 1.
    sum_insured: The risk's sum insured.
    portfolio: OED's PortNumber.
    account: AccNumber.
    policy: PolNumber.
    location_group: LocGroup.
    location: LocNumber.
    cedent: CedantName.
    producer: ProducerName.
    line: LOB.
    country: CountryCode.
    tag: ReinsTag.
    """

    class_name: str
    turn: int
    sum_insured: Money | None
    portfolio: str | None
    account: str | None
    policy: str | None
    location_group: str | None
    location: str | None
    cedent: str | None
    producer: str | None
    line: str | None
    country: str | None
    tag: str | None

    about = ("day", "class_name", "turn")


@immutable
class ManyRisksStruck(Event):
    """An event's claims on a class come from many risks, so per-risk terms do not apply to them.

    class_name: The class.
    occurrence_id: The claims' `occurrence_id`.
    source: The claims' `source`.
    """

    class_name: str
    occurrence_id: int
    source: str | None = None

    about = ("day", "class_name")


@immutable
class ParameterDrawn(Event):
    """An uncertain parameter took its value for the year.

    source: The class, CLASS.SOURCE or the catastrophe.
    parameter: Such as `severity.shape`.
    value: Its value.
    """

    source: str
    parameter: str
    value: float

    phase = Phase.OPENING
    about = ("source", "parameter")


@immutable
class UncertaintyMeasured(Event):
    """A source's losses for the year were compared with its losses without parameter uncertainty.

    Both use the same random numbers.

    source: The class, CLASS.SOURCE or the catastrophe.
    added: The losses, less what they would have been with every parameter at its estimate.
    """

    source: str
    added: Money

    phase = Phase.CLOSING
    about = ("source",)


@immutable
class TreatyYearBegan(Event):
    """A treaty year began, in a scenario with an `inception`.

    date: Its first day, as YYYY-MM-DD.
    """

    date: str

    phase = Phase.OPENING


@immutable
class MemberMeasured(Event):
    """The year's value of a copula's member.

    It is recorded in a book with named sources of loss, yearly totals, or dependence between whole years.

    member: The member.
    value: Its count or its total; for a severity, the size of its first loss, if it had one.
    """

    member: str
    value: float

    phase = Phase.CLOSING
    about = ("member",)
