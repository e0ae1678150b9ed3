"""Templates, which escape every value that they are given."""

import functools
from typing import Any

import jinja2

from eventsim.explorer.addresses import to


@functools.cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("eventsim.explorer"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals["to"] = to
    environment.filters["counted"] = counted
    return environment


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def rendered(template: str, **values: Any) -> str:
    around: dict[str, Any] = {"run": None, "command": None, "warnings": (), "problem": None}
    return templates().get_template(f"{template}.html").render(around | values)
