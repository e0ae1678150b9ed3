"""The Python API: a function for each command. Tables are given as polars frames.

Every function takes `log`, which defaults to `EVENTSIM_LOG` or `runs.duckdb`. `plugins` are files or
model objects. You can pass a `Run` in place of a run's name, its log and its plugins.
Bad input raises `EventsimError`.
"""

from eventsim.api.checking import audit, diff, explain, replay, sensitivity, state, trace, why
from eventsim.api.making import check, expand, export, fit, fork, import_run, remove, run, scenarios, sweep
from eventsim.api.reading import explore, report, runs, show, sql
from eventsim.explaining.explanation import Explanation
from eventsim.notebook.fits import Fit
from eventsim.notebook.results import Report, Run
from eventsim.stored.difference import Diff
from eventsim.verbs.replay import Replay
from eventsim.verbs.why import Why

__all__ = [
    "Diff",
    "Explanation",
    "Fit",
    "Replay",
    "Report",
    "Run",
    "Why",
    "audit",
    "check",
    "diff",
    "expand",
    "explain",
    "explore",
    "export",
    "fit",
    "fork",
    "import_run",
    "remove",
    "replay",
    "report",
    "run",
    "runs",
    "scenarios",
    "sensitivity",
    "show",
    "sql",
    "state",
    "sweep",
    "trace",
    "why",
]
