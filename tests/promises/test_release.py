"""Programs written against a release keep working, and its logs stay alive."""

import functools
import gzip
import json
import tomllib
from pathlib import Path

import attrs
import pytest

import eventsim
from eventsim.inputs.plugins import Models
from eventsim.models import corrections
from eventsim.stored.workspace import Workspace
from tests.helpers import ROOT, failed_checks
from tests.models.market.worlds import PLAIN_COUPLED, SMALL_COUPLED
from tests.promises import record, surface


@attrs.frozen
class Release:
    version: str

    @property
    def folder(self):
        return ROOT / f"tests/fixtures/release-{self.version}"

    @property
    def plugins(self):
        return [self.folder / name for name in record.PLUGINS]

    @functools.cached_property
    def surface(self):
        return set((self.folder / "surface.txt").read_text().splitlines())

    @functools.cached_property
    def figures(self):
        return json.loads(gzip.decompress((self.folder / "figures.json.gz").read_bytes()))

    @property
    def runs(self):
        return sorted({figure.split(" / ")[1] for figure in self.figures if figure.startswith("events / ")})

    def unpack(self, folder="."):
        Path(folder, "runs.duckdb").write_bytes(gzip.decompress((self.folder / "log.duckdb.gz").read_bytes()))


FIRST, SECOND = RELEASES = Release("0.1.0"), Release("0.2.0")
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)
MISRATED = [name for name in FIRST.runs if name.startswith("coupled")]
XL_TREATIES = ("standard.per_risk", "standard.catastrophe", "leveraged.catastrophe", "per_risk.per_risk")


def slow_unless(names, *quick):
    return [pytest.param(name, marks=[pytest.mark.slow] * (name not in quick)) for name in names]


def released_scenarios():
    """But for the one that was misrated, and those that are still bundled as they were, which are run as such."""
    for release in RELEASES:
        for file in sorted((release.folder / "scenarios").glob("*.toml")):
            if (release, file.stem) != (FIRST, "market-coupled") and not is_still_bundled(file):
                yield pytest.param(file, id=f"{release.version}-{file.stem}")


def is_still_bundled(file):
    today = ROOT / "replays" / file.name
    if not today.exists() or today.with_suffix(".sha256").read_text() != file.with_suffix(".sha256").read_text():
        return False
    document = tomllib.loads(file.read_text())
    parent = document.get("extends")
    return document == tomllib.loads(today.read_text()) and (not parent or is_still_bundled(file.with_name(parent)))


@pytest.mark.slow
def test_nothing_of_a_released_surface_has_gone():
    # A log of today's own, so that no table or view is there only because a release made it.
    today = surface.lines(record.write_small_log("runs.duckdb"))
    for release in RELEASES:
        assert surface.broken(release.surface, today) == []
        assert surface.keys_that_are_on(release.surface, today) == []


def test_the_comparison_finds_what_would_break_a_program():
    flag, key = "command run / --seed", "key market.entry / patience"
    released = FIRST.surface
    assert flag in released and surface.broken(released, released - {flag}) == [flag]
    assert surface.broken(released, released | {key, f"{key} is required"}) == [f"{key} is required"]
    assert surface.broken(released, released | {"key market.new / size is required"}) == []
    assert surface.keys_that_are_on(released, released | {key, f"{key} is 3 by default"}) == [key]
    assert surface.keys_that_are_on(released, released | {key, f"{key} is absent by default"}) == []


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize("file", list(released_scenarios()))
def test_a_released_scenario_file_gives_the_digest_that_it_gave(file):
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


@each_release
def test_a_released_plugin_gives_the_digest_that_it_gave(release):
    release.unpack()
    digest = eventsim.runs().filter(name="regulated")["digest"].item()
    assert eventsim.run("market-mixed", name="again", set=record.REGULATED, plugins=release.plugins).digest == digest
    assert len(eventsim.show("again", "breaches", plugins=release.plugins)) > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "added_to"),
    [
        pytest.param(release, added_to, marks=[pytest.mark.long] * (added_to or release != RELEASES[-1]))
        for release in RELEASES
        for added_to in (False, True)
    ],
    ids=lambda each: getattr(each, "version", None),
)
def test_a_released_log_opens_with_equal_figures(release, added_to):
    release.unpack()
    if added_to:  # which writes each model's views again
        for model in surface.MODELS:
            eventsim.remove(eventsim.run(record.SMALL[model][0], name="new", set=record.SMALL[model][1]).name)
    today = record.figures("runs.duckdb")
    for figure, (count, total) in release.figures.items():
        assert (figure, *today[figure]) == (figure, count, pytest.approx(total, rel=1e-11, abs=1e-9))


@each_release
def test_a_released_log_opens_whole(release):
    release.unpack()
    listed = dict(eventsim.runs()["name", "events"].rows())
    assert sorted(listed) == release.runs and len(listed) >= 24
    assert dict(eventsim.sql("SELECT run, count(*) FROM events GROUP BY run").rows()) == listed


@pytest.fixture(scope="module")
def released_logs(tmp_path_factory):
    """A folder with each release's log. The tests add to it, as a user would."""
    folders = {release: tmp_path_factory.mktemp("release") for release in RELEASES}
    for release, folder in folders.items():
        release.unpack(folder)
    return folders


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "name"),
    [
        pytest.param(
            release, name, id=f"{release.version}-{name}", marks=[pytest.mark.long] * (release != RELEASES[-1])
        )
        for release in RELEASES
        for name in release.runs
        if release != FIRST or name not in MISRATED
    ],
)
def test_a_released_run_replays_forks_expands_and_is_audited_in_full(release, name, released_logs, monkeypatch):
    monkeypatch.chdir(released_logs[release])
    options = {"plugins": release.plugins}
    made = eventsim.sql("FROM runs WHERE run = $run", params={"run": name}).row(0, named=True)
    findings = eventsim.audit(name, digest=made["digest"], **options)
    not_passed = set(findings.filter(findings["status"] != "passed")["detail"])
    assert not_passed <= (set() if made["record"] == "all" else {"Needs every event: expand a path, and audit that."})
    assert eventsim.replay(name, **options).matches
    assert made["record"] == "summary" or eventsim.replay(name, redraw=True, **options).matches  # it was redrawn
    last_year = Workspace(Path("runs.duckdb"), Models(release.plugins)).stored(name).study().scenario.last_year
    assert eventsim.fork(name, at_year=last_year, **options).digest == made["digest"]
    expanded = eventsim.expand(name, path=made["first_path"], **options)  # which checks it against what was recorded
    assert made["record"] == "all" or failed_checks(expanded.name, **options) == []


@pytest.mark.parametrize("name", slow_unless(MISRATED, "coupled-fork"))
def test_a_released_run_that_was_misrated_says_so_and_keeps_its_digest(name, cli):
    FIRST.unpack()
    digest = eventsim.runs().filter(name=name)["digest"].item()
    assert set(eventsim.audit(name, digest=digest)["status"]) == {"passed", "skipped"}
    cli.refuses("fork", name, "--at-year", 2, saying="corrected the rating of XL treaties")
