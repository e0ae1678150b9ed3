"""Every kind of report draws its charts in a real browser."""

from pathlib import Path

import eventsim
from eventsim.stored.workspace import Workspace
from eventsim.verbs.report import report
from tests.helpers import ROOT, SMALL_MARKET
from tests.models.market.worlds import SMALL_COUPLED
from tests.reports.test_reports import HOSTILE, assert_drawn, hostile_run
from tests.validation.records import files, short_hash

CODE = files("eventsim/reports/*.py")


def witnesses():
    """A chart is described in its query's opening comments, which a query's hash leaves out."""
    return {path: short_hash((ROOT / path).read_text()) for path in files("queries/*/report/*.sql")}


def every_kind_of_report():
    eventsim.run("market-coupled", name="market", paths=3, set=SMALL_COUPLED | {"years": 10})
    eventsim.fork("market", at_year=4, name="fork", set={"insurers.composite.target_return_on_capital": 0.3})
    eventsim.run("market-mixed", name="summary", set=SMALL_MARKET | {"record": "summary"})
    eventsim.run("treaty-structures", name="treaty", paths=2000)
    eventsim.run("pricing-london", name="pricing")
    eventsim.run("buyer-deductibles", name="buyer", paths=300)
    eventsim.run("reserve-liability", name="reserve", paths=500)
    eventsim.run("company-specialty", name="company", paths=4000, set={"capital.pilot_paths": 1000})
    eventsim.run("network-structures", name="network", paths=3)
    eventsim.sweep(
        "market-mixed",
        name="sweep",
        paths=3,
        set=SMALL_MARKET,
        vary={"entry.avt_threshold": [1, 1.2, 1.4], "placement.routing": ["cheapest", "round_robin"]},
    )
    eventsim.sweep("buyer-deductibles", name="words", paths=50, vary={"company.accounting": ["strict", "symmetric"]})
    eventsim.run("industry-cycle", name="industry", paths=100)
    ranges = {"pricing.flexibility": (0.1, 0.4), "reserving.smoothing": (0, 0.8)}
    eventsim.sweep(
        "industry-cycle", name="sample", paths=20, set={"years": 3}, sample=15, vary=ranges, target={"avt": 1}
    )
    eventsim.run("treaty-renewal", name="paper", paths=2000)
    hostile_run()
    kinds = {
        name: (name,)
        for name in (
            "market",
            "summary",
            "treaty",
            "paper",
            "pricing",
            "buyer",
            "reserve",
            "company",
            "network",
            "sweep",
            "words",
            "industry",
            "sample",
        )
    }
    for name, runs in (kinds | {"diff": ("market", "fork"), "same": ("treaty", "treaty"), "names": (HOSTILE,)}).items():
        first, other = (*runs, None)[:2]
        report(Workspace(Path("runs.duckdb")), first, other, [Path(f"{name}.xlsx"), Path(f"{name}.html")])
        yield Path(f"{name}.html").resolve()


def test_every_chart_draws_offline_wide_and_narrow_without_errors():
    assert_drawn(every_kind_of_report())
