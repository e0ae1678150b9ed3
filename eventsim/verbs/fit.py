"""Fits curves to recorded claims, and writes a scenario or a report of them."""

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eventsim.errors import EventsimError
from eventsim.fitting import claims
from eventsim.fitting.book import FittedBook
from eventsim.inputs import documents
from eventsim.mentions import option
from eventsim.output import data_files
from eventsim.reports import files
from eventsim.reports.figures import Report
from eventsim.reports.of_fit import of_fit
from eventsim.stored.workspace import Workspace

_logger = logging.getLogger("eventsim")


def listing_of(source: Any, settings: Mapping[str, Any], **flags: Any) -> dict[str, Any]:
    """The keys of a class's `claims`."""
    given = {key: value for key, value in flags.items() if value is not None}
    for key in given.keys() & settings.keys():
        raise EventsimError(f"{option(key)} is also given with {option('set')}. Keep one.")
    if not isinstance(amounts := given.get("amount", ""), str):
        if len(set(amounts)) < len(amounts):
            raise EventsimError(f"{option('amount')} names one column twice, which would double it. Keep one.")
        given["amount"] = list(amounts) if len(amounts) > 1 else next(iter(amounts), "amount")
    is_file = isinstance(source, str | os.PathLike)
    if not is_file and not (isinstance(source, list) and all(isinstance(row, dict) for row in source)):
        raise EventsimError("The claims must be a file, a frame, a Series or a dict of columns.")
    return documents.with_settings({"file" if is_file else "inline": source, **given}, settings)


def fit(
    workspace: Workspace,
    listing: Mapping[str, Any],
    outputs: Sequence[Path],
    *,
    threshold: float | None,
    limit: float | str | None,
    reported_above: float | str | None,
    class_name: str | None,
    by: str | None,
    distribution: str | None,
    body: bool,
    uncertainty: bool,
) -> FittedBook:
    if class_name is not None and (by is not None or not class_name.strip()):
        raise EventsimError(
            f"{option('class')} needs a name, and cannot go with {option('by')}, whose values name the classes. Keep "
            "one."
        )
    observed = claims.read(listing, threshold, limit, reported_above, by)
    for output in outputs:
        _check_output(workspace, observed, output, ".toml")
    book = FittedBook.of(observed, class_name, distribution, body, uncertainty)
    for warning in book.warnings():
        _logger.warning("%s", warning)
    for output in outputs:
        if output.suffix.lower() == ".toml":
            with data_files.replacing(output) as draft:
                draft.write_text(book.scenario_text, encoding="utf-8")
        else:
            files.write(of_fit(book), output)
    return book


def report(workspace: Workspace, book: FittedBook, output: Path | None) -> Report:
    made = of_fit(book)
    if output is not None:
        _check_output(workspace, book.observed, output)
        files.write(made, output)
    return made


def _check_output(workspace: Workspace, observed: claims.Observed, output: Path, *more_suffixes: str) -> None:
    workspace.check_output(output, [*more_suffixes, *files.SUFFIXES])
    if observed.file is not None and output.exists() and observed.file.exists() and output.samefile(observed.file):
        raise EventsimError(f"{output}: holds the claims, so it is kept. Name another {option('output')}.")
