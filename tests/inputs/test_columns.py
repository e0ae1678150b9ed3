"""Which column is which, which rows are taken, and which names are one."""

import re
from pathlib import Path

import pytest

import eventsim
from tests.helpers import one
from tests.inputs.reading import CONTRACTS, claims, read, refused


def test_names_that_differ_in_case_or_spacing_are_one_across_tables(caplog):
    def listing(event):
        return {"claims": {"inline": [{"year": 2020, "amount": 600, "event": event}], "year": "year", "event": "event"}}

    cover = {"cat": {"layer": {"type": "catastrophe_xl", "attachment": 1000}}}
    eventsim.run({"model": "treaty", "classes": {"a": listing("Storm 1"), "b": listing("STORM1")}, "programmes": cover})
    assert one("SELECT expected_recovery FROM treaty_layers") == 200 and "'STORM1' as 'Storm 1'" in caplog.text
    assert read("contracts", f"{CONTRACTS}a,b ,1,0,5\n")["reinsurer"] == ["B"]
    assert read("risks", "risk,class,model_premium,actual_premium,target_loss_ratio\nx,Marine,9,9,0.6\n")["class_"] == [
        "marine"
    ]
    with refused("'A' is listed twice"):
        read("firms", "firm,equity\nA,1\na,2\n")


def test_duplicates_and_leading_zeros_are_warned_of():
    assert "row 3: the same in every column" in claims("date,amount / 2021-03-02,5 / 2021-03-02,5").warnings
    assert 'claim = "Claim No"' in claims("Claim No,year,amount / 7,2021,5 / 7,2021,6").warnings
    assert claims("Claim No,year,amount / 7,2021,5 / 8,2021,5").warnings == ""
    found = claims("year,amount,event / 2021,600,007 / 2021,500,7", event="event")
    assert found["event"] == ["007", "7"] and "leading zeros" in found.warnings


def test_columns_and_where():
    text = "Cedant name,Market,Line %,XS,LOB,Year\nA,B,50,20,Marine,2024\nA,C,50,#REF!,Energy,2024\nA,C,10,5,marine ,2023\n"
    columns = {"cedent": "Cedant name", "reinsurer": "Market", "share": "Line %", "attachment": "XS"}
    assert read("contracts", text, columns=columns, where={"lob": "Marine"})["share"] == [0.5, 0.1]
    assert read("contracts", text, columns=columns, where={"LOB": ["Marine"], "Year": 2023})["attachment"] == [5]
    for options, message in (
        ({"columns": columns | {"atachment": "XS"}}, "Did you mean 'attachment'"),
        ({"columns": columns | {"limit": "Cover"}}, "has no column 'Cover'"),
        ({"columns": columns, "where": {"LOB": "Marin"}}, "Did you mean 'Marine'"),
        ({"columns": columns, "where": {"Class": "Marine"}}, "no column 'Class'"),
        ({}, 'columns = { cedent = "Cedant name" }'),
    ):
        with refused(message):
            read("contracts", text, **options)
    assert read("claims", "When,Paid\n2021-03-02,5\n", columns={"date": "When", "amount": "Paid"})["amount"] == [5]


def test_where_warns_of_what_it_may_lose():
    found = claims("LOB,year,amount / Fire,2019,1 / Marine,2020,2 / ,2020,3 / Marine,2021,4", where={"LOB": "Marine"})
    assert "row 4: left out by `where`" in found.warnings and "others fall in 2019" in found.warnings


def test_a_numeric_column_that_could_bear_on_the_result_is_named():
    assert "'Signed share'" in claims("year,amount,Signed share,Policy no,Age / 2021,5,0.25,77,41").warnings
    assert claims("year,amount,Policy no,Age / 2021,5,77,41").warnings == ""
    assert "Spread" in read("events", "id,rate,loss,Spread\n1,0.1,100,50\n").warnings
    assert "Reinstatements" in read("contracts", f"{CONTRACTS[:-1]},Reinstatements\nA,B,1,2,3,1\n").warnings


def test_rows_of_one_claim_net_off():
    text = "id,date,amount / A,2021-12-01,800 / B,2021-05-01,50 / a,2022-01-09,(100) / B,2021-05-02,-50 / ,2021-06-01,7 / ,2021-06-02,8"
    found = claims(text, claim="id")
    assert (found["date"], found["amount"]) == ([20211201, 20210601, 20210602], [700, 7, 8])
    assert [(line.item, line.rows) for line in found.account.of("used", "left_out")] == [("left_out", 2), ("used", 4)]
    with refused('claim = "id"'):
        claims(text)
    below = claims(text.replace("-50", "-51"), claim="id")
    assert below["amount"] == [700, 7, 8] and "rows 3, 5: left out: the claim comes to less than 0" in below.warnings
    assert read("premiums", "cedent,reinsurer,premium\nA,B,100\nA,B,(30)\n")["premium"] == [100, -30]


@pytest.mark.parametrize(
    "years", ["2021 2022 202", "2021 2022 44742", "20210301 20220630", "44257 44742", "202103 202206", "2021 22"]
)
def test_a_year_that_is_none_is_refused(years):
    with refused("column 'year'"):
        claims("year,amount / " + " / ".join(f"{year},5" for year in years.split()))


def test_no_message_advises_deleting_a_row():
    source = "".join(path.read_text() for path in Path(eventsim.__file__).parent.rglob("*.py"))
    assert not re.search(r"(?i)delete the row|keep one row", source)
