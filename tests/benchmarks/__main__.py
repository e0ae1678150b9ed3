"""`make bench`, or `make bench ONLY=market` for some of them."""

import contextlib
import importlib
import sys
import tempfile

from tests.benchmarks.measure import machine

BENCHMARKS = ("market", "subscription", "appending", "treaty", "network", "buyer", "grid")

if __name__ == "__main__":
    print(f"{machine()}\n\n| Work | Measured | Target |\n|---|---|---|")
    for name in sys.argv[1:] or BENCHMARKS:
        benchmark = importlib.import_module(f"tests.benchmarks.{name}")
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            benchmark.main()
