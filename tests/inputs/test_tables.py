"""One table, saved in many ways, reads the same; and what is ambiguous or broken names its row and remedy."""

import datetime
import logging
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from eventsim import EventsimError
from eventsim.inputs.tables.grid import numbered
from tests.inputs import reading

EXPECTED = {"date": [20200403, 20211225], "amount": [1234567.89, 0.5], "event": ["Zoë", ""]}
CLEAN = "Date,Gross Loss,Event\n2020-04-03,1234567.89,Zoë\n2021-12-25,0.5,\n"


def read(content, **options):
    found = reading.read("claims", content, date="Date", amount="Gross Loss", **{"event": "Event"} | options)
    for warning in found.account.warnings:
        logging.getLogger("eventsim").warning(warning)
    return {name: column for name, column in found.rows.items() if name != "row"}


def dated(first, second):
    return CLEAN.replace("2020-04-03", first).replace("2021-12-25", second)


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Claims, as at 2022\n\n" + CLEAN.replace("\n", "\n,,\n"),
        CLEAN.replace("Date,Gross Loss", " DATE , gross_loss"),
        CLEAN.replace("1234567.89", '"£1,234,567.89"'),
        CLEAN.replace("1234567.89", "CHF 1'234'567.89"),
        CLEAN.replace("1234567.89", "1.23456789e+06"),
        "Date;Gross Loss;Event\n03.04.2020;1.234.567,89 €;Zoë\n25.12.2021;0,50 €;\n".encode("cp1252"),
        "Date;Gross Loss;Event\n03/04/20;1\u202f234\u202f567,89;Zoë\n25/12/21;,5\n",
        dated("4/3/2020 2:15 PM", "12/25/2021 0:00"),
        dated("03-Apr-20", '"Saturday, December 25th, 2021"'),
        dated("20200403", "2021-12-25T23:00:00+01:00"),
        dated("43924", "2021/12/25"),
    ],
)
def test_text_as_people_save_it(content):
    assert read(content) == EXPECTED


def test_excel_and_parquet():
    rows = [[datetime.date(2020, 4, 3), 1234567.89, "Zoë"], [datetime.date(2021, 12, 25), 0.5, None]]
    pl.DataFrame(rows, schema=["date", "GrossLoss", "event"], orient="row").write_parquet("t")
    assert read(None) == EXPECTED
    with xlsxwriter.Workbook("t", {"default_date_format": "dd/mm/yy"}) as book:
        book.add_worksheet("Notes").write(0, 0, "Read me")
        for sheet in (book.add_worksheet("2021"), book.add_worksheet("2022")):
            for at, row in enumerate([["Claims"], [], ["Date", "Gross Loss", "Event"], *rows]):
                sheet.write_row(at + 1, 1, row)
    assert read(None, sheet="2022") == EXPECTED
    with pytest.raises(EventsimError, match="Choose with sheet"):
        read(None)


def test_another_script_in_its_code_page(caplog):
    assert read(CLEAN.replace("Zoë", "Пожар на складе").encode("cp1251"))["event"][0] == "Пожар на складе"
    assert "set `encoding`" in caplog.text
    assert read(CLEAN.replace("Zoë", "Łódź").encode("cp1250"), encoding="cp1250")["event"][0] == "Łódź"


@pytest.mark.parametrize(
    ("content", "message", "remedy"),
    [
        (dated("03/04/2020", "05/06/2021"), "row 2, column 'Date'.*date_order", {"date_order": "dmy"}),
        ("Date;Gross Loss;Event\n2020-04-03;1.234;\n", "row 2, column 'Gross Loss'.*decimal", {"decimal": ","}),
        (dated("25/04/2020", "12/25/2021"), "row 3, column 'Date'", None),
        (dated("2020-02-30", "2021-12-25"), "row 2.*not a date", None),
        (CLEAN.replace("0.5", "lots"), "row 3.*'lots' is not a number", None),
        (CLEAN.replace("0.5", "").replace("1234567.89", ""), "row 2.*gives no value", None),
        (CLEAN.replace("0.5", "(0.5)").replace("1234567.89", "-7"), "row 2.*negative", None),
        (CLEAN.replace("0.5", '"0,5"'), "row 3.*decimal mark", None),
        (CLEAN.replace("0.5", "$5").replace("1234567.89", "£7"), "exchange_rates", None),
        (CLEAN.replace("1234567.89", "1,234,567.89"), "row 2: has more cells", None),
        (CLEAN.replace("Zoë", '"Zoë'), "row 2: has an unclosed quotation mark", None),
        (CLEAN.replace("Gross Loss", "Gros Los"), "no column 'Gross Loss'. Did you mean 'Gros Los'", None),
        (CLEAN.replace("Event\n", "Event,date\n"), "two columns", None),
        ("", "is empty", None),
        (b"PK\x03\x04 and then nonsense", "cannot be read as a workbook", None),
    ],
)
def test_what_cannot_be_read_surely_is_refused(content, message, remedy):
    with pytest.raises(EventsimError, match=message):
        read(content)
    if remedy:
        assert read(content, **remedy)["date"][0] == 20200403


def test_a_total_row_and_distorting_rounding_are_warned_of(caplog):
    assert read(CLEAN + "Total,1234568.39,\n") == EXPECTED and "row 4: left out: a total" in caplog.text
    in_millions = CLEAN.replace("1234567.89", "1.683748")
    read(in_millions, scale=1e6)
    assert "rounding" not in caplog.text
    read(in_millions)
    assert "scale = 1_000_000" in caplog.text


@pytest.mark.parametrize("header", ["limt", "Layer Limit"])
def test_a_column_that_resembles_a_missing_optional_one_gets_a_warning(cli, header):
    Path("contracts.csv").write_text(f"cedent,reinsurer,share,{header}\nA,B,1,3\n")
    outcome = cli("run", "network-spiral", "--set", 'contracts={file="contracts.csv"}')
    assert f"'{header}' is not read. If it means 'limit'" in outcome.err


def test_a_term_under_another_name_is_not_passed_over_in_silence(cli):
    Path("c.csv").write_text("cedent,reinsurer,share,Excess,Limit\nA,B,1,20,50\n")
    warned = cli("run", "network-spiral", "--set", 'contracts={file="c.csv"}').err
    assert "no column for attachment" in warned and "(Excess)" in warned


@pytest.mark.parametrize("hash_of", [pl.Series.hash, lambda text: text.str.len_bytes().cast(pl.UInt64) * 2**60])
def test_texts_are_numbered_by_first_appearance_even_where_their_hashes_collide(monkeypatch, hash_of):
    monkeypatch.setattr(pl.Series, "hash", hash_of)
    for size in (0, 1, 500):
        cells = [str(each) * (each > 5) for each in np.random.default_rng(size).integers(0, 200, size).tolist()]
        codes, distinct = numbered(pl.Series(cells, dtype=pl.String))
        assert distinct.to_list() == list(dict.fromkeys(cells)) and distinct.gather(codes).to_list() == cells
