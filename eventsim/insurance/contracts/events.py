"""What a book's contracts pay and cost."""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class TreatiesRenewed(Event):
    """In a book of several years, every treaty began a new year with its full cover.

    year: The new year, which is 2 or later.
    """

    year: int

    phase = Phase.OPENING


@immutable
class RiskCeded(Event):
    """A surplus treaty or an OED contract took its cession of a claim, before any other term. The cause is the claim.

    programme: The treaty's programme.
    treaty: The treaty.
    cession: The fraction of the claim that was ceded.
    amount: The amount ceded, for 100% of the treaty.
    """

    programme: str
    treaty: str
    cession: float
    amount: Money

    about = ("day", "programme", "treaty")


@immutable
class LimitApplied(Event):
    """A per-risk or per-event limit kept part of a claim out of a treaty. The cause is the claim.

    programme: The treaty's programme.
    treaty: The treaty.
    term: `risk_limit` or `event_limit`.
    amount: The amount kept out, for 100% of the treaty.
    """

    programme: str
    treaty: str
    term: str
    amount: Money

    about = ("day", "programme", "treaty", "term")


@immutable
class CorridorApplied(Event):
    """The cedent took back part of a recovery under a loss corridor. RecoveryMade is net of this amount.

    programme: The treaty's programme.
    treaty: The treaty.
    amount: The amount taken back.
    """

    programme: str
    treaty: str
    amount: Money

    about = ("day", "programme", "treaty")


@immutable
class RecoveryMade(Event):
    """A treaty paid towards a claim. The cause is the claim.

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
    """In a book with payment patterns, an instalment of a treaty's recovery was scheduled. The cause is the claim.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The claim's class.
    years_later: The number of years until it is due; 0 for the claim's own year.
    amount: The instalment. It is negative where indexation, or an earlier claim's use of the cover, lowers the
        recovery.
    """

    programme: str
    treaty: str
    class_name: str
    years_later: int
    amount: Money
    about = ("day", "programme", "treaty", "class_name", "years_later")


@immutable
class CoverReinstated(Event):
    """Cover that a claim had used was reinstated.

    programme: The treaty's programme.
    treaty: The treaty.
    cover: The cover reinstated, for 100% of the layer.
    rate: The reinstatement premium, as a multiple of the treaty's premium.
    premium: The reinstatement premium as an amount; NULL if the treaty has a technical premium that is known only once
        all the years are simulated.
    class_name: The claim's class, if capital is allocated on the underwriting result.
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
    """A claim used up a treaty's cover for the year. If the yearly cover is unlimited, the claim used the whole layer.

    programme: The treaty's programme.
    treaty: The treaty.
    """

    programme: str
    treaty: str

    about = ("day", "programme", "treaty")


@immutable
class WorstEventFound(Event):
    """The year's costliest event, net of a programme, was found. The cause is that event's first claim.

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
    reinstatement_rate: The reinstatement premiums, as a multiple of the treaty's premium.
    exhausted: Whether the treaty's cover was exhausted.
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
    """A treaty's recoveries on one class's claims of the year were discounted to their present value.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The class.
    amount: The recoveries, undiscounted.
    present_value: Their present value, in currency units. It is not a payment, so it is not rounded.
    discount: The amount less the present value.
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
    """A class's gross claims of the year were discounted to their present value.

    class_name: The class.
    discount: The claims less their present value.
    """

    class_name: str
    discount: Money
    phase = Phase.CLOSING
    about = ("class_name",)


@immutable
class PremiumSettled(Event):
    """A treaty's premium for the year, in a programme that has any premium rate, ratio, brokerage or adjustable term.

    programme: The treaty's programme.
    treaty: The treaty.
    subject_premium: The premium of the treaty's classes, less premium ceded at lower priorities; NULL if it is not
        known in advance.
    premium: The treaty's premium, without reinstatements; NULL if it is known only once all the years are simulated.
    brokerage: The broker's part of the premium.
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
    """An aggregate XL's attachment and limit for the year were worked out from its loss ratios.

    programme: The treaty's programme.
    treaty: The treaty.
    attachment: The attachment, as an amount.
    width: The limit, as an amount; NULL for no limit.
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
    """A class's net loss for the year. A book of one class leaves this out, since ProgrammeYearClosed has the figure.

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
    """The year's losses under one programme. Gross = ceded + net.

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
    """What a class's recoveries added to a treaty's cost for the year, if capital is allocated on the underwriting
    result.

    programme: The treaty's programme.
    treaty: The treaty.
    class_name: The class.
    reinstatement_rate: The reinstatement premiums that the class caused, as a multiple of the treaty's premium.
    adjustment: The class's part of the extra swing premium and the lost commission, compared with a year without
        recoveries.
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
    """The year's underwriting result under one programme, in a book whose prices are set before the year begins.

    programme: The programme; `gross` for none.
    premium: The classes' gross premium. A class without a premium counts as 0.
    ceded_premium: The treaties' premiums.
    reinstatement_premium: The treaties' reinstatement premiums.
    commission: The treaties' commissions.
    net: Claims less recoveries.
    expenses: The classes' expenses.
    result: Premium plus commission, less ceded premium, reinstatement premium, net claims and expenses. Nothing is
        discounted.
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
