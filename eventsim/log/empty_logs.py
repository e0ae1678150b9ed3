"""Makes a model's empty log, or copies one from the user's cache. Making one takes longer than a short run."""

import contextlib
import hashlib
import shutil
from pathlib import Path

import duckdb

from eventsim import folders
from eventsim.log import identity, layout, migrations
from eventsim.log.layout import Layout
from eventsim.log.opening import create_log
from eventsim.version import __version__

_MOST_KEPT = 20


def make(path: Path, wanted: Layout) -> None:
    folder, key = folders.cache(), _key(wanted)
    if folder is not None and _copied(folder, key, path):
        return
    with create_log(path) as log, log.transaction():
        layout.install(log, wanted)
    if folder is not None:
        with contextlib.suppress(OSError):  # the cache is only a saving
            _keep(folder, key, path)


def _key(wanted: Layout) -> str:
    deciding = (__version__, duckdb.__version__, migrations.current_format(), layout.fingerprint(wanted))
    return _hash(repr(deciding).encode())


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _copied(folder: Path, key: str, path: Path) -> bool:
    """A file's name ends in the hash of its bytes, so that one that was damaged or written to is passed over.

    The copy gets an identifier of its own when its draft is closed.
    """
    with contextlib.suppress(OSError):
        for kept in folder.glob(f"empty-{key}-*"):
            if kept.name.endswith(_hash(content := kept.read_bytes())) and identity.can_be_renewed(content):
                path.write_bytes(content)
                return True
    return False


def _keep(folder: Path, key: str, path: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with folders.aside(folder) as aside:
        Path(shutil.copy(path, aside)).replace(folder / f"empty-{key}-{_hash(path.read_bytes())}")
    ours = folder.glob(f"empty-{'[0-9a-f]' * len(key)}-*")
    for oldest in sorted(ours, key=lambda each: each.stat().st_mtime)[:-_MOST_KEPT]:
        oldest.unlink()
