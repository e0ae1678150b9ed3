"""Every view and query of a summary gives the answer that the whole run gives, or says that it cannot."""

import logging

import pytest
from polars.testing import assert_frame_equal

import eventsim
from eventsim.log import sql_files
from tests.helpers import ROOT
from tests.promises import record
from tests.validation.records import files

CODE = files("projections/**/*.sql", "queries/*/*.sql", "eventsim/stored/summaries.py", "eventsim/models/*/model.py")


WORLDS = {name: record.SMALL[name] for name in ("market", "coupled", "treaty", "network", "buyer")}


WORLDS["reserve"] = ("reserve-liability", {"paths": 20})
WORLDS["company"] = ("company-specialty", {"paths": 200, "capital.pilot_paths": 200})
WORLDS["industry"] = ("industry-cycle", {"paths": 4, "years": 5})
WORLDS["renewal"] = ("treaty-renewal", {"paths": 400})
WORLDS["debts"] = (ROOT / "tests/fixtures/release-0.2.0/tables/debts.toml", {})


def answer(ask, caplog):
    """The rows, and whether anything was said of a summary. No rows at all if it was refused."""
    caplog.clear()
    try:
        rows = ask()
    except eventsim.EventsimError as error:
        assert "A summary" in str(error)
        return None, True
    return rows.drop("run", "without", "scenario", strict=False), "A summary" in caplog.text


def are_equal(first, second):
    try:
        assert_frame_equal(first, second, check_row_order=False)
    except AssertionError:
        return False
    return True


@pytest.mark.parametrize("world", WORLDS)
def test_every_view_and_query_of_a_summary_is_right_or_owns_up(world, caplog):
    logging.getLogger("eventsim.cautions").setLevel(logging.ERROR)
    scenario, settings = WORLDS[world]
    for kept in ("all", "summary"):
        model = eventsim.run(scenario, name="r", set=settings | {"record": kept}, log=f"{kept}.duckdb").model
        eventsim.fork("r", at_year=1, name="other", log=f"{kept}.duckdb")
    asks = {
        file.name: lambda log, file=file: eventsim.show("r", file.name, log=log)
        for file in sql_files.projections([model], {})
    }
    values = {"run": "r", "without": "other", "insurer": 1, "programme": "quota_share"}
    for name, file in sql_files.named_queries([model]).items():
        if file.model in (None, model):
            given = {key: value for key, value in values.items() if f"${key}" in file.text}
            asks[f"query {name}"] = lambda log, name=name, given=given: eventsim.sql(query=name, params=given, log=log)
    silently_wrong, answered = [], 0
    for name, ask in asks.items():
        rows, said = answer(lambda ask=ask: ask("summary.duckdb"), caplog)
        if not said:
            whole, said = answer(lambda ask=ask: ask("all.duckdb"), caplog)
            silently_wrong += [name] * (said or not are_equal(rows, whole))
            answered += 1
    assert silently_wrong == [] and answered > len(asks) / 2
