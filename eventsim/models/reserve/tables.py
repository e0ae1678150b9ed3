"""The valuation, as tables that are sealed with a run. A fork keeps them, since it changes only what follows."""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.development import prediction_errors
from eventsim.insurance.development.over_dispersed_poisson import scale_of
from eventsim.insurance.development.periods import MONTHS_PER_YEAR, period_ending
from eventsim.insurance.development.valuation import Valuation
from eventsim.insurance.money import CENTS_PER_UNIT, whole_cents
from eventsim.kernel.batches import Floats
from eventsim.kernel.timeline import Timeline
from eventsim.kernel.worked_tables import ColumnKind, Row, SealedTable

_CLASS: dict[str, tuple[ColumnKind, str]] = {"class": ("text", "The class.")}
_ORIGIN: dict[str, tuple[ColumnKind, str]] = {"origin": ("text", "The origin.")}


def _of_each_class(rows: Callable[[Valuation], Iterable[Row]]) -> Callable[[Timeline], list[Row]]:
    def of_all(timeline: Timeline) -> list[Row]:
        scenario: Any = timeline.scenario
        return [{"class": name, **row} for name, valuation in scenario.valuations.items() for row in rows(valuation)]

    return of_all


def _error(valuation: Valuation, variance: float) -> float:
    return math.sqrt(variance) * valuation.scale / CENTS_PER_UNIT


def _variances_by_year(valuation: Valuation) -> list[prediction_errors.Variances]:
    by_period = prediction_errors.by_period(valuation.developing, valuation.development)
    nothing: Floats = np.zeros(len(valuation.reserves))
    return [
        prediction_errors.Variances(sum((each.by_origin for each in some), nothing), sum(each.total for each in some))
        for year in range(1, max(valuation.years, 1) + 1)
        for some in [[by_period[period] for period in valuation.periods_of(year)]]
    ]


def _classes(valuation: Valuation) -> Iterator[Row]:
    scale, experience = None, valuation.experience
    with contextlib.suppress(SettingError):  # only that bootstrap needs it
        scale = scale_of(valuation.triangle, valuation.development) / CENTS_PER_UNIT
    yield {
        "as_at": period_ending(experience.valued) if experience.is_dated else None,
        "months": experience.months,
        "method_reserve": round(valuation.method_reserves.sum()),
        "standard_error": _error(
            valuation, prediction_errors.to_ultimate(valuation.developing, valuation.development).total
        ),
        "odp_scale": scale,
    }


def _origins(valuation: Valuation) -> Iterator[Row]:
    triangle, experience, ratios = valuation.triangle, valuation.experience, valuation.loss_ratios
    in_all = prediction_errors.to_ultimate(valuation.developing, valuation.development).by_origin
    in_a_year, tested = _variances_by_year(valuation)[0].by_origin, experience.periods_known_later
    for at, origin in enumerate(triangle.origins):
        age, latest, premium = triangle.latest_age[at], triangle.latest[at], experience.premiums[at]
        expected = valuation.expected_claims
        if expected is not None and expected.premiums[at]:
            premium = expected.premiums[at]
        yield {
            "origin": origin,
            "place": at + 1,
            "development": triangle.label_of(int(age)),
            "latest": round(latest),
            "to_ultimate": float(valuation.development.to_ultimate[age]),
            "premium": None if math.isnan(premium) else round(premium),
            "loss_ratio": float(ratios[at]) if ratios is not None and expected and at >= expected.first else None,
            "reserve": int(valuation.reserves[at]),
            "standard_error": _error(valuation, in_all[at]),
            "one_year_error": _error(valuation, in_a_year[at]),
            "periods_tested": int(tested[at]),
            "reserve_tested": round(valuation.expected_payments[: tested[at], at].sum()),
            "outcome": round(experience.later[at, age + tested[at]] - latest),
        }


def _steps(valuation: Valuation) -> Iterator[Row]:
    triangle, development = valuation.triangle, valuation.development
    ratios, to_ultimate = valuation.selection.ratios_in(triangle).sum(axis=0), development.to_ultimate
    for step, factor in enumerate(development.factors.tolist()):
        is_tail = step >= len(ratios)
        yield {
            "development": triangle.label_of(step),
            "factor": factor,
            "to_ultimate": float(to_ultimate[step]),
            "basis": "tail" if is_tail else "given" if step in valuation.selection.factors else "triangle",
            "ratios": 0 if is_tail else int(ratios[step]),
            "sigma": math.sqrt(development.variances[step] / CENTS_PER_UNIT),
            "factor_error": math.sqrt(development.factor_variances[step]),
        }


