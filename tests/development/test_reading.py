from pathlib import Path

import numpy as np
import polars as pl
import pytest
import xlsxwriter

from eventsim.errors import EventsimError
from eventsim.inputs import python_values, studies
from eventsim.inputs.plugins import Models
from eventsim.inputs.tables.layouts.triangles.accumulation import _by_its_shape
from tests.development.triangles import padded
from tests.helpers import reference

ROWS = ([100, 180, 200, 205], [110, 210, 235], [120, 220], [90])
MOVEMENTS = ([100, 80, 20, 5], [110, 100, 25], [120, 100], [90])
YEARS = ("2020", "2021", "2022", "2023")


def read(text, as_at=None, **keys):
    """Gives the experience, and the warnings."""
    if isinstance(text, str):
        Path("t.csv").write_text(text)
    table = {"file": "t.csv"} if isinstance(text, str) else text
    classes = {"a": {"triangle": table | keys} | ({"as_at": as_at} if as_at else {})}
    study = studies.from_source({"model": "reserve", "classes": classes}, {}, Models())
    return study.scenario.valuations["a"].experience, " ".join(study.warnings())


def wide(header, rows=ROWS, origins=YEARS, future="", delimiter=","):
    lines = (
        delimiter.join(map(str, [origin, *row, *[future] * (len(rows[0]) - len(row) if future is not None else 0)]))
        for origin, row in zip(origins, rows, strict=True)
    )
    return "\n".join([header, *lines]) + "\n"


def long(development, rows=ROWS, header="origin,development,amount", origins=YEARS):
    cells = ((at, age, amount) for at, row in enumerate(rows) for age, amount in enumerate(row) if amount is not None)
    return "\n".join([header, *(f"{origins[at]},{development(at, age)},{amount}" for at, age, amount in cells)]) + "\n"


def assert_holds(experience, rows=ROWS):
    np.testing.assert_array_equal(experience.triangle.cumulative, 100 * padded(rows))


SPELLINGS = {
    "in months": wide("Accident year,12,24,36,48"),
    "from 0": wide("AY,0,1,2,3"),
    "from 1, with no header for the origin": wide(",1,2,3,4"),
    "under a strange header": wide("Schadenjahr;12m;24m;36m;48m", delimiter=";"),
    "in words": wide("Origin,Dev 1,Dev 2,Dev 3,Dev 4"),
    "in French": wide("Exercice,N,N+1,N+2,N+3"),
    "in quarters": wide("origin,Q4,Q8,Q12,Q16"),
    "with short rows": wide("origin,1,2,3,4", future=None),
    "under two rows of headers": wide("Paid claims,,,,\nAccident year,Development,,,\n,12,24,36,48"),
    "newest first": "origin,1,2,3,4\n" + "".join(reversed(wide("").splitlines(keepends=True)[1:])),
    "by calendar year": "AY,2020,2021,2022,2023\n2020,100,180,200,205\n2021,,110,210,235\n2022,,,120,220\n2023,-,-,-,90\n",
    "long": long(lambda at, age: age + 1),
    "long from 0": long(lambda at, age: age, header="Accident Year,Lag,Paid"),
    "long in months": long(lambda at, age: 12 * age + 12),
    "long by calendar year": long(lambda at, age: 2020 + at + age),
    "long by dates": long(lambda at, age: f"31/12/{2020 + at + age}", origins=[f"{each}-01-01" for each in YEARS]),
    "with origins at their ends": long(lambda at, age: age + 1, origins=[f"{each}-12-31" for each in YEARS]),
    "incremental by its header": long(lambda at, age: age + 1, MOVEMENTS, "origin,development,incremental paid"),
    "incremental by its title": wide("Incremental payments,,,,\norigin,1,2,3,4", MOVEMENTS),
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=list(SPELLINGS))
def test_one_triangle_however_it_is_written(text):
    experience, warnings = read(text)
    assert_holds(experience)
    assert (experience.valued, experience.months, warnings) == (2024 * 12, 12, "")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (wide("origin,1,2,3,4", future=0), "last 6 cells, beyond a diagonal"),
        (wide("origin,1,2,3,4", future="-"), "last 6 cells, beyond a diagonal"),
        (wide("origin,1,2,3,4", [row + row[-1:] * (4 - len(row)) for row in ROWS]), "nothing moves after 2023"),
        (wide("origin,1,2,3,4", MOVEMENTS), "is read as incremental"),
        (wide("origin,1,2,3,4", MOVEMENTS, future=0), "is read as incremental"),
        (wide("origin,1,2,3,4") + "LDF,1.8,1.1,1.02,\n", "a row of factors"),
        (wide("origin,1,2,3,4") + "2024,,,,\n", "If nothing was paid, write 0"),
        (wide("origin,1,2,3,4", future=0) + "2024,0,0,0,0\n", "last 10 cells"),
        (wide("Incurred,,,,\norigin,1,2,3,4"), "only what is not yet reported"),
        (wide(",GWP,1,2,3,4", [[300, *row] for row in ROWS]), "the column 'GWP' is not read"),
        (wide("Exercice,Primes,1,2,3,4", [[3000, *row] for row in ROWS]), "the column 'Primes' is not read"),
        (wide("origin,1,2,3,4") + "Total,420,610,435,205\n", "a total of other rows"),
        (long(lambda at, age: age + 1, header="origin,development,incurred"), "only what is not yet reported"),
    ],
)
def test_what_is_inferred_is_said(text, warning):
    experience, warnings = read(text)
    assert_holds(experience)
    assert warning in warnings


