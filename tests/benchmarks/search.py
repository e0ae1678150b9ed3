"""A search of 100 candidates, against the one programme that it varies."""

from tests.benchmarks.measure import fresh, report


def main():
    one = fresh("run", "treaty-search", "--set", "search=false", repeats=5)
    all_of_them = fresh("run", "treaty-search", repeats=5)
    assert "Buy xl-" in all_of_them.output
    report(f"`treaty-search`, in {all_of_them.megabytes:,.0f} MB", all_of_them.seconds, "s")
    report(f"that over one programme's {one.seconds:.3g} s", all_of_them.seconds / one.seconds, "times", at_most=6)
