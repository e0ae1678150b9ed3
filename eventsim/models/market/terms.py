"""How the plain market places and prices risks. Some of these keys switch on a mechanic."""

from collections.abc import Mapping
from typing import Annotated, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.scenario import (
    Bounds,
    Fraction,
    Positive,
    PositiveFraction,
    ProperFraction,
)
from eventsim.mentions import setting

MOST_LAYERS = 20
LONGEST_WINDOW = 20
Loading = Annotated[float, Bounds(above=-1, at_most=100)]
Return = Annotated[float, Bounds(at_least=-10, at_most=10)]


@attrs.frozen(kw_only=True)
class Placement:
    """How the broker places a risk. All keys but `routing` are for `lead_follow`.

    routing: `round_robin` asks one insurer after another until one quotes; `cheapest` asks them all; under
        `lead_follow` one sets the terms and others take shares.
    lead_share: The share that a lead offers, if its limits allow.
    follow_share: The share that a follower offers, if its limits allow.
    followers: How many followers are asked in each round.
    rounds: The most rounds in which followers are asked. The last round asks all who are left.
    minimum_order: A risk is dropped if less than this share of it can be placed.
    price_tolerance: A follower accepts terms up to this fraction below its own price.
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
                raise SettingError(field.name, f"applies only with {setting('routing', 'lead_follow')}. Leave it out")


@attrs.frozen(kw_only=True)
class Cycle:
    """How the published AvT factor (actual over technical premium) follows the market's results.

    window_years: The factor is the mean combined ratio of this many years.
    floor: The lowest factor.
    ceiling: The highest factor.
    drops_tolerated: A year in which more submissions than this are dropped counts as short of capacity.
    capacity_uplift: What a year that is short of capacity adds to the factor.
    """

    window_years: Annotated[int, Bounds(at_least=1, at_most=LONGEST_WINDOW)] = 3
    floor: PositiveFraction = 0.90
    ceiling: Annotated[float, Bounds(at_least=1, at_most=10)] = 1.40
    drops_tolerated: Annotated[int, Bounds(at_least=0)] = 10
    capacity_uplift: Fraction = 0.05


MILLION = 100_000_000


@attrs.frozen(kw_only=True)
class Pricing:
    """Further rules for setting prices.

    statistics: Whether the coordinator publishes the market's annual statistics.
    credibility_policies: Blends an insurer's own estimate with last year's market burning cost. An insurer with this
        many policies gives them equal weight.
    anchored_cat: If false, claims experience moves `cat_elf`, as it does the attritional estimate.
    territory_loadings: Loadings on prices, by territory.
    relationship_discount: The discount that an insurer gives when its relationship score with the broker is 1.
    herding: How far a follower moves its own price towards the lead's.
    by_line: Whether an insurer keeps an estimate for each line, from its own claims and that line's statistics.
    minimum_rate_on_line: No layer is quoted below this fraction of its limit.
    from_perils: Whether an insurer prices each risk by its view of the perils that strike it.
    rate_monitoring: Whether the rate change on renewed business is recorded each year, so that a summary run has it
        too.
    """

    statistics: bool = False
    credibility_policies: Positive | None = None
    anchored_cat: bool = True
    territory_loadings: Mapping[str, Loading] = attrs.field(factory=dict)
    relationship_discount: ProperFraction = 0.0
    herding: Fraction = 0.0
    by_line: bool | None = None
    minimum_rate_on_line: ProperFraction | None = None
    from_perils: bool | None = None
    rate_monitoring: bool | None = None

    def __attrs_post_init__(self) -> None:
        if self.credibility_policies is not None and not self.statistics:
            raise SettingError("credibility_policies", f"needs the market's figures. Add {setting('statistics', True)}")
        if self.by_line and self.credibility_policies is None:
            raise SettingError("by_line", "needs a weight for the market's figures. Add credibility_policies")
