"""A part's record goes stale when what it passed on changes, and only then. `make stale` also simulates."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from eventsim.models.market import coordinator
from tests.helpers import ROOT
from tests.validation import __main__ as command
from tests.validation import records, witnesses
from tests.validation.parts.conftest import shipped_sql_in


@pytest.mark.parametrize("part", records.parts())
def test_a_parts_bands_code_and_queries_are_those_of_its_record(part):
    assert records.why_stale(part, simulate=False) == [], f"Run `make validate ONLY={part}`."


def test_every_record_has_its_part():
    assert sorted(file.stem for file in (records.FOLDER / "records").iterdir()) == records.parts()


@pytest.fixture
def copy(monkeypatch):
    for folder in ("tests/validation", "projections", "queries"):
        shutil.copytree(ROOT / folder, folder)
    shutil.copytree(ROOT / "tests/models/market", "tests/models/market")
    monkeypatch.setattr(records, "ROOT", Path.cwd())
    monkeypatch.setattr(records, "FOLDER", Path("tests/validation"))


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new, 1))


@pytest.mark.parametrize(
    ("path", "old", "new", "stale"),
    [
        ("tests/validation/parts/lloyds.py", "0.90 <=", "0.80 <=", {"lloyds"}),
        ("tests/validation/parts/rins.py", "0.079, 0.085", "0.070, 0.085", {"rins"}),
        ("tests/validation/parts/rins.py", "import pytest", "# A remark.\nimport pytest", set()),
        ("tests/models/market/competition.py", "2027, 100", "2027, 50", {"lloyds", "storm", "coupled"}),
        ("queries/market/coupled_calibration.sql", "WHERE NOT warmup", "WHERE true", {"coupled"}),
        ("queries/market/coupled_calibration.sql", "-- What are", "-- Now, what are", set()),
        ("queries/market/worst_years.sql", "SELECT", "SELECT 1 AS one,", set()),
        ("projections/market/year_stats.sql", "SELECT", "SELECT DISTINCT", {"lloyds", "storm", "coupled", "rins"}),
    ],
)
def test_an_edit_makes_stale_the_parts_that_rest_on_it(copy, path, old, new, stale):
    edit(path, old, new)
    assert {part for part in ("lloyds", "storm", "coupled", "rins") if records.why_stale(part, False)} == stale


@pytest.mark.slow
def test_a_changed_rule_names_the_part_to_run(monkeypatch, capsys):
    assert records.why_stale("rins") == []
    witnesses.of_market.cache_clear()
    monkeypatch.setattr(coordinator, "YEARS_NEEDED", 3)
    monkeypatch.setattr(command, "ProcessPoolExecutor", ThreadPoolExecutor)
    try:
        with pytest.raises(SystemExit, match='make validate ONLY="rins"'):
            command.main(["--stale", "rins", "fit_intervals"])
    finally:
        witnesses.of_market.cache_clear()
    assert "the first paths" in capsys.readouterr().out


def test_a_query_is_noted_with_the_views_that_it_reads():
    query = (ROOT / "queries/market/cycle_compared.sql").read_text()
    noted = {Path(path).stem for path in shipped_sql_in([query])}
    assert {"cycle_compared", "paired_figures", "path_figures", "year_stats"} <= noted
    assert not {"worst_years", "activity", "treaty_summary"} & noted
    assert "queries/market/market_summary.sql" in json.loads(records.record_of("rins").read_text())["queries"]
