"""Thousands of tables, dressed as people keep them. The quick tests read the first hundred."""

import pytest

from tests.inputs.test_dressed_tables import assert_read_rightly_or_refused
from tests.validation.records import files

CODE = files("eventsim/inputs/tables/**/*.py")


@pytest.mark.parametrize("seeds", [range(100, 2550), range(2550, 5000)], ids=str)
def test_a_dressed_table_is_read_rightly_or_refused(seeds):
    assert_read_rightly_or_refused(seeds)
