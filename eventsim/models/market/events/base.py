"""The meanings that the market's events share."""

from eventsim.kernel.events import Event
from eventsim.kernel.immutable import immutable

WHOLE = 10_000
"""A whole risk, in basis points."""


@immutable
class MarketEvent(Event):
    """An event of the market.

    kind: The insurer's kind, which is the name of its table in the scenario.
    line: The line of business.
    territory: The territory.
    peril: The peril.
    value: The asset's value.
    layer: The layer's place in its tower, from 1.
    attachment: Where the layer begins.
    layer_limit: The layer's width.
    inception_day: When cover is to begin.
    incumbent_id: The insurer, or the lead, of the policy being renewed, if there is one.
    experience: The insured's experience factor.
    actuarial_premium: Expected loss over the target loss ratio.
    technical_premium: The actuarial premium with the profit loading, or the premium that earns the target return.
    programme: The reinsurance programme.
    treaty: The treaty's name in its programme.
    """
