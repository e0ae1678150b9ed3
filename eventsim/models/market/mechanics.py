"""The market's optional mechanics. Each is off unless its table is in the scenario."""

import itertools
import math
from collections.abc import Mapping
from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.growth import Business
from eventsim.insurance.treaties import Treaty
from eventsim.kernel.scenario import (
    Amount,
    Bounds,
    Fraction,
    NonNegative,
    Positive,
    PositiveAmount,
    PositiveFraction,
    ProperFraction,
)

MOST_LAYERS = 20
Loading = Annotated[float, Bounds(above=-1, at_most=100)]
Return = Annotated[float, Bounds(at_least=-10, at_most=10)]


@attrs.frozen(kw_only=True)
class Placement:
    """How the broker places a risk. All keys but `routing` are for `lead_follow`.

    routing: `round_robin` asks one insurer after another until one quotes; `cheapest` asks them all; under
        `lead_follow` one sets the terms and others take shares.
    lead_share: The share that a lead offers, if it has room.
    follow_share: The same for a follower.
    followers: How many are asked in each round.
    rounds: The most rounds of followers. The last asks all who are left.
    minimum_order: A risk that cannot be placed to this share is dropped.
    price_tolerance: A follower accepts terms this far below its own price.
    """

    routing: Literal["round_robin", "cheapest", "lead_follow"] = "round_robin"
    lead_share: Annotated[float, Bounds(at_least=0.01, at_most=1)] = 0.4
    follow_share: Annotated[float, Bounds(at_least=0.01, at_most=1)] = 0.3
    followers: Annotated[int, Bounds(at_least=1, at_most=1000)] = 2
    rounds: Annotated[int, Bounds(at_least=1, at_most=100)] = 4
    minimum_order: PositiveFraction = 0.25
    price_tolerance: Fraction = 0.15

    def __attrs_post_init__(self) -> None:
        for field in attrs.fields(Placement)[1:]:
            if self.routing != "lead_follow" and getattr(self, field.name) != field.default:
                raise SettingError(field.name, 'applies only with routing = "lead_follow". Leave it out')


@attrs.frozen(kw_only=True)
class Band:
    """The tower for assets of a size.

    from_value: The least value in the band.
    tops: Where each layer ends, as a fraction of the value.
    """

    from_value: Amount
    tops: tuple[PositiveFraction, ...]

    def __attrs_post_init__(self) -> None:
        if not 1 <= len(self.tops) <= MOST_LAYERS or list(self.tops) != sorted(set(self.tops)):
            raise SettingError("tops", f"must be 1 to {MOST_LAYERS} fractions, each above the last")


_MILLION = 100_000_000
_PAPERS_BANDS = tuple(
    Band(from_value=millions * _MILLION, tops=tops)
    for millions, tops in (
        (0, (1.0,)),
        (30, (0.15, 1.0)),
        (100, (0.08, 0.25, 1.0)),
        (400, (0.04, 0.1, 0.2, 0.4, 1.0)),
        (1000, (0.02, 0.04, 0.07, 0.12, 0.2, 0.35, 0.6, 1.0)),
    )
)


def _of_layer(values: tuple[float, ...], layer: int, otherwise: float) -> float:
    return values[min(layer, len(values)) - 1] if values else otherwise


@attrs.frozen(kw_only=True)
class Towers:
    """Cover in layers, each placed by itself.

    bands: By default 1 layer, 2 from 30m, 3 from 100m, 5 from 400m and 8 from 1bn.
    deductible: Where the first layer attaches, as a fraction of the value.
    max_rates: The most that an insured pays for each layer over its limit; the last holds for any above. Its
        `max_rate_on_line` holds too.
    loadings: Added to the price of each layer; the last holds for any above.
    """

    bands: tuple[Band, ...] = _PAPERS_BANDS
    deductible: ProperFraction = 0.0
    max_rates: tuple[Positive, ...] = ()
    loadings: tuple[Loading, ...] = ()

    def __attrs_post_init__(self) -> None:
        starts = [band.from_value for band in self.bands]
        if starts[:1] != [0] or starts != sorted(set(starts)):
            raise SettingError("bands", "must begin with from_value = 0, and rise")
        if any(band.tops[0] <= self.deductible for band in self.bands):
            raise SettingError("deductible", "must be below the top of every first layer")

    def max_rate(self, layer: int) -> float:
        return _of_layer(self.max_rates, layer, math.inf)

    def loading(self, layer: int) -> float:
        return _of_layer(self.loadings, layer, 0.0)

    def layers(self, value: int) -> list[tuple[int, int]]:
        """Each layer's attachment and limit."""
        tops = next(band.tops for band in reversed(self.bands) if band.from_value <= value)
        edges = sorted({round(fraction * value) for fraction in (self.deductible, *tops)})
        return [(bottom, top - bottom) for bottom, top in itertools.pairwise(edges)] or [(0, value)]


