"""Tables that are worked out from a scenario, for SQL to read. Each is sealed among the run's inputs, by its name."""

import io
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log.connection import Log, identifier, literal

MODEL = "treaty"
"""The one model that has any."""
EXACT = "exact_figures"

_TYPES = {
    "VARCHAR": pa.string(),
    "BIGINT": pa.int64(),
    "DOUBLE": pa.float64(),
    "DOUBLE[]": pa.list_(pa.float64()),
    "DECIMAL(18,2)": pa.decimal128(18, 2),
}
_MONEY = "DECIMAL(18,2)"
_SCOPE_FIELDS = (
    "portfolio",
    "account",
    "policy",
    "location_group",
    "location",
    "cedent",
    "producer",
    "line",
    "country",
)
TABLES: dict[str, tuple[str, dict[str, tuple[str, str]]]] = {
    EXACT: (
        "What a treaty run worked out without simulation. The views exact_layers and exact_summary show it.",
        {
            "programme": ("VARCHAR", "The programme."),
            "treaty": ("VARCHAR", "The treaty; NULL for the programme's net loss."),
            "figure": ("VARCHAR", "The figure's name."),
            "value": ("DOUBLE", "Its value; NULL if it cannot be had."),
            "error": ("DOUBLE", "How far off that may be."),
            "note": ("VARCHAR", "Why it cannot be had."),
        },
    ),
    "search_candidates": (
        "Each treaty of each candidate in a run's search.",
        {
            "programme": ("VARCHAR", "The candidate."),
            "terms": ("VARCHAR", "The varied keys and its values of them, as JSON."),
            "words": ("VARCHAR", "The same in words."),
            "edges": ("VARCHAR", "Which of those values are the lowest or the highest tried, if any."),
            "treaty": ("VARCHAR", "The treaty."),
            "treaty_terms": ("VARCHAR", "All its terms, as JSON."),
        },
    ),
    "risk_bands": (
        "The bands of a run's risk profiles, as they were understood.",
        {
            "class": ("VARCHAR", "The class."),
            "file_row": ("BIGINT", "The band's row in its table."),
            "sum_insured": (_MONEY, "That of its typical risk."),
            "premium": (_MONEY, "Its premium."),
            "b": ("DOUBLE", "Its MBBEFD curve's first parameter."),
            "g": ("DOUBLE", "One of its losses in so many is total."),
            "claims": ("DOUBLE", "Its expected number of claims a year."),
        },
    ),
    "oed_contracts": (
        "The contracts of a run's OED programme, as they were understood.",
        {
            "treaty": ("VARCHAR", "Its name in the programme."),
            "number": ("BIGINT", "ReinsNumber."),
            "name": ("VARCHAR", "ReinsName."),
            "type": ("VARCHAR", "Its type."),
            "priority": ("BIGINT", "InuringPriority."),
            "risk_level": ("VARCHAR", "RiskLevel."),
            "ceded": ("DOUBLE", "CededPercent; NULL for a surplus share, which has it in its scope."),
            "risk_attachment": (_MONEY, "RiskAttachment."),
            "risk_limit": (_MONEY, "RiskLimit; NULL for none."),
            "event_attachment": (_MONEY, "OccAttachment."),
            "event_limit": (_MONEY, "OccLimit; NULL for none."),
            "aggregate_deductible": (_MONEY, "AggAttachment."),
            "aggregate_limit": (_MONEY, "AggLimit; NULL for none."),
            "limit": (_MONEY, "The limit that a contract of its type is known by, and reinstates."),
            "reinstatements": ("DOUBLE[]", "The price of each; NULL for unlimited and free."),
            "placed": ("DOUBLE", "PlacedPercent."),
            "premium": (_MONEY, "ReinsPremium."),
        },
    ),
    "oed_scopes": (
        "What each contract of a run's OED programme covers.",
        {
            "number": ("BIGINT", "ReinsNumber."),
            **dict.fromkeys((*_SCOPE_FIELDS, "tag"), ("VARCHAR", "As in risk_described; NULL for any.")),
            "ceded": ("DOUBLE", "CededPercent."),
        },
    ),
}


def _schema(name: str) -> pa.Schema:
    return pa.schema({column: _TYPES[kind] for column, (kind, _) in TABLES[name][1].items()})


def packed(name: str, rows: Iterable[Mapping[str, Any]]) -> bytes:
    """Money is given in cents."""
    import pyarrow.parquet as pq

    money = {column for column, (kind, _) in TABLES[name][1].items() if kind == _MONEY}
    in_units = [
        {key: Decimal(value).scaleb(-2) if key in money and value is not None else value for key, value in row.items()}
        for row in rows
    ]
    sink = io.BytesIO()
    pq.write_table(pa.Table.from_pylist(in_units, _schema(name)), sink)
    return sink.getvalue()


def _unpacked(name: str, parquet: bytes) -> pa.Table:
    import pyarrow.parquet as pq

    try:
        return pq.ParquetFile(pa.BufferReader(parquet)).read()
    except (OSError, pa.ArrowException):
        raise EventsimError(f"The stored rows of {name} are damaged. Restore the log from a copy.") from None


def creation(name: str) -> Iterator[str]:
    about, columns = TABLES[name]
    columns = {"run": ("VARCHAR", "The run's name."), **columns}
    yield f"CREATE TABLE {name} ({', '.join(f'{identifier(each)} {kind}' for each, (kind, _) in columns.items())})"
    yield f"COMMENT ON TABLE {name} IS {literal(about)}"
    for column, (_, said) in columns.items():
        yield f"COMMENT ON COLUMN {name}.{identifier(column)} IS {literal(said)}"


def insert_copies(log: Log, run: str, inputs: Mapping[str, bytes]) -> None:
    for name in TABLES.keys() & inputs.keys():
        with log.reading("new rows", _unpacked(name, inputs[name])):
            log.execute(f'INSERT INTO {name} BY NAME SELECT ? AS run, * FROM "new rows"', [run])


def no_rows(name: str) -> str:
    columns = ", ".join(f"NULL::{kind} AS {identifier(column)}" for column, (kind, _) in TABLES[name][1].items())
    return f"SELECT NULL::VARCHAR AS run, {columns} WHERE false"


def sealed_rows(log: Log, run: str, name: str) -> str | None:
    """A query for the run's sealed rows, if it has any. The copy may have been edited."""
    for (parquet,) in log.rows("SELECT parquet FROM log.main.inputs WHERE run = ? AND key = ?", [run, name]):
        log.connection.register(f"sealed {name}", _unpacked(name, parquet))
        return f'SELECT {literal(run)} AS run, * FROM "sealed {name}"'
    return None
