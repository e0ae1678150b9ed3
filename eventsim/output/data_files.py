"""Tables as CSV, JSON, Parquet and Excel. Text stays text in all of them."""

import contextlib
import csv
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TextIO

import pyarrow as pa

from eventsim import folders
from eventsim.errors import EventsimError
from eventsim.mentions import option
from eventsim.output.cells import json_text, rows_of

SUFFIXES = (".csv", ".json", ".parquet", ".xlsx")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(table: pa.Table, stream: TextIO) -> None:
    write_csv_rows(table.column_names, rows_of(table), stream)


def write_csv_rows(names: Iterable[str], rows: Iterable[Iterable[Any]], stream: TextIO) -> None:
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(map(_csv_cell, names))
    writer.writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run such a cell as a formula. The apostrophe is its own mark for text.
        formula = value.lstrip(" ").startswith(_FORMULA_STARTS) and not _is_number(value)
        return f"'{value}" if formula else value
    return json_text(value) if isinstance(value, bool | list | dict) else value


def _is_number(text: str) -> bool:
    return text.removeprefix("-").replace(".", "", 1).isdecimal()


def write_json(objects: Iterable[Mapping[str, Any]], stream: TextIO) -> None:
    separator = "[\n"
    for each in objects:
        stream.write(f"{separator} {json_text(each)}")
        separator = ",\n"
    stream.write("[]\n" if separator == "[\n" else "\n]\n")


def objects_of(table: pa.Table) -> Iterator[dict[str, Any]]:
    names = with_distinct_names(table).column_names
    return (dict(zip(names, row, strict=True)) for row in rows_of(table))


def with_distinct_names(table: pa.Table) -> pa.Table:
    """Columns of one name, as a join can give, are numbered so that none is lost."""
    names: dict[str, None] = {}
    for name in table.column_names:
        names[next(each for n in range(len(names) + 1) if (each := f"{name}_{n}" if n else name) not in names)] = None
    return table.rename_columns(list(names))


def check_output(path: Path, log: Path, suffixes: Collection[str]) -> None:
    if path.resolve() == log.resolve():
        raise EventsimError(f"{path}: is the log itself. Name another {option('output')}.")
    if path.suffix.lower() not in suffixes:
        *others, last = suffixes
        raise EventsimError(f"{path}: {option('output')} must end in {', '.join(others)} or {last}.")
    # The first test is for the superuser, and for a folder in which the file could be replaced all the same.
    if os.path.isfile(path) and not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):  # noqa: PTH113 - never raises
        raise EventsimError(f"{path}: is read-only, so it is kept. Name another {option('output')}.")


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` only once it is complete."""
    try:
        with folders.aside(path.parent) as aside:
            draft = aside / path.name
            yield draft
            draft.replace(path)
    except OSError as error:
        raise EventsimError(f"{path}: cannot be written ({error.strerror or error}). Check the folder.") from error


def write_file(table: pa.Table, path: Path) -> None:
    with replacing(path) as draft:
        match path.suffix.lower():
            case ".parquet":
                import pyarrow.parquet

                pyarrow.parquet.write_table(with_distinct_names(table), draft)
            case ".xlsx":
                from eventsim.output.workbook import write_workbook

                write_workbook({"result": table}, draft)
            case ".json":
                with draft.open("w", encoding="utf-8") as stream:
                    write_json(objects_of(table), stream)
            case _:
                with draft.open("w", encoding="utf-8", newline="") as stream:
                    write_csv(table, stream)