def test_a_workbook_with_a_title_a_merged_header_and_other_sheets():
    with xlsxwriter.Workbook("t.xlsx") as book:
        book.add_worksheet("Premiums").write_row(0, 0, ["Accident year", "Premium"])
        sheet = book.add_worksheet("Paid")
        sheet.write(0, 1, "Motor, cumulative paid")
        sheet.merge_range(2, 1, 3, 1, "Accident year")
        sheet.merge_range(2, 3, 2, 6, "Development")
        sheet.write_row(3, 2, ["Premium", 12, 24, 36, 48])
        for at, row in enumerate(ROWS):
            sheet.write_row(4 + at, 1, [2020 + at, 300 + at, *row])
    experience, warnings = read({"file": "t.xlsx"})
    assert_holds(experience)
    assert (experience.premiums.tolist(), warnings) == ([30_000, 30_100, 30_200, 30_300], "")


def test_a_wide_frame():
    frame = pl.DataFrame(padded(ROWS), schema=["1", "2", "3", "4"]).insert_column(0, pl.Series("origin", YEARS))
    assert_holds(read(python_values.plain({"inline": frame}))[0])


QUARTERS = ("2023Q3", "2023Q4", "2024Q1", "2024Q2")


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (wide("origin,1,2,3,4", origins=QUARTERS), {}),
        (wide("origin,1,2,3,4", origins=("3Q23", "4Q23", "1Q24", "2Q24")), {}),
        (wide("origin,1,2,3,4", origins=("2023-09", "2023-12", "2024-03", "2024-06")), {}),
        (wide("origin,3,6,9,12", origins=("2023-07-01", "2023-10-01", "2024-01-01", "2024-04-01")), {}),
        (wide("origin,0,1,2,3", origins=("01/07/2023", "01/10/2023", "01/01/2024", "01/04/2024")), {}),
        (long(lambda at, age: QUARTERS[at + age], origins=QUARTERS), {}),
    ],
)
def test_quarters(text, keys):
    experience, warnings = read(text, **keys)
    assert_holds(experience)
    assert (experience.valued, experience.steps_a_year, warnings) == (2024 * 12 + 6, 4, "")


def test_numbered_origins_are_years_unless_a_period_is_given():
    text = wide("origin,1,2,3,4", origins=range(1, 5))
    assert [read(text, **keys)[0].steps_a_year for keys in ({}, {"period": "quarter"})] == [1, 4]
    assert_holds(read(long(lambda at, age: at + age + 1, origins=range(1, 5)))[0])


def test_years_that_develop_by_quarter_show_it_in_their_shape():
    rows = [list(range(10 + at, 110 + at, 10))[: 10 - 4 * at] for at in range(3)]
    experience, warnings = read(long(lambda at, age: age + 1, rows))
    assert (experience.valued, experience.steps_a_year, warnings) == (2022 * 12 + 6, 4, "")


