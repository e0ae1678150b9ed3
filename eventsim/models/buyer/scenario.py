"""The buyer model's scenario."""

import functools
import itertools
import math
from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

import attrs

from eventsim.errors import SettingError
from eventsim.insurance import severities
from eventsim.insurance.copulas import Copula, check_members
from eventsim.insurance.expected_losses import LossModel, LossType
from eventsim.insurance.frequencies import NegativeBinomial, Poisson
from eventsim.insurance.growth import Business
from eventsim.insurance.layers import Layer, ReinstatementRate
from eventsim.insurance.payments import check_pattern
from eventsim.insurance.severities import Severity
from eventsim.kernel import portable_math
from eventsim.kernel.scenario import (
    Amount,
    Bounds,
    Fraction,
    PositiveAmount,
    PositiveFraction,
    Scenario,
    Years,
)
from eventsim.kernel.sources import EarlierRun

UNINSURED = "uninsured"
DEFAULT_PATHS = 10_000
MOST_OPTIONS = 100


@attrs.frozen(kw_only=True)
class Company(Business):
    """The company.

    capital: Its equity at the start.
    ruin_equity: The final equity that is assumed for a ruined history, when growth is worked out. It often decides
        which option is best.
    collateral_rate: The yearly charge on retained claims that are still to be paid.
    payment_pattern: The shares in which a retained claim is paid, from the year of the loss.
    revenue_volatility: The coefficient of variation of a lognormal factor on each year's revenue.
    margin_volatility: The standard deviation of each year's operating margin.
    """

    capital: PositiveAmount
    ruin_equity: PositiveAmount
    collateral_rate: Fraction = 0.0
    payment_pattern: tuple[Fraction, ...] = (1.0,)
    revenue_volatility: Fraction = 0.0
    margin_volatility: Fraction = 0.0

    def __attrs_post_init__(self) -> None:
        check_pattern(self.payment_pattern)
        if self.ruin_equity >= self.capital:
            raise SettingError("ruin_equity", "must be below the capital")


@attrs.frozen(kw_only=True)
class Losses:
    """One type of loss.

    per_revenue: The revenue to which `frequency` applies. The number of claims scales with revenue.
    frequency: The distribution of the number of claims in a year.
    severity: The distribution of the size of each claim.
    """

    per_revenue: PositiveAmount
    frequency: Poisson | NegativeBinomial
    severity: Severity

    @property
    def per_cent(self) -> LossType:
        mean, variance = self.frequency.moments
        return LossType(mean / self.per_revenue, (variance - mean) / (mean * mean) if mean else 0.0, self.severity)


@attrs.frozen(kw_only=True)
class _Terms:
    """Cover above a deductible.

    limit: The most that is paid for each claim, above the deductible. No limit if absent.
    aggregate_deductible: How much of the year's covered losses the company also keeps.
    aggregate_limit: The most that is paid in a year.
    reinstatements: The price of each reinstatement, as a share of the premium. Absent means unlimited and free; `[]`
        means none.
    """

    limit: PositiveAmount | None = None
    aggregate_deductible: Amount = 0
    aggregate_limit: PositiveAmount | None = None
    reinstatements: tuple[ReinstatementRate, ...] | None = None

    def above(self, deductible: int) -> Layer:
        return Layer(attachment=deductible, **{name: getattr(self, name) for name in attrs.fields_dict(_Terms)})


@attrs.frozen(kw_only=True)
class Option(_Terms):
    """One way to insure. Give `deductible`, `deductible_share` or `layers`.

    deductible: What the company keeps of each claim.
    deductible_share: The deductible, as a share of each year's opening equity.
    layers: A tower. The company keeps what no layer covers.
    """

    deductible: Amount | None = None
    deductible_share: PositiveFraction | None = None
    layers: tuple[Layer, ...] | None = None

    def __attrs_post_init__(self) -> None:
        if (
            sum(each is not None for each in (self.deductible, self.deductible_share, self.layers)) != 1
            or self.layers == ()
        ):
            raise SettingError("", "needs exactly one of deductible, deductible_share and layers")
        if self.layers and self.above(0) != Layer(attachment=0):
            raise SettingError("", "has layers, so its limits and aggregate terms must be given in each layer")
        if self.deductible_share and self.above(0).has_annual_terms:
            raise SettingError("deductible_share", "cannot be priced with annual terms. Use a fixed deductible")
        for lower, upper in itertools.pairwise(self.tower):
            if lower.attachment + (lower.limit or math.inf) > upper.attachment:
                raise SettingError("layers", "overlap, and would pay more than the loss. Move one, or lower its limit")

    @property
    def tower(self) -> list[Layer]:
        return (
            sorted(self.layers, key=lambda layer: layer.attachment)
            if self.layers
            else [self.above(self.deductible or 0)]
        )


@attrs.frozen(kw_only=True)
class MarketRun(EarlierRun):
    """A premium cycle from a run of the market model: its actual over technical premium (AvT) after the warm-up.

    If the market run has too few paths or years, they are repeated.
    """

    queries: ClassVar[Mapping[str, str]] = {"market": "avt_by_year"}


