"""The real server, as a program meets it."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

import eventsim
from tests.helpers import EVENTSIM, process

pytestmark = pytest.mark.slow

CHANGE = {"run": "m", "year": 4, "name": "f", "key": "entry.avt_threshold", "value": 1.3}


def ask(address, page="", form=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection(parts.netloc, timeout=120)
    target = page if page.startswith("/") else parts.path.rpartition("/")[0] + "/" + page
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request("GET" if form is None else "POST", target, form and urlencode(form), named)
    response = connection.getresponse()
    response.text = response.read().decode(errors="replace")
    connection.close()
    return response


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def test_nothing_is_served_without_the_key_or_to_another_site(market):
    with eventsim.explore(browser=False) as explorer:
        address, port = explorer.address, urlsplit(explorer.address).port
        key = urlsplit(address).path.strip("/")
        refused = [
            ask(address, page)
            for page in ("/", "/run?run=m", "/explorer.css", f"/{key[:-1]}/", f"/{key}0/", "/%C3%A9/")
        ]
        for headers in (
            {"Host": f"example.com:{port}"},
            {"Host": f"127.0.0.1.example.com:{port}"},
            {"Host": f"127.0.0.1:{port + 1}"},
            {"Origin": "http://example.com"},
            {"Origin": "null"},
            {"Origin": f"http://127.0.0.1:{port + 1}"},
            {"Sec_Fetch_Site": "cross-site"},
            {"Sec_Fetch_Site": "same-site"},
        ):
            refused += [ask(address, **headers), ask(address, "fork", CHANGE, **headers)]
        assert {each.status for each in refused} == {403} and not any(key in each.text for each in refused)
        assert ask(address, f"fork?{urlencode(CHANGE)}").headers["location"].startswith("what-if?")
        assert ask(address, "../../pyproject.toml").status == 404
        page = ask(address, Host=f"localhost:{port}")
        assert page.status == 200 and "script-src 'self';" in page.headers["content-security-policy"]
        assert eventsim.runs()["name"].to_list() == ["m"]
        listening = [each.laddr.ip for each in psutil.Process().net_connections() if each.laddr.port == port]
        assert set(listening) == {"127.0.0.1"}


def test_a_run_in_another_terminal_is_not_kept_out_and_appears():
    with eventsim.explore(browser=False) as explorer:
        assert "No runs yet" in ask(explorer.address).text
        for name in ("=first", "second"):
            environment = os.environ | {"EVENTSIM_LOCK_TIMEOUT": "0"}
            assert process("run", "pricing-london", "--name", name, env=environment).returncode == 0
            assert f">{name}</a>" in ask(explorer.address).text
            assert ask(explorer.address, "sql?sql=FROM+runs").status == 200
        download = ask(explorer.address, "?download=1")
        assert "attachment" in download.headers["content-disposition"] and "\n'=first,pricing," in download.text
        assert ask(explorer.address, "?download=2").status == 400
        assert "was replaced" in ask(explorer.address, "view?run=second&view=risk_pricing&download=1&version=0").text
        assert ask(explorer.address, "file?run=second&format=xlsx").text.startswith("PK")


def test_a_cancelled_fork_leaves_no_run_no_file_and_no_process():
    eventsim.run("market-mixed", name="m", paths=12, set={"record": "summary"})
    files = set(Path().iterdir())
    with eventsim.explore(browser=False, workers=1) as explorer:
        work = ask(explorer.address, "fork", CHANGE).headers["location"]
        progress = work.replace("work", "progress")
        until(lambda: " of 12 paths" in json.loads(ask(explorer.address, progress).text)["html"])
        assert work in ask(explorer.address, "changes").text
        ask(explorer.address, "cancel", {"job": work.partition("=")[2]})
        assert "The work was stopped" in ask(explorer.address, work).text
        assert ask(explorer.address, "answer?run=m").status == 200
    assert eventsim.runs()["name"].to_list() == ["m"] and set(Path().iterdir()) == files
    assert not [each for each in psutil.Process().children() if "eventsim.explorer.worker" in each.cmdline()]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_the_command_prints_its_address_opens_a_browser_and_takes_its_workers_with_it(market, stop):
    Path("browser.py").write_text("import pathlib, sys; pathlib.Path('opened').write_text(sys.argv[1])")
    environment = os.environ | {"BROWSER": f"{sys.executable} browser.py %s"}
    with subprocess.Popen(
        [*EVENTSIM, "explore", "m"], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=environment
    ) as server:
        try:
            address = re.search(r"http://127.0.0.1:\d+/\w{32}/run\?run=m", server.stdout.readline())[0]
            opened = urlsplit(until(lambda: Path("opened").exists() and Path("opened").read_text()))
            once = f"{opened.path}?{opened.query}"
            assert address.endswith(ask(address, once).headers["location"]) and ask(address, once).status == 403
            assert ask(address, "answer?run=m").status == 200
            workers = psutil.Process(server.pid).children()
        finally:
            server.send_signal(stop)
        assert server.communicate(timeout=30)[1] == "" and server.returncode == (0 if stop == signal.SIGINT else -stop)
    until(lambda: not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in workers))


def test_a_bad_start_is_refused(market, cli):
    Path("other.duckdb").write_text("no log")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        cli.refuses("explore", "--no-browser", "--port", taken.getsockname()[1], saying="or 0 for any free one")
    cli.refuses("explore", "--no-browser", "--port", 70_000, saying="from 0 to 65535")
    cli.refuses("explore", "--no-browser", "n", saying="has no run 'n'")
    cli.refuses("explore", "--no-browser", "--log", "other.duckdb", saying="not an eventsim log")
