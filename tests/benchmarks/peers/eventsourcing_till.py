"""Prints how many events a second eventsourcing triggers one by one and saves to SQLite, in large transactions."""

import time

from eventsourcing.application import Application
from eventsourcing.domain import Aggregate, event


class Till(Aggregate):
    def __init__(self):
        self.total = 0

    @event("Paid")
    def pay(self, amount):
        self.total += amount


shop = Application(env={"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": "till.sqlite"})
started = time.perf_counter()
for _ in range(10):
    till = Till()
    for _ in range(10_000):
        till.pay(100)
    shop.save(till)
print(100_000 / (time.perf_counter() - started))
