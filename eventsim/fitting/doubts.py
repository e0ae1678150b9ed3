"""What the claims themselves say against fitting them as they stand."""

from collections.abc import Iterator

import numpy as np
from scipy import optimize, special

from eventsim.fitting.claims import Claims
from eventsim.insurance.losses.recorded_years import day_in_year
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.mentions import option, pair

_NEIGHBOURS = 4
_FEWEST_YEARS_OF_A_TREND = 4


def about(claims: Claims, exposures: Floats) -> Iterator[str]:
    """`exposures` are the periods' expected counts, relative to each other."""
    listed = claims.undeveloped or claims
    paid = listed.paid[listed.paid > 0]
    if (over := np.count_nonzero(listed.paid > listed.limits * 1.001)) > 0:
        yield f"{over:,} claims are above their limit. They are taken as capped at it."
    yield from _piles(listed)
    if paid.min() > 100 * claims.threshold > 0:
        yield (
            f"The threshold is far below the smallest claim, {paid.min():,.10g}. Give it in full, after any "
            f"{option('scale')}."
        )
    if not claims.is_floor_given:
        yield from _cut_off(claims, paid, claims.growth.max())
    gaps = [] if claims.dates is None else list(_part_years(claims.dates, claims.years))
    empty = list(_empty_years(claims))
    yield from empty or gaps or _immature_years(claims.years, claims.counts(claims.large), exposures)
    yield from () if empty else _trend(claims.counts(claims.large), exposures, bool(np.ptp(claims.exposures)))


def _empty_years(claims: Claims) -> Iterator[str]:
    """A run of them at either end that chance would leave less than once in a thousand times."""
    counts = claims.counts(claims.paid > 0)
    first, last = np.flatnonzero(counts)[[0, -1]]
    rate = counts.sum() / claims.exposures[first : last + 1].sum()
    for key, end, empty in (("first_year", first, slice(first)), ("last_year", last, slice(last + 1, None))):
        if rate * claims.exposures[empty].sum() > 7:
            yield (
                f"There is no claim {'before' if key == 'first_year' else 'after'} {claims.years[end]}, and those "
                "years count as free of claims, which lowers the frequency and the observed cost. If the business "
                f"was not written then, fit it by itself, with {pair('set', key, 'YEAR')}."
            )


def _piles(claims: Claims) -> Iterator[str]:
    """Amounts that far more claims share than share those beside them, which rounding would pile up alike."""
    amounts, counts = np.unique(claims.paid[claims.large & ~claims.capped], return_counts=True)
    piled = []
    for at in np.flatnonzero(counts >= max(3, counts.sum() / 100)).tolist():
        beside = np.delete(counts[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1], min(at, _NEIGHBOURS))
        by_chance = len(amounts) * special.pdtrc(counts[at] - 2, beside.mean() - 0.98)
        if at == len(amounts) - 1 or (by_chance < 0.05 and counts[at] > 2 * beside.max()):
            piled.append(f"{counts[at]:,} at {amounts[at]:,.12g}")
    if piled:
        yield (
            f"Claims are piled at one amount ({'; '.join(piled[:-5:-1])}), and are fitted as if that were their true "
            f"size. It may be a limit less a deductible. If they were capped, say so with {option('limit')}."
        )


def _trend(counts: Floats, exposures: Floats, is_trended: bool) -> Iterator[str]:
    """A Poisson regression on the year, whose error is widened by the counts' own scatter about it."""
    if len(counts) < _FEWEST_YEARS_OF_A_TREND or np.count_nonzero(counts) < 2:
        return
    time = np.linspace(-0.5, 0.5, len(counts))

    def means(slope: float) -> Floats:
        weights = exposures * np.exp(slope * time)
        return np.asarray(np.maximum(counts.sum() * weights / weights.sum(), 1e-12))

    slope = optimize.minimize_scalar(lambda x: -counts @ np.log(means(x)), bounds=(-20, 20), method="bounded").x
    scatter = max(((counts - means(slope)) ** 2 / means(slope)).sum() / (len(counts) - 2), 1)
    gain = 2 * counts @ np.log(means(slope) / means(0))
    chance = special.chdtrc(1, max(gain, 0)) if scatter == 1 else special.fdtrc(1, len(counts) - 2, gain / scatter)
    if chance < 0.02 and abs(slope) > 0.2:
        rate = np.expm1(slope / (len(counts) - 1))
        yield (
            f"The number of claims {'rises' if rate > 0 else 'falls'} steadily, by {abs(rate):.0%} a "
            f"year{' beyond the exposure_trend that is given' * is_trended}, and the frequency is their average over "
            "the years. If that is due to a change in the book's size, allow for it with "
            f"{pair('set', 'exposure_trend', 'RATE')}, which applies to every class of a fit. If claims have grown "
            f"past the threshold, give {option('inflation')}."
        )


def _cut_off(claims: Claims, paid: Floats, most_growth: float) -> Iterator[str]:
    """Signs that smaller claims were not listed. A few stray ones below the edge do not hide it."""
    edge, low, middle, high = np.quantile(paid, [0.02, 0.12, 0.5, 0.9], method="lower")
    if low < 1.2 * edge and high > 2 * middle and claims.floors.max() < edge * most_growth / 1.1:
        remedy = option("threshold") if most_growth == 1 else f"{option('reported-above')} and {option('threshold')}"
        yield f"The claims crowd just above {edge:,.10g}. If smaller ones were not listed, say so with {remedy}."
    elif claims.floors.max() > claims.threshold:
        yield (
            f"The listing has no claim below {paid.min():,.10g}, so after inflation its early years may lack some "
            "above the threshold. The fit allows for that. Confirm the listing's reporting threshold with "
            f"{option('reported-above')}."
        )


def _immature_years(years: range, counts: Floats, exposures: Floats) -> Iterator[str]:
    """The latest years, up to half of them, whose share of the claims chance would leave once in a hundred times."""
    if len(counts) < 2:
        return
    seen, shares = (np.cumsum(each[::-1])[: len(counts) // 2] for each in (counts, exposures / exposures.sum()))
    chances = special.bdtr(np.rint(seen), round(counts.sum()), np.minimum(shares, 1))
    chances[seen > 0.8 * shares * counts.sum()] = 1
    if chances.min() < 0.01:
        latest = int(chances.argmin())
        which = f"{years[-1 - latest]} to {years[-1]} have" if latest else f"{years[-1]} has"
        earlier = (counts.sum() - seen[latest]) / (1 - shares[latest]) / exposures.sum()
        yield (
            f"{which} far fewer claims than the other years, which alone would give {earlier:.3g} a year. If some are "
            f"yet to be reported, develop them, or leave such years out with {pair('set', 'last_year', 'YEAR')}."
        )


def _part_years(dates: Ints, years: range) -> Iterator[str]:
    """A gap at either end that chance would leave less than once in a thousand times."""
    days = (dates // 10_000 - years.start) * DAYS_PER_YEAR + day_in_year(dates // 100 % 100, dates % 100)
    span = len(years) * DAYS_PER_YEAR
    for key, year, gap in (("first_year", years[0], days.min()), ("last_year", years[-1], span - 1 - days.max())):
        if gap >= 45 and len(days) * gap / span > 7:
            yield (
                f"{year} has no claim for {gap / 30:.0f} months at the start or end of the listing, and is counted as "
                "a whole year, which lowers the frequency. If it was only partly observed, leave it out with "
                f"{pair('set', key, 'YEAR')}."
            )
