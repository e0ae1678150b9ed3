"""A slip on its way round the market, and its signing."""

from operator import attrgetter

from eventsim.insurance.money import rounded, split
from eventsim.kernel.days import DAYS_PER_YEAR, year_of
from eventsim.kernel.immutable import State, immutable, replace
from eventsim.models.market.events import PolicyBound
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanics.lead_follow.events import LineOffered, SlipOpened
from eventsim.models.market.underwriting import BLANK_POLICY, Underwriting

_share_of = attrgetter("share")


@immutable
class Slip(State):
    """`candidates` are in the broker's order, of whom `asked` have been. The lead's offer is the first."""

    risk: SlipOpened
    candidates: tuple[int, ...]
    attachment: int
    layer_limit: int
    asked: int = 0
    waiting: int = 0
    rounds: int = 0
    offers: tuple[LineOffered, ...] = ()
    offered: int = 0
    price_share: float = 1.0
    loss_share: float = 1.0

    def premium(self) -> int:
        return rounded(self.offers[0].premium * self.price_share)

    def signed_shares(self) -> list[int]:
        """Signed down if oversubscribed. If short, each is signed up towards the room that it has."""
        wanted, offered = [*map(_share_of, self.offers)], self.offered
        if offered >= WHOLE:
            return wanted if offered == WHOLE else split(WHOLE, wanted, offered)
        spare = [offer.room - offer.share for offer in self.offers]
        more = split(min(WHOLE - offered, sum(spare)), spare, sum(spare) or 1)
        return [share + extra for share, extra in zip(wanted, more, strict=True)]

    def premiums(self, shares: list[int]) -> list[int]:
        """Each takes the layer's running part less what is already given, so no cent is lost."""
        whole, signed, given, premiums = self.premium(), 0, 0, []
        for share in shares:
            signed += share
            premiums.append((so_far := whole * signed // WHOLE) - given)
            given = so_far
        return premiums


def policies(slip: Slip, shares: list[int], premiums: list[int], underwriting: Underwriting) -> list[PolicyBound]:
    """One for each share. The limit is dealt out as the premium is."""
    risk, whole_limit = slip.risk, slip.layer_limit
    layer = (risk.line, risk.territory, risk.value, slip.attachment, whole_limit)
    exposure = underwriting.hazard.exposure(*layer)
    terms = replace(
        BLANK_POLICY,
        day=risk.day,
        policy_id=risk.submission_id,
        insured_id=risk.insured_id,
        asset_id=risk.asset_id,
        broker_id=risk.broker_id,
        line=risk.line,
        territory=risk.territory,
        value=risk.value,
        layer=risk.layer,
        attachment=slip.attachment,
        layer_limit=whole_limit,
        expiry_day=risk.day + DAYS_PER_YEAR,
        attritional_exposure=exposure.attritional_value,
        # With the year's trend in it, or an estimate that learns from claims would count that trend again.
        cat_exposure=underwriting.hazard.in_year(year_of(risk.day)).exposure(*layer).cat_value,
    )
    bound = []
    signed = limit_given = 0
    for at, offer in enumerate(slip.offers):
        share = shares[at]
        if at and not share:
            continue
        signed += share
        limit, premium = whole_limit * signed // WHOLE - limit_given, premiums[at]
        limit_given += limit
        # The lead priced the layer before the buyer chose its retention.
        scale = share / WHOLE if at else share / WHOLE * slip.loss_share
        expenses, brokerage, subscription, levy = underwriting.costs[offer.kind].of(premium)
        bound.append(
            replace(
                terms,
                insurer_id=offer.insurer_id,
                share=share,
                leads=not at,
                sum_insured=limit,
                aggregate=exposure.aggregate * share // WHOLE,
                actuarial_premium=rounded(offer.actuarial_premium * scale),
                technical_premium=rounded(
                    offer.technical_premium * (scale if at else share / WHOLE * slip.price_share)
                ),
                expected_loss=rounded(offer.expected_loss * scale),
                capital=offer.capital and rounded(offer.capital * scale),
                premium=premium,
                expenses=expenses,
                brokerage=brokerage,
                subscription=subscription,
                levy=levy,
            )
        )
    return bound
