"""The market's events.

On one day, policies expire first, then risks are placed, then losses occur, then the year closes.
"""

from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class PerilDeclared(Event):
    """A peril became part of the world.

    peril: Its name.
    catastrophe: Whether it strikes a whole territory at once.
    territory: Where it strikes; NULL for everywhere.
    """

    peril: str
    catastrophe: bool
    territory: str | None

    phase = Phase.OPENING
    about = ("peril",)


@immutable
class InsuredRegistered(Event):
    """An insured and its asset became part of the world.

    insured_group: Its table in the scenario.
    territory: Where the asset is.
    sum_insured: The asset's value.
    first_request_day: When it first seeks cover.
    """

    insured_id: int
    insured_group: str
    territory: str
    sum_insured: Money
    first_request_day: int

    phase = Phase.OPENING


@immutable
class InsurerFounded(Event):
    """An insurer was there at the start.

    kind: Its table in the scenario.
    capital: What it started with.
    """

    insurer_id: int
    kind: str
    capital: Money

    phase = Phase.OPENING
    about = ("insurer_id",)


@immutable
class EntrantDrawn(Event):
    """Chance settled the kind of the insurer that would enter at this year end, should one enter.

    kind: Its table in the scenario.
    """

    kind: str

    phase = Phase.LATE


@immutable
class InsurerEntered(InsurerFounded):
    """A hard market drew in a new insurer."""

    about = ("day",)


@immutable
class CoverageRequested(Event):
    """An insured asked the broker for a year's cover.

    territory: Where the asset is.
    sum_insured: The asset's value.
    inception_day: When cover is to begin.
    incumbent_id: The insurer of the policy being renewed, if there is one.
    """

    insured_id: int
    territory: str
    sum_insured: Money
    inception_day: int
    incumbent_id: int | None

    about = ("day", "insured_id")


@immutable
class SubmissionOpened(Event):
    """The broker took a request to market.

    territory: Where the asset is.
    sum_insured: The asset's value.
    inception_day: When cover is to begin.
    incumbent_id: The insurer of the policy being renewed, if there is one.
    first_insurer_id: Whose turn it is to be asked first.
    insurers: How many insurers there are to ask.
    """

    submission_id: int
    insured_id: int
    territory: str
    sum_insured: Money
    inception_day: int
    incumbent_id: int | None
    first_insurer_id: int
    insurers: int

    about = ("submission_id",)


@immutable
class LeadQuoteRequested(Event):
    """The broker asked an insurer for a quote.

    territory: Where the asset is.
    sum_insured: The asset's value.
    renewal: Whether this insurer now holds the policy being renewed.
    """

    submission_id: int
    insurer_id: int
    territory: str
    sum_insured: Money
    renewal: bool


@immutable
class LeadQuoteIssued(Event):
    """An insurer quoted.

    actuarial_premium: Expected loss over the target loss ratio.
    technical_premium: The actuarial premium with the profit loading.
    premium: The technical premium times the AvT factor.
    """

    submission_id: int
    insurer_id: int
    actuarial_premium: Money
    technical_premium: Money
    premium: Money


@immutable
class LeadQuoteDeclined(Event):
    """An insurer would not quote.

    reason: `insolvent`, `line_limit` or `cat_aggregate_limit`.
    """

    submission_id: int
    insurer_id: int
    reason: str


@immutable
class QuotePresented(Event):
    """The broker showed the insured the best quote.

    territory: Where the asset is.
    sum_insured: The asset's value.
    inception_day: When cover is to begin.
    actuarial_premium: As quoted.
    technical_premium: As quoted.
    premium: As quoted.
    """

    submission_id: int
    insured_id: int
    insurer_id: int
    territory: str
    sum_insured: Money
    inception_day: int
    actuarial_premium: Money
    technical_premium: Money
    premium: Money

    about = ("submission_id",)


@immutable
class QuoteAccepted(QuotePresented):
    """The insured accepted the quote."""


@immutable
class QuoteRejected(Event):
    """The quote was above the most that the insured will pay.

    premium: As quoted.
    """

    submission_id: int
    insured_id: int
    premium: Money


@immutable
class BindingDeclined(LeadQuoteDeclined):
    """An insurer no longer had room for a risk that it had quoted."""


@immutable
class SubmissionDropped(Event):
    """No insurer would take the risk."""

    submission_id: int
    insured_id: int


