"""The actuary: settles each year's payments and recoveries, and values what is left."""

import functools
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.by_path import compounded, placed, slots_of, year_of_batch
from eventsim.insurance.contracts.counterparties import Panel, share_unpaid
from eventsim.insurance.money import scaled
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, Floats, Ints, Labels, caused_by
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.company import events
from eventsim.models.company.accident_years import AccidentYear
from eventsim.models.company.cash_flows import CashFlows, Conditions, Provisions, movements
from eventsim.models.company.opening import Opening, risk_margin_of
from eventsim.models.company.past_years import PastYears
from eventsim.models.company.programme import ceding_in
from eventsim.models.company.reinsurers import with_failures
from eventsim.models.company.scenario import CompanyScenario

Cohort = AccidentYear | PastYears
Kind = tuple[int, str, str]
"""An origin year, a class and a risk."""


@immutable
class Knowledge(State):
    """Arrays end with the paths.

    cohorts: By origin year, the claims that are still open.
    provisions: As they were last set, in the order of the fields of `Provisions`.
    rates: The interest rate at the start of the latest year, and at its end.
    inflation, shocks, revisions: As in `Conditions`.
    """

    cohorts: Mapping[int, Cohort]
    provisions: Mapping[Kind, Ints]
    rates: tuple[Floats, Floats]
    latest_inflation: Floats
    inflation: tuple[Floats, ...]
    shocks: Mapping[tuple[int, str], Floats]
    revisions: Mapping[tuple[int, str], Floats]
    failed_in: Mapping[str, Ints]


@immutable
class Position:
    """One path, as `state` shows it. The reserves are gross and undiscounted."""

    reserve: Money
    recoverable: Money
    risk_margin: Money
    reserve_by_class: Mapping[str, Money]


@attrs.frozen(eq=False)
class Actuary:
    scenario: CompanyScenario
    opening: Opening
    paths: range

    def at_the_start(self) -> Knowledge:
        scenario, nothing = self.scenario, np.zeros(len(self.paths))
        past: dict[int, Cohort] = {0: PastYears(scenario.run_offs, scenario.run_off_covers, self.paths)}
        held = np.array(self.opening.provisions)
        provisions = {
            (0, name, "reserve"): np.broadcast_to(held[:, at], (len(held), len(self.paths)))
            for at, name in enumerate(scenario.run_offs)
        }
        return Knowledge(past if provisions else {}, provisions, (nothing, nothing), nothing, (), {}, {}, {})

    def note_claims(self, known: Knowledge, batch: Batch) -> Knowledge:
        year, scenario = 0 if batch.type is events.ReservesDeveloped else year_of_batch(batch), self.scenario
        cohort = known.cohorts.get(year) or AccidentYear(
            year, scenario.book_in(year), ceding_in(scenario, year, self.paths), scenario.paid_to_date
        )
        return known.replace(cohorts={**known.cohorts, year: attrs.evolve(cohort, events=(*cohort.events, batch))})

    def note_markets(self, known: Knowledge, closed: Batch) -> Knowledge:
        opening, closing, inflation = (
            placed(0.0, closed, column, self.paths) for column in ("cash_return", "interest", "inflation")
        )
        unforeseen = compounded(1.0, closed, "unforeseen_inflation", self.paths)
        return known.replace(
            rates=(opening, closing), latest_inflation=inflation, inflation=(*known.inflation, unforeseen)
        )

    def _with_changes(self, factors: Mapping[tuple[int, str], Floats], changes: Batch) -> dict[tuple[int, str], Floats]:
        found = dict(factors)
        for name in changes["class_name"].names:
            if (own := changes.having("class_name", name)) is not None:
                key = year_of_batch(own), name
                found[key] = compounded(found.get(key, 1.0), own, "change", self.paths)
        return found

    def note_shocks(self, known: Knowledge, shocked: Batch) -> Knowledge:
        return known.replace(shocks=self._with_changes(known.shocks, shocked))

    def note_revisions(self, known: Knowledge, revised: Batch) -> Knowledge:
        return known.replace(revisions=self._with_changes(known.revisions, revised))

    def note_failures(self, known: Knowledge, failures: Batch) -> Knowledge:
        return known.replace(failed_in=with_failures(known.failed_in, failures, self.paths))

    def note_provisions(self, known: Knowledge, batch: Batch) -> Knowledge:
        """The rows of one kind of claim stand together."""
        provisions, classes, risks = dict(known.provisions), batch["class_name"], batch["risk"]
        starts = np.flatnonzero(np.diff(classes.codes, prepend=-1) | np.diff(risks.codes, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(batch)], strict=True):
            kind = (
                int(batch["origin_year"][start]),
                classes.names[classes.codes[start]],
                risks.names[risks.codes[start]],
            )
            provisions[kind] = np.zeros((len(Provisions._fields), len(self.paths)), np.int64)
            slots = slots_of(batch, self.paths)[start:end]
            provisions[kind][:, slots] = [batch[name][start:end] for name in Provisions._fields]
        return known.replace(provisions={kind: each for kind, each in provisions.items() if each.any()})

    def put_away(self, known: Knowledge, ends: Batch) -> Knowledge:
        """Claims that were settled last year. After the plan, only those that the ultimate capital counts are kept."""
        year = year_of_batch(ends)
        latest = year if year <= self.scenario.years else 1
        cohorts = {at: each for at, each in known.cohorts.items() if at <= latest and each.last_year >= year}
        return known.replace(cohorts=cohorts)

    def _conditions(self, known: Knowledge, year: int) -> Conditions:
        scenario = self.scenario
        ahead = max(each.last_year for each in known.cohorts.values()) - year if year <= scenario.years else 0
        planned = scenario.in_year(0).economy.expected_inflation(year)

        def unpaid(panel: Panel | None, written_in: int) -> Floats | None:
            return share_unpaid(panel, scenario.reinsurers, known.failed_in, written_in)

        forecast = scenario.economy.price_forecast(known.latest_inflation, planned, ahead)
        return Conditions(year, known.inflation, known.shocks, known.revisions, forecast, unpaid)

    def close_year(self, known: Knowledge, ends: Batch) -> Iterator[Batch]:
        if not known.cohorts:
            return
        conditions = self._conditions(known, year := year_of_batch(ends))
        for cohort in known.cohorts.values():
            if cohort.year == year and isinstance(cohort, AccidentYear):
                yield from cohort.adjustments()
            flows = cohort.cash_flows(conditions)
            cash = {"paid": flows.gross[0], "recovered": flows.ceded[0], "written_off": flows.lost[0]}
            yield _batch(events.ClaimsSettled, ends, cohort, cash, cash.values())
            if year <= self.scenario.years:
                opening, amounts = self._valued(known, cohort, year, flows)
                yield _batch(events.ProvisionsSet, ends, cohort, amounts, [*opening, *amounts.values()])

    def _valued(
        self, known: Knowledge, cohort: Cohort, year: int, flows: CashFlows
    ) -> tuple[Provisions, dict[str, Ints]]:
        """The opening provisions, and the fields of `ProvisionsSet`."""
        nothing = np.zeros_like(flows.gross[0])
        held = np.zeros((len(Provisions._fields), *nothing.shape), np.int64)
        shocks, revisions = np.ones((2, *nothing.shape))
        for at, (name, risk) in enumerate(zip(cohort.classes, cohort.risks, strict=True)):
            held[:, at] = known.provisions.get((cohort.year, name, risk), 0)
            shocks[at] = known.shocks.get((year, name), 1.0) if cohort.year < year else 1.0
            revisions[at] = known.revisions.get((year, name), 1.0) if 0 < cohort.year < year else 1.0
        margin = functools.partial(risk_margin_of, self.scenario)
        closing, moved = movements(flows, Provisions(*held), known.rates, margin)
        split = {"claims": nothing, "recoveries": nothing}
        if isinstance(cohort, PastYears):
            split["claims"] = cohort.developed("loss", year)
        elif cohort.year == year:
            split = {"claims": cohort.claims, "recoveries": cohort.recoveries}
        unpaid = flows.gross[0] + closing.reserve
        split["shock"] = scaled(unpaid, 1 - 1 / shocks)
        split["revision"] = scaled(unpaid - split["shock"], 1 - 1 / revisions)
        split["inflation"] = moved.pop("incurred") - split["claims"] - split["revision"] - split["shock"]
        split["further_recoveries"] = moved.pop("ceded") - split["recoveries"]
        return Provisions(*held), closing._asdict() | split | moved

    def inspect(self, known: Knowledge, _: Any) -> Position:
        held = {kind: Provisions(*each[:, 0].tolist()) for kind, each in known.provisions.items()}
        by_class = {
            name: sum(int(each.reserve) for kind, each in held.items() if kind[1] == name)
            for name in self.scenario.classes
        }
        recoverable = sum(int(each.recoverable) for each in held.values())
        margin = sum(int(each.risk_margin) for each in held.values())
        return Position(sum(by_class.values()), recoverable, margin, by_class)


