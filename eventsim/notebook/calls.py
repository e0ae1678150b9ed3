"""From the arguments of a call in Python to what a verb takes."""

import contextlib
import contextvars
import functools
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar

import attrs

from eventsim.errors import EventsimError
from eventsim.inputs import python_values
from eventsim.inputs.plugins import Models, Plugin
from eventsim.mentions import command
from eventsim.notebook.progress import CellProgress
from eventsim.notebook.results import Run, is_from, workspace_of
from eventsim.notebook.speech import speaking_python
from eventsim.stored.workspace import Workspace, log_path

P = ParamSpec("P")
T = TypeVar("T")
FilePath = str | os.PathLike[str]

_progress: contextvars.ContextVar[CellProgress] = contextvars.ContextVar("progress")
_WITHOUT_A_FILE = ("fit", "fork")


def verb(function: Callable[P, T]) -> Callable[P, T]:
    """It takes NumPy's numbers, shows progress in a notebook, and words its messages in Python."""

    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> T:
        scenario = arguments[0] if arguments else keywords.get("scenario")
        of_a_dict = isinstance(scenario, Mapping) or bool(keywords.get("set")) or function.__name__ in _WITHOUT_A_FILE
        with contextlib.closing(CellProgress()) as progress, speaking_python(of_a_dict):
            _progress.set(progress)
            scalar = python_values.scalar
            return function(*map(scalar, arguments), **{key: scalar(value) for key, value in keywords.items()})

    return call


def plain(value: Any) -> Any:
    """A scenario or its settings, in which a `Run` may stand for its name."""
    return _with_names(python_values.plain(value))


def _with_names(value: Any) -> Any:
    if isinstance(value, Run):
        workspace_of(value)
        return value.name
    if not isinstance(value, dict):
        return value
    elsewhere = {}
    if isinstance(run := value.get("run"), Run) and (log := workspace_of(run).log) != log_path(None).absolute():
        elsewhere["log"] = str(log)
    return elsewhere | {key: _with_names(each) for key, each in value.items()}


def workspace_for(
    log: FilePath | None,
    plugins: Sequence[Plugin] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    replace: bool = False,
) -> Workspace:
    return Workspace(log_path(log), Models(plugins), workers, _progress.get().update, scheduler, replace)


def located(
    run: str | Run,
    log: FilePath | None,
    plugins: Sequence[Plugin] = (),
    workers: int | None = None,
    replace: bool = False,
) -> tuple[Workspace, str]:
    given = workspace_for(log, plugins, workers, replace=replace)
    if not isinstance(run, Run):
        return given, run
    if log is not None and not is_from(run, given):
        return given, run.name
    own = workspace_of(run)
    return attrs.evolve(given, log=own.log, models=given.models if plugins else own.models), run.name


def name_beside(run: str | Run, workspace: Workspace, log: FilePath | None) -> str:
    """Of a second run, which has to be in the log of the first."""
    own, name = located(run, log)
    if isinstance(run, Run) and own.log.absolute() != workspace.log.absolute():
        raise EventsimError(f"'{name}' is in another log. Bring it over with {command('export')} and import_run().")
    return name


def parameters_of(given: Mapping[str, Any], log: FilePath | None) -> tuple[Workspace, dict[str, Any]]:
    """A query's parameters, and the log of the runs among them."""
    runs = [each for each in given.values() if isinstance(each, Run)]
    workspace = located(runs[0], log)[0] if runs else workspace_for(log)
    return workspace, {
        key: name_beside(each, workspace, log) if isinstance(each, Run) else python_values.scalar(each)
        for key, each in given.items()
    }
