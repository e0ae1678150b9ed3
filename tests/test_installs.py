"""The bundled scenarios on the oldest libraries that we declare, and on the newest Python here."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import eventsim
from eventsim.inputs.scenario_files import bundled
from tests.helpers import ROOT
from tests.test_bundled import LONG, call, pinned

pytestmark = pytest.mark.slow

# The long scenarios are run whole only by `test_bundled`.
SHORTER = {
    "market": {"years": 1},
    "treaty": {"paths": 2000},
    "buyer": {"paths": 20},
    "network": {"paths": 1},
    "reserve": {"paths": 200},
    "industry": {"paths": 20, "years": 5},
    "company": {"paths": 200, "capital.pilot_paths": 200},
}
LIKE_OTHERS = {"market-lloyds", "treaty-reinstatements", "network-structures", "network-perturbations"}
SHORTENED = {
    name: SHORTER[name.partition("-")[0]] if name in LONG else {} for name in bundled() if name not in LIKE_OTHERS
}
RUN_EACH = """
import json, logging, sys, warnings
import eventsim
warnings.simplefilter("error", DeprecationWarning)
logging.disable()
print(json.dumps({name: eventsim.run(name, set=settings).digest for name, settings in json.loads(sys.argv[1]).items()}))
"""


@pytest.fixture(scope="module")
def digests(tmp_path_factory):
    log = tmp_path_factory.mktemp("shortened") / "runs.duckdb"
    return {
        name: eventsim.run(name, set=settings, log=log).digest if settings else pinned(name)
        for name, settings in SHORTENED.items()
    }


def newest_python():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    on_path = (shutil.which(f"python3.{minor}") for minor in range(11, 30))
    found = {}
    for python in (sys.executable, *filter(None, on_path), *pyenv.glob("versions/3.*/bin/python")):
        asked = subprocess.run(
            [python, "-c", "import ensurepip, sys; print(*sys.version_info[:3])"], capture_output=True, check=False
        )
        if asked.returncode == 0:  # a shim of pyenv's fails unless its version is selected
            found[tuple(map(int, asked.stdout.split()))] = python
    return found[max(found)]


def minimum_versions():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert all(re.fullmatch(r"[\w-]+>=[\d.]+", each) for each in declared)
    return [each.replace(">=", "==") for each in declared]


@pytest.mark.parametrize(
    ("python", "libraries"),
    [(lambda: sys.executable, minimum_versions), (newest_python, list)],
    ids=["oldest libraries", "newest python"],
)
def test_every_model_gives_its_digests(python, libraries, digests, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)  # uv compiles nothing
    uv = (sys.executable, "-m", "uv")  # which installs in a tenth of pip's time
    call(*uv, "venv", "--python", python(), "venv")
    call(*uv, "pip", "install", "--python", "venv", "--reinstall-package", "eventsim", ROOT, *libraries())

    def command(*arguments):
        done = subprocess.run(["venv/bin/eventsim", *arguments], capture_output=True, text=True, check=False)
        assert done.returncode == 0 and not re.search("(?i)leak|deprecat|traceback", done.stderr), done.stderr
        return done.stdout

    assert "native core" in command("--version")
    assert json.loads(call("venv/bin/python", "-c", RUN_EACH, json.dumps(SHORTENED))) == digests
    for name in ("market-mixed", "network-small", "pricing-london"):
        assert "passes" in command("audit", name) and "match" in command("replay", name)
    for file in ("report.html", "report.xlsx"):
        command("report", "network-small", "--output", file)
    assert "vegaEmbed" in Path("report.html").read_text()
    command("sql", f"FROM '{ROOT}/replays/network-small/firms.csv'", "--output", "firms.xlsx")
    assert pinned("network-small") in command("run", "network-small", "--set", "firms.file=firms.xlsx")
