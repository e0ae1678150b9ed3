"""OED and ORD, field by field; and the columns that are not read."""

import re

import pytest

import eventsim
from tests.inputs.reading import claims, read, refused
from tests.models.treaty.test_oed import recovered, written

LOSSES = "year,event,PortNumber,AccNumber,LocNumber,LocGroup,amount\n2001,s,P,A,1,G,800\n2001,s,Q,B,1,G,800\n"
LAYER = {
    "ReinsNumber": 1,
    "ReinsType": "PR",
    "RiskLevel": "LOC",
    "InuringPriority": 1,
    "PlacedPercent": 1,
    "RiskLimit": 500,
}
MELT = "EventId,SummaryId,SampleType,EventRate,MeanLoss,MaxLoss"


def oed(fields, scope="ReinsNumber\n1\n", losses=LOSSES):
    row = LAYER | fields
    return written(losses, f"{','.join(row)}\n{','.join(map(str, row.values()))}\n", scope)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "paid", "warning"),
    [
        ({"Reinstatement": ""}, 1_000, ""),
        ({"Reinstatement": 0}, 500, "only once a year"),
        ({"Reinstatement": 99, "RiskLimit": 0}, 1_600, ""),
        ({"ReinsName": "Total", "Ceded Percent": 0.5, "Agg Period": 730}, 800, ""),
        ({"PlacedPercent": 0.8, "DeemedPercentPlaced": "80%"}, 800, ""),
        ({"ReinsInceptionDate": "2018-01-01", "ReinsExpiryDate": "2018-12-31"}, 1_000, "ReinsExpiryDate"),
        ({"RiskLevel": "LGR"}, 1_000, "several portfolios"),
    ],
)
def test_a_field_of_a_contract_is_applied_or_named(fields, paid, warning, caplog):
    assert recovered(eventsim.run(oed(fields)).name) == {"1": paid}
    said = " ".join(each for each in caplog.messages if "ri_info" in each)
    assert warning in said and bool(said) == bool(warning)


@pytest.mark.parametrize("fields", [{"DeemedPercentPlaced": 0.5}, {"AggPeriod": 730, "AggLimit": 9}])
def test_a_field_that_would_change_the_answer_is_refused(fields):
    with refused(next(iter(fields))):
        eventsim.check(oed(fields))


def test_a_risk_level_may_stand_in_the_scope():
    assert recovered(eventsim.run(oed({"RiskLevel": ""}, "ReinsNumber,RiskLevel\n1,ACC\n")).name) == {"1": 1_000}
    with refused("a different RiskLevel"):
        eventsim.check(oed({}, "ReinsNumber,RiskLevel\n1,ACC\n"))


@pytest.mark.slow
@pytest.mark.parametrize("code", ["NA", "None", "-", "All", "Total"])
def test_a_code_is_a_value_whatever_it_spells(code):
    losses = LOSSES.replace(",A,", f",{code},")
    assert recovered(eventsim.run(oed({}, f"ReinsNumber,AccNumber\n1,{code}\n", losses)).name) == {"1": 500}


def test_ords_deviation_is_counted_once():
    parts = read("events", f"{MELT},SDLossInd,SDLossCor\n1,1,2,0.1,1000,5000,300,400\n")
    both = read("events", f"{MELT},SDLoss,SDLossInd,SDLossCor\n1,1,2,0.1,1000,5000,700,300,400\n")
    assert (parts["independent_sd"], parts["correlated_sd"], both["independent_sd"]) == ([300], [400], [700])
    assert "correlated_sd" not in both.rows and not both.warnings + parts.warnings


@pytest.mark.parametrize(("rate", "words"), [("0.001000", ""), ("0.000003", "by 17%"), ("0.0000033333", "")])
def test_rates_with_too_few_decimals_are_named(rate, words):
    said = read("events", f"{MELT}\n1,1,1,{rate},1000,0\n").warnings
    assert words in said and bool(said) == bool(words)


@pytest.mark.parametrize(("years", "is_named"), [((1, 1, 2, 3), False), ((1, 1, 1, 1), False), ((1, 2, 3, 5), True)])
def test_periods_of_several_years_are_named(years, is_named):
    rows = "".join(
        f"{period},{year},{at},1,9\n" for at, (period, year) in enumerate(zip((1, 1, 2, 3), years, strict=True))
    )
    said = read("periods", f"Period,Year,EventId,SummaryId,Loss\n{rows}", periods=5).warnings
    assert ("periods of several years" in said) == is_named


@pytest.mark.parametrize(
    ("kind", "header", "first", "second", "options"),
    [
        ("events", "EventId,Rate,Loss", "1,0.1", "2,0.2", {}),
        ("periods", "Period,EventId,Loss", "1,7", "2,8", {"periods": 2}),
        ("periods", "Period,Loss", "1", "2", {"periods": 2}),
        ("claims", "year,event_id,amount", "2020,7", "2020,8", {"year": "year"}),
        ("claims", "year,ref,amount", "2020,7", "2020,8", {"year": "year", "claim": "ref"}),
    ],
)
def test_an_unread_column_that_tells_rows_apart_is_named_until_where_settles_it(kind, header, first, second, options):
    text = f"{header},cover\n{first},100,whole\n{first},60,capped\n{second},200,whole\n{second},150,capped\n"
    assert "differ in 'cover' (whole, capped)" in read(kind, text, **options).warnings
    for chosen in ("whole", ["whole", "capped"]):
        assert "cover" not in read(kind, text, **options, where={"cover": chosen}).warnings


def test_views_are_named_though_some_losses_have_only_one():
    text = "year,event,basis,amount / 2020,a,whole,10 / 2020,a,capped,6 / 2021,b,whole,20"
    assert "differ in 'basis'" in claims(text, event="event").warnings


def test_a_column_that_limits_rows_is_named():
    assert "depend on 'Policy limit'" in claims("year,amount,Policy limit / 2020,5,9").warnings


def test_advice_names_a_column_that_could_be_meant_and_a_key_that_is_accepted():
    with refused("has no column 'amount'") as error:
        claims("year,Account,Amount type / 2020,1001,Paid")
    assert "Did you mean" not in str(error.value)
    text = "year,Gross loss / 2020,5"
    with refused("Did you mean") as error:
        claims(text, amount="Gros loss")
    key, header = re.search(r'with (\w+) = "(.*)"', str(error.value)).groups()
    assert claims(text, **{key: header})["amount"] == [5]


def test_a_year_whose_claims_are_all_left_out_is_not_dropped_in_silence():
    assert "others fall in 2022" in claims("year,amount / 2020,5 / 2021,6 / 2022,").warnings


@pytest.mark.parametrize(("kind", "header", "options"), [("events", "Rate", {}), ("periods", "Period", {"periods": 2})])
def test_an_events_loss_may_not_be_known_either(kind, header, options):
    found = read(kind, f"EventId,{header},Loss\n1,1,500\n2,2,\n", **options)
    assert found["loss"] == [500] and "row 3: left out: the amount is not known" in found.warnings
