"""Lets a command reuse what earlier ones compiled and parsed, as Python does a module's code.

attrs and cattrs write methods for each class, and compiling them again is a tenth of a short command. Each is found by
its whole source, so none can be out of date.
"""

import atexit
import contextlib
import hashlib
import importlib.util
import os
import re
import sys
import zlib
from typing import Any

from eventsim import folders, remembered

_WRITERS = ("attr._make", "cattrs.gen")
_CLASS_HASH = re.compile(r"(hash\(\(\s+)-?\d+,")


def compiled(source: str, filename: str, mode: str, *more: Any, **named: Any) -> Any:
    """Stands in for `compile`."""
    # attrs writes a number for the class into its __hash__, and takes another in each process.
    source = _CLASS_HASH.sub(lambda found: f"{found[1]}{zlib.crc32(filename.encode())},", source)
    question = hashlib.sha256(ascii((filename, mode, more, named, source)).encode()).hexdigest()
    return remembered.shared.answer(question, lambda: compile(source, filename, mode, *more, **named))


def begin() -> None:
    """Only for a process of our own, since it reaches into both libraries. Windows cannot say who owns the file."""
    if not hasattr(os, "getuid") or (folder := folders.cache()) is None:
        return
    remembered.shared = remembered.Remembered(
        folder / f"start-{importlib.util.MAGIC_NUMBER.hex()}-{sys.flags.optimize}"
    )
    atexit.register(remembered.shared.keep)
    for name in _WRITERS:
        with contextlib.suppress(ImportError):
            vars(importlib.import_module(name))["compile"] = compiled
