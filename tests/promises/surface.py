"""The public surface of the installed eventsim, as lines of text. A later version may add lines, and lose none."""

import enum
import inspect
import json
import typing

import attrs
import typer

import eventsim
import eventsim.modelling
import eventsim.testing
from eventsim.cli import app
from eventsim.inputs.structuring import is_key, key_of, unstructure
from eventsim.log.sql_files import named_queries

MODELS = ("market", "treaty", "pricing", "network", "buyer", "reserve", "company", "industry")
REQUIRED = " is required"


def commands():
    root = typer.main.get_command(app)
    for name, command in {"eventsim": root, **root.commands}.items():
        yield f"command {name}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            choices = type(each.default) if isinstance(each.default, enum.Enum) else ()
            for flag in [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts:
                yield f"command {name} / {flag}"
                yield from [f"command {name} / {flag}{REQUIRED}"] * each.required
                yield from (f"command {name} / {flag} may be {choice}" for choice in choices)


def arguments(name, function):
    for place, each in enumerate(inspect.signature(function).parameters.values(), 1):
        yield f"{name} / {each.name}"
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name} / {each.name} is argument {place}"
        if each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{name} / {each.name}{REQUIRED}"


def python_name(name, value):
    yield name
    if inspect.isroutine(value) or attrs.has(value):
        yield from arguments(name, value)
    if inspect.isclass(value):
        own = {key for base in value.__mro__ if base.__module__.startswith("eventsim") for key in vars(base)}
        own |= set(attrs.fields_dict(value)) if attrs.has(value) else set()  # on the plain core they are no slots
        for key in sorted(key for key in own if not key.startswith("_")):
            yield f"{name}.{key}"
            if inspect.isroutine(method := getattr(value, key, None)) and callable(method):  # not a cached property
                yield from arguments(f"{name}.{key}", method)


def python():
    for module in (eventsim, eventsim.modelling, eventsim.testing):
        for name in module.__all__:
            yield from python_name(f"python {module.__name__}.{name}", getattr(module, name))
    yield from python_name("python given()", eventsim.testing.Given)
    yield from python_name("python given().when()", eventsim.testing.Outcome)


def keys(name, annotation):
    parts = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Literal:
        yield from (f"{name} may be {choice}" for choice in parts)
    elif attrs.has(annotation):
        fields = [field for field in attrs.fields(attrs.resolve_types(annotation)) if is_key(field)]
        # Tables that can stand in one place are told apart by a key that has only one value.
        sorts = [f.default for f in fields if typing.get_args(f.type) == (f.default,)]
        table = name + "".join(f"({sort})" for sort in sorts[:1])
        yield table
        for field in fields:
            key = f"{table} / {key_of(field)}"
            yield key
            if field.default is attrs.NOTHING:
                yield key + REQUIRED
            elif field.default is None:
                yield f"{key} is absent by default"
            elif not isinstance(field.default, attrs.Factory) and not attrs.has(type(field.default)):
                yield f"{key} is {json.dumps(unstructure(field.default, field.type))} by default"
            yield from keys(f"{table}.{key_of(field)}", field.type)
    else:
        for part in parts[:1] if typing.get_origin(annotation) is typing.Annotated else parts:
            yield from keys(name, part)


def models():
    for name in MODELS:
        model = eventsim.modelling.built_in(name)
        yield from keys(f"key {name}", model.scenario)
        yield from (f"fork {name} may set {pattern}" for pattern in model.changeable)
        for event, written in model.injectable.items():
            yield from keys(f"inject {name}.{event}", written)
        for event, value in vars(model.events).items():
            if inspect.isclass(value) and issubclass(value, eventsim.modelling.Event) and event[0] != "_":
                yield from [f"event {name}.{event}", *arguments(f"event {name}.{event}", value)] * (event != "Event")


def stored(log):
    columns = eventsim.sql(
        "SELECT table_name, column_name, data_type, table_oid IN (SELECT table_oid FROM duckdb_tables()) "
        "FROM duckdb_columns() WHERE NOT internal AND database_name = 'log'",
        log=log,
    )
    for table, column, kind, is_table in columns.rows():
        yield f"table {table} / {column} {kind}" if is_table else f"view {table} / {column}"
    for name, file in named_queries().items():
        yield f"query {name}"
        run = file.model or "market"
        examples = {"run": run, "without": run, "insurer": 1, "path": 0, "programme": "gross", "top": 1}
        given = {key: value for key, value in examples.items() if f"${key}" in file.text}
        for key in given:
            yield f"query {name} / ${key}"
            yield from [f"query {name} / ${key}{REQUIRED}"] * (not file.about.meanings[key].startswith("Optional"))
        yield from (f"query {name} / {column}" for column in eventsim.sql(query=name, params=given, log=log).columns)


def results(log, run):
    """The columns of the frames that the verbs give, for a market run."""
    frames = {
        "runs": eventsim.runs(log=log),
        "scenarios": eventsim.scenarios(),
        "audit": eventsim.audit(run, log=log),
        "trace": eventsim.trace(run, "insurer:1", log=log),
        "state": eventsim.state(run, "insurer:1", log=log).select("agent", "path", "day", "seq"),
    }
    for verb, outcome in (
        ("diff", eventsim.diff(run, run, log=log)),
        ("replay", eventsim.replay(run, log=log)),
        ("why", eventsim.why(run, 0, log=log)),
    ):
        parts = attrs.asdict(outcome, recurse=False)
        frames |= {f"{verb}.{name}": part for name, part in parts.items() if hasattr(part, "columns")}
    for name, frame in frames.items():
        yield from (f"result {name} / {column}" for column in frame.columns)


def lines(log):
    """`log` has a run of every model, named after it."""
    return {*commands(), *python(), *models(), *stored(log), *results(log, "market")}


def broken(released, today):
    """The released lines that are gone, and what is newly asked of a program written against them."""
    gone = [line for line in released - today if not line.endswith(REQUIRED)]
    demanded = [line for line in today - released if line.endswith(REQUIRED) and line.partition(" / ")[0] in released]
    return sorted(gone + demanded)


def keys_that_are_on(released, today):
    """New keys of released tables that have a default. They would enter every stored scenario, and every fork's changes."""
    new = [line for line in today - released if line.startswith("key ") and line.partition(" / ")[0] in released]
    names = [line for line in new if " / " in line and " " not in line.partition(" / ")[2]]
    return sorted(name for name in names if f"{name} is absent by default" not in today)
