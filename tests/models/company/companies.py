"""Small companies whose answers are obvious, and their events without a log."""

import polars as pl

import eventsim
from eventsim.inputs import documents, studies
from eventsim.inputs.plugins import Models
from eventsim.kernel import blocks

PLAIN = {"model": "company", "paths": 1, "company": {"own_funds": 10_000}, "capital": {"pilot_paths": 200}}
SMALL_SPECIALTY = {"paths": 400, "record": "all", "capital.pilot_paths": 200, "capital.level": 0.95}
# The bundled company, with all else that can meet its features.
BUSY = SMALL_SPECIALTY | {
    "company.own_funds": 30_000_000,
    "company.tax_rate": 0.25,
    "classes.liability.unearned_premium": 9_000_000,
    "classes.liability.reserve_volatility": 0.15,
    "programmes.current.share": {"type": "quota_share", "share": 0.2, "priority": 3, "ceding_commission": 0.25},
    "reinsurers.birch.default_probability": 0.2,
    "reinsurers.alder.after_catastrophe": {"above": 8_000_000, "default_probability": 0.5},
    "run_off_covers.adverse": {"attachment": 1e8, "limit": 2e7, "premium": 9e6, "reinsurers": {"birch": 1}},
    "run_off_covers.old": {"attachment": 0, "limit": 5e7, "share": 0.2},
}


def certain(amount):
    return {"distribution": "empirical", "values": [amount]}


def one_claim(amount, **keys):
    return {"frequency": {"distribution": "fixed", "count": 1}, "severity": certain(amount), **keys}


def document(settings):
    return documents.with_settings(PLAIN, settings)


def fork(year, settings=(), inject=()):
    return studies.Amendment(year, dict(settings), [{"year": year, "day": 100} | each for each in inject])


def study(settings, *forks, source=PLAIN):
    return studies.amended(studies.from_source(source, settings, Models()), forks, "The fork")


def events(settings, *forks, source=PLAIN):
    """By type, with a `year`, and with money as floats."""
    made = study(settings, *forks, source=source)
    paths = made.model.blocks(made.scenario, range(made.scenario.path_count))
    block = blocks.joined(made.model.simulate(made.timeline, each) for each in paths)
    return {name: _frame(table) for name, table in block.items()}


def _frame(table):
    columns = {}
    for field in table.schema:
        is_money = field.type == blocks.MONEY_TYPE
        columns[field.name] = blocks.raw_values(table[field.name]) / 100 if is_money else table[field.name].to_pylist()
    return pl.DataFrame(columns).with_columns(year=pl.col("day") // 360 + 1)


def accounts(settings, *forks):
    """Of the one path, with each column as a list by year. Every balance sheet must balance."""
    closed = events(settings, *forks)["AccountsClosed"]
    assets, claims = closed["investments"] + closed["recoverables"], closed["reserves"] + closed["risk_margin"]
    assert (assets - claims - closed["closing_own_funds"]).abs().max() < 0.005
    profit = closed["closing_own_funds"] - closed["opening_own_funds"] + closed["tax"] + closed["dividends"]
    return closed.with_columns(profit=profit.round(2)).to_dict(as_series=False)


def run(settings, name="r"):
    return eventsim.run(document(settings), name=name)


def rows(run, view, key, **where):
    found = eventsim.show(run, view)
    return {row[key]: row for row in (found.filter(**where) if where else found).to_dicts()}
