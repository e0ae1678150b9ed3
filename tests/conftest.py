import gc
import logging
import shutil

import pytest
from hypothesis import HealthCheck, settings

import eventsim
from tests.helpers import SMALL_MARKET, Cli

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Otherwise the collector searches every library and every test for cycles, again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(autouse=True, scope="session")
def with_a_cache_of_its_own(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EVENTSIM_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EVENTSIM_LOG", raising=False)


@pytest.fixture
def cli(capsys):
    return Cli(capsys)


@pytest.fixture(scope="session")
def market_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("market") / "runs.duckdb"
    eventsim.run("market-mixed", name="m", paths=2, set=SMALL_MARKET, log=log)
    return log


@pytest.fixture
def market(market_log, tmp_path):
    """The default log, holding the run `m`: a small market with storms, failures and entrants."""
    return shutil.copy(market_log, tmp_path / "runs.duckdb")


@pytest.fixture(autouse=True)
def _cautions_only_where_they_are_read(request):
    """Looking for dead mechanics takes longer than a small run does."""
    are_read = request.node.get_closest_marker("slow") and {"cli", "caplog"} & set(request.fixturenames)
    logging.getLogger("eventsim.cautions").setLevel(logging.NOTSET if are_read else logging.ERROR)