def _batch(
    event_type: type[Event], ends: Batch, cohort: Cohort, amounts: Mapping[str, Ints], signs_of_life: Iterable[Ints]
) -> Batch:
    """A row for each kind of claim and path that has any of those signs."""
    is_open = functools.reduce(np.bitwise_or, signs_of_life)
    cells = np.flatnonzero(is_open)
    kind, slots = np.divmod(cells, len(ends))

    def labels(names: Any) -> Labels:
        distinct = tuple(dict.fromkeys(names))
        return Labels(np.array([distinct.index(each) for each in names])[kind], distinct)

    chosen = slice(None) if len(cells) == is_open.size else cells
    columns = {name: each.reshape(-1)[chosen] for name, each in amounts.items()}
    named = {"class_name": labels(cohort.classes), "risk": labels(cohort.risks), "origin_year": cohort.year}
    return caused_by(ends, slots, event_type, **named, **columns)


def actuary_agent(actuary: Actuary) -> Agent:
    of_claims = (events.RiskDescribed, events.ManyRisksStruck, events.ClaimOccurred, events.ReservesDeveloped)
    return Agent(
        name="actuary",
        initial=actuary.at_the_start(),
        emits=(events.TreatyAdjusted, events.ClaimsSettled, events.ProvisionsSet),
        gauge="reserve",
        inspect=actuary.inspect,
        rules=(
            *(on(each, evolve=actuary.note_claims) for each in of_claims),
            on(events.MarketsClosed, evolve=actuary.note_markets),
            on(events.ReservesShocked, evolve=actuary.note_shocks),
            on(events.ClaimsRevised, evolve=actuary.note_revisions),
            on(events.ReinsurerFailed, evolve=actuary.note_failures),
            on(YearEnd, evolve=actuary.put_away, decide=actuary.close_year),
            on(events.ProvisionsSet, evolve=actuary.note_provisions),
        ),
    )
