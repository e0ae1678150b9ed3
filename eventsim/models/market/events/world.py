"""Who and what is in the market."""

from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import immutable
from eventsim.models.market.events.base import MarketEvent


@immutable
class PerilDeclared(MarketEvent):
    """A peril became part of the world.

    catastrophe: Whether it strikes a whole territory at once.
    territory: Where it strikes; NULL for everywhere.
    """

    peril: str
    catastrophe: bool
    territory: str | None

    phase = Phase.OPENING
    about = ("peril",)


@immutable
class AssetRegistered(MarketEvent):
    """An insured's asset became part of the world.

    insured_group: The name of the insured's table in the scenario.
    first_inception_day: When its first cover is to begin.
    """

    asset_id: int
    insured_id: int
    insured_group: str
    line: str
    territory: str
    value: Money
    first_inception_day: int

    phase = Phase.OPENING


@immutable
class AssetRevalued(MarketEvent):
    """An asset grew or shrank with its owner, just before its cover was renewed. Its tower keeps its shape.

    previous_value: What it had been worth.
    """

    asset_id: int
    insured_id: int
    line: str
    territory: str
    value: Money
    previous_value: Money

    about = ("day", "asset_id")


@immutable
class InsurerFounded(MarketEvent):
    """An insurer was there at the start.

    capital: What it started with.
    """

    insurer_id: int
    kind: str
    capital: Money

    phase = Phase.OPENING
    about = ("insurer_id",)


@immutable
class EntrantDrawn(MarketEvent):
    """The kind of the next entrant was drawn at random, in case an insurer enters at this year end."""

    kind: str

    phase = Phase.LATE


@immutable
class InsurerEntered(InsurerFounded):
    """A hard market drew in a new insurer."""

    about = ("day",)


@immutable
class InsurerInsolvent(MarketEvent):
    """An insurer failed, and stopped writing for good. Its policies run off.

    reason: `capital_exhausted`, `reinsurer_default`, `line_below_smallest_risk` or `below_minimum_capital`.
    capital: What it had left.
    """

    insurer_id: int
    reason: str
    capital: Money

    about = ("insurer_id",)
