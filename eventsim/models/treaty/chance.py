"""The years' claims: drawn, sampled from event loss tables, or taken from files."""

import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError, SettingError, suggest
from eventsim.insurance import copulas
from eventsim.insurance.event_tables import EventLosses
from eventsim.insurance.exposure_curves import damage
from eventsim.insurance.frequencies import Poisson
from eventsim.insurance.grouping import Groups, totals
from eventsim.insurance.money import CENTS_PER_UNIT, whole_cents
from eventsim.kernel import portable_math
from eventsim.kernel.batches import Batch, Floats, Ints, Labels
from eventsim.kernel.days import DAYS_PER_YEAR, last_day_of
from eventsim.kernel.draws import Draws, occurrences, weighted_choice
from eventsim.kernel.events import YearEnd
from eventsim.kernel.scenario import Amount
from eventsim.kernel.sources import Rows
from eventsim.models.treaty.book import Catastrophe, Losses
from eventsim.models.treaty.events import (
    ClaimOccurred,
    ManyRisksStruck,
    ParameterDrawn,
    RiskDescribed,
    TreatyYearBegan,
    UncertaintyMeasured,
)
from eventsim.models.treaty.oed_tables import FIELDS
from eventsim.models.treaty.recorded_years import ClaimsListing
from eventsim.models.treaty.risk_profile import RiskProfile
from eventsim.models.treaty.risks import turns
from eventsim.models.treaty.scenario import TreatyScenario
from eventsim.models.treaty.uncertainty import SETS, Picked

_OCCURRENCE_BITS = 24
_LONE_EVENTS = 1 << 60  # above every other id


def draw(scenario: TreatyScenario, paths: range, year: int, states: Mapping[str, Any]) -> Iterator[Batch]:
    numbers = np.arange(paths.start, paths.stop)
    for name, business in scenario.classes.items():
        if business.risk_profile is not None:
            yield from _of_profile(scenario, name, business.risk_profile, numbers)
    for name, source in scenario.sources.items():
        if source.frequency is not None and source.severity is not None:
            yield from _drawn(scenario, name, numbers)
    for catalogue, tables in _catalogues(scenario).items():
        yield from _sampled(scenario, catalogue, tables, numbers)
    for name, business in scenario.classes.items():
        if business.claims is not None:
            rows = _trended(scenario, name, business.claims, paths)
            yield from _marked(business, _recorded(name, rows, together=True))
            if len(rows["path"]) and (business.claims.for_oed or business.claims.has_sums_insured):
                yield _described(name, rows)
        elif business.period_losses is not None:
            rows = _on_paths(business.period_losses.claims, paths)
            yield from _marked(business, _recorded(name, rows, together=len(scenario.period_tables) > 1, by_day=True))
    if scenario.inception is not None:
        dates = [f"{scenario.listed_years[path]:04}-{scenario.inception}" for path in paths]
        yield Batch.of(TreatyYearBegan, path=numbers, day=0, date=dates)
    yield Batch.of(YearEnd, path=numbers, day=last_day_of(year), year=year)


@attrs.frozen
class _Occurrences:
    """One source's occurrences, each with its own key and the uniform that sets its size."""

    path: Ints
    day: Ints
    ids: Ints
    keys: Draws
    size: Floats

    @staticmethod
    def of(scenario: TreatyScenario, name: str, paths: Ints, frequency: Any) -> "_Occurrences":
        def tied(member: str, year_of_row: Ints, own: Floats) -> Floats:
            return copulas.tied(scenario.dependence, member, scenario.seed, (paths,), year_of_row, own)

        years = Draws.of(scenario.seed, "losses", name).at(paths)
        counts = frequency.quantile(tied(f"{name}.frequency", np.arange(len(paths)), years.at(0).uniform()))
        owner, number = occurrences(counts)
        keys = years[owner].at(number + 1)
        ids = (_label_id(name) << _OCCURRENCE_BITS) + number
        size = tied(f"{name}.severity", owner, keys.uniform())
        return _Occurrences(paths[owner], keys.at(0).below(DAYS_PER_YEAR), ids, keys, size)

    def take(self, rows: Any) -> "_Occurrences":
        return _Occurrences(self.path[rows], self.day[rows], self.ids[rows], self.keys[rows], self.size[rows])


def _drawn(scenario: TreatyScenario, name: str, paths: Ints) -> Iterator[Batch]:
    source: Any = scenario.sources[name]
    drawn = _Occurrences.of(scenario, name, paths, source.frequency)
    amounts = whole_cents(source.severity.quantile(drawn.size) * CENTS_PER_UNIT)
    if (errors := source.uncertainty) is not None:
        at_estimates = totals(drawn.path - paths[0], amounts, len(paths))
        keys = Draws.of(scenario.seed, "parameters", name).at(paths)
        sizes = Picked(errors.severities(source.severity), keys.at(0).below(SETS))
        parameters = {f"severity.{each}": sizes.values(each) for each in sorted(errors.severity)}
        if errors.frequency:
            counts = Picked(errors.frequencies(source.frequency), keys.at(1).below(SETS))
            drawn, parameters["frequency.mean"] = _Occurrences.of(scenario, name, paths, counts), counts.values("mean")
        for parameter, values in parameters.items():
            yield Batch.of(ParameterDrawn, path=paths, day=0, source=name, parameter=parameter, value=values)
        years = drawn.path - paths[0]
        amounts = whole_cents(Picked(sizes.sets, sizes.picks[years]).quantile(drawn.size) * CENTS_PER_UNIT)
        added = totals(years, amounts, len(paths)) - at_estimates
        yield Batch.of(UncertaintyMeasured, path=paths, day=last_day_of(1), source=name, added=added)
    yield from _claims(scenario, name, drawn, amounts, name if name in scenario.catastrophes else None)


