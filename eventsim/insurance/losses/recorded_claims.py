"""The claims that a listing or a period loss table gives some paths."""

import hashlib
from collections.abc import Sequence

import numpy as np

from eventsim.insurance.grouping import Groups
from eventsim.insurance.losses import on_level
from eventsim.insurance.losses.recorded_years import ClaimsListing
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import Origin
from eventsim.insurance.money import scaled, whole_cents
from eventsim.kernel.batches import Ints, Labels
from eventsim.kernel.draws import Draws
from eventsim.kernel.sources import Rows


def recorded(book: LossScenario, origin: Origin, paths: range) -> Rows:
    """Its rows, with `event` and `occurrence_id` as a claim has them."""
    if (listing := origin.losses.claims) is not None:
        return _with_events(_trended(book, origin.name, listing, paths), together=True)
    assert origin.losses.period_losses is not None
    rows = _on_paths(origin.losses.period_losses.claims, paths)
    return _with_events(rows, together=len(book.period_tables) > 1, by_day=True)


def _on_paths(rows: Rows, paths: range) -> Rows:
    first, end = np.searchsorted(rows["path"], (paths.start, paths.stop))
    return {name: column[first:end] for name, column in rows.items()}


def _trended(scenario: LossScenario, name: str, listing: ClaimsListing, paths: range) -> Rows:
    years, development = scenario.listed_years, scenario.calendar.development_of(listing)
    rows = dict(listing.claims(scenario.dates_of(listing), years, paths))
    if listing.is_developed:
        outcomes = development.size_factors
        drawn = Draws.of(scenario.seed, "development", name).at(rows["place"]).below(outcomes.shape[1])
        rows["amount"] = scaled(rows["amount"], outcomes[rows["place"], drawn])
    for key in rows.keys() & {"amount", "sum_insured"} if listing.inflation or listing.inflation_index else ():
        rows[key] = whole_cents(rows[key] * on_level.price_factors(listing, years)[rows["path"]])
    if not listing.repeats_claims:
        return rows
    # More exposure means more claims, not larger ones. Copies are spread evenly over each year's sizes.
    by_size = np.lexsort((rows["amount"], rows["path"]))
    rank = np.empty(len(by_size), np.int64)
    rank[by_size] = Groups.of_runs(rows["path"][by_size]).running(np.ones(len(by_size), np.int64))
    factor = on_level.volume_factors(listing, years)[rows["path"]]
    if listing.is_developed:
        factor = factor / development.reported_like_each[rows["place"]]
    offset = Draws.of(scenario.seed, "exposure", name).at(rows["path"]).uniform()
    copies = (np.floor(offset + rank * factor) - np.floor(offset + (rank - 1) * factor)).astype(np.int64)
    repeated = np.repeat(np.arange(len(copies)), copies)
    return {key: column[repeated] for key, column in rows.items()}


def _with_events(rows: Rows, together: bool, by_day: bool = False) -> Rows:
    """In a period loss table an event may come twice in a year, so there its day and turn count too."""
    is_used = np.bincount(rows["event"].codes) > 0
    names = list(map(rows["event"].names.__getitem__, np.flatnonzero(is_used).tolist()))
    codes = (np.cumsum(is_used) - 1)[rows["event"].codes]
    unnamed, ids = codes == (names.index("") if "" in names else -1), None
    if together:
        ids = _ids_of_events(names)[codes] << 20
        if by_day:
            turn = Groups.of(rows["path"], codes, rows["day"]).running(np.ones(len(codes), np.int64))
            ids += rows["day"] + (np.minimum(turn, 2047) << 9)
        ids = np.ma.masked_array(ids, unnamed)
    event = Labels(np.ma.masked_array(codes, unnamed), tuple(names))
    return {**rows, "event": event, "occurrence_id": ids}


def _ids_of_events(names: Sequence[str]) -> Ints:
    """`label_id(f"event {name}", 5)` of each, without its overhead."""
    digests = b"".join([hashlib.sha256(b"event " + name.encode()).digest() for name in names])
    return np.asarray(np.frombuffer(digests, ">u8")[::4] >> 24, np.int64)
