"""Each figure is worked out on two lattices, and their difference gives its error."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import attrs
import numpy as np

from eventsim.insurance.book.exact.totals import Book, Netting, RuledOutError, Total
from eventsim.insurance.book.scenario import GROSS, BookScenario
from eventsim.insurance.compound import Distribution, Precision
from eventsim.insurance.contracts import pricing
from eventsim.insurance.contracts.covers import Cover
from eventsim.insurance.contracts.premiums import Expected, premiums_of
from eventsim.insurance.money import CENTS_PER_UNIT

_LATTICES = (2**14, 2**17, 2**20)
_AIMED_AT, _TOLERATED = 0.002, 0.02
# The error may fall as slowly as the root of the step, and is then 2.4 times the difference.
_SAFETY = 3
_LEAST_ERROR = 1e-5
_BY_DATE = "Its reinstatement premiums depend on the claims' dates."
_OF_A_TREATY = ("expected_recovery", "premium", "expected_reinstatement_premium", "commission")
_OF_THE_NET = ("mean", "sd", "var_99", "tvar_99", "var_995", "tvar_995", "capital", "relief")


class Figure(NamedTuple):
    programme: str
    treaty: str | None
    figure: str
    value: float | None = None
    error: float | None = None
    note: str | None = None


class _Amount(NamedTuple):
    """A quantile is known only to within the lattice's `step`."""

    cents: float
    step: float = 0.0


Row = dict[str, _Amount | str]
"""By figure: its amount, or why it has none."""


def exact_figures(scenario: BookScenario, has_injections: bool) -> Iterator[Figure]:
    worker = functools.cache(lambda precision: _Worker(Book(scenario), precision))
    for programme in (GROSS, *scenario.covers):
        if has_injections:
            reason = "Injected claims are no part of the distributions."
            for treaty in (None, *scenario.covers.get(programme, ())):
                yield from (
                    Figure(programme, treaty, n, note=reason) for n in (_OF_A_TREATY if treaty else _OF_THE_NET)
                )
            continue
        yield from _refined(programme, lambda precision, name: worker(precision).rows(name))


def exact_premiums(scenario: BookScenario, programmes: Iterable[str]) -> Iterator[Figure]:
    worker = functools.cache(lambda precision: _Worker(Book(scenario), precision))
    for programme in programmes:
        figures = _refined(programme, lambda precision, name: worker(precision).treaty_rows(name)[1])
        yield from (each for each in figures if each.figure == "premium")


def exact_recoveries(scenario: BookScenario, programme: str) -> Iterator[Figure]:
    worker = functools.cache(lambda precision: _Worker(Book(scenario), precision))

    def rows(precision: Precision, name: str) -> dict[str | None, Row]:
        found = worker(precision).treaty_rows(name)[1]
        return {treaty: {"expected_recovery": row["expected_recovery"]} for treaty, row in found.items()}

    return _refined(programme, rows)


def _refined(programme: str, rows: Callable[[Precision, str], dict[str | None, Row]]) -> Iterator[Figure]:
    worst = math.inf
    for points in _LATTICES:
        with np.errstate(invalid="ignore", over="ignore"):  # an infinite moment is reported as such
            fine, rough = (rows(each, programme) for each in (Precision(points), Precision(points).rougher))
        found = [each for treaty in fine for each in _compared(programme, treaty, fine[treaty], rough[treaty])]
        before, worst = worst, max(relative for _, relative in found)
        if worst <= _AIMED_AT or worst > before / 2:
            break
    for figure, relative in found:
        too_rough = figure._replace(value=None, error=None, note="The FFT cannot give every figure to within 2%.")
        yield figure if relative <= _TOLERATED else too_rough


def _compared(programme: str, treaty: str | None, fine: Row, rough: Row) -> Iterator[tuple[Figure, float]]:
    """Each with its error over the largest amount of its row. Less than a cent is no error."""
    amounts = [abs(each.cents) for each in fine.values() if isinstance(each, _Amount) and math.isfinite(each.cents)]
    for name, amount in fine.items():
        other = rough[name]
        if isinstance(amount, str) or isinstance(other, str):
            yield Figure(programme, treaty, name, note=amount if isinstance(amount, str) else str(other)), 0
        elif not math.isfinite(amount.cents - other.cents):
            yield Figure(programme, treaty, name, note="The tail is so heavy that some figures are infinite."), 0
        else:
            error = max(_SAFETY * max(abs(amount.cents - other.cents), amount.step), _LEAST_ERROR * abs(amount.cents))
            figure = Figure(programme, treaty, name, amount.cents / CENTS_PER_UNIT, error / CENTS_PER_UNIT)
            yield figure, 0 if error < 1 else error / max(*amounts, 1)


def _attempt(work: Callable[[], _Amount]) -> _Amount | str:
    try:
        return work()
    except RuledOutError as reason:
        return str(reason)


class _Recoveries(NamedTuple):
    distribution: Distribution
    reinstatement_rate: float


