"""The least of models: 100,000 payments a path, each decided on the one before."""

from eventsim.modelling import Agent, Event, Model, Money, immutable, on


@immutable
class Paid(Event):
    amount: Money


def pay_again(total, last):
    return [Paid(last.day, 100)] if total < 100 * 100_000 else []


till = Agent(
    name="till",
    initial=0,
    emits=(Paid,),
    rules=(on(Paid, evolve=lambda total, paid: total + paid.amount, decide=pay_again),),
)
model = Model(
    name="till", agents=lambda scenario: [till], chance_events=(Paid,), draw=lambda scenario, path: [Paid(0, 100)]
)