@attrs.frozen(kw_only=True)
class Brokers:
    """Brokers, each with a score from 0 to 1 for every insurer and line. Without them, insurers take turns.

    count: How many. Insureds are dealt out among them.
    placement_gain: A placement closes this much of an insurer's gap to 1, times its share.
    lead_gain: And this much more for the lead.
    decline_loss: The part of its score that an insurer loses by declining.
    failure_loss: The same for failing.
    decay: The part of the way to `baseline` that a score moves each year.
    baseline: Where scores settle without business.
    entrant_score: An entrant's first score.
    """

    count: Annotated[int, Bounds(at_least=1, at_most=100)] = 1
    placement_gain: Fraction = 0.02
    lead_gain: Fraction = 0.01
    decline_loss: Fraction = 0.02
    failure_loss: Fraction = 0.8
    decay: Fraction = 0.1
    baseline: Fraction = 0.5
    entrant_score: Fraction = 0.2


@attrs.frozen(kw_only=True)
class ExperienceRating:
    """Prices an insured's attritional losses by its own record.

    credibility: The weight of the latest year in its factor.
    lowest: The least factor.
    highest: The greatest.
    """

    credibility: PositiveFraction = 0.1
    lowest: PositiveFraction = 0.7
    highest: Annotated[float, Bounds(at_least=1, at_most=100)] = 2.0


@attrs.frozen(kw_only=True)
class Pricing:
    """What else moves prices.

    statistics: Whether the coordinator publishes the market's annual statistics.
    credibility_policies: Blends in last year's market burning cost. With this many policies, half and half.
    anchored_cat: False lets experience move `cat_elf`, as it does the attritional estimate.
    territory_loadings: Added to prices, by territory.
    relationship_discount: The discount to a broker whose score is 1.
    herding: How far a follower moves its own price towards the lead's.
    """

    statistics: bool = False
    credibility_policies: Positive | None = None
    anchored_cat: bool = True
    territory_loadings: Mapping[str, Loading] = attrs.field(factory=dict)
    relationship_discount: ProperFraction = 0.0
    herding: Fraction = 0.0

    def __attrs_post_init__(self) -> None:
        if self.credibility_policies is not None and not self.statistics:
            raise SettingError("credibility_policies", "needs the market's figures. Add statistics = true")


@attrs.frozen(kw_only=True)
class MoneyFlows:
    """Flows beside premiums and claims. An insurer's `expense_ratio` is then its management expenses.

    brokerage: The broker's share of premium.
    subscription: The market's share of premium.
    investment_return: Earned each year on capital.
    target_solvency: Profit is paid out as far as capital is above this multiple of what the book needs.
    signal_premium: The premium over which the AvT factor's loss ratio is taken.
    """

    brokerage: ProperFraction = 0.0
    subscription: ProperFraction = 0.0
    investment_return: Fraction = 0.0
    target_solvency: Annotated[float, Bounds(at_least=1, at_most=100)] | None = None
    signal_premium: Literal["written", "earned"] = "written"


@attrs.frozen(kw_only=True)
class ExposureRules:
    """Lloyd's further limits.

    gross_line_share: The largest line, over last year's premium; or over capital, for an insurer that wrote none.
    gross_line_cap: And at most this.
    tail_ratio: The 1-in-500 loss should be at most this times the 1-in-200 loss. Each year end reports it.
    enforce_tail: Counts each risk's 1-in-500 loss over that ratio as its PML, where that is more.
    """

    gross_line_share: Positive = 0.25
    gross_line_cap: PositiveAmount = 200 * _MILLION
    tail_ratio: Annotated[float, Bounds(at_least=1)] = 1.35
    enforce_tail: bool = False


