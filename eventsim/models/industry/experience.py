"""Each insurer's estimate of attritional claims, which follows what it and the industry have booked."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs
import numpy as np

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints
from eventsim.kernel.events import YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.industry import events, rules
from eventsim.models.industry.grid import Grid, added, quotient
from eventsim.models.industry.register import Register, inherited, keeping_a_register
from eventsim.models.industry.scenario import PlainIndustry
from eventsim.models.industry.world import LONGEST_EXPERIENCE_LAG

_USUAL_YEARS = 4
_YEARS_KEPT = 1 + LONGEST_EXPERIENCE_LAG + _USUAL_YEARS
_LOWEST_LEVEL = 0.01


class BookedYear(NamedTuple):
    """By seat, line and path: the claims booked, with changes to earlier years', and the business's standard claims."""

    claims: Ints
    standard: Ints


@attrs.frozen(kw_only=True, slots=False)
class WithExperience(PlainIndustry):
    def revised_levels(self, levels: Floats, booked: BookedYear, usual: Floats) -> Floats:
        """Each insurer's own year is blended with the industry's, as if that were the year of an average insurer.

        `usual` is the recent years' mean of standard claims. A year with less counts for less, since the changes to
        older reserves would otherwise swamp the little that was written.
        """
        own, writers = self.pricing.own_credibility, np.maximum((usual > 0).sum(axis=0), 1)
        claims, standard, usual = (own * each + (1 - own) * added(each) / writers for each in (*booked, usual))
        surprise = quotient(claims - levels * standard, np.maximum(standard, usual))
        return np.maximum(levels + self.pricing.ewma_credibility * surprise, _LOWEST_LEVEL)


@immutable
class Experience(State):
    """`years` begins with the present one."""

    register: Register
    levels: Floats
    years: tuple[BookedYear, ...]


def pricing_actuary(scenario: WithExperience, grid: Grid) -> Agent:
    nothing = BookedYear(grid.zeros("seat", "line"), grid.zeros("seat", "line"))

    def take_over(known: Experience, licensed: Batch) -> Experience:
        is_kept = grid.put(np.ones(known.register.ids.shape, bool), licensed, False, "seat")
        years = tuple(BookedYear(*(each * is_kept[:, None] for each in year)) for year in known.years)
        return known.replace(levels=inherited(grid, known.levels, licensed), years=years)

    def note(known: Experience, batch: Batch, name: str, amounts: Ints) -> Experience:
        present, *earlier = known.years
        total: Any = grid.plus(getattr(present, name), batch, amounts, "seat", "line")
        return known.replace(years=(present._replace(**{name: total}), *earlier))

    def revise(known: Experience, invited: Batch) -> Iterator[Batch]:
        booked, *_ = seen = known.years[1 + scenario.pricing.experience_lag_years :][:_USUAL_YEARS]
        usual = added(np.array([year.standard for year in seen])) / _USUAL_YEARS
        levels = rules.amounts(scenario.revised_levels, known.levels, booked, usual, shape=known.levels.shape)
        yield grid.events(
            events.ExperienceRevised,
            invited,
            known.register.is_writing[:, None] & (levels != known.levels),
            "seat",
            "line",
            insurer_id=known.register.ids[:, None],
            level=levels,
        )

    def inspect(known: Experience, _: Any) -> dict[str, Any]:
        is_writing = known.register.is_writing[:, 0]
        means = quotient(known.levels[is_writing, :, 0].sum(axis=0), is_writing.sum(), otherwise=1)
        return {"mean_level": dict(zip(scenario.lines, means.tolist(), strict=True))}

    return Agent(
        name="pricing_actuary",
        initial=Experience(Register.empty(grid), grid.zeros("seat", "line") + 1.0, (nothing,) * _YEARS_KEPT),
        emits=(events.ExperienceRevised,),
        inspect=inspect,
        rules=(
            *keeping_a_register(grid),
            on(events.InsurerLicensed, evolve=take_over),
            on(events.OffersInvited, decide=revise),
            grid.keeping(events.ExperienceRevised, "seat", "line", levels="level"),
            on(events.BookWritten, evolve=lambda known, book: note(known, book, "standard", book["standard_claims"])),
            on(events.ClaimsDeveloped, evolve=lambda known, claims: note(known, claims, "claims", claims["loss"])),
            on(YearEnd, evolve=lambda known, _: known.replace(years=(nothing, *known.years[:-1]))),
        ),
    )
