"""Scales, percentages, currencies and decimal marks."""

import pytest

import eventsim
from eventsim.inputs.tables import units
from tests.inputs.reading import CONTRACTS, TERMS, Shown, claims, read, refused, workbook


@pytest.mark.parametrize(
    ("title", "power"),
    [
        *(
            (title, 3)
            for title in (
                "Claims (£'000)",
                "£000s",
                "USD \u2019000",
                "All amounts in thousands",
                "TEUR",
                "in $k",
                "(000)",
                "x1000",
                "Losses, EUR 000",
            )
        ),
        *(
            (title, 6)
            for title in (
                "Large losses, £m",
                "in EUR m",
                "USD millions",
                "Schäden in Mio. EUR",
                "Claims (m)",
                "$MM",
                "EURm",
                "Q4 2023 £m",
            )
        ),
        *(
            (title, 0)
            for title in (
                "Claims above £1m",
                "Claims over 250,000",
                "Layer 5 million xs 250'000",
                "Book B",
                "(b) before fees",
                "Claims 2000",
                "J M Smith",
                "TOP 1000 claims",
                "At 10 a.m.",
                "above 1 000 000",
            )
        ),
    ],
)
def test_the_scale_that_a_title_states(title, power):
    assert max([0, *(each.power for each in units.of_title(title))]) == power


def test_a_stated_scale_is_applied_once():
    assert claims("year,Paid (b) / 2021,1.5", amount="Paid (b)")["amount"] == [1.5]
    assert claims("year,Paid ($b) / 2021,1.5", amount="Paid")["amount"] == [1.5e9]
    for text in (
        '"Claims (£\'000)" / year,amount / 2021,1.5',
        "year,Amount (£000) / 2021,1.5",
        "year,amount / ,£'000 / 2021,1.5",
        "year,amount / 2021,1.5 / All amounts in thousands",
    ):
        found = claims(text)
        assert found["amount"] == [1500] and "scale = 1_000" in found.warnings
        assert (claims(text, scale=1000)["amount"], claims(text, scale=1000).warnings) == ([1500], "")
        assert claims(text, scale=1)["amount"] == [1.5]
    found = read("contracts", "cedent,reinsurer,share,Attachment £k,Limit (£m)\nA,B,1,250,2\n")
    assert (found["attachment"], found["limit"]) == ([250_000], [2_000_000])
    workbook([["£'000"], ["year", "amount"], [2021, Shown(1_500_000, "#,##0,")]])
    with refused("may only display it that way"):
        read("claims", None, year="year")


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ("1.5m", 1.5e6),
        ("£250k", 250e3),
        ("2 million", 2e6),
        ("3bn", 3e9),
        ("1.5 MIO", 1.5e6),
        ("USD 2 MM", 2e6),
        ("4 TEUR", 4e3),
        ("5 lakh", 5e5),
        ("Rs.100", 100),
        ("Fr. 100.-", 100),
        ("1.1e3", 1100),
    ],
)
def test_what_stands_beside_a_number(cell, amount):
    assert claims(f"year,amount / 2021,{cell}")["amount"] == [amount]


@pytest.mark.parametrize(
    "cell",
    ["100 CR", "5 ABC", "2 mil", "c. 100", ">100", "100+", "100-200", "1.2.3", "100*", "~5", "TRUE", "5 k m", "1 00"],
)
def test_what_else_stands_beside_a_number_is_refused(cell):
    with refused("row 2, column 'amount'"):
        claims(f"year,amount / 2021,{cell}")


def test_a_scale_word_is_not_scaled_again_nor_left_to_be_guessed():
    with refused("scale of its own"):
        claims("year,amount / 2021,2m", scale=1000)
    with refused("'3' has no scale word"):
        claims("year,amount / 2021,2.5m / 2021,3")


def test_percentages():
    assert read("contracts", "cedent,reinsurer,Share (%)\nA,B,12.3\nA,C,40%\n")["share"] == [0.123, 0.4]
    workbook([["cedent", "reinsurer", "Share %"], ["A", "B", Shown(0.123, "0.0%")], ["A", "C", Shown(40, '0"%"')]])
    assert read("contracts", None)["share"] == [0.123, 0.4]
    with refused("fraction or a percentage"):
        read("contracts", "cedent,reinsurer,share %\nA,B,0.6\nA,C,0.4\n")
    with refused("'Brokerage %' holds percentages.*brokerage_rate"):
        read("risks", "risk,class,model_premium,actual_premium,target_loss_ratio,Brokerage %\nx,marine,9,9,0.6,15\n")


@pytest.mark.parametrize(
    "text",
    [
        "year,amount,Ccy / 2021,800,GBP / 2021,1000,jpy",
        "year,amount,paid in / 2021,800,GBP / 2021,1000,JPY",
        "year,amount / 2021,£800 / 2021,1000 JPY",
        "year,amount (GBP) / 2021,800 / 2021,¥1000",
    ],
)
def test_two_currencies_need_their_rates(text):
    with refused("(GBP and JPY|¥ and GBP).*exchange_rates"):
        claims(text)
    with refused("no rate for (JPY|¥)"):
        claims(text, exchange_rates={"GBP": 1})
    assert claims(text, exchange_rates={"£": 1, "JPY": 0.005})["amount"] == [800, 5]


def test_currencies_in_formats_columns_and_other_tables():
    workbook([["year", "amount"], [2021, Shown(5, "[$£-809]#,##0")], [2021, Shown(6, '#,##0\\ "€"')]])
    with refused("GBP and EUR"):
        read("claims", None, year="year")
    with refused("GBP and EUR"):
        read("contracts", f"{CONTRACTS}A,B,1,£5,€6\n")
    converted = "year,amount,currency / 2021,5,GBP / 2021,6,EUR"
    assert (
        claims(converted, columns={"currency": ""})["amount"]
        == claims(converted.replace("amount", "amount USD"))["amount"]
        == [5, 6]
    )
    assert claims("year,amount / 2021,$5 / 2021,6 USD").warnings == ""
    with refused("shows no currency"):
        claims("year,amount / 2021,5", exchange_rates={"GBP": 2})
    firms = {"inline": [{"firm": name, "equity": "£5"} for name in "AB"]}
    with refused("is in EUR, and firms is in GBP"):
        eventsim.check(
            {
                "model": "network",
                "firms": firms,
                "contracts": {"inline": [dict(zip(TERMS, ("A", "B", 1, "€2"), strict=False))]},
            }
        )


@pytest.mark.parametrize(
    ("delimiter", "cells"),
    [
        (",", "250,000 180,000 620,00"),
        (",", "250,000 180,000 95.000,00"),
        (",", "250,000 180.000 620,000"),
        (",", "250000 180000 95,0000"),
        (";", "250.000 180.000 95.0000"),
        ("\t", "250,000 180,000 1,5"),
        (";", "1.683 2.094 95,5"),
    ],
)
def test_one_odd_cell_never_changes_how_its_column_is_read(delimiter, cells):
    with refused("column 'amount'"):
        claims(f"year{delimiter}amount / " + " / ".join(f'2021{delimiter}"{cell}"' for cell in cells.split()))


def test_many_cells_or_one_that_is_no_slip_settle_the_decimal_mark():
    assert claims("year;amount / 2021;250.000 / 2021;180.000 / 2021;1.250.000")["amount"] == [250e3, 180e3, 1250e3]
    assert claims("year;amount / 2021;1,683 / 2021;2,09375 / 2021;0,5", scale=1000)["amount"] == [1683, 2093.75, 500]
