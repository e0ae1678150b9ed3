"""The batch loop's calendar, against the event loop."""

import random

import attrs
import numpy as np
import pytest

import eventsim
from eventsim.kernel import blocks
from eventsim.kernel.comparison import first_difference
from eventsim.kernel.events import ParameterChanged
from eventsim.kernel.model import NOTHING_RECORDED
from eventsim.kernel.timeline import Era, Timeline
from eventsim.modelling import Agent, Batch, BatchModel, Draws, Event, Model, Phase, Scenario, YearEnd, immutable, on
from tests.helpers import assert_sound

YEARS, PATHS, PRIME = 3, range(5, 9), 1_000_003


@attrs.frozen(kw_only=True)
class Years(Scenario):
    rate: int = 1

    @property
    def last_year(self):
        return YEARS + 1


def event_type(name, phase):
    return immutable(type(name, (Event,), {"__annotations__": {"value": int}, "phase": phase}))


TYPES = [[event_type(f"Step{step}{phase.name.title()}", phase) for phase in Phase] for step in range(4)]
CHANCE = (*TYPES[0], YearEnd)
DECIDED = [each for step in TYPES[1:] for each in step]


def drawn(scenario, paths, year, states=None):
    """On few days, so that many things fall due together."""
    path, number = np.repeat(np.array(paths), 2), np.tile(np.arange(2), len(paths))
    for at, each in enumerate(TYPES[0]):
        draws = Draws.of(scenario.seed, "test").at(path, year, at, number)
        day = (year - 1) * 360 + np.array([0, 1, 2, 358, 359])[draws.at(0).below(5)]
        yield Batch.of(each, path=path, day=day, value=draws.at(1).below(1000)).where(draws.at(2).uniform() < 0.7)
    yield Batch.of(YearEnd, path=np.array(paths), day=year * 360 - 1, year=year)


def drawn_as_events(scenario, path):
    for year in range(1, scenario.last_year + 1):
        for batch in drawn(scenario, range(path, path + 1), year):
            yield from map(batch.type, batch["day"].tolist(), batch[next(reversed(batch.columns))].tolist())


@attrs.frozen
class Plan:
    """One rule, as arithmetic that serves a number and an array alike."""

    hears: type
    emits: list
    delays: list
    put_off: list | None
    weight: int

    def value(self, event):
        name = "year" if self.hears is YearEnd else "value"
        return event[name] if isinstance(event, Batch) else getattr(event, name)

    def due(self, day, value):
        return day + np.array(self.put_off or [0])[value % len(self.put_off or [0])]

    def decisions(self, state, day, value, rate):
        for at, each in enumerate(self.emits):
            mixed = (state * rate + value + at) % PRIME
            yield each, mixed % 4 > 0, self.due(day, value) + np.array(self.delays)[mixed % len(self.delays)], mixed


def random_plans(chance, daily):
    plans = []
    for _ in range(chance.randint(2, 7)):
        step = chance.choice([0, 0, 1, 1, 2, 3])
        hears = YearEnd if step == 0 and chance.random() < 0.3 else chance.choice(TYPES[step][2:])
        emits = [chance.choice(TYPES[step + 1][2:]) for _ in range(chance.randint(0, 3) * (step < 3))]
        delays, put_off = ([chance.choice([0, 0, 1, 2, 357, 360, 719]) for _ in range(3)] for _ in range(2))
        plans.append(Plan(hears, emits, delays, put_off if daily and chance.random() < 0.3 else None, step + 2))
    return plans


def by_event(name, plans, rate):
    def rule(plan):
        def decide(state, event):
            made = plan.decisions(state, event.day, plan.value(event), rate)
            return [each(int(day), int(value)) for each, wanted, day, value in made if wanted]

        due = plan.put_off and (lambda event: int(plan.due(event.day, plan.value(event))))
        evolve = lambda state, event: (state * plan.weight + plan.value(event)) % PRIME  # noqa: E731 - order matters
        return on(plan.hears, evolve=evolve, decide=decide, due=due)

    return Agent(name=name, initial=0, emits=DECIDED, rules=list(map(rule, plans)))


def by_batch(name, plans, rate, paths):
    def rule(plan):
        def evolve(state, batch):
            state, slots = state.copy(), batch["path"] - paths.start
            state[slots] = (state[slots] * plan.weight + plan.value(batch)) % PRIME
            return state

        def decide(state, batch):
            made = plan.decisions(state[batch["path"] - paths.start], batch["day"], plan.value(batch), rate)
            for each, wanted, day, value in made:
                yield Batch.of(each, path=batch["path"], day=day, cause=batch.ids, value=value).where(wanted)

        due = plan.put_off and (lambda batch: plan.due(batch["day"], plan.value(batch)))
        return on(plan.hears, evolve=evolve, decide=decide, due=due)

    initial, emits = np.zeros(len(paths), np.int64), DECIDED
    return Agent(name=name, initial=initial, emits=emits, day_by_day=True, rules=list(map(rule, plans)))


