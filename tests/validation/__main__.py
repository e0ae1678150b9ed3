"""`make validate` runs the parts that are named, or all. With --stale this only says which records no longer hold."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.helpers import ROOT
from tests.validation import records
from tests.validation.parts.conftest import NOTES_VARIABLE

_MOST_DIGESTS_LISTED = 10


def validate(part):
    """The record is of the code as it was at the start, so an edit that is made meanwhile leaves it stale."""
    every_query = [file.relative_to(ROOT).as_posix() for file in ROOT.glob("[pq]*/**/*.sql")]
    record, started = records.as_written(part, every_query) | records.witnessed(part), time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", "-rP", records.file_of(part)]
        if subprocess.run(command, cwd=ROOT, env=os.environ | {NOTES_VARIABLE: folder}, check=False).returncode:
            return False
        notes = [json.loads(file.read_text()) for file in Path(folder).iterdir()]
    used = {path for each in notes for path in each["queries"]}
    record["queries"] = {path: record["queries"][path] for path in sorted(used)}
    digests = sorted(tuple(pair) for each in notes for pair in each["digests"])
    many = {f"all {len(digests)} runs": records.short_hash(repr(digests))}
    record["digests"] = dict(digests) if len(digests) <= _MOST_DIGESTS_LISTED else many
    records.record_of(part).parent.mkdir(exist_ok=True)
    records.record_of(part).write_text(json.dumps(record, indent=1, sort_keys=True) + "\n")
    print(f"The part '{part}' passed in {time.monotonic() - started:,.0f} s. Commit its record.", flush=True)
    return True


def stale(parts):
    with ProcessPoolExecutor() as pool:
        found = {part: why for part, why in zip(parts, pool.map(records.why_stale, parts), strict=True) if why}
    for part, why in found.items():
        print(f"The part '{part}' is stale, because of: {'; '.join(why)}.")
    return list(found)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(records.parts()))
    parser.add_argument("--stale", action="store_true")
    given = parser.parse_args(arguments)
    if unknown := set(given.parts) - set(records.parts()):
        parser.error(f"There is no part '{min(unknown)}'. Choose from: {', '.join(records.parts())}.")
    parts = given.parts or records.parts()
    if not given.stale:
        failed = [part for part in parts if not validate(part)]
        sys.exit(f"These parts failed: {', '.join(failed)}." if failed else 0)
    if found := stale(parts):
        sys.exit(f'Run: make validate ONLY="{" ".join(found)}"')
    print(f"The records of all {len(parts)} parts hold.")


if __name__ == "__main__":
    main()
