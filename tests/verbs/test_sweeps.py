import shutil
from pathlib import Path

import pytest
from polars.testing import assert_frame_equal

import eventsim
from eventsim.log import staging
from eventsim.running import tasks
from eventsim.stored.workspace import Workspace
from eventsim.verbs.sweep_figures import summary
from tests.helpers import SMALL_MARKET, assert_sound, one, tamper

LOADING = "insurers.established.profit_loading"
SMALL = SMALL_MARKET | {"years": 2}


@pytest.mark.slow
def test_each_point_is_the_run_with_those_settings_under_the_same_chance():
    grid = {LOADING: [0.0, 0.2], "placement.routing": ["cheapest", "round_robin"]}
    summary = eventsim.sweep("market-mixed", name="s", vary=grid, paths=2, set=SMALL)
    assert summary.select("run", *grid).rows() == [
        ("s-1", "0.0", "cheapest"),
        ("s-2", "0.0", "round_robin"),
        ("s-3", "0.2", "cheapest"),
        ("s-4", "0.2", "round_robin"),
    ]
    alone = eventsim.run("market-mixed", paths=2, set=SMALL | {LOADING: 0.2, "placement.routing": "round_robin"})
    assert (
        one("SELECT digest FROM runs JOIN sweep_points USING (run) WHERE run = 's-4' AND value = '0.2'") == alone.digest
    )
    assert (
        one("SELECT count(DISTINCT damage) FROM (SELECT sum(ground_up_loss) AS damage FROM year_stats GROUP BY run)")
        == 1
    )
    assert summary["premium"][3] == pytest.approx(float(eventsim.show("s-4")["premium"].sum()) / 2)
    eventsim.remove("s")
    assert eventsim.runs()["name"].to_list() == ["market-mixed"] and one("SELECT count(*) FROM sweep_points") == 0


@pytest.mark.parametrize(
    ("scenario", "vary", "more"),
    [
        ("treaty-structures", "programmes.quota_share.treaty.share=0.1,0.3", ("--paths", 500)),
        ("pricing-london", "risks.hull.actual_premium=4_000_000,5_000_000", ()),
        (
            "network-spiral",
            'firms.inline=[{firm="A",equity=9,shock=5},{firm="B",equity=9},{firm="C",equity=9}],[{firm="A",equity=9,shock=0},{firm="B",equity=9},{firm="C",equity=9}]',
            (),
        ),
        ("buyer-deductibles", "company.capital=5_000_000,10_000_000", ("--paths", 20)),
    ],
)
@pytest.mark.slow
def test_every_model_sweeps(cli, scenario, vary, more):
    first, second = cli("sweep", scenario, "--name", "s", "--vary", vary, *more, "--format", "json").json
    assert list(first.values())[2:] != list(second.values())[2:]


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (("--vary", "seed=1,2"), "one seed"),
        (("--vary", "years=2,2"), "different values"),
        (("--vary", "years="), "different values"),
        (("--vary", "years=2,0"), "At years=0"),
        (("--vary", "yaers=2,3"), "years"),
        (("--vary", "years=2,3", "--set", "years=4"), "twice"),
        (("--vary", "years=2,3", "--workers", 2, "--scheduler", "tcp://127.0.0.1:1"), "Keep one"),
        ((), "something to vary"),
    ],
)
def test_a_bad_grid_is_refused_before_any_point_runs(cli, arguments, saying):
    cli.refuses("sweep", "market-mixed", "--name", "s", *arguments, saying=saying)


def test_check_refuses_what_run_refuses_for_its_size(cli):
    for command in ("run", "check"):
        cli.refuses(command, "market-mixed", "--set", "paths=100000000", saying=["GB free", "record=summary"])


@pytest.mark.slow
def test_a_verb_for_one_run_says_that_a_sweep_is_one(cli):
    eventsim.sweep("market-baseline", name="s", vary={"years": [1, 2, 3]})
    for arguments in (("explain", "s", "year_stats.claims"), ("diff", "s-1", "s"), ("replay", "s"), ("audit", "s")):
        cli.refuses(*arguments, saying=["'s' is a sweep", "'s-1' to 's-3'"])


@pytest.mark.slow
def test_a_log_that_cannot_fit_is_refused_with_the_estimate(cli, monkeypatch):
    cli.refuses("run", "market-mixed", "--paths", 100_000_000, saying=["GB free", "record=summary"])
    monkeypatch.setattr(shutil, "disk_usage", lambda _: shutil._ntuple_diskusage(0, 0, 10**7))
    cli.refuses("sweep", "market-mixed", "--name", "s", "--paths", 9, "--vary", "years=20,21,22", saying="GB free")
    assert "may need" in cli("run", "market-baseline", "--paths", 8).err


class Blocks:
    """Counts the blocks that are simulated, and presses Ctrl-C at one of them."""

    def __init__(self, monkeypatch):
        self.done, self.stop_at, self._real = [], None, tasks.Simulator.packed_block
        monkeypatch.setattr(tasks.Simulator, "packed_block", lambda simulator, paths: self(simulator, paths))
        monkeypatch.setattr("eventsim.log.staging.SECONDS_WORTH_KEEPING", 0)

    def __call__(self, simulator, paths):
        if len(self.done) == self.stop_at:
            self.done, self.stop_at = [], None
            raise KeyboardInterrupt
        self.done.append(paths.start)
        return self._real(simulator, paths)


