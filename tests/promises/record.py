"""Writes a release's fixtures: run `python -P tests/promises/record.py FOLDER` with that release installed.

The folder already holds its scenarios, tables and plugins. This adds its surface, a log, and that log's figures.
"""

import gzip
import json
import runpy
import sys
import tempfile
from pathlib import Path

import polars as pl

import eventsim
from eventsim.log import inputs

SMALL_SUBSCRIPTION = {
    "years": 2,
    "warmup_years": 1,
    "insureds.property.count": 14,
    "insureds.energy.count": 4,
    **{f"insurers.{kind}.count": 2 for kind in ("composite", "aggressive", "excess")},
    "insurers.aggressive.capital": 8_000_000,
    "brokers.count": 2,
    "perils.hurricane.frequency.mean": 0.9,
    "perils.hurricane.damage.minimum": 0.05,
}
SMALL = {
    "market": ("market-mixed", {"paths": 2, "years": 3, "warmup_years": 1, "insureds.property.count": 12}),
    "subscription": ("market-lloyds", SMALL_SUBSCRIPTION),
    "coupled": ("market-coupled", SMALL_SUBSCRIPTION | {"reinsurance.capital": 4_000_000}),
    "treaty": ("treaty-structures", {"paths": 40}),
    "pricing": ("pricing-london", {}),
    "network": ("network-small", {}),
    "buyer": ("buyer-deductibles", {"paths": 6, "years": 4, "record": "all"}),
    "reserve": ("reserve-liability", {"paths": 6, "record": "all"}),
    "company": ("company-specialty", {"paths": 6, "record": "all", "capital.pilot_paths": 200}),
    "industry": ("industry-cycle", {"paths": 2, "record": "all", "years": 2, "warmup_years": 1}),
}
FORKS = {
    "market": (
        2,
        {"entry.avt_threshold": 1.0},
        {"type": "LossEvent", "peril": "windstorm", "damage_fraction": 0.4},
    ),
    # Two changes at once, because the order of their events is part of the digest.
    "coupled": (
        2,
        {"buyers.ruin_share": 0.01, "central_fund.levy": 0.01, "towers.loadings": [0.1], "money.brokerage": 0.1},
        {"type": "LossEvent", "peril": "hurricane", "damage_fraction": 0.5},
    ),
    "treaty": (
        1,
        {"programmes.quota_share.treaty.share": 0.3},
        {"type": "ClaimOccurred", "class": "property", "amount": 9e6},
    ),
    "network": (1, {}, {"type": "ShockArrived", "firm": None, "amount": 5e8}),
    "buyer": (3, {"company.tax_rate": 0.2}, {"type": "LossArose", "loss_type": "large", "amount": 2e6}),
    "reserve": (
        2,
        {"unforeseen_inflation": 0.05},
        {"type": "ClaimsPaid", "class": "liability", "origin": 2024, "amount": 2e6},
    ),
    "company": (2, {"company.tax_rate": 0.2}, {"type": "CatastropheStruck", "catastrophe": "wind", "amount": 9e7}),
    "industry": (2, {"pricing.flexibility": 0.2}, {"type": "LossEvent", "peril": "hurricane", "damage_fraction": 0.1}),
}
# Runs of what the first release lacked. The last three read tables, from the folder's own files.
FEATURES = {
    "adjustable": ("treaty-adjustable", {"paths": 40}),
    "search": ("treaty-search", {"paths": 200, "search.vary": {"layer.attachment": [250_000, 500_000]}}),
    "components": ("pricing-components", {}),
    "fixed-points": ("network-fixed-points", {}),
    "listing": ("../tables/listing", {}),
    "profile": ("../tables/profile", {}),
    "debts": ("../tables/debts", {}),
}
REGULATED = SMALL["market"][1] | {"model": "regulated_market", "capital_floor": 1.1}
PLUGINS = ("regulator.py", "coins.py", "piggy_bank.py")


def write_small_log(log):
    """A run of each model, without plugins."""
    for model in ("market", "treaty", "pricing", "network", "buyer", "reserve", "company", "industry"):
        scenario, settings = SMALL[model]
        eventsim.run(scenario, name=model, set=settings, log=log)
    return log


def write_log(folder, log):
    scenarios, options = folder / "scenarios", {"log": log, "plugins": [folder / name for name in PLUGINS]}
    for name, (scenario, settings) in SMALL.items():
        eventsim.run(scenarios / f"{scenario}.toml", name=name, set=settings, **options)
        if name != "pricing":  # which has no summary
            summary = settings | {"record": "summary"}
            eventsim.run(scenarios / f"{scenario}.toml", name=f"{name}-summary", set=summary, **options)
    for name, (scenario, settings) in FEATURES.items():
        eventsim.run(scenarios / f"{scenario}.toml", name=name, set=settings, **options)
    firm = eventsim.show("network", "network_firms", log=log)["firm"].min()
    for name, (year, settings, event) in FORKS.items():
        injected = event | {"year": year, "day": 200} | ({"firm": firm} if "firm" in event else {})
        eventsim.fork(name, at_year=year, name=f"{name}-fork", set=settings, inject=[injected], **options)
    eventsim.expand("market-summary", path=1, name="market-expanded", **options)
    vary = {"programmes.per_risk_xl.layer.limit": [1_000_000, 2_000_000]}
    eventsim.sweep(scenarios / "treaty-structures.toml", name="sweep", vary=vary, paths=10, **options)
    eventsim.run(scenarios / "market-mixed.toml", name="regulated", set=REGULATED, **options)
    summary = REGULATED | {"record": "summary"}
    eventsim.run(scenarios / "market-mixed.toml", name="regulated-summary", set=summary, **options)
    eventsim.run({"model": "coins"}, name="coins", **options)
    eventsim.run({"model": "batch_bank", "paths": 3}, name="bank", **options)


def figures(log):
    """By view and run: each column's count of values, and its total or else its number of different values."""
    found = {}
    views = eventsim.sql(
        "SELECT DISTINCT view_name FROM duckdb_views() WHERE NOT internal ORDER BY ALL", log=log
    ).to_series()
    for view in views:
        rows = eventsim.sql(f"SELECT {'* EXCLUDE (data)' if view == 'events' else '*'} FROM {view}", log=log)
        for (run,), own in sorted(rows.partition_by("run", as_dict=True, include_key=False).items()):
            for column in own.get_columns():
                numbers = column.dtype.is_numeric() or column.dtype == pl.Boolean
                total = column.cast(pl.Float64).fill_nan(None).sum() if numbers else column.n_unique()
                found[f"{view} / {run} / {column.name}"] = [column.count(), total]
    return found


def forget_where_tables_lie():
    """As `import` does, so that the log holds no path of the machine that wrote it."""
    insert = inputs.insert_accounts
    inputs.insert_accounts = lambda log, run, tables, files: insert(log, run, tables, {})


if __name__ == "__main__":
    forget_where_tables_lie()
    surface = runpy.run_path(str(Path(__file__).with_name("surface.py")))
    target = Path(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        made = Path(scratch) / "runs.duckdb"
        write_log(target, made)
        lines = surface["lines"](write_small_log(Path(scratch) / "small.duckdb"))
        (target / "surface.txt").write_text("".join(f"{line}\n" for line in sorted(lines)))
        (target / "figures.json.gz").write_bytes(gzip.compress(json.dumps(figures(made)).encode(), mtime=0))
        (target / "log.duckdb.gz").write_bytes(gzip.compress(made.read_bytes(), mtime=0))
