"""The tests that are marked `long`, for which CI has no time. Any change of the product makes this part stale."""

import subprocess
import sys

from tests.helpers import ROOT
from tests.test_docs import PAGES, examples
from tests.validation.records import files, short_hash

_MARKED = [path for path in files("tests/**/test_*.py") if "mark.long" in (ROOT / path).read_text()]
CODE = _MARKED + files(
    "eventsim/**/*.py",
    "eventsim/**/*.c",
    "projections/**/*.sql",
    "queries/**/*.sql",
    "store/migrations/*.sql",
    "replays/**/*.*",
    "pyproject.toml",
    "tests/conftest.py",
    "tests/helpers.py",
    "docs/tutorials/*.ipynb",
)


def witnesses():
    return {page.relative_to(ROOT).as_posix(): short_hash(repr(examples(page))) for page in PAGES if examples(page)}


def test_they_pass():
    command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", "--dist", "worksteal", "-m", "long", *_MARKED]
    assert subprocess.run(command, cwd=ROOT, check=False).returncode == 0
