"""Finds the tables and views that a statement names."""

import hashlib
import json
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import duckdb

from eventsim import remembered
from eventsim.version import __version__


class Named(NamedTuple):
    """In lower case. `unqualified` includes the statement's own CTEs, and `stored` does not."""

    unqualified: set[str]
    stored: set[str]


def parsed_once(purpose: str, sql: str, work_out: Callable[[], Any]) -> Any:
    """The same SQL is asked about on every connection, and by every command."""
    question = ascii((purpose, __version__, duckdb.__version__, sql))
    return remembered.shared.answer(hashlib.sha256(question.encode()).hexdigest(), work_out)


def named_in(sql: str, syntax_tree: Callable[[str], str]) -> Named:
    return Named(*parsed_once("names", sql, lambda: tuple(_named_in_tree(sql, syntax_tree(sql)))))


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
