"""Prices from a run's own years, in currency units. They are read from the log, so any release's run has them."""

import itertools
import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa

from eventsim.insurance.compound import Distribution
from eventsim.insurance.contracts import pricing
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


def _priced_alone(row: Row, recoveries: Distribution) -> dict[str, Any]:
    (capital, given), terms = _settings(row), json.loads(row["terms"])
    has_tail = _reaches_the_tail(row, capital)
    can_load = has_tail if given.principle is None else row["parameter"] is not None
    loaded = pricing.loaded(recoveries, given, row["parameter"], capital) if can_load else None
    costs = terms.get("ceding_commission", 0) + terms.get("brokerage", 0)
    is_technical = costs + given.expense_ratio < 1  # a treaty with a premium of its own may have higher costs
    charged = recoveries.mean if loaded is None else loaded
    return {
        **row,
        "terms": terms,
        "mean": recoveries.mean,
        "capital": pricing.own_capital(recoveries, capital) if has_tail else None,
        "loaded": loaded,
        "technical": pricing.technical_premium(charged, row["reinstatement_rate"], costs, given) if is_technical else 0,
        "least": pricing.least_premium(row["type"], row["share"] * (row["limit"] or 0), given),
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
    return "burning_cost" if row["loaded"] is None else "technical"
