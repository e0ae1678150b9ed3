"""The manual's longest examples, the notebook, and a released log that is added to."""

import nbclient
import nbformat
import pytest

import eventsim
from tests.helpers import ROOT
from tests.promises import record, surface
from tests.promises.test_release import assert_equal_figures, each_release
from tests.test_docs import LONG_PAGES, examples, follow
from tests.validation.records import files, short_hash

# The commands run in other processes, so the SQL that they read is not noted.
CODE = files(
    *(f"eventsim/{each}/*.py" for each in ("api", "cli", "explaining", "notebook", "verbs")),
    "eventsim/log/layout.py",
    "projections/**/*.sql",
    "replays/*.sha256",
    "docs/tutorials/*.ipynb",
)


def witnesses():
    return {page.name: short_hash(repr(examples(page))) for page in LONG_PAGES}


@pytest.mark.parametrize("page", LONG_PAGES, ids=lambda page: page.name)
def test_the_examples_run(page):
    follow(page)


@each_release
def test_a_released_log_keeps_its_figures_when_new_runs_write_its_views_again(release):
    release.unpack()
    for model in surface.MODELS:
        eventsim.remove(eventsim.run(record.SMALL[model][0], name="new", set=record.SMALL[model][1]).name)
    assert_equal_figures(release)


def test_the_notebook_runs_in_a_real_kernel_and_its_search_can_be_run_again():
    notebook = nbformat.read(ROOT / "docs/tutorials/claims-to-decision.ipynb", as_version=4)
    (search,) = [cell.source for cell in notebook.cells if "replace=True" in cell.source]
    long = 'eventsim.run("market-mixed", paths=60, set={"record": "summary"}, workers=1);'
    more = [search, "print(len(eventsim.runs()))", long, 'eventsim.run(scenario, name="fire")']
    notebook.cells += map(nbformat.v4.new_code_cell, more)
    messages = []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, *more):
            messages.append(str(message["content"]))
            return super().process_message(message, *more)

    Client(notebook, timeout=600, allow_errors=True).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    (error,) = [output for output in outputs if output.output_type == "error"]
    assert error.ename == "EventsimError" and "add replace=True" in error.evalue
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    for words in ("are fitted best by", "<iframe", "Buy xl-", "vega", "ClaimOccurred", "passes the audit"):
        assert words in shown
    assert notebook.cells[-3].outputs[0].text == "1\n"
    assert any("<progress" in each and "of 60 paths" in each for each in messages) and "<progress" not in shown
