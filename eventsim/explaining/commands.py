"""The command that goes deeper, for the shell or for Python."""

import shlex
from collections.abc import Sequence
from typing import Protocol

import attrs

from eventsim.explaining.figures import Where


def shell_command(verb: str, arguments: Sequence[str], flags: Sequence[str]) -> str:
    looks_like_a_flag = any(each.startswith("-") for each in arguments)
    return shlex.join(["eventsim", verb, *([*flags, "--", *arguments] if looks_like_a_flag else [*arguments, *flags])])


class Commands(Protocol):
    def why(self, path: int, seq: int) -> str: ...

    def explain(self, figure: str, where: Where, by: Sequence[str] = (), limit: int | None = None) -> str: ...


@attrs.frozen
class InShell:
    """`options` are those that find the run: its log and its plugins."""

    run: str
    options: Sequence[str] = ()

    def _command(self, verb: str, target: str, flags: Sequence[str]) -> str:
        return shell_command(verb, [self.run, target], [*flags, *self.options])

    def why(self, path: int, seq: int) -> str:
        return self._command("why", str(seq), ["--path", str(path), "--effects"])

    def explain(self, figure: str, where: Where, by: Sequence[str] = (), limit: int | None = None) -> str:
        flags = [*(("--where", f"{key}={value}") for key, value in where.items()), *(("--by", each) for each in by)]
        flags += [("--limit", str(limit))] * (limit is not None)
        return self._command("explain", figure, [word for pair in flags for word in pair])


@attrs.frozen
class InPython:
    run: str
    log: str | None = None

    def _call(self, verb: str, target: object, **keywords: object) -> str:
        given = (
            f"{key}={value!r}" for key, value in {**keywords, "log": self.log}.items() if value not in (None, [], {})
        )
        return f"eventsim.{verb}({', '.join([repr(self.run), repr(target), *given])})"

    def why(self, path: int, seq: int) -> str:
        return self._call("why", seq, path=path, effects=True)

    def explain(self, figure: str, where: Where, by: Sequence[str] = (), limit: int | None = None) -> str:
        typed = {
            key: int(value) if value.isdecimal() and str(int(value)) == value else value for key, value in where.items()
        }
        return self._call("explain", figure, where=typed, by=list(by), limit=limit)
