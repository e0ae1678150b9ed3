"""What a message mentions is spelt for the command line and for TOML. Here it is put in Python."""

import contextlib
import logging
import threading
from collections.abc import Iterator

from eventsim.errors import EventsimError
from eventsim.mentions import Mention, Message


def in_python(message: Message, of_a_dict: bool) -> Message:
    """`of_a_dict` if its scenario's keys were given in Python too."""

    def spelling(mention: Mention) -> str:
        return mention.in_python if of_a_dict or mention.kind in ("option", "command") else mention.words

    return message.respelt(spelling)


@contextlib.contextmanager
def speaking_python(of_a_dict: bool) -> Iterator[None]:
    thread = threading.get_ident()

    def spoken(part: object) -> object:
        return in_python(part, of_a_dict) if isinstance(part, Message) else part

    def reword(record: logging.LogRecord) -> bool:
        if threading.get_ident() == thread and isinstance(record.args, tuple):
            record.msg, record.args = spoken(record.msg), tuple(map(spoken, record.args))
        return True

    loggers = [logging.getLogger(name) for name in ("eventsim", "eventsim.cautions")]
    for logger in loggers:
        logger.addFilter(reword)
    try:
        yield
    except EventsimError as error:
        error.args = (in_python(error.message, of_a_dict),)
        raise error.with_traceback(None) from error.__cause__  # our own frames would bury the message
    finally:
        for logger in loggers:
            logger.removeFilter(reword)