@pytest.mark.parametrize("seed", range(25))
def test_a_random_model_gives_the_same_states_and_the_same_log_at_both_grains(seed):
    chance = random.Random(seed)
    agents = {f"agent{at}": random_plans(chance, daily=True) for at in range(chance.randint(1, 4))}
    common = {"name": "random", "scenario": Years, "chance_events": CHANCE}
    slow = Model(draw=drawn_as_events, agents=lambda s: [by_event(*each, s.rate) for each in agents.items()], **common)
    quick = BatchModel(
        draw=drawn, agents=lambda s, paths: [by_batch(*each, s.rate, paths) for each in agents.items()], **common
    )
    first = Years(model="random", seed=seed)
    fork = Era(360, attrs.evolve(first, rate=3), (ParameterChanged(360, "rate", "1", "3"),))
    timeline = Timeline((Era(0, first), *[fork] * (seed % 2)))

    together = quick.run(timeline, PATHS, NOTHING_RECORDED)
    logged = blocks.block_of_batches(together.journal.numbered(), quick.schemas(timeline))
    for slot, path in enumerate(PATHS):
        alone = slow.start(timeline)
        alone.run(slow.chance(timeline, path, NOTHING_RECORDED))
        assert {name: together.states[name][slot] for name in agents} == {n: alone.states[n][None] for n in agents}
        own = blocks.within(logged, range(path, path + 1))
        assert first_difference(blocks.block_of_events(alone, path), own) is None


# An agent that meets a year's claims at once, and pays them later.

Claimed, Paid, Noted, Closed = TYPES[0][Phase.MIDDAY], TYPES[1], TYPES[2][Phase.EARLY], TYPES[3][Phase.CLOSING]


def payer(paid, delays, paths=None):
    """It notes what it owes after each payment, and at each year's end. Without `paths`, event by event."""

    def columns(event, *names):
        return [event[name] if paths else getattr(event, name) for name in names]

    def moved(sign):
        def evolve(owed, event):
            if paths is None:
                return owed + sign * event.value
            return owed + sign * np.bincount(event["path"] - paths.start, event["value"], len(paths)).astype(int)

        return evolve

    def made(event_type, cause, day, value):
        if paths is None:
            return [event_type(int(day), int(value))]
        return [Batch.of(event_type, path=cause["path"], day=day, cause=cause.ids, value=value)]

    def pay(_, claim):
        day, value = columns(claim, "day", "value")
        return made(paid, claim, day + np.array(delays)[value % len(delays)], value)

    def note(event_type):
        return lambda owed, event: made(
            event_type, event, *columns(event, "day"), owed[event["path"] - paths.start] if paths else owed
        )

    rules = (
        on(Claimed, evolve=moved(1), decide=pay),
        on(paid, evolve=moved(-1), decide=note(Noted)),
        on(YearEnd, decide=note(Closed)),
    )
    initial = np.zeros(len(paths), int) if paths else 0
    return Agent(name="payer", initial=initial, emits=(paid, Noted, Closed), rules=rules)


def payers(paid, delays, order=CHANCE):
    common = {"scenario": Years, "chance_events": order, "summary_events": (YearEnd, Closed)}
    return (
        Model(name="slow", draw=drawn_as_events, agents=lambda _: [payer(paid, delays)], **common),
        BatchModel(name="quick", draw=drawn, agents=lambda _, paths: [payer(paid, delays, paths)], **common),
    )


def figures(block, event_type):
    table = block[event_type.__name__]
    return sorted(zip(*(table[name].to_pylist() for name in ("path", "day", "value")), strict=True))


@pytest.mark.parametrize("phase", Phase)
@pytest.mark.parametrize("order", [CHANCE, CHANCE[::-1]], ids=["in order", "year end first"])
def test_a_yearly_agent_meets_a_payment_on_its_day_and_sees_what_it_owes_then(phase, order):
    slow, quick = payers(Paid[phase], [1, 2, 357, 360, 731, 1090], order)
    timeline, paths = Timeline.of(Years(model="payer")), range(12)
    together = quick.simulate(timeline, paths)
    apart = blocks.joined(slow.simulate(timeline, range(path, path + 1)) for path in paths)
    for each in (Paid[phase], Noted, Closed):
        assert figures(together, each) == figures(apart, each)
    assert first_difference(blocks.within(together, range(7, 8)), quick.simulate(timeline, range(7, 8))) is None
    summary = quick.simulate(Timeline.of(Years(model="payer", record="summary")), paths)
    assert first_difference(summary, {name: together[name] for name in summary}) is None


def test_every_verb_follows_a_payment_into_a_later_year():
    plugins = payers(Paid[Phase.MIDDAY], [1090])[1:]
    run = eventsim.run({"model": "quick", "paths": 3}, plugins=plugins)
    closes = eventsim.sql("SELECT value FROM step3_closing WHERE path = 0 ORDER BY day")["value"].to_list()
    claims = eventsim.sql("SELECT day, value FROM step0_midday WHERE path = 0").rows()
    assert closes == [sum(value for day, value in claims if day <= end < day + 1090) for end in range(359, 1440, 360)]
    assert_sound(run.name, plugins=plugins)
    assert eventsim.fork(run.name, at_year=2, plugins=plugins).digest == run.digest
    steps = eventsim.trace(run.name, "payer", plugins=plugins).filter(step="decision", type="Step1Midday")
    assert sorted(steps["day"]) == sorted(day + 1090 for day, _ in claims if day + 1090 < 1440) != []


@pytest.mark.parametrize(
    ("rule", "saying"),
    [
        (on(Claimed, decide=lambda _, batch: [], due=lambda batch: batch["day"] + 0.5), "Give whole numbers"),
        (
            on(
                Claimed,
                decide=lambda _, b: [Batch.of(Noted, path=b["path"], day=b["day"], cause=b.ids, value=0)],
                due=lambda batch: batch["day"] + 5,
            ),
            "but was decided on day",
        ),
    ],
)
def test_a_date_that_cannot_be_kept_is_refused(rule, saying):
    agent = Agent(name="late", emits=(Noted,), rules=(rule,))
    model = BatchModel(name="late", scenario=Years, chance_events=CHANCE, draw=drawn, agents=lambda *_: [agent])
    with pytest.raises(eventsim.EventsimError, match=saying):
        model.simulate(Timeline.of(Years(model="late")), PATHS)
