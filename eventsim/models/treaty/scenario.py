"""The treaty model's scenario: one year of a book, with a search and exact figures."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.book import indexed_towers, prices
from eventsim.insurance.book.scenario import GROSS, BookScenario
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.contracts.oed import OED
from eventsim.insurance.contracts.terms import WrittenProgramme
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.scenario import Bounds, Recall, Vary
from eventsim.models.treaty.classes import TreatyClass
from eventsim.models.treaty.search import Candidate, Search

_MOST_PATHS_BY_DEFAULT = 1_000_000
_LOSSES_TO_SEE = 20
"""Of each source, before an interval is believed. A run that has missed a rare peril looks the most precise."""


def _in_the_order_of_the_book(_: type, fields: list[Any]) -> list[Any]:
    """attrs moves a field that is declared again to the end, and the keys' order is that of `diff --steps`."""
    places = {name: at for at, name in enumerate(attrs.fields_dict(BookScenario))}
    return sorted(fields, key=lambda field: places.get(field.name, len(places)))


@attrs.frozen(kw_only=True, field_transformer=_in_the_order_of_the_book)
class TreatyScenario(BookScenario):
    """A book of business, and the reinsurance programmes to compare on it.

    exact: Also works out the figures that need no simulation, for the views `exact_layers` and `exact_summary`.
    precision: Stops once every programme's capital is known to within this relative error, with 95% confidence. `paths`
        is then the most years to simulate, and is 1,000,000 by default.
    baseline: The programme that the others are compared with, such as the expiring one. By default, buying nothing.
    prior_cv: For the credibility in `layer_rating`: the uncertainty of the prior rate that the burning cost is blended
        with, as a coefficient of variation. It is 0.3 by default.
    title: The report's title. A report with a title is laid out as a board paper.
    currency: What the amounts are in, such as "GBP". It labels the report, and converts nothing.
    """

    classes: Mapping[str, TreatyClass]
    exact: bool | None = None
    search: Search | None = None
    precision: Annotated[float, Bounds(above=0, below=1)] | None = None
    baseline: str | None = None
    prior_cv: Annotated[float, Bounds(above=0, at_most=10)] | None = None
    title: str | None = None
    currency: str | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.search is not None and (name := self.search.programme) not in self.programmes:
            raise SettingError("search.programme", f"names no programme '{name}'. {suggest(name, self.programmes)}")
        for name in sorted(self.programmes.keys() & self.candidates.keys()):
            raise SettingError(f"programmes.{name}", "has the name of one of the search's candidates. Rename it")

        for name, business in self.classes.items() if self.inception else ():
            if business.experience and business.experience.inception != self.inception:
                raise SettingError(
                    f"classes.{name}.experience.inception", f"must be '{self.inception}', as the run's is"
                )
        if self.prior_cv is not None and not any(each.experience for each in self.classes.values()):
            raise SettingError(
                "prior_cv", "sets the credibility of a burning cost, but no class has an `experience`. Leave it out"
            )
        if self.baseline not in (None, *(known := [*self.programmes, *[OED] * (self.oed is not None), GROSS])):
            raise SettingError(
                "baseline", f"names no programme '{self.baseline}'. {suggest(str(self.baseline), known)}"
            )

    def _check_quotes(self, programmes: Sequence[str]) -> None:
        key = "technical_premium.calibrated_to"
        if not programmes:
            raise SettingError(key, "is empty. Name the programmes that have quotes")
        for name in programmes:
            if name not in self.programmes:
                raise SettingError(key, f"names no programme '{name}'. {suggest(name, self.programmes)}")
            covers = self.covers_of(name, self.programmes[name]).values()
            if not any(each.premium and each.type not in ("quota_share", "surplus") for each in covers):
                raise SettingError(key, f"names '{name}', which has no layer with a quoted premium or rate. Add one")

    def check(self) -> None:
        if self.precision is not None and (self.listings or self.period_tables):
            raise SettingError(
                "precision", "works by simulating more years, but these years come from a file. Leave it out"
            )
        super().check()

    @property
    def path_count(self) -> int:
        return super().path_count if self.precision is None else self.paths or _MOST_PATHS_BY_DEFAULT

    def _precision_wanted(self) -> tuple[float, float] | None:
        if self.precision is None:
            return None
        return self.precision, max((_LOSSES_TO_SEE / rate for rate in self._rates.values()), default=1)

    @property
    def _rates(self) -> dict[str, float]:
        """By its key, each source's losses a year."""
        return {each.key: each.losses.yearly_count for each in self.origins.values() if each.losses.yearly_count}

    def _unseen_sources(self) -> Iterator[str]:
        for key, rate in self._rates.items() if self.precision is not None else ():
            if rate * self.path_count < _LOSSES_TO_SEE:
                yield (
                    f"{key} expects only {rate * self.path_count:.2g} losses in {self.path_count:,} years, so the run "
                    "may miss it, and seem more precise than it is. "
                    f"Raise paths to {math.ceil(_LOSSES_TO_SEE / rate):,}."
                )

    @property
    def candidates(self) -> Mapping[str, Candidate]:
        return self.search.candidates if self.search else {}

    @functools.cached_property
    def written(self) -> Mapping[str, WrittenProgramme]:
        return {**self.programmes, **{name: each.treaties for name, each in self.candidates.items()}}

    def _with_variants(self, vary: Vary) -> Self:
        if (search := self.search) is None:
            return self

        def programme_with(terms: Mapping[str, Any]) -> WrittenProgramme:
            programme: WrittenProgramme = vary(self.programmes[search.programme], WrittenProgramme, terms)
            if not programme:
                raise SettingError("it", "has no treaty left, and buying nothing is always a candidate")
            for treaty, cover in (covers := self.covers_of(search.programme, programme)).items():
                self._check_cover(treaty, cover, programme[treaty].premium)
            indexed_towers.check("it", covers, self.payments)
            return programme

        return attrs.evolve(self, search=search.with_candidates(programme_with))

    def _prepared(self, recall: Recall) -> Self:
        method = self.technical_premium.priced_from
        return self if method is None else prices.priced(self, method, recall)

    def events_per_path(self) -> float:
        tried = (cover for name in self.candidates for cover in self.every_programme[name].values())
        of_search = sum(
            self._recoveries_a_year(cover) * self._events_of_a_recovery + 0.5 + 2 * cover.settled_yearly
            for cover in tried
        )
        # Each candidate has a fixed cost in each block, so a summary, which keeps few of them, gets larger blocks.
        return self._events_a_year(of_search / (5 if self.record == "summary" else 1))

    def _recoveries_a_year(self, cover: Cover) -> float:
        """Roughly. Only drawn claims are known to fall short of a layer."""
        attachment = cover.layer.attachment / CENTS_PER_UNIT
        drawn = (each.losses for each in self.origins.values() if not each.is_catastrophe)
        short = sum(each.yearly_count * (1 - each.severity.survival(attachment)) for each in drawn if each.severity)
        return self.claims_a_year - short

    def warnings(self) -> list[str]:
        doubted = (f"In the search, {doubt}" for name in self.candidates for doubt in self.doubts_about(name))
        of_search = [*(self.search.warnings() if self.search else ()), *itertools.islice(doubted, 1)]
        return [*super().warnings(), *of_search, *self._unseen_sources(), *self._of_the_records()]

    def _of_the_records(self) -> Iterator[str]:
        for business in self.classes.values():
            if (listing := business.experience) is not None:
                yield from (*listing.calendar.warnings(), *listing.development.doubts())
            yield from business.exposure.warnings(business.premium) if business.exposure else ()