@pytest.fixture
def interrupted(monkeypatch):
    blocks = Blocks(monkeypatch)
    blocks.stop_at = 4
    with pytest.raises(KeyboardInterrupt):
        eventsim.run("market-mixed", name="r", paths=6, set=SMALL, workers=1)
    return blocks


def kept_folders():
    return list(Path().glob("runs.duckdb.staging-*"))


@pytest.mark.slow
def test_a_run_resumes_from_its_finished_blocks(interrupted):
    whole = eventsim.run("market-mixed", name="whole", paths=6, set=SMALL, workers=1)
    interrupted.done.clear()
    for _ in range(2):
        assert eventsim.run("market-mixed", name="r", paths=6, set=SMALL, workers=1, resume=True).digest == whole.digest
    assert interrupted.done == [3, 4, 5] and kept_folders() == []
    assert_sound("r")


@pytest.mark.slow
def test_a_damaged_block_is_done_again(interrupted):
    block = kept_folders()[0] / "block-2"
    block.write_bytes(block.read_bytes()[:-99])
    eventsim.run("market-mixed", name="r", paths=6, set=SMALL, workers=1, resume=True)
    assert interrupted.done == [1, 2, 3, 4, 5]
    assert_sound("r")


def test_another_scenario_cannot_resume_it_and_loses_nothing(interrupted):
    with pytest.raises(eventsim.EventsimError, match="another scenario"):
        eventsim.run("market-mixed", name="r", paths=6, seed=1, set=SMALL, resume=True)
    assert len(list(kept_folders()[0].glob("block-*"))) == 4


def test_starting_afresh_or_removing_it_clears_the_kept_blocks(interrupted):
    eventsim.run("market-mixed", name="r", paths=2, set=SMALL, workers=1)
    assert kept_folders() == []
    interrupted.done, interrupted.stop_at = [], 1
    with pytest.raises(KeyboardInterrupt):
        eventsim.run("market-mixed", name="q", paths=2, set=SMALL, workers=1)
    eventsim.remove("q")
    assert kept_folders() == []


@pytest.mark.slow
def test_a_sweep_resumes_within_a_point(monkeypatch):
    blocks = Blocks(monkeypatch)
    blocks.stop_at = 5
    arguments = {"name": "s", "vary": {LOADING: [0, 0.1, 0.2]}, "paths": 3, "set": SMALL, "workers": 1}
    with pytest.raises(KeyboardInterrupt):
        eventsim.sweep("market-mixed", **arguments)
    with pytest.raises(eventsim.EventsimError, match="resume=True"):
        eventsim.sweep("market-mixed", **arguments)
    resumed = eventsim.sweep("market-mixed", **arguments, resume=True)
    assert blocks.done == [1, 2, 0, 1, 2]
    assert resumed.equals(eventsim.sweep("market-mixed", **arguments, log="other.duckdb"))


def test_a_run_that_only_looks_like_a_point_is_not_taken_for_one():
    eventsim.run("market-mixed", name="s-1", set=SMALL | {LOADING: 0})
    with pytest.raises(eventsim.EventsimError, match="another `name`"):
        eventsim.sweep("market-mixed", name="s", vary={LOADING: [0, 0.1]}, set=SMALL, resume=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "settings", "vary"),
    [
        ("treaty-book", {}, {"programmes.current.cat.limit": [5e6, 9e7], "sampling": ["random", "sobol"]}),
        (
            "treaty-structures",
            {"exact": False},
            {"technical_premium.cost_of_capital": [0.05, 0.2], "paths": [300, 500]},
        ),
        ("market-mixed", {"years": 3, "paths": 2}, {"entry.avt_threshold": [1.0, 1.2], "record": ["all", "summary"]}),
    ],
)
def test_points_that_are_summed_up_together_have_the_figures_that_each_has_alone(scenario, settings, vary):
    settings = ({} if "paths" in vary else {"paths": 400}) | settings
    together = eventsim.sweep(scenario, vary=vary, name="s", set=settings)
    alone = summary(Workspace(Path("runs.duckdb")), "s")
    assert_frame_equal(together, alone, rel_tol=1e-9)
    assert together.drop("run", *vary).n_unique() > 1 or scenario == "market-mixed"


@pytest.mark.slow
def test_a_log_that_loses_a_table_between_two_points_gets_it_again(monkeypatch):
    discard = staging.discard

    def dropping(log, name, only=None):
        if name == "s-1":
            tamper("DROP TABLE treaty_prices")
        return discard(log, name, only)

    monkeypatch.setattr(staging, "discard", dropping)
    found = eventsim.sweep(
        "treaty-book", vary={"programmes.current.cat.rate_on_line": [0.01, 0.02]}, name="s", paths=50
    )
    assert found["current expected_cost"].diff()[1] >= 0.01 * 110e6
