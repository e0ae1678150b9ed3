"""Ten thousand histories of an industry, against twelve of the slip-level market as it was released."""

import statistics

from tests.benchmarks.measure import fresh, report
from tests.helpers import ROOT

LLOYDS = (ROOT / "tests/fixtures/release-0.2.0/scenarios/market-lloyds.toml", "--paths", 12, "--set", "record=summary")


def main():
    pairs = [(fresh("run", *LLOYDS), fresh("run", "industry-cycle", "--paths", 10_000)) for _ in range(3)]
    market, industry = (statistics.median(each.seconds for each in side) for side in zip(*pairs, strict=True))
    report("12 paths of the released `market-lloyds`, as a summary", market, "s")
    report("10,000 paths of `industry-cycle`", industry, "s")
    ratio = statistics.median(own.seconds / other.seconds for other, own in pairs)
    report("its time over the market's", ratio, "times", at_most=1)
    report("its peak memory", max(own.megabytes for _, own in pairs), "MB", at_most=1000)
