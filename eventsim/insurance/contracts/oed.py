"""The programme that Open Exposure Data's reinsurance tables make."""

import functools
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.errors import SettingError
from eventsim.insurance.contracts.covers import Contract, Cover
from eventsim.insurance.layers import Layer
from eventsim.insurance.oed_tables import FIELDS, RISK_LEVELS, OedTable, ReinsInfo, ReinsScope
from eventsim.kernel.sources import Rows
from eventsim.mentions import Message, setting

OED = "oed"
Scoped = list[tuple[dict[str, str], set[int]]]
"""Each different risk, with the numbers of the contracts that cover it."""
_OF_A_LOSS = ("risk_attachment", "risk_limit", "event_attachment", "event_limit")


@attrs.frozen(kw_only=True)
class OedProgramme:
    """Reinsurance contracts in OED tables, which become the programme `oed`. The claims listings need OED's columns."""

    info: ReinsInfo
    scope: ReinsScope

    @functools.cached_property
    def contracts(self) -> dict[str, dict[str, Any]]:
        """Before version 2 of OED, a contract's RiskLevel stood in its scope."""
        in_scope = {each["number"]: each["risk_level"].upper() for each in self.scope.records if "risk_level" in each}
        return {
            name: {**terms, "risk_level": terms["risk_level"] or in_scope.get(terms["number"], "")}
            for name, terms in self.info.contracts.items()
        }

    @property
    def covers(self) -> dict[str, Cover]:
        return {name: _cover(terms) for name, terms in self.contracts.items()}

    def check(self, listings: Mapping[str, Rows]) -> None:
        try:
            self._check(listings)
        except SettingError as error:
            raise SettingError(OED, error.problem) from None

    def _check(self, listings: Mapping[str, Rows]) -> None:
        self._check_risk_levels()
        scoped = {each["number"] for each in self.scope.records}
        for terms in self.contracts.values():
            if terms["number"] not in scoped:
                self.info.refuse_row(terms, f"ReinsNumber {terms['number']} has no row in the scope. Add one")
            if terms["risk_attachment"] or terms["risk_limit"]:
                for name in RISK_LEVELS[terms["risk_level"]][-1:]:
                    self._refuse_if_absent(name, listings, self.info, terms)
        numbers = {each["number"] for each in self.contracts.values()}
        for record in self.scope.records:
            if record["number"] not in numbers:
                self.scope.refuse_row(
                    record, f"ReinsNumber {record['number']} is not in the table of contracts. Correct it"
                )
            if record["number"] in self._surpluses and "ceded" not in record:
                self.scope.refuse_row(record, "a surplus share needs its CededPercent here. Fill it in")
            for name in FIELDS.keys() & record.keys():
                self._refuse_if_absent(name, listings, self.scope, record)
        for risk in _distinct_risks(listings):
            ceded: dict[int, float] = {}
            for record in (each for each in self.scope.matching(risk) if each["number"] in self._surpluses):
                if ceded.setdefault(record["number"], record["ceded"]) != record["ceded"]:
                    self.scope.refuse_row(
                        record, "another row gives one of its risks a different CededPercent. Keep one"
                    )

    def _check_risk_levels(self) -> None:
        for record in (each for each in self.scope.records if "risk_level" in each):
            if (level := record["risk_level"].upper()) not in RISK_LEVELS:
                known = ", ".join(filter(None, RISK_LEVELS))
                self.scope.refuse_row(record, f"RiskLevel cannot be '{level}'. Give one of {known}")
            if any(terms["risk_level"] != level for _, terms in self._by_number.get(record["number"], ())):
                self.scope.refuse_row(record, "another row gives its contract a different RiskLevel. Keep one")

    @functools.cached_property
    def _surpluses(self) -> set[int]:
        return {each["number"] for each in self.contracts.values() if each["ceded"] is None}

    @staticmethod
    def _refuse_if_absent(name: str, listings: Mapping[str, Rows], table: OedTable, record: Mapping[str, Any]) -> None:
        for origin in (origin for origin, rows in listings.items() if name not in rows):
            table.refuse_row(record, f"this needs each claim's {FIELDS[name]}, and {origin} has no such column. Add it")

    def warnings(self, listings: Mapping[str, Rows], has_premiums: bool) -> list[str]:
        contracts = self.contracts
        risks = [(risk, {each["number"] for each in self.scope.matching(risk)}) for risk in _distinct_risks(listings)]
        met = {number for _, numbers in risks for number in numbers}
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
            "its premium is technical, and not a share of the classes' premiums. Give it a ReinsPremium": [
                n
                for n, t in contracts.items()
                if has_premiums and t["type"] in ("quota_share", "surplus") and t.get("premium") is None
            ],
            f"each claim is an event and a risk by itself, since a listing has no {setting('event')}": [
                n for n, t in contracts.items() if not has_events and any(t[term] for term in _OF_A_LOSS)
            ],
            "CededPercent is not applied, since a surplus share has it in its scope": [
                n for n, t in contracts.items() if t["unapplied_share"]
            ],
            "a Reinstatement of 0 means that the limit is paid only once a year. For unlimited cover, leave it blank": [
                n for n, t in contracts.items() if t["reinstatements"] == ()
            ],
            "they have the same InuringPriority, and so see the same loss. Oasis would apply one RiskLevel after the "
            "other. To match Oasis, give the finer level a lower InuringPriority": self._beside_another_level(risks),
            **self._doubts_of_risks(listings, risks),
        }
        return [
            Message(
                f"{self.info.origin}, ReinsNumber {', '.join(names[:5])}{' and more' * (len(names) > 5)}: {problem}."
            )
            for problem, names in found.items()
            if names
        ]

    def _beside_another_level(self, risks: Scoped) -> list[str]:
        found = set()
        for numbers in {frozenset(numbers) for _, numbers in risks}:
            together = [(name, terms) for number in numbers for name, terms in self._by_number[number]]
            for (name, one), (_, other) in itertools.permutations(together, 2):
                levels = {RISK_LEVELS[each["risk_level"]] for each in (one, other)}
                found |= {name} if one["priority"] == other["priority"] and len(levels) > 1 else set()
        return [name for name in self.contracts if name in found]

    @functools.cached_property
    def _by_number(self) -> dict[int, list[tuple[str, dict[str, Any]]]]:
        found = defaultdict(list)
        for name, terms in self.contracts.items():
            found[terms["number"]].append((name, terms))
        return found

    def _doubts_of_risks(self, listings: Mapping[str, Rows], risks: Scoped) -> dict[str, list[str]]:
        """Where the listings do not tell a contract's risks apart as Oasis would."""
        portfolios, unnamed = defaultdict(set), set()
        for risk, numbers in risks:
            unnamed |= {(number, key) for key, value in risk.items() if not value for number in numbers}
            for number in numbers if risk.get("location_group") else ():
                portfolios[number, risk["location_group"]].add(risk.get("portfolio"))
        spanning = {number for (number, _), found in portfolios.items() if len(found) > 1}
        found = defaultdict(list)
        for name, terms in self.contracts.items():
            if not (keys := RISK_LEVELS[terms["risk_level"]]) or not (terms["risk_attachment"] or terms["risk_limit"]):
                continue
            if absent := [FIELDS[key] for key in keys if not all(key in rows for rows in listings.values())]:
                found[
                    f"a listing has no {' or '.join(absent)}, so all its claims with one {FIELDS[keys[-1]]} count as "
                    "one risk. Add the column, or name it with `columns`"
                ].append(name)
            if (terms["number"], keys[-1]) in unnamed:
                found[f"some claims have no {FIELDS[keys[-1]]}, and each is a risk by itself. Fill it in"].append(name)
            if terms["risk_level"] == "LGR" and terms["number"] in spanning:
                found[
                    "a LocGroup lies in several portfolios, and counts as a separate risk in each. Oasis would take it "
                    "as one risk. To match Oasis, give its locations one PortNumber"
                ].append(name)
        return found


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
