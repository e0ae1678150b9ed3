import os
import timeit
import tracemalloc

import numpy as np

from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.insurance.clearing import Debts, DefaultCosts, clear
from eventsim.insurance.contagion import least_subjects
from eventsim.insurance.money import whole_cents
from eventsim.models.network import building
from tests.benchmarks.measure import fresh, report
from tests.helpers import reference


def settle(contracts, shocks, equity):
    owed = whole_cents(contracts.liabilities(least_subjects(contracts, shocks)))
    return clear(Debts(contracts.reinsurer, contracts.cedent, owed, np.zeros_like(owed)), equity, DefaultCosts())


def cost(network):
    tracemalloc.start()
    settle(*network)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return float(np.median(timeit.repeat(lambda: settle(*network), number=1, repeat=9))), peak


def synthetic(times):
    cessions = building.Synthetic(primary_insurers=2409 * times, reinsurers=200 * times).cessions(1)
    finances = building.finances(cessions, 1)
    sizes = finances.outside_premium * finances.is_primary
    return (
        building.excess_of_loss(cessions, building.top_layer(cessions)),
        sizes / sizes.sum() * 290.6e11,
        finances.equity,
    )


def reference_network():
    if "EVENTSIM_REFERENCE_DATA" not in os.environ:
        return None
    files = {name: {"file": reference(f"network/large/{name}.csv")} for name in ("firms", "contracts")}
    scenario = studies.from_source({"model": "network", **files}, {}, Models()).scenario
    return scenario.given_contracts, scenario.sizes + 0.0, scenario.firms.rows["equity"]


def main():
    if (large := reference_network()) is not None:
        report("one shock on the reference network of 18,222 contracts, solved and cleared", cost(large)[0], "s", 0.05)
    report(
        "`network-structures`: 100 shocks under both structures, logged",
        fresh("run", "network-structures").seconds,
        "s",
        30,
    )
    (seconds, memory), (seconds_10, memory_10) = cost(synthetic(1)), cost(synthetic(10))
    report("ten times the network, solved and cleared", seconds_10 / seconds, "times as long", at_most=12)
    report("its memory", memory_10 / memory, "times as much", at_most=12)
