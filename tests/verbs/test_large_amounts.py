"""Every query works at the largest amounts that a run can log, as in a currency of small units."""

import graphlib
import json
import re
from pathlib import Path

import pytest

from eventsim.kernel.schemas import schema_of
from eventsim.log import layout, sql_files
from eventsim.log.opening import create_log
from eventsim.modelling import built_in
from eventsim.models import BUILT_IN
from eventsim.stored.workspace import built_in_events
from tests.helpers import ROOT


def narrow_products(connection, sql):
    """The products that DuckDB would work out in 18 digits, by their place in the text."""
    found = []

    def note(node):
        if node.get("qname", {}).get("path", [""])[-1] == "*" and node["return_type"]["id"] == "DECIMAL":
            found.extend([node["query_location"]] * (node["return_type"]["type_info"]["width"] <= 18))
        return node

    (plan,) = connection.execute("SELECT json_serialize_plan(?, optimize := false)", [sql]).fetchone()
    assert not json.loads(plan, object_hook=note)["error"], sql
    return found


@pytest.mark.slow
def test_no_query_multiplies_money_in_18_digits():
    with create_log(Path("empty.duckdb")) as log:
        for model in BUILT_IN:
            schemas = {each.__name__: schema_of(each) for each in built_in_events(model)}
            views, worked = sql_files.projections([model], {}), list(built_in(model).worked_tables)
            layout.install(log, layout.Layout(schemas, {}, views, worked))
        assert narrow_products(log.connection, "SELECT premium * 100 FROM policy_bound")
        log.execute("CREATE TEMP VIEW since AS SELECT 1 AS from_year")  # as `diff` gives it to its measures
        files = [*ROOT.glob("projections/*/*.sql"), *ROOT.glob("queries/**/*.sql")]
        texts = {str(file.relative_to(ROOT)): re.sub(r"\$[a-z]\w*", "NULL", file.read_text()) for file in files}
        parsed = [sql_files.SqlFile.parse(name, text) for name, text in texts.items()]
        parts = [each for file in parsed for each in (file, *file.explanations)]
        defined = {name: each.text for each in parts for name in each.listed("defines")}
        reads = {name: log.tables_read(text) & defined.keys() for name, text in defined.items()}
        for name in graphlib.TopologicalSorter(reads).static_order():
            log.execute(f"CREATE TEMP VIEW {name} AS {defined[name]}\n")
        assert [each.name for each in parts if narrow_products(log.connection, each.text)] == []
