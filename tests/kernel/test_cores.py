"""The native core gives the plain one's events and errors, and is as safe."""

import itertools
import os
import pickle
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import attrs
import pytest

import eventsim
from eventsim import core
from eventsim.kernel import loop
from eventsim.kernel.immutable import Pile
from eventsim.modelling import Agent, Event, State, immutable, on
from tests.helpers import ROOT, SMALL_MARKET, process

native_only = pytest.mark.skipif(core.IS_PLAIN_BY_CHOICE, reason="EVENTSIM_PURE is set")


def outcomes(*seeds, folder=ROOT, **environment):
    command = [sys.executable, "-m", "tests.kernel.random_models", *map(str, seeds)]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout.splitlines()


def assert_cores_agree(seeds, **native_options):
    with ThreadPoolExecutor(2) as threads:
        native = threads.submit(outcomes, seeds, EVENTSIM_PURE="", **native_options)
        (plain_core, *plain), (native_core, *found) = outcomes(seeds, EVENTSIM_PURE="1"), native.result()
    assert native_core == "native core" and "plain Python" in plain_core
    assert [
        (seed, one, other) for seed, (one, other) in enumerate(zip(plain, found, strict=True)) if one != other
    ] == []
    assert sum(each[1:].startswith("ran ") for each in plain) > seeds / 3
    for words in ("cannot be stored", "not an event of", "is dated day", "one cascade", "does not exist", "Arithmetic"):
        assert any(words in each for each in plain), f"No model met '{words}'."


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no compiler")
def test_random_models_give_equal_digests_and_errors_on_both_cores():
    assert_cores_agree(400)


@pytest.mark.slow
def test_the_market_has_one_digest_on_both_cores_and_a_long_plain_run_says_so(monkeypatch, caplog):
    pure = os.environ | {"EVENTSIM_PURE": "1"}
    assert "plain Python core, as EVENTSIM_PURE asks" in process("--version", env=pure).stdout
    settings = {"years": 1, "warmup_years": 0, "insureds.property.count": 40, "insureds.energy.count": 10}
    plain = process("run", "market-coupled", *(f"--set={key}={value}" for key, value in settings.items()), env=pure)
    assert eventsim.run("market-coupled", set=settings).digest in plain.stdout and "core" not in plain.stderr
    monkeypatch.setattr(core, "native", None)
    monkeypatch.setattr("eventsim.running.jobs._EVENTS_OF_A_LONG_RUN", 10)
    eventsim.sweep("market-mixed", name="s", vary={"entry.cooldown_years": [1, 2]}, set=SMALL_MARKET, workers=1)
    assert caplog.text.count("plain Python core") == 1


@immutable
class Tick(Event):
    pass


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there is no timer")
def test_ctrl_c_stops_the_loop():
    forever = Agent(name="a", initial=itertools.count(1), rules=[on(Tick, decide=lambda days, _: [Tick(next(days))])])
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.02)
            loop.Simulation({0: [forever]}, [Tick], [], 10**9).run([Tick(0)])
    finally:
        signal.signal(signal.SIGALRM, previous)


def test_a_record_is_an_ordinary_attrs_object():
    @immutable
    class Base(State):
        a: int
        b: str = "b"

    @attrs.frozen
    class Wider(Base):
        c: list = attrs.field(factory=list)

    class Loose(Base):
        def __init__(self):
            super().__init__(1)

    assert Base(1) == Base(b="b", a=1) == Base(2).replace(a=1) and hash(Base(1)) == hash(Base(a=1, b="b"))
    assert Wider(1).replace(c=[2]) == Wider(1, "b", [2]) and Loose().a == 1
    for wrong in (Base, lambda: Base(1, a=1), lambda: Base(1, "", 3), lambda: Base(1, z=1), lambda: Base(1).replace(2)):
        with pytest.raises(TypeError):
            wrong()
    assert pickle.loads(pickle.dumps(Tick(3))) == Tick(3)


def test_a_very_deep_record_is_freed_and_compared():
    pile = Pile()
    for number in range(300_000):
        pile = pile.plus(number)
    assert pile == attrs.evolve(pile) != pile.rest
    del pile
