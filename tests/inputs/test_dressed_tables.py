"""However a table is dressed, it gives its clean result or a refusal, and never a third thing."""

import random

from eventsim import EventsimError
from tests.inputs.dressing import Dresser, clean_table
from tests.inputs.reading import read


def comparable(name, values):
    if name == "date":
        return [each if isinstance(each, int) else int(f"{each:%Y%m%d}") for each in values]
    return [each.casefold() if isinstance(each, str) else each for each in values]


def outcome(seed):
    chance = random.Random(seed)
    kind, options, columns = clean_table(chance)
    dresser = Dresser(chance)
    dresser.write(columns)
    try:
        found = read(kind, None, **options)
    except EventsimError:
        return "damaged" if dresser.fault else "refused"
    if "the amount is not known" in found.warnings and dresser.fault:
        (left_out,) = (line for line in found.account.of("left_out") if "not known" in line.detail)
        rows = list(zip(*(comparable(name, values) for name, values in columns.items()), strict=True))
        kept = list(zip(*(comparable(name, found[name]) for name in columns), strict=True))
        is_the_rest = any(kept == rows[:at] + rows[at + 1 :] for at in range(len(rows)))
        return "damaged" if is_the_rest and left_out.rows == 1 else "misread"
    same = all(comparable(name, found[name]) == comparable(name, values) for name, values in columns.items())
    return "clean" if same else "misread"


def assert_read_rightly_or_refused(seeds):
    outcomes = {seed: outcome(seed) for seed in seeds}
    assert [seed for seed, each in outcomes.items() if each == "misread"] == []
    counts = list(outcomes.values())
    assert counts.count("clean") > 5 * counts.count("refused"), "Refusing everything would be no reading."


def test_a_dressed_table_is_read_rightly_or_refused():
    assert_read_rightly_or_refused(range(100))
