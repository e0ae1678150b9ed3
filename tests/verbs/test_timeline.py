from collections import Counter

import pytest

import eventsim
from eventsim.stored.workspace import Workspace, log_path
from eventsim.verbs import paths
from eventsim.verbs.timeline import Selection, timeline
from tests.explorer.visiting import make


def stored(name):
    return Workspace(log_path(None)).stored(name)


def test_chains_are_the_events_that_go_back_to_one_chance_event(market):
    events = eventsim.sql("SELECT seq, cause, day FROM events WHERE path = 1 ORDER BY seq").rows()
    root = {}
    for seq, cause, _ in events:
        root[seq] = seq if cause is None else root[cause]
    sizes = Counter(root[seq] for seq, _, day in events if 720 <= day < 1080)
    found = timeline(stored("m"), 1, Selection(720, 1079))
    assert (found.selected, found.chain_count) == (sizes.total(), len(sizes))
    usual = found.chains.filter(have_rare=False)["events"].to_list()
    assert (
        usual
        == sorted(
            (sizes[each] for each in sizes if each not in found.chains.filter("have_rare")["root"]), reverse=True
        )[: len(usual)]
    )
    assert all(sizes[each] == count for each, count in found.chains["root", "events"].rows())
    by_month = dict(found.cells["first_day", "events"].group_by("first_day").sum().rows())
    assert by_month == Counter(day // 30 * 30 for _, _, day in events if 720 <= day < 1080)


def test_a_failure_is_on_its_insurers_track(market):
    failed = eventsim.show("m", "insurer_insolvent").row(0, named=True)
    track = f"insurer:{failed['insurer_id']}"
    found = timeline(stored("m"), failed["path"], Selection(type="InsurerInsolvent", track=track))
    assert found.events["seq"].to_list() == [failed["seq"]]
    assert (track, failed["day"] // 360 * 360, 1, "1 InsurerInsolvent", True) in found.cells.rows()


def test_the_worst_and_the_typical_path_are_ranked_by_the_models_measure():
    eventsim.run("treaty-reinstatements", name="t", paths=11)
    gross = eventsim.show("t", "treaty_years", where={"programme": "gross"}).sort("gross")["path"]
    assert paths.ranking(stored("t")) == (gross[-1], gross[5])


@pytest.mark.slow
@pytest.mark.long
@pytest.mark.parametrize(
    "name", ["coupled", "renewal", "pricing", "network", "buyer", "reserve", "company", "industry"]
)
def test_an_events_track_is_the_agent_that_why_names(name):
    make(name)
    run, compared = stored(name), 0
    for kind in timeline(run, None, Selection()).types["type"]:
        for seq, track in timeline(run, None, Selection(type=kind)).events.tail(1)["seq", "track"].rows():
            if (agent := eventsim.why(name, seq).agent) is not None or track == "chance":
                assert track in (agent or "chance", str(agent).partition(":")[0]), kind
                compared += agent is not None
    assert compared and paths.ranking(run).worst in run.record.path_range
