"""Reinsurance in Open Exposure Data: the tables ReinsInfo and ReinsScope."""

import functools
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.layers import Layer
from eventsim.kernel.batches import Labels
from eventsim.kernel.sources import BLANK, Column, Rows, TableFile
from eventsim.models.treaty.covers import Contract, Cover

OED = "oed"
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


def field_columns() -> dict[str, Column]:
    return {
        name: Column("text", (header,), names=header, as_labels=True, **_OPTIONAL) for name, header in FIELDS.items()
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
class _OedTable(TableFile):
    def check(self) -> None:
        self.refuse_if_empty()
        for name, header in (("ceded", "CededPercent"), ("placed", "PlacedPercent")):
            if name in self.rows:
                self.refuse(self.rows[name] > 1, f"{header} is {{{name}:g}}. Give a fraction, or end it in %")

    def refuse_row(self, record: Mapping[str, Any], problem: str) -> None:
        self.refuse(self.rows["row"] == record["row"], problem.replace("{", "{{").replace("}", "}}"))


@attrs.frozen(kw_only=True)
class ReinsInfo(_OedTable):
    """OED's table of contracts and their terms. A limit of 0 is none."""

    layout = "contracts"
    bears_on_result = r"\b(limit|attachment|ded|deductible|percent|share|commission|brokerage|premium|rate)\b"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "number": Column("whole", ("ReinsNumber",)),
            "layer": Column("whole", ("ReinsLayerNumber",), **_OPTIONAL),
            "name": Column("text", ("ReinsName",), **_OPTIONAL),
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
            "reinstatements": self._reinstatements(record, None if sort == "AXL" else limit),
        }

    def _reinstatements(self, record: dict[str, Any], limit: int | None) -> tuple[float, ...] | None:
        if not (count := record.get("reinstatements")):
            return None
        if limit is None or count > _MOST_REINSTATEMENTS:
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
class ReinsScope(_OedTable):
    """OED's table of what each contract covers: any claim that agrees with a row in every field that the row fills."""

    layout = "scopes"

    def wanted(self) -> Mapping[str, Column]:
        return {
            "number": Column("whole", ("ReinsNumber",)),
            **field_columns(),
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


@attrs.frozen(kw_only=True)
class OedProgramme:
    """Contracts in OED's own tables, which make the programme `oed`. The listings need OED's columns."""

    info: ReinsInfo
    scope: ReinsScope

    @property
    def covers(self) -> dict[str, Cover]:
        return {name: _cover(terms) for name, terms in self.info.contracts.items()}

    def check(self, listings: Mapping[str, Rows]) -> None:
        try:
            self._check(listings)
        except SettingError as error:
            raise SettingError(OED, error.problem) from None

    def _check(self, listings: Mapping[str, Rows]) -> None:
        scoped = {each["number"] for each in self.scope.records}
        for terms in self.info.contracts.values():
            if terms["number"] not in scoped:
                self.info.refuse_row(terms, f"ReinsNumber {terms['number']} has no row in the scope. Add one")
            if terms["risk_attachment"] or terms["risk_limit"]:
                for name in RISK_LEVELS[terms["risk_level"]][-1:]:
                    self._refuse_if_absent(name, listings, self.info, terms)
        numbers = {each["number"] for each in self.info.contracts.values()}
        for record in self.scope.records:
            if record["number"] not in numbers:
                self.scope.refuse_row(record, f"ReinsNumber {record['number']} is no contract. Correct it")
            if record["number"] in self._surpluses and "ceded" not in record:
                self.scope.refuse_row(record, "a surplus share needs its CededPercent here. Fill it in")
            for name in FIELDS.keys() & record.keys():
                self._refuse_if_absent(name, listings, self.scope, record)
        for risk in _distinct_risks(listings):
            ceded: dict[int, float] = {}
            for record in (each for each in self.scope.matching(risk) if each["number"] in self._surpluses):
                if ceded.setdefault(record["number"], record["ceded"]) != record["ceded"]:
                    self.scope.refuse_row(record, "another row gives one of its risks another CededPercent. Keep one")

    @functools.cached_property
    def _surpluses(self) -> set[int]:
        return {each["number"] for each in self.info.contracts.values() if each["ceded"] is None}

    @staticmethod
    def _refuse_if_absent(name: str, listings: Mapping[str, Rows], table: _OedTable, record: Mapping[str, Any]) -> None:
        for origin in (origin for origin, rows in listings.items() if name not in rows):
            table.refuse_row(record, f"this needs each claim's {FIELDS[name]}, and {origin} has no such column. Add it")

    def warnings(self, listings: Mapping[str, Rows], has_premiums: bool) -> list[str]:
        contracts = self.info.contracts
        met = {record["number"] for risk in _distinct_risks(listings) for record in self.scope.matching(risk)}
        uneven = {each["number"] for each in self.scope.records if each.get("ceded", 1) not in (0, 1)} - self._surpluses
        has_events = all("event" in rows for rows in listings.values())
        found = {
            "no claim is in scope. Check the ids": [n for n, t in contracts.items() if t["number"] not in met],
            "the scope's CededPercent is not applied, as it is only for a surplus share": [
                n for n, t in contracts.items() if t["number"] in uneven
            ],
            "the terms for a risk have no RiskLevel, so all of an event that is in scope is one risk": [
                n
                for n, t in contracts.items()
                if (t["risk_attachment"] or t["risk_limit"]) and not RISK_LEVELS[t["risk_level"]]
            ],
            "its premium is technical, and no share of the classes' premiums. Give it a ReinsPremium": [
                n
                for n, t in contracts.items()
                if has_premiums and t["type"] in ("quota_share", "surplus") and t.get("premium") is None
            ],
            'each claim is an event and a risk by itself, since a listing has no event = "..."': [
                n for n, t in contracts.items() if not has_events and any(t[term] for term in list(_AMOUNTS)[:4])
            ],
        }
        return [
            f"{self.info.origin}, ReinsNumber {', '.join(names[:5])}{' and more' * (len(names) > 5)}: {problem}."
            for problem, names in found.items()
            if names
        ]


def _distinct_risks(listings: Mapping[str, Rows]) -> Iterator[dict[str, str]]:
    for rows in listings.values():
        fields = {name: rows[name] for name in FIELDS if name in rows}
        codes = [each.codes for each in fields.values()] or [np.zeros(len(rows["row"]), np.int64)]
        for risk in np.unique(np.column_stack(codes), axis=0).tolist():
            yield {name: labels.names[code] for (name, labels), code in zip(fields.items(), risk, strict=False)}


def _cover(terms: Mapping[str, Any]) -> Cover:
    annual = {name: terms[name] for name in ("limit", "aggregate_deductible", "aggregate_limit", "reinstatements")}
    contract = Contract(
        number=terms["number"],
        ceded=terms["ceded"],
        risk_level=terms["risk_level"],
        per_risk=Layer(attachment=terms["risk_attachment"], limit=terms["risk_limit"]),
        per_event=Layer(attachment=terms["event_attachment"], limit=terms["event_limit"]),
    )
    return Cover(
        basis="event",
        layer=Layer(attachment=0, **annual),
        share=terms["placed"],
        priority=terms["priority"],
        premium=terms["premium"],
        contract=contract,
    )
