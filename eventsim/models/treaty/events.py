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
class RiskDescribed(Event):
    """What a listing or a risk profile says of the risk behind a claim of the same day.

    class_name: The claim's class.
    turn: The claim's place among those of its class and day, from 1.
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
    """An event's claims on a class are the loss of many risks, so that no term for one risk applies to them.

    class_name: The class.
    occurrence_id: That of the claims.
    """

    class_name: str
    occurrence_id: int

    about = ("day", "class_name")


@immutable
class ParameterDrawn(Event):
    """An uncertain parameter took its value for the year.

    source: The class or the catastrophe.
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
    """A source's year was set against the same chance with every parameter at its estimate.

    source: The class or the catastrophe.
    added: Its losses, less what they would have been then.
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
class RiskCeded(Event):
    """A surplus treaty or an OED contract took its part of the claim that is its cause, before any other term.

    programme: The treaty's programme.
    treaty: The treaty.
    cession: That part, as a fraction.
    amount: That part, for 100% of the treaty.
    """

    programme: str
    treaty: str
    cession: float
    amount: Money

    about = ("day", "programme", "treaty")


@immutable
class LimitApplied(Event):
    """A limit for one risk or one event kept some of the claim that is its cause out of a treaty.

    programme: The treaty's programme.
    treaty: The treaty.
    term: `risk_limit` or `event_limit`.
    amount: What it kept out, for 100% of the treaty.
    """

    programme: str
    treaty: str
    term: str
    amount: Money

    about = ("day", "programme", "treaty", "term")


@immutable
class CorridorApplied(Event):
    """The cedent took back some of a recovery, in a loss corridor. RecoveryMade is net of it.

    programme: The treaty's programme.
    treaty: The treaty.
    amount: What it took back.
    """

    programme: str
    treaty: str
    amount: Money

    about = ("day", "programme", "treaty")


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
class PremiumSettled(Event):
    """A treaty's premium for the year, in a programme with any rate, ratio, brokerage or adjustable term.

    programme: The treaty's programme.
    treaty: The treaty.
    subject_premium: The premium of its classes, less that ceded at lower priorities; NULL if not known in advance.
    premium: Its premium, without reinstatements; NULL if that is known only from all the years.
    brokerage: What the broker keeps of that.
    """

    programme: str
    treaty: str
    subject_premium: Money | None
    premium: Money | None
    brokerage: Money | None

    phase = Phase.CLOSING
    about = ("programme", "treaty")


@immutable
class LayerSettled(Event):
    """The layer that an aggregate XL's loss ratios gave for the year.

    programme: The treaty's programme.
    treaty: The treaty.
    attachment: Where it began.
    width: Its limit; NULL for none.
    """

    programme: str
    treaty: str
    attachment: Money
    width: Money | None

    phase = Phase.CLOSING
    about = ("programme", "treaty")


@immutable
class CommissionSettled(Event):
    """A commission that depends on the year's recoveries.

    programme: The treaty's programme.
    treaty: The treaty.
    term: `sliding_commission` or `profit_commission`.
    amount: The commission.
    """

    programme: str
    treaty: str
    term: str
    amount: Money

    phase = Phase.CLOSING
    about = ("programme", "treaty", "term")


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
