"""Totals, notes and faults of quoting are no rows."""

import pytest

import eventsim
from tests.inputs.reading import CONTRACTS, claims, read, refused

ROWS = "C1,2021,100 / C2,2021,200 / {} / C3,2022,400 / C4,2022,50 / {} / {}"


@pytest.mark.parametrize(
    "body",
    [
        ROWS.format("Total 2021,,300", "Total 2022,,450", "Grand Total,,750"),
        ROWS.format("2021 Total,2021,300", "2022 Total,2022,450", "TOTAL:,2022,750"),
        ROWS.format(",2021 Total,300", ",2022 Total,450", ",Grand Total,750"),
        ROWS.format("Sub-total,2021,301", "Sub-total,2022,449", ""),
        ROWS.format("Total for the year,2021,300", "Total for the year,2022,450", "All years,,750"),
        ROWS.format("Zwischensumme,2021,300", "Zwischensumme,2022,450", "Gesamt,,750"),
        ROWS.format(",2021,300", ",2022,450", ",,750"),
        ROWS.format("", "Sum,2021,300 / Sum,2022,450", "Average,,187.5"),
        ROWS.format("", "", "Total,2022,999"),
        "Total,,750 / " + ROWS.format("", "", ""),
        "Total claims,2021,300 / " + ROWS.format("Total claims,2022,450", "", ""),
    ],
)
def test_totals_are_left_out_with_a_warning(body):
    found = claims("claim,year,amount / " + body)
    assert found["amount"] == [100, 200, 400, 50] and "left out" in found.warnings


@pytest.mark.parametrize(
    "name", ["Total Re", "Total Energies Captive", "Total", "Summit Re", "All Risks Mutual", "Market Re"]
)
def test_a_firm_may_be_called_total(name):
    assert read("firms", f"firm,equity,shock\nA,50,90\nB,50,0\n{name},100,0\n")["firm"] == ["A", "B", name]


def test_a_firm_that_looks_like_a_total_in_every_way_is_known_by_its_contracts():
    text = "firm,equity\nA,50\nB,50\nTotal Assurance,100\n"
    assert read("firms", text)["firm"] == ["A", "B"]
    assert len(read("firms", text, not_totals=["total assurance"])["firm"]) == 3
    contracts = {"inline": [{"cedent": "A", "reinsurer": "Total Assurance", "share": 1}]}
    account = eventsim.check({"model": "network", "firms": {"file": "t"}, "contracts": contracts})
    assert account.filter(input="firms", item="used")["rows"].item() == 3


@pytest.mark.parametrize(
    "kinds", [("Partial", "Partial", "Total", "Total"), ("fire", "fire", "Total loss of hull", "all risks")]
)
def test_a_total_loss_is_a_claim(kinds):
    rows = " / ".join(f"2021,{amount},{kind}" for amount, kind in zip((100, 200, 300, 70), kinds, strict=True))
    assert claims(f"year,amount,type / {rows}")["amount"] == [100, 200, 300, 70]


def test_a_row_that_may_be_a_total_is_kept_with_a_warning():
    assert "'Total' is read as a row" in read("firms", "firm,equity\nA,5\nB,6\nTotal,40\n").warnings
    assert "row 5: is the sum" in claims("year,amount / 2021,1 / 2021,2 / 2021,4 / 2021,7").warnings


@pytest.mark.parametrize(
    "note",
    [
        "Source: claims system",
        "Note: as at 31 March, 2023",
        "* gross of reinsurance",
        "(1) Excludes nil claims",
        "2 rows selected",
        "Prepared by the claims team, London",
        "End of report",
        "Marine",
        "----------,------",
    ],
)
def test_a_note_or_a_heading_is_no_row(note):
    for text in (
        f"date,amount / 2021-03-02,100 / 2021-05-02,200 /  / {note}",
        f"date,amount / {note} / 2021-03-02,100 / 2021-05-02,200",
    ):
        if "London" in note and text.endswith("200"):
            continue
        found = claims(text)
        assert found["amount"] == [100, 200] and len(found.account.of("left_out")) == 1


@pytest.mark.parametrize("row", ["2021-06-01,", "2021-06-01", "2021-06-01,n/a", "2021-06-01,Unknown", "tbc,tbc"])
def test_a_claim_whose_amount_is_not_known_is_left_out_with_a_warning(row):
    found = claims(f"date,amount / 2021-03-02,100 / 2021-05-02,200 / {row}")
    assert found["amount"] == [100, 200] and "row 4: left out: the amount is not known" in found.warnings
    assert [line.rows for line in found.account.of("left_out")] == [1]


@pytest.mark.parametrize("row", [",50", "2021-06-01;50", "2021-06-01 50", '"2021-06-01,50'])
def test_a_row_that_lacks_something_is_no_note(row):
    with refused("row 4"):
        claims(f"date,amount / 2021-03-02,100 / 2021-05-02,200 / {row}")


def test_a_firm_without_figures_is_no_note():
    with refused("row 3, column 'equity'"):
        read("firms", "firm,equity\nA,5\nDelta Re\n")
    assert read("firms", "firm,equity\nA,5\n\nSource: annual returns\n")["firm"] == ["A"]


@pytest.mark.parametrize(
    "body",
    [
        '2021,100,"12 pipe / 2021,200,x / 2021,300,3" pipe / 2021,5,y',
        '2021,100,"burst / 2021,200 / 2021,300',
        '2021,100,"a / 2021,200,"b"',
        '"2021,100,a / 2021",200,b',
    ],
)
def test_a_quote_never_swallows_a_row(body):
    with refused("row 2: has an unclosed quotation mark"):
        claims(f"year,amount,note / {body}")


def test_a_cell_may_hold_lines_and_commas():
    assert claims('year,note,amount / 2021,"fire, / then 2 floods, and more",100 / 2021, "a, b",200')["amount"] == [
        100,
        200,
    ]


@pytest.mark.parametrize(
    "body",
    [
        "2021,900, / 2021,250,000,",
        "2021,900 / 2021,250,500",
        "2021,250,000 / 2021,180,500",
        "2021,1500,fire / 2021,250,750",
        "2021,1,250,000,",
        "2021,9,x / 2021,250,5,",
    ],
)
def test_an_unquoted_comma_never_shifts_a_column(body):
    with refused("cut in two|more cells"):
        claims(f"year,amount,note / {body}")


def test_an_unquoted_comma_among_amounts_and_numbers_that_only_stand_side_by_side():
    with refused("'250,000' seems to be one number"):
        read("contracts", f"{CONTRACTS}A,B,1,250,000\n")
    assert read("contracts", f"{CONTRACTS}A,B,1,20,500\n")["limit"] == [500]
    assert claims("year,amount,event / 2021,600,101 / 2021,250,102", event="event")["amount"] == [600, 250]
    assert "ends before the column 'limit'" in read("contracts", f"{CONTRACTS}A,B,1,20\n").warnings


def test_a_row_of_dashes_below_the_header_and_a_file_with_nothing():
    assert claims("year,amount / -,- / 2021,5")["amount"] == [5]
    with refused("is empty"):
        read("firms", "")
