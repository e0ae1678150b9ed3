"""Finds the tables and views that a statement names."""

import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple

_MOST_REMEMBERED = 2_000


class Named(NamedTuple):
    """In lower case. `unqualified` includes the statement's own CTEs, and `stored` does not."""

    unqualified: set[str]
    stored: set[str]


_remembered: dict[str, Named] = {}


def named_in(sql: str, syntax_tree: Callable[[str], str]) -> Named:
    """The same SQL is asked about on every connection, so the answers are remembered."""
    if (named := _remembered.get(sql)) is None:
        if len(_remembered) >= _MOST_REMEMBERED:
            _remembered.clear()
        named = _remembered[sql] = _named_in_tree(sql, syntax_tree(sql))
    return named


def _named_in_tree(sql: str, tree: str) -> Named:
    unqualified: set[str] = set()
    qualified: set[str] = set()
    ctes: set[str] = set()

    def note(node: dict[str, Any]) -> dict[str, Any]:
        if node.get("type") == "BASE_TABLE":
            (qualified if node.get("schema_name") else unqualified).add(node["table_name"].lower())
        read_so_far: set[str] = set()
        for cte in node.get("cte_map", {}).get("map", ()):
            read_so_far |= _tables_under(cte["value"])
            ctes.update({cte["key"].lower()} - read_so_far)  # a CTE may read the table that it is named after
        return node

    is_hidden = json.loads(tree, object_hook=note).get("error") or re.search(r"(?i)\bquery(_table)?\s*\(", sql)
    return Named(unqualified, qualified | (unqualified - ctes) | (_seeming_sources(sql) if is_hidden else set()))


def _tables_under(node: Any) -> set[str]:
    return set(re.findall(r'"table_name": "([^"]*)"', json.dumps(node).lower()))


def _seeming_sources(sql: str) -> set[str]:
    """For what the parser cannot show: each name after FROM and its like, and those that commas join to it."""
    name = r"""["']?(?:\w+\.)*(\w+)["']?"""
    aliased = rf"{name}(?:\s+(?:AS\s+)?\w+(?=\s*,))?"
    lead = r"\b(?:FROM|JOIN|PIVOT|UNPIVOT)\b|\bquery_table\s*\("
    lists = re.finditer(rf"(?i)(?:{lead})(?=\s*((?:{aliased}\s*,\s*)*{name}))", sql)
    return {each.lower() for found in lists for each in re.findall(rf"(?:^|,)\s*{name}", found[1])}
