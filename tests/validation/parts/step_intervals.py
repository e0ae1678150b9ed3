"""How often `diff --steps` says that chance alone moved a figure by no more than chance would."""

import pytest

import eventsim
from tests.models.treaty.test_statistics import TWO_CLASSES
from tests.validation.witnesses import digest

CODE = ["eventsim/explaining/measurement.py", "eventsim/verbs/steps.py"]


def witnesses():
    return {"the book's first years": digest(TWO_CLASSES | {"programmes": {}}, {}, 2000)}


@pytest.mark.parametrize(
    ("figure", "where"),
    [("treaty_years.net", {"programme": "gross"}), ("treaty_summary.tvar_99", {"programme": "gross"})],
)
def test_the_intervals_of_steps_of_chance_hold_zero(figure, where):
    book, held = TWO_CLASSES | {"programmes": {}, "record": "summary"}, []
    for seed in range(10):
        a, b = eventsim.run(book, seed=seed, paths=3000), eventsim.run(book, seed=100 + seed, paths=6000)
        steps = eventsim.diff(a, b, figure=figure, where=where).steps
        held += [low < 0 < high for low, high in steps["change_low", "change_high"].rows()]
    assert len(held) == 20 and sum(held) >= 17  # 95% intervals fall short of this once in sixty
