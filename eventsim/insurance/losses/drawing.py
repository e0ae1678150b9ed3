"""One year of each source that is drawn: from distributions, an event loss table or a risk profile."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.insurance.event_tables import EventLosses
from eventsim.insurance.exposure_curves import damage
from eventsim.insurance.frequencies import Poisson
from eventsim.insurance.grouping import totals
from eventsim.insurance.losses.events import ParameterDrawn, UncertaintyMeasured
from eventsim.insurance.losses.risk_profile import RiskProfile
from eventsim.insurance.losses.sampling import AtRandom, Evenly, Sampling, Use
from eventsim.insurance.losses.scenario import LossScenario
from eventsim.insurance.losses.sources import Origin
from eventsim.insurance.losses.uncertainty import SETS, Picked
from eventsim.insurance.money import CENTS_PER_UNIT, whole_cents
from eventsim.kernel.batches import Batch, Floats, Ints, Labels
from eventsim.kernel.days import DAYS_PER_YEAR, first_day_of, last_day_of
from eventsim.kernel.draws import Draws, occurrences, weighted_choice
from eventsim.kernel.sobol import SobolPoints

_OCCURRENCE_BITS = 24
_LATER_YEARS = 1 << 40  # above the number of any claim, which is the next coordinate of a first year's key


def label_id(label: str, size: int = 3) -> int:
    """A number that depends on the label alone, so that it is the same in every run."""
    return int.from_bytes(hashlib.sha256(label.encode()).digest()[:size])


@attrs.frozen(eq=False)
class Year:
    """One year of some consecutive paths. By source, `borrowed` has the paths whose chance they take instead."""

    book: LossScenario
    number: int
    paths: Ints
    borrowed: Mapping[str, Ints] = attrs.field(factory=dict)

    def _coordinates(self, source: str) -> tuple[Any, ...]:
        paths = self.borrowed.get(source, self.paths)
        return (paths,) if self.number == 1 else (paths, _LATER_YEARS + self.number)

    def keys(self, purpose: str, source: str) -> Draws:
        return Draws.of(self.book.seed, purpose, source).at(*self._coordinates(source))

    def sampling(self, purpose: str, name: str, source: str | None = None) -> Sampling:
        if self.book.sampling != "sobol":
            return AtRandom()
        keys = Draws.of(self.book.seed, "sobol", purpose, name).at(self.number)
        return Evenly(SobolPoints(keys, self.borrowed.get(source or name, self.paths)))

    def uniform(self, purpose: str, source: str) -> Floats:
        """For a purpose that needs one a year."""
        return self.sampling(purpose, source).uniform(0, self.keys(purpose, source))

    def tied(self, source: str, member: str, own: Floats, year_of_row: Ints | None = None) -> Floats:
        """Uniforms for a member, one for each path unless `year_of_row` says otherwise."""
        name = next((name for name, copula in self.book.dependence.items() if member in copula.between), None)
        if name is None:
            return own
        keys = Draws.of(self.book.seed, "copula", name).at(*self._coordinates(source))
        sampling = self.sampling("copula", name, source)
        copula = self.book.dependence[name]
        if year_of_row is None:
            year_of_row, own = np.arange(len(self.paths)), sampling.member(copula.between.index(member), own)
        return copula.tied(member, lambda number: sampling.factor(number, keys.at(number)), year_of_row, own)

    def totals(self, paths: Ints, amounts: Ints) -> Ints:
        return totals(paths - self.paths[0], amounts, len(self.paths))


@attrs.frozen(eq=False)
class Struck:
    """A source's losses, before they fall on its classes.

    ids: Of their occurrences. Claims carry them only if they can share one, as where a catalogue `is_shared`.
    notes: Other chance events that go with them.
    """

    path: Ints
    day: Ints
    amounts: Ints
    ids: Ints | None = None
    event: Labels | str | None = None
    is_shared: bool = False
    sums_insured: Ints | None = None
    notes: Sequence[Batch] = ()


@attrs.frozen
class _Occurrences:
    """Each with its own key, and the uniform that sets its size."""

    path: Ints
    day: Ints
    ids: Ints
    keys: Draws
    size: Floats
    _detail: Callable[[Floats], Floats]

    @staticmethod
    def of(year: Year, name: str, sampling: Sampling, frequency: Any) -> "_Occurrences":
        years = year.keys("losses", name)
        counts = frequency.quantile(year.tied(name, f"{name}.frequency", sampling.uniform(Use.COUNT, years.at(0))))
        owner, number = occurrences(counts)
        keys = years[owner].at(number + 1)
        ids = (label_id(name) << _OCCURRENCE_BITS) + number
        sizes = sampling.sizes(counts, years, keys)
        size = year.tied(name, f"{name}.severity", sizes.uniforms, owner)
        days = first_day_of(year.number) + keys.at(0).below(DAYS_PER_YEAR)
        return _Occurrences(year.paths[owner], days, ids, keys, size, sizes.detail)

    def detail(self, number: int, is_only_one: bool = True) -> Floats:
        """A further uniform for each. Several for one loss must be independent, so they cannot share a point."""
        own = self.keys.at(number).uniform()
        return self._detail(own) if is_only_one else own


def drawn_alone(year: Year, origin: Origin) -> Struck:
    losses = origin.losses
    if losses.total is not None:
        chances = year.tied(origin.name, origin.name, year.uniform("totals", origin.name))
        amounts = whole_cents(losses.total.quantile(chances) * origin.cents_per_size)
        return Struck(year.paths, np.full(len(amounts), last_day_of(year.number)), amounts)
    if losses.risk_profile is not None:
        return _of_profile(year, origin.name, losses.risk_profile)
    if losses.event_losses is not None:
        return sampled(year, origin.name, {origin.name: losses.event_losses})[origin.name]
    return _of_distributions(year, origin)


def _of_distributions(year: Year, origin: Origin) -> Struck:
    source: Any = origin.losses
    name, paths, notes = origin.name, year.paths, []
    sampling = year.sampling("losses", name)
    drawn = _Occurrences.of(year, name, sampling, source.frequency)
    amounts = whole_cents(source.severity.quantile(drawn.size) * CENTS_PER_UNIT)
    if (errors := source.uncertainty) is not None:
        at_estimates, keys = year.totals(drawn.path, amounts), year.keys("parameters", name)
        sizes = Picked(errors.severities(source.severity), _set(sampling.uniform(Use.SEVERITY_PARAMETERS, keys.at(0))))
        parameters = {f"severity.{each}": sizes.values(each) for each in sorted(errors.severity)}
        if errors.frequency:
            counts = Picked(
                errors.frequencies(source.frequency), _set(sampling.uniform(Use.FREQUENCY_PARAMETERS, keys.at(1)))
            )
            drawn, parameters["frequency.mean"] = _Occurrences.of(year, name, sampling, counts), counts.values("mean")
        first, last = first_day_of(year.number), last_day_of(year.number)
        for parameter, values in parameters.items():
            notes.append(
                Batch.of(ParameterDrawn, path=paths, day=first, source=name, parameter=parameter, value=values)
            )
        picked = Picked(sizes.sets, sizes.picks[drawn.path - paths[0]])
        amounts = whole_cents(picked.quantile(drawn.size) * CENTS_PER_UNIT)
        added = year.totals(drawn.path, amounts) - at_estimates
        notes.append(Batch.of(UncertaintyMeasured, path=paths, day=last, source=name, added=added))
    return Struck(drawn.path, drawn.day, amounts, drawn.ids, name if origin.is_catastrophe else None, notes=notes)


def _set(uniforms: Floats) -> Ints:
    return (uniforms * SETS).astype(np.int64)


def _of_profile(year: Year, name: str, profile: RiskProfile) -> Struck:
    """A Poisson number of claims, each in a band chosen by its expected number."""
    sampling = year.sampling("losses", name)
    drawn = _Occurrences.of(year, name, sampling, Poisson(mean=profile.yearly_count))
    if not len(drawn.path):
        return Struck(drawn.path, drawn.day, np.zeros(0, np.int64))
    band, chances = sampling.band_and_damage(profile, drawn.size, drawn.detail(1))
    sums_insured, (b, g) = profile.sums_insured[band], profile.curves
    amounts = whole_cents(sums_insured * damage(b[band], g[band], chances))
    return Struck(drawn.path, drawn.day, amounts, sums_insured=sums_insured)


def sampled(year: Year, catalogue: str, tables: Mapping[str, EventLosses]) -> dict[str, Struck]:
    """A Poisson number of events, each chosen by its rate. They are ranked by loss, so that a copula can tie sizes."""
    ids, rates, losses = (np.concatenate([t.events[key] for t in tables.values()]) for key in ("event", "rate", "loss"))
    names, first, event_of_row = np.unique(ids, return_index=True, return_inverse=True)
    if (unequal := ~np.isclose(rates, rates[first][event_of_row], rtol=1e-4, atol=0)).any():
        raise EventsimError(
            f"The tables of the {catalogue} give the event '{ids[unequal][0]}' two rates. Make them agree."
        )
    ranked = np.argsort(losses[first], kind="stable")
    ranked_rates = rates[first][ranked]
    frequency = Poisson(mean=float(np.cumsum(ranked_rates)[-1]))
    drawn = _Occurrences.of(year, catalogue, year.sampling("losses", catalogue), frequency)
    events, start, found = ranked[weighted_choice(ranked_rates, drawn.size)], 0, {}
    for name, table in tables.items():
        place = np.full(len(names), -1)
        place[event_of_row[start : start + len(table.events["row"])]] = np.arange(len(table.events["row"]))
        start += len(table.events["row"])
        rows = np.flatnonzero(place[events] >= 0)
        amounts = table.losses(place[events[rows]], drawn.detail(1 + label_id(name), table.catalogue is None)[rows])
        used, codes = np.unique(events[rows], return_inverse=True)
        event = Labels(codes, tuple(names[used].tolist()))
        found[name] = Struck(drawn.path[rows], drawn.day[rows], amounts, drawn.ids[rows], event, len(tables) > 1)
    return found
