"""Finds the declarative folders, in an installed wheel or in a checkout."""

from pathlib import Path
from typing import Literal


def folder(name: Literal["projections", "queries", "replays", "store"]) -> Path:
    package = Path(__file__).parent
    installed = package / "shipped" / name
    return installed if installed.is_dir() else package.parent / name
