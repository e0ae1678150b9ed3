"""One small model written in both grains, as a plugin. Coins fall into a bank, which pays a bonus on large ones."""

import attrs
import numpy as np

from eventsim.modelling import (
    Agent,
    Batch,
    BatchModel,
    Draws,
    Event,
    Model,
    Money,
    Scenario,
    State,
    YearEnd,
    immutable,
    on,
)


@attrs.frozen(kw_only=True)
class BankScenario(Scenario):
    years: int = 3
    threshold: Money = 500

    @property
    def last_year(self):
        return self.years


@immutable
class CoinFell(Event):
    amount: Money
    colour: str


@immutable
class BonusPaid(Event):
    amount: Money


@immutable
class BankCounted(Event):
    balance: Money

    phase = YearEnd.phase


@immutable
class Bank(State):
    balance: Money


def draw_batches(scenario, paths, year, states):
    path, number = np.repeat(np.array(paths), 4), np.tile(np.arange(4), len(paths))
    draws = Draws.of(scenario.seed, "coin").at(path, year, number)
    day = (year - 1) * 360 + number * 80 + draws.at(0).below(80)
    colour = np.where(draws.at(2).below(2), "gold", "=copper\n\"'")
    yield Batch.of(CoinFell, path=path, day=day, amount=draws.at(1).below(1000), colour=colour)
    yield Batch.of(YearEnd, path=np.array(paths), day=year * 360 - 1, year=year)


def draw_events(scenario, path):
    for year in range(1, scenario.years + 1):
        coins, _ = draw_batches(scenario, range(path, path + 1), year, {})
        colours = [coins["colour"].names[code] for code in coins["colour"].codes]
        yield from map(CoinFell, coins["day"].tolist(), coins["amount"].tolist(), colours)
        yield YearEnd(year * 360 - 1, year)


def bank(initial, add, reward, count):
    rules = (on(CoinFell, evolve=add, decide=reward), on(BonusPaid, evolve=add), on(YearEnd, decide=count))
    return [Agent(name="bank", initial=initial, emits=(BonusPaid, BankCounted), gauge="balance", rules=rules)]


def event_agents(scenario):
    return bank(
        Bank(0),
        lambda state, event: Bank(state.balance + event.amount),
        lambda _, coin: [BonusPaid(coin.day, coin.amount // 10)] if coin.amount > scenario.threshold else [],
        lambda state, end: [BankCounted(end.day, state.balance)],
    )


def batch_agents(scenario, paths):
    def add(state, batch):
        return Bank(state.balance + np.bincount(batch["path"] - paths.start, batch["amount"], len(paths)).astype(int))

    def reward(_, coins):
        large = coins["amount"] > scenario.threshold
        chosen = coins.take(large)
        yield Batch.of(
            BonusPaid, path=chosen["path"], day=chosen["day"], cause=coins.ids[large], amount=chosen["amount"] // 10
        )

    def count(state, ends):
        yield Batch.of(BankCounted, path=ends["path"], day=ends["day"], cause=ends.ids, balance=state.balance)

    return bank(Bank(np.zeros(len(paths), int)), add, reward, count)


COMMON = {
    "scenario": BankScenario,
    "chance_events": (CoinFell, YearEnd),
    "changeable": ("threshold",),
    "projections": {"balances": "SELECT run, path, day // 360 + 1 AS year, balance FROM bank_counted"},
    "checks": {"solvent": "SELECT path, seq, 'Overdrawn.' AS detail FROM bank_counted WHERE balance < 0"},
}
BY_EVENT = Model(name="bank", agents=event_agents, draw=draw_events, **COMMON)
BY_BATCH = BatchModel(name="batch_bank", agents=batch_agents, draw=draw_batches, **COMMON)
