"""Finds a scenario, by path or bundled name, and resolves its `extends`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from eventsim import assets
from eventsim.errors import EventsimError, suggest
from eventsim.inputs.documents import Document, merged
from eventsim.inputs.text import read_toml
from eventsim.mentions import phrase

MOST_EXTENDS = 20
_BUNDLED = "bundled:"

ScenarioSource = str | os.PathLike[str] | Mapping[str, Any]


class _Relative(str):
    """A file name as a scenario gives it, which remembers the scenario's folder."""

    folder: Path


def resolved(name: str) -> Path:
    if name.startswith(_BUNDLED):
        return assets.folder("replays") / name.removeprefix(_BUNDLED)
    return getattr(name, "folder", Path()) / os.path.expanduser(name)  # noqa: PTH111 - never raises


def _anchored(value: Any, folder: Path, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _anchored(each, folder, name) for name, each in value.items()}
    if key in ("file", "log") and isinstance(value, str):
        value = _Relative(value)
        value.folder = folder
    return value


def bundled() -> dict[str, Path]:
    return {path.stem: path for path in sorted(assets.folder("replays").glob("*.toml"))}


def locate(name: str, beside: Path = Path()) -> Path:
    """A file if there is one, or else the bundled scenario of that name."""
    path = beside / os.path.expanduser(name)  # noqa: PTH111 - Path.expanduser raises for an unknown user
    known = bundled()
    if os.path.exists(path) and not (path.is_dir() and name in known):  # noqa: PTH110 - never raises
        return path
    if (found := known.get(name.removesuffix(".toml"))) is not None:
        return found
    raise EventsimError(f"{path}: there is no such file or bundled scenario. {suggest(Path(name).stem, known)}")


def read(source: ScenarioSource) -> tuple[Document, Path | None]:
    """The whole document, and the file that it came from."""
    if isinstance(source, Mapping):
        return _extended(dict(source), Path(), ()), None
    path = locate(os.fspath(source))
    return _from_file(path, ()), path


def _from_file(path: Path, children: tuple[Path, ...]) -> Document:
    if path.resolve() in map(Path.resolve, children):
        loop = " -> ".join(each.name for each in (*children, path))
        raise EventsimError(f"{children[0]}: extends goes round in a loop ({loop}). Remove one of them.")
    if len(children) > MOST_EXTENDS:
        raise EventsimError(f"{children[0]}: extends goes more than {MOST_EXTENDS} files deep. Merge some of them.")
    return _extended(_anchored(read_toml(path), path.parent), path.parent, (*children, path))


def _extended(document: Document, folder: Path, files: tuple[Path, ...]) -> Document:
    if "extends" not in document:
        return document
    name, source = document.pop("extends"), files[-1] if files else "The scenario"
    if not isinstance(name, str):
        raise EventsimError(f"{source}: extends must be the name of one scenario{phrase(', in quotes', '')}.")
    try:
        parent = locate(name, folder)
    except EventsimError as error:
        raise EventsimError(f"{source}: extends " + error.message) from None
    return merged(_from_file(parent, files), document)
