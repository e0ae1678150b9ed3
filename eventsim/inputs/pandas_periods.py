"""pandas' periods, which Arrow and Parquet hold as counts of days, months, quarters or years since 1970."""

import datetime
import json
from typing import Any

import pyarrow as pa

from eventsim.errors import EventsimError

_NAME = "pandas.period"
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


def arrow_columns(table: pa.Table | pa.RecordBatch) -> list[tuple[str, Any]]:
    """Unless pandas has been imported, only a field's metadata says that it holds periods."""
    found = []
    for field, column in zip(table.schema, table.columns, strict=True):
        if (said := field.metadata or {}).get(b"ARROW:extension:name") == _NAME.encode():
            column = _as_text(column, said[b"ARROW:extension:metadata"])
        found.append((field.name, with_periods_as_text(column)))
    return found


def with_periods_as_text(column: Any) -> Any:
    if getattr(column.type, "extension_name", None) != _NAME:
        return column
    chunks = column.chunks if isinstance(column, pa.ChunkedArray) else [column]
    return _as_text(
        pa.chunked_array([each.storage for each in chunks], pa.int64()), column.type.__arrow_ext_serialize__()
    )


def _as_text(counts: Any, metadata: bytes) -> pa.Array:
    unit, _, last = json.loads(metadata)["freq"].partition("-")
    return pa.array([None if each is None else _start(each, unit, last) for each in counts.to_pylist()], pa.string())


def _start(count: int, unit: str, last: str) -> str:
    """Its first day or month, or the year in which it begins. A fiscal year is named for its `last` month."""
    if unit in ("D", "W"):
        sunday = ("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT").index(last or "SUN")
        return str(datetime.date(1970, 1, 1) + datetime.timedelta(count if unit == "D" else 7 * count - 10 + sunday))
    if (length := {"M": 1, "Q": 3, "Y": 12, "A": 12}.get(unit.removesuffix("E"))) is None:
        raise EventsimError(f"A column of pandas periods has the frequency '{unit}'. Convert it with to_timestamp().")
    year, month = divmod(count * length + _MONTHS.index(last or "DEC") - 11, 12)
    return str(1970 + year) + f"-{month + 1:02}" * (length < 12)
