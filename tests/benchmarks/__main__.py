"""`make bench`, or `make bench ONLY=market` for some of them."""

import compileall
import contextlib
import importlib
import sys
import tempfile

from tests.benchmarks.measure import machine
from tests.helpers import ROOT

BENCHMARKS = (
    "release",
    "market",
    "subscription",
    "appending",
    "treaty",
    "precision",
    "sweep",
    "exact",
    "search",
    "tables",
    "network",
    "buyer",
    "reserve",
    "company",
    "industry",
    "grid",
    "report",
    "explain",
    "explorer",
)

if __name__ == "__main__":
    compileall.compile_dir(ROOT / "eventsim", quiet=1)  # as pip does, but not for an editable install
    print(f"{machine()}\n\n| Work | Measured | Target |\n|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        benchmark = importlib.import_module(f"tests.benchmarks.{name}")
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            benchmark.main()
