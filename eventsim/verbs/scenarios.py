"""The bundled scenarios."""

from pathlib import Path

import pyarrow as pa

from eventsim.errors import EventsimError, suggest
from eventsim.inputs import scenario_files
from eventsim.inputs.documents import Document
from eventsim.inputs.text import read_text


def listing() -> pa.Table:
    paths = scenario_files.bundled()
    return pa.table(
        {
            "name": list(paths),
            "model": [scenario_files.read(path)[0]["model"] for path in paths.values()],
            "about": [read_text(path).splitlines()[0].removeprefix("# ") for path in paths.values()],
        }
    )


def text(name: str) -> str:
    return read_text(_path(name))


def document(name: str) -> Document:
    return scenario_files.read(_path(name))[0]


def _path(name: str) -> Path:
    paths = scenario_files.bundled()
    if (path := paths.get(name.removesuffix(".toml"))) is None:
        raise EventsimError(f"There is no bundled scenario '{name}'. {suggest(name, paths)}")
    return path