def _of_profile(scenario: TreatyScenario, name: str, profile: RiskProfile, paths: Ints) -> Iterator[Batch]:
    """A Poisson number of claims, each in a band chosen by its expected number."""
    drawn = _Occurrences.of(scenario, name, paths, Poisson(mean=profile.yearly_count))
    if len(drawn.path):
        band = weighted_choice(profile.claims_a_year, drawn.keys.at(1).uniform())
        sums_insured, (b, g) = profile.sums_insured[band], profile.curves
        amounts = whole_cents(sums_insured * damage(b[band], g[band], drawn.size))
        yield from _claims(scenario, name, drawn, amounts, None)
        yield _described(name, {"path": drawn.path, "day": drawn.day, "sum_insured": sums_insured})


def _label_id(label: str, size: int = 3) -> int:
    """A number that depends on the label alone, so that it is the same in every run."""
    return int.from_bytes(hashlib.sha256(label.encode()).digest()[:size])


def _claims(
    scenario: TreatyScenario, name: str, drawn: _Occurrences, amounts: Ints, event: Any, shared: bool = False
) -> Iterator[Batch]:
    """A class's claims, or a catastrophe's, split over its classes to the cent."""
    source = scenario.sources[name]
    shares = (
        {c: share for c, share in source.shares.items() if share} if isinstance(source, Catastrophe) else {name: 1.0}
    )
    ids = drawn.ids if shared or len(shares) > 1 or source.strikes_many_risks else None
    given, upto = 0, 0.0
    for at, (class_name, share) in enumerate(shares.items(), 1):
        upto += share
        so_far = amounts if at == len(shares) else np.minimum(whole_cents(amounts * upto), amounts)
        columns = {"class_name": class_name, "amount": so_far - given, "occurrence_id": ids, "event": event}
        yield from _marked(source, Batch.of(ClaimOccurred, path=drawn.path, day=drawn.day, **columns))
        given = so_far  # type: ignore[assignment]


def _marked(source: Losses, claims: Batch) -> Iterator[Batch]:
    """One class's claims, and whether they are of many risks. A claim that stood alone becomes an event for that."""
    if source.strikes_many_risks and len(claims):
        own = _LONE_EVENTS + (_label_id(claims["class_name"].names[0]) << 32) + turns(claims["path"])
        ids = np.where(np.ma.getmaskarray(claims["occurrence_id"]), own, np.ma.getdata(claims["occurrence_id"]))
        claims = Batch(claims.type, {**claims.columns, "occurrence_id": ids})
        yield Batch.of(ManyRisksStruck, **{key: claims[key] for key in ("path", "day", "class_name", "occurrence_id")})
    yield claims


def _catalogues(scenario: TreatyScenario) -> dict[str, dict[str, EventLosses]]:
    found: dict[str, dict[str, EventLosses]] = {}
    for name, source in scenario.sources.items():
        if (table := source.event_losses) is not None:
            found.setdefault(name if table.catalogue is None else f"catalogue {table.catalogue}", {})[name] = table
    return found


def _sampled(
    scenario: TreatyScenario, catalogue: str, tables: Mapping[str, EventLosses], paths: Ints
) -> Iterator[Batch]:
    """A Poisson number of events, each chosen by its rate. They are ranked by loss, so that a copula can tie sizes."""
    ids, rates, losses = (np.concatenate([t.events[key] for t in tables.values()]) for key in ("event", "rate", "loss"))
    names, first, event_of_row = np.unique(ids, return_index=True, return_inverse=True)
    if (unequal := ~np.isclose(rates, rates[first][event_of_row], rtol=1e-4, atol=0)).any():
        raise EventsimError(
            f"The tables of the {catalogue} give the event '{ids[unequal][0]}' two rates. Make them agree."
        )
    ranked = np.argsort(losses[first], kind="stable")
    ranked_rates = rates[first][ranked]
    drawn = _Occurrences.of(scenario, catalogue, paths, Poisson(mean=float(np.cumsum(ranked_rates)[-1])))
    events, start = ranked[weighted_choice(ranked_rates, drawn.size)], 0
    for name, table in tables.items():
        place = np.full(len(names), -1)
        place[event_of_row[start : start + len(table.events["row"])]] = np.arange(len(table.events["row"]))
        start += len(table.events["row"])
        struck = np.flatnonzero(place[events] >= 0)
        amounts = table.losses(place[events[struck]], drawn.keys[struck].at(1 + _label_id(name)).uniform())
        used, codes = np.unique(events[struck], return_inverse=True)
        event = Labels(codes, tuple(names[used].tolist()))
        yield from _claims(scenario, name, drawn.take(struck), amounts, event, shared=len(tables) > 1)