def test_a_listing_is_added_up_by_year_or_by_quarter():
    payments = [
        f"C{at}{age}{half},{2020 + at}-03-05,{2020 + at + age}-{6 + 6 * half:02}-2{at},{amount / 2}"
        for at, row in enumerate(MOVEMENTS)
        for age, amount in enumerate(row)
        for half in (0, 1)
    ]
    text = "\n".join(["Claim,Date of loss,Payment date,Amount", *payments])
    experience, warnings = read(text)
    assert_holds(experience)
    assert (experience.triangle.origins, warnings) == (YEARS, "")
    assert "all of 2023 counts as known" in read(text.replace("2023-12", "2023-06"))[1]
    rows = studies.from_source(
        {
            "model": "reserve",
            "classes": {"a": {"triangle": {"file": "t.csv", "period": "quarter"}, "factors": {"1": 2}}},
        },
        {},
        Models(),
    ).scenario.valuations["a"]
    assert rows.triangle.origins[0] == "2020Q1" and rows.triangle.latest.tolist() == [20_500, 23_500, 22_000, 9_000]


def test_padding_is_no_outcome_and_hides_neither_a_run_off_nor_quarters():
    experience, _ = read(wide("origin,1,2,3,4", future=0), as_at=2022)
    assert experience.periods_known_later.tolist() == [0, 1, 1]
    assert_holds(read(wide("origin,1,2,3,4", ROWS[:3], YEARS[:3], future=0))[0], ROWS[:3])
    rows = [list(range(10 + at, 110 + at, 10))[: 10 - 4 * at] for at in range(3)]
    experience, _ = read(wide("AY,1,2,3,4,5,6,7,8,9,10", rows, YEARS[:3], future=0))
    assert_holds(experience, rows)
    assert experience.steps_a_year == 4
    run_off = [[100 + at + 10 * min(age, 8 - at) for age in range(9)] for at in range(7)]
    experience, _ = read(wide("AY,1,2,3,4,5,6,7,8,9", run_off, range(2020, 2027)))
    assert experience.triangle.latest_age.tolist() == [8, 7, 6, 5, 4, 3, 2]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (wide("origin,1,2,3,4", ([100, "-", 200, 205], *ROWS[1:])), "2020 has 0 to date at development 2"),
        (wide("origin,1,2,3,4", (["-", 180, 200, 205], *ROWS[1:])), "2020 has 0 to date at development 1"),
        (wide("AY,1,2,3,4", ([10, 60, 150, 140], [12, 70, 160], [9, 65], [11])), "a column falls"),
        (wide("Paid (£000),,,,\norigin,1,2,3,4"), "t.csv: each amount is read in thousands"),
    ],
)
def test_what_may_be_a_slip_is_said_once(text, warning):
    assert read(text, **{"cumulative": True} if "-" in text else {})[1].count(warning) == 1


def test_a_listing_with_its_start_missing_or_a_stray_date_is_doubted():
    rows = [
        f"{2020 + at},{2020 + at + age}-12-05,{each}"
        for at, row in enumerate(MOVEMENTS)
        for age, each in enumerate(row)
    ]
    header = "origin,payment_date,amount"
    assert "no payment before 2021" in read("\n".join([header, *rows[1:]]))[1]
    assert "row 12: paid more than two years after" in read("\n".join([header, *rows, "2020,2062-12-05,3"]))[1]


def test_a_missing_cell_is_unknown_among_amounts_to_date_and_nothing_among_movements():
    holed = ([100, None, 200, 205], *ROWS[1:], [95])
    experience, warnings = read(long(lambda at, age: age + 1, holed, origins=(*YEARS, "2024")))
    assert np.isnan(experience.triangle.cumulative[0, 1]) and "2020 has no amount at development 2" in warnings
    assert "the latest amount of 2021, 2022, 2023 is older than the valuation" in warnings
    experience, warnings = read(long(lambda at, age: age + 1, ([100, 80, None, 5], *MOVEMENTS[1:])), cumulative=False)
    assert experience.triangle.cumulative[0].tolist() == [10_000, 18_000, 18_000, 18_500] and "counts as 0" in warnings


