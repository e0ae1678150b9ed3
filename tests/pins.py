"""`make pins`: writes each bundled scenario's digest beside it."""

import sys
import tempfile
from pathlib import Path

import eventsim
from eventsim.inputs.scenario_files import bundled

if __name__ == "__main__":
    for name in sys.argv[1:] or bundled():
        path = bundled()[name]
        with tempfile.TemporaryDirectory() as folder:
            digest = eventsim.run(name, log=Path(folder) / "runs.duckdb").digest
        path.with_suffix(".sha256").write_text(f"{digest}\n")
        print(name, digest)
