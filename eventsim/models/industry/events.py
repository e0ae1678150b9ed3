"""The industry's events, in the order of a year. Rates and damages are fractions of exposure."""

from typing import ClassVar

from eventsim.insurance.markets import EconomyMoved as EconomyMoved
from eventsim.insurance.markets import MarketsClosed as MarketsClosed
from eventsim.insurance.markets import MarketsShocked as MarketsShocked
from eventsim.kernel.events import Event, Money, Phase
from eventsim.kernel.immutable import immutable


@immutable
class _Opening(Event):
    """An event on a year's first day.

    kind: The kind of insurer.
    risk_model: The insurer's risk model; `true` if it has none, and so sees the true damage.
    line: The line of business.
    territory: The territory.
    peril: The catastrophe peril.
    cover: `reinsurance` or `catastrophe_bonds`.
    """

    phase = Phase.OPENING


@immutable
class _Closing(Event):
    __doc__ = (_Opening.__doc__ or "").replace("first", "last")

    phase = Phase.CLOSING


@immutable
class InsurerLicensed(_Opening):
    """An insurer began: a founder, or an entrant.

    capital: What its owners put in.
    profit_loading: An entrant's profit loading. NULL for a founder, which uses the loading of its kind.
    copied_id: The insurer whose rules and estimates an entrant took over. NULL for a founder.
    """

    insurer_id: int
    kind: str
    risk_model: str
    capital: Money
    profit_loading: float | None
    copied_id: int | None

    about = ("day", "insurer_id")


@immutable
class EntrantApplied(_Opening):
    """Investors considered founding an insurer.

    applicant_id: The applicant's number within the year.
    reluctance: A random number from 0 to 1. The higher it is, the harder the market must be for the applicant to enter.
    choice: A random number from 0 to 1, which picks the insurer that the applicant copies.
    variation: A standard normal random number, which moves the applicant's profit loading away from the copied one.
    """

    applicant_id: int
    reluctance: float
    choice: float
    variation: float


@immutable
class EntrantTurnedAway(_Opening):
    """Investors would have entered, but the industry already had as many insurers as the scenario allows."""

    applicant_id: int


@immutable
class SeasonDrawn(_Opening):
    """A catastrophe peril's true frequency for the year.

    frequency: The expected number of events, with any trend and clustering.
    growth: The factor by which a trend has multiplied the frequency.
    is_active: Whether the year is in an active spell.
    """

    peril: str
    frequency: float
    growth: float
    is_active: bool

    about = ("day", "peril")


@immutable
class PerilModelled(_Opening):
    """How the insurers of one kind and risk model see a peril this year.

    frequency: The frequency that they believe in.
    is_behind: Whether their frequency differs from the true frequency.
    damage_factor: The damage that they believe in, over the true damage.
    expected_damage: The year's expected damage to a book.
    pml: The damage to a book from a single event at the return period of the capital requirement.
    """

    kind: str
    risk_model: str
    peril: str
    frequency: float
    is_behind: bool
    damage_factor: float
    expected_damage: float
    pml: float

    about = ("day", "kind", "risk_model", "peril")


@immutable
class CoverPriced(_Opening):
    """The market for reinsurance or for catastrophe bonds cleared, at a price that reflects the suppliers' capital.

    multiple: Premium over the loss that the suppliers expect.
    share: The share of its layers that every insurer places at that price.
    """

    cover: str
    multiple: float
    share: float

    about = ("day", "cover")


@immutable
class LayerQuoted(_Opening):
    """The terms of a cover, for the insurers of one kind and risk model.

    attachment: The damage at which the layer attaches.
    width: The layer's width, in damage.
    share: The share placed.
    price: The premium for that share.
    expected_recovery: What the suppliers expect to pay on it.
    net_cost: The price, less what the insurers expect to recover.
    relief: How much the cover lowers the insurers' PML.
    """

    cover: str
    kind: str
    risk_model: str
    peril: str
    attachment: float
    width: float
    share: float
    price: float
    expected_recovery: float
    net_cost: float
    relief: float

    about = ("day", "cover", "kind", "risk_model", "peril")


@immutable
class OffersInvited(_Opening):
    """The year's renewal began."""


@immutable
class ExperienceRevised(_Opening):
    """An insurer revised its estimate of a line's attritional claims, from what has been booked.

    level: The estimate, as a multiple of the claims that the perils implied at the start.
    """

    insurer_id: int
    line: str
    level: float

    about = ("day", "insurer_id", "line")


