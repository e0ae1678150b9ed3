"""Hands a scenario the rows that it names, and keeps them so that a run needs no file again."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs
import numpy as np
import pyarrow as pa

from eventsim.errors import EventsimError, SettingError
from eventsim.inputs.documents import Key, dotted
from eventsim.inputs.python_values import Frame
from eventsim.inputs.scenario_files import resolved
from eventsim.inputs.structuring import is_key, key_of, worded
from eventsim.kernel.accounts import Account
from eventsim.kernel.blocks import labels_of
from eventsim.kernel.sources import EarlierRun, Rows, Source, TableFile
from eventsim.log.inputs import packed

T = TypeVar("T")

Fetch = Callable[[str, Source], Rows]
"""Gives the rows for a source, under its dotted key."""
ReadRun = Callable[[EarlierRun, Path | None], Rows]


@attrs.frozen
class Tables:
    """Of the tables that a scenario has just read, by key: their accounts, and where their files are."""

    accounts: Mapping[str, Account] = attrs.field(factory=dict)
    files: Mapping[str, Path] = attrs.field(factory=dict)


def read_files(scenario: T, read_run: ReadRun | None, finish: Callable[[T], T], label: str) -> tuple[T, Tables]:
    """The scenario with its rows, checked."""
    tables = {dotted(key): source for key, source in sources_in(scenario) if isinstance(source, TableFile)}
    named = {key: table.file for key, table in tables.items() if not isinstance(table.file, Frame)}
    files = {key: resolved(file) for key, file in named.items() if file is not None}
    read = _read_tables(scenario, tables, files) if tables else {}

    def fetch(key: str, source: Source) -> Rows:
        if key in read:
            return read[key][0]
        if not isinstance(source, EarlierRun) or read_run is None:
            raise EventsimError(f"{key} names another run, which cannot be read here.")
        return read_run(source, None if source.log is None else resolved(source.log))

    filled = finish(with_rows(scenario, fetch, label))
    whole = {dotted(key): source for key, source in sources_in(filled) if isinstance(source, TableFile)}
    accounts = {key: draft.finished(rows, whole[key].unused(filled)) for key, (rows, draft) in read.items()}
    return filled, Tables(accounts, {key: path.resolve() for key, path in files.items()})


def _read_tables(
    scenario: Any, tables: Mapping[str, TableFile], files: Mapping[str, Path]
) -> dict[str, tuple[Rows, Any]]:
    from eventsim.inputs.tables.reader import read_tables  # polars is slow to import

    names = {sort: known for table in tables.values() for sort, known in table.names_in(scenario).items()}
    return read_tables({key: (files.get(key, Path(key)), table) for key, table in tables.items()}, names)


def from_stored(inputs: Mapping[str, bytes]) -> Fetch:
    def fetch(key: str, source: Source) -> Rows:
        import pyarrow.parquet as pq

        wanted = source.wanted() if isinstance(source, TableFile) else {}
        try:
            table = pq.read_table(pa.BufferReader(inputs[key]))
            labelled = [name for name in table.column_names if name in wanted and wanted[name].as_labels]
            return {**rows_of(table.drop_columns(labelled)), **{name: labels_of(table[name]) for name in labelled}}
        except (KeyError, OSError, pa.ArrowException):
            raise EventsimError(f"The stored rows of {key} are missing or damaged.") from None

    return fetch


def from_scenario(scenario: Any) -> Fetch:
    """For a fork, which has its parent's rows and no others."""
    known = {dotted(key): source for key, source in sources_in(scenario)}

    def fetch(key: str, source: Source) -> Rows:
        if known.get(key) != source or isinstance(getattr(source, "file", None), Frame):
            raise EventsimError(f"{key} cannot change midway, because a fork reads no files. Make a new run instead.")
        return known[key].rows

    return fetch


def rows_of(table: pa.Table) -> Rows:
    texts = {field.name for field in table.schema if pa.types.is_string(field.type)}
    return {
        name: np.array(table[name].to_pylist(), np.str_) if name in texts else table[name].to_numpy()
        for name in table.column_names
    }


def stored(scenario: Any, accounts: Mapping[str, Account]) -> dict[str, bytes]:
    return {dotted(key): packed(source.rows, accounts.get(dotted(key))) for key, source in sources_in(scenario)}


def rows_held(scenario: Any) -> int:
    return sum(max(map(len, source.rows.values()), default=0) for _, source in sources_in(scenario))


def children(value: Any) -> dict[str, Any]:
    if attrs.has(type(value)):
        return {key_of(field): getattr(value, field.name) for field in attrs.fields(type(value)) if is_key(field)}
    return dict(value) if isinstance(value, Mapping) else {}


def sources_in(value: Any, key: Key = ()) -> Iterator[tuple[Key, Source]]:
    if isinstance(value, Source):
        yield key, value
    else:
        for name, child in children(value).items():
            yield from sources_in(child, (*key, name))


def with_rows(value: T, fetch: Fetch, label: str, key: Key = ()) -> T:
    if isinstance(value, TableFile | EarlierRun):
        filled: Any = attrs.evolve(value, rows=fetch(dotted(key), value))
        try:
            filled.check()
        except SettingError as error:
            raise EventsimError(f"{label}: {worded(dotted(key), error)}") from None
        return filled  # type: ignore[no-any-return]
    holders = {name: child for name, child in children(value).items() if any(sources_in(child))}
    changes = {name: with_rows(child, fetch, label, (*key, name)) for name, child in holders.items()}
    whole: Any = value
    if not changes:
        return value
    try:
        return {**whole, **changes} if isinstance(whole, Mapping) else attrs.evolve(whole, **changes)  # type: ignore[return-value]
    except SettingError as error:  # the rows may give what the scenario left out
        raise EventsimError(f"{label}: {worded(dotted(key), error)}") from None
