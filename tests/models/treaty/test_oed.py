"""OED programmes, against Oasis's own cessions and cases worked by hand."""

from pathlib import Path

import polars as pl
import pytest

import eventsim
from tests.helpers import assert_sound, failed_checks, reference, tamper

CLAIMS = """year,event,PortNumber,AccNumber,LocNumber,CountryCode,amount
2001,storm,P,A,1,GB,600
2001,storm,P,A,1,GB,400
2001,storm,P,A,2,NA,2000
2001,storm,P,B,1,GB,1000
2001,flood,P,B,1,GB,3000
"""
INFO = """ReinsNumber,ReinsLayerNumber,ReinsType,RiskLevel,InuringPriority,CededPercent,RiskAttachment,RiskLimit,OccAttachment,OccLimit,PlacedPercent,Reinstatement,ReinstatementCharge,ReinsPremium
1,1,PR,LOC,1,1,500,1000,0,1500,1,,,
2,1,SS,LOC,2,1,0,0,0,0,1,,,
3,1,CXL,,3,1,0,0,100,500,0.5,1,1,50
3,2,CXL,,3,1,0,0,600,0,1,,,
"""
SCOPE = """ReinsNumber,PortNumber,AccNumber,LocNumber,CountryCode,CededPercent
1,P,,,,
2,P,A,,NA,0.4
3,P,B,,,
"""


def scenario(folder="."):
    claims = {"file": f"{folder}/claims.csv", "year": "year", "event": "event"}
    oed = {name: {"file": f"{folder}/ri_{name}.csv"} for name in ("info", "scope")}
    return {"model": "treaty", "classes": {"all": {"claims": claims}}, "oed": oed}


def written(claims=CLAIMS, info=INFO, scope=SCOPE):
    for name, text in (("claims", claims), ("ri_info", info), ("ri_scope", scope)):
        Path(f"{name}.csv").write_text(text)
    return scenario()


def recovered(name):
    return dict(eventsim.show(name, "treaty_layers")["treaty", "expected_recovery"].rows())


def test_risks_layers_and_inuring_worked_by_hand():
    name = eventsim.run(written()).name
    # The storm's three risks give 500, 1000 and 500, which the event limit cuts by a quarter.
    assert recovered(name) == {"1": 1500 + 1000, "2": 0.4 * 1250, "3/1": 0.5 * 1000, "3/2": 25 + 1400}
    assert eventsim.show(name, "treaty_years").filter(programme="oed")["reinstatement_premium"].item() == 50
    assert failed_checks(name) == []


@pytest.mark.slow
def test_an_oed_run_needs_no_file_again_and_its_audit_can_fail():
    name = eventsim.run(written()).name
    for file in Path().glob("*.csv"):
        file.unlink()
    assert_sound(name)
    eventsim.export(name, "out")
    eventsim.import_run("out", log="other.duckdb")
    assert eventsim.sql("SELECT count(*) FROM treaty_terms", log="other.duckdb").item() == 4
    eventsim.remove(name, log="other.duckdb")
    assert eventsim.sql("SELECT count(*) FROM oed_contracts", log="other.duckdb").item() == 0
    tamper("UPDATE risk_described SET account = 'A'")
    assert failed_checks(name) == ["digests", "contracts_follow_scopes"]


def with_column(text, header, value):
    first, *rows = text.splitlines()
    return "\n".join([f"{first},{header}", *(f"{row},{value}" for row in rows)])


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"info": INFO.replace("CXL", "CAT")}, "row 4.*ReinsType cannot be 'CAT'"),
        ({"info": INFO.replace(",0.5,", ",50,")}, "PlacedPercent is 50"),
        ({"info": INFO.replace("3,2,CXL", "3,1,CXL")}, "ReinsNumber 3 is repeated"),
        ({"info": INFO.replace("PR,LOC", "PR,POL")}, "needs each claim's PolNumber"),
        ({"info": with_column(INFO, "OccFranchiseDed", 100)}, "OccFranchiseDed, which cannot be applied"),
        ({"info": with_column(INFO, "UseReinsDates", "Y")}, "UseReinsDates"),
        ({"scope": SCOPE.replace("0.4", "")}, "needs its CededPercent"),
        ({"scope": SCOPE + "2,P,A,2,,0.5\n"}, "a different CededPercent"),
        ({"scope": SCOPE + "9,P,,,,\n"}, "ReinsNumber 9 is not in the table of contracts"),
        ({"scope": SCOPE.replace("3,P,B,,,\n", "")}, "no row in the scope"),
        ({"scope": with_column(SCOPE, "LOB", "marine")}, "needs each claim's LOB"),
    ],
)
def test_what_cannot_be_applied_is_refused(files, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.check(written(**files))


def test_what_is_passed_over_is_said(caplog):
    eventsim.check(written())
    assert [each for each in caplog.messages if "Years simulated" not in each] == []
    eventsim.check(written(info=with_column(INFO, "ReinsPeril", "WW1"), scope=SCOPE.replace(",B,", ",Z,")))
    assert "ReinsPeril is not applied" in caplog.text and "3/1, 3/2: no claim is in scope" in caplog.text


def test_a_trend_in_exposure_is_refused_and_a_technical_share_is_named(caplog):
    with pytest.raises(eventsim.EventsimError, match="exposure_trend cannot go with"):
        eventsim.check(written(), set={"classes.all.claims.exposure_trend": 0.1})
    eventsim.check(written(), set={"classes.all.premium": 5000})
    assert "ReinsNumber 2: its premium is technical" in caplog.text


def near(ceded):
    return pytest.approx(ceded, abs=100 + 1e-5 * ceded)


@pytest.mark.slow
def test_each_of_oasis_units_cedes_what_oasis_does():
    for unit, ceded in pl.read_csv(reference("oed/expected.csv")).rows():
        name = eventsim.run(scenario(reference(f"oed/{unit}")), log=f"{unit}.duckdb").name
        assert eventsim.sql(
            "SELECT sum(ceded)::DOUBLE FROM programme_year_closed", log=f"{unit}.duckdb"
        ).item() == near(ceded)
    assert failed_checks(name, log=f"{unit}.duckdb") == []


@pytest.mark.slow
def test_all_of_oasis_units_in_one_file():
    expected = pl.read_csv(reference("oed/expected.csv"))
    for file in ("claims", "ri_info", "ri_scope"):
        parts = [pl.read_csv(reference(f"oed/{unit}/{file}.csv"), infer_schema=False) for unit in expected["unit"]]
        pl.concat(parts).write_csv(f"{file}.csv")
    name = eventsim.run(scenario()).name
    assert recovered(name) == {unit.partition("_")[2]: near(ceded) for unit, ceded in expected.rows()}
    assert failed_checks(name) == []
