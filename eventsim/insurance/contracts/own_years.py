"""Prices from a run's own years, in currency units. They are read from the log, so any release's run has them."""

import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import attrs
import pyarrow as pa

from eventsim.insurance import principles
from eventsim.insurance.compound import Distribution
from eventsim.insurance.contracts import pricing, quotes
from eventsim.insurance.contracts.loadings import Capital, TechnicalPremium
from eventsim.insurance.contracts.premiums import Expected, Premiums, PremiumTerms, cascade
from eventsim.kernel.blocks import raw_values
from eventsim.kernel.worked_tables import Row


def _with_distributions(table: pa.Table) -> Iterator[tuple[dict[str, Any], Distribution]]:
    for row, amounts in zip(table.drop_columns("amounts").to_pylist(), table["amounts"], strict=True):
        yield row, pricing.of_years(raw_values(amounts.values), row["years"])


def _settings(row: Row) -> tuple[Capital, TechnicalPremium]:
    return Capital(**json.loads(row["capital"])), TechnicalPremium(**json.loads(row["technical_premium"]))


def _reaches_the_tail(row: Row, capital: Capital) -> bool:
    return bool(row["years"] * (1 - capital.level) >= 1 - 1e-7)


def target(gross_years: pa.Table) -> Iterator[Row]:
    for row, gross in _with_distributions(gross_years) if len(gross_years) else ():
        capital, given = _settings(row)
        if given.principle and given.target_return and _reaches_the_tail(row, capital):
            found = pricing.solved(gross, given.principle, given.target_return, capital)
            yield from [found._asdict()] if found else []


def prices(treaties: pa.Table) -> Iterator[Row]:
    """The treaties come in order of their programmes."""
    priced = (_priced_alone(*each) for each in _with_distributions(treaties))
    for _, programme in itertools.groupby(priced, key=lambda row: row["programme"]):
        yield from _priced_together(list(programme))


def _loaded(row: Row, recoveries: Distribution, parameter: float | None) -> float | None:
    """Without a principle, the parameter is the cost of capital. None if there is no charge for risk."""
    capital, given = _settings(row)
    if parameter is None or (given.principle is None and not _reaches_the_tail(row, capital)):
        return None
    return pricing.loaded(recoveries, attrs.evolve(given, cost_of_capital=parameter), parameter, capital)


def _given_parameter(row: Row) -> float | None:
    given = _settings(row)[1]
    return given.cost_of_capital if given.principle is None else row["parameter"]


def _technical(row: Row, charged: float) -> float:
    given, terms = _settings(row)[1], json.loads(row["terms"])
    costs = terms.get("ceding_commission", 0) + terms.get("brokerage", 0)
    is_technical = costs + given.expense_ratio < 1  # a treaty with a premium of its own may have higher costs
    return pricing.technical_premium(charged, row["reinstatement_rate"], costs, given) if is_technical else 0


def _least(row: Row) -> float:
    return pricing.least_premium(row["type"], row["share"] * (row["limit"] or 0), _settings(row)[1])


def _market(row: Row) -> str:
    classes = json.loads(row["terms"]).get("classes") or dict(row["gross_premiums"])
    return f"{row['type']} on {', '.join(sorted(set(classes)))}"


def fitted_quotes(quoted: pa.Table) -> Iterator[Row]:
    def as_quote(row: Row, recoveries: Distribution) -> quotes.Quote:
        return quotes.Quote(
            _market(row), row["quoted"], lambda each: _technical(row, _loaded(row, recoveries, each) or 0)
        )

    usable = []
    for row, recoveries in _with_distributions(quoted) if len(quoted) else ():
        row["technical"] = _technical(row, _loaded(row, recoveries, _given_parameter(row)) or 0) or None
        if row["technical"] and row["quoted"] > _least(row) * 1.001:
            usable.append((row, as_quote(row, recoveries)))
        else:
            yield row | dict.fromkeys(("calibrated", "held_out", "market", "multiple", "parameter"))
    if not usable:
        return
    first = usable[0][0]
    by_strength = principles.BY_STRENGTH.get(_settings(first)[1].principle or "", float)
    found, held_out = quotes.calibrated([quote for _, quote in usable], _given_parameter(first) or 0, by_strength)
    for (row, quote), price in zip(usable, held_out, strict=True):
        fitted = {"market": quote.market, "multiple": found.multiples[quote.market], "parameter": found.parameter}
        yield row | fitted | {"calibrated": max(found.price(quote), _least(row)), "held_out": price}


def _priced_alone(row: Row, recoveries: Distribution) -> dict[str, Any]:
    """Quotes are for layers, so they say nothing of a proportional treaty's price."""
    capital, is_calibrated = _settings(row)[0], row["multiples"] and row["type"] not in ("quota_share", "surplus")
    loaded = _loaded(row, recoveries, row["fitted_parameter"] if is_calibrated else _given_parameter(row))
    technical = _technical(row, recoveries.mean if loaded is None else loaded)
    return {
        **row,
        "terms": json.loads(row["terms"]),
        "mean": recoveries.mean,
        "capital": pricing.own_capital(recoveries, capital) if _reaches_the_tail(row, capital) else None,
        "loaded": loaded,
        "technical": technical * (quotes.multiple_for(_market(row), dict(row["multiples"])) if is_calibrated else 1),
        "is_calibrated": is_calibrated,
        "least": _least(row),
    }


def _priced_together(rows: Sequence[Row]) -> Iterator[Row]:
    terms = {row["treaty"]: _premium_terms(row) for row in rows}
    expected = {row["treaty"]: Expected(row["mean"], max(row["technical"], row["least"])) for row in rows}
    found = cascade(terms, dict(rows[0]["gross_premiums"]), expected)
    for row in rows:
        premiums = found[row["treaty"]]
        basis = _basis(row, terms[row["treaty"]], premiums)
        yield {**row, "premium": premiums.own, "subject_premium": premiums.subject, "premium_basis": basis}


def _premium_terms(row: Row) -> PremiumTerms:
    """A rate or a swing counts as the mean premium that was settled."""
    terms: Mapping[str, Any] = row["terms"]
    is_quota_share = row["type"] == "quota_share" and "risk_level" not in terms  # as an OED contract has
    stated = terms.get("premium")
    return PremiumTerms(
        priority=row["priority"],
        classes=terms.get("classes"),
        share=row["share"],
        is_quota_share=is_quota_share,
        aggregate_deductible=terms.get("aggregate_deductible") or 0,
        aggregate_limit=terms.get("aggregate_limit"),
        stated=row["settled"] if stated is None and not is_quota_share else stated,
    )


def _basis(row: Row, terms: PremiumTerms, premiums: Premiums) -> str:
    written = row["terms"]
    if "swing" in written or "priced_from" in written:
        return str(written.get("priced_from", "swing"))
    is_by_band = "retention" in written and not {"premium", "premium_rate"} & written.keys()
    if premiums.is_proportional or terms.stated is not None:
        return "proportional" if premiums.is_proportional or is_by_band else "given"
    if row["least"] > row["technical"]:
        return "minimum_rate_on_line"
    return "burning_cost" if row["loaded"] is None else "calibrated" if row["is_calibrated"] else "technical"
