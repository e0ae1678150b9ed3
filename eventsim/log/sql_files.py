"""The shipped SQL: projections, named queries, audit checks and the measures that `diff` compares.

A file opens with comment lines: what it is, then `name: meaning` for its columns or parameters.
It serves the model in whose folder it is; in `common`, all of them. After a projection's SELECT may come others,
each opening with `explains:` or `defines:`, which say how its figures are explained (see `docs/extending.md`).
"""

import functools
import graphlib
import itertools
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Literal

import attrs

from eventsim import assets
from eventsim.errors import EventsimError
from eventsim.kernel.schemas import Description
from eventsim.log.sql_macros import expanded

_COMMON = "common"
Root = Literal["projections", "queries"]


@attrs.frozen
class SqlFile:
    name: str
    text: str
    about: Description
    model: str | None = None
    explanations: "tuple[SqlFile, ...]" = attrs.field(default=(), repr=False)

    def listed(self, key: str) -> list[str]:
        """The names on one of its opening lines."""
        line = re.search(rf"(?m)^[ \t]*-- {key}: (.*)", self.text) if key in self.about.meanings else None
        return line[1].replace(",", " ").split() if line else []

    def title(self, paths: int) -> str:
        """Its first line. What is in [brackets] is said only of several paths, and what follows a | in them of one."""
        return re.sub(r"\[([^]|]*)\|?([^]]*)\]", r"\1" if paths > 1 else r"\2", self.about.summary)

    @property
    def parameters(self) -> dict[str, str]:
        return {name: meaning for name, meaning in self.about.meanings.items() if f"${name}" in self.text}

    @property
    def needs_all_paths(self) -> bool:
        """A column may be called `paths` too."""
        return self.about.meanings.get("paths", "").lower().startswith("all")

    @property
    def ratios(self) -> dict[str, tuple[str, str]]:
        found = re.findall(r"(\w+) *= *(\w+) */ *(\w+)", self.about.meanings.get("ratios", ""))
        return {name: (above, below) for name, above, below in found}

    @property
    def explained(self) -> list[str]:
        """Its columns that can be explained. A ratio's part that begins with _ is none of its columns."""
        columns = (name for each in self.explanations for name in each.listed("explains") if not name.startswith("_"))
        return list(dict.fromkeys([*columns, *self.ratios]))

    @property
    def statement(self) -> str:
        """Without its opening comments."""
        return re.sub(r"\A(--.*\n)+", "", self.text)

    @staticmethod
    def parse(name: str, text: str, model: str | None = None) -> "SqlFile":
        own, *others = re.split(r"\n(?=[ \t]*-- (?:explains|defines): )", text.strip())
        explanations = tuple(SqlFile._one(name, each, model) for each in others)
        return attrs.evolve(SqlFile._one(name, own, model), explanations=explanations)

    @staticmethod
    def _one(name: str, text: str, model: str | None) -> "SqlFile":
        lines = [line.strip() for line in text.strip().splitlines()]
        header = itertools.takewhile(lambda line: line.startswith("--"), lines)
        about = Description.parse("\n".join(line.removeprefix("--").removeprefix(" ") for line in header))
        return SqlFile(name, expanded(text.strip().removesuffix(";")), about, model)


def _shipped(root: Root, subfolder: str = "", families: Collection[str] | None = None) -> list[SqlFile]:
    """By name. Those of all models, unless `families` are given."""
    folders = (each for each in _folders(root) if families is None or each.name in (_COMMON, *families))
    return sorted((file for folder in folders for file in _in_folder(folder, subfolder)), key=lambda file: file.name)


@functools.cache
def _folders(root: Root) -> list[Path]:
    return sorted(assets.folder(root).iterdir())


@functools.cache
def _in_folder(folder: Path, subfolder: str) -> list[SqlFile]:
    model = None if folder.name == _COMMON else folder.name
    paths = (folder / subfolder).glob("*.sql")
    return [SqlFile.parse(path.stem, path.read_text(encoding="utf-8"), model) for path in paths]