@attrs.frozen(kw_only=True)
class Calendar:
    """Renewals on the quarter days.

    weights: The shares of insureds that renew on days 0, 90, 180 and 270.
    """

    weights: tuple[NonNegative, ...] = (40, 20, 25, 15)

    def __attrs_post_init__(self) -> None:
        if len(self.weights) != 4 or not any(self.weights):
            raise SettingError("weights", "must be four numbers, not all 0")


@attrs.frozen(kw_only=True)
class Exit:
    """Managed run-off: an insurer that stops writing pays its claims, and then returns its capital.

    minimum_capital: At a year end, one with less than this share of its first capital is insolvent.
    poor_years: One leaves of its own accord after this many poor years in a row. Never, if absent.
    poor_return: A year is poor if profit over opening capital is below this.
    """

    minimum_capital: ProperFraction = 0.0
    poor_years: Annotated[int, Bounds(at_least=1)] | None = None
    poor_return: Return = 0.0


@attrs.frozen(kw_only=True)
class CentralFund:
    """Pays what insolvent insurers cannot, while it can.

    capital: What it starts with.
    levy: Its share of premium.
    """

    capital: Amount = 0
    levy: ProperFraction = 0.0035


@attrs.frozen(kw_only=True)
class Retrocession:
    """Each reinsurer's cover for each catastrophe, shared equally by the next few reinsurers, round a ring.

    type: A layer (`xl`), or a share of everything (`proportional`).
    partners: How many share it.
    attachment: For `xl`: as a share of the reinsurer's capital.
    limit: For `xl`: the same.
    rate_on_line: For `xl`: its price, before hardening.
    share: For `proportional`: what is ceded, for the same share of the catastrophe premium.
    """

    type: Literal["xl", "proportional"] = "xl"
    partners: Annotated[int, Bounds(at_least=1, at_most=100)] = 2
    attachment: NonNegative = 0.3
    limit: Positive = 1.0
    rate_on_line: Fraction = 0.05
    share: Annotated[float, Bounds(above=0, at_most=0.99)] = 0.3


@attrs.frozen(kw_only=True)
class Reinsurance:
    """Reinsurers, and the programmes that insurers buy from them each year.

    reinsurers: How many. One that fails is replaced at the next renewal.
    capital: What each starts with. More is paid out at each year end.
    leverage: The most limit that each writes, over its capital.
    panel: How many share each treaty.
    loading: A treaty's premium over its expected recovery, less 1, before hardening.
    hardening: Prices rise by this times the share of its capital that a reinsurer has lately paid out.
    programmes: By name, treaties as in the treaty model. Their `classes` are lines of business.
    """

    reinsurers: Annotated[int, Bounds(at_least=1, at_most=200)]
    capital: PositiveAmount
    leverage: Annotated[float, Bounds(above=0, at_most=1e6)] = 3.0
    panel: Annotated[int, Bounds(at_least=1, at_most=200)] = 2
    loading: Loading = 0.3
    hardening: Annotated[float, Bounds(at_least=0, at_most=100)] = 1.0
    programmes: Mapping[str, Mapping[str, Treaty]]
    retrocession: Retrocession | None = None

    def __attrs_post_init__(self) -> None:
        if self.retrocession is not None and self.reinsurers < 2:
            raise SettingError("retrocession", "needs at least two reinsurers")


@attrs.frozen(kw_only=True)
class Buyers(Business):
    """Insureds with balance sheets, who choose how much of their first layer to keep.

    equity_ratio: Each one's equity at the start, over the value of its assets.
    retentions: Its choices, as fractions of the first layer. With only one, it does not adapt.
    ruin_share: Ruin counts as ending with this share of its equity.
    """

    equity_ratio: Annotated[float, Bounds(above=0, at_most=1000)]
    retentions: tuple[ProperFraction, ...] = (0.0, 0.02, 0.05, 0.1, 0.25)
    ruin_share: Annotated[float, Bounds(above=0, below=1)] = 0.001

    def __attrs_post_init__(self) -> None:
        if not 1 <= len(self.retentions) <= 20:
            raise SettingError("retentions", "must have 1 to 20 choices")
