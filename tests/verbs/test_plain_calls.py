"""A plain command line is read without Typer, and must mean what it does to Typer."""

import functools
import inspect
import random

import pytest
import typer

from eventsim import cli
from eventsim.cli.plain_calls import values_of

COMMANDS = {
    each.name or each.callback.__name__: each.callback
    for group in cli._GROUPS
    for each in group.commands.registered_commands
}
WORDS = ["a", "7", "007", "csv", "k=1", "x y", "1.5", "-3", "", "--", "1_000", "CSV", "é", "./a/../b"]


@pytest.mark.parametrize("name", COMMANDS)
def test_what_it_takes_it_reads_as_typer_does(name):
    command, chance, taken = COMMANDS[name], random.Random(name), 0
    application = typer.Typer(add_completion=False)
    application.command()(functools.wraps(command)(lambda **values: values))
    theirs = typer.main.get_command(application)
    options = [spelling for each in theirs.params for spelling in each.opts if spelling.startswith("--")]
    for _ in range(300):
        words = chance.choices(WORDS[:6], k=chance.randrange(3))
        words += [
            word for each in theirs.params if each.required and each.opts[0] in options for word in (each.opts[0], "3")
        ]
        for option in chance.choices([*options, "--unknown"], k=chance.randrange(4)):
            value = chance.choice(WORDS)
            place = chance.choice([0, len(words)])
            words[place:place] = chance.choice([[option], [option, value], [f"{option}={value}"]])
        if (ours := values_of(command, words)) is not None:
            bound = inspect.signature(command).bind(**ours)
            bound.apply_defaults()
            assert bound.arguments == theirs.main(words, standalone_mode=False), words
            taken += 1
    assert taken
