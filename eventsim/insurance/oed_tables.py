"""Reinsurance in Open Exposure Data: the tables ReinsInfo and ReinsScope."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from eventsim.kernel.batches import Labels
from eventsim.kernel.sources import BLANK, Column, Rows, TableFile

FIELDS = {
    "portfolio": "PortNumber",
    "account": "AccNumber",
    "policy": "PolNumber",
    "location_group": "LocGroup",
    "location": "LocNumber",
    "cedent": "CedantName",
    "producer": "ProducerName",
    "line": "LOB",
    "country": "CountryCode",
    "tag": "ReinsTag",
}
RISK_LEVELS = {
    "": (),
    "SEL": (),
    "ACC": ("portfolio", "account"),
    "POL": ("portfolio", "account", "policy"),
    "LOC": ("portfolio", "account", "location"),
    "LGR": ("portfolio", "location_group"),
}
TYPES = {
    "FAC": "facultative",
    "QS": "quota_share",
    "SS": "surplus",
    "PR": "per_risk_xl",
    "CXL": "catastrophe_xl",
    "AXL": "aggregate_xl",
}
_AMOUNTS = {
    "risk_attachment": "RiskAttachment",
    "risk_limit": "RiskLimit",
    "event_attachment": "OccAttachment",
    "event_limit": "OccLimit",
    "aggregate_deductible": "AggAttachment",
    "aggregate_limit": "AggLimit",
    "premium": "ReinsPremium",
}
_OPTIONAL: dict[str, Any] = {"required": False, "blanks": True}
_MOST_REINSTATEMENTS = 1000
NO_REINSTATEMENT = -1
"""How a Reinstatement of 0 is stored. Runs from before version 0.3 hold a 0, which they took as not stated."""


def field_columns() -> dict[str, Column]:
    return {
        name: Column("text", (header,), names=header, as_labels=True, codes=True, **_OPTIONAL)
        for name, header in FIELDS.items()
    }


def _records(rows: Rows) -> list[dict[str, Any]]:
    """Without the blanks."""
    columns = {
        name: [each.names[code] for code in each.codes.tolist()] if isinstance(each, Labels) else each.tolist()
        for name, each in rows.items()
    }
    return [
        {name: value for name, value in zip(columns, row, strict=True) if value not in ("", BLANK) and value == value}
        for row in zip(*columns.values(), strict=True)
    ]


@attrs.frozen(kw_only=True)
class OedTable(TableFile):
    def check(self) -> None:
        self.refuse_if_empty()
        for name, header in (("ceded", "CededPercent"), ("placed", "PlacedPercent")):
            if name in self.rows:
                self.refuse(self.rows[name] > 1, f"{header} is {{{name}:g}}. Give a fraction, or end it in %")

    def refuse_row(self, record: Mapping[str, Any], problem: str) -> None:
        self.refuse(self.rows["row"] == record["row"], problem.replace("{", "{{").replace("}", "}}"))


@attrs.frozen(kw_only=True)
class ReinsInfo(OedTable):
    """OED's table of contracts and their terms. A limit of 0 means no limit."""

    layout = "contracts"
    bears_on_result = r"\b(limit|attachment|ded|deductible|percent|share|commission|brokerage|premium|rate)\b"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "number": Column("whole", ("ReinsNumber",)),
            "layer": Column("whole", ("ReinsLayerNumber",), **_OPTIONAL),
            "name": Column("text", ("ReinsName",), codes=True, **_OPTIONAL),
            "type": Column("text", ("ReinsType",)),
            "risk_level": Column("text", ("RiskLevel",), **_OPTIONAL),
            "priority": Column("whole", ("InuringPriority",)),
            "ceded": Column("number", ("CededPercent",), **_OPTIONAL),
            "placed": Column("number", ("PlacedPercent",)),
            **{
                name: Column("money", (header,), adds_up=False, unlimited=name.endswith("limit"), **_OPTIONAL)
                for name, header in _AMOUNTS.items()
            },
            "reinstatements": Column("whole", ("Reinstatement",), **_OPTIONAL),
            "charges": Column("text", ("ReinstatementCharge",), **_OPTIONAL),
        }

    @functools.cached_property
    def contracts(self) -> dict[str, dict[str, Any]]:
        """By ReinsNumber, with a slash and ReinsLayerNumber where it has several layers."""
        records = _records(self.rows)
        layers, found = Counter(each["number"] for each in records), {}
        for each in records:
            name = f"{each['number']}" + f"/{each.get('layer', 1)}" * (layers[each["number"]] > 1)
            if name in found:
                self.refuse_row(each, f"ReinsNumber {each['number']} is repeated. Give each layer a ReinsLayerNumber")
            found[name] = self._terms(each)
        return found

    def _terms(self, record: dict[str, Any]) -> dict[str, Any]:
        sort, level = record["type"].upper(), record.get("risk_level", "").upper()
        for header, value, known in (("ReinsType", sort, TYPES), ("RiskLevel", level, RISK_LEVELS)):
            if value not in known:
                self.refuse_row(record, f"{header} cannot be '{value}'. Give one of {', '.join(filter(None, known))}")
        amounts = {name: record.get(name) or (None if name.endswith(("limit", "premium")) else 0) for name in _AMOUNTS}
        per_risk = sort in ("PR", "FAC")
        limit = amounts["risk_limit" if per_risk else "aggregate_limit" if sort == "AXL" else "event_limit"]
        return {
            **record,
            **amounts,
            "type": TYPES[sort],
            "risk_level": level,
            "ceded": None if sort == "SS" else record.get("ceded", 1.0),
            "limit": limit,
            "reinstatements": self._reinstatements(record, sort, limit),
            "unapplied_share": sort == "SS" and record.get("ceded", 1) not in (0, 1),
        }

    def _reinstatements(self, record: dict[str, Any], sort: str, limit: int | None) -> tuple[float, ...] | None:
        count, has_limit = record.get("reinstatements"), any(record.get(name) for name in _AMOUNTS if "limit" in name)
        if not count or not has_limit:  # unlimited cover is never used up
            return None
        if count == NO_REINSTATEMENT:
            return None if limit is None or sort == "AXL" else ()
        if limit is None or sort == "AXL" or count > _MOST_REINSTATEMENTS:
            self.refuse_row(record, f"Reinstatement needs a limit to reinstate, at most {_MOST_REINSTATEMENTS} times")
        try:
            charges = [
                float(each.rstrip("% ")) / (100 if "%" in each else 1) for each in record.get("charges", "0").split(";")
            ]
        except ValueError:
            charges = []
        if len(charges) not in (1, count) or not all(0 <= each <= 10 for each in charges):
            self.refuse_row(record, "ReinstatementCharge must be one fraction, or one for each, as in 1;0.5")
        return tuple(charges * (count // len(charges)))

    def check(self) -> None:
        super().check()
        self.contracts  # noqa: B018 - building them checks the terms


@attrs.frozen(kw_only=True)
class ReinsScope(OedTable):
    """OED's table of what each contract covers.

    A claim is covered if it matches a row in every field that the row fills.
    """

    layout = "scopes"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "number": Column("whole", ("ReinsNumber",)),
            **field_columns(),
            "risk_level": Column("text", ("RiskLevel",), **_OPTIONAL),
            "ceded": Column("number", ("CededPercent",), **_OPTIONAL),
        }

    @functools.cached_property
    def records(self) -> list[dict[str, Any]]:
        return _records(self.rows)

    @functools.cached_property
    def _index(self) -> dict[tuple[str, ...], dict[tuple[str, ...], list[dict[str, Any]]]]:
        """By the fields that they fill, and then by their values."""
        index: dict[tuple[str, ...], dict[tuple[str, ...], list[dict[str, Any]]]] = defaultdict(dict)
        for record in self.records:
            filled = tuple(name for name in FIELDS if name in record)
            index[filled].setdefault(tuple(record[name] for name in filled), []).append(record)
        return dict(index)

    def matching(self, risk: Mapping[str, str]) -> Iterator[dict[str, Any]]:
        for filled, by_values in self._index.items():
            yield from by_values.get(tuple(risk.get(name, "") for name in filled), ())
