"""A report as a page, a PDF, a workbook or pictures."""

from collections.abc import Callable, Sequence
from pathlib import Path

import polars as pl
import pyarrow as pa

from eventsim.errors import EventsimError
from eventsim.log.inputs import as_table
from eventsim.output import data_files
from eventsim.reports import pictures, printing
from eventsim.reports.figures import Report


def _write_page(made: Report, path: Path) -> None:
    from eventsim.reports.html_report import page  # Altair is slow to import

    path.write_text(page(made), encoding="utf-8")


def _write_pdf(made: Report, path: Path) -> None:
    from eventsim.reports.html_report import page

    printing.print_to_pdf(page(made), path)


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


_WRITERS: dict[str, Callable[[Report, Path], None]] = {
    ".html": _write_page,
    ".xlsx": _write_workbook,
    ".pdf": _write_pdf,
}
SUFFIXES = (*_WRITERS, *pictures.SUFFIXES)


def write(made: Report, output: Path) -> list[Path]:
    """The files that it wrote."""
    if (suffix := output.suffix.lower()) in _WRITERS:
        with data_files.replacing(output) as draft:
            _WRITERS[suffix](made, draft)
        return [output]
    if not (charts := dict(pictures.files_for(made, output))):
        raise EventsimError(f"{output}: the report has no chart to save. Write it as .html instead.")
    for path, figure in charts.items():
        with data_files.replacing(path) as draft:
            draft.write_bytes(pictures.picture(figure, made, suffix))
    return list(charts)
