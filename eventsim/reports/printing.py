"""A report as a PDF, which a browser on this machine prints from its page."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from eventsim.errors import EventsimError

_BROWSERS = (
    *("chromium", "chromium-browser", "google-chrome", "chrome", "microsoft-edge", "msedge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
_REMEDY = "Write the report as .html, and print that from any browser."
_SECONDS = 120


def browser() -> str:
    if (found := next(filter(None, map(shutil.which, _BROWSERS)), None)) is None:
        raise EventsimError(f"A PDF is printed by Chromium, Chrome or Edge, and none is installed. {_REMEDY}")
    return found


def print_to_pdf(page: str, path: Path) -> None:
    # Beside the output, since a browser in a snap sees no other program's temporary files.
    with tempfile.TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        (folder / "report.html").write_text(page, encoding="utf-8")
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # for whom Chromium has no sandbox, and will not start
        options = [
            *("--headless", "--no-first-run", "--disable-background-networking", "--no-pdf-header-footer"),
            *("--virtual-time-budget=20000", "--window-size=720,1000", f"--user-data-dir={folder / 'profile'}"),
            *["--no-sandbox"] * is_root,
            f"--print-to-pdf={path.resolve()}",
        ]
        try:
            command = [browser(), *options, (folder / "report.html").as_uri()]
            subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_SECONDS, check=False)
        except subprocess.TimeoutExpired:
            path.unlink(missing_ok=True)
    if not path.exists():
        raise EventsimError(f"{browser()} did not print the report. {_REMEDY}")
