"""What a new run works out from its scenario, and seals beside its inputs."""

import json
from typing import Any

import attrs

from eventsim.inputs.structuring import unstructure
from eventsim.inputs.studies import Study
from eventsim.kernel.worked_tables import SealedTable
from eventsim.log import worked_tables


def tables_of(study: Study) -> dict[str, bytes]:
    sealed = {}
    for table in study.model.worked_tables:
        if isinstance(table, SealedTable) and (rows := table.rows(study.timeline)) is not None:
            plain = ({column: _plain(value) for column, value in row.items()} for row in rows)
            sealed[table.name] = worked_tables.packed(table, plain)
    return sealed


def _plain(value: Any) -> Any:
    """A part of a scenario is stored as JSON."""
    return json.dumps(unstructure(value), ensure_ascii=False) if attrs.has(type(value)) else value
