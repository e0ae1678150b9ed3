"""Each premium principle meets its target and prices a layer, against NumPy and the exact figures."""

import numpy as np
import pytest

from tests.models.treaty.books import column, per_risk, run
from tests.models.treaty.test_principles import BOOK, DISTORTIONS
from tests.models.treaty.test_statistics import measured
from tests.validation.records import files

CODE = files(
    "eventsim/insurance/book/exact/*.py",
    "eventsim/insurance/contracts/pricing.py",
    "eventsim/insurance/contracts/own_years.py",
)


def priced(losses, principle, parameter):
    if principle == "standard_deviation":
        return losses.mean() + parameter * losses.std()
    return np.diff(np.sort(losses), prepend=0) @ DISTORTIONS[principle](
        np.arange(len(losses), 0, -1) / len(losses), parameter
    )


@pytest.mark.parametrize("measure", ["var", "tvar"])
@pytest.mark.parametrize("principle", ["standard_deviation", *DISTORTIONS])
def test_each_principle_meets_its_target_and_prices_a_layer(principle, measure):
    settings = {"paths": 20_000, "capital": {"measure": measure}, "exact": True}
    programmes = {"p": {"t": per_risk(200_000, 50_000, brokerage=0.05)}}
    name = run(BOOK, programmes, technical_premium={"principle": principle, "target_return": 0.08}, **settings)
    gross, ceded = (np.array(column(name, "treaty_years", each, programme="p")) for each in ("gross", "ceded"))
    parameter, assets = column(name, "premium_principle", "parameter")[0], measured(gross, measure, 0.995)
    paid = np.minimum(gross, assets)
    premium = priced(paid, principle, parameter)
    assert (premium - paid.mean()) / (assets - premium) == pytest.approx(0.08, rel=1e-5)
    due = priced(ceded, principle, parameter) / 0.85
    assert column(name, "treaty_layers", "premium") == pytest.approx([due], rel=1e-7)
    assert column(name, "exact_layers", "premium") == pytest.approx([due], rel=0.1)
    given = run(BOOK, programmes, technical_premium={"principle": principle, "parameter": parameter}, **settings)
    assert column(given, "treaty_layers", "premium") == pytest.approx([due], rel=1e-7)
