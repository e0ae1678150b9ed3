"""Tables that hide a scale, a second currency, a second view of a loss or a summary row in a less usual place."""

import pytest

from tests.inputs.reading import Shown, claims, read, refused, workbook

ROWS = "year,amount / 2021,100 / 2022,200"


def lines(kind, text, **options):
    return read(kind, text.replace(" / ", "\n"), **options)


@pytest.mark.parametrize(
    ("text", "scale"),
    [
        *(
            (f'"{title}" / {ROWS}', 1000)
            for title in (
                "Amounts in CHF 1,000",
                "in 1.000 EUR",
                "in EUR 1'000",
                "NOK 1000",
                "Losses (in 1000 USD)",
                "Unit: USD 1,000",
                "tkr",
            )
        ),
        (f"Unit: JPY 100 million / {ROWS}", 10**8),
        (f'"RMB 10,000" / {ROWS}', 10**4),
        (f"Units,1000 / {ROWS}", 1000),
        ("year,amount (1000 EUR) / 2021,100 / 2022,200", 1000),
        ("year,amount,,All figures in £'000 / 2021,100,, / 2022,200,,", 1000),
        ("year,amount,Notes / 2021,100,Amounts in thousands / 2022,200,", 1000),
        ("year,amount,Units / 2021,100,£'000 / 2022,200,£'000", 1000),
        ("year,amount,currency / 2021,100,GBP000 / 2022,200,GBP000", 1000),
        ("year,amount,Class / 2021,100,M / 2022,200,M", 1),
        *(
            (f'"{title}" / {ROWS}', 1)
            for title in ("Threshold (£m): 0.5", "Claims above £1,000", "Deductible: USD 1,000", "Worst in 1000 years")
        ),
        (f"{ROWS} / * Excludes claims in the thousands", 1),
        (",Sum insured £m,Loss £ / year,si,amount / 2021,5,100 / 2022,6,200", 1),
    ],
)
def test_a_scale_is_found_wherever_it_is_stated_and_only_for_the_amounts(text, scale):
    assert claims(text)["amount"] == [100 * scale, 200 * scale]


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("year,amount,unit / 2021,100,thousands / 2021,2,millions", "several scales"),
        (f"Sums insured in £m; losses in £ / {ROWS}", "several scales"),
        ("Fire (£000) / year,amount / 2021,100 /  / Marine (£) / year,amount / 2022,250000", "other units"),
        ("year,amount / Fire (GBP) / 2021,100 / Marine (USD) / 2022,250", "other units"),
        ("year,amount / 2021,$100 / 2022,C$200", "exchange_rates"),
        ('year,amount / 2021,1500 / 2022,"250,00" / 2022,700', "only number here with a decimal comma"),
        ("year,amount / 2021,100 / 2022,200¹", "not a number"),
        ("year,amount,Basis / 2021,100,Gross / 2021,80,Net", "views of the same losses"),
        ("claim,year,amount / C1,2021,100 / C2,2021,200 / C3,,300", "gives no value"),
        ("insured,year,amount / Shell,2021,100 / Total,2021,900 / BP,2022,50", "not_totals"),
    ],
)
def test_what_the_file_leaves_open_is_refused(text, saying):
    with refused(saying):
        claims(text)


def test_two_dollars_are_two_currencies():
    assert claims("year,amount / 2021,$100 / 2022,C$200", exchange_rates={"$": 1, "CAD": 0.75})["amount"] == [100, 150]
    assert claims("year,amount (CAD) / 2021,$100 / 2022,200")["amount"] == [100, 200]
    workbook([["year", "amount"], [2021, Shown(1, "[$$-409]0")], [2022, Shown(2, "[$$-1009]0")]])
    with refused("exchange_rates"):
        read("claims", None, year="year")


@pytest.mark.parametrize(("header", "one", "other"), [("Loss Type", "GU", "GR"), ("Model version", "21", "23")])
def test_two_views_of_an_event_are_not_added(header, one, other):
    text = f"{header},EventId,Rate,Loss / {one},1,0.01,100 / {other},1,0.01,80"
    with refused("views of the same losses"):
        lines("events", text)
    assert lines("events", text, where={header: other})["loss"] == [80]


def test_a_placeholder_or_a_rounded_id_joins_no_claims():
    text = "date,amount,id / 2020-02-01,600,{0} / 2020-02-11,600,{0}"
    assert claims(text.format("TBC"), claim="id")["amount"] == [600, 600]
    assert claims(text.format("0"), event="id")["event"] == ["", ""]
    with refused("an id that was rounded"):
        claims(text.format("1.23457E+15"), claim="id")


@pytest.mark.parametrize("row", ["S/T,2021,300", "2021,2021,300", "Average,2021,150", "of which Fire,2021,70"])
def test_a_summary_row_is_no_claim(row):
    assert claims(f"claim,year,amount / C1,2021,100 / C2,2021,200 / {row} / C3,2022,400")["amount"] == [100, 200, 400]


def test_a_summary_row_is_no_firm_or_event_and_a_total_loss_is_a_claim():
    for row in ("Average,150,15", "Industry,300,30", "Whole market,300,30"):
        assert lines("firms", f"firm,equity,shock / A,100,10 / B,200,20 / {row}")["firm"] == ["A", "B"]
    assert lines("events", "EventId,Rate,Loss / 1,0.01,100 / 2,0.02,200 / AAL,0.03,5")["loss"] == [100, 200]
    assert lines("events", "EventId,LOB,Rate,Loss / 1,Homes,0.1,100 / 1,Shops,0.1,20 / 1,Portfolio,0.1,120")[
        "loss"
    ] == [120]
    assert claims("claim,year,type,amount / C1,2021,Partial,100 / C2,2021,Total,100")["amount"] == [100, 100]


def test_what_may_be_misread_is_warned_of():
    assert "may hold the end of the amount" in claims("year,amount,note / 2021,100000, / 2022,250,500").warnings
    assert "positions" in claims("claim,as at,year,amount / C1,Q1,2021,100 / C1,Q2,2021,120", claim="claim").warnings
    assert "layer" in lines("contracts", "cedent,reinsurer,share,layer / A,B,0.5,40m xs 10m").warnings
    assert (
        "Max"
        in lines("contracts", "cedent,reinsurer,share,attachment,Max / A,B,0.5,10,40 / A,C,0.5,50,Unlimited").warnings
    )
    found = lines("premiums", "cedent,reinsurer,premium / A,Lloyd's,1 / B,Lloyd\u2019s,2 / A,Peak,3 / B,Peak*,4")
    assert found["reinsurer"][1] == "Lloyd's" and "'Peak' and 'Peak*'" in found.warnings
