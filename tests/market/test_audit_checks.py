"""Each check fails when the fault that it looks for is put into the log."""

import pytest

from eventsim.log import sql_files
from tests.helpers import failed_checks, tamper


def first(table, where="true"):
    return f"WHERE (path, seq) = (SELECT (path, seq) FROM {table} WHERE {where} ORDER BY path, seq LIMIT 1)"


def change(table, assignments, where="true"):
    return f"UPDATE {table} SET {assignments} {first(table, where)}"


def delete(table, where="true"):
    return f"DELETE FROM {table} {first(table, where)}"


FAULTS = [
    ("sequence", delete("insured_loss")),
    ("sequence", change("lead_quote_issued", "day = day + 50")),
    ("causes", change("claim_settled", "cause = seq + 1")),
    ("losses_within_value", change("insured_loss", "ground_up_loss = 25000000.01")),
    ("catastrophe_footprints", change("insured_loss", "ground_up_loss = ground_up_loss + 0.02", "cause >= 0")),
    ("catastrophe_footprints", delete("insured_loss", "cause >= 0")),
    ("claims_match_losses", change("claim_notified", "amount = amount + 0.01")),
    ("claims_match_losses", delete("claim_notified")),
    ("claims_within_limit", change("claim_settled", "amount = 25000000.01")),
    ("claims_in_term", change("claim_settled", "day = day + 360")),
    ("settlements_match_claims", change("claim_settled", "unpaid = 0.01")),
    ("quotes_answered", delete("lead_quote_declined")),
    ("quotes_answered", change("lead_quote_issued", "insurer_id = 99")),
    ("quoting_chain", change("policy_bound", "premium = premium + 0.01")),
    ("quoting_chain", delete("quote_presented")),
    ("submissions_resolved", delete("submission_dropped")),
    ("policy_terms", change("policy_bound", "expiry_day = expiry_day + 1")),
    ("policy_terms", delete("policy_expired")),
    ("prices", change("policy_bound", "expenses = expenses + 0.02")),
    ("limits_at_binding", change("policy_bound", "sum_insured = 46000000")),
    ("limits_at_binding", "DELETE FROM policy_expired"),
    ("exposure_reports", change("exposure_reported", "pml_damage_fraction = 0.1, pml = aggregate * 0.1")),
    ("exposure_reports", change("exposure_reported", "aggregate = aggregate + 1")),
    ("payments_from_capital", change("claim_settled", "paid = amount, unpaid = 0", "unpaid > 0")),
    ("books_match_events", change("insurer_year_closed", "capital = capital + 0.01")),
    ("cents_conserved", change("policy_bound", "expenses = expenses + 0.01")),
    ("insolvencies", delete("insurer_insolvent", "reason = 'capital_exhausted'")),
    ("insolvencies", delete("insurer_insolvent", "reason = 'line_below_smallest_risk'")),
    ("market_cycle", change("market_year_closed", "avt_factor = avt_factor + 0.001")),
    ("market_cycle", delete("insurer_entered")),
]


@pytest.mark.parametrize(("check", "fault"), FAULTS)
def test_a_check_finds_its_fault(market, check, fault):
    tamper(fault)
    assert {check, "digests"} <= set(failed_checks("m"))


def test_every_check_has_a_fault_here_and_passes_without_one(market):
    assert {check for check, _ in FAULTS} == {file.name for file in sql_files.checks(["market"], {})}
    assert failed_checks("m") == []
