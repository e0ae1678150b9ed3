"""The shipped SQL: projections, named queries, audit checks and the measures that `diff` compares.

A file opens with comment lines: what it is, then `name: meaning` for its columns or parameters.
The line `model: name` ties it to a model; without one it serves all.
"""

import functools
import graphlib
import itertools
import re
from collections.abc import Collection, Mapping
from pathlib import Path

import attrs

from eventsim import assets
from eventsim.errors import EventsimError
from eventsim.kernel.schemas import Description


@attrs.frozen
class SqlFile:
    name: str
    text: str
    about: Description

    @staticmethod
    def parse(name: str, text: str) -> "SqlFile":
        lines = [line.strip() for line in text.strip().splitlines()]
        header = itertools.takewhile(lambda line: line.startswith("--"), lines)
        about = Description.parse("\n".join(line.removeprefix("--").removeprefix(" ") for line in header))
        return SqlFile(name, text.strip().removesuffix(";"), about)

    @property
    def model(self) -> str | None:
        return self.about.meanings.get("model")


@functools.cache
def _in_folder(folder: Path) -> tuple[SqlFile, ...]:
    return tuple(SqlFile.parse(path.stem, path.read_text(encoding="utf-8")) for path in sorted(folder.glob("*.sql")))


def _serving(folder: Path, families: Collection[str], own: Mapping[str, str]) -> list[SqlFile]:
    shipped = {file.name: file for file in _in_folder(folder) if file.model is None or file.model in families}
    return list((shipped | {name: SqlFile.parse(name, text) for name, text in own.items()}).values())


def projections(families: Collection[str], own: Mapping[str, str]) -> list[SqlFile]:
    """Each after those that it reads."""
    for file in _in_folder(assets.folder("projections")):
        if file.name in own:
            raise EventsimError(f"There is already a projection called '{file.name}'. Give yours another name.")
    files = {file.name: file for file in _serving(assets.folder("projections"), families, own)}
    reads = {name: sorted((_selected_from(file.text) & files.keys()) - {name}) for name, file in files.items()}
    return [files[name] for name in graphlib.TopologicalSorter(reads).static_order()]


@functools.lru_cache(maxsize=1024)
def _selected_from(sql: str) -> frozenset[str]:
    """Enough to order the views, before there is a connection whose parser could be asked."""
    sources = re.findall(r'(?i)\b(?:FROM|JOIN)\s+"?(\w+)\b(?!\.)', re.sub(r"--.*", "", sql))
    return frozenset(source.lower() for source in sources)


def checks(families: Collection[str], own: Mapping[str, str]) -> list[SqlFile]:
    return _serving(assets.folder("queries") / "audit", families, own)


def comparisons(families: Collection[str], role: str) -> list[SqlFile]:
    return [file for file in _serving(assets.folder("queries") / "diff", families, {}) if file.name.endswith(role)]


def headlines(families: Collection[str]) -> list[SqlFile]:
    return _serving(assets.folder("queries") / "headline", families, {})


def report_parts(families: Collection[str]) -> list[SqlFile]:
    """The files without a model serve only a model that has none of its own."""
    serving = _serving(assets.folder("queries") / "report", families, {})
    return [file for file in serving if file.model] or serving


def input_query(name: str) -> SqlFile:
    return next(file for file in _in_folder(assets.folder("queries") / "inputs") if file.name == name)


def named_queries() -> dict[str, SqlFile]:
    return {file.name: file for file in _in_folder(assets.folder("queries"))}
