"""Fits curves to recorded claims, and writes a scenario or a report of them."""

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from eventsim.errors import EventsimError
from eventsim.fitting import claims
from eventsim.fitting.outcome import Outcome
from eventsim.inputs import documents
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
        raise EventsimError(f"--{key} is also given with --set. Keep one.")
    if not {"date", "year", "columns"} & {key.partition(".")[0] for key in (*given, *settings)}:
        raise EventsimError("A fit needs to know when each claim was. Name that column with --date or --year.")
    is_file = isinstance(source, str | os.PathLike)
    if not is_file and not (isinstance(source, list) and all(isinstance(row, dict) for row in source)):
        raise EventsimError("The claims must be a file, a frame or a dict of columns, with amounts and dates or years.")
    return documents.with_settings({"file" if is_file else "inline": source, **given}, settings)


def fit(
    workspace: Workspace,
    listing: Mapping[str, Any],
    threshold: float | None,
    limit: float | str | None,
    reported_above: float | None,
    distribution: str | None,
    body: bool,
    uncertainty: bool,
    outputs: Sequence[Path],
) -> Outcome:
    observed = claims.read(listing, threshold, limit, reported_above)
    for output in outputs:
        _check_output(workspace, observed, output, ".toml")
    outcome = Outcome.of(observed, distribution, body, uncertainty)
    for warning in outcome.warnings():
        _logger.warning("%s", warning)
    for output in outputs:
        if output.suffix.lower() == ".toml":
            with data_files.replacing(output) as draft:
                draft.write_text(outcome.scenario_text, encoding="utf-8")
        else:
            files.write(of_fit(outcome), output)
    return outcome


def report(workspace: Workspace, outcome: Outcome, output: Path | None) -> Report:
    made = of_fit(outcome)
    if output is not None:
        _check_output(workspace, outcome.claims, output)
        files.write(made, output)
    return made


def _check_output(workspace: Workspace, observed: claims.Claims, output: Path, *more_suffixes: str) -> None:
    workspace.check_output(output, [*more_suffixes, *files.WRITERS])
    if observed.file is not None and output.exists() and observed.file.exists() and output.samefile(observed.file):
        raise EventsimError(f"{output}: holds the claims, so it is kept. Name another --output.")