@attrs.frozen(eq=False)
class _Worker:
    book: Book
    precision: Precision

    @functools.cached_property
    def _gross(self) -> Distribution:
        return self.book.distribution(Netting(self.book, {}).net(), self.precision)

    @functools.cached_property
    def _parameter(self) -> float | None:
        given, capital = self.book.scenario.technical_premium, self.book.scenario.capital
        if given.principle is None or given.target_return is None:
            return given.parameter
        try:
            target = pricing.solved(self._gross, given.principle, given.target_return, capital)
        except RuledOutError:
            target = None
        if target is None:
            raise RuledOutError("The target return needs the gross loss's distribution and capital.")
        return target.parameter

    def rows(self, programme: str) -> dict[str | None, Row]:
        netting, rows = self.treaty_rows(programme)
        return rows | {None: self._of_net(netting, programme, [row["expected_recovery"] for row in rows.values()])}

    def treaty_rows(self, programme: str) -> tuple[Netting, dict[str | None, Row]]:
        scenario = self.book.scenario
        covers = {
            name: self.book.as_indexed(each) for name, each in scenario.every_programme.get(programme, {}).items()
        }
        netting, made = Netting(self.book, covers), {}
        rows: dict[str | None, Row] = {}
        for name, total in netting.recoveries.items():
            try:
                made[name] = self._recoveries(covers[name], total)
            except RuledOutError as reason:
                rows[name] = dict.fromkeys(_OF_A_TREATY, str(reason))
        prices = {name: _attempt(functools.partial(self._price, covers[name], each)) for name, each in made.items()}
        expected = {
            name: Expected(made[name].distribution.mean, price.cents if isinstance(price, _Amount) else None)
            for name, price in prices.items()
        }
        written = scenario.as_rated(scenario.as_priced(programme)) if programme in scenario.written else {}
        known = premiums_of(written, scenario.gross_premiums, expected)
        for name, price in prices.items():
            own = known[name].own
            if own is not None and own != expected[name].premium:
                price = _Amount(own)
            elif own is None and isinstance(price, _Amount):
                price = "Its premium depends on another treaty's figures, which are not known."
            rows[name] = _of_treaty(covers[name], made[name], price)
        return netting, rows

    def _recoveries(self, cover: Cover, total: Total | str) -> _Recoveries:
        if isinstance(total, str):
            raise RuledOutError(total)
        losses, layer = self.book.before_yearly_terms(total, self.precision), cover.layer
        rate = losses.expected(lambda x: layer.reinstatement_rate(layer.recovered(x))) if layer.reinstatements else 0
        return _Recoveries(losses.through(total.yearly), rate)

    def _price(self, cover: Cover, made: _Recoveries) -> _Amount:
        scenario, recoveries = self.book.scenario, made.distribution
        if cover.swing is not None:
            return _Amount(recoveries.expected(cover.swing.premium))
        if cover.premium is not None:
            return _Amount(cover.premium)
        if cover.pro_rata_time:
            raise RuledOutError(_BY_DATE)
        given = scenario.technical_premium
        if given.calibrated_to:
            raise RuledOutError("Its price is calibrated to quotes, on the simulated years.")
        if scenario.is_discounted:
            raise RuledOutError("Its price rests on discounted recoveries, which only a simulation gives.")
        loaded = pricing.loaded(recoveries, given, self._parameter, scenario.capital)
        step = given.cost_of_capital * self._measure(recoveries).step
        if given.principle is not None:  # a distortion weighs what lies beyond the lattices, whose shape is not known
            within = attrs.evolve(recoveries, points=recoveries.points[:-1], survival=recoveries.survival[:-1])
            step = (
                loaded - pricing.loaded(within, given, self._parameter, scenario.capital) if len(within.points) else 0
            )
        technical = pricing.technical_premium(loaded, made.reinstatement_rate, cover.costs, given)
        return _Amount(max(technical, pricing.least_premium(cover.type, cover.placed_limit, given)), step)

    def _measure(self, losses: Distribution) -> _Amount:
        capital = self.book.scenario.capital
        amount = pricing.measured(losses, capital)
        return _Amount(amount, losses.step_at(amount) if capital.measure == "var" else 0)

    def _capital(self, losses: Distribution) -> _Amount:
        measure = self._measure(losses)
        return _Amount(measure.cents - losses.mean, measure.step)

    def _of_net(self, netting: Netting, programme: str, recovered: list[_Amount | str]) -> Row:
        try:
            net = self._gross if programme == GROSS else self.book.distribution(netting.net(), self.precision)
        except RuledOutError as reason:
            row: Row = dict.fromkeys(_OF_THE_NET, str(reason))
            if len(amounts := [each.cents for each in recovered if isinstance(each, _Amount)]) == len(recovered):
                row["mean"] = _attempt(lambda: _Amount(self.book.gross_mean() - sum(amounts)))
            return row
        row = {"mean": _Amount(net.mean), "sd": _Amount(math.sqrt(max(net.variance, 0)))}
        for name, level in (("99", 0.99), ("995", 0.995)):
            row[f"var_{name}"] = _Amount(net.var(level), net.step_at(net.var(level)))
            row[f"tvar_{name}"] = _Amount(net.tvar(level))
        row["capital"] = own = self._capital(net)
        bare = self._capital(self._gross)
        row["relief"] = _Amount(bare.cents - own.cents, (bare.step + own.step) * (programme != GROSS))
        return row


def _of_treaty(cover: Cover, made: _Recoveries, premium: _Amount | str) -> Row:
    recoveries = made.distribution
    if isinstance(premium, str):
        return {**dict.fromkeys(_OF_A_TREATY, premium), "expected_recovery": _Amount(recoveries.mean)}
    reinstating = _Amount(*(each * made.reinstatement_rate for each in premium))
    adjusted = recoveries.expected(lambda x: sum(cover.commissions(x).values(), np.zeros(len(x))))
    return {
        "expected_recovery": _Amount(recoveries.mean),
        "premium": premium,
        "expected_reinstatement_premium": _BY_DATE if cover.pro_rata_time else reinstating,
        "commission": _Amount(premium.cents * cover.ceding_commission + adjusted),
    }
