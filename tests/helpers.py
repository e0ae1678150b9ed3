import contextlib
import json
import os
import subprocess
import sys
from pathlib import Path

import attrs
import duckdb
import pytest

import eventsim
from eventsim.cli import main

ROOT = Path(__file__).parent.parent
EVENTSIM = [sys.executable, "-m", "eventsim"]

SMALL_MARKET = {
    "years": 8,
    "warmup_years": 2,
    "insureds.property.count": 30,
    "insureds.property.max_rate_on_line": 0.11,
    "insurers.established.count": 2,
    "insurers.aggressive.count": 2,
    "insurers.aggressive.capital": 90_000_000,
    "insurers.aggressive.pml_damage_fraction": 0.06,
    "perils.windstorm.frequency.mean": 1.0,
    "perils.windstorm.damage.minimum": 0.06,
}


@attrs.frozen
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


class Cli:
    """Runs the command line in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments, code=0):
        self._capsys.readouterr()
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        outcome = Outcome(stop.value.code or 0, *self._capsys.readouterr())
        assert outcome.code == code, outcome
        assert "\ufdd0" not in outcome.out + outcome.err, "a mention was not put in a Message"
        return outcome

    def refuses(self, *arguments, saying):
        """One message and exit 2, with every file as it was."""
        before = files_here()
        outcome = self(*arguments, code=2)
        assert outcome.out == ""
        assert outcome.err.count("Error: ") >= 1 and "Traceback" not in outcome.err
        for words in [saying] if isinstance(saying, str) else saying:
            assert words in outcome.err
        assert files_here() == before


def files_here():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*") if ".hypothesis" not in path.parts}


def process(*arguments, **options):
    return subprocess.run([*EVENTSIM, *map(str, arguments)], capture_output=True, text=True, check=False, **options)


def tamper(sql, log="runs.duckdb"):
    with contextlib.closing(duckdb.connect(str(log))) as connection:
        connection.execute(sql)


def reference(name):
    """A file of public data, which is not part of the project."""
    if "EVENTSIM_REFERENCE_DATA" not in os.environ:
        pytest.skip("EVENTSIM_REFERENCE_DATA is not set")
    return str(Path(os.environ["EVENTSIM_REFERENCE_DATA"]) / name)


def one(sql):
    return eventsim.sql(sql).item()


def failed_checks(run, **options):
    return eventsim.audit(run, **options).filter(status="failed")["check"].to_list()


def assert_sound(run, **options):
    """It passes the audit, and replays both from its recorded chance and from its seed."""
    assert eventsim.audit(run, **options).filter(status="failed").to_dicts() == []
    assert eventsim.replay(run, **options).matches
    assert eventsim.replay(run, redraw=True, **options).matches
