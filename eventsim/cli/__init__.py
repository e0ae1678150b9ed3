"""The command line. Commands import their verbs only when called, so that `--help` is quick."""

import atexit
import copy
import gc
import itertools
import logging
import os
import sys
import traceback
from collections import Counter
from typing import Annotated

import typer

from eventsim import core
from eventsim.cli import checking, debugging, fitting, making, plain_calls, reading, warm_start
from eventsim.errors import EventsimError
from eventsim.version import __version__

BAD_INPUT = 2
UNEXPECTED_FAILURE = 3
PIPE_CLOSED = 141

app = typer.Typer(
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    add_completion=False,
    no_args_is_help=True,
    context_settings={"help_option_names": ["--help", "-h"]},
)
_GROUPS = (making, fitting, reading, checking, debugging)
for _group in _GROUPS:
    app.add_typer(_group.commands)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"eventsim {__version__} ({core.in_words()})")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version, and which core is in use.")
    ] = False,
) -> None:
    """Insurance simulations whose only output is an event log that you can query, replay, diff, fork and audit.

    \b
    Example:
      eventsim run market-lloyds
    """


class _ToStderr(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _say(f"Warning: {record.getMessage()}")


def _say(message: str) -> None:
    escaped = (each if each.isprintable() or each == "\n" else ascii(each)[1:-1] for each in message)
    print("".join(escaped), file=sys.stderr)


def _with_home(arguments: list[str]) -> list[str]:
    """Windows' shells leave a leading ~ as it is."""
    return [os.path.expanduser(each) if each.startswith(("~/", "~\\")) else each for each in arguments]  # noqa: PTH111


def _narrowed(arguments: list[str]) -> typer.Typer:
    """With only the command that is asked for, since Typer prepares every one that it has."""
    for command in (each for group in _GROUPS for each in group.commands.registered_commands):
        if command.callback and [command.name or command.callback.__name__] == arguments[:1]:
            narrowed = copy.copy(app)
            narrowed.registered_groups, narrowed.registered_commands = [], [command]
            return narrowed
    return app


def _warn_of_repeats(application: typer.Typer, arguments: list[str]) -> None:
    """Typer keeps the last value of an option without a word."""
    given = list(itertools.takewhile(lambda each: each != "--", arguments))
    counts = Counter(each.partition("=")[0] for each in given if each.startswith("--"))
    # These two are often repeated on purpose, and building the commands to ask about them would slow each start.
    if not (repeated := {name for name, count in counts.items() if count > 1} - {"--set", "--where"}):
        return
    command = getattr(typer.main.get_command(application), "commands", {}).get(arguments[0])
    for option in command.params if command else ():
        if not (option.multiple or getattr(option, "is_flag", False)):
            for name in repeated.intersection(option.opts):
                _say(f"Warning: {name} is given {counts[name]} times, and only the last counts. Keep one.")


def main(arguments: list[str] | None = None) -> None:
    # Work is spread by process, and starting the threads of a linear algebra library only delays each one.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if arguments is None:
        # In a process of our own: searching the libraries for cycles, as they load and at exit, slows a short run.
        gc.set_threshold(200_000)
        atexit.register(gc.freeze)
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or Typer's validation searches every installed package
        sys.setswitchinterval(0.00005)  # the thread that drafts a new log waits this long after each statement
    logger = logging.getLogger("eventsim")
    handler = _ToStderr()
    logger.addHandler(handler)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="backslashreplace")
    is_own_process, arguments = arguments is None, _with_home(sys.argv[1:] if arguments is None else arguments)
    try:
        _warn_of_repeats(application := _narrowed(arguments), arguments)
        if is_own_process and application is not app and not {"--help", "-h"} & set(arguments):
            warm_start.begin()
            command = application.registered_commands[0].callback
            if command and (direct := plain_calls.without_parameters(command, arguments[1:])):
                application, arguments = direct, []
        # On Windows, Typer would expand wildcards and $name, even inside SQL.
        application(arguments, prog_name="eventsim", windows_expand_args=False)
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # typer would exit 1, which here means a finding
            sys.exit(PIPE_CLOSED)
        raise
    except EventsimError as error:
        _say(f"Error: {error}")
        sys.exit(BAD_INPUT)
    except Exception:
        # Not Python's own exit 1, which here means that a difference or a violation was found.
        traceback.print_exc()
        sys.exit(UNEXPECTED_FAILURE)
    finally:
        logger.removeHandler(handler)