@immutable
class PolicyBound(Event):
    """Cover began, and the premium was paid.

    territory: Where the asset is.
    sum_insured: The most that the policy pays over its term.
    expiry_day: The first day that it does not cover.
    actuarial_premium: As quoted.
    technical_premium: As quoted.
    premium: What the insured paid.
    expenses: The part of the premium that the insurer spent.
    """

    policy_id: int
    submission_id: int
    insured_id: int
    insurer_id: int
    territory: str
    sum_insured: Money
    expiry_day: int
    actuarial_premium: Money
    technical_premium: Money
    premium: Money
    expenses: Money

    about = ("policy_id",)


@immutable
class PolicyExpired(Event):
    """Cover ended.

    territory: Where the asset is.
    sum_insured: The exposure that the insurer shed.
    """

    policy_id: int
    insured_id: int
    insurer_id: int
    territory: str
    sum_insured: Money

    phase = Phase.EARLY
    about = ("policy_id",)


@immutable
class LossEvent(Event):
    """A catastrophe struck a territory.

    peril: Its peril.
    territory: Where it struck.
    damage_fraction: The share of value that every asset there lost.
    """

    peril: str
    territory: str
    damage_fraction: float

    phase = Phase.LATE
    about = ("day", "peril")


@immutable
class InsuredLoss(Event):
    """An asset was damaged, whether or not it had cover. An attritional loss has no cause.

    peril: What damaged it.
    ground_up_loss: The damage.
    """

    insured_id: int
    peril: str
    ground_up_loss: Money

    phase = Phase.LATE
    about = ("day", "insured_id", "peril")


@immutable
class ClaimNotified(Event):
    """An insured claimed on its policy.

    peril: What caused the loss.
    amount: The loss, up to the cover left on the policy.
    """

    policy_id: int
    insured_id: int
    insurer_id: int
    peril: str
    amount: Money

    about = ("day", "policy_id", "peril")


@immutable
class ClaimSettled(Event):
    """An insurer paid what it could of a claim.

    peril: What caused the loss.
    amount: The claim as incurred.
    paid: What the insurer paid.
    unpaid: What it could not pay.
    capital_left: Its capital afterwards.
    """

    policy_id: int
    insured_id: int
    insurer_id: int
    peril: str
    amount: Money
    paid: Money
    unpaid: Money
    capital_left: Money

    about = ("day", "policy_id", "peril")


@immutable
class InsurerInsolvent(Event):
    """An insurer stopped writing, for good. Its policies run off.

    reason: `capital_exhausted`, or at a year end `line_below_smallest_risk`.
    capital: What it had left.
    """

    insurer_id: int
    reason: str
    capital: Money

    about = ("insurer_id",)


@immutable
class ExposureReported(Event):
    """An insurer reported its catastrophe exposure in a territory at a year end.

    territory: The territory.
    aggregate: Sum insured in force.
    pml_damage_fraction: Its view of the 1-in-200 damage.
    pml: The aggregate times that.
    pml_limit: The largest PML that its capital allows; NULL for no limit.
    """

    insurer_id: int
    territory: str
    aggregate: Money
    pml_damage_fraction: float
    pml: Money
    pml_limit: Money | None

    about = ("day", "insurer_id", "territory")


@immutable
class InsurerYearClosed(Event):
    """An insurer closed its books for a year.

    policies: Policies bound.
    sum_insured: Sum insured bound.
    actuarial_premium: Of the policies bound.
    technical_premium: Of the policies bound.
    premium: Premium written.
    expenses: Expenses paid.
    claims: Claims incurred.
    claims_paid: Claims paid.
    capital: Closing capital.
    attritional_elf: Its estimate of attritional loss for next year.
    """

    insurer_id: int
    policies: int
    sum_insured: Money
    actuarial_premium: Money
    technical_premium: Money
    premium: Money
    expenses: Money
    claims: Money
    claims_paid: Money
    capital: Money
    attritional_elf: float


@immutable
class MarketYearClosed(Event):
    """The coordinator published the year's figures and the factor for next year's prices.

    warmup: Whether the year was part of the warm-up.
    ground_up_loss: Damage to all assets.
    cat_events: Catastrophes.
    dropped: Submissions that no insurer would take.
    combined_ratio: Claims incurred and expenses over premium written; NULL without premium.
    avt_factor: Next year's actual premium over technical premium.
    """

    warmup: bool
    ground_up_loss: Money
    cat_events: int
    dropped: int
    combined_ratio: float | None
    avt_factor: float