@attrs.frozen(kw_only=True)
class Insurance(_Terms):
    """The price of insurance, and the deductibles to compare. The terms in this table apply to each deductible.

    target_loss_ratio: Premium = expected recovery / this.
    deductibles: The deductibles to compare. Each becomes an option.
    premium_cycle: Factors on the premium, year by year, repeated as needed.
    premium_cycle_from: Takes the premium cycle from a market run instead.
    """

    target_loss_ratio: Annotated[float, Bounds(at_least=0.01, at_most=10)]
    deductibles: tuple[Amount, ...] = ()
    premium_cycle: tuple[Annotated[float, Bounds(above=0, at_most=100)], ...] | None = None
    premium_cycle_from: MarketRun | None = None

    def __attrs_post_init__(self) -> None:
        self.above(0)
        if self.premium_cycle == () or (self.premium_cycle and self.premium_cycle_from):
            raise SettingError("premium_cycle", "needs one or more factors, and cannot go with premium_cycle_from")
        if len(set(self.deductibles)) < len(self.deductibles):
            raise SettingError("deductibles", "lists a deductible twice. Keep one")


@attrs.frozen(kw_only=True)
class Search:
    """Looks for the best option. With `lowest` and `highest`, it adds deductibles evenly spaced on a log scale.

    lowest: The lowest deductible to add.
    highest: The highest deductible to add.
    steps: How many deductibles to add.
    max_ruin_probability: An option with a higher probability of ruin is not recommended.
    """

    lowest: PositiveAmount | None = None
    highest: PositiveAmount | None = None
    steps: Annotated[int, Bounds(at_least=2, at_most=MOST_OPTIONS)] = 9
    max_ruin_probability: Fraction = 1.0

    def __attrs_post_init__(self) -> None:
        if (self.lowest is None) != (self.highest is None) or (self.lowest and self.lowest >= (self.highest or 0)):
            raise SettingError("", "needs both lowest and highest, with lowest below highest, or neither")

    @property
    def deductibles(self) -> list[int]:
        if self.lowest is None or self.highest is None:
            return []
        ratios = portable_math.power(
            self.highest / self.lowest, [at / (self.steps - 1) for at in range(1, self.steps - 1)]
        )
        return [self.lowest, *(round(float(f"{self.lowest * ratio:.3g}")) for ratio in ratios.tolist()), self.highest]


@attrs.frozen(kw_only=True)
class BuyerScenario(Scenario):
    """A company, its losses, and the insurance options to compare. Going uninsured is always one of the options.

    paths: How many histories to simulate; 10,000 by default.
    years: The number of years in each history.
    inflation: The yearly growth of claim sizes, and so of premiums. Deductibles and limits stay as they are.
    """

    record: Literal["all", "summary"] = "summary"
    years: Years
    inflation: Annotated[float, Bounds(at_least=-0.2, at_most=0.5)] = 0.0
    company: Company
    insurance: Insurance
    losses: Mapping[str, Losses]
    options: Mapping[str, Option] = attrs.field(factory=dict)
    search: Search = Search()
    dependence: Mapping[str, Copula] = attrs.field(factory=dict)

    def __attrs_post_init__(self) -> None:
        check_members(self.dependence, [f"{name}.{part}" for name in self.losses for part in ("frequency", "severity")])
        listed = self._listed()
        if clash := sorted(self.options.keys() & {UNINSURED, *listed}):
            raise SettingError(f"options.{clash[0]}", "has the name of another option. Rename it")
        if not 1 <= len(listed) + len(self.options) <= MOST_OPTIONS:
            raise SettingError("insurance.deductibles", f"and `options` must give between 1 and {MOST_OPTIONS} options")
        if not listed and self.insurance.above(0) != Layer(attachment=0):
            raise SettingError("insurance", "has terms but no deductibles to apply them to. Move them to the options")
        unlimited = any(
            not (layer.limit or layer.annual_cover) for option in self.insured.values() for layer in option.tower
        )
        for name, loss in self.losses.items():
            if unlimited and loss.severity.tail_index <= 1:
                raise SettingError(
                    f"losses.{name}.severity", "has an infinite mean, so unlimited cover has no price. Add a limit"
                )

    def _listed(self) -> dict[str, Option]:
        terms = {name: getattr(self.insurance, name) for name in attrs.fields_dict(_Terms)}
        deductibles = sorted({*self.insurance.deductibles, *self.search.deductibles})
        return {
            f"deductible_{each // 100}" + f".{each % 100:02}" * bool(each % 100): Option(deductible=each, **terms)
            for each in deductibles
        }

    @functools.cached_property
    def insured(self) -> dict[str, Option]:
        return {**self._listed(), **self.options}

    @property
    def last_year(self) -> int:
        return self.years

    @property
    def path_count(self) -> int:
        return self.paths or DEFAULT_PATHS

    def price_level(self, year: int) -> float:
        return float(portable_math.power(1 + self.inflation, year - 1)) if self.inflation else 1.0

    def loss_model(self, year: int) -> LossModel:
        """A unit of exposure is a cent of revenue."""
        return LossModel([loss.per_cent for loss in self.losses.values()], self.price_level(year))

    def events_per_path(self) -> float:
        """For a company that grows as fast as it could without any loss."""
        company, options = self.company, len(self.insured) + 1
        growth = max(
            company.effective_turnover * company.operating_margin * (1 - company.tax_rate) * company.earnings_retention,
            1e-9,
        )
        revenue = company.revenue(company.capital) * math.expm1(min(self.years * math.log1p(growth), 600)) / growth
        claims = revenue * sum(loss.per_cent.count for loss in self.losses.values())
        return float(claims * (1 + options / 2) + self.years * 2 * (1 + options))

    def warnings(self) -> list[str]:
        cautions = (
            each
            for name, loss in self.losses.items()
            for each in severities.cautions(f"losses.{name}.severity", loss.severity)
        )
        return [each for each in cautions if "infinite" not in each]  # growth is a logarithm, whose moments are finite
