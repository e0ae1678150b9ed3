import pickle

import attrs
import numpy as np
import pytest

from eventsim import EventsimError
from eventsim.kernel import blocks, loop
from eventsim.kernel.loop import Simulation
from eventsim.modelling import EVERY, Agent, Event, Money, Phase, State, immutable, on
from eventsim.testing import given


@immutable
class Asked(Event):
    account_id: int
    amount: Money


@immutable
class Paid(Asked):
    pass


@immutable
class Dawned(Event):
    phase = Phase.OPENING


@immutable
class Account(State):
    balance: Money = 100
    note: str = ""


def pay(account, asked):
    return [Paid(asked.day, asked.account_id, min(asked.amount, account.balance))]


def debit(account, paid):
    return account.replace(balance=account.balance - paid.amount)


def accounts(*rules, initial=Account()):  # noqa: B008
    return Agent(name="account", key="account_id", initial=initial, emits=(Paid,), rules=rules)


TYPES = (Asked, Paid, Dawned)
PAYER = accounts(on(Asked, decide=pay), on(Paid, evolve=debit))


def simulate(agents, chance, last_day=99):
    simulation = Simulation({0: agents}, TYPES, TYPES, last_day)
    logged = [each for cascade in simulation.cascades(chance) for each in cascade]
    simulation.events, simulation.causes = [event for event, _ in logged], [cause for _, cause in logged]
    return simulation


def test_order_is_day_then_phase_then_emission_whatever_the_payload():
    chance = [Asked(2, 1, 1), Asked(1, 9, 9), Asked(1, 1, 1), Dawned(1), Asked(100, 1, 1)]
    assert simulate([], chance).events == [Dawned(1), Asked(1, 9, 9), Asked(1, 1, 1), Asked(2, 1, 1)]


def test_an_agent_sees_its_own_decisions_before_it_decides_again():
    storm = Agent(name="storm", rules=(on(Dawned, decide=lambda _, e: [Asked(e.day, 1, 70), Asked(e.day, 1, 70)]),))
    simulation = simulate([storm, PAYER], [Dawned(0)])
    assert simulation.events[3:] == [Paid(0, 1, 70), Paid(0, 1, 30)]
    assert simulation.causes == [loop.NO_CAUSE, 0, 0, 1, 2]


def test_a_deferred_decision_sees_the_state_of_its_own_day():
    later = on(Asked, decide=lambda state, e: pay(state, attrs.evolve(e, day=e.day + 5)), due=lambda e: e.day + 5)
    simulation = simulate([accounts(later, on(Paid, evolve=debit))], [Asked(0, 1, 70), Paid(3, 1, 90)])
    assert (simulation.events[-1], simulation.causes[-1]) == (Paid(5, 1, 10), 0)


def paying(amount, account_id=1):
    return on(Asked, decide=lambda _, e: [Paid(e.day + 10, account_id, amount)], due=lambda e: e.day + 10)


def refunding(amount):
    return on(Asked, decide=lambda _, e: [Paid(e.day + 10, 2, -amount)], due=lambda e: e.day + 10)


def newcomer():
    return Agent(name="newcomer", rules=(refunding(9),), emits=(Paid,))


@pytest.mark.parametrize(
    ("later_eras", "paid"),
    [
        ([[accounts(paying(6))]], [6]),
        ([[accounts(refunding(9), paying(6))]], [6]),
        ([[newcomer(), accounts(paying(6))]], [6]),
        ([[accounts(paying(7, account_id=3), paying(5))]], [5]),
        ([[accounts(refunding(9), paying(6))], [accounts(paying(7), refunding(9))]], [7]),
        ([[accounts(attrs.evolve(paying(6), due=None))], [newcomer(), accounts(paying(7))]], [7]),
        ([[accounts(refunding(9))]], [-9]),  # which took its very place
        ([[accounts(on(Asked, decide=pay))]], [5]),
        ([[accounts()]], [5]),
    ],
)
def test_a_deferred_decision_is_taken_by_its_own_rule_in_a_later_era(later_eras, paid):
    eras = {0: [accounts(paying(5))]} | dict(zip((3, 6), later_eras, strict=False))
    simulation = Simulation(eras, TYPES, TYPES, 99)
    simulation.run([Asked(0, 1, 0), Dawned(4), Dawned(7)])
    assert [event.amount for event in blocks.events_of(blocks.block_of_events(simulation, 0)["Paid"], Paid)] == paid


def test_an_event_for_every_entity_reaches_those_that_exist():
    agent = accounts(on(Paid, evolve=debit), on(Dawned, to=EVERY, evolve=lambda state, _: state.replace(note="seen")))
    states = simulate([agent], [Paid(0, 1, 1), Dawned(1), Paid(2, 2, 1)]).states["account"]
    assert states == {1: Account(99, "seen"), 2: Account(99)}


def test_an_endless_cascade_names_its_loop(monkeypatch):
    monkeypatch.setattr(loop, "CASCADE_LIMIT", 1000)
    agent = accounts(on(Asked, decide=pay), on(Paid, decide=lambda _, paid: [Asked(paid.day, 1, 1)]))
    with pytest.raises(EventsimError, match="Asked -> Paid -> Asked"):
        simulate([agent], [Asked(0, 1, 1)])


def test_an_unknown_entity_and_a_backdated_decision_are_errors():
    with pytest.raises(EventsimError, match="account:7, which does not exist"):
        simulate([accounts(on(Paid, evolve=debit), initial=None)], [Paid(0, 7, 1)])
    with pytest.raises(EventsimError, match="dated day 0, but was decided on day 4"):
        simulate([accounts(on(Asked, decide=lambda *_: [Dawned(0)]))], [Asked(4, 1, 1)])


@pytest.mark.parametrize("amount", [1.5, 10**18, -(10**18), 2**70, None, "1"])
def test_money_that_is_not_whole_cents_in_range_is_refused(amount):
    with pytest.raises(EventsimError, match=r"Asked\.amount cannot be stored"):
        blocks.block_of_events(simulate([], [Asked(0, 1, amount)]), 0)


def test_events_and_states_are_frozen_values():
    event = Paid(1, 2, amount=3)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        event.amount = 4
    assert type(event) is Paid and event != Asked(1, 2, 3)
    assert pickle.loads(pickle.dumps(event)) == event
    assert Account().replace(note="x") == Account(100, "x")
    with pytest.raises(TypeError):
        Account().replace(nope=1)


def test_the_test_helper_checks_content_and_order():
    assert given(PAYER, Paid(0, 1, 80)).when(Asked(1, 1, 50)).then(Paid(1, 1, 20)).state == Account(0)
    with pytest.raises(AssertionError, match="differ"):
        given(PAYER).when(Asked(1, 1, 50)).then()
    twice = accounts(on(Asked, decide=lambda *_: [Paid(1, 1, 1), Paid(1, 1, 2)]))
    with pytest.raises(AssertionError, match="another order"):
        given(twice).when(Asked(1, 1, 3)).then(Paid(1, 1, 2), Paid(1, 1, 1))


def test_a_day_must_be_whole_and_may_be_any_kind_of_integer():
    with pytest.raises(EventsimError, match=r"Dawned\.day cannot be stored \(4\.5\)"):
        simulate([accounts(on(Asked, decide=lambda _, asked: [Dawned(asked.day + 1.5)]))], [Asked(3, 1, 1)])
    assert simulate([], [Dawned(np.uint8(200)), Dawned(100)], last_day=300).events == [Dawned(100), Dawned(200)]
