"""A programme's recoveries and its net loss as functions of compound totals, wherever they are such."""

import functools
import pickle
from collections.abc import Collection, Mapping, Sequence

import attrs

from eventsim.insurance.book.scenario import BookScenario
from eventsim.insurance.compound import Distribution, Occurrences, Once, Precision, compound
from eventsim.insurance.contracts import surpluses
from eventsim.insurance.contracts.covers import Cover, Covers
from eventsim.insurance.exposure_curves import BandSizes
from eventsim.insurance.frequencies import EmpiricalCount
from eventsim.insurance.losses.sources import Origin
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.piecewise import Piecewise
from eventsim.insurance.severities import Empirical
from eventsim.insurance.treaties import towers

Classes = frozenset[str]
Parts = dict[Classes, Piecewise]
"""What is left of one occurrence, by its size. Classes that have shared a recovery are one part."""

_MOST_BANDS = 100
_MOST_POINTS_KEPT = 2**17
_WHOLE = Piecewise.layer()
_INURING = "What it sees after the lower priorities is no compound total."


class RuledOutError(Exception):
    """Its message says why."""


@attrs.frozen(eq=False)
class Total:
    """`yearly` of the year's sum, over the sources, of what each occurrence gives."""

    by_source: Mapping[str, Piecewise]
    yearly: Piecewise = _WHOLE


@functools.lru_cache(maxsize=32)
def _recent_compound(pickled: bytes) -> Distribution:
    """Programmes share most of their totals, and so do the points of a sweep. Arrays are no key unless pickled."""
    return compound(*pickle.loads(pickled))


