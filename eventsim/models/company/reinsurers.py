"""The reinsurers: which of them have failed, and whether a strained one survives the year's catastrophes."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import slots_of, year_of_batch
from eventsim.insurance.contracts.counterparties import NOT_FAILED
from eventsim.insurance.grouping import Groups, turns
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Ints, caused_by
from eventsim.kernel.events import YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.company.accident_years import are_catastrophes
from eventsim.models.company.events import ClaimOccurred, ReinsurerFailed, ReinsurerStrained
from eventsim.models.company.scenario import CompanyScenario

NAME = "reinsurers"


@immutable
class Standing(State):
    """`failed_in` has the year by path, for the reinsurers that have failed on any. `claims` are this year's."""

    failed_in: Mapping[str, Ints]
    claims: tuple[Batch, ...] = ()


def with_failures(failed_in: Mapping[str, Ints], failures: Batch, paths: range) -> dict[str, Ints]:
    found = dict(failed_in)
    for name in failures["reinsurer"].names:
        if (own := failures.having("reinsurer", name)) is not None:
            found[name] = np.array(found.get(name, np.full(len(paths), NOT_FAILED)))
            found[name][slots_of(own, paths)] = year_of_batch(own)
    return found


@attrs.frozen(eq=False)
class Reinsurers:
    scenario: CompanyScenario
    paths: range

    def _largest_catastrophes(self, standing: Standing) -> Ints:
        largest = np.zeros(len(self.paths), np.int64)
        if not standing.claims:
            return largest
        claims = Batch.join(standing.claims)
        claims = claims.where(are_catastrophes(claims, self.scenario.book_in(year_of_batch(claims))))
        if len(claims):
            alone = -1 - np.arange(len(claims))
            ids = np.where(np.ma.getmaskarray(claims["occurrence_id"]), alone, np.ma.getdata(claims["occurrence_id"]))
            events = Groups.of(claims["path"], ids)
            np.maximum.at(largest, slots_of(claims, self.paths)[events.first_rows], events.totals(claims["amount"]))
        return largest

    def fail(self, standing: Standing, strained: Batch) -> Iterator[Batch]:
        largest = None if strained["is_fatal"].all() else self._largest_catastrophes(standing)
        for name, reinsurer in self.scenario.reinsurers.items():
            if (own := strained.having("reinsurer", name)) is None:
                continue
            slots, fails = slots_of(own, self.paths), np.array(own["is_fatal"])
            if largest is not None and reinsurer.after_catastrophe:
                fails |= largest[slots] > reinsurer.after_catastrophe.above
            if name in standing.failed_in:
                fails &= standing.failed_in[name][slots] == NOT_FAILED
            if len(rows := np.flatnonzero(fails)):
                rows = rows[turns(slots[rows]) == 1]  # a fork may strain it in the same year as chance does
                yield caused_by(own, rows, ReinsurerFailed, reinsurer=name, after_catastrophe=~own["is_fatal"][rows])

    def note_failures(self, standing: Standing, failures: Batch) -> Standing:
        return standing.replace(failed_in=with_failures(standing.failed_in, failures, self.paths))

    def inspect(self, standing: Standing, _: Any) -> dict[str, Any]:
        years = {name: int(each[0]) for name, each in standing.failed_in.items()}
        return {"failed_in_year": {name: years.get(name) for name in self.scenario.reinsurers}}


def reinsurers_agent(reinsurers: Reinsurers) -> Agent:
    return Agent(
        name=NAME,
        initial=Standing({}),
        emits=(ReinsurerFailed,),
        inspect=reinsurers.inspect,
        rules=(
            on(ClaimOccurred, evolve=lambda standing, claims: standing.replace(claims=(*standing.claims, claims))),
            on(ReinsurerStrained, decide=reinsurers.fail),
            on(ReinsurerFailed, evolve=reinsurers.note_failures),
            on(YearEnd, evolve=lambda standing, _: standing.replace(claims=())),
        ),
    )