def _with_own(files: Iterable[SqlFile], own: Mapping[str, str]) -> list[SqlFile]:
    shipped = {file.name: file for file in files}
    return list((shipped | {name: SqlFile.parse(name, text) for name, text in own.items()}).values())


def projections(families: Collection[str], own: Mapping[str, str]) -> list[SqlFile]:
    """Each after those that it reads."""
    for file in _shipped("projections") if own else ():
        if file.name in own:
            raise EventsimError(f"There is already a projection called '{file.name}'. Give yours another name.")
    files = {file.name: file for file in _with_own(_shipped("projections", families=families), own)}
    reads = {name: sorted((_selected_from(file.text) & files.keys()) - {name}) for name, file in files.items()}
    return [files[name] for name in graphlib.TopologicalSorter(reads).static_order()]


@functools.cache
def shipped_views() -> dict[str, list[Path]]:
    """By name, each model's file. Knowing them needs none to be read."""
    found: dict[str, list[Path]] = {}
    for path in sorted(path for folder in _folders("projections") for path in folder.glob("*.sql")):
        found.setdefault(path.stem, []).append(path)
    return found


def namesakes(file: SqlFile) -> list[SqlFile]:
    """Each model's view of that name, if there are several, as with `activity`."""
    paths = shipped_views().get(file.name, []) if file.model else []
    return [
        SqlFile.parse(file.name, each.read_text(encoding="utf-8"), each.parent.name) for each in paths if len(paths) > 1
    ]


@functools.lru_cache(maxsize=1024)
def _selected_from(sql: str) -> frozenset[str]:
    """Enough to order the views, before there is a connection whose parser could be asked."""
    sources = re.findall(r'(?i)\b(?:FROM|JOIN)\s+"?(\w+)\b(?!\.)', re.sub(r"--.*", "", sql))
    return frozenset(source.lower() for source in sources)


def checks(families: Collection[str], own: Mapping[str, str]) -> list[SqlFile]:
    return _with_own(_shipped("queries", "audit", families=families), own)


def comparisons(families: Collection[str], role: str, from_year: int = 1) -> list[SqlFile]:
    """One that describes `from_year` reads it from the table `since`."""
    since = f"WITH since AS (SELECT {from_year:d} AS from_year)"
    return [
        attrs.evolve(file, text=f"{since}\nSELECT * FROM (\n{file.statement}\n)")
        if "from_year" in file.about.meanings
        else file
        for file in _with_own(_shipped("queries", "diff", families=families), {})
        if file.name == role
    ]


def counts_from_a_year(families: Collection[str]) -> bool:
    return any("from_year" in file.about.meanings for file in comparisons(families, "measures"))


def headlines(families: Collection[str]) -> list[SqlFile]:
    return _with_own(_shipped("queries", "headline", families=families), {})


def cautions(families: Collection[str], origin: str = "run") -> list[SqlFile]:
    return _with_own(_shipped("queries", "expanded" if origin == "expand" else "cautions", families=families), {})


def report_parts(families: Collection[str]) -> list[SqlFile]:
    """The common files serve only a model that has none of its own."""
    serving = _with_own(_shipped("queries", "report", families=families), {})
    return [file for file in serving if file.model] or serving


def path_ranking(families: Collection[str]) -> SqlFile:
    """Each path's `badness`, by the model's own measure if it has one."""
    return max(_shipped("queries", "paths", families=families), key=lambda file: file.model is not None)


def input_query(name: str) -> SqlFile:
    return next(file for file in _shipped("queries", "inputs") if file.name == name)


def all_named_queries() -> list[SqlFile]:
    """Several models may each have one of a name."""
    return _shipped("queries")


def named_queries(families: Collection[str] = ()) -> dict[str, SqlFile]:
    """Of those that share a name, the one of these models."""
    return {
        file.name: file for file in sorted(all_named_queries(), key=lambda file: (file.name, file.model in families))
    }
