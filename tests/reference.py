"""`make reference`: writes docs/reference from the code's own descriptions."""

import collections.abc
import json
import types
import typing

import attrs

from eventsim.inputs.plugins import built_in
from eventsim.inputs.structuring import is_key, key_of, unstructure
from eventsim.kernel.events import MONEY
from eventsim.kernel.scenario import Bounds
from eventsim.kernel.schemas import Description, schema_of
from eventsim.log import layout, sql_files
from eventsim.models import BUILT_IN
from eventsim.stored.workspace import built_in_events
from tests.helpers import ROOT

FOLDER = ROOT / "docs" / "reference"
PLAIN = {int: "whole number", float: "number", str: "text", bool: "true or false"}


def table(heading, rows):
    lines = [heading, ["---"] * len(heading), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines)


def kind_of(annotation, found):
    """In words. The tables that it mentions are added to `found`."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is typing.Annotated:
        if MONEY in arguments:
            return "money"
        return ", ".join([kind_of(arguments[0], found), *(str(each) for each in arguments if isinstance(each, Bounds))])
    if origin in (typing.Union, types.UnionType):
        return " or ".join(kind_of(each, found) for each in arguments if each is not type(None))
    if origin is typing.Literal:
        return " or ".join(f"`{json.dumps(each)}`" for each in arguments)
    if origin is tuple:
        return f"list of {kind_of(arguments[0], found)}"
    if origin in (dict, collections.abc.Mapping):
        return f"by name: {kind_of(arguments[1], found)}"
    if attrs.has(annotation):
        if annotation not in found:
            found.append(annotation)
        return f"[{annotation.__name__}](#{annotation.__name__.lower()})"
    return PLAIN.get(annotation, "any")


def default_of(field):
    if field.default is attrs.NOTHING:
        return "required"
    simple = isinstance(field.default, int | float | str | tuple) and "(" not in repr(field.default)[1:]
    return f"`{json.dumps(unstructure(field.default, field.type))}`" if simple else ""


def scenarios():
    yield "# Scenario keys\n\nEach heading is a table of a [scenario](../scenarios.md). The first eight are the models' top levels."
    found = [built_in(name).scenario for name in BUILT_IN]
    for cls in found:
        about, fields = Description.of(cls), attrs.fields(attrs.resolve_types(cls))
        rows = [
            (f"`{key_of(field)}`", kind_of(field.type, found), default_of(field), about.meanings.get(field.name, ""))
            for field in fields
            if is_key(field)
        ]
        yield from (f"## {cls.__name__}", about.summary, table(("Key", "Kind", "Default", "Meaning"), rows))


def events(model):
    yield f"# Events of the {model} model\n\nEach table also has `run`, `path`, `seq`, `day` and `cause`."
    for cls in sorted(built_in_events(model), key=lambda each: each.__name__):
        schema, about = schema_of(cls), Description.of(cls)
        columns = " ".join(f"`{name}` ({kind}): {layout.meaning(name, about)}" for name, kind in schema.fields.items())
        yield f"**{schema.name}**, in `{schema.table}`. {about.summary}" + f"<br>\n{columns}" * bool(columns)


def in_a_summary(file):
    said = file.about.meanings
    if "in_summary" in said:
        return f" A summary run has only a part of it. {said['in_summary']}"
    return " It needs a run that records everything." * ("record" in said and "unless" not in said)


def views(model):
    yield f"# Views and queries of the {model} model\n\nEach view also has `run`, and most have `path` and `year`."
    for file in sorted(sql_files.projections([model], {}), key=lambda each: each.name):
        said = {
            key: words
            for key, words in file.about.meanings.items()
            if key not in ("order", "default", "paths", "one", "ratios", "record", "unless", "in_summary")
        }
        yield f"**{file.name}**. {file.about.summary}{in_a_summary(file)}<br>\n" + " ".join(
            f"`{key}`: {words}" for key, words in said.items()
        )
    queries = [file for file in sql_files.all_named_queries() if file.model in (None, model)]
    yield table(
        ("Named query", "Question"), [(f"`{file.name}`", file.about.summary + in_a_summary(file)) for file in queries]
    )
    yield table(
        ("Audit check", "Rule"), [(f"`{file.name}`", file.about.summary) for file in sql_files.checks([model], {})]
    )


def pages():
    parts = {"scenarios.md": scenarios()}
    for model in BUILT_IN:
        parts |= {f"{model}-events.md": events(model), f"{model}-views.md": views(model)}
    links = (
        f"- {model}: [events]({model}-events.md); [views, queries and checks]({model}-views.md)" for model in BUILT_IN
    )
    parts["README.md"] = ["# Reference", "\n".join(["- [Scenario keys](scenarios.md)", *links])]
    return {
        name: "<!-- Written by `make reference`. -->\n" + "\n\n".join(filter(None, each)) + "\n"
        for name, each in parts.items()
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text)
