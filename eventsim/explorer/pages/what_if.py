"""Forks a run, with keys changed or an event injected. This is all that the explorer ever writes."""

import contextlib
import itertools
import json
import typing
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import tomli_w

from eventsim.errors import EventsimError
from eventsim.explorer.addresses import Address, to
from eventsim.explorer.pages.visit import Visit
from eventsim.explorer.replies import Redirect, Reply
from eventsim.inputs import documents
from eventsim.inputs.documents import Document
from eventsim.inputs.structuring import is_key, key_of
from eventsim.kernel.schemas import description_of
from eventsim.log.runs import RunRecord
from eventsim.verbs import fork as forking

_FEWEST_ROWS = 3
_EVENTS_FILE = "what-if-events.toml"
_PLACING = ("year", "day", "path")


class Field(NamedTuple):
    name: str
    meaning: str
    is_required: bool
    is_text: bool


def form(visit: Visit) -> Reply:
    here, run = visit.address, visit.address["run"]
    command, choices = None, forking.choices(visit.workspace, run, 1)
    refusal = visit.problem
    with visit.showing_any_refusal():
        year = _year(here)
        choices = forking.choices(visit.workspace, run, year)
        command = _command(visit, run, year, here.get("name"), _settings(here), _injected(here, choices.events))
    visit.problem = refusal or visit.problem
    typed = [pair for pair in _typed_settings(here) if any(pair)]
    return visit.page(
        "what_if",
        record=visit.workspace.record(run),
        last_year=choices.last_year,
        keys={key: documents.as_toml(value) if value is not None else "" for key, value in choices.keys.items()},
        settings=typed + [("", "")] * max(_FEWEST_ROWS - len(typed), 1),
        events={name: (description_of(kind).summary, list(_fields(kind))) for name, kind in choices.events.items()},
        command=command,
    )


def fork(visit: Visit) -> Reply:
    here, run = visit.address, visit.address["run"]
    with visit.showing_any_refusal():
        year, settings = _year(here), _settings(here)
        injected = _injected(here, forking.choices(visit.workspace, run, year).events)
        if not settings and not injected:
            raise EventsimError("The fork would change nothing. Give a key a new value, or inject an event.")
        visit.announce(f"Running a fork of {run} from year {year}")
        record = forking.fork(visit.workspace, run, year, (here.get("name") or "").strip() or None, settings, injected)
        return Redirect(to("compare", a=run, b=record.run, warning=visit.warnings))
    return form(visit)


def _year(here: Address) -> int:
    return 1 if here.get("year") is None else here.required_number("year")


def _typed_settings(here: Address) -> list[tuple[str, str]]:
    pairs = itertools.zip_longest(here.every("key"), here.every("value"), fillvalue="")
    return [(key.strip(), value.strip()) for key, value in pairs]


def _settings(here: Address) -> dict[str, Any]:
    texts: dict[str, str] = {}
    for key, text in filter(any, _typed_settings(here)):
        if not key or not text:
            raise EventsimError(
                f"'{key or text}' has no {'value' if key else 'key'} beside it. Fill in both, or neither."
            )
        if texts.setdefault(key, text) != text:
            raise EventsimError(f"{key} is given two values. Keep one.")
    return {key: documents.parse_value(text) for key, text in texts.items()}


def _fields(kind: type) -> Iterator[Field]:
    for field in attrs.fields(attrs.resolve_types(kind)):
        if is_key(field) and (key := key_of(field)) not in _PLACING:
            meaning, is_text = description_of(kind).meanings.get(field.name, ""), str in typing.get_args(field.type)
            yield Field(key, meaning, field.default is attrs.NOTHING, is_text or field.type is str)


def _injected(here: Address, kinds: Mapping[str, type]) -> list[Document]:
    """The form has fields for every type of event, each named TYPE.FIELD. Only those of the chosen type count."""
    if (name := here.get("inject")) is None:
        return []
    typed = {key: (here.get(f"event.{key}") or "").strip() for key in _PLACING}
    entry = {"type": name, "year": _year(here)} | {
        key: documents.parse_value(text) for key, text in typed.items() if text
    }
    for field in _fields(kinds[name]) if name in kinds else ():
        if text := (here.get(f"{name}.{field.name}") or "").strip():
            entry[field.name] = text if field.is_text else documents.parse_value(text)
    return [entry]


def _command(
    visit: Visit, run: str, year: int, name: str | None, settings: Mapping[str, Any], injected: Sequence[Document]
) -> str:
    texts = {key: _inline(value) for key, value in settings.items()}
    command = visit.command("fork", run, at_year=year, name=name, set=texts, inject=_EVENTS_FILE if injected else None)
    if not injected:
        return command
    tables = "".join(f"[[events]]\n{tomli_w.dumps(each)}" for each in injected)
    return f"cat > {_EVENTS_FILE} <<'END_OF_EVENTS'\n{tables}END_OF_EVENTS\n{command}"


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{documents.dotted([key])} = {_inline(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").strip()


def command_that_made(visit: Visit, parent: RunRecord, child: RunRecord) -> str | None:
    """If the one is a fork of the other."""
    if (child.origin, child.parent, child.parent_digest) != ("fork", parent.run, parent.digest):
        return None
    inherited, own = (
        [(each["year"], each["settings"], each["injected"]) for each in json.loads(record.amendments)]
        for record in (parent, child)
    )
    for year, settings, injected in (each for each in own if each not in inherited):
        with contextlib.suppress(TypeError):  # a table of rows, or None, has no place on a command line
            return _command(visit, parent.run, year, child.run, settings, injected)
    return None
