"""Event-sourced insurance simulation: every figure is a fold of a DuckDB log.

The verbs are here. `eventsim.modelling` has what is needed to write agents and models, and
`eventsim.testing` what is needed to test them.
"""

from typing import TYPE_CHECKING, Any

from eventsim.errors import EventsimError
from eventsim.version import __version__

if TYPE_CHECKING:
    from eventsim.api import (
        Diff,
        Explanation,
        Fit,
        Replay,
        Report,
        Run,
        Why,
        audit,
        check,
        diff,
        expand,
        explain,
        explore,
        export,
        fit,
        fork,
        import_run,
        remove,
        replay,
        report,
        run,
        runs,
        scenarios,
        sensitivity,
        show,
        sql,
        state,
        sweep,
        trace,
        why,
    )

__all__ = [
    "Diff",
    "EventsimError",
    "Explanation",
    "Fit",
    "Replay",
    "Report",
    "Run",
    "Why",
    "__version__",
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

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Loads the API on first use, so that `eventsim --help` and the workers start quickly."""
        if name not in __all__:
            raise AttributeError(f"module 'eventsim' has no attribute '{name}'")
        import importlib

        return getattr(importlib.import_module("eventsim.api"), name)

    def __dir__() -> list[str]:
        return __all__
