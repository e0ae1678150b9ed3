"""Counting a claim once, however many insurers share it."""

from eventsim.models.market.events import ClaimNotified

LastClaim = tuple[int, int]
"""The policy and the insurer of the latest claim's first share."""
NO_CLAIM = (0, 0)


def opens_a_claim(share: ClaimNotified, last: LastClaim) -> bool:
    """A panel's shares of one claim come together, the lead's first."""
    return last[0] != share.policy_id or last[1] == share.insurer_id
