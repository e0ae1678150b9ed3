"""The inputs in `cases`, each against its `expected.toml`."""

import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

from eventsim.cli import main
from tests.helpers import one

CASES = sorted(path.parent for path in (Path(__file__).parent / "cases").glob("*/expected.toml"))


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_case_gives_what_is_expected(case, capsys):
    expected = tomllib.loads((case / "expected.toml").read_text())
    shutil.copytree(case, ".", dirs_exist_ok=True)
    command = ["run", "scenario.toml", "--format", "json"] if "sql" in expected else ["check", "scenario.toml"]
    with pytest.raises(SystemExit) as stop:
        main(["fit", *shlex.split(expected["fit"])] if "fit" in expected else command)
    said = capsys.readouterr().err.casefold()

    def says(*keys):
        return any(word.casefold() in said for key in keys for word in expected.get(key, ()))

    if stop.value.code:
        assert stop.value.code == 2 and says("refusal", "mentions", "or_refusal"), said
        return
    assert "refusal" not in expected
    if "sql" in expected and not says("or_warning"):
        assert float(one(expected["sql"])) == pytest.approx(expected["value"], abs=expected.get("tolerance", 0.01))
    assert says("warning", "mentions") or not {"warning", "mentions"} & expected.keys(), said
