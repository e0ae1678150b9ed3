"""Sundt's layer with one reinstatement, priced exactly by us and by gemact."""

from pathlib import Path

from tests.benchmarks.measure import fresh, peer, report

SUNDT = """
model = "treaty"
exact = true
technical_premium = { expense_ratio = 0, cost_of_capital = 0 }
classes.c.frequency = { distribution = "poisson", mean = 0.5 }
classes.c.severity = { distribution = "pareto", minimum = 100, shape = 1.2 }
programmes.p.layer = { type = "per_risk_xl", attachment = 100, limit = 100, reinstatements = [1.0] }
"""


def main():
    Path("sundt.toml").write_text(SUNDT)
    ours = fresh("run", "sundt.toml", repeats=7)
    assert "24.98" in ours.output
    report("An exact layer, with 10,000 years simulated beside it", ours.seconds, "s")
    if theirs := peer("gemact", "gemact_layer", repeats=7):
        assert "24.979" in theirs.output
        report(f"that over gemact's {theirs.seconds:.3g} s", ours.seconds / theirs.seconds, "times", at_most=1)