@immutable
class _InSegment(_Opening):
    insurer_id: int
    line: str
    territory: str

    about: ClassVar[tuple[str, ...]] = ("day", "insurer_id", "line", "territory")


@immutable
class OfferMade(_InSegment):
    """An insurer offered capacity in a segment.

    capacity: The most exposure that it will write.
    asking_rate: The rate at which it writes half of its capacity.
    technical_rate: The rate that, in its view, pays for claims, cover, capital and expenses.
    planned_rate: The attritional claims that it expects.
    expense_ratio: The share of premium that it will spend.
    """

    capacity: Money
    asking_rate: float
    technical_rate: float
    planned_rate: float
    expense_ratio: float


@immutable
class SegmentCleared(_Opening):
    """A segment found the rate at which supply meets demand.

    rate: The clearing rate.
    standard_cost: The segment's expected damage, at the initial frequencies and at current claim costs.
    wanted: The exposure that buyers would insure at the usual rate.
    demand: The exposure that buyers would insure at the clearing rate.
    capacity: The total capacity offered.
    """

    line: str
    territory: str
    rate: float
    standard_cost: float
    wanted: Money
    demand: Money
    capacity: Money

    about = ("day", "line", "territory")


@immutable
class BookWritten(_InSegment):
    """An insurer wrote its part of a segment, at the market's rate.

    exposure: The value insured.
    premium: The premium.
    expenses: The insurer's expenses on that premium.
    technical_premium: The premium at its technical rate.
    planned_claims: The attritional claims that it expects.
    standard_claims: The attritional claims that the perils imply, at the first year's prices.
    """

    exposure: Money
    premium: Money
    expenses: Money
    technical_premium: Money
    planned_claims: Money
    standard_claims: Money


@immutable
class RenewalEnded(_Opening):
    """All of the year's business was written."""


@immutable
class ExposureMeasured(_Opening):
    """An insurer added up its exposure to a peril.

    exposure: The value insured that the peril can strike.
    modelled_claims: The year's expected claims from the peril, in the insurer's view.
    gross_pml: The probable maximum loss, in the insurer's view.
    net_pml: The probable maximum loss, net of cover.
    """

    insurer_id: int
    kind: str
    risk_model: str
    peril: str
    exposure: Money
    modelled_claims: Money
    gross_pml: Money
    net_pml: Money

    about = ("day", "insurer_id", "peril")


@immutable
class CapitalAssessed(_Opening):
    """An insurer worked out the capital that its year needs.

    required: The capital required, including the regulator's uplift.
    profit_loading: The loading at which it priced.
    """

    insurer_id: int
    required: Money
    profit_loading: float


@immutable
class LayerBought(_Opening):
    """An insurer bought cover against a peril. Amounts are for the share placed.

    attachment: Where the layer begins.
    limit: The most that is paid for one event.
    share: The share placed.
    premium: The premium.
    expected_recovery: What the suppliers expect to pay.
    """

    insurer_id: int
    cover: str
    peril: str
    attachment: Money
    limit: Money
    share: float
    premium: Money
    expected_recovery: Money

    about = ("day", "insurer_id", "cover", "peril")


@immutable
class CatastropheStruck(Event):
    """A catastrophe struck its territory.

    peril: The peril.
    damage_fraction: The share of the territory's value that it destroyed.
    centre: A number from 0 to 1. With a footprint, it decides which insurers are hit hardest. If it is NULL, the path's
        number decides.
    """

    peril: str
    damage_fraction: float
    centre: float | None

    phase = Phase.LATE
    about = ("day", "peril")


@immutable
class CatastropheClaimed(Event):
    """An insurer paid its claims from a catastrophe.

    peril: The peril.
    amount: The claims.
    market_share_loss: What the claims would have been at the whole territory's damage fraction.
    """

    insurer_id: int
    peril: str
    amount: Money
    market_share_loss: Money

    phase = Phase.LATE
    about = ("day", "insurer_id", "peril")


@immutable
class LayerRecovered(Event):
    """An insurer recovered from a cover.

    cover: `reinsurance` or `catastrophe_bonds`.
    peril: The peril.
    amount: What it received.
    unpaid: What was due but not paid, because the suppliers' capital ran out.
    """

    insurer_id: int
    cover: str
    peril: str
    amount: Money
    unpaid: Money

    phase = Phase.LATE
    about = ("day", "insurer_id", "cover", "peril")


