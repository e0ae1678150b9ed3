"""Programs written against a release keep working, and its logs stay alive."""

import gzip
import json
import shutil
from pathlib import Path

import pytest

import eventsim
from eventsim.models import corrections
from tests.helpers import ROOT, failed_checks
from tests.models.market.worlds import PLAIN_COUPLED, SMALL_COUPLED
from tests.promises import record, surface

RELEASE = ROOT / "tests/fixtures/release-0.1.0"
PLUGINS = [RELEASE / name for name in record.PLUGINS]
SURFACE = set((RELEASE / "surface.txt").read_text().splitlines())
SCENARIOS = sorted({path.stem for path in (RELEASE / "scenarios").glob("*.toml")} - {"market-coupled"})
WHOLE = [*record.SMALL, *(f"{name}-fork" for name in record.FORKS), "market-expanded", "sweep-1", "sweep-2"]
WHOLE += ["regulated", "coins", "bank"]
RUNS = [*WHOLE, *(f"{name}-summary" for name in record.SMALL if name != "pricing")]
CORRECTED = [name for name in RUNS if name.startswith("coupled")]
XL_TREATIES = ("standard.per_risk", "standard.catastrophe", "leveraged.catastrophe", "per_risk.per_risk")


def slow_unless(names, *quick):
    return [pytest.param(name, marks=[pytest.mark.slow] * (name not in quick)) for name in names]


@pytest.fixture(scope="session")
def unpacked(tmp_path_factory):
    log = tmp_path_factory.mktemp("release") / "runs.duckdb"
    log.write_bytes(gzip.decompress((RELEASE / "log.duckdb.gz").read_bytes()))
    return log


@pytest.fixture
def released_log(unpacked):
    return Path(shutil.copy(unpacked, "runs.duckdb"))


@pytest.mark.slow
def test_nothing_of_the_released_surface_has_gone():
    # A log of today's own, so that no table or view is there only because the release made it.
    today = surface.lines(record.write_small_log("runs.duckdb"))
    assert surface.broken(SURFACE, today) == []
    assert surface.keys_that_are_on(SURFACE, today) == []


def test_the_comparison_finds_what_would_break_a_program():
    flag, key = "command run / --seed", "key market.entry / patience"
    assert flag in SURFACE and surface.broken(SURFACE, SURFACE - {flag}) == [flag]
    assert surface.broken(SURFACE, SURFACE | {key, f"{key} is required"}) == [f"{key} is required"]
    assert surface.broken(SURFACE, SURFACE | {"key market.new / size is required"}) == []
    assert surface.keys_that_are_on(SURFACE, SURFACE | {key, f"{key} is 3 by default"}) == [key]
    assert surface.keys_that_are_on(SURFACE, SURFACE | {key, f"{key} is absent by default"}) == []


@pytest.mark.parametrize("name", slow_unless(SCENARIOS, "market-mixed", "network-small", "pricing-london"))
def test_a_released_scenario_file_gives_the_digest_that_it_gave(name):
    file = RELEASE / "scenarios" / f"{name}.toml"
    assert eventsim.run(file).digest == file.with_suffix(".sha256").read_text().strip()


@pytest.mark.parametrize(
    ("changes", "released_digest"),
    [
        ({"towers": False}, "b5f71d6a9d1dc521e99b6c9e8b201a52df8231585da72f8699b15b6d815a8250"),
        (
            {f"reinsurance.programmes.{each}.premium": 300_000 for each in XL_TREATIES},
            "de712dd90201e97977c712854341fb9d9035640b811ae478d847966c5c87cf82",
        ),
    ],
)
def test_a_coupled_market_that_the_correction_spares_gives_the_digest_that_it_gave(changes, released_digest):
    assert eventsim.run(PLAIN_COUPLED, set=SMALL_COUPLED | changes).digest == released_digest
    stored = json.loads(eventsim.sql("SELECT scenario FROM eras").item())
    assert corrections.touching(["market"], "0.1.0", [stored]) == []


def test_the_released_plugin_gives_the_digest_that_it_gave(released_log):
    digest = eventsim.runs().filter(name="regulated")["digest"].item()
    assert eventsim.run("market-mixed", name="again", set=record.REGULATED, plugins=PLUGINS).digest == digest
    assert len(eventsim.show("again", "breaches", plugins=PLUGINS)) > 0


@pytest.mark.slow
@pytest.mark.parametrize("added_to", [False, True])
def test_the_released_log_opens_with_equal_figures(released_log, added_to):
    if added_to:  # which writes each model's views again
        for model in surface.MODELS:
            eventsim.remove(eventsim.run(record.SMALL[model][0], name="new", set=record.SMALL[model][1]).name)
    today = record.figures(released_log)
    for figure, (count, total) in json.loads(gzip.decompress((RELEASE / "figures.json.gz").read_bytes())).items():
        assert (figure, *today[figure]) == (figure, count, pytest.approx(total, rel=1e-11, abs=1e-9))


def test_the_released_log_opens_whole(released_log):
    listed = dict(eventsim.runs()["name", "events"].rows())
    assert sorted(listed) == sorted(RUNS)
    assert dict(eventsim.sql("SELECT run, count(*) FROM events GROUP BY run").rows()) == listed


@pytest.mark.parametrize("name", slow_unless(sorted({*RUNS} - {*CORRECTED}), "market-fork", "treaty-summary"))
@pytest.mark.slow
def test_a_released_run_replays_forks_expands_and_is_audited_in_full(released_log, name):
    options = {"plugins": PLUGINS}
    made = eventsim.sql("FROM runs WHERE run = $run", params={"run": name}).row(0, named=True)
    findings = eventsim.audit(name, digest=made["digest"], **options)
    not_passed = set(findings.filter(findings["status"] != "passed")["detail"])
    assert not_passed <= (set() if name in WHOLE else {"Needs every event: expand a path, and audit that."})
    assert eventsim.replay(name, **options).matches and eventsim.replay(name, redraw=True, **options).matches
    last_year = eventsim.sql("SELECT max(day) // 360 + 1 FROM events WHERE run = $run", params={"run": name}).item()
    assert eventsim.fork(name, at_year=last_year, **options).digest == made["digest"]
    assert failed_checks(eventsim.expand(name, path=made["first_path"], **options).name, **options) == []


@pytest.mark.parametrize("name", slow_unless(CORRECTED, "coupled-fork"))
def test_a_released_run_that_was_misrated_says_so_and_keeps_its_digest(released_log, name, cli):
    digest = eventsim.runs().filter(name=name)["digest"].item()
    assert set(eventsim.audit(name, digest=digest)["status"]) == {"passed", "skipped"}
    cli.refuses("fork", name, "--at-year", 2, saying="corrected the rating of XL treaties")
