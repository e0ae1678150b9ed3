"""What a treaty is worth on a book, by the treaty model's own arithmetic, and what a reinsurer asks for it."""

import functools
import math
from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from eventsim.insurance.recoveries import ALONE, Claims, Recoveries, recover
from eventsim.insurance.treaties import CatastropheXL, PerRiskXL, Programme, QuotaShare, Treaty
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.events import MONEY_LIMIT
from eventsim.kernel.immutable import Pile
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.reinsurance.modelled_years import Business, ModelledYears, Written, seeing_sums
from eventsim.models.market.mechanics.reinsurance.rating import kept_by_quota_shares
from eventsim.models.market.mechanics.reinsurance.tables import Reinsurance, ReinsuranceMarket, WithReinsurance


def mean(values: Floats) -> float:
    """In order, and so the same on every machine."""
    return float(np.cumsum(values)[-1]) / len(values)


def _reliefs(claims: Claims, paid: Sequence[Recoveries], years: int) -> list[float]:
    """The fall in the attritional claims' standard deviation, shared out by each treaty's covariance with them."""

    def surprise(rows: Ints | slice, amounts: Ints) -> Floats:
        yearly = np.bincount(claims.year[rows], amounts * (claims.occurrence[rows] == ALONE), years).astype(np.float64)
        return yearly - mean(yearly)

    gross, ceded = surprise(slice(None), claims.amount), [surprise(each.rows, each.amount) for each in paid]
    net, parts = gross - sum(ceded), [max(mean(gross * each), 0.0) for each in ceded]
    if not any(parts):
        return parts
    fall = max(1 - math.sqrt(mean(net * net) / mean(gross * gross)), 0.0)
    return [fall * part / math.fsum(parts) for part in parts]


@attrs.frozen(eq=False)
class Value:
    """A treaty, fully placed, in each modelled year. `reinstating` is a multiple of its premium.

    `relief` is the part that it takes off the standard deviation of the year's attritional claims.
    """

    treaty: Treaty
    recoveries: Floats
    reinstating: Floats
    subject_premium: float
    relief: float

    @functools.cached_property
    def expected(self) -> float:
        return mean(self.recoveries)


@attrs.frozen(eq=False)
class Terms:
    """For the whole treaty. `losses` are the reinsurers' in each modelled year, net of all premium."""

    value: Value
    premium: float
    capital: float
    losses: Floats

    @functools.cached_property
    def profit(self) -> float:
        return -mean(self.losses)


@attrs.frozen(slots=False)
class Valuer:
    scenario: WithReinsurance
    rules: Reinsurance
    _last: list[Written] = attrs.field(factory=list, init=False)

    @property
    def market(self) -> ReinsuranceMarket:
        return given(self.rules.market)

    @functools.cached_property
    def _years(self) -> ModelledYears:
        scenario = self.scenario
        if ModelledYears not in scenario.worked_out:
            scenario.worked_out[ModelledYears] = ModelledYears.of(
                scenario, self.market.modelled_years, scenario.modelled_copies
            )
        years: ModelledYears = scenario.worked_out[ModelledYears]
        return years

    @functools.cached_property
    def _programmes(self) -> dict[str, Programme]:
        lines = self.scenario.lines
        return {
            name: {each: seeing_sums(treaty, lines) for each, treaty in programme.items()}
            for name, programme in self.rules.programmes.items()
        }

    @functools.cached_property
    def _lowest_attachment(self) -> int:
        treaties = (treaty for programme in self.rules.programmes.values() for treaty in programme.values())
        layers = (each for each in treaties if isinstance(each, PerRiskXL | CatastropheXL))
        return min((each.attachment for each in layers), default=MONEY_LIMIT)

    @functools.cached_property
    def nothing(self) -> Written:
        return self._years.written(Pile(), ())

    def written(self, business: Business, year: int) -> Written:
        """The last is remembered, since a year end's policies are next year's expiring ones."""
        growth = tuple(self.scenario.growth(name, year) for name in self.scenario.perils)
        if not self._last or self._last[0].business is not business or self._last[0].growth != growth:
            self._last[:] = [self._years.written(business, growth)]
        return self._last[0]

    def values(
        self, insurer_id: int, expiring: Written, new: Written, programmes: Iterable[str]
    ) -> dict[str, dict[str, Value]]:
        """By programme and treaty, for a calendar year in which the new policies take over from the expiring."""
        claims, count = self._years.claims(insurer_id, expiring, new, self._lowest_attachment), self._years.count
        earned = dict.fromkeys(self.scenario.lines, 0)
        for is_new, written in enumerate((expiring, new)):
            for policy in written.books.get(insurer_id, ()):
                days = policy.day % DAYS_PER_YEAR
                earned[policy.line] += policy.premium * (DAYS_PER_YEAR - days if is_new else days)
        found: dict[str, dict[str, Value]] = {}
        for name in programmes:
            programme, found[name] = self.rules.programmes[name], {}
            paid = recover(self._programmes[name], claims, f"The programme '{name}'")[0]
            for made, relief in zip(paid, _reliefs(claims, paid, count), strict=True):
                treaty, year = programme[made.treaty], claims.year[made.rows]
                recoveries, at_100 = (
                    np.bincount(year, each, count).astype(np.float64) for each in (made.amount, made.at_100)
                )
                subject = math.fsum(kept_by_quota_shares(programme, treaty, line) * earned[line] for line in earned)
                reinstating = treaty.layer.reinstatement_rate(at_100)
                found[name][made.treaty] = Value(treaty, recoveries, reinstating, subject / DAYS_PER_YEAR, relief)
        return found

    def tail(self, losses: Floats) -> float:
        """The mean of the worst years."""
        return mean(np.sort(losses)[-math.ceil(len(losses) / self.market.tail_years) :])

    def strain(self, values: Iterable[Value]) -> Floats | None:
        """Weights for the years, which share out these treaties' capital by their covariance with the whole."""
        whole = sum((each.recoveries for each in values), np.zeros(self._years.count))
        surprise = whole - mean(whole)
        variance = mean(surprise * surprise)
        return surprise * (self.tail(surprise) / variance) if variance > 1 else None

    def terms(self, values: Mapping[str, Value], strain: Floats | None, factor: float) -> dict[str, Terms]:
        found = {}
        for name, value in values.items():
            capital = 0.0 if strain is None else max(mean(value.recoveries * strain), 0.0)
            premium = self._premium(value, capital, factor)
            found[name] = Terms(value, premium, capital, value.recoveries - premium * (1 + value.reinstating))
        return found

    def _premium(self, value: Value, capital: float, factor: float) -> float:
        """Less commission, and before reinstatements, whose expected price it allows for."""
        treaty = value.treaty
        if isinstance(treaty, QuotaShare):
            ceded = treaty.share * value.subject_premium if treaty.premium is None else treaty.premium
            return ceded * (1 - treaty.ceding_commission)
        if treaty.premium is not None:
            return treaty.premium
        technical = value.expected * (1 + self.rules.loading) + self.market.cost_of_capital * capital
        least = self.market.minimum_rate_on_line * treaty.share * (treaty.limit or 0)
        return max(technical / (1 + mean(value.reinstating)), least) * factor
