"""A process that makes pages, one at a time. The server never opens the log itself.

In a process of its own, any work can be stopped, and DuckDB's locks on the log work as they do between commands.
Closing its input stops it: that is how work is cancelled, and how it learns that the server has died.
"""

import contextlib
import logging
import os
import pickle
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, BinaryIO

from eventsim.explorer.replies import LENGTH_BYTES, Setting, framed

SECONDS_TO_TIDY_UP = 5


def main() -> None:
    incoming, outgoing = _private_pipes()
    messages: queue.Queue[bytes] = queue.Queue()
    threading.Thread(target=_listen, args=(incoming, messages), daemon=True).start()

    def send(message: object) -> None:
        outgoing.write(framed(message))
        outgoing.flush()

    with contextlib.suppress(KeyboardInterrupt, BrokenPipeError):
        _serve(lambda: pickle.loads(messages.get()), send)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Whatever a plugin prints must not be taken for a message."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(incoming: BinaryIO, messages: "queue.Queue[bytes]") -> None:
    while length := incoming.read(LENGTH_BYTES):
        messages.put(incoming.read(int.from_bytes(length)))
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    time.sleep(SECONDS_TO_TIDY_UP)
    os._exit(1)


def _serve(receive: Callable[[], Any], send: Callable[[object], None]) -> None:
    from eventsim.explorer.pages import Site  # slow to import, so the listener starts first

    # Polars' own handler resumes a wait that it interrupts, and an idle worker would never stop.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    logging.getLogger("eventsim").propagate = False
    setting: Setting = receive()
    site = Site(setting, send)
    while True:
        send(site.reply_to(receive()))


if __name__ == "__main__":
    main()
