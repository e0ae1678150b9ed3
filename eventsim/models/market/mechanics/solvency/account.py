"""The policies that an insurer has in force, as the solvency rule counts them."""

from eventsim.kernel.agents import Part, on
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.books import Insurer, Running
from eventsim.models.market.events import PolicyBound, PolicyExpired
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.hazard import Hazard


@immutable
class Account(State):
    """`premium_days` adds up premium times expiry day. `by_expiry` is each day's premium and variance of claims."""

    premium: Money = 0
    premium_days: int = 0
    variance: int = 0
    by_expiry: dict[int, tuple[Money, int]] = {}  # noqa: RUF012 - copied, never changed


ACCOUNT = Running("account", Account())


def run_out(insurer: Insurer, expired: PolicyExpired) -> Insurer:
    """The day's first expiry takes all of that day's with it."""
    account = ACCOUNT.of(insurer)
    if expired.day not in account.by_expiry:
        return insurer
    by_expiry = account.by_expiry.copy()
    premium, variance = by_expiry.pop(expired.day)
    premium_days = account.premium_days - premium * expired.day
    return ACCOUNT.put(
        insurer, Account(account.premium - premium, premium_days, account.variance - variance, by_expiry)
    )


def keeping_account(hazard: Hazard) -> Part:
    def take_on(insurer: Insurer, policy: PolicyBound) -> Insurer:
        whole = hazard.own_variance(policy.line, policy.territory, policy.value, policy.attachment, policy.layer_limit)
        account, variance = ACCOUNT.of(insurer), int(whole * (policy.share * policy.share / (WHOLE * WHOLE)))
        by_expiry = account.by_expiry.copy()
        days_premium, days_variance = by_expiry.get(policy.expiry_day, (0, 0))
        by_expiry[policy.expiry_day] = (days_premium + policy.premium, days_variance + variance)
        premium_days = account.premium_days + policy.premium * policy.expiry_day
        return ACCOUNT.put(
            insurer, Account(account.premium + policy.premium, premium_days, account.variance + variance, by_expiry)
        )

    return Part(rules=(on(PolicyBound, evolve=take_on), on(PolicyExpired, evolve=run_out)))
