"""Keeps the methods that attrs and cattrs write for each class, compiled, as Python does a module's.

Compiling them again is a tenth of a short command. Each is found by its whole source, so none can be out of date.
"""

import atexit
import contextlib
import importlib.util
import marshal
import os
import sys
import zlib
from pathlib import Path
from typing import Any

from eventsim import folders

_WRITERS = ("attr._make", "cattrs.gen")
_MOST_KEPT = 3_000
_WRITABLE_BY_OTHERS = 0o022


class Compiler:
    """Stands in for `compile`."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._known = _read(file)
        self._has_more = False

    def __call__(self, source: str, filename: str, mode: str, *more: Any, **named: Any) -> Any:
        key = f"{filename}\n{mode}{more}{named}\n{source}"
        if key in self._known:
            return marshal.loads(self._known[key])
        code = compile(source, filename, mode, *more, **named)
        self._known[key], self._has_more = marshal.dumps(code), True
        return code

    def keep(self) -> None:
        if not self._has_more:
            return
        content = marshal.dumps(dict(list(self._known.items())[-_MOST_KEPT:]))
        with contextlib.suppress(OSError):  # the cache is only a saving
            self._file.parent.mkdir(parents=True, exist_ok=True)
            with folders.aside(self._file.parent) as aside:
                (new := aside / self._file.name).touch(0o600)
                new.write_bytes(zlib.crc32(content).to_bytes(4) + content)
                new.replace(self._file)


def _read(file: Path) -> dict[str, bytes]:
    """It holds code, so one that someone else could have written is passed over, as a damaged one is."""
    with contextlib.suppress(OSError), file.open("rb") as opened:
        status, check, content = os.fstat(opened.fileno()), opened.read(4), opened.read()
        is_ours = status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS
        if is_ours and content and zlib.crc32(content).to_bytes(4) == check:
            return marshal.loads(content)  # type: ignore[no-any-return]
    return {}


def reuse() -> None:
    """Only for a process of our own, since it reaches into both libraries. Windows cannot say who owns the file."""
    if not hasattr(os, "getuid") or (folder := folders.cache()) is None:
        return
    compiler = Compiler(folder / f"methods-{importlib.util.MAGIC_NUMBER.hex()}-{sys.flags.optimize}")
    atexit.register(compiler.keep)
    for name in _WRITERS:
        with contextlib.suppress(ImportError):
            vars(importlib.import_module(name))["compile"] = compiler
