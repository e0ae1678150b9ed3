"""The buyer's growth and ruin, against an independent implementation and against its paper."""

import pytest

from tests.models.buyer.test_buyer import buyer, by_option
from tests.validation.witnesses import digest, keys_of


def witnesses():
    small = {"company.capital": 1_000_000, "years": 10}  # so that some are ruined
    return keys_of("buyer-deductibles") | {
        f"the first {accounting} histories": digest(
            "buyer-deductibles", small | {"company.accounting": accounting}, 200
        )
        for accounting in ("symmetric", "strict")
    }


@pytest.mark.parametrize(
    ("accounting", "survivors", "ruin"),
    [
        ("symmetric", (0.01385, 0.01777, 0.01950, 0.03407), 0.066),
        ("strict", (0.01385, 0.01713, 0.01849, 0.02984), 0.183),
    ],
)
def test_an_independent_implementation_agrees(accounting, survivors, ruin):
    buyer(**{"company.accounting": accounting})
    rows = [by_option()[name] for name in ("deductible_0", "deductible_100000", "deductible_500000", "uninsured")]
    assert [row["growth_survivors"] for row in rows] == pytest.approx(survivors, abs=0.0002)
    assert rows[-1]["ruin_probability"] == pytest.approx(ruin, abs=0.004)


@pytest.mark.parametrize(("millions", "lift"), [(5, 0.014), (10, 0.009), (25, 0.003), (50, -0.0015)])
def test_insurance_is_worth_less_to_a_larger_company(millions, lift):
    buyer(paths=30_000, **{"company.capital": millions * 1_000_000, "insurance.deductibles": [500_000]})
    row = by_option()["deductible_500000"]
    assert abs(row["lift"] - lift) < 0.0005 + 3 * row["lift_se"]  # the figures are given to 0.001
