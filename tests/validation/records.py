"""What a part passed on: its bands, its own code, the shipped SQL that it ran, and digests that witness the models.

A part is a module in `parts/`. It has tests, and may have `CODE`, the source files whose results are in no digest,
and `witnesses()`, which gives digests that are quick to make and change with the rules that the part's runs follow.
"""

import ast
import hashlib
import importlib
import json
import re
from pathlib import Path

from eventsim.log.sql_files import SqlFile
from tests.helpers import ROOT

FOLDER = Path(__file__).parent
PLUMBING = ("tests.helpers", "tests.validation")


def parts():
    return sorted(file.stem for file in (FOLDER / "parts").glob("[a-z]*.py") if file.stem != "conftest")


def file_of(part):
    return FOLDER / "parts" / f"{part}.py"


def record_of(part):
    return FOLDER / "records" / f"{part}.json"


def files(*patterns):
    """For a part's `CODE`. A file that is added later makes the part stale too."""
    return sorted(file.relative_to(ROOT).as_posix() for pattern in patterns for file in ROOT.glob(pattern))


def short_hash(text):
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def python_hash(source):
    """Comments, docstrings and blank lines do not count."""
    prose = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            prose.update(range(node.lineno, node.end_lineno + 1))
    lines = (line for number, line in enumerate(source.splitlines(), 1) if number not in prose)
    return short_hash("\n".join(line for line in lines if line.strip() and not line.lstrip().startswith("#")))


def sql_hash(text):
    """Of its SELECT alone, without comments or layout."""
    words = re.findall(r"--.*|'(?:[^']|'')*'|\w+|\S", SqlFile.parse("", text).text)
    return short_hash(" ".join(word for word in words if not word.startswith("--")))


def file_hash(path):
    file = ROOT / path
    if not file.exists():
        return None
    return {".sql": sql_hash, ".py": python_hash}.get(file.suffix, short_hash)(file.read_text())


def bands(source):
    tests = (node.test for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Assert))
    return [" ".join(ast.get_source_segment(source, test).split()) for test in sorted(tests, key=lambda t: t.lineno)]


def borrowed(source, used=None, found=None):
    """By name, the hash of each definition that this source takes from other tests, and of what those use in turn."""
    found = {} if found is None else found
    for node in ast.parse(source).body:
        if (
            isinstance(node, ast.ImportFrom)
            and node.module.startswith("tests")
            and not node.module.startswith(PLUMBING)
        ):
            for name in (each.name for each in node.names if used is None or (each.asname or each.name) in used):
                _borrow(node.module, name, found)
    return found


def _borrow(module, name, found):
    if (key := f"{module}.{name}") in found:
        return
    if (whole := ROOT / f"{key.replace('.', '/')}.py").exists():
        found[key] = python_hash(whole.read_text())
        borrowed(whole.read_text(), None, found)
        return
    source = (ROOT / f"{module.replace('.', '/')}.py").read_text()
    definitions = {each: node for node in ast.parse(source).body for each in _names_bound(node)}
    if name not in definitions:
        borrowed(source, {name}, found)
        return
    found[key] = python_hash(ast.get_source_segment(source, definitions[name]))
    used = {node.id for node in ast.walk(definitions[name]) if isinstance(node, ast.Name)}
    for other in used & definitions.keys():
        _borrow(module, other, found)
    borrowed(source, used, found)


def _names_bound(node):
    if isinstance(node, ast.Assign):
        return [each.id for target in node.targets for each in ast.walk(target) if isinstance(each, ast.Name)]
    return [node.name] if isinstance(node, ast.FunctionDef | ast.ClassDef) else []


def _module(part):
    return importlib.import_module(f"tests.validation.parts.{part}")


def as_written(part, queries):
    """All that can be told without simulating."""
    source = file_of(part).read_text()
    code = {"the part itself": python_hash(source)} | borrowed(source)
    code |= {path: file_hash(path) for path in getattr(_module(part), "CODE", ())}
    return {"bands": bands(source), "code": code, "queries": {path: file_hash(path) for path in queries}}


def witnessed(part):
    return {"witnesses": getattr(_module(part), "witnesses", dict)()}


def changes(recorded, today):
    """In words, each thing that is not as it was."""
    found = []
    for section, now in today.items():
        was = recorded.get(section, type(now)())
        if isinstance(now, list):
            found += [f"the band {band}" for band in now if band not in was]
            found += ["a band was dropped"] * (len(now) < len(was))
        else:
            found += [key for key in sorted({*was, *now}) if was.get(key) != now.get(key)]
    return found


def why_stale(part, simulate=True):
    """Empty if the part's record still holds."""
    if not record_of(part).exists():
        return ["it has no record"]
    recorded = json.loads(record_of(part).read_text())
    found = changes(recorded, as_written(part, recorded["queries"]))
    return found or (changes(recorded, witnessed(part)) if simulate else [])
