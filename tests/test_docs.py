"""The manual's examples run, and print what they show.

In a page, a block after `<!-- file: NAME -->` is written to that file, a `python` block is run, and in a
`console` block each `$` command is run. Its output must hold the lines shown, in order, with `...` for any text.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from eventsim.cli import app
from tests import reference
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), ROOT / "store" / "README.md"]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def examples(page):
    return [block for block in BLOCK.findall(page.read_text()) if block[0] or block[1] in ("console", "python")]


def commands(block):
    return re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


def shell(command):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(["bash", "-c", command], capture_output=True, text=True, env=environment, check=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.long] * (page != PAGES[0]))
        for page in PAGES
        if examples(page)
    ],
)
def test_the_examples_run(page):
    for file, language, text in examples(page):
        if file:
            Path(file).write_text(text)
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], check=True)
        else:
            for command, shown in commands(text):
                done = shell(command)
                assert done.returncode == command.startswith("eventsim diff"), (command, done.stderr)
                printed = iter(" ".join(line.split()) for line in done.stdout.splitlines())
                for line in filter(lambda line: line.strip(" ."), shown.splitlines()):
                    pattern = ".*".join(map(re.escape, " ".join(line.split()).split("...")))
                    assert any(re.fullmatch(pattern, each) for each in printed), (command, line, done.stdout)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", page.read_text()))
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    targets = [(page.parent / file if file else page, anchor) for file, anchor in links]
    assert [each for each in targets if not each[0].exists() or (each[1] and each[1] not in anchors(each[0]))] == []


def test_the_reference_is_current():
    written = {page.name: page.read_text() for page in reference.FOLDER.iterdir()}
    assert written == reference.pages(), "Run `make reference`."


@pytest.mark.parametrize("command", sorted(typer.main.get_command(app).commands))
def test_a_commands_help_has_an_example_and_fits_the_terminal(cli, command):
    shown = cli(command, "--help").out
    assert f"eventsim {command}" in shown.partition("Example")[2] and max(map(len, shown.splitlines())) <= 80
