"""Every query works at the largest amounts that a run can log, as in a currency of small units."""

import math

import pytest

import eventsim
from eventsim.inputs import structuring, studies
from eventsim.inputs.plugins import Models
from eventsim.log import sql_files
from tests.helpers import one
from tests.validation.records import files

CODE = files("projections/**/*.sql", "queries/**/*.sql")


SIZES = ("minimum", "maximum", "scale", "threshold", "mean")


FEW_YEARS = {"years": 4, "warmup_years": 0}


SMALL = {
    "market-mixed": FEW_YEARS,
    "market-lloyds": FEW_YEARS,
    "market-coupled": FEW_YEARS,
    "treaty-structures": {"paths": 400},
    "treaty-reinstatements": {"paths": 400},
    "treaty-renewal": {"paths": 400, "record": "all"},
    "pricing-london": {},
    "buyer-deductibles": {"paths": 20, "record": "all"},
    "reserve-liability": {"paths": 400, "record": "all"},
    "company-specialty": {"paths": 200, "record": "all", "capital.pilot_paths": 200},
    "industry-cycle": {"paths": 3, "record": "all", "years": 3},
    "network-small": {},
    "network-damped-cycle": {},
    "network-periods": {"paths": 2},
}


def in_smaller_units(name, factor, monkeypatch):
    study = studies.from_source(name, SMALL[name], Models())
    with monkeypatch.context() as patch:
        patch.setattr(structuring, "_in_currency_units", lambda cents: round(cents * factor / 100))
        structuring._converter.cache_clear()
        document = structuring.unstructure(study.scenario)
    structuring._converter.cache_clear()

    def scale_sizes(table, key=""):
        if key.endswith("severity") and "distribution" in table:
            table |= {size: table[size] * factor for size in SIZES if table.get(size)}
            table |= {"mu": table["mu"] + math.log(factor)} if table.get("mu") else {}
        elif "file" in table or "inline" in table:
            table["scale"] = factor
            table |= {"file": str(study.tables.files[key])} if "file" in table else {}
        for inner, value in table.items():
            if isinstance(value, dict):
                scale_sizes(value, f"{key}.{inner}".removeprefix("."))

    scale_sizes(document)
    return document


@pytest.mark.parametrize("name", SMALL)
def test_every_query_works_at_the_largest_amounts(name, monkeypatch):
    for power in range(30, 0, -1):
        document = in_smaller_units(name, 10 ** (power / 2), monkeypatch)
        try:
            eventsim.run(document, name="large")
            break
        except eventsim.EventsimError as error:
            assert "SQL" not in str(error) and "Overflow" not in str(error)
    else:
        pytest.fail("It ran at no scale.")
    assert one("SELECT max(abs(TRY_CAST(value AS DOUBLE))) FROM events, json_each(data)") > 1e14
    eventsim.run(in_smaller_units(name, 10 ** ((power - 2) / 2), monkeypatch), name="other")
    failures = eventsim.audit("large").filter(status="failed").select("check", "detail").rows()
    model = document["model"]
    asks = {
        file.name: lambda file=file: eventsim.sql(f"FROM {file.name}") for file in sql_files.projections([model], {})
    }
    asks |= {
        "report": lambda: eventsim.report("large", output="r.html"),
        "diff": lambda: eventsim.report("large", "other", output="r.html"),
    }
    for file in sql_files.named_queries([model]).values():
        if file.model in (None, model):
            needed = {key: said for key, said in file.about.meanings.items() if f"${key}" in file.text}
            given = {
                key: "large" if "run's name" in said else 1 for key, said in needed.items() if "Optional" not in said
            }
            asks[f"query {file.name}"] = lambda file=file, given=given: eventsim.sql(query=file.name, params=given)
    for what, ask in asks.items():
        try:
            ask()
        except eventsim.EventsimError as error:
            failures.append((what, str(error)))
    assert failures == []