def test_as_at_takes_only_what_was_known_and_keeps_the_rest_for_the_backtest():
    experience, _ = read(wide("origin,12,24,36,48"), as_at=2022)
    assert_holds(experience, ([100, 180, 200], [110, 210], [120]))
    assert experience.periods_known_later.tolist() == [0, 1, 1]
    for as_at in ("2024Q1", "2024-03-31", "2024-05"):
        assert read(wide("origin,1,2,3,4", origins=QUARTERS), as_at=as_at)[0].valued == 2024 * 12 + 3


@pytest.mark.parametrize(
    ("text", "keys", "saying"),
    [
        (wide("origin,1,2,3,4", ([50, 80, 40, 45], [60, 90, 55], [70, 50], [65])), {}, "does not show whether"),
        (wide("Cumulative,,,,\norigin,1,2,3,4", MOVEMENTS), {}, "does not show whether"),
        (wide("origin,1,2,3,4") + "Prior,18,11,10,\n", {}, "'Prior' is not a year"),
        (wide("origin,1,2,3,Ult"), {}, "the column 'Ult' has no age or date"),
        (wide("origin,1,2,3,4 & later"), {}, "the column '4 & later' has no age or date"),
        (long(lambda at, age: (3, 6, 12, 24)[age]), {}, "steps of 3 months and longer ones"),
        (
            wide("origin,1,2,3,4") + "2021,1,2,3,\n",
            {},
            "row 6: is a second amount for 2021 at development 1, after row 3",
        ),
        ("age,2020,2021,2022\n12,1,2,3\n24,4,5,\n36,6,,\n", {}, "turn the table"),
        (wide("origin,12,24,36,48"), {"period": "quarter"}, "shows steps of 12 months"),
        (long(lambda at, age: 2020 + age), {}, "before its origin"),
        (wide("origin,1,2,3,4"), {"as_at": 2010}, "before the triangle's first amount, which is at 2020"),
        (wide("origin,1,2,3,4"), {"as_at": "soon"}, "as_at cannot be 'soon'"),
        (wide("origin,12,24,36,48", ([0, 5, 6, 7], [0, 6, 8], [0, 4], [0])), {}, "no factor from development 12 to 24"),
        ("origin,payment_date,amount\n2021,2020-03-01,5\n", {}, "is before its origin"),
    ],
)
def test_what_cannot_be_read_says_why(text, keys, saying):
    with pytest.raises(EventsimError, match=saying):
        read(text, **keys)


def test_classes_may_take_their_rows_from_one_file():
    cells = long(lambda at, age: age + 1).splitlines()[1:]
    text = "\n".join(["line,origin,development,amount", *(f"a,{c}" for c in cells), *(f"b,{c}0" for c in cells)])
    with pytest.raises(EventsimError, match=r'If it holds several triangles, choose one, as in .*"line"'):
        read(text)
    classes = {line: {"triangle": {"file": "t.csv", "where": {"line": line}}} for line in "ab"}
    study = studies.from_source({"model": "reserve", "classes": classes}, {}, Models())
    assert [each.triangle.latest.sum() for each in study.scenario.valuations.values()] == [75_000, 750_000]
    assert [sum(line.item == "left_out" for line in each.lines) for each in study.tables.accounts.values()] == [1, 1]


@pytest.mark.slow
def test_real_triangles_are_never_taken_for_the_other_kind():
    cells = pl.read_csv(reference("triangles/schedule_p_1988_1997.csv"))
    cells = cells.with_columns(start="origin", valued=pl.col("origin") + pl.col("development"))
    known = cells.filter(pl.col("valued") <= 1998).filter((pl.col("paid") > 0).all().over("line", "group"))
    movements = pl.col("paid") - pl.col("paid").shift(fill_value=0).over("origin")
    seen = [
        [_by_its_shape(rows.with_columns(amount=amount)) for amount in ("paid", movements)]
        for rows in known.partition_by("line", "group")
    ]
    paid, moved = zip(*seen, strict=True)
    assert set(paid) == {True} and True not in moved and moved.count(False) > 300