@immutable
class ReturnsEarned(Event):
    """An insurer's investments earned the year's returns.

    amount: The income; negative for a loss.
    """

    insurer_id: int
    amount: Money

    phase = Phase.LATE


@immutable
class ClaimsLuckDrawn(_Closing):
    """The random factors on a year's attritional claims were drawn.

    seat_id: The seat to which they apply. A seat is an insurer's place in the industry, and may be empty.
    shared_factor: The factor on the claims of the whole line.
    own_factor: The factor on this insurer's claims alone.
    """

    seat_id: int
    line: str
    shared_factor: float
    own_factor: float

    about = ("day", "seat_id", "line")


@immutable
class ClaimsIncurred(_Closing):
    """A year's attritional claims occurred. The insurer learns their size only as it pays them.

    amount: Their true size, at the first year's prices.
    planned: What the insurer priced for.
    """

    insurer_id: int
    line: str
    amount: Money
    planned: Money

    about = ("day", "insurer_id", "line")


@immutable
class AccountsFellDue(_Closing):
    """The year's accounts fell due."""


@immutable
class ClaimsDeveloped(_Closing):
    """An insurer paid some of one year's attritional claims, and reserved for the rest.

    origin_year: The year in which the claims occurred.
    paid: This year's payments.
    reserve: The reserve that it books.
    true_reserve: The true expected cost of the unpaid claims.
    loss: The payments, plus the change in the booked reserve.
    """

    insurer_id: int
    line: str
    origin_year: int
    paid: Money
    reserve: Money
    true_reserve: Money
    loss: Money

    about = ("day", "insurer_id", "line", "origin_year")


@immutable
class ResultStruck(_Closing):
    """An insurer's result for the year, before its owners take out or put in capital.

    profit: The year's profit.
    capital: Its capital after that profit.
    required: The capital that the year needed; 0 in run-off.
    """

    insurer_id: int
    profit: Money
    capital: Money
    required: Money


@immutable
class InsurerFailed(_Closing):
    """An insurer failed. It writes no more, and its claims are run off.

    capital: Its capital then.
    """

    insurer_id: int
    capital: Money


@immutable
class InsurerLeft(_Closing):
    """An insurer's owners put it into run-off."""

    insurer_id: int


@immutable
class CapitalMoved(_Closing):
    """Capital came into an insurer, or left it.

    reason: `dividend`; `raised`; `returned`, when a run-off ends; or `shortfall`, for a deficit that others bear or for
        its repayment.
    amount: The amount; negative if it left.
    """

    insurer_id: int
    reason: str
    amount: Money

    about = ("day", "insurer_id", "reason")


@immutable
class InsurerDissolved(_Closing):
    """An insurer in run-off paid its last claim."""

    insurer_id: int


@immutable
class _Accounts(_Closing):
    """A year's accounts.

    opening_capital: Capital at the start, before any entrant's.
    new_capital: What the owners of new insurers put in.
    premium: Gross premium.
    technical_premium: The premium at the insurers' technical rates.
    expenses: Expenses.
    attritional_claims: What was booked for this year's attritional claims.
    reserve_release: The fall in what is booked for earlier years' claims; negative for a strengthening.
    catastrophe_claims: Claims from catastrophes.
    cover_premium: What reinsurance and catastrophe bonds cost.
    recoveries: What reinsurance and catastrophe bonds paid.
    investment_income: The investments' return.
    dividends: What was paid to owners, including capital that was left after a run-off.
    capital_raised: What owners put into insurers that were still trading.
    shortfall: The deficits of failed insurers, which policyholders or a guarantee fund bear, less any repaid.
    capital: Capital at the end.
    required_capital: The capital that the year needed.
    reserves: Booked reserves at the end.
    true_reserves: The true expected cost of the unpaid claims.
    investments: Investments at the end.
    """

    opening_capital: Money
    new_capital: Money
    premium: Money
    technical_premium: Money
    expenses: Money
    attritional_claims: Money
    reserve_release: Money
    catastrophe_claims: Money
    cover_premium: Money
    recoveries: Money
    investment_income: Money
    dividends: Money
    capital_raised: Money
    shortfall: Money
    capital: Money
    required_capital: Money
    reserves: Money
    true_reserves: Money
    investments: Money


