"""Develops a listing: its open claims to their final cost, and its number of claims to that which will be reported.

Both are chain ladders, on the claims' positions at each anniversary of the listing's valuation. A claim as it stood k
years ago was as mature as the claims of k years later are now, so every factor is kept under the year that needs it.
"""

import functools
from collections.abc import Iterator, Mapping

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.expected_losses import interpolated
from eventsim.insurance.losses.recorded_years import MOST_ANNIVERSARIES, NOT_VALUED, ClaimsListing
from eventsim.kernel.batches import Bools, Floats, Ints
from eventsim.mentions import Message, key_name, setting

OUTCOMES = 20
"""Equally likely final costs stand for an open claim. Its mean alone would understate every layer above it."""
_FEWEST_FOR_A_PATTERN = 30
_WORTH_A_WARNING = 0.02


@attrs.frozen(eq=False)
class _Position:
    amounts: Floats
    is_open: Bools


@attrs.frozen(eq=False, slots=False)
class Development:
    """Of the `chosen` rows of a listing, which may lie outside its `years`. `origins` has each row's year."""

    listing: ClaimsListing
    origins: Ints
    years: range
    chosen: Bools | slice = slice(None)

    @functools.cached_property
    def _origins(self) -> Ints:
        return self.origins[self.chosen]

    @functools.cached_property
    def _span(self) -> range:
        first, last = self._origins.min(initial=self.years[0]), self._origins.max(initial=self.years[-1])
        return range(int(first), int(last) + 1)

    @functools.cached_property
    def _positions(self) -> dict[int, _Position]:
        """By how many years ago. Without a status, every claim counts as open."""
        rows, found = self.listing.rows, {}
        for back in range(MOST_ANNIVERSARIES + 1):
            amounts, is_open = (rows.get(f"{name}_{back}" if back else name) for name in ("amount", "is_open"))
            if amounts is not None and not (amounts[self.chosen] == NOT_VALUED).any():
                is_open = np.ones(len(amounts), bool) if is_open is None else is_open
                found[back] = _Position(amounts[self.chosen].astype(float), is_open[self.chosen])
        return found

    @property
    def _steps(self) -> list[int]:
        """The anniversaries from which a year's development can be seen."""
        return [back for back in self._positions if back - 1 in self._positions]

    def _is_estimated(self, given: Mapping[str, float] | None) -> bool:
        return given is None and bool(self.listing.develop)

    def _given(self, factors: Mapping[str, float] | None) -> Floats:
        return np.array([(factors or {}).get(str(year), 1.0) for year in self._span])

    def _outcomes_by_year(self) -> Floats:
        """By year and outcome: the final cost of an open claim, over its latest position."""
        found = np.ones((len(self._span), OUTCOMES))
        for at, year in enumerate(self._span[1:], 1):
            ratios, weights = [], []
            for back in self._steps:
                before, after = self._positions[back], self._positions[back - 1]
                rows = (self._origins + back == year) & before.is_open & (before.amounts > 0)
                later = np.where(after.is_open[rows, None], found[at - 1], 1.0)
                ratios.append(((after.amounts[rows] / before.amounts[rows])[:, None] * later).ravel())
                weights.append(np.repeat(before.amounts[rows], OUTCOMES))
            is_seen = any(map(len, ratios))
            found[at] = _slice_means(np.concatenate(ratios), np.concatenate(weights)) if is_seen else found[at - 1]
        return found

    @functools.cached_property
    def size_factors(self) -> Floats:
        """By chosen row and outcome. There is one outcome, unless the claims' own development has a spread."""
        if self._is_estimated(self.listing.size_factors) and self._steps:
            by_year = self._outcomes_by_year()
            if np.ptp(by_year, axis=1).max() < 1e-4:
                by_year = by_year[:, OUTCOMES // 2, None]
        else:
            by_year = self._given(self.listing.size_factors)[:, None]
        latest = self._positions[0]
        factors = np.where(latest.is_open[:, None], by_year[self._origins - self._span.start], 1.0)
        if (sums_insured := self.listing.rows.get("sum_insured")) is None:
            return factors
        room: Floats = np.maximum(sums_insured[self.chosen] / np.maximum(latest.amounts, 1), 1)
        return np.minimum(factors, room[:, None])

    @functools.cached_property
    def _final(self) -> Floats:
        return np.asarray(self._positions[0].amounts[:, None] * self.size_factors)

    def _known(self) -> dict[int, Bools]:
        """By how many years ago, which claims had been reported."""
        if (years := self.listing.rows.get("years_reported")) is not None:
            return {back: years[self.chosen] >= back for back in range(len(self._span) + 1)}
        return {back: each.amounts > 0 for back, each in self._positions.items()}

    def _reported(self, weights: Floats) -> Floats:
        """For each year of the span, the share of such claims that has been reported."""
        if not self._is_estimated(self.listing.count_factors):
            return 1 / self._given(self.listing.count_factors)
        known = self._known()
        before, after = np.zeros((2, len(self._span) + max(known) + 1))
        for back in (back for back in known if back - 1 in known):
            places = self._origins - self._span.start + back
            before += np.bincount(places, weights * known[back], len(before))
            after += np.bincount(places, weights * known[back - 1], len(after))
        return np.cumprod(np.divide(before, after, out=np.ones_like(after), where=after > 0), dtype=np.float64)

    def _of_the_years(self, shares: Floats) -> Floats:
        return shares[self.years.start - self._span.start :][: len(self.years)]

    def reported_shares(self, above: float = 0.0) -> Floats:
        """For each of the `years`, of the claims whose final cost is above that amount. Large ones come in later."""
        enough = np.sort(self._final.mean(axis=1))[::-1][_FEWEST_FOR_A_PATTERN:][:1].sum()
        return self._of_the_years(self._reported((self._final > min(above, enough)).mean(axis=1)))

    def reported_shares_up_to(self, size: float) -> Floats:
        shares = self._of_the_years(self._reported(((self._final > 0) & (self._final <= size)).mean(axis=1)))
        return np.where(shares > 0, shares, self.reported_shares())

    @functools.cached_property
    def reported_like_each(self) -> Floats:
        """For each chosen row, the share that has been reported of its year's claims of about its size."""
        sizes, places = self._final.mean(axis=1), self._origins - self._span.start
        found = self._reported((sizes > 0).astype(float))[places]
        ranked, start, end = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)], 0, 2 * _FEWEST_FOR_A_PATTERN
        while self._is_estimated(self.listing.count_factors) and start < len(ranked):
            end = end if 2 * end < len(ranked) else len(ranked)
            band = ranked[start:end]
            shares = self._reported(np.bincount(band, minlength=len(sizes)).astype(float))[places[band]]
            found[band], start, end = np.where(shares > 0, shares, found[band]), end, 3 * end
        return found

    def check(self, above: float = 0.0) -> None:
        listing = self.listing
        for key in ("size_factors", "count_factors"):
            given = sorted(map(int, getattr(listing, key) or ()))
            for year in (year for year in self.years if given and year > given[0] and year not in given):
                raise SettingError(key, f"has no factor for {year}. Only the years before its first may be left out")
            if given and given[0] > self.years[-1]:
                raise SettingError(
                    key, f"begins after {self.years[-1]}, the last year of the claims. Correct its years"
                )
        if listing.develop and not self._steps and "years_reported" not in listing.rows:
            raise SettingError(
                "develop",
                "needs valuations that are dated a year apart, up to the latest. Select such valuations with `where`, "
                "or give size_factors and count_factors instead",
            )
        if len(unseen := np.flatnonzero(self.reported_shares(above) == 0)):
            year = self.years[unseen[0]]
            raise SettingError(
                "develop",
                f"cannot complete {year}, since no earlier year had a claim reported so soon. Leave it out with "
                f"{key_name('last_year')}, or give count_factors",
            )

    def doubts(self, above: float = 0.0) -> Iterator[str]:
        listing = self.listing
        if listing.is_developed:
            yield from self._of_its_reach(above)
        elif listing.develop is None:
            yield from self._of_leaving_it_undeveloped(above)

    def _of_its_reach(self, above: float) -> Iterator[str]:
        listing, origin, is_open = self.listing, self.listing.origin, self.listing.rows.get("is_open")
        has_sizes = listing.size_factors is not None or (listing.develop and self._steps)
        if not has_sizes:
            yield f"{origin}: only the number of claims is developed. For open claims' sizes, give size_factors."
        elif listing.count_factors is None and not listing.develop:
            yield f"{origin}: no claims are added for those not yet reported. To add them, give count_factors."
        if listing.size_factors is not None and is_open is None:
            yield Message(
                f"{origin}: size_factors multiply closed claims too, since no claim is marked as open or closed. Add "
                f"{setting('status')}."
            )
        if not listing.develop:
            return
        if "years_reported" in listing.rows and self._steps and self._grows_from_nothing():
            yield Message(
                f"{origin}: some claims are reported before they have an amount, and a claim of 0 cannot be developed. "
                f"Leave out {key_name('reported')}, so that a claim counts from its first amount."
            )
        shares = self.reported_shares(above)
        if has_sizes and is_open is not None and listing.size_factors is None:
            latest = self._positions[0].amounts * (self._origins == self._span[0])
            if (unsettled := latest @ is_open[self.chosen]) > 0.1 * latest.sum():
                yield (
                    f"{origin}: {self._span[0]} is taken as final, though {unsettled / latest.sum():.0%} of its cost "
                    "is on open claims. For a tail, give size_factors."
                )
        if listing.count_factors is None and self.years[0] == self._span[0] and (shares[1:2] < 0.97).any():
            yield (
                f"{origin}: claims were still coming in at the greatest age seen, and no tail is added beyond it. To "
                "add a tail, give count_factors."
            )

    def _grows_from_nothing(self) -> bool:
        known, latest = self._known(), self._positions[0].amounts
        late = sum(
            np.count_nonzero(known[back] & (self._positions[back].amounts == 0) & (latest > 0))
            for back in self._steps
            if back in known
        )
        return bool(late > _WORTH_A_WARNING * len(latest))

    def _of_leaving_it_undeveloped(self, above: float) -> Iterator[str]:
        listing, latest = self.listing, self._positions[0]
        confirm = f"If they are final, say so with {setting('develop', False)}."
        if self._steps or "years_reported" in listing.rows:
            developed = attrs.evolve(self, listing=attrs.evolve(listing, develop=True))
            lacking = 1 - developed.reported_shares(above).mean()
            growth = latest.amounts @ developed.size_factors.mean(axis=1) / max(latest.amounts.sum(), 1) - 1
            if max(lacking, abs(growth)) > _WORTH_A_WARNING:
                yield Message(
                    f"{listing.origin}: the claims are not developed. By their own history, {lacking:.0%} of these "
                    f"years' claims are yet to be reported, and those listed will change by {growth:+.0%}. Add "
                    f"{setting('develop', True)}. {confirm}"
                )
        elif "is_open" in listing.rows and (count := np.count_nonzero(latest.is_open)):
            yield Message(
                f"{listing.origin}: the claims are not developed, though {count:,} of them are open, and more may be "
                f"unreported. Give size_factors and count_factors, or list their earlier valuations too. {confirm}"
            )


def _slice_means(values: Floats, weights: Floats) -> Floats:
    """The means of equally likely slices of a weighted sample, which together keep its mean."""
    order = np.argsort(values, kind="stable")
    chances, totals = (np.append(0.0, np.cumsum(each[order])) for each in (weights, weights * values))
    reached = interpolated(np.arange(OUTCOMES + 1) / OUTCOMES, chances / chances[-1], totals / chances[-1])
    return np.diff(reached) * OUTCOMES