@attrs.frozen(eq=False)
class Book:
    scenario: BookScenario

    @functools.cached_property
    def bands(self) -> dict[str, tuple[Origin, float, BandSizes]]:
        """Each band of a risk profile is a source by itself: its profile, its claims a year, and their sizes."""
        return {
            f"{name}\0{at}": (
                origin,
                band["claims"],
                BandSizes(band["sum_insured"] / CENTS_PER_UNIT, band["b"], band["g"]),
            )
            for name, origin in self.scenario.origins.items()
            if origin.losses.risk_profile is not None
            for at, band in enumerate(origin.losses.risk_profile.bands())
            if band["claims"]
        }

    @functools.cached_property
    def sources(self) -> dict[str, Origin]:
        whole = {name: each for name, each in self.scenario.origins.items() if not each.losses.risk_profile}
        return whole | {name: origin for name, (origin, _, _) in self.bands.items()}

    def cession(self, covers: Covers, name: str, source: str) -> float:
        """What a treaty takes of a source's claims, before its layer."""
        if source in self.bands:
            origin, _, sizes = self.bands[source]
            return float(surpluses.cession(covers, name, origin.owner, sizes.sum_insured * CENTS_PER_UNIT))
        # A listing is ruled out in any case.
        return covers[name].premium_rate or 0 if covers[name].retention and self.sources[source].is_total else 1.0

    def reaches(self, cover: Cover, source: str) -> bool:
        origin = self.sources[source]
        return cover.sees_totals if origin.is_total else not (cover.is_per_risk and origin.losses.strikes_many_risks)

    def shares(self, source: str) -> dict[str, float]:
        """Of each size that the source's distribution gives."""
        origin = self.sources[source]
        return {
            name: share * (origin.cents_per_size / CENTS_PER_UNIT) * self.scenario.size_factor(origin, name)
            for name, share in origin.shares.items()
        }

    def as_indexed(self, cover: Cover) -> Cover:
        """Its index clause becomes a higher layer, if that is the same for all its classes."""
        if (clause := cover.index_clause) is None:
            return cover
        own = (each for name, each in self.scenario.payments.items() if cover.covers(name))
        factor, *others = {clause.factor_after(None, each) for each in own}
        attachment, limit = (each and round(each * factor) for each in (cover.layer.attachment, cover.layer.limit))
        layer = attrs.evolve(cover.layer, attachment=attachment or 0, limit=limit)
        return cover if others else attrs.evolve(cover, layer=layer, index_clause=None)

    def _occurrences(self, name: str, terms: Piecewise) -> Occurrences:
        if name in self.bands:
            if len(self.bands) > _MOST_BANDS:
                raise RuledOutError(f"The risk profiles have over {_MOST_BANDS} bands.")
            _, claims, sizes = self.bands[name]
            return Occurrences((claims, claims), sizes, terms)
        source = self.sources[name].losses
        if source.total is not None:
            return Occurrences((1, 0), source.total, terms)
        if source.uncertainty is not None:
            raise RuledOutError(f"The parameters of '{name}' are uncertain, which ties its claims together.")
        if source.frequency is not None and source.severity is not None:
            listed = source.frequency.points if isinstance(source.frequency, EmpiricalCount) else None
            return Occurrences(source.frequency.moments, source.severity, terms, listed)
        if (table := source.event_losses) is None:
            raise RuledOutError(f"'{name}' has recorded years, and no distribution.")
        if table.events["sd"].any():
            raise RuledOutError(f"The losses of '{name}' have secondary uncertainty.")
        losses, rates = (table.events["loss"] / CENTS_PER_UNIT).tolist(), table.events["rate"].tolist()
        severity = Empirical(values=tuple(losses), weights=tuple(rates) if any(rates) else None)
        return Occurrences((source.yearly_count, source.yearly_count), severity, terms)

    def check_independent(self, sources: Collection[str]) -> None:
        origins, members = {self.sources[name] for name in sources}, self.scenario.members
        for name, copula in self.scenario.dependence.items():
            tied = [members[each] for each in copula.between if origins.intersection(members[each].origins)]
            # The claims of a tied severity move together, even without the other members.
            if len(tied) > 1 or any(member.part == "severity" for member in tied):
                raise RuledOutError(f"Its losses are tied by dependence.{name}.")
        tables = (origin.losses.event_losses for origin in origins)
        catalogues = [table.catalogue for table in tables if table and table.catalogue is not None]
        if len(set(catalogues)) < len(catalogues):
            raise RuledOutError("Its losses come from tables with one catalogue, and so depend on each other.")

    def occurrences(self, total: Total) -> list[Occurrences | Once]:
        self.check_independent(total.by_source)
        return [self._occurrences(name, terms) for name, terms in total.by_source.items()]

    def gross_mean(self) -> float:
        """Ties leave it as it is, unless one is between a source's own count and sizes."""
        for name, copula in self.scenario.dependence.items():
            owners = [self.scenario.members[each].origins for each in copula.between]
            if len(set(owners)) < len(owners):
                raise RuledOutError(f"Its losses are tied by dependence.{name}.")
        whole = {name: _WHOLE * sum(self.shares(name).values()) for name in self.sources}
        return sum(self._occurrences(name, terms).moments[0] for name, terms in whole.items())

    def before_yearly_terms(self, total: Total, precision: Precision) -> Distribution:
        enough = float("inf") if total.yearly.slope else total.yearly.knots[-1] * 1.01 + 1
        asked = (self.occurrences(total), precision, enough)
        return _recent_compound(pickle.dumps(asked)) if precision.points <= _MOST_POINTS_KEPT else compound(*asked)

    def distribution(self, totals: Sequence[Total], precision: Precision) -> Distribution:
        """Of their sum."""
        sources = [name for total in totals for name in total.by_source]
        self.check_independent(sources)
        if len(set(sources)) < len(sources):
            raise RuledOutError("A catastrophe strikes classes that are under different terms for the year.")
        if any(slope < 0 for total in totals for *_, slope in total.yearly.pieces()):
            raise RuledOutError("Its net loss can fall as the gross loss grows.")
        each = [self.before_yearly_terms(total, precision).through(total.yearly) for total in totals]
        if len(each) > 1 and any(part.mean == float("inf") for part in each):
            raise RuledOutError("Its net loss has no finite mean.")
        return each[0] if len(each) == 1 else compound(list(map(Once, each)), precision)


