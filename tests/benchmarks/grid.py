from tests.benchmarks.measure import fresh, report

GRID = (
    "company.capital=5_000_000,10_000_000,25_000_000",
    "company.asset_turnover=0.8,0.9,1.0,1.1,1.2",
    "company.operating_margin=0.10,0.125,0.15",
    "insurance.target_loss_ratio=0.6,0.7,0.8",
)


def main():
    sweep = fresh(
        "sweep", "buyer-deductibles", "--name", "grid", "--paths", 10_000, *(f"--vary={each}" for each in GRID)
    )
    report("the buyer paper's grid: 135 points of 10,000 paths", sweep.seconds, "s", at_most=600)
