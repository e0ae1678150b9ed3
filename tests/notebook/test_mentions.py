"""Messages carry the options and keys that they mention, and each is spelt for where it is read."""

import ast
import pickle
import re

import pytest

import eventsim
from eventsim.errors import SettingError
from eventsim.mentions import Message, command, option, pair, setting, switch, where_setting
from eventsim.notebook.speech import in_python
from tests.helpers import ROOT
from tests.notebook.test_calls import BOOK, DATES, listing


@pytest.mark.parametrize(
    ("mention", "in_a_shell", "in_a_notebook"),
    [
        (option("at-year"), "--at-year", "`at_year`"),
        (option("class"), "--class", "`class_name`"),
        (switch("all-orders"), "--all-orders", "all_orders=True"),
        (pair("set", "record", "summary"), "--set record=summary", 'set={"record": "summary"}'),
        (pair("param", "year"), "--param year=VALUE", 'params={"year": ...}'),
        (command("expand", "a --path 3"), "`eventsim expand a --path 3`", "eventsim.expand()"),
        (setting("many_risks", True), "many_risks = true", '"many_risks": True'),
        (setting("scale", 1e6), "scale = 1_000_000", '"scale": 1_000_000'),
        (
            setting("rates", {"USD": 1.5, "£": ...}),
            'rates = { USD = 1.5, "£" = ... }',
            '"rates": {"USD": 1.5, "£": ...}',
        ),
        (where_setting('a "b"', "c"), r'where = { "a \"b\"" = "c" }', r'"where": {"a \"b\"": "c"}'),
    ],
)
def test_a_mention_has_two_spellings(mention, in_a_shell, in_a_notebook):
    message = "Try " + Message(f"{mention}") + "."
    assert message == f"Try {in_a_shell}."
    assert in_python(pickle.loads(pickle.dumps(message)), of_a_dict=True) == f"Try {in_a_notebook}."


def test_the_keys_of_a_file_stay_toml_in_a_notebook():
    message = Message(f"Add {setting('exact', True)}, or {switch('replace')}.")
    assert in_python(message, of_a_dict=False) == "Add exact = true, or replace=True."


@pytest.mark.parametrize("text", ["--name x = true, must be a table", "\ufdd0[1]\ufdd1 and \ufdd0"])
def test_a_users_text_is_left_alone(text):
    assert in_python(Message(f"{text}: add {option('log')}"), of_a_dict=True) == f"{text}: add `log`"


@pytest.mark.parametrize(
    ("call", "keys", "options"),
    [
        (lambda: eventsim.run(BOOK, workers=0), (), ("workers",)),
        (lambda: eventsim.sweep(BOOK, name="s", vary={"paths": [5, 6]}, at_year=1), (), ("at_year",)),
        (lambda: eventsim.check(BOOK | {"capital": {"level": 7}}), ("capital.level",), ()),
        (lambda: eventsim.sweep(BOOK, name="s", vary={"capital.level": [0.9, 7]}), ("capital.level",), ()),
        (lambda: eventsim.check(listing({"date": DATES, "loss": [1, 2, 3]})), ("columns",), ()),
    ],
)
def test_an_error_carries_what_it_mentions(call, keys, options):
    with pytest.raises(eventsim.EventsimError) as caught:
        call()
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.keys, error.options) == (keys, options)
    assert "\ufdd0" not in str(error)


def test_errors_that_a_plugin_raises_need_no_mentions():
    assert (str(eventsim.EventsimError("Use --mine.")), eventsim.EventsimError().options) == ("Use --mine.", ())
    assert pickle.loads(pickle.dumps(SettingError("a", "is wrong"))).problem == "is wrong"


def test_a_warning_speaks_python_too(caplog):
    eventsim.check(listing({"date": DATES, "amount": [0.011, 0.012, 0.013]}))
    assert 'add "scale": 1_000_000.' in caplog.text


def test_no_message_writes_an_option_or_a_command_as_plain_text():
    def plain_texts(node):
        is_mention = isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("command", "Mention")
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
        for child in () if is_mention or is_docstring else ast.iter_child_nodes(node):
            yield from plain_texts(child)

    for_the_shell = ("cli/", "mentions.py", "explaining/commands.py", "explorer/server.py")
    for_the_shell += ("reports/printing.py",)  # it starts Chromium
    package = ROOT / "eventsim"
    sources = [each for each in package.rglob("*.py") if not str(each.relative_to(package)).startswith(for_the_shell)]
    texts = [text for each in sources for text in plain_texts(ast.parse(each.read_text()))]
    assert (
        len(texts) > 1000
        and [text for text in texts if re.search("--[a-z]| --$|`eventsim |^(?!.*SET ).* = (true|false)", text)] == []
    )