class Netting:
    """Applies a programme, priority by priority. Each of the `recoveries` is a total, or the reason why it is none."""

    def __init__(self, book: Book, covers: Covers) -> None:
        self._book, self._covers = book, covers
        self._all = frozenset(book.scenario.classes)
        self._parts: dict[str, Parts] = {
            source: {frozenset([name]): _WHOLE * share for name, share in book.shares(source).items()}
            for source in book.sources
        }
        self._pools: dict[Classes, Total] = {}
        self._lost: set[str] = set()
        self.recoveries: dict[str, Total | str] = {}
        for tower in towers(covers):
            self._apply(tower)

    def net(self) -> list[Total]:
        if self._lost:
            raise RuledOutError(
                "Its net loss depends both on single claims and on the year's total, so it is no compound total."
            )
        rest = self._subject(self._all.difference(*self._pools))
        return [*self._pools.values(), *[rest] * bool(rest.by_source or not self._pools)]

    def _classes(self, cover: Cover) -> Classes:
        return frozenset(filter(cover.covers, self._all))

    def _covered(self, source: str, classes: Classes) -> Parts:
        found = {key: part for key, part in self._parts[source].items() if key & classes}
        if not all(key <= classes for key in found):
            raise RuledOutError(_INURING)
        return found

    def _subject(self, classes: Classes) -> Total:
        if classes in self._pools:
            return self._pools[classes]
        covered = {source: self._covered(source, classes) for source in self._parts}
        return Total({source: Piecewise.total(parts.values()) for source, parts in covered.items() if parts})

    def _each_occurrence(self, name: str, source: str) -> Parts:
        """Its losses to the layer, for 100%."""
        cover, origin = self._covers[name], self._book.sources[source]
        if not self._book.reaches(cover, source):
            return {}
        parts = self._covered(source, self._classes(cover))
        layer = Piecewise.layer(cover.layer.attachment, cover.layer.limit)
        per_risk, per_event = (
            (layer, Piecewise.layer(0, None if origin.is_total else cover.event_limit))
            if cover.basis == "claim"
            else (Piecewise.layer(0, None if origin.losses.strikes_many_risks else cover.risk_limit), layer)
        )
        if not per_risk.is_linear and any(len(key) > 1 for key in parts):
            raise RuledOutError(_INURING)
        ceded = self._book.cession(self._covers, name, source)
        parts = {key: (part * ceded).then(per_risk) for key, part in parts.items()}
        if per_event.is_linear or not parts:
            return parts
        return {frozenset().union(*parts): Piecewise.total(parts.values()).then(per_event)}

    def _recovery(self, name: str) -> Total:
        classes = self._classes(cover := self._covers[name])
        if cover.index_clause is not None:
            raise RuledOutError("Its index clause moves its layer differently for each class.")
        if cover.two_risk_warranty:
            raise RuledOutError("It has a two-risk warranty.")
        pools = [key for key in self._pools if key & classes]
        if classes & self._lost or (pools and not (pools == [classes] and self._is_of_the_total(cover))):
            raise RuledOutError(_INURING)
        if self._is_of_the_total(cover):
            subject = self._subject(classes)
            return Total(subject.by_source, subject.yearly.then(_yearly(cover)))
        losses = {source: self._each_occurrence(name, source) for source in self._parts}
        return Total(
            {source: Piecewise.total(each.values()) for source, each in losses.items() if each}, _yearly(cover)
        )

    def _apply(self, tower: Covers) -> None:
        made: dict[str, Total] = {}
        for name in tower:
            try:
                self.recoveries[name] = made[name] = self._recovery(name)
            except RuledOutError as reason:
                self.recoveries[name] = str(reason)
        classes = {name: self._classes(cover) for name, cover in tower.items()}
        simple = {
            name
            for name in made
            if _yearly(tower[name]).is_linear and tower[name].basis != "year" and classes[name] not in self._pools
        }
        pools = {}
        for name in tower.keys() - simple:
            beside = [other for other in tower if classes[other] & classes[name]]
            if all(n in made and classes[n] == classes[name] and self._is_of_the_total(tower[n]) for n in beside):
                subject = self._subject(classes[name])
                net = subject.yearly - Piecewise.total(made[other].yearly for other in beside)
                pools[classes[name]] = Total(subject.by_source, net)
            else:
                self._lost.update(*(classes[other] for other in beside))
        self._pools |= pools
        for source, parts in self._parts.items():
            paid = [(self._each_occurrence(name, source), tower[name].share) for name in tower if name in simple]
            for key, amount in ((key, loss * share) for losses, share in paid for key, loss in losses.items()):
                joined = [each for each in parts if each & key]
                parts[key.union(*joined)] = Piecewise.total([parts.pop(each) for each in joined]) - amount

    def _is_of_the_total(self, cover: Cover) -> bool:
        """Whether what it pays depends on the year's total alone."""
        layer, passes_over_some = cover.layer, not all(self._book.reaches(cover, each) for each in self._parts)
        is_whole = not (layer.attachment or layer.limit or cover.event_limit or cover.risk_limit or cover.retention)
        return cover.basis == "year" or (is_whole and not passes_over_some)


def _yearly(cover: Cover) -> Piecewise:
    layer = cover.layer
    terms = (
        (layer.attachment, layer.limit) if cover.basis == "year" else (layer.aggregate_deductible, layer.annual_cover)
    )
    placed = Piecewise.layer(*terms) * cover.share
    if (corridor := cover.loss_corridor) is None or not cover.premium:
        return placed
    inside = Piecewise.layer(corridor.from_ * cover.premium, (corridor.to - corridor.from_) * cover.premium)
    return placed - placed.then(inside) * corridor.share
