"""The company model's scenario."""

import functools
import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import attrs

from eventsim.errors import SettingError, suggest, within
from eventsim.insurance.book.scenario import GROSS, Prices
from eventsim.insurance.contracts import loadings
from eventsim.insurance.contracts.counterparties import Reinsurer, check_panel
from eventsim.insurance.contracts.run_off_covers import RunOffCover, check_covers
from eventsim.insurance.contracts.terms import WrittenTreaty
from eventsim.insurance.copulas import Copula
from eventsim.insurance.development.bootstraps import bootstrap_of
from eventsim.insurance.development.patterns import pattern_of
from eventsim.insurance.development.provisions import RiskMargin
from eventsim.insurance.development.run_off_chance import RunOffChance
from eventsim.insurance.development.valuation import Valuation
from eventsim.insurance.development.yearly_run_offs import StatedRunOff, TriangleRunOff, YearlyRunOff
from eventsim.insurance.economy import Economy, RevertingRate
from eventsim.insurance.ledger import Assets
from eventsim.insurance.losses.drawing import Year
from eventsim.insurance.losses.recorded_years import ClaimsListing
from eventsim.insurance.losses.sources import Catastrophe
from eventsim.insurance.payments import Pattern, Payments, Rate
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.draws import Draws
from eventsim.kernel.scenario import Bounds, Scenario
from eventsim.kernel.sources import NOT_A_KEY
from eventsim.models.company import plan
from eventsim.models.company.classes import CompanyClass
from eventsim.models.company.plan import PlanYear, Volume
from eventsim.models.company.proxy import CapitalProxy
from eventsim.models.company.settings import Capital, Company, Operational

OPERATIONAL = "operational"
_OF_NEW_BUSINESS = ("growth", "rate_change", "claims_inflation")
_OF_THE_ACCOUNTS = 30  # as many narrow events take the room of a year's accounts


