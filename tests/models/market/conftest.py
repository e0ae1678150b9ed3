import shutil

import pytest

import eventsim
from tests.models.market.worlds import FRAIL, PLAIN_COUPLED, SMALL_COUPLED, SMALL_RIVALS, STORMY


@pytest.fixture(scope="session")
def coupled_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("coupled") / "runs.duckdb"
    eventsim.run(PLAIN_COUPLED, name="c", paths=3, set=SMALL_COUPLED | STORMY, log=log)
    return log


@pytest.fixture
def coupled(coupled_log, tmp_path):
    """The default log, holding the run `c`: a small stormy world in which insurers, reinsurers and the fund all fail."""
    return shutil.copy(coupled_log, tmp_path / "runs.duckdb")


@pytest.fixture(scope="session")
def rivals_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("rivals") / "runs.duckdb"
    settings = SMALL_COUPLED | SMALL_RIVALS | {"years": 6, "solvency.patience_years": 1, "entry.avt_threshold": 0.9}
    eventsim.run("market-coupled", name="r", paths=2, set=settings, log=log)
    return log


@pytest.fixture
def rivals(rivals_log, tmp_path):
    """The default log, holding the run `r`: a small coupled market in which insurers compete."""
    return shutil.copy(rivals_log, tmp_path / "runs.duckdb")


@pytest.fixture(scope="session")
def traded_log(tmp_path_factory):
    log = tmp_path_factory.mktemp("traded") / "runs.duckdb"
    eventsim.run("market-coupled", name="t", paths=2, set=SMALL_COUPLED | STORMY | FRAIL, log=log)
    return log


@pytest.fixture
def traded(traded_log, tmp_path):
    """The default log, holding the run `t`: the stormy world with traded reinsurance and going concerns."""
    return shutil.copy(traded_log, tmp_path / "runs.duckdb")
