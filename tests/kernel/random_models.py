"""Random models, some of whose agents misbehave. Run as a module, it prints what came of each on the core in use."""

import enum
import random
import sys

import attrs
import numpy as np

from eventsim import core
from eventsim.kernel import blocks, loop
from eventsim.kernel.digests import BlockDigest
from eventsim.modelling import EVERY, Agent, Event, Money, Phase, State, immutable, on

LAST_DAY = 12


class Small(enum.IntEnum):
    ONE = 1


class Text(str):
    pass


class Awkward:
    def __eq__(self, other):
        raise ArithmeticError("It cannot be compared.")

    __bool__ = __iter__ = __hash__ = __index__ = lambda self: self == self

    def __repr__(self):
        return "Awkward()"


USUAL = {
    int: [0, 1, -7, 2**40],
    Money: [0, 5, 10**17],
    float: [0.5, -0.0, 1e300],
    bool: [True, False],
    str: ["", "a", "é"],
}
ODD = [None, 2**63, -(2**63), 10**18, 10**400, 1.5, 3.0, float("nan"), "1", Text("a"), b"x", [], True, Small.ONE]
ODD += [np.int64(3), np.float32(0.25), np.bool_(True), Awkward(), "\ud800"]
NONSENSE = [None, 0, 7, "ab", [None], [[]], {}, Awkward(), Event(0), [Event(0)]]


@immutable
class Tally(State):
    count: int = 0
    last: object = None


@attrs.frozen
class Checked(State):
    """One that only Python can build."""

    count: int = attrs.field(default=0, converter=int)
    last: object = None


def event_class(chance, number, bases):
    kinds = {
        f"f{number}_{at}": chance.choice(list(USUAL))
        for at in range(chance.choice([0, 1, 3, 6, 70][: 4 + (number == 3)]))
    }
    base = chance.choice([Event, *bases])
    annotations = {} if base is not Event else {"entity_id": int}
    annotations |= {name: kind | None if chance.random() < 0.3 else kind for name, kind in kinds.items()}
    cls = type(f"Kind{number}", (base,), {"__annotations__": annotations, "phase": chance.choice(list(Phase))})
    cls.kinds = getattr(base, "kinds", {}) | kinds
    return chance.choice([immutable, immutable, attrs.frozen, attrs.frozen(slots=False)])(cls)


class World:
    """Its agents draw from one stream, so that any difference in the order of their calls shows."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.mischief = chance.choice([0, 0, 0.002, 0.02])
        self.types = []
        for number in range(chance.randint(1, 5)):
            self.types.append(event_class(chance, number, self.types))
        self.fertility = chance.choice([0.1, 0.2, 0.5])
        self.made = 0

    def misbehaves(self):
        return self.chance.random() < self.mischief

    def event(self, day):
        pick = self.chance.choice
        cls = pick(self.types)
        optional = {field.name for field in attrs.fields(cls) if field.type not in USUAL}
        values = {"day": day, "entity_id": self.chance.randrange(3)}
        values |= {name: pick(USUAL[kind] + [None] * (name in optional)) for name, kind in cls.kinds.items()}
        if self.misbehaves():
            values[pick(list(values))] = pick(ODD)
        if self.misbehaves():
            values = pick([values | {"unknown": 1}, {"day": day}])
        in_order = list(values.items())
        positional = pick([0, 1, len(values)])
        return cls(*(value for _, value in in_order[:positional]), **dict(in_order[positional:][:: pick([1, -1])]))

    def evolve(self, state, event):
        if self.misbehaves():
            return self.chance.choice([lambda: 1 / 0, lambda: state.replace(unknown=1), lambda: None])()
        return state.replace(count=state.count + 1, last=event.entity_id)

    def decide(self, state, event):
        if self.misbehaves():
            return self.chance.choice(NONSENSE)
        count = sum(self.chance.random() < self.fertility for _ in range(2)) * (self.made < 400)
        self.made += count
        later = (
            self.event(self.today(event) + self.chance.choice([0, 0, 1, 5]) - self.misbehaves()) for _ in range(count)
        )
        return self.chance.choice([list, tuple, iter])(later)

    def today(self, event):
        return int(event.day) + 2 * (event.entity_id == 2)  # when a decision on it is put off until

    def due(self, event):
        return self.chance.choice(ODD) if self.misbehaves() else self.today(event)

    def agent(self, name):
        chance, rules = self.chance, []
        for _ in range(chance.randint(1, 4)):
            parts = {"evolve": self.evolve, "decide": self.decide, "due": self.due, "start": lambda _: Tally()}
            chosen = {part: function for part, function in parts.items() if chance.random() < 0.6}
            rules.append(on(chance.choice(self.types), to=chance.choice([None, None, EVERY]), **chosen))
        initial = chance.choice([Tally(), Checked(), None if self.mischief else Tally(1)])
        return Agent(name=name, key=chance.choice([None, "entity_id"]), initial=initial, rules=rules)

    def outcome(self):
        agents = [self.agent(name) for name in "abc"]
        eras = {0: agents, self.chance.randint(1, 20): [attrs.evolve(each, initial=Tally(9)) for each in agents]}
        for _ in range(self.chance.randrange(3)):
            eras[self.chance.randint(1, LAST_DAY)] = [self.agent(name) for name in self.chance.sample("abcd", 3)]
        kept = [each for each in self.types if self.chance.random() < 0.8]
        simulation = loop.Simulation(eras, self.types, kept, LAST_DAY)
        simulation.run([self.event(self.chance.randrange(LAST_DAY + 2)) for _ in range(30)])
        block = blocks.block_of_events(simulation, 0)
        return f"ran {BlockDigest.of(block, range(1)).types} {simulation.states}"


def outcome(seed):
    world = World(seed)
    try:
        said = world.outcome()
    except Exception as error:
        said = f"{type(error).__name__} {error}"
    return ascii(f"{said} {world.chance.random()}")


if __name__ == "__main__":
    loop.CASCADE_LIMIT = 150
    print(core.in_words())
    for seed in range(*map(int, sys.argv[1:])):
        print(outcome(seed))
