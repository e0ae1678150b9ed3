"""The treaty model's scenario: one year of a book, with a search and exact figures."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

import attrs

from eventsim.errors import SettingError, suggest
from eventsim.insurance.book import prices
from eventsim.insurance.book.scenario import BookScenario
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.contracts.terms import WrittenProgramme
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.kernel.scenario import Bounds, Recall, Vary
from eventsim.models.treaty.search import Candidate, Search

_MOST_PATHS_BY_DEFAULT = 1_000_000
_LOSSES_TO_SEE = 20
"""Of each source, before an interval is believed. A run that has missed a rare peril looks the most precise."""


@attrs.frozen(kw_only=True)
class TreatyScenario(BookScenario):
    """A book of business and the programmes to compare on it.

    exact: Also works out what it can without simulation, for `exact_layers` and `exact_summary`.
    precision: Stops once every programme's capital is known to within this share of itself, with 95% confidence.
        `paths` is then the most to simulate, and 1,000,000 by default.
    """

    exact: bool | None = None
    search: Search | None = None
    precision: Annotated[float, Bounds(above=0, below=1)] | None = None

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.search is not None and (name := self.search.programme) not in self.programmes:
            raise SettingError("search.programme", f"names no programme '{name}'. {suggest(name, self.programmes)}")
        for name in sorted(self.programmes.keys() & self.candidates.keys()):
            raise SettingError(f"programmes.{name}", "has the name of one of the search's candidates. Rename it")

    def check(self) -> None:
        if self.precision is not None and (self.listings or self.period_tables):
            raise SettingError("precision", "needs years that can be added, and a file fixes these. Leave it out")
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
            for treaty, cover in self.covers_of(search.programme, programme).items():
                self._check_cover(treaty, cover, programme[treaty].premium)
            return programme

        return attrs.evolve(self, search=search.with_candidates(programme_with))

    def _prepared(self, recall: Recall) -> Self:
        method = self.technical_premium.priced_from
        return self if method is None else prices.priced(self, method, recall)

    def events_per_path(self) -> float:
        tried = (cover for name in self.candidates for cover in self.every_programme[name].values())
        of_search = sum(self._recoveries_a_year(cover) + 0.5 + 2 * cover.settled_yearly for cover in tried)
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
        return [*super().warnings(), *of_search, *self._unseen_sources()]
