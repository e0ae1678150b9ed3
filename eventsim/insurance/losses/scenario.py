"""The part of a scenario that says where a book's losses come from."""

import functools
import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import attrs

from eventsim.errors import SettingError, suggest, within
from eventsim.insurance import severities
from eventsim.insurance.copulas import Copula
from eventsim.insurance.losses import totals
from eventsim.insurance.losses.dependence import Member, tied_members
from eventsim.insurance.losses.listed_years import Calendar, month_and_day
from eventsim.insurance.losses.period_losses import PeriodLosses
from eventsim.insurance.losses.recorded_years import ClaimsListing
from eventsim.insurance.losses.sources import SOURCES, BusinessClass, Catastrophe, Origin, origins_of
from eventsim.insurance.payments import Payments
from eventsim.kernel.batches import Ints
from eventsim.kernel.scenario import MOST_PATHS, Scenario
from eventsim.mentions import setting

DEFAULT_PATHS = 10_000


@attrs.frozen(kw_only=True)
class LossScenario(Scenario):
    """Classes of business, and what strikes them.

    paths: How many years to simulate: 10,000 by default, or as many as a listing or a period loss table has.
    sampling: `random`, the default; or `sobol`, which spreads the random numbers evenly, and so narrows the confidence
        intervals.
    inception: The month and day on which each treaty year begins, as in "04-01". It decides which year a listed claim
        falls in.
    keep_events_whole: Puts all the claims of a listed event in the treaty year in which the event began.
    """

    classes: Mapping[str, BusinessClass]
    catastrophes: Mapping[str, Catastrophe] = attrs.field(factory=dict)
    dependence: Mapping[str, Copula] = attrs.field(factory=dict)
    sampling: Literal["random", "sobol"] | None = None
    inception: str | None = None
    keep_events_whole: bool | None = None

    def __attrs_post_init__(self) -> None:
        for name, catastrophe in self.catastrophes.items():
            if name in self.classes:
                raise SettingError(f"catastrophes.{name}", "has the name of a class. Rename one")
            for unknown in sorted(catastrophe.shares.keys() - self.classes.keys()):
                raise SettingError(
                    f"catastrophes.{name}.shares", f"names no class '{unknown}'. {suggest(unknown, self.classes)}"
                )
        self._check_classes()
        self.members  # noqa: B018 - finding them checks them
        self._check_calendar()

    def _check_classes(self) -> None:
        if not self.classes:
            raise SettingError("classes", "is empty. Add a class")
        for name in self.classes:
            if not self.classes[name].own_losses and not any(
                name in each.shares for each in self.catastrophes.values()
            ):
                raise SettingError(f"classes.{name}", f"has no losses. Give it {SOURCES}")
            if self.classes[name].claims_inflation and self.classes[name].payment_pattern is None:
                raise SettingError(
                    f"classes.{name}.claims_inflation",
                    "acts on later payments, so it needs a payment_pattern. To bring past claims up to date, give "
                    "their listing an `inflation`",
                )

    def _check_calendar(self) -> None:
        if self.inception is not None:
            month_and_day(self.inception)
            if self.period_tables or not self.listings or not all(each.is_dated for each in self.listings):
                raise SettingError(
                    "inception",
                    f"needs a listing, and all recorded claims listed with {setting('date')}. Leave it out, or "
                    "give it to a class's `experience`",
                )
        if self.keep_events_whole and not any("event" in each.wanted() for each in self.listings):
            raise SettingError("keep_events_whole", f"applies only to a listing with {setting('event')}. Leave it out")

    @functools.cached_property
    def origins(self) -> dict[str, Origin]:
        return origins_of(self.classes, self.catastrophes)

    @functools.cached_property
    def members(self) -> dict[str, Member]:
        """Of its copulas."""
        return tied_members(self.origins, self.dependence, self._other_members())

    def _other_members(self) -> Sequence[str]:
        """What a model draws beside the losses, and lets the same copulas tie."""
        return ()

    @functools.cached_property
    def reorderings(self) -> dict[Any, Ints]:
        """The latest that were worked out, since a small block needs those of many paths."""
        return {}

    @functools.cached_property
    def is_itemised(self) -> bool:
        """Whether its claims name their sources. Those of a book in the short form alone do not."""
        is_named = any(each.name != each.owner or each.is_total for each in self.origins.values())
        return is_named or any(each.part == "total" for each in self.members.values())

    @functools.cached_property
    def payments(self) -> Mapping[str, Payments]:
        return {name: Payments(each.payment_pattern, each.claims_inflation or 0) for name, each in self.classes.items()}

    def inflation_of(self, class_name: str) -> float:
        """All that is paid on one of its claims, over the size that the scenario gives it."""
        return 1.0 if self.classes[class_name].includes_inflation else self.payments[class_name].growth

    def size_factor(self, origin: Origin, class_name: str) -> float:
        """What a source's claims on a class are multiplied by."""
        return self.inflation_of(class_name)

    def striking(self, class_name: str) -> list[Origin]:
        return [each for each in self.origins.values() if class_name in each.shares]

    @property
    def listings(self) -> list[ClaimsListing]:
        return [each.losses.claims for each in self.origins.values() if each.losses.claims is not None]

    @property
    def period_tables(self) -> list[PeriodLosses]:
        return [each.losses.period_losses for each in self.origins.values() if each.losses.period_losses is not None]

    @functools.cached_property
    def calendar(self) -> Calendar:
        return Calendar(self.listings, self.inception, bool(self.keep_events_whole))

    @property
    def listed_years(self) -> range:
        return self.calendar.years

    def dates_of(self, listing: ClaimsListing) -> Ints:
        return self.calendar.dates_of(listing)

    @property
    def gross_premiums(self) -> dict[str, int | None]:
        return {name: each.gross_premium for name, each in self.classes.items()}

    def _recorded_paths(self) -> set[int]:
        listed = {len(self.listed_years)} if self.listings else set()
        return listed | {table.period_count * table.sample_count for table in self.period_tables}

    def check(self) -> None:
        counts = self._recorded_paths()
        if len(counts) > 1 or len({table.sample_count for table in self.period_tables}) > 1:
            raise SettingError(
                "classes", f"have files with different years or samples ({sorted(counts)} paths). Run them separately"
            )
        self._check_sampling()
        if counts and not 1 <= min(counts) <= MOST_PATHS:
            raise SettingError(
                "classes", f"have files that cover {min(counts):,} years. Check first_year and last_year"
            )
        if counts and self.paths not in (None, *counts):
            raise SettingError(
                "paths", f"cannot be {self.paths:,}, because the file has {min(counts):,} years. Leave it out"
            )
        for origin in self.origins.values():
            if (listing := origin.losses.claims) and abs(self._widest_trend(listing)) > 14:
                raise SettingError(
                    f"{origin.key}.claims", "is trended by a factor of over a million. Check as_of_year and the years"
                )
            if listing:
                within(f"{origin.key}.claims", self.calendar.check, listing)

    def _check_sampling(self) -> None:
        if self.sampling != "sobol":
            return
        remedy = f"Give {setting('sampling', 'random')}"
        if len(self.listings) + len(self.period_tables) == len(self.origins):
            raise SettingError(
                "sampling", f"applies to losses that are simulated, and these are all recorded. {remedy}"
            )
        if any(table.sample_count > 1 for table in self.period_tables):
            raise SettingError(
                "sampling",
                f"needs independent years, but the samples of a period loss table share their periods. {remedy}",
            )

    def _widest_trend(self, listing: ClaimsListing) -> float:
        years = self.listed_years
        age = max(abs((listing.as_of_year or years[-1]) - year) for year in (years[0], years[-1]))
        return age * max(abs(math.log1p(rate)) for rate in (listing.inflation, listing.exposure_trend))

    @property
    def path_count(self) -> int:
        return min(self._recorded_paths(), default=self.paths or DEFAULT_PATHS)

    @property
    def claims_a_year(self) -> float:
        own = sum(each.losses.yearly_count for each in self.origins.values() if not each.is_catastrophe)
        shared = sum(each.yearly_count * len(each.shares) for each in self.catastrophes.values())
        listed = sum(len(table.rows["row"]) for table in (*self.listings, *self.period_tables))
        return own + shared + listed / self.path_count

    def warnings(self) -> list[str]:
        found = []
        for origin in self.origins.values():
            losses = origin.losses
            found += severities.cautions(f"{origin.key}.severity", losses.severity) if losses.severity else []
            found += losses.event_losses.warnings() if losses.event_losses else []
            if losses.total is not None:
                key = f"{origin.key}.{'loss_ratio' if losses.loss_ratio else 'aggregate'}"
                found += totals.cautions(key, losses.total, is_ratio=losses.loss_ratio is not None)
        for business in self.classes.values():
            whole = sum(each.premium for each in business.profiles)
            for profile in business.profiles:
                found += profile.warnings(business.premium and round(business.premium * profile.premium / whole))
        found += [warning for table in self.period_tables for warning in table.warnings()]
        found += [doubt for each in self.listings for doubt in self.calendar.development_of(each).doubts()]
        return found + (self.calendar.warnings() if self.listings else [])
