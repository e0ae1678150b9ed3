import os
import shutil
import subprocess
import sys

import pytest

import eventsim
from eventsim.inputs.scenario_files import bundled
from tests.helpers import ROOT

LONG = {
    "buyer-deductibles",
    "reserve-liability",
    "company-specialty",
    "industry-cycle",
    "market-lloyds",
    "market-coupled",
    "treaty-adjustable",
    "treaty-search",
    "treaty-renewal",
    "treaty-structures",
    "treaty-reinstatements",
    "network-structures",
    "network-perturbations",
    "network-periods",
}


def pinned(name):
    return bundled()[name].with_suffix(".sha256").read_text().strip()


def marks_of(name):
    return [pytest.mark.slow, *[pytest.mark.long] * (not name.startswith("treaty"))] if name in LONG else []


@pytest.mark.parametrize("name", [pytest.param(name, marks=marks_of(name)) for name in bundled()])
def test_a_bundled_scenario_gives_its_pinned_digest_and_passes_the_audit(name, caplog):
    assert eventsim.run(name).digest == pinned(name)
    assert "failed" not in eventsim.audit(name)["status"]
    assert "is not as this eventsim defines it" not in caplog.text


def call(*arguments, **options):
    done = subprocess.run(list(map(str, arguments)), capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_a_wheel_and_a_git_url_both_work_outside_the_checkout(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".git", "*.so", ".venv*", ".*_cache", "*.duckdb"))
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (("init",), ("add", "."), (*identity, "commit", "-m", "Snapshot")):
        call("git", *step, cwd=source)
    call(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", source)
    uv = (sys.executable, "-m", "uv")  # which installs the libraries in a tenth of pip's time
    call(*uv, "venv", "--seed", "--python", sys.executable, "venv")
    call(*uv, "pip", "install", "--python", "venv", "--requirements", source / "pyproject.toml")
    pip, command = tmp_path / "venv/bin/pip", tmp_path / "venv/bin/eventsim"
    for number, requirement in enumerate((next(tmp_path.glob("dist/*.whl")), f"git+{source.as_uri()}")):
        call(pip, "install", "--no-compile", requirement)
        assert pinned("market-mixed") in call(command, "run", "market-mixed", "--name", number)
        assert "passes" in call(command, "audit", number)
        assert "native core" in call(command, "--version")
        assert "LossEvent" in call(command, "sql", "--query", "event_counts")
        call(pip, "uninstall", "--yes", "eventsim")
    call(pip, "install", "--no-compile", source, env=os.environ | {"CC": "no-such-compiler"})
    assert "no native one was built" in call(command, "--version")
    assert pinned("market-mixed") in call(command, "run", "market-mixed", "--name", "plain")