def _on_paths(rows: Rows, paths: range) -> Rows:
    first, end = np.searchsorted(rows["path"], (paths.start, paths.stop))
    return {name: column[first:end] for name, column in rows.items()}


def _trended(scenario: TreatyScenario, name: str, listing: ClaimsListing, paths: range) -> Rows:
    rows = dict(listing.claims(scenario.dates_of(listing), scenario.listed_years, paths))
    for key in rows.keys() & {"amount", "sum_insured"} if listing.inflation else ():
        rows[key] = whole_cents(rows[key] * portable_math.power(1 + listing.inflation, rows["age"]))
    if not listing.exposure_trend:
        return rows
    # More exposure means more claims, not larger ones. Copies are spread evenly over each year's sizes.
    by_size = np.lexsort((rows["amount"], rows["path"]))
    rank = np.empty(len(by_size), np.int64)
    rank[by_size] = Groups.of_runs(rows["path"][by_size]).running(np.ones(len(by_size), np.int64))
    factor = portable_math.power(1 + listing.exposure_trend, rows["age"])
    offset = Draws.of(scenario.seed, "exposure", name).at(rows["path"]).uniform()
    copies = (np.floor(offset + rank * factor) - np.floor(offset + (rank - 1) * factor)).astype(np.int64)
    repeated = np.repeat(np.arange(len(copies)), copies)
    return {key: column[repeated] for key, column in rows.items()}


def _recorded(class_name: str, rows: Rows, together: bool, by_day: bool = False) -> Batch:
    """In a period loss table an event may come twice in a year, so there its day and turn count too."""
    used = np.flatnonzero(np.bincount(rows["event"].codes))
    names, codes = [rows["event"].names[code] for code in used.tolist()], np.searchsorted(used, rows["event"].codes)
    unnamed, ids = codes == (names.index("") if "" in names else -1), None
    if together:
        ids = np.array([_label_id(f"event {name}", 5) for name in names], np.int64)[codes] << 20
        if by_day:
            turn = Groups.of(rows["path"], codes, rows["day"]).running(np.ones(len(codes), np.int64))
            ids += rows["day"] + (np.minimum(turn, 2047) << 9)
        ids = np.ma.masked_array(ids, unnamed)
    event = Labels(np.ma.masked_array(codes, unnamed), tuple(names))
    columns = {"class_name": class_name, "amount": rows["amount"], "occurrence_id": ids, "event": event}
    return Batch.of(ClaimOccurred, path=rows["path"], day=rows["day"], **columns)


def _described(class_name: str, rows: Rows) -> Batch:
    fields = {name: _blanks_as_null(rows[name]) if name in rows else None for name in FIELDS}
    claim = {"path": rows["path"], "day": rows["day"], "turn": turns(rows["path"], rows["day"])}
    return Batch.of(RiskDescribed, class_name=class_name, sum_insured=rows.get("sum_insured"), **claim, **fields)


def _blanks_as_null(labels: Labels) -> Labels:
    blank = labels.codes == (labels.names.index("") if "" in labels.names else -1)
    return Labels(np.ma.masked_array(labels.codes, blank), labels.names)


@attrs.frozen(kw_only=True)
class InjectedClaim:
    """A claim of the user's own.

    class_: Its class.
    amount: The gross loss.
    event_name: The same for injected claims that make one event.
    many_risks: Whether it is the loss of many risks. By default, as its class's own losses are.
    """

    class_: str
    amount: Amount
    event_name: str | None = None
    many_risks: bool | None = None

    def event(self, scenario: TreatyScenario, day: int) -> ClaimOccurred | tuple[ManyRisksStruck, ClaimOccurred]:
        if self.class_ not in scenario.classes:
            raise SettingError("class", f"names no class '{self.class_}'. {suggest(self.class_, scenario.classes)}")
        is_many = scenario.classes[self.class_].strikes_many_risks if self.many_risks is None else self.many_risks
        for programme, covers in (scenario.covers | scenario.candidate_covers).items():
            by_risk = (each for each in covers.values() if each.contract or (each.retention and not is_many))
            if any(each.covers(self.class_) for each in by_risk):
                raise SettingError(
                    "class", f"is under '{programme}', which needs to know each claim's risk. Add it to the listing"
                )
        named = None if self.event_name is None else _label_id(f"injected {self.event_name}", 7)
        if not is_many:
            return ClaimOccurred(day, self.class_, self.amount, named, self.event_name)
        occurrence_id = named or _label_id(f"injected on day {day}: {self.amount} in {self.class_}", 7)
        claim = ClaimOccurred(day, self.class_, self.amount, occurrence_id, self.event_name)
        return ManyRisksStruck(day, self.class_, occurrence_id), claim
