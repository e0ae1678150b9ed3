"""Keeps the last DuckDB that was used, with no log attached, since starting one takes longer than a short query.

It stays confined to the files of the one log that it was started for, so it serves only that log again.
"""

import atexit
import os
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

import duckdb


class Spare(NamedTuple):
    database: duckdb.DuckDBPyConnection
    logs: Collection[Path]


# By process, since a forked one has none of the database's threads.
_kept: dict[int, Spare] = {}


def take(log: Path) -> Spare | None:
    spare = _kept.pop(os.getpid(), None)
    if spare is None or log in spare.logs:
        return spare
    spare.database.close()
    return None


def keep(spare: Spare) -> None:
    if _kept.setdefault(os.getpid(), spare) is not spare:
        spare.database.close()


@atexit.register
def _close() -> None:
    """That removes the folder into which it may have spilt."""
    if (spare := _kept.pop(os.getpid(), None)) is not None:
        spare.database.close()
