"""Folders to draft in, beside where a file will end up, and the user's cache.

`tempfile` makes its folders private. On Windows a file keeps that access list when it is moved out, and colleagues
on a shared drive then cannot open it.
"""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path


def cache() -> Path | None:
    if (given := os.environ.get("EVENTSIM_CACHE")) is not None:
        return Path(given) if given else None
    import platformdirs

    return platformdirs.user_cache_path("eventsim", appauthor=False)


def new_folder(parent: Path, prefix: str) -> Path:
    folder = parent / f"{prefix}{os.urandom(6).hex()}"
    folder.mkdir()
    return folder


@contextlib.contextmanager
def aside(parent: Path) -> Iterator[Path]:
    folder = new_folder(parent, ".eventsim-")
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)