@attrs.frozen(kw_only=True)
class CompanyScenario(Scenario):
    """An insurer, over the years of its plan. Anything that you leave out is not modelled.

    paths: How many histories to simulate: 10,000 by default.
    years: How many years it writes business and draws up accounts. The first year's claims are then run off.
    sampling: `random`, the default; or `sobol`, which spreads the random numbers evenly, and so narrows the confidence
        intervals.
    catastrophes: A catastrophe's loss comes from many risks, unless it has `many_risks = false`.
    discount_rate: Shorthand for an `economy.interest.rate` that never moves.
    assets: How the investments are held. By default they are all cash.
    dependence: Copulas. As well as the members that the treaty model has, they can link `CLASS.reserves`,
        `REINSURER.default`, `economy.interest`, `economy.inflation`, `economy.equities`, `operational.frequency` and
        `operational.severity`.
    risk_margin: Adds a risk margin to the liabilities.
    title: The report's title. A report with a title is laid out as a board paper.
    currency: What the amounts are in, such as "GBP". It labels the report, and converts nothing.
    """

    years: Annotated[int, Bounds(at_least=1, at_most=100)] = 1
    sampling: Literal["random", "sobol"] | None = None
    company: Company = Company()
    classes: Mapping[str, CompanyClass] = attrs.field(factory=dict)
    catastrophes: Mapping[str, Catastrophe] = attrs.field(factory=dict)
    programmes: Mapping[str, Mapping[str, WrittenTreaty]] = attrs.field(factory=dict)
    run_off_covers: Mapping[str, RunOffCover] = attrs.field(factory=dict)
    reinsurers: Mapping[str, Reinsurer] = attrs.field(factory=dict)
    economy: Economy = Economy()
    discount_rate: Rate | None = None
    assets: Assets | None = None
    operational: Operational | None = None
    dependence: Mapping[str, Copula] = attrs.field(factory=dict)
    risk_margin: RiskMargin | None = None
    capital: Capital = Capital()
    technical_premium: loadings.TechnicalPremium = loadings.TechnicalPremium()
    title: str | None = None
    currency: str | None = None
    technical_prices: Mapping[str, Prices] = attrs.field(factory=dict, eq=False, repr=False, metadata={NOT_A_KEY: True})
    proxy: CapitalProxy = attrs.field(default=CapitalProxy(), eq=False, repr=False, metadata={NOT_A_KEY: True})
    before_fork: "tuple[int, CompanyScenario] | None" = attrs.field(
        default=None, eq=False, repr=False, metadata={NOT_A_KEY: True}
    )

    def __attrs_post_init__(self) -> None:
        self._take_discount_rate()
        self._check_programmes()
        for name, business in self.classes.items():
            if name not in self.writing and business.reserves is None:
                raise SettingError(
                    f"classes.{name}", "has no premium, losses or reserves. Give it at least one of them"
                )
            for key in _OF_NEW_BUSINESS if name not in self.writing else ():
                if getattr(business, key) is not None:
                    raise SettingError(
                        f"classes.{name}.{key}", "has nothing to grow in a class in run-off. Leave it out"
                    )
            for label in (business.losses or {}).keys() & self.catastrophes.keys():
                raise SettingError(f"classes.{name}.losses.{label}", "has the name of a catastrophe. Rename one")
        if self.operational and OPERATIONAL in {**self.classes, **self.catastrophes}:
            raise SettingError(
                OPERATIONAL, "is also the name of a class or a catastrophe. Rename the class or the catastrophe"
            )
        check_covers("run_off_covers", self.run_off_covers, self.with_reserves)
        for name, cover in self.run_off_covers.items():
            check_panel(f"run_off_covers.{name}", cover.reinsurers, self.reinsurers)
        self._book(
            self.programmes, dict.fromkeys(self.writing, Volume()), {}
        )  # making it checks the losses, the treaties and the copulas

    def _take_discount_rate(self) -> None:
        if self.discount_rate is None:
            return
        if self.economy.interest is not None:
            raise SettingError(
                "discount_rate", "is short for economy.interest.rate, which is set already. Change that key instead"
            )
        object.__setattr__(self, "economy", attrs.evolve(self.economy, interest=RevertingRate(rate=self.discount_rate)))
        object.__setattr__(self, "discount_rate", None)

    def _check_programmes(self) -> None:
        if (chosen := self.company.programme) is None and len(self.programmes) > 1:
            raise SettingError("company.programme", f"is missing. {suggest('', [*self.programmes, GROSS])}")
        if chosen not in (None, GROSS, *self.programmes):
            hint = suggest(str(chosen), [*self.programmes, GROSS])
            raise SettingError("company.programme", f"names no programme '{chosen}'. {hint}")
        for name, programme in self.programmes.items():
            for treaty, terms in programme.items():
                check_panel(key := f"programmes.{name}.{treaty}", terms.reinsurers, self.reinsurers)
                if not self.writing or set(terms.classes or ()) & (self.classes.keys() - self.writing.keys()):
                    raise SettingError(key, "covers only new claims. For a class in run-off, use run_off_covers")

    @functools.cached_property
    def writing(self) -> dict[str, CompanyClass]:
        struck = {name for each in self.catastrophes.values() for name in each.shares}
        return {
            name: each
            for name, each in self.classes.items()
            if each.gross_premium or each.expenses or each.own_losses or name in struck
        }

    @functools.cached_property
    def with_reserves(self) -> tuple[str, ...]:
        return tuple(name for name, each in self.classes.items() if each.reserves is not None)

    @property
    def programme_name(self) -> str:
        return self.company.programme or next(iter(self.programmes), GROSS)

    def _taking_over(self, earlier: Scenario, year: int) -> Self:
        assert isinstance(earlier, CompanyScenario)
        return attrs.evolve(self, before_fork=(year, earlier))

    def in_year(self, year: int) -> "CompanyScenario":
        """The scenario that held then. Year 0 has the one before any fork."""
        return self.before_fork[1].in_year(year) if self.before_fork and year < self.before_fork[0] else self

    def _compounded(self, name: str, key: str, year: int) -> float:
        rates = (getattr(self.in_year(each).classes[name], key) or 0 for each in range(2, year + 1))
        return math.prod((1.0 + rate for rate in rates), start=1.0)

    def volumes_in(self, year: int) -> dict[str, Volume]:
        found = {}
        for name, business in self.writing.items():
            growth, *trends = (self._compounded(name, key, year) for key in _OF_NEW_BUSINESS)
            found[name] = Volume(growth, business.first_year_exposure if year == 1 else growth, *trends)
        return found

    @functools.cached_property
    def _books(self) -> dict[int, PlanYear]:
        return {}

    def book_in(self, year: int) -> PlanYear:
        """As the scenario that held then planned it."""
        if (own := self.in_year(year)) is not self:
            return own.book_in(year)
        if year not in self._books:
            bought = {name: each for name, each in self.programmes.items() if name == self.programme_name}
            book = self._book(bought, self.volumes_in(year), self._patterns)
            self._books[year] = attrs.evolve(book, prices=self.technical_prices.get(self.volumes_in_words(year)))
        return self._books[year]

    def volumes_in_words(self, year: int) -> str:
        """Years with the same volumes have the same technical prices."""
        return repr([list(each) for each in self.volumes_in(year).values()])

    def _book(
        self,
        programmes: Mapping[str, Mapping[str, Any]],
        volumes: Mapping[str, Volume],
        patterns: Mapping[str, Pattern | None],
    ) -> PlanYear:
        growths = {name: each.premium for name, each in volumes.items()}
        return PlanYear(
            **{key: getattr(self, key) for key in ("model", "seed", "paths", "sampling", "dependence")},
            classes={
                name: plan.grown_class(each, volumes[name], patterns.get(name)) for name, each in self.writing.items()
            },
            catastrophes={name: plan.of_many_risks(each) for name, each in self.catastrophes.items()},
            programmes={
                name: {treaty: plan.grown_treaty(terms, self.writing, growths) for treaty, terms in treaties.items()}
                for name, treaties in programmes.items()
            },
            capital=loadings.Capital(measure=self.capital.measure, level=self.capital.level),
            technical_premium=self.technical_premium,
            discount_rate=self.economy.opening_interest or None,
            volumes=volumes,
            other_members=self._members(),
        )

    def _members(self) -> list[str]:
        drawn = (name for name in ("interest", "inflation", "equities") if getattr(self.economy, name))
        return [
            *(f"{name}.reserves" for name, each in self.classes.items() if each.reserves or each.reserve_volatility),
            *(f"{name}.default" for name in self.reinsurers),
            *(f"economy.{name}" for name in drawn if getattr(self.economy, name).volatility),
            *(f"{OPERATIONAL}.{part}" for part in ("frequency", "severity") if self.operational),
        ]

    def uniforms(self, member: str, year: int, paths: Ints) -> Floats:
        """For what is drawn once a year, beside the book's losses and under the same copulas."""
        chance = Year(self.in_year(year).book_in(1), year, paths)
        return chance.tied(member, member, chance.uniform("company", member))

    @functools.cached_property
    def valuations(self) -> dict[str, Valuation]:
        """Of the classes that have triangles."""
        if self.before_fork is not None and self.before_fork[0] > 1:
            return self.before_fork[1].valuations
        reserves = {name: each.reserves for name, each in self.classes.items() if each.reserves}
        return {name: within(f"classes.{name}.reserves", own.valued) for name, own in reserves.items() if own.triangle}

    @functools.cached_property
    def run_offs(self) -> dict[str, YearlyRunOff]:
        first = self.in_year(1)
        return {name: self._run_off(name) for name in self.with_reserves} if first is self else first.run_offs

    def _run_off(self, name: str) -> YearlyRunOff:
        reserves, member = self.classes[name].reserves, f"{name}.reserves"
        assert reserves is not None
        leading = functools.partial(self._leading, member)
        if reserves.amount is not None:
            pattern = Payments(reserves.payment_pattern or self.classes[name].payment_pattern).paid_to_date
            keys = Draws.of(self.seed, "run-off", member)
            return StatedRunOff(reserves.amount, reserves.cv or 0.0, pattern, keys, leading)
        bootstrap = within(f"classes.{name}.reserves", bootstrap_of, reserves, self.valuations[name])
        is_tied = any(member in each.between for each in self.dependence.values())
        return TriangleRunOff(
            RunOffChance(bootstrap, member, self.seed, {}, self.sampling == "sobol", leading if is_tied else None)
        )

    def _leading(self, member: str, number: int, paths: Ints) -> Floats:
        """The first year's result goes with that year's copula, and all the later ones together with the second's."""
        return self.uniforms(member, number + 1, paths)

    @functools.cached_property
    def _patterns(self) -> dict[str, Pattern | None]:
        return {
            name: each.payment_pattern or (pattern_of(self.valuations[name]) if name in self.valuations else None)
            for name, each in self.writing.items()
        }

    @functools.cached_property
    def paid_to_date(self) -> dict[str, Floats]:
        """Of each class's new claims, by year since they occurred."""
        return {name: each.paid_to_date for name, each in self.book_in(1).payments.items()}

    @functools.cached_property
    def last_year(self) -> int:
        of_reserves = (len(each.expected_payments) for each in self.run_offs.values())
        return max([self.years, *of_reserves, *map(len, self.paid_to_date.values())])

    @property
    def path_count(self) -> int:
        return self.book_in(1).path_count

    @property
    def listed_years(self) -> range:
        return self.book_in(1).listed_years

    def dates_of(self, listing: ClaimsListing) -> Ints:
        return self.book_in(1).dates_of(listing)

    def events_per_path(self) -> float:
        """As if every year were the busiest of the plan, so that a block's claims and provisions fit in memory."""
        of_claims = max(self.book_in(year).events_per_path() for year in {1, self.years})
        open_years = sum(min(len(each), self.years) for each in self.paid_to_date.values()) + len(self.run_offs)
        operational = self.operational.frequency.expected if self.operational else 0
        cells = sum(each.triangle.cumulative.size for each in self.valuations.values()) / 20
        return (_OF_THE_ACCOUNTS + of_claims + operational + cells + 2 * open_years) * self.last_year
