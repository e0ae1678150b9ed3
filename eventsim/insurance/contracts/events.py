"""What a book's contracts pay and cost."""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class TreatiesRenewed(Event):
    """In a book of several years, every treaty began a new year with its whole cover.

    year: That year, from 2.
    """

    year: int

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
class RecoveryScheduled(Event):
    """In a book with payment patterns: a part of what a treaty pays towards the claim that is its cause.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The claim's class.
    years_later: When it is due, from 0 for the claim's own year.
    amount: How much. It is negative where an index, or an earlier claim's use of the cover, takes some back.
    """

    programme: str
    treaty: str
    class_name: str
    years_later: int
    amount: Money
    about = ("day", "programme", "treaty", "class_name", "years_later")


@immutable
class CoverReinstated(Event):
    """Cover that a claim had used was restored.

    programme: The treaty's programme.
    treaty: The treaty.
    cover: How much, for 100% of the layer.
    rate: Its price, as a multiple of the treaty's premium.
    premium: That price; NULL if the treaty's premium is technical, and so known only from all the years.
    class_name: The claim's class, where capital is allocated on the result.
    """

    programme: str
    treaty: str
    cover: Money
    rate: float
    premium: Money | None
    class_name: str | None = None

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
class RecoveriesDiscounted(Event):
    """What a treaty pays on a class's claims of the year was brought to its present value.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The class.
    amount: All that it pays on them.
    present_value: What that is worth, in currency units. It is no payment, so it is not rounded.
    discount: The amount less that value.
    """

    programme: str
    treaty: str
    class_name: str
    amount: Money
    present_value: float
    discount: Money
    phase = Phase.CLOSING
    about = ("programme", "treaty", "class_name")


@immutable
class ClaimsDiscounted(Event):
    """A class's gross claims of the year were brought to their present value.

    class_name: The class.
    discount: The claims, less that value.
    """

    class_name: str
    discount: Money
    phase = Phase.CLOSING
    about = ("class_name",)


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


@immutable
class ClassCharged(Event):
    """What a class's recoveries added to a treaty's cost for the year, where capital is allocated on the result.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The class.
    reinstatement_rate: The price of the reinstatements that it caused, as a multiple of the treaty's premium.
    adjustment: Its part of the swing premium added, and of the commission lost, against a year without recoveries.
    """

    programme: str
    treaty: str
    class_name: str
    reinstatement_rate: float
    adjustment: Money

    phase = Phase.CLOSING
    about = ("programme", "treaty", "class_name")


@immutable
class UnderwritingYearClosed(Event):
    """The year's underwriting result under one programme, in a book whose prices are set before it begins.

    programme: The programme; `gross` for none.
    premium: The classes' gross premium. One that is not given counts as 0.
    ceded_premium: The treaties' premiums.
    reinstatement_premium: What was paid to reinstate them.
    commission: Their commissions.
    net: Claims less recoveries.
    expenses: The classes' expenses.
    result: Premium and commission, less the other four. Nothing in it is discounted.
    """

    programme: str
    premium: Money
    ceded_premium: Money
    reinstatement_premium: Money
    commission: Money
    net: Money
    expenses: Money
    result: Money

    phase = Phase.CLOSING
    about = ("programme",)
