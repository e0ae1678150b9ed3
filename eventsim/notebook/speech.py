"""Messages are written for the command line and for TOML. Here they are put in Python."""

import contextlib
import logging
import re
import threading
from collections.abc import Iterator

from eventsim.errors import EventsimError

_FLAGS = {
    "--set record=summary": 'set={"record": "summary"}',
    "--vary key=a,b,c": 'vary={"key": [a, b, c]}',
    **{f"--set {key}=YEAR": f'set={{"{key}": YEAR}}' for key in ("first_year", "last_year")},
    "--set exposure_trend=RATE": 'set={"exposure_trend": RATE}',
    "--class": "`class_name`",
    "--plugin": "`plugins`",
    "`eventsim sql --list`": "the manual's reference",
    "`why --effects`": "eventsim.why(..., effects=True)",
    "1_000,2_000,3_000": "[1_000, 2_000, 3_000]",
    "Give a SELECT, and use --output to write its result to a file": "Give a SELECT",
    **{f"--{name}": f"{name}=True" for name in ("resume", "replace", "body", "uncertainty", "steps", "effects")},
    "--all-orders": "all_orders=True",
}
_KEYWORDS = (
    "name|log|set|vary|seed|paths|path|workers|scheduler|output|day|seq|at-year|digest|limit|amount|date|year|threshold"
    "|inflation|reported-above|scale|distribution|where|by|figure|order|group|inject"
)
_OF_TOML = {
    "true or false": "True or False",
    "is false,": "is False,",
    "not true": "not True",
    "not false": "not False",
    "not null": "not None",
    "a list in [brackets]": "a list",
    "text in quotes": "a string",
    "must be a table": "must be a dict",
    "not a table": "not a dict",
    "a line such as ": "",
    ", in quotes": "",
}
_USERS_TEXT = r"(?<!\w)'[^'\n]*'(?!\w)"
_OF_THE_SHELL = re.compile(
    rf"{_USERS_TEXT}|(?<![^\s(])(?:(?P<known>{'|'.join(map(re.escape, _FLAGS))})"
    r"|--(?P<pairs>param|where) (?P<parameter>\w+)=VALUE"
    rf"|--(?P<keyword>{_KEYWORDS})|`eventsim (?P<verb>\w+)[^`]*`)(?![\w-])"
)
_OF_A_FILE = re.compile(
    rf"{_USERS_TEXT}|(?P<known>{'|'.join(map(re.escape, _OF_TOML))})"
    r"""|(?P<key>"[^"]*"|\b[A-Za-z_][\w.]*) = (?:(?P<switch>true|false)\b|(?P<table>\{) |(?=["\d\[.-]))|(?P<end> \})"""
)


def in_python(message: str, of_a_dict: bool) -> str:
    """`of_a_dict` if its scenario's keys were given in Python too."""
    message = _OF_THE_SHELL.sub(_as_argument, message)
    return _OF_A_FILE.sub(_as_item, message) if of_a_dict else message


def _as_argument(found: re.Match[str]) -> str:
    if found["parameter"]:
        keyword = "params" if found["pairs"] == "param" else "where"
        return f'{keyword}={{"{found["parameter"]}": ...}}'
    if found["keyword"]:
        return f"`{found['keyword'].replace('-', '_')}`"
    return f"eventsim.{found['verb']}()" if found["verb"] else _FLAGS.get(found[0], found[0])


def _as_item(found: re.Match[str]) -> str:
    if found["key"]:
        return f'''"{found["key"].strip('"')}": {found["table"] or (found["switch"] or "").capitalize()}'''
    return "}" if found["end"] else _OF_TOML.get(found[0], found[0])


@contextlib.contextmanager
def speaking_python(of_a_dict: bool) -> Iterator[None]:
    thread = threading.get_ident()

    def reword(record: logging.LogRecord) -> bool:
        if threading.get_ident() == thread:
            record.msg, record.args = in_python(record.getMessage(), of_a_dict), ()
        return True

    loggers = [logging.getLogger(name) for name in ("eventsim", "eventsim.cautions")]
    for logger in loggers:
        logger.addFilter(reword)
    try:
        yield
    except EventsimError as error:
        error.args = (in_python(str(error), of_a_dict),)
        raise error.with_traceback(None) from error.__cause__  # our own frames would bury the message
    finally:
        for logger in loggers:
            logger.removeFilter(reword)
