"""The example notebook, in a real kernel."""

import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest

from tests.helpers import ROOT


@pytest.mark.long
@pytest.mark.slow
def test_the_example_runs_and_its_search_can_be_run_again():
    notebook = nbformat.read(ROOT / "docs/tutorials/claims-to-decision.ipynb", as_version=4)
    shutil.copy(ROOT / "docs/tutorials/bordereau.csv", ".")
    (search,) = [cell.source for cell in notebook.cells if cell.cell_type == "code" and "replace=True" in cell.source]
    long = 'eventsim.run("market-mixed", paths=60, set={"record": "summary"}, workers=1);'
    more = [search, "print(len(eventsim.runs()))", long, 'eventsim.run(scenario, name="renewal")']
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
    for words in ("are fitted best by", "<iframe", "Buy quote", "vega", "burning_cost", "pass the audit"):
        assert words in shown
    assert "the claims are not developed" in str(outputs) and Path("paper.pdf").read_bytes().startswith(b"%PDF")
    assert notebook.cells[-3].outputs[0].text == "1\n"
    assert any("<progress" in each and "of 60 paths" in each for each in messages) and "<progress" not in shown
