"""The treaty model's scenario."""

import functools
import itertools
import math
from collections.abc import Mapping
from typing import Any, Self

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance import severities
from eventsim.insurance.copulas import Copula, check_members
from eventsim.insurance.frequencies import Fixed
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.batches import Ints
from eventsim.kernel.scenario import MOST_PATHS, Scenario, Vary
from eventsim.kernel.sources import Rows
from eventsim.models.treaty import burning_costs, doubts, surpluses
from eventsim.models.treaty.book import SOURCES, BusinessClass, Catastrophe, Losses
from eventsim.models.treaty.covers import Cover, Covers, covers_of
from eventsim.models.treaty.listed_years import Calendar, month_and_day
from eventsim.models.treaty.loadings import Capital, TechnicalPremium
from eventsim.models.treaty.oed import OED, OedProgramme
from eventsim.models.treaty.recorded_years import ClaimsListing, PeriodLosses
from eventsim.models.treaty.search import Search
from eventsim.models.treaty.terms import WAYS_TO_PAY, SurplusTreaty, WrittenProgramme, WrittenTreaty

GROSS = "gross"
DEFAULT_PATHS = 10_000
_FEW_TAIL_YEARS = 10


@attrs.frozen(kw_only=True)
class TreatyScenario(Scenario):
    """A book of business and the programmes to compare on it.

    paths: How many years to simulate: 10,000 by default, or as many as a listing or a period loss table has.
    inception: The month and day on which each treaty year begins, as in "04-01". It places listed claims.
    keep_events_whole: Puts all of a listed event in the treaty year in which it began.
    exact: Also works out what it can without simulation, for `exact_layers` and `exact_summary`.
    """

    classes: Mapping[str, BusinessClass]
    catastrophes: Mapping[str, Catastrophe] = attrs.field(factory=dict)
    dependence: Mapping[str, Copula] = attrs.field(factory=dict)
    programmes: Mapping[str, Mapping[str, WrittenTreaty]] = attrs.field(factory=dict)
    capital: Capital = Capital()
    technical_premium: TechnicalPremium = TechnicalPremium()
    oed: OedProgramme | None = None
    inception: str | None = None
    keep_events_whole: bool | None = None
    exact: bool | None = None
    search: Search | None = None

    def __attrs_post_init__(self) -> None:
        if not self.classes:
            raise SettingError("classes", "is empty. Add a class")
        for name, catastrophe in self.catastrophes.items():
            if name in self.classes:
                raise SettingError(f"catastrophes.{name}", "has the name of a class. Rename one")
            for unknown in sorted(catastrophe.shares.keys() - self.classes.keys()):
                raise SettingError(
                    f"catastrophes.{name}.shares", f"names no class '{unknown}'. {suggest(unknown, self.classes)}"
                )
        for name, business in self.classes.items():
            if not business.sources and not any(name in each.shares for each in self.catastrophes.values()):
                raise SettingError(f"classes.{name}", f"has no losses. Give it {SOURCES}")
        self._check_dependence()
        self._check_programmes()
        self._check_calendar()
        if self.oed is not None:
            self._read_oed_columns()
        if self.capital.allocation == "natural" and self.technical_premium.principle in (None, "standard_deviation"):
            raise SettingError(
                "capital.allocation",
                'cannot be "natural" without a distortion. Name one in technical_premium.principle',
            )

    def _check_dependence(self) -> None:
        free = [
            f"{name}.{part}"
            for name, source in self.sources.items()
            for part in ("frequency", "severity")
            if (source.frequency or (source.event_losses and not source.event_losses.catalogue))
            and not (part == "frequency" and isinstance(source.frequency, Fixed))
        ]
        check_members(self.dependence, free)

    def _check_programmes(self) -> None:
        for name, programme in self.programmes.items():
            if name == GROSS or not programme:
                raise SettingError(
                    f"programmes.{name}", f"needs a treaty, and a name other than '{GROSS}', which means none"
                )
        for name, covers in self._written_covers.items():
            for treaty, cover in covers.items():
                self._check_cover(f"programmes.{name}.{treaty}", cover, self.programmes[name][treaty].premium)
        if self.search is not None and (name := self.search.programme) not in self.programmes:
            raise SettingError("search.programme", f"names no programme '{name}'. {suggest(name, self.programmes)}")
        for name in sorted(self.programmes.keys() & (self.search.candidates.keys() if self.search else ())):
            raise SettingError(f"programmes.{name}", "has the name of one of the search's candidates. Rename it")

    def _with_variants(self, vary: Vary) -> Self:
        if (search := self.search) is None:
            return self

        def programme_with(terms: Mapping[str, Any]) -> WrittenProgramme:
            programme: WrittenProgramme = vary(self.programmes[search.programme], WrittenProgramme, terms)
            if not programme:
                raise SettingError("it", "has no treaty left, and buying nothing is always a candidate")
            for treaty, cover in self._covers_of(search.programme, programme).items():
                self._check_cover(treaty, cover, programme[treaty].premium)
            return programme

        return attrs.evolve(self, search=search.with_candidates(programme_with))

    def _check_cover(self, key: str, cover: Cover, given_premium: int | None) -> None:
        commission = max((rate for _, rate in cover.sliding_commission or ()), default=cover.ceding_commission)
        costs = commission + (cover.brokerage or 0)
        is_technical = given_premium is None and cover.premium is None and cover.swing is None
        if costs + self.technical_premium.expense_ratio * is_technical >= 1:
            term = (
                "brokerage" if cover.brokerage else f"{'sliding' if cover.sliding_commission else 'ceding'}_commission"
            )
            raise SettingError(f"{key}.{term}", "and the expense ratio and other costs must add up to less than 1")
        for name in filter(cover.covers, self.classes) if cover.retention else ():
            is_struck = any(
                each.shares.get(name) and not each.strikes_many_risks for each in self.catastrophes.values()
            )
            if not self.classes[name].has_sums_insured or is_struck:
                raise SettingError(
                    key,
                    f"needs the sum insured of every claim of '{name}'. Give that class only a risk_profile or a "
                    'listing with sum_insured = "...", or leave it out of the treaty\'s classes',
                )

    def _check_calendar(self) -> None:
        if self.inception is not None:
            month_and_day(self.inception)
            if self.period_tables or not self.listings or not all(each.is_dated for each in self.listings):
                raise SettingError(
                    "inception", 'needs a listing, and all recorded claims listed with date = "...". Leave it out'
                )
        if self.keep_events_whole and not any("event" in each.wanted() for each in self.listings):
            raise SettingError("keep_events_whole", 'applies only to a listing with event = "...". Leave it out')

    def _read_oed_columns(self) -> None:
        if OED in self.programmes:
            raise SettingError(f"programmes.{OED}", "has the name of the programme that `oed` makes. Rename it")
        for name in (name for name, each in self.sources.items() if getattr(each, "claims", None) is None):
            raise SettingError(
                OED, f"needs every loss in a listing with OED's columns, and '{name}' has none. Give it one"
            )
        for name in (name for name, each in self.classes.items() if each.many_risks):
            raise SettingError(
                f"classes.{name}.many_risks", "cannot go with `oed`, whose columns tell the risks apart. Leave it out"
            )
        for name in (name for name, each in self.classes.items() if each.claims and each.claims.exposure_trend):
            raise SettingError(
                f"classes.{name}.claims.exposure_trend",
                "cannot go with `oed`, since a repeated claim would double its risk's loss. Leave it out",
            )
        classes = {
            name: attrs.evolve(each, claims=attrs.evolve(each.claims, for_oed=True))
            for name, each in self.classes.items()
            if each.claims
        }
        object.__setattr__(self, "classes", classes)

    @property
    def sources(self) -> dict[str, Losses]:
        return {**self.classes, **self.catastrophes}

    @property
    def listings(self) -> list[ClaimsListing]:
        return [each.claims for each in self.classes.values() if each.claims is not None]

    @property
    def period_tables(self) -> list[PeriodLosses]:
        return [each.period_losses for each in self.classes.values() if each.period_losses is not None]

    @functools.cached_property
    def _calendar(self) -> Calendar:
        return Calendar(self.listings, self.inception, bool(self.keep_events_whole))

    @property
    def listed_years(self) -> range:
        return self._calendar.years

    def dates_of(self, listing: ClaimsListing) -> Ints:
        return self._calendar.dates_of(listing)

    @property
    def _listed_rows(self) -> dict[str, Rows]:
        return {f"classes.{name}.claims": each.claims.rows for name, each in self.classes.items() if each.claims}

    @property
    def gross_premiums(self) -> dict[str, int | None]:
        return {name: each.gross_premium for name, each in self.classes.items()}

    @functools.cached_property
    def _written_covers(self) -> dict[str, Covers]:
        return {name: self._covers_of(name, each) for name, each in self.programmes.items()}

    def _covers_of(self, name: str, programme: WrittenProgramme) -> Covers:
        return covers_of(f"programmes.{name}", self.as_rated(programme), self.gross_premiums)

    def as_rated(self, programme: WrittenProgramme) -> WrittenProgramme:
        """A surplus on risk profiles takes its share of each band's premium, unless it has a premium of its own."""
        return {name: self._rated(programme, name) for name in programme}

    def _rated(self, programme: WrittenProgramme, name: str) -> WrittenTreaty:
        if not isinstance(treaty := programme[name], SurplusTreaty) or treaty.given(*WAYS_TO_PAY):
            return treaty
        rate = surpluses.premium_rate(programme, name, self.classes)
        return treaty if rate is None else attrs.evolve(treaty, premium_rate=rate)

    @functools.cached_property
    def candidate_covers(self) -> dict[str, Covers]:
        candidates = self.search.candidates if self.search else {}
        return {name: self._covers_of(name, each.treaties) for name, each in candidates.items()}

    @functools.cached_property
    def covers(self) -> dict[str, Covers]:
        return self._written_covers | ({OED: self.oed.covers} if self.oed else {})

    def _recorded_paths(self) -> set[int]:
        listed = {len(self.listed_years)} if self.listings else set()
        return listed | {table.period_count * table.sample_count for table in self.period_tables}

    def check(self) -> None:
        if self.oed is not None:
            self.oed.check(self._listed_rows)
        counts = self._recorded_paths()
        if len(counts) > 1 or len({table.sample_count for table in self.period_tables}) > 1:
            raise SettingError(
                "classes", f"have files with different years or samples ({sorted(counts)} paths). Run them apart"
            )
        if counts and not 1 <= min(counts) <= MOST_PATHS:
            raise SettingError(
                "classes", f"have files that cover {min(counts):,} years. Check first_year and last_year"
            )
        if counts and self.paths not in (None, *counts):
            raise SettingError(
                "paths", f"cannot be {self.paths:,}, because the file has {min(counts):,} years. Leave it out"
            )
        for name, listing in ((name, each.claims) for name, each in self.classes.items() if each.claims):
            if abs(self._widest_trend(listing)) > 14:
                raise SettingError(
                    f"classes.{name}.claims", "is trended by a factor of over a million. Check as_of_year and the years"
                )

    def _widest_trend(self, listing: ClaimsListing) -> float:
        years = self.listed_years
        age = max(abs((listing.as_of_year or years[-1]) - year) for year in (years[0], years[-1]))
        return age * max(abs(math.log1p(rate)) for rate in (listing.inflation, listing.exposure_trend))

    @property
    def path_count(self) -> int:
        return min(self._recorded_paths(), default=self.paths or DEFAULT_PATHS)

    def events_per_path(self) -> float:
        claims = sum(each.yearly_count for each in self.classes.values())
        claims += sum(each.yearly_count * len(each.shares) for each in self.catastrophes.values())
        described = sum(each.yearly_count for each in self.classes.values() if each.risk_profile)
        claims += sum(len(table.rows["row"]) for table in (*self.listings, *self.period_tables)) / self.path_count
        types = [treaty.type for each in self.programmes.values() for treaty in each.values()]
        shares = types.count("quota_share") + 3 * (types.count("surplus") + (self.oed is not None))
        tried = (cover for each in self.candidate_covers.values() for cover in each.values())
        of_search = sum(self._recoveries_a_year(cover, claims) + 0.5 + 2 * cover.settled_yearly for cover in tried)
        # Each candidate has a fixed cost in each block, so a summary, which keeps few of them, gets larger blocks.
        of_search /= 5 if self.record == "summary" else 1
        return claims * (1 + shares) + 1 + 2 * (len(self.programmes) + 1) + of_search + described

    def _recoveries_a_year(self, cover: Cover, claims: float) -> float:
        """Roughly. Only drawn claims are known to fall short of a layer."""
        attachment, drawn = cover.layer.attachment / CENTS_PER_UNIT, self.classes.values()
        return claims - sum(
            each.yearly_count * (1 - each.severity.survival(attachment)) for each in drawn if each.severity
        )

    def warnings(self) -> list[str]:
        found = []
        for name, source in self.sources.items():
            group = "classes" if name in self.classes else "catastrophes"
            found += severities.cautions(f"{group}.{name}.severity", source.severity) if source.severity else []
            found += source.event_losses.warnings() if source.event_losses else []
        for business in self.classes.values():
            found += business.risk_profile.warnings(business.premium) if business.risk_profile else []
        found += [warning for table in self.period_tables for warning in table.warnings()]
        found += self._calendar.warnings() if self.listings else []
        found += self.oed.warnings(self._listed_rows, all(self.gross_premiums.values())) if self.oed else []
        for name, programme in self.programmes.items():
            found += doubts.about(name, programme, self.covers[name], self.classes, self.catastrophes)
        found += burning_costs.doubts(self.classes, self.covers, self._calendar)
        found += self._search_warnings(self.search) if self.search else []
        return found + self._tail_warnings()

    def _search_warnings(self, search: Search) -> list[str]:
        doubted = (
            doubt
            for name, each in search.candidates.items()
            for doubt in doubts.about(name, each.treaties, self.candidate_covers[name], self.classes, self.catastrophes)
        )
        return search.warnings() + [f"In the search, {each}" for each in itertools.islice(doubted, 1)]

    def _tail_warnings(self) -> list[str]:
        period = max(1 / (1 - self.capital.level), self.capital.allocation_return_period or 0)
        if (beyond := self.path_count / period + 1e-9) >= _FEW_TAIL_YEARS:
            return []
        verdict = "left empty" if beyond < 1 else "rough"
        return [
            f"Years simulated: {self.path_count:,}, too few for a 1-in-{period:,.0f} figure, so those are {verdict}."
        ]
