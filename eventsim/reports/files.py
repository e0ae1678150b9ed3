"""A report as a page, or as a workbook."""

from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl
import pyarrow as pa

from eventsim.log.inputs import as_table
from eventsim.output import data_files
from eventsim.reports.figures import Report


def _write_page(made: Report, path: Path) -> None:
    from eventsim.reports.html_report import page  # Altair is slow to import

    path.write_text(page(made), encoding="utf-8")


def _write_workbook(made: Report, path: Path) -> None:
    from eventsim.output.workbook import write_workbook

    tables = {f"{number} {figure.title}": figure for number, figure in enumerate([*made.figures, *made.headlines], 1)}
    contents = [("Report", made.title), ("Answer", made.answer), *(("Caution", each) for each in made.cautions)]
    contents += [
        (f"Sheet {title.partition(' ')[0]}", f"{figure.title}\n{figure.sql}") for title, figure in tables.items()
    ]
    sources = [
        (source.run, about, line)
        for source in made.sources
        for about in ("extent", "digest", "audit", "scenario")
        for line in getattr(source, about).split("\n")
    ]
    accounts = [as_table({key: account}) for key, account in made.accounts]
    write_workbook(
        {
            "Summary": _text_table(contents, "item", "text"),
            **{title: (each.rows if each.exact is None else each.exact).to_arrow() for title, each in tables.items()},
            **({"Tables read": pa.concat_tables(accounts)} if accounts else {}),
            "Sources": _text_table(sources, "run", "item", "text"),
        },
        path,
    )


def _text_table(rows: Sequence[tuple[str, ...]], *names: str) -> pa.Table:
    return pl.DataFrame(rows, schema=dict.fromkeys(names, pl.String), orient="row").to_arrow()


WRITERS: dict[str, Callable[[Report, Path], None]] = {".html": _write_page, ".xlsx": _write_workbook}


def write(made: Report, output: Path) -> None:
    with data_files.replacing(output) as draft:
        WRITERS[output.suffix.lower()](made, draft)