@immutable
class InsurerAccounted(_Accounts):
    """An insurer closed its year.

    was_writing: Whether it was open for business in the year, and not in run-off.
    """

    insurer_id: int
    kind: str
    risk_model: str
    was_writing: bool


@immutable
class SupplierYearClosed(_Closing):
    """The year of the reinsurers, or of the investors in catastrophe bonds.

    multiple: Premium over the loss that they expected.
    share: The share of the layers that was placed.
    limits: The limits that they sold.
    premium: Their premium.
    expected_recoveries: What they expected to pay.
    recoveries: What they paid.
    unpaid: What they owed but could not pay.
    capital_moved: What their investors put in; negative for what they took out.
    capital: Their capital at the end.
    """

    cover: str
    multiple: float
    share: float
    limits: Money
    premium: Money
    expected_recoveries: Money
    recoveries: Money
    unpaid: Money
    capital_moved: Money
    capital: Money

    about = ("day", "cover")


@immutable
class SegmentYearClosed(_Closing):
    """A segment's year.

    rate: The market's rate.
    standard_cost: The segment's expected damage, at the initial frequencies and at the year's opening claim costs.
    wanted: The exposure that buyers would insure at the usual rate.
    capacity: The total capacity offered.
    exposure: What was insured.
    premium: The premium.
    technical_premium: The premium at the insurers' technical rates.
    """

    line: str
    territory: str
    rate: float
    standard_cost: float
    wanted: Money
    capacity: Money
    exposure: Money
    premium: Money
    technical_premium: Money

    about = ("day", "line", "territory")


@immutable
class ClaimsTallied(_Closing):
    """The year's claims from one catastrophe peril, or one line's attritional claims.

    peril: The peril, or NULL.
    line: The line, or NULL.
    actual: The claims booked, including changes to earlier years' claims.
    priced: The claims that the insurers priced for.
    expected: The true expected claims, at the year's frequencies and its opening prices.
    """

    peril: str | None
    line: str | None
    actual: Money
    priced: Money
    expected: Money

    about = ("day", "peril", "line")


@immutable
class CohortYearClosed(_Closing):
    """The year of the insurers of one kind and risk model.

    insurers: How many insurers were open for business.
    entrants: How many began in the year.
    failures: How many failed.
    withdrawals: How many were put into run-off by their owners.
    premium: Their premium.
    profit: Their profit.
    capital: Their capital at the end.
    """

    kind: str
    risk_model: str
    insurers: int
    entrants: int
    failures: int
    withdrawals: int
    premium: Money
    profit: Money
    capital: Money

    about = ("day", "kind", "risk_model")


@immutable
class IndustryYearClosed(_Accounts):
    """The whole industry's year.

    warmup: Whether the year is part of the warm-up.
    insurers: How many insurers were open for business.
    entrants: How many began in the year.
    turned_away: How many applicants could not enter, because the industry was at `most_insurers`.
    failures: How many insurers failed.
    withdrawals: How many insurers were put into run-off by their owners.
    catastrophes: How many catastrophes struck.
    active_perils: How many perils were in an active spell.
    trending_perils: How many perils had a frequency that a trend had moved.
    lagging_views: How many of the cohorts' views of a peril differed from the true frequency.
    estimates_revised: How many of the insurers' estimates of attritional claims were revised.
    prices: The index of claim costs at the year's end, which follows unforeseen inflation.
    real_rate: The premium for all the exposure that buyers want to insure, over its standard cost.
    cover_share: The share of the wanted exposure that was insured.
    concentration: The Herfindahl index: the sum of the squares of the insurers' shares of premium.
    mean_loading: The mean profit loading of the insurers that were open for business.
    written_loading: The mean profit loading, weighted by premium.
    uplift: The regulator's factor on the capital required.
    """

    warmup: bool
    insurers: int
    entrants: int
    turned_away: int
    failures: int
    withdrawals: int
    catastrophes: int
    active_perils: int
    trending_perils: int
    lagging_views: int
    estimates_revised: int
    prices: float
    real_rate: float
    cover_share: float
    concentration: float
    mean_loading: float
    written_loading: float
    uplift: float


@immutable
class UpliftSet(_Closing):
    """The regulator set next year's factor on the capital that every insurer needs.

    uplift: The factor.
    """

    uplift: float
