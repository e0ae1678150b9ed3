"""What is true of one format is true of all."""

import datetime
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import eventsim
from tests.inputs import books
from tests.inputs.books import FORMULA, Sheet
from tests.inputs.reading import SCENARIOS, Shown, claims, read, refused

in_every_workbook = pytest.mark.parametrize("write", [books.xlsx, books.xls, books.ods])
HEADER = ["year", "amount"]


def listing(**options):
    return read("claims", None, **({} if "date" in options else {"year": "year"}) | options)


@in_every_workbook
def test_a_hidden_sheet_is_read_only_by_name(write):
    old = Sheet("Old", [HEADER, [2020, 1]], hidden=True)
    write(old, Sheet("New", [HEADER, [2020, 2]]))
    assert listing()["amount"] == [2] and "hidden sheet 'Old'" in listing().warnings
    write(old, Sheet("New", [["year", "loss"], [2020, 2]]))
    with refused("only the hidden sheet 'Old'"):
        listing()
    assert listing(sheet="Old")["amount"] == [1] and not listing(sheet="Old").warnings


@in_every_workbook
def test_a_hidden_column_that_is_read_is_named(write):
    write(Sheet("S", [[*HEADER, "remark"], [2020, 1, "x"]], hidden_columns=(1, 2)))
    assert "'amount' is hidden" in listing().warnings and "remark" not in listing().warnings


@in_every_workbook
def test_a_formula_without_its_value_is_no_blank(write):
    write(Sheet("S", [HEADER, [2020, 1], [2021, FORMULA]]))
    with refused("row 3.*formula"):
        listing()


@in_every_workbook
def test_a_format_that_only_shows_thousands_is_not_applied_again(write):
    write(Sheet("S", [["year", "amount ('000)"], [2020, Shown(1_500_000, "#,##0,")]]))
    with refused("its number format may only display it that way"):
        listing()
    assert listing(scale=1)["amount"] == [1_500_000]


@in_every_workbook
def test_currencies_in_number_formats_are_not_added_up(write):
    write(Sheet("S", [HEADER, [2020, Shown(100, '0 "EUR"')], [2020, Shown(100, "[$USD] 0")]]))
    with refused("EUR and USD"):
        listing()
    assert listing(exchange_rates={"EUR": 1, "USD": 0.5})["amount"] == [100, 50]


@in_every_workbook
@pytest.mark.parametrize(("from_1904", "serial"), [(False, 44_196), (True, 42_734)])
def test_dates_and_serial_numbers_follow_the_workbooks_calendar(write, from_1904, serial):
    write(Sheet("S", [["date", "amount"], [datetime.date(2020, 12, 30), 1], [serial, 2]]), from_1904=from_1904)
    assert listing(date="date")["date"] == [20201230, 20201231]


@in_every_workbook
@pytest.mark.parametrize("number", [1234567890123450, 1.23456789012345e19])
def test_an_id_that_a_spreadsheet_has_rounded_is_refused(write, number):
    write(Sheet("S", [[*HEADER, "id"], [2020, 1, number], [2020, 2, number]]))
    with refused("an id that was rounded"):
        listing(event="id")
    write(Sheet("S", [[*HEADER, "id"], [2020, 1, "1234567890123451"], [2020, 2, 123456789012345]]))
    assert listing(event="id")["event"] == ["1234567890123451", "123456789012345"]


def as_parquet(frame):
    frame.to_parquet("t")
    return "t"


FRAMES = pytest.mark.parametrize("form", [as_parquet, pa.Table.from_pandas, pl.from_pandas, pd.DataFrame])


def account(source, **options):
    return eventsim.check(SCENARIOS["claims"]({"file": source, **options}))


@FRAMES
def test_an_id_that_a_float_has_rounded_is_refused(form):
    for ids in (np.array([2.0**60, 5]), np.array([2.0**25, 5], np.float32)):
        with refused("an id that was rounded"):
            account(form(pd.DataFrame({"year": 2020, "amount": [1, 2], "id": ids})), year="year", event="id")
    whole = pd.DataFrame({"year": 2020, "amount": [1, 2], "id": [2**60, 2**60 + 1]})
    assert account(form(whole), year="year", claim="id").filter(item="used")["detail"].item() == ""


@FRAMES
@pytest.mark.parametrize("frequency", ["D", "W", "W-WED", "M", "Q", "Q-MAR", "Y", "Y-MAR"])
def test_a_period_of_pandas_is_taken_at_its_start(form, frequency):
    periods = pd.period_range("2020-11-18", periods=3, freq=frequency)
    key, shape = ("year", "%Y") if frequency.startswith("Y") else ("date", "%Y-%m-%d")
    found = account(form(pd.DataFrame({"when": periods, "amount": [1, 2, 3]})), **{key: "when"})
    assert found.filter(item="span")["detail"].item() == " to ".join(periods.start_time[[0, -1]].strftime(shape))


@pytest.mark.slow
def test_periods_in_parquet_are_known_without_pandas():
    as_parquet(pd.DataFrame({"when": pd.period_range("2021-09", periods=2, freq="M"), "amount": [1, 2]}))
    check = f"eventsim.check({SCENARIOS['claims']({'file': 't', 'date': 'when'})}).filter(item='span')['detail'][0]"
    code = f"import eventsim; print({check})"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.stdout.strip() == "2021-09-01 to 2021-10-01", done.stderr


@pytest.mark.parametrize(
    "month", ["202110", "2021-10", "2021/10", "10/2021", "Oct 2021", "Oct-21", "2021M10", "2021Q4", "Q4 2021"]
)
def test_a_month_without_a_day(month):
    assert claims(f"date,amount / {month},1 / 2022-03-04,2")["date"] == [20211001, 20220304]


def test_a_year_that_spans_two_is_numbered_by_the_first():
    labels = ["1999/00", "2011-12", "2020/2021", "2021 - 2022", "UY 2022/23", "2023"]
    found = claims("year,amount / " + " / ".join(f"{each},1" for each in labels), first_year=1999)
    assert found["year"] == [1999, 2011, 2020, 2021, 2022, 2023]
    with refused("'2020-2023' is not a number"):
        claims("year,amount / 2020-2023,1")
    with refused('is a date, not a year.*date = "..."'):
        claims("year,amount / 2021-09,1")
    with refused('is a year, not a date.*year = "..."'):
        claims("date,amount / 2008/09,1 / 2009/10,1")