def _cells(valuation: Valuation) -> Iterator[Row]:
    triangle, experience = valuation.triangle, valuation.experience
    used = valuation.selection.ratios_in(triangle)
    for origin, age in np.argwhere(triangle.is_known).tolist():
        months_before = experience.valued - experience.first_valued[origin] - age * experience.months
        yield {
            "origin": triangle.origins[origin],
            "development": triangle.label_of(age),
            "age": age,
            "years_ago": float(months_before / MONTHS_PER_YEAR),
            "cumulative": round(triangle.cumulative[origin, age]),
            "is_used": int(age > 0 and used[origin, age - 1]),
        }


def _payments(valuation: Valuation) -> Iterator[Row]:
    steps = valuation.experience.steps_a_year
    # Each origin's payments add up to its reserve, to the cent.
    to_date = whole_cents(np.cumsum(valuation.expected_payments, axis=0))
    to_date = np.where(
        np.arange(1, valuation.periods + 1)[:, None] >= valuation.steps_left, valuation.reserves, to_date
    )
    for period, amounts in enumerate(np.diff(to_date, axis=0, prepend=0).tolist()):
        for origin in valuation.open_in(period).tolist():
            timing = {"year": period // steps + 1, "years_away": (period + 0.5) / steps}
            yield {"origin": valuation.triangle.origins[origin], **timing, "amount": amounts[origin]}


def _years(valuation: Valuation) -> Iterator[Row]:
    for year, variances in enumerate(_variances_by_year(valuation), 1):
        yield {"year": year, "one_year_error": _error(valuation, variances.total)}


def _table(
    name: str, about: str, rows: Callable[[Valuation], Iterable[Row]], **columns: tuple[ColumnKind, str]
) -> SealedTable:
    return SealedTable(name=name, about=about, columns=_CLASS | columns, rows=_of_each_class(rows))


def _as_in(view: str, **kinds: ColumnKind) -> dict[str, tuple[ColumnKind, str]]:
    return {name: (kind, f"As in {view}.") for name, kind in kinds.items()}


TABLES = (
    _table(
        "valued_classes",
        "Each class at the valuation. The view reserve_summary shows it.",
        _classes,
        months=("int", "The length of a step of development."),
        **_as_in("reserve_summary", as_at="text", method_reserve="money", standard_error="float", odp_scale="float"),
    ),
    _table(
        "valued_origins",
        "Each origin at the valuation. The views reserve_by_origin and reserve_backtest show it.",
        _origins,
        **_ORIGIN,
        place=("int", "Its place in the triangle, from 1."),
        **_as_in("reserve_by_origin", development="int", latest="money", to_ultimate="float", premium="money"),
        **_as_in(
            "reserve_by_origin", loss_ratio="float", reserve="money", standard_error="float", one_year_error="float"
        ),
        periods_tested=("int", "For how many periods after the valuation the table shows what was paid."),
        reserve_tested=("money", "What was expected to be paid in those periods."),
        outcome=("money", "What was paid in them."),
    ),
    _table(
        "valued_steps",
        "Each step of development at the valuation. The view reserve_factors shows it.",
        _steps,
        **_as_in("reserve_factors", development="int", factor="float", to_ultimate="float", basis="text", ratios="int"),
        **_as_in("reserve_factors", sigma="float", factor_error="float"),
    ),
    _table(
        "valued_cells",
        "Each known cell of the triangle. The view reserve_triangle shows it.",
        _cells,
        **_ORIGIN,
        **_as_in("reserve_triangle", development="int", years_ago="float", cumulative="money"),
        age=("int", "Its column, from 0."),
        is_used=("int", "1 if the ratio that leads to it counts in the factor, or else 0."),
    ),
    _table(
        "valued_payments",
        "What each origin is expected to pay in each period. The view reserve_cash_flows shows it.",
        _payments,
        **_ORIGIN,
        year=("int", "The year of the run-off, from 1."),
        years_away=("float", "From the valuation to the middle of the period."),
        amount=("money", "The expected payment."),
    ),
    _table(
        "valued_years",
        "Merz and Wüthrich's error for each year of the run-off. The view reserve_cash_flows shows it.",
        _years,
        **_as_in("reserve_cash_flows", year="int", one_year_error="float"),
    ),
)
